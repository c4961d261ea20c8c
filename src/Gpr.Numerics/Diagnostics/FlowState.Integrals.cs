namespace Gpr.Numerics;

// Sums over the domain, its sides and its columns.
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

    /// <summary>The force of the material on a side, from pressure and stress. In 2D it is per unit depth.</summary>
    public Vector3D ForceOn(Side side) => OverWetSide(side, (_, traction) => traction);

    /// <summary>The torque of the material on a side, about a point. On an axisymmetric grid it is about the axis.</summary>
    public Vector3D TorqueOn(Side side, Vector3D about = default)
    {
        Vector3D centre = Grid.Resultant(Vector3D.Finite(about));
        return OverWetSide(side, (position, traction) => (position - centre).Cross(traction));
    }

    /// <summary>
    /// The integral of a function of position and traction, over the part of a side that no obstacle covers.
    /// </summary>
    private Vector3D OverWetSide(Side side, Func<Vector3D, Vector3D, Vector3D> integrand)
    {
        var (axis, outward) = Orient(side);
        Func<nint, double> level = probes.PressureLevels();
        Field pressure = Now.Pressure;

        // An outlet's or a periodic side's ghost is the value beyond it; at a wall the pressure is extended linearly.
        bool hasGhost = solver.Problem.Boundaries[side].Kind is BoundaryKind.Outlet or BoundaryKind.Periodic;
        double Pressure(Int3 cell) => level(Grid.Block.Offset(cell)) + (hasGhost
            ? (pressure.Local(cell) + pressure.Local(Moved(cell, axis, outward))) / 2
            : 1.5 * pressure.Local(cell) - 0.5 * pressure.Local(Moved(cell, axis, -outward)));
        double Stress(Int3 cell, int component) => vertices.Corners
            .Where(corner => corner[axis] == (outward + 1) / 2)
            .Average(corner => vertices.Stress(cell + corner)[component, axis]);
        double Pull(Int3 cell, int component) => component == axis
            ? outward * (Pressure(cell) - Stress(cell, component))
            : WallTension(side, cell, component) - outward * Stress(cell, component);
        Vector3D Traction(Int3 cell) => IsCovered(side, cell) ? default : new(Pull(cell, 0), Pull(cell, 1), Pull(cell, 2));
        Vector3D OnFace(Int3 cell) =>
            integrand(FaceOn(side, cell),
                Traction(cell) - Vector3D.Along((Axis)axis, outward * CoveredPressure(side, cell, level)));
        double Sum(int component) => OverSide(side, cell => OnFace(cell)[component]);
        return Grid.Resultant(new(Sum(0), Sum(1), Sum(2)));
    }

    /// <summary>
    /// The volume that leaves through a side in unit time; negative where matter enters. In 2D it is per unit depth.
    /// </summary>
    public double FlowRateThrough(Side side)
    {
        Orient(side);
        return OverSide(side, cell => Leaving(side, cell) + LeavingAtSurface(side, cell));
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

    /// <summary>The volume that enters through the open sides in unit time.</summary>
    internal double Throughput() => Enum.GetValues<Side>()
        .Where(side => (int)side < solver.Problem.Sides.Length && solver.Problem.Sides[(int)side].IsOpen)
        .Sum(side => OverSide(side, cell => Math.Max(-Leaving(side, cell), 0)));

    /// <summary>The (h/2) ∇·σ within a wall that <see cref="WallRelaxation"/> adds to the shear stress on it.</summary>
    private double WallTension(Side side, Int3 cell, int component)
    {
        if (!solver.Problem.IsImplicit || !solver.Problem.Boundaries[side].IsStressWall)
            return 0;
        int normal = (int)side / 2;
        double Divergence(Int3 corner) => Enumerable.Range(0, Grid.Dimensions)
            .Where(axis => axis != normal)
            .Sum(axis => (4 * corner[axis] - 2) * vertices.Stress(cell + corner)[component, axis] / Grid.Spacing[axis]);
        return Grid.Spacing[normal] / 2 * vertices.Corners.Where(
            corner => corner[normal] == (int)side % 2).Average(Divergence);
    }

    /// <summary>The outward velocity on a side, beside one of its cells.</summary>
    private double Leaving(Side side, Int3 cell)
    {
        var (axis, outward) = Orient(side);
        return IsCovered(side, cell) ? 0 : outward * Now.Velocity[axis].Local(Moved(cell, axis, (outward + 1) / 2));
    }

    /// <summary>
    /// The grid takes a face as wholly free or wholly covered. The fluid that this adds or leaves out moves with the body.
    /// </summary>
    private double LeavingAtSurface(Side side, Int3 cell)
    {
        Problem problem = solver.Problem;
        if (solver.Domain.Solids is not { } solids || problem.Boundaries[side].Kind == BoundaryKind.Wall)
            return 0;
        var (axis, outward) = Orient(side);
        Vector3D face = FaceOn(side, cell);
        int body = solids.Nearest(face).Body;
        double speed = solver.Drive.Bodies[body].At(problem.Bodies[body].Arm(face, solids.Poses[body]))[axis];
        return speed == 0 ? 0 : -outward * speed * CoverLacked(solids, side, cell);
    }

    /// <summary>The share of a face that obstacles cover, less that which the grid gives them.</summary>
    private double CoverLacked(SolidMap solids, Side side, Int3 cell) =>
        Footprint.Share(Grid, solids, FaceOn(side, cell), (int)side) - (IsCovered(side, cell) ? 1 : 0);

    /// <summary>
    /// The pressure on what obstacles cover of a face, where the grid takes it as wholly free or wholly covered.
    /// </summary>
    private double CoveredPressure(Side side, Int3 cell, Func<nint, double> level)
    {
        if (solver.Domain.Solids is not { } solids)
            return 0;
        double lack = CoverLacked(solids, side, cell);
        return lack == 0 ? 0 : lack * solids.PressureBeside(cell, Now.Pressure, level);
    }

    private bool IsCovered(Side side, Int3 cell) =>
        solver.Domain.Solids?.View.IsPinned(Grid.Block.Offset(cell), -Grid.Block.Outward((int)side)) is true;

    private Vector3D FaceOn(Side side, Int3 cell) => Grid.OnSide(Now.Pressure.LocalPosition(cell), (int)side);

    private Int3 Moved(Int3 index, int axis, int steps) =>
        axis < Grid.Dimensions ? index.With(axis, index[axis] + steps) : index;

    private (int Axis, int Outward) Orient(Side side) => side >= 0 && (int)side < 2 * Grid.Dimensions
        ? ((int)side / 2, 2 * ((int)side % 2) - 1)
        : throw new ArgumentOutOfRangeException(
            nameof(side), $"side is {side}; give one that a {Grid.Dimensions}D grid has.");

    private double Integral(Func<Int3, double> density) =>
        Grid.CellVolume * CompensatedSum(Now.Density.Indices, cell => solver.VolumeShare(cell) * density(cell));

    private double OverSide(Side side, Func<Int3, double> density)
    {
        int axis = (int)side / 2, end = (int)side % 2, layer = end * (Grid.Block.Cells[axis] - 1);
        IEnumerable<Int3> cells = Grid.Block.AtEnd(axis, end)
            ? default(Int3).With(axis, layer).Until(Grid.Block.Cells.With(axis, layer + 1))
            : [];
        double OnFace(Int3 cell) => Grid.VolumeShare(FaceOn(side, cell).X) * density(cell);
        return Grid.CellVolume / Grid.Spacing[axis] * CompensatedSum(cells, OnFace);
    }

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
