namespace Gpr.Numerics;

// Sums over the domain and its columns.
public sealed partial class FlowState
{
    /// <summary>The totals of mass, momentum and energy.</summary>
    public Totals Totals()
    {
        StateFields now = Now;
        Field density = now.CarrierDensity;
        double OnFace(int axis, Int3 face) =>
            now.Velocity[axis].Local(face) * (density.Local(face) + density.Local(Moved(face, axis, -1))) / 2;
        double TotalMomentum(int axis) => axis < solver.Domain.Components
            ? Integral(cell => (OnFace(axis, cell) + OnFace(axis, Moved(cell, axis, 1))) / 2)
            : 0;
        Material material = solver.Problem.Material;
        double perMass = material.EquationOfState?.InternalEnergy(material.Density, solver.Problem.ReferencePressure) ?? 0;
        double atRest = material.Density * perMass;
        return new()
        {
            Mass = Integral(cell => now.Density.Local(cell)),
            Momentum = Grid.Resultant(new(TotalMomentum(0), TotalMomentum(1), TotalMomentum(2))),
            KineticEnergy = Integral(vertices.KineticEnergy),
            ElasticEnergy = Integral(vertices.ElasticEnergy),
            TotalEnergy = now.Energy is { } energy
                ? Integral(cell => energy.Local(cell)) + atRest * Grid.CellVolume * Grid.CellCount
                : Grid.Communicator.Sum(solver.Levels.TotalEnergy),
            Enthalpy = OverHeated(cell => now.Heat!.Enthalpy.Local(cell)),
            FrozenVolume = OverHeated(FrozenIn),
        };
    }

    /// <summary>The stream function ψ of a 2D flow, with u = ∂ψ/∂y, v = −∂ψ/∂x and ψ = 0 at the origin.</summary>
    /// <remarks>On an axisymmetric grid both have the factor 2πr, so a difference of ψ is again a flow rate.</remarks>
    /// <exception cref="InvalidOperationException">The grid is 3D.</exception>
    public Field<Vertex> StreamFunction()
    {
        if (Grid.Dimensions == 3)
            throw new InvalidOperationException("A 3D flow has no stream function; take a slice of the velocity instead.");
        Block block = Grid.Block;
        Field u = Now.Velocity[0], v = Now.Velocity[1];
        Field<Vertex> psi = new(Grid);
        double Area(int axis) => Grid.CellVolume / Grid.Spacing[axis];
        foreach (Int3 face in u.Indices)
            psi.Local(Moved(face, 1, 1)) = psi.Local(face) + Area(0) * Grid.VolumeShare(face, Axes.X) * u.Local(face);

        // Each column starts from the flow through the bottom to its left, plus that through the blocks below it.
        int columns = Grid.CellsX + 1, tier = Array.IndexOf(block.Cuts[1], block.Start.Y);
        double[] gains = new double[columns * (block.Ranks.Y + 1)];
        for (int i = 0; i < block.Owned(Axes.All).X; i++)
        {
            gains[(tier + 1) * columns + block.Start.X + i] = psi.Local(new(i, block.Cells.Y, 0));
            if (tier == 0 && i < block.Cells.X)
                gains[block.Start.X + i + 1] = -Area(1) * Grid.VolumeShare(new Int3(i, 0, 0)) * v.Local(new(i, 0, 0));
        }

        Grid.Communicator.Sum(gains);
        for (int index = 1; index < gains.Length; index++)
            gains[index] += gains[index - (index < columns ? 1 : columns)];
        psi.Set(vertex => psi.Local(vertex) + gains[tier * columns + block.Start.X + vertex.X]);
        return psi;
    }

    /// <summary>The strongest vortex of a 2D flow, from a quadratic through the extreme of the stream function.</summary>
    /// <inheritdoc cref="StreamFunction" path="/exception"/>
    public Vortex PrimaryVortex()
    {
        Field<Vertex> psi = StreamFunction();
        solver.Domain.HaloOf(1, [new(psi, (_, _) => GhostRule.Even)]).Fill();
        Int3 peak = psi.Indices.MaxBy(vertex => Math.Abs(psi.Local(vertex)));
        double At(int i, int j) => psi.Local(peak + new Int3(i, j, 0));
        double slopeX = (At(1, 0) - At(-1, 0)) / 2;
        double slopeY = (At(0, 1) - At(0, -1)) / 2;
        double cross = (At(1, 1) - At(1, -1) - At(-1, 1) + At(-1, -1)) / 4;
        double curveX = At(1, 0) - 2 * At(0, 0) + At(-1, 0);
        double curveY = At(0, 1) - 2 * At(0, 0) + At(0, -1);
        double determinant = curveX * curveY - cross * cross;
        double Shift(double numerator) => determinant > 0 ? Math.Clamp(numerator / determinant, -1, 1) : 0;
        double x = Shift(cross * slopeY - curveY * slopeX);
        double y = Shift(cross * slopeX - curveX * slopeY);

        Communicator ranks = Grid.Communicator;
        bool isStrongest = ranks.Max(Math.Abs(At(0, 0))) == Math.Abs(At(0, 0));
        bool isMine = ranks.Max(isStrongest ? ranks.Rank : -1) == ranks.Rank;
        Vector3D centre = psi.LocalPosition(peak) + new Vector3D(x * Grid.Spacing.X, y * Grid.Spacing.Y);
        Span<double> found = isMine ? [centre.X, centre.Y, At(0, 0) + (slopeX * x + slopeY * y) / 2] : [0, 0, 0];
        ranks.Sum(found);
        return new(new(found[0], found[1]), found[2]);
    }

    private Int3 Moved(Int3 index, int axis, int steps) =>
        axis < Grid.Dimensions ? index.With(axis, index[axis] + steps) : index;

    private (int Axis, int Outward) Orient(Side side) => side >= 0 && (int)side < 2 * Grid.Dimensions
        ? ((int)side / 2, 2 * ((int)side % 2) - 1)
        : throw new ArgumentOutOfRangeException(
            nameof(side), $"side is {side}; give one that a {Grid.Dimensions}D grid has.");

    private double Integral(Func<Int3, double> density) =>
        Grid.CellVolume * CompensatedSum(Now.Density.Indices, cell => solver.VolumeShare(cell) * density(cell));

    // Kahan's sum, so that a total's own round-off does not hide how well it is conserved.
    private double CompensatedSum(IEnumerable<Int3> cells, Func<Int3, double> value)
    {
        double sum = 0, lost = 0;
        foreach (Int3 cell in cells)
        {
            double term = value(cell) - lost, next = sum + term;
            (sum, lost) = (next, next - sum - term);
        }

        return Grid.Communicator.Sum(sum);
    }
}
