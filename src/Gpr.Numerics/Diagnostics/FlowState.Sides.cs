namespace Gpr.Numerics;

// What the sides bear, and what passes through them.
public sealed partial class FlowState
{
    /// <summary>
    /// The force of the material on a side, from pressure, stress and surface tension, as the last step left them.
    /// In 2D it is per unit depth.
    /// </summary>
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

        // An outlet's or a periodic side's ghost is the value beyond it.
        Problem problem = solver.Problem;
        BoundaryKind kind = problem.Boundaries[side].Kind;
        double Pressure(Int3 cell) => level(Grid.Block.Offset(cell)) + pressure.Local(cell)
            + (kind is BoundaryKind.Outlet or BoundaryKind.Periodic
                ? (pressure.Local(Moved(cell, axis, outward)) - pressure.Local(cell)) / 2
                : RiseTo(side, cell));
        double Stress(Int3 cell, int component) => vertices.Corners
            .Where(corner => corner[axis] == (outward + 1) / 2)
            .Average(corner => Borne(side, cell + corner, component));
        double Pull(Int3 cell, int component) => component == axis
            ? outward * (Pressure(cell) - Stress(cell, component))
            : WallTension(side, cell, component) - outward * Stress(cell, component);
        ContactLines lines = new(solver.Domain, Now);
        Vector3D Traction(Int3 cell) => IsCovered(side, cell)
            ? default
            : new Vector3D(Pull(cell, 0), Pull(cell, 1), Pull(cell, 2)) + lines.OnSide((int)side, cell);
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

    /// <summary>The share of its given stress that the matter on a stress-driven wall bears. It is NaN under none.</summary>
    internal double BorneShare(Side side)
    {
        Vector3D Given(Vector3D at) => solver.Problem.Boundaries[side].Traction!(at, Switches.Before(solver.Time));
        double AlongGiven(Func<Vector3D, Vector3D, Vector3D> pull) => OverWetSide(
            side, (at, traction) => new(0, traction == default ? 0 : Given(at).Dot(pull(at, traction)))).Y;
        return -AlongGiven((_, traction) => traction) / AlongGiven((at, _) => Given(at));
    }

    /// <summary>The volume that enters through the open sides in unit time.</summary>
    internal double Throughput() => Enum.GetValues<Side>()
        .Where(side => (int)side < solver.Problem.Sides.Length && solver.Problem.Sides[(int)side].IsOpen)
        .Sum(side => OverSide(side, cell => Math.Max(-Leaving(side, cell), 0)));

    private double Borne(Side side, Int3 vertex, int component) =>
        component == (int)side / 2 && OutletStress.IsCleared(solver.Problem, (int)side, vertex)
            ? 0
            : vertices.Stress(vertex)[component, (int)side / 2];

    /// <summary>
    /// The rise of pressure from a cell to a wall or an inflow. With implicit shear it bears the forces on that half of the
    /// cell, so that the sides' forces balance even where a corner is singular. Otherwise pressure is extended linearly.
    /// </summary>
    private double RiseTo(Side side, Int3 cell)
    {
        var (axis, outward) = Orient(side);
        if (solver.Stepper is not ImplicitStepper stepper)
            return (Now.Pressure.Local(cell) - Now.Pressure.Local(Moved(cell, axis, -outward))) / 2;
        nint offset = Grid.Block.Offset(cell);
        BodyForce body = solver.Problem.Options.BodyForce;
        double gravity = body.Acceleration[axis], density = Now.Density.Local(cell);
        double force = new PresentStress(solver.Domain, solver.Levels, solver.Magnitudes).Divergence(cell)[axis]
            / Grid.VolumeShare(cell) + solver.Drive.ForceAlong(axis)[offset][0]
            + gravity * (density - (solver.Levels.Lightness?.Local(cell) ?? 0));
        for (int other = 0; other < solver.Problem.Sides.Length; other++)
        {
            bool touches = Grid.Block.Start[other / 2] + cell[other / 2] == other % 2 * (Grid.Cells[other / 2] - 1);
            if (other / 2 != axis && touches)
                force -= WallTension((Side)other, cell, axis) / Grid.Spacing[other / 2];
        }

        Field rate = stepper.Flow.Past.Velocity[axis].Rate;
        double gain = solver.SmoothSteps > 0 ? rate.Local(Moved(cell, axis, (outward + 1) / 2)) : 0;
        return outward * Grid.Spacing[axis] / 2 * (force - density * (gain + Convection(axis, offset)));
    }

    /// <summary>∇·(v⊗v) along an axis.</summary>
    private double Convection(int axis, nint cell)
    {
        double In<TSpace>()
            where TSpace : struct, ISpace =>
            new FaceFlow<TSpace>(solver.Domain.Spacings, Now.Velocity)
                .Outflow<SmoothUpwind>(solver.Levels.CellVelocity[axis], cell)[0];
        return Grid.Dimensions == 3 ? In<Space3D>() : Grid.IsAxisymmetric ? In<RoundSpace>() : In<Space2D>();
    }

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

    private double OverSide(Side side, Func<Int3, double> density)
    {
        int axis = (int)side / 2, end = (int)side % 2, layer = end * (Grid.Block.Cells[axis] - 1);
        IEnumerable<Int3> cells = Grid.Block.AtEnd(axis, end)
            ? default(Int3).With(axis, layer).Until(Grid.Block.Cells.With(axis, layer + 1))
            : [];
        double OnFace(Int3 cell) => Grid.VolumeShare(FaceOn(side, cell).X) * density(cell);
        return Grid.CellVolume / Grid.Spacing[axis] * CompensatedSum(cells, OnFace);
    }
}
