namespace Gpr.Numerics;

/// <summary>
/// Finds a steady state by the iteration of implicit shear, with no inertia. Each iteration counts as a step.
/// </summary>
internal sealed class SteadyIteration(Solver solver, ImplicitStepper stepper) : SteadySearch
{
    // Where convection matters, an r of this share of ρUL balances the slow modes against the fast ones.
    private const double ConvectiveShare = 0.05;

    // Convection counts as real once it is this many times what the last changes could explain.
    private const double NoiseMargin = 10;

    // Density and temperature move on only with a velocity that is known to within the first share, and friction
    // with a stress that changes by under the second.
    private const double KnownShare = 0.05, CaughtUpShare = 0.02;

    // A search that moves for longer is swinging in a plug. Its penalty is lowered, so that the filter damps that.
    private const int ManyIterations = 400;

    // No cell of convection has a lower eigenvalue of −∇² than this, over the square of the gap.
    private const double LeastMode = 10;

    // A speed within this factor of round-off is rest.
    private const double RoundOffMargin = 1e4;

    private readonly Magnitudes magnitudes = solver.Magnitudes;
    private readonly Problem problem = solver.Problem;
    private readonly ImplicitFlow flow = stepper.Flow;
    private readonly Extrapolation extrapolation = new(solver.Domain, solver.Levels, solver.Magnitudes, stepper.Flow.Heat);
    private readonly SteadyHeat? heat =
        stepper.Flow.Heat is { } conducted ? new(solver.Domain, solver.Levels, solver.Magnitudes, conducted) : null;

    private readonly SteadyStructure? structure =
        stepper.Flow.Ageing is { } ageing ? new(solver.Domain, solver.Levels, solver.Magnitudes, ageing) : null;

    private readonly SteadyError estimate = new(solver.Domain, solver.Levels.Next.Velocity);
    private double steps, creepingSteps, error = double.PositiveInfinity, lastChange;

    public override long Steps => (long)steps;

    public override double Error => error;

    public override long DefaultStepLimit => 20_000;

    public override IEnumerable<SavedField> SavedFields =>
        [.. extrapolation.Saved, .. estimate.SavedFields, .. heat?.SavedFields ?? [], .. structure?.SavedFields ?? []];

    public override IEnumerable<SavedNumber> SavedNumbers =>
    [
        new("search steps", () => steps, value => steps = value, value => value is >= 0 and < 1e18),
        new("search creeping steps", () => creepingSteps, value => creepingSteps = value) { Default = 0 },
        new("search error", () => error, value => error = value, SavedNumber.IsNotNegative),
        new("search change", () => lastChange, value => lastChange = value),
        .. estimate.SavedNumbers,
        .. heat?.SavedNumbers ?? [],
        .. structure?.SavedNumbers ?? [],
    ];

    [MethodImpl(AggressiveOptimization)]
    public override void Step()
    {
        flow.Scales.Horizon = double.PositiveInfinity;
        flow.Iteration.Shape.Frequency = 0;

        // Elastic strain may be carried for a part of the time in which matter crosses a cell, or at rest a wave.
        double speed = flow.Scales.TypicalSpeed is > 0 and double moving ? moving : magnitudes.Stiffness.ShearSpeed;
        TypicalShear typical = flow.Prepare(ImplicitFlow.ConvectiveCourant / 2 * problem.Grid.LeastSpacing / speed);
        ShearStep step = Weigh(typical);
        if (steps == 0)
            Begin();
        var (beat, offbeat) = heat?.Swings.Beat(Steps) ?? (Steps, 0);
        if (offbeat == 0 && beat % Extrapolation.Cycle == 0)
            BeginCycle(extrapolates: beat > 0, step, typical);
        if (offbeat == 0)
            extrapolation.Sample((int)(beat % Extrapolation.Cycle));

        ShearChange change = flow.Iterate(ref step, typical);
        if (!change.IsFinite)
            throw Failure();
        steps++;
        creepingSteps += change.IsCreeping ? 1 : 0;
        Judge(step, change, typical);
        flow.Penalty.Observe(change);
        flow.NoticeConvection(change, NoiseMargin * (Math.Sqrt(change.Velocity) + lastChange));
        lastChange = Math.Sqrt(change.Velocity);

        solver.Levels.Commit();
        solver.Accept(PseudoTime(typical), double.PositiveInfinity);
        solver.SmoothSteps = 0;
    }

    public override void Finish()
    {
        flow.Iteration.Project();
        solver.Levels.Commit();
        solver.Restart(strainChanged: true);
        flow.NoteGreatestSpeeds();
        flow.KeepRigid();
        solver.WarnOfSoftness();
        solver.SetEnergy();
        solver.Geometry?.RequireHeldFlow();
        if (heat?.Surplus is double surplus and not 0)
            error = double.PositiveInfinity;
        solver.Warn("surplus", HeatChecks.OfSurplus(heat?.Surplus ?? 0));
        solver.Warn("top-heavy", HeatChecks.OfRest(solver));
        solver.Warn("history", HeatChecks.OfHistory(solver));
    }

    private void Begin()
    {
        stepper.Restart();
        solver.Geometry?.Run();
        flow.Penalty.Forget();
        estimate.Inherited = solver.Steps == 0 ? flow.InheritedIterations : 0;
        heat?.Begin(estimate.Inherited);
        heat?.Complete();
        flow.Swings &= solver.Steps == 0;
        if (flow.Swings)
            heat?.Swings.Start(0);
        if (solver.Steps == 0 && flow.InheritedIterations == 0)
            flow.Iteration.BalancePressure();
    }

    // The samples of a cycle must share one c_s, so it is raised only between cycles.
    private void BeginCycle(bool extrapolates, in ShearStep step, in TypicalShear typical)
    {
        if (extrapolates)
            extrapolation.Apply(magnitudes.Extremes.GreatestDensity * step.Damping, flow.Penalty.Value, typical);
        flow.Iteration.Complete();
        heat?.Complete();
        heat?.Swings.ForgetMean();
        flow.KeepRigid();
    }

    /// <summary>Bounds the penalty, and gives the inertia that keeps explicit convection stable: ρU²k = r.</summary>
    private ShearStep Weigh(in TypicalShear typical)
    {
        double gap = problem.Gap;
        double density = magnitudes.Extremes.GreatestDensity;

        // On a curved path elastic stress pushes sideways, which needs the same damping.
        double speed = flow.Convects || (problem.IsCurved && !problem.IsRigid) ? magnitudes.Speed : 0;
        double least = Math.Max(flow.LeastPenalty(typical), ConvectiveShare * density * speed * gap);

        // Elastic strain is carried for the time r/G, which its Courant number bounds.
        double elastic = magnitudes.RestModulus * typical.Memory;
        double greatest = ImplicitFlow.GreatestPenalty(typical) * Math.Min(1, ManyIterations / (steps - creepingSteps));
        flow.Penalty.Limit(Math.Min(least, elastic), Math.Min(greatest, elastic));
        double penalty = flow.Penalty.Value;
        double viscous = density * speed * speed / (penalty * flow.Iteration.Shape.Smallest);
        double convective = Math.Min(viscous, magnitudes.CrossingRate / ImplicitFlow.ConvectiveCourant);

        // With no wall to hold it, only inertia makes the mean velocity definite.
        double floating = (problem.SlowestShear > 0 ? 1e-12 : 1) * penalty / (density * gap * gap);
        return new() { Damping = Math.Max(convective, floating) };
    }

    private void Judge(in ShearStep step, in ShearChange change, in TypicalShear typical)
    {
        double density = magnitudes.Extremes.GreatestDensity;
        double mode = Math.Max(problem.SlowestShear, 1 / (problem.Gap * problem.Gap));
        double softest = Math.Min(typical.LeastTangent, typical.Viscosity) * mode;
        double leastGain =
            Math.Min(1, softest / (density * step.Damping + step.Penalty * flow.Iteration.Shape.Smallest * mode));
        double present = estimate.Observe(steps, change, leastGain);
        magnitudes.Extremes = flow.Iteration.Measure();
        double roundOff = magnitudes.Drive.Speed > 0 ? 0 : RoundOffMargin * flow.Scales.RoundOffSpeed(step, change);
        double rest = Math.Max(flow.Scales.RestSpeed, roundOff), speed = Math.Max(magnitudes.Speed, rest);
        HasFoundRest = magnitudes.Speed < roundOff;

        // Convection that was left out must be round-off, or be shown not to matter.
        double convection = Math.Sqrt(change.Convection);
        bool isNeglected = !step.Convects
            && convection > ImplicitFlow.RoundOff * speed * speed / problem.Grid.LeastSpacing;
        double distance = Math.Max(estimate.Drift, present) + (isNeglected ? density * convection / softest : 0);
        error = distance == 0 ? 0 : distance / speed;
        error = Math.Max(error, Imbalance(step, change));
        error = double.IsNaN(error) ? double.PositiveInfinity : error;
        bool isKnown = change.Size < KnownShare * Math.Max(leastGain, 1e-3) * speed;
        if (problem.CarriesScalars && !problem.SettlesTemperatureApart && isKnown && magnitudes.Extremes.Speed > rest)
            Carry(typical);

        // Friction needs a stress that has caught up with the viscosity, or it runs away.
        bool rubs = problem.Options.FrictionalHeating && problem.HeatActs && magnitudes.Speed > rest;
        if (rubs && change.StressShare > CaughtUpShare)
            error = Math.Max(error, change.StressShare);
        else if (problem.Evolves)
            Evolve(step, typical, mode, isKnown);
    }

    /// <summary>Corrects temperature and structure for the flow as it is, and counts their errors too.</summary>
    private void Evolve(in ShearStep step, in TypicalShear typical, double mode, bool isKnown)
    {
        flow.Layering.Measure(flow.Heat?.Range ?? 0);
        bool isCarried = !flow.Layering.Holds;
        Field? bound = flow.Iteration.Shape.CellBound;
        Scaled viscosity = new(step.Penalty / (bound is null ? 1 : PenaltyShape.Margin), bound);
        mode = Math.Max(mode, LeastMode / (problem.Gap * problem.Gap));
        double softening = problem.Options.FrictionalHeating ? flow.Scales.Softening(typical.Rate) : 0;
        heat?.Correct(magnitudes.Extremes.GreatestDensity * step.Damping, viscosity, softening, mode, isCarried);
        if (flow.Heat is { Effects.Coldest: not > 0 })
            throw Failure(StepFault.TooCold);

        // What a structure loses in a flow that is only an iterate, it may never regain.
        if (isKnown)
            structure?.Correct(isCarried);
        double ofMatter = Math.Max(heat?.Judge(steps) ?? 0, structure?.Error ?? 0);
        WaitsForMatter = ofMatter > 100 * error;
        error = Math.Max(error, ofMatter);
        flow.Swings = heat is { Swings.IsOn: true };
    }

    /// <summary>
    /// With no wall to hold it, matter under a net force speeds up for ever, though by ever less of its speed. This is the
    /// share of the drive that inertia bears.
    /// </summary>
    private double Imbalance(in ShearStep step, in ShearChange change)
    {
        double force = magnitudes.Drive.Force + 2 * magnitudes.Drive.Stress / problem.Gap;
        double inertia = magnitudes.Extremes.LeastDensity * step.Damping * Math.Sqrt(change.Velocity);
        return problem.SlowestShear == 0 && force > 0 ? inertia / force : 0;
    }

    /// <summary>Moves density and temperature on with the flow that is steady for them as they are.</summary>
    private void Carry(in TypicalShear typical)
    {
        if (problem.IsDilated)
            flow.Iteration.Project();
        flow.Carry(solver.Time, stepper.Control.CarryingLimit(typical, hasInertia: false));
        flow.Iteration.Complete();
        magnitudes.Extremes = flow.Iteration.Measure();
    }

    /// <summary>
    /// The time in which flow, viscosity or a force first acts across a cell. It stays finite at rest.
    /// </summary>
    private double PseudoTime(in TypicalShear typical)
    {
        double spacing = problem.Grid.LeastSpacing, density = problem.Material.Density;
        double speed = Math.Max(typical.Rate * problem.Gap, typical.Viscosity / (density * problem.Gap));
        return spacing / Math.Max(speed, Math.Sqrt(magnitudes.Drive.Force * spacing / density));
    }

    private SimulationException Failure(StepFault fault = StepFault.NotFinite)
    {
        SimulationException failure = SimulationException.Locate(solver, fault, 0);
        solver.Recover();
        return failure;
    }
}
