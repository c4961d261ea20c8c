namespace Gpr.Numerics;

/// <summary>
/// The cells of one multigrid level along one axis. Coarse cells are pairs of fine ones; an odd count leaves the last
/// one single, so widths may differ.
/// </summary>
/// <param name="Faces">The position of every face of the whole grid.</param>
/// <param name="Periodic">Whether the axis wraps.</param>
/// <param name="FixedLow">Whether the solution is zero at the low end. Otherwise nothing flows through it.</param>
/// <param name="FixedHigh">The same for the high end.</param>
internal sealed record LevelAxis(double[] Faces, bool Periodic, bool FixedLow, bool FixedHigh)
{
    public int Count => Faces.Length - 1;

    public double Spacing => Faces[1];

    public LevelAxis Coarser() => this with { Faces = [.. Faces.Where((_, index) => index % 2 == 0 || index == Count)] };

    public double Width(int cell) => Faces[cell + 1] - Faces[cell];

    /// <summary>The centre of a cell, or of the periodic image just beyond an end.</summary>
    public double Centre(int cell) =>
        cell < 0 ? Centre(Count - 1) - Faces[^1] : cell == Count ? Centre(0) + Faces[^1] : (Faces[cell] + Faces[cell + 1]) / 2;

    public bool HasNeighbour(int cell, int step) => Periodic ? Count > 1 : cell + step >= 0 && cell + step < Count;

    /// <summary>The weight of the neighbour at step −1 or +1 in −∂²/∂x².</summary>
    public double Coupling(int cell, int step) => HasNeighbour(cell, step) ? 1 / (Width(cell) * Math.Abs(Centre(cell + step) - Centre(cell))) : 0;

    /// <summary>What a fixed end adds to the diagonal.</summary>
    public double Anchor(int cell) => ((cell == 0 && FixedLow ? 2 : 0) + (cell == Count - 1 && FixedHigh ? 2 : 0)) / (Width(cell) * Width(cell));

    /// <summary>Linear interpolation to a position in a cell: the weights of the cell and of its neighbour at a step.</summary>
    public (double Own, double Other) Interpolation(int cell, int step, double position)
    {
        double distance = Math.Abs(position - Centre(cell));
        if (!HasNeighbour(cell, step))
            return ((step < 0 ? FixedLow : FixedHigh) ? 1 - 2 * distance / Width(cell) : 1, 0);
        double other = distance / Math.Abs(Centre(cell + step) - Centre(cell));
        return (1 - other, other);
    }
}
