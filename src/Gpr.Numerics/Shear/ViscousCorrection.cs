namespace Gpr.Numerics;

/// <summary>
/// (ρ/k − ∇·r∇) δv = ∇·(2σ⁺ − σ) − ∇p + f − ρ∇·(v⊗v) − ρ(v − v_b)/k: a scalar Helmholtz equation for each component.
/// </summary>
internal sealed class ViscousCorrection<TSpace>
    where TSpace : struct, ISpace
{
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
    private readonly FilterWeights filterWeights;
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
        filterWeights = new(domain.Problem);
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
        SolidView? solid = domain.Solids?.View;
        for (int component = 0; component < domain.Components; component++)
        {
            if (domain.Problem.HasJumps)
                FindOnFaces(component, step, new WeightedSquares(grid, component, fields.FilterViscosity, solid));
            else if (solid is { } bodies)
                FindOnFaces(component, step, new FreeSquares(bodies, grid.Stride(component)));
            else
                FindOnFaces(component, step, default(AllSquares));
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

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void FindOnFaces<TSquares>(int component, in ShearStep step, TSquares squares)
        where TSquares : unmanaged, ISquares
    {
        Spacings grid = domain.Spacings;
        Field velocity = levels.Next.Velocity[component];
        domain.Sweeper.Apply(velocity.Nodes, new FaceResidual<TSquares>(
            stride: grid.Stride(component),
            curvature: new(component == 0 ? 0.25 * domain.Grid.Spacing.X : 0, grid.Radii.InverseAtNodes),
            inverseSpacing: grid.Inverse(component),
            force: fields.CellForce[component].View,
            pressure: levels.Next.Pressure.View,
            shape.Density,
            inertia: new(step.Frequency, step.Lead, last[component], lastRate[component]),
            filter: new(grid, component, filterWeights, fields.FilterViscosity, squares),
            velocity: velocity.View,
            scale: 1 / step.Penalty,
            residual: fields.Residual[component].View));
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

    /// <summary>h/(4r), by which the outer of two rings weighs more.</summary>
    private readonly record struct Curvature(double Quarter, FieldView Inverse);

    /// <summary>The mean force of two cells, less the pressure gradient, the inertia and the filter.</summary>
    [method: MethodImpl(AggressiveInlining)]
    private readonly struct FaceResidual<TSquares>(
        nint stride,
        Curvature curvature,
        double inverseSpacing,
        FieldView force,
        FieldView pressure,
        Scaled density,
        Inertia inertia,
        FaceFilter<TSpace, TSquares> filter,
        FieldView velocity,
        double scale,
        FieldView residual) : ILaneKernel
        where TSquares : unmanaged, ISquares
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
