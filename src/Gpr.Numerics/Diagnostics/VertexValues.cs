namespace Gpr.Numerics;

/// <summary>The physical values at one vertex, by local index.</summary>
internal sealed class VertexValues(Solver solver)
{
    // A plug holds stress close to yield, so matter counts as yielded from the stress that shears it at this share of U/L.
    private const double LeastFlow = 0.01, LeastOverstress = 1e-7;

    private readonly Domain domain = solver.Domain;
    private readonly TimeLevels levels = solver.Levels;
    private readonly Magnitudes magnitudes = solver.Magnitudes;
    private readonly Material material = solver.Problem.Material;
    private readonly (double Stress, long Version)[] thresholds = [(0, -1), (0, -1)];

    /// <summary>The offsets of a cell's corners.</summary>
    public Int3[] Corners { get; } = [.. default(Int3).Until(new(2, 2, solver.Problem.Grid.Dimensions - 1))];

    public double Density(Int3 vertex) =>
        solver.Problem.DensityVaries ? Mean(levels.Now.Density, vertex) : material.Density;

    public double Temperature(Int3 vertex) =>
        material.EquationOfState?.Temperature(
            Density(vertex), solver.Problem.ReferencePressure + Mean(levels.Now.Pressure, vertex))
        ?? levels.Now.Temperature?.Local(vertex) ?? Prevailing(vertex).Material.Temperature;

    [MethodImpl(AggressiveOptimization)]
    public Matrix3 Stress(Int3 vertex)
    {
        Matrix3 sum = default;
        foreach (Constituent own in levels.Now.Constituents)
            sum += own.ShareAt(domain.Block.Offset(vertex)) * Stress(own, vertex);
        return sum;
    }

    public Matrix3 Distortion(Int3 vertex)
    {
        Field<Vertex>?[] a = levels.Now.Distortion;
        Constituent own = Prevailing(vertex);
        double Entry(int entry) => a[entry]?.Local(vertex) ?? 0;
        return a.Length > 0
            ? new(Entry(0), Entry(1), Entry(2), Entry(3), Entry(4), Entry(5), Entry(6), Entry(7), Entry(8))
            : Math.Cbrt(Density(own, vertex) / own.Material.Density) * Elasticity.Stretch(Strain(own, vertex)).Lane(0);
    }

    public Matrix3 VelocityGradient(Int3 vertex)
    {
        double Derivative(int component, int axis)
        {
            if (component >= domain.Components || axis >= domain.Grid.Dimensions)
                return 0;
            double sum = 0;
            foreach (Int3 corner in Corners)
                sum += (1 - 2 * corner[axis]) * levels.CellVelocity[component].Local(vertex - corner);
            return 2 * sum / (Corners.Length * domain.Grid.Spacing[axis]);
        }

        Matrix3 gradient = new(
            Derivative(0, 0), Derivative(0, 1), Derivative(0, 2),
            Derivative(1, 0), Derivative(1, 1), Derivative(1, 2),
            Derivative(2, 0), Derivative(2, 1), Derivative(2, 2));
        if (!domain.Grid.IsAxisymmetric)
            return gradient;

        double radius = levels.Now.FlowRate.LocalPosition(vertex).X;
        double OverRadius(int component) => component >= domain.Components ? 0
            : radius > 0 ? Mean(levels.CellVelocity[component], vertex) / radius
            : gradient[component, 0];
        return gradient + new Matrix3(0, 0, -OverRadius(2), 0, 0, 0, 0, 0, OverRadius(0));
    }

    public double ShearRate(Int3 vertex)
    {
        Matrix3 gradient = VelocityGradient(vertex);
        return FluidShare(vertex) >= 0.5 ? (gradient + gradient.Transpose()).Deviator().Norm / FluidShare(vertex) : 0;
    }

    public bool IsYielded(Int3 vertex) =>
        FluidShare(vertex) >= 0.5 && (Prevailing(vertex).Material.FlowLaw.IsFluid || Overstress(vertex) > 0);

    public double YieldStress(Int3 vertex) =>
        Prevailing(vertex).Material.Law.YieldStressAt(StateOf(Prevailing(vertex), vertex));

    public double Structure(Int3 vertex) => StateOf(Prevailing(vertex), vertex).Structure;

    /// <summary>
    /// ‖σ′‖ less the stress at which matter counts as yielded, squeezed into −1 to 1 so that it passes zero evenly. The
    /// stress itself falls steeply into a plug and rises slowly out of it.
    /// </summary>
    public double Overstress(Int3 vertex)
    {
        Constituent own = Prevailing(vertex);
        RelaxationLaw law = own.Material.Law;
        LocalState state = StateOf(own, vertex);
        ref (double Stress, long Version) threshold = ref thresholds[own.Index];
        double yieldStress = law.YieldStressAt(state);

        // A vertex is part of the solid if most of it is.
        double frozen = own.Frozen is null ? double.PositiveInfinity : 1 - 2 * state.Solid;
        if (own.Material.FlowLaw.IsLocal && yieldStress == 0 && !law.NeedsShearSpeed)
            return Math.Min(frozen, 1);
        if (law.IsLocal || threshold.Version != solver.Version)
        {
            double rate =
                LeastFlow * Math.Max(magnitudes.Speed, LeastFlow * magnitudes.Stiffness.Speed) / solver.Problem.Gap;
            double flowing = law.StressAt(rate, state with { Stress = 0 });
            threshold = (Math.Max(flowing, (1 + LeastOverstress) * yieldStress), solver.Version);
        }

        double excess = state.Stress - threshold.Stress;
        return double.IsFinite(threshold.Stress)
            ? Math.Min(excess / (Math.Abs(excess) + threshold.Stress - yieldStress + 1e-300), frozen)
            : -1;
    }

    public double RelaxationTime(Int3 vertex)
    {
        Constituent own = Prevailing(vertex);
        return FluidShare(vertex) < 0.5
            ? double.PositiveInfinity
            : own.Material.FlowLaw.RelaxationTime(StateOf(own, vertex), own.FlowRate.Local(vertex));
    }

    /// <summary>ρv²/2 in a cell.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public double KineticEnergy(Int3 cell)
    {
        double squares = 0;
        foreach (Field<Cell> velocity in levels.CellVelocity)
            squares += velocity.Local(cell) * velocity.Local(cell);
        return levels.Now.Density.Local(cell) * squares / 2;
    }

    /// <summary>ρE_e in a cell: the mean over its corners.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public double ElasticEnergy(Int3 cell)
    {
        double sum = 0;
        foreach (Constituent own in levels.Now.Constituents)
        {
            foreach (Int3 corner in Corners)
            {
                double modulus = own.ShareAt(domain.Block.Offset(cell + corner)) * Modulus(own, cell + corner)[0];
                sum += modulus * Strain(own, cell + corner).NormSquared[0] / 2;
            }
        }

        return sum / Corners.Length;
    }

    private double FluidShare(Int3 vertex) => domain.Solids?.Shearing.Local(vertex) ?? 1;

    /// <summary>The material that has most of a vertex.</summary>
    private Constituent Prevailing(Int3 vertex) =>
        levels.Now.Constituents[levels.Now.Constituents[0].ShareAt(domain.Block.Offset(vertex)) >= 0.5 ? 0 : 1];

    private double Density(Constituent own, Int3 vertex) => own.Share is null ? Density(vertex) : own.Material.Density;

    private Wide Modulus(Constituent own, Int3 vertex) =>
        own.Index == 0 ? magnitudes.ModulusAt(Density(vertex)) : Create(magnitudes.ModulusOf(own.Index));

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private Matrix3 Stress(Constituent own, Int3 vertex) =>
        Elasticity.Stress(Strain(own, vertex), Modulus(own, vertex)).ToMatrix().Lane(0);

    // A rigid ambient material reports its relaxation time by the run's own modulus.
    private LocalState StateOf(Constituent own, Int3 vertex) => new(
        Stress(own, vertex).Deviator().Norm,
        Density(own, vertex),
        Temperature(vertex),
        magnitudes.ModulusOf(own.IsRigid ? 0 : own.Index))
    {
        Structure = Kinetics.Admissible(Create(own.Structure?.Local(vertex) ?? 0))[0],
        Solid = own.Frozen?.AtVertices.Local(vertex) ?? 0,
    };

    private double Mean(Field cells, Int3 vertex)
    {
        double sum = 0;
        foreach (Int3 corner in Corners)
            sum += cells.Local(vertex - corner);
        return sum / Corners.Length;
    }

    [MethodImpl(AggressiveOptimization)]
    private static SymmetricLanes<GeneralMotion> Strain(Constituent own, Int3 vertex)
    {
        Field<Vertex>[] strain = own.Strain;
        Wide Entry(int entry) => Create(entry < strain.Length ? strain[entry].Local(vertex) : 0);
        Wide xx = Entry(0), yy = Entry(1);
        return new() { XX = xx, YY = yy, ZZ = -(xx + yy), XY = Entry(2), XZ = Entry(3), YZ = Entry(4) };
    }
}
