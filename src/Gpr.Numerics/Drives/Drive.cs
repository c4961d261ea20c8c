namespace Gpr.Numerics;

/// <summary>
/// The boundaries and the body force, evaluated just before one time. So a step that ends on a switch does not see it.
/// </summary>
internal sealed class Drive
{
    private readonly Problem problem;
    private readonly BoundaryValues[] inCells, onFaces;
    private double time = double.NaN;

    // The bounds of a force function, which is read only once unless it depends on time.
    private DriveBounds? ofForce;

    public Drive(Domain domain)
    {
        problem = domain.Problem;
        int components = domain.Components;
        inCells = domain.ForComponents<BoundaryValues>(
            axis => new(problem, components, axis, Axes.None, 1, problem.VelocityRule));
        onFaces = domain.ForComponents<BoundaryValues>(
            axis => new(problem, components, axis, (Axes)(1 << axis), 1, problem.FilterRule));
        Force = problem.Options.BodyForce.Function is null ? null : domain.NewCellVector();
        Walls = [.. problem.SidesWhere(side => side.IsStressWall).Select(side => new StressWall(domain, side))];
        Outlets = new(problem, Force);
        Gas = new(problem);
        Balance = new(problem);
        Bodies = new(problem, components);
    }

    /// <summary>The force per unit volume, where it is given by a function.</summary>
    public Field<Cell>[]? Force { get; }

    public StressWall[] Walls { get; }

    public OutletValues Outlets { get; }

    public GasInflow Gas { get; }

    public FlowBalance Balance { get; }

    public BodyMotions Bodies { get; }

    /// <summary>The mean velocity of a given flow rate.</summary>
    public double HeldSpeed { get; private set; }

    public DriveBounds Bounds
    {
        get => field with { Stress = field.Stress + BuoyantStress };
        private set;
    }

    /// <summary>The time that it was last evaluated for.</summary>
    public double Time => time;

    /// <summary>The range of the force per volume that expansion gives.</summary>
    public double Buoyancy { get; set; }

    /// <summary>The shear stress that this may cause, which counts among the bounds.</summary>
    public double BuoyantStress { get; set; }

    /// <summary>One component of the force per unit volume, without gravity.</summary>
    public Scaled ForceAlong(int component) =>
        Force is null ? new(problem.Options.BodyForce.Uniform[component], null) : new(1, Force[component]);

    public void MoveTo(double newTime)
    {
        if (double.IsNaN(time) || (problem.VariesInTime && newTime != time))
            Evaluate(newTime);
    }

    /// <summary>Calls every function again, and says whether any value has changed.</summary>
    public bool ReadAgain(double newTime)
    {
        ulong before = Bounds.Hash;
        ofForce = null;
        Evaluate(newTime);
        return problem.Grid.Communicator.Any(Bounds.Hash != before);
    }

    [MethodImpl(AggressiveOptimization)]
    public void AddToCells(Field<Cell>[] velocity, int layers)
    {
        for (int component = 0; component < velocity.Length; component++)
            inCells[component].AddTo(velocity[component], layers);
    }

    [MethodImpl(AggressiveOptimization)]
    public void AddToFaces(Field[] velocity)
    {
        for (int component = 0; component < velocity.Length; component++)
            onFaces[component].AddTo(velocity[component], 1);
    }

    private void Evaluate(double newTime)
    {
        // A function that throws leaves no time valid.
        time = double.NaN;
        double before = Switches.Before(newTime);
        ofForce = ofForce is null || problem.Options.BodyForce.FunctionVaries ? EvaluateForce(before) : ofForce;
        DriveBounds bounds = ofForce.Value;
        Balance.Update(before);
        for (int component = 0; component < inCells.Length; component++)
        {
            inCells[component].Update(before, Balance.Scale, ref bounds);
            onFaces[component].Update(before, Balance.Scale, ref bounds);
        }

        foreach (StressWall wall in Walls)
            wall.Update(before, ref bounds);
        Gas.Update(before, ref bounds);
        Bodies.Update(before, ref bounds);
        EvaluateFlowRate(before, ref bounds);
        var (lowest, highest) = Outlets.Update(before, ref bounds);

        Span<double> greatest = [bounds.Speed, bounds.CrossingRate, bounds.Force, bounds.Stress, -lowest, highest];
        problem.Grid.Communicator.Max(greatest);
        double pressureDrop = problem.HasOutlet ? greatest[5] + greatest[4] : 0;
        Bounds = bounds with
        {
            Speed = greatest[0],
            CrossingRate = greatest[1],
            Force = greatest[2],
            Stress = greatest[3] + pressureDrop / problem.LongestSide * problem.Gap / 2,
        };
        time = newTime;
    }

    private void EvaluateFlowRate(double at, ref DriveBounds bounds)
    {
        if (problem.Options.BodyForce is not { FlowRate: { } flowRate, FlowAxis: int axis })
            return;
        Grid grid = problem.Grid;
        bool crossesCells = axis < grid.Dimensions;
        double area = grid.CellVolume * grid.CellCount / (crossesCells ? grid.Size[axis] : 1);
        HeldSpeed = flowRate.At(default, at) / area;
        bounds.Speed = Math.Max(bounds.Speed, Math.Abs(HeldSpeed));
        bounds.CrossingRate = Math.Max(bounds.CrossingRate, crossesCells ? Math.Abs(HeldSpeed) / grid.Spacing[axis] : 0);
        bounds.Mark(HeldSpeed);
    }

    [MethodImpl(AggressiveOptimization)]
    private DriveBounds EvaluateForce(double at)
    {
        BodyForce body = problem.Options.BodyForce;
        double density = Math.Max(problem.Material.Density, problem.Materials[^1].Density);
        DriveBounds bounds = new()
        {
            Force = (body.Uniform + density * body.Acceleration).Length,
            Stress = problem.Options.SurfaceTension / problem.Gap,
        };
        if (Force is null || body.Function is not { } function)
            return bounds;
        Int3 cells = problem.Grid.Block.Cells;
        for (int row = 0; row < cells.Y * cells.Z; row++)
        {
            for (int i = 0; i < cells.X; i++)
            {
                Int3 cell = new(i, row % cells.Y, row / cells.Y);
                Vector3D position = Force[0].LocalPosition(cell), force = function(position, at);
                if (!force.IsFinite || (force.Z != 0 && Force.Length == 2))
                    throw Refusal(force, position, at);
                bounds.Force = Math.Max(bounds.Force, force.Length);
                for (int component = 0; component < Force.Length; component++)
                    bounds.Mark(Force[component].Local(cell) = force[component]);
            }
        }

        return bounds;
    }

    private static ArgumentException Refusal(Vector3D force, Vector3D position, double at)
    {
        string remedy = force.IsFinite
            ? "set SimulationOptions.OutOfPlaneMotion to allow motion along z"
            : "give finite components";
        return new(Invariant($"BodyForce is {force} at {position} and time {at:G10}; {remedy}."));
    }
}
