namespace Gpr.Numerics;

/// <summary>The centroid, extent and motion of one material, in one pass over the cells that hold it.</summary>
internal sealed class RegionSurvey(Solver solver, Func<Int3, double> fraction)
{
    private readonly Grid grid = solver.Problem.Grid;
    private readonly Field<Cell>[] velocity = solver.Levels.CellVelocity;
    private readonly Field? distance = solver.Domain.Solids?.Distance.Values;

    // The sums of position and velocity; and the furthest reach towards each side, then the greatest squared speed.
    private readonly double[] sums = new double[6], greatest = [.. Enumerable.Repeat(double.NegativeInfinity, 6), 0];

    public MaterialRegion Measure(double volume)
    {
        foreach (Int3 cell in velocity[0].Indices)
            Add(cell);
        grid.Communicator.Sum(sums);
        grid.Communicator.Max(greatest);
        Vector3D Mean(int first) =>
            grid.Resultant(grid.CellVolume / volume * new Vector3D(sums[first], sums[first + 1], sums[first + 2]));
        double Reach(int side) => side / 2 >= grid.Dimensions ? 0
            : double.IsFinite(greatest[side]) ? (2 * (side % 2) - 1) * greatest[side]
            : double.NaN;
        return new()
        {
            Volume = volume,
            Centroid = Mean(0),
            Velocity = Mean(3),
            Low = new(Reach(0), Reach(2), Reach(4)),
            High = new(Reach(1), Reach(3), Reach(5)),
            MaxSpeed = Math.Sqrt(greatest[^1]),
        };
    }

    [MethodImpl(AggressiveOptimization)]
    private void Add(Int3 cell)
    {
        double own = fraction(cell), squares = 0;
        if (own == 0)
            return;
        double share = own * solver.VolumeShare(cell);
        for (int axis = 0; axis < velocity.Length; axis++)
        {
            double speed = velocity[axis].Local(cell);
            sums[3 + axis] += share * speed;
            squares += speed * speed;
        }

        bool isFilled = own >= 0.5 && !IsSolid(cell);
        greatest[^1] = Math.Max(greatest[^1], isFilled ? squares : 0);
        Vector3D centre = velocity[0].LocalPosition(cell);
        for (int axis = 0; axis < grid.Dimensions; axis++)
        {
            // A cell's part of the material lies towards its fuller neighbour.
            Int3 low = cell.With(axis, cell[axis] - 1), high = cell.With(axis, cell[axis] + 1);
            double spacing = grid.Spacing[axis];
            sums[axis] += share * (centre[axis] + spacing * (fraction(high) - fraction(low)) * (1 - own) / 2);
            if (!isFilled)
                continue;
            greatest[2 * axis] = Math.Max(greatest[2 * axis], spacing * Depth(cell, low) - centre[axis]);
            greatest[2 * axis + 1] = Math.Max(greatest[2 * axis + 1], spacing * Depth(cell, high) + centre[axis]);
        }
    }

    private bool IsSolid(Int3 cell) => distance?.Local(cell) <= 0;

    /// <summary>How many cells a filled cell's material reaches from its centre towards a neighbour.</summary>
    [MethodImpl(AggressiveOptimization)]
    private double Depth(Int3 cell, Int3 next) =>
        IsSolid(next) ? distance!.Local(cell) / (distance.Local(cell) - distance.Local(next))
        : fraction(next) >= 0.5 ? 0.5
        : fraction(cell) + fraction(next) - 0.5;
}
