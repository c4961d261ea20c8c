namespace Gpr.Numerics;

/// <summary>
/// (ρ/k − ∇·r∇) δv = ∇·(2σ⁺ − σ) − ∇p + f − ρ∇·(v⊗v) − ρ(v − v_b)/k: a scalar Helmholtz equation for each component.
/// </summary>
internal sealed class ViscousCorrection<TSpace>
    where TSpace : struct, ISpace
{
    // The filter's force is this share of η δx²δy² v/h² in each plane, with h the lesser spacing in that plane.
    private const double FilterShare = 0.06;

    // In cells longer than the gap, a component that alternates along itself is no checkerboard, and hardly strains.
    // This share of the walls' drag, times η δ²v, damps it. In shorter cells that term vanishes with h².
    private const double AlternationShare = 0.1;

    private readonly Domain domain;
    private readonly TimeLevels levels;
    private readonly Drive drive;
    private readonly ShearFields fields;
    private readonly PenaltyShape shape;
    private readonly WallRelaxation walls;
    private readonly Interface? surface;

    // What the velocity was a step ago, and its rate of change then.
    private readonly Field[] last, lastRate;
    private readonly Corners<TSpace> corners;
    private readonly RoundForces? round;
    private readonly Halo forceHalo;
    private readonly HelmholtzSolver[] solvers;

    public ViscousCorrection(
        Domain domain,
        TimeLevels levels,
        Drive drive,
        ShearFields fields,
        PenaltyShape shape,
        WallRelaxation walls,
        History[] history,
        Interface? surface)
    {
        this.domain = domain;
        this.levels = levels;
        this.drive = drive;
        this.fields = fields;
        this.shape = shape;
        this.walls = walls;
        this.surface = surface;
        last = surface?.CarriedVelocity ?? levels.Now.Velocity;
        lastRate = [.. (surface?.Paths ?? history).Select(component => component.Rate)];
        corners = new(domain.Grid);
        round = TSpace.IsRound ? new(domain, levels, fields) : null;
        Field[] jumping = domain.Problem.HasJumps ? [fields.FilterViscosity] : [];
        forceHalo = domain.HaloOf(1, Domain.EvenGhosts([.. fields.CellForce, .. jumping]));
        solvers =
        [
            .. fields.Residual.Select((residual, component) => new HelmholtzSolver(
                domain.Problem.VelocityUnknowns(component),
                domain.Workers,
                source: residual,
                solution: fields.Correction[component],
                fields.Spare,
                shape.Viscous?[component])),
        ];
    }

    /// <summary>Finds the residual of momentum over r, and gives the sum of the squared convection.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double FindResidual(in ShearStep step)
    {
        Spacings grid = domain.Spacings;
        StateFields next = levels.Next;
        BodyForce body = domain.Problem.Options.BodyForce;
        Scaled density = shape.Density;
        double convection = 0;
        for (int component = 0; component < domain.Components; component++)
        {
            convection += domain.Sweeper.Sum(Axes.None, new CellForce(
                stress: new(corners, fields.Reflected, component),
                force: drive.ForceAlong(component),
                holding: component == body.FlowAxis ? next.HoldingForce : 0,
                gravity: body.Acceleration[component],
                density,
                flow: new(grid, next.Velocity),
                velocity: levels.CellVelocity[component].View,
                convected: step.Convects && surface is null ? 1 : 0,
                total: fields.CellForce[component].View)).First;
            Field total = fields.CellForce[component];
            if (levels.Lightness is { } lightness && body.Acceleration[component] is not 0 and double gravity)
                domain.Sweeper.Apply(Axes.None, new LinearSum(1, total, -gravity, lightness, total));
        }

        convection += round?.Add(density, step.Convects) ?? 0;
        walls.AddForces();
        forceHalo.Fill();
        Vector3D rough = new(Roughness(1, 2), Roughness(0, 2), Roughness(0, 1));
        double alternating = AlternationShare * domain.Problem.SlowestShear;
        for (int component = 0; component < domain.Components; component++)
        {
            domain.Sweeper.Apply(next.Velocity[component].Nodes, new FaceResidual(
                stride: grid.Stride(component),
                curvature: new(component == 0 ? 0.25 * domain.Grid.Spacing.X : 0, grid.Radii.InverseAtNodes),
                inverseSpacing: grid.Inverse(component),
                force: fields.CellForce[component].View,
                pressure: next.Pressure.View,
                density,
                inertia: new(step.Frequency, step.Lead, last[component], lastRate[component]),
                filter: new(
                    grid, component, rough, alternating, fields.FilterViscosity,
                    domain.Solids?.View, domain.Problem.HasJumps),
                velocity: next.Velocity[component].View,
                scale: 1 / step.Penalty,
                residual: fields.Residual[component].View));
            if (component < domain.Grid.Dimensions)
                surface?.Tension?.AddTo(fields.Residual[component], component, 1 / step.Penalty);
        }

        return convection;
    }

    /// <summary>Turns one component's residual into its correction, for a capacity ρ/(kr).</summary>
    public void Solve(int component, double capacity)
    {
        domain.Solids?.Block(fields.Residual[component], component);
        solvers[component].Solve(capacity);
    }

    public void UpdateCoefficients()
    {
        foreach (HelmholtzSolver solver in solvers)
            solver.UpdateCoefficients();
    }

    public void Clear()
    {
        foreach (HelmholtzSolver solver in solvers)
            solver.Clear();
    }

    private double Roughness(int first, int second)
    {
        double spacing = Math.Min(domain.Grid.Spacing[first], domain.Grid.Spacing[second]);
        return FilterShare / (spacing * spacing);
    }

    /// <summary>One component of ∇·σ + f + ρ(g − ∇·(v⊗v)). It measures the squared convection.</summary>
    [method: MethodImpl(AggressiveInlining)]
    private readonly struct CellForce(
        StressRow<TSpace> stress,
        Scaled force,
        double holding,
        double gravity,
        Scaled density,
        FaceFlow<TSpace> flow,
        FieldView velocity,
        double convected,
        FieldView total) : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i)
        {
            Wide convection = flow.Outflow<SmoothUpwind>(velocity, i);
            Wide pushed = stress.Divergence(i) + (force[i] + Create(holding));
            total[i] = pushed + density[i] * (Create(gravity) - convected * convection);
            return new(convection * convection);
        }
    }

    /// <summary>(v − v_b)/k.</summary>
    [method: MethodImpl(AggressiveInlining)]
    private readonly struct Inertia(double frequency, double lead, FieldView last, FieldView lastRate)
    {
        [MethodImpl(AggressiveInlining)]
        public Wide Of(Wide velocity, nint i) => frequency * (velocity - last[i] - lead * lastRate[i]);
    }

    /// <summary>
    /// The force that removes a checkerboard, with the least viscosity of a face's vertices. Where that jumps at an
    /// interface each square has its own, so that a stiff material holds every face that its stress depends on.
    /// </summary>
    [method: MethodImpl(AggressiveInlining)]
    private readonly struct FaceFilter(
        Spacings grid, int component, Vector3D rough, double alternating, FieldView viscosity, SolidView? solid, bool jumps)
    {
        private readonly nint along = grid.Stride(component);
        private readonly nint first = grid.Stride((component + 1) % 3), second = grid.Stride((component + 2) % 3);

        [MethodImpl(AggressiveInlining)]
        public Wide Of(FieldView velocity, nint i)
        {
            Wide least = MinNative(MinNative(viscosity[i], viscosity[i + first]),
                MinNative(viscosity[i + second], viscosity[i + first + second]));
            Wide bend = 2 * velocity[i] - (velocity[i - along] + velocity[i + along]);
            Wide checkered = rough.Z * InPlane(velocity, i, 1, grid.StrideY);
            if (TSpace.HasDepth)
            {
                checkered += rough.Y * InPlane(velocity, i, 1, grid.StrideZ)
                    + rough.X * InPlane(velocity, i, grid.StrideY, grid.StrideZ);
            }

            if (solid is { } bodies)
                bend = ConditionalSelect(bodies.IsFree(i - along, along) & bodies.IsFree(i + along, along), bend, Wide.Zero);
            return jumps ? checkered + alternating * least * bend : least * (checkered + alternating * bend);
        }

        [MethodImpl(AggressiveInlining)]
        private Wide InPlane(FieldView velocity, nint i, nint a, nint b) =>
            jumps ? Checkerboard.Weighted(
                velocity, i, a, b, solid, along, viscosity, 1 + grid.StrideY + grid.StrideZ - a - b)
            : solid is { } bodies ? Checkerboard.InFluid(velocity, i, a, b, bodies, along)
            : Checkerboard.InPlane(velocity + i, a, b);
    }

    /// <summary>h/(4r), by which the outer of two rings weighs more.</summary>
    private readonly record struct Curvature(double Quarter, FieldView Inverse);

    /// <summary>The mean force of two cells, less the pressure gradient, the inertia and the filter.</summary>
    [method: MethodImpl(AggressiveInlining)]
    private readonly struct FaceResidual(
        nint stride,
        Curvature curvature,
        double inverseSpacing,
        FieldView force,
        FieldView pressure,
        Scaled density,
        Inertia inertia,
        FaceFilter filter,
        FieldView velocity,
        double scale,
        FieldView residual) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            Wide pushed = 0.5 * (force[i] + force[i - stride]) - inverseSpacing * (pressure[i] - pressure[i - stride]);
            if (TSpace.IsRound)
                pushed += curvature.Quarter * curvature.Inverse[i] * (force[i] - force[i - stride]);
            Wide accelerated = density.OnFace(i, stride) * inertia.Of(velocity[i], i);
            residual[i] = scale * (pushed - accelerated - filter.Of(velocity, i));
        }
    }
}
