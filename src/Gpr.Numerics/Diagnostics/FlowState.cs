using System.Diagnostics.CodeAnalysis;

namespace Gpr.Numerics;

/// <summary>
/// A view of a simulation's present state. Fields are copies, which later steps leave alone. On a grid that is split over
/// processes, every process must make the same calls; each gets the same points and totals, and its own part of a field.
/// </summary>
public sealed partial class FlowState
{
    private Solver solver;
    private ProbeFields probes;
    private VertexValues vertices;

    internal FlowState(Solver solver) => Follow(solver);

    /// <summary>
    /// The force per volume, in N/m³, with which <see cref="BodyForce.HoldingFlowRate(Axis, double, BodyForce)"/> keeps
    /// its flow rate: the fall of pressure with distance. It is zero under any other force.
    /// </summary>
    public double HoldingForce => Now.HoldingForce;

    /// <summary>Whether the material can be solid in one place and flow in another.</summary>
    internal bool CanYield =>
        solver.Problem.Materials.Any(own => own.FlowLaw is { IsFluid: false, YieldStress: < double.PositiveInfinity });

    private Grid Grid => solver.Problem.Grid;

    private StateFields Now => solver.Levels.Now;

    /// <summary>ρ.</summary>
    public Field<Cell> Density() => Field<Cell>.FromIndices(Grid, cell => Now.Density.Local(cell));

    /// <summary>p. In a closed, incompressible flow its mean is zero.</summary>
    public Field<Cell> Pressure()
    {
        Func<nint, double> level = probes.PressureLevels();
        double Wet(Int3 cell) => solver.Domain.Solids?.Wet.Local(cell) == 0 ? 0 : Now.Pressure.Local(cell);
        return Field<Cell>.FromIndices(Grid, cell => Wet(cell) + level(Grid.Block.Offset(cell)));
    }

    /// <summary>The velocity, averaged to the cells.</summary>
    public VectorField<Cell> Velocity() => new(axis => Field<Cell>.FromIndices(
        Grid, cell => axis < solver.Domain.Components ? solver.Levels.CellVelocity[axis].Local(cell) : 0));

    /// <summary>The velocity where the solver keeps it, on the faces.</summary>
    public FaceField FaceVelocity()
    {
        FaceField faces = new(Grid);
        for (int axis = 0; axis < solver.Domain.Components; axis++)
            faces[axis].Set(face => Now.Velocity[axis].Local(face));
        return faces;
    }

    /// <summary>One entry of the stress σ, without the pressure.</summary>
    public Field<Vertex> Stress(Axis row, Axis column) =>
        OnVertices(vertex => vertices.Stress(vertex)[(int)row, (int)column]);

    /// <summary>‖σ′‖, which is what the yield stress bounds.</summary>
    public Field<Vertex> StressNorm() => OnVertices(vertex => vertices.Stress(vertex).Deviator().Norm);

    /// <summary>One row of the distortion A. The asymptotic-preserving scheme has no rotation, and gives √G.</summary>
    public VectorField<Vertex> Distortion(Axis row) =>
        new(column => OnVertices(vertex => vertices.Distortion(vertex)[(int)row, column]));

    /// <summary>γ̇ = ‖(∇v + ∇vᵀ)′‖.</summary>
    public Field<Vertex> ShearRate() => OnVertices(vertices.ShearRate);

    /// <summary>τ; infinite in a solid.</summary>
    public Field<Vertex> RelaxationTime() => OnVertices(vertices.RelaxationTime);

    /// <summary>The temperature.</summary>
    public Field<Vertex> Temperature() => OnVertices(vertices.Temperature);

    /// <summary>
    /// 1 where matter flows and 0 where it is solid. It goes by the stress, which must be enough to shear at a
    /// hundredth of the greatest speed over the gap.
    /// </summary>
    public Field<Vertex> Yielded() => OnVertices(vertex => vertices.IsYielded(vertex) ? 1 : 0);

    /// <summary>The velocity at a point.</summary>
    public Vector3D VelocityAt(double x, double y, double z = 0) => At(new(x, y, z)).Velocity;

    /// <summary>The state at a point of the domain. In 2D its z does not matter.</summary>
    public PointState At(Vector3D position) => Sample([position])[0];

    /// <summary>The state at evenly spaced points of a line, both ends included.</summary>
    /// <param name="start">The first point.</param>
    /// <param name="end">The last point.</param>
    /// <param name="count">The number of points, from 2 to a million.</param>
    public IReadOnlyList<PointState> Along(Vector3D start, Vector3D end, int count)
    {
        int last = Require.Between(count, 2, 1_000_000) - 1;
        Vector3D Point(int index) => index == last ? end : start + (double)index / last * (end - start);
        return Sample([.. Enumerable.Range(0, count).Select(Point)]);
    }

    /// <summary>Shows another solver from now on.</summary>
    [MemberNotNull(nameof(solver), nameof(probes), nameof(vertices))]
    internal void Follow(Solver shown)
    {
        solver = shown;
        probes = new(shown);
        vertices = new(shown);
    }

    /// <inheritdoc cref="VertexValues.Overstress"/>
    internal Field<Vertex> Overstress() => OnVertices(vertices.Overstress);

    private Field<Vertex> OnVertices(Func<Int3, double> value) => Field<Vertex>.FromIndices(Grid, value);

    private PointState[] Sample(Vector3D[] positions) => solver.Domain.Solids is { } solids
        ? new SurfaceProbe(solver, solids, Interpolate).Sample([.. positions.Select(Inside)])
        : Interpolate(positions);

    // The process that holds a point fills in its record and the others leave zeros, so one sum gives every process all
    // of them.
    private PointState[] Interpolate(Vector3D[] positions)
    {
        Field[] velocity = probes.Velocity;
        Func<nint, double> level = probes.PressureLevels();
        Numbers[] numbers = [.. positions.Select(position => Local(Inside(position), velocity, level))];
        Grid.Communicator.Sum(System.Runtime.InteropServices.MemoryMarshal.Cast<Numbers, double>(numbers.AsSpan()));
        return [.. numbers.Zip(positions, (n, position) => new PointState
        {
            Position = position,
            Density = n.Density,
            Velocity = n.Velocity,
            Pressure = n.Pressure,
            Temperature = n.Temperature,
            SolidFraction = n.Solid,
            Structure = n.Structure,
            Distortion = n.Distortion,
            Stress = n.Stress,
            VelocityGradient = n.Gradient,
            RelaxationTime = n.RelaxationTime,
            IsYielded = n.Yielded > 0,
        })];
    }

    private Vector3D Inside(Vector3D position)
    {
        for (int axis = 0; axis < Grid.Dimensions; axis++)
        {
            double low = Grid.Edge(axis, 0), high = Grid.Edge(axis, 1);
            if (!(position[axis] >= low - 1e-9 * high && position[axis] <= (1 + 1e-9) * high))
            {
                string range = Invariant($"whose {"xyz"[axis]} is from {low} to {high}");
                throw new ArgumentOutOfRangeException(nameof(position), $"position is {position}; give one {range}.");
            }

            position = position.With(axis, Math.Clamp(position[axis], low, high));
        }

        return position;
    }

    private bool Holds(Vector3D position)
    {
        Int3 cell = Interpolation.Locate(Grid, position).Cell;
        return Enumerable.Range(0, 3).All(axis => cell[axis] >= 0 && cell[axis] < Grid.Block.Cells[axis]);
    }

    private Numbers Local(Vector3D position, Field[] velocity, Func<nint, double> level)
    {
        if (!Holds(position))
            return default;
        var (cell, fraction) = Interpolation.Locate(Grid, position);
        Int3 nearest = cell + Int3.From(axis => fraction[axis] > 0.5 ? 1 : 0);
        Numbers numbers = new()
        {
            Density = Interpolation.Linear(Now.Density, position),
            Pressure = PressureAt(position, cell) + level(Grid.Block.Offset(cell)),
            RelaxationTime = vertices.RelaxationTime(nearest),
            Yielded = vertices.IsYielded(nearest) ? 1 : 0,
        };
        for (int axis = 0; axis < velocity.Length; axis++)
            numbers.Velocity = numbers.Velocity.With(axis, Interpolation.Linear(velocity[axis], position));
        foreach (Int3 corner in vertices.Corners)
        {
            double Share(int axis) => corner[axis] == 1 ? fraction[axis] : 1 - fraction[axis];
            double weight = Share(0) * Share(1) * Share(2);
            numbers.Temperature += weight * vertices.Temperature(cell + corner);
            numbers.Structure += solver.Problem.Ages ? weight * vertices.Structure(cell + corner) : 0;
            numbers.Distortion += weight * vertices.Distortion(cell + corner);
            numbers.Stress += weight * vertices.Stress(cell + corner);
            numbers.Gradient += weight * vertices.VelocityGradient(cell + corner);
        }

        if (Now.Heat is not { } heat)
            return numbers;

        // The cells know these better than the vertices.
        double main = Now.Fraction is { } shares ? Interpolation.Linear(shares, position) : 1;
        double Frozen(Constituent own) => own.Frozen is { } frozen ? Interpolation.Linear(frozen.InCells, position) : 0;
        numbers.Temperature = Interpolation.Linear(heat.Temperature, position);
        numbers.Solid = main * Frozen(Now.Constituents[0]) + (1 - main) * Frozen(Now.Constituents[^1]);
        return numbers;
    }

    /// <summary>Ghosts mirror the pressure at a wall, so within half a cell of one it is extended from inside.</summary>
    private double PressureAt(Vector3D position, Int3 cell)
    {
        double pressure = Interpolation.Linear(Now.Pressure, position), sum = pressure;
        Problem problem = solver.Problem;
        bool isClear =
            !problem.IsCompressible && !(solver.Domain.Solids?.Distance.Values.Local(cell) < 3 * Grid.LeastSpacing);
        for (int side = 0; isClear && side < problem.Sides.Length; side++)
        {
            int axis = side / 2;
            double depth = Math.Abs(position[axis] - Grid.Edge(axis, side % 2)) / Grid.Spacing[axis];
            bool isMirrored =
                problem.Sides[side].Kind is BoundaryKind.Wall or BoundaryKind.Inflow && !(side == 0 && Grid.HasAxis);
            if (!isMirrored || depth >= 0.5 || Grid.Cells[axis] < 2)
                continue;
            Vector3D inner =
                position.With(axis, Grid.Edge(axis, side % 2) + (1 - 2 * (side % 2)) * 1.5 * Grid.Spacing[axis]);
            sum += (0.5 - depth) * (pressure - Interpolation.Linear(Now.Pressure, inner));
        }

        return sum;
    }

    private struct Numbers
    {
        public double Density, Pressure, Temperature, Solid, Structure, RelaxationTime, Yielded;
        public Vector3D Velocity;
        public Matrix3 Distortion, Stress, Gradient;
    }
}
