namespace Gpr.Numerics;

/// <summary>
/// The implicit scheme: BDF2, whose equation is solved by <see cref="ShearIteration"/>. Shear waves set no limit.
/// </summary>
internal sealed class ImplicitStepper : Stepper
{
    private const int MostFailures = 5, ForeseenSteps = 20;

    private readonly Solver solver;
    private readonly Domain domain;
    private readonly TimeLevels levels;
    private readonly Drive drive;
    private readonly Magnitudes magnitudes;
    private readonly Accuracy accuracy;
    private readonly Rotation? rotation;
    private readonly BoundaryPower power;
    private readonly Convergence convergence;

    // The recent steps that passed 0 K. Ever shorter ones would near it without end.
    private double chills;

    public ImplicitStepper(Solver solver)
    {
        this.solver = solver;
        domain = solver.Domain;
        levels = solver.Levels;
        drive = solver.Drive;
        magnitudes = solver.Magnitudes;
        Flow = new(domain, levels, drive, magnitudes);
        Control = new(domain.Problem, magnitudes, Flow);
        accuracy = new(domain.Problem, drive, magnitudes, Flow.Scales, Control.Standstill);
        rotation = Rotation.For(domain, levels, magnitudes);
        power = new(domain, levels, drive, magnitudes, solver.Loads);
        convergence = new(solver, Flow, Control, accuracy);
    }

    public ImplicitFlow Flow { get; }

    public StepControl Control { get; }

    public override long Iterations => Flow.Iterations;

    public override IEnumerable<SavedField> SavedFields => Flow.Past.All.SelectMany(history => history.Saved);

    public override IEnumerable<SavedNumber> SavedNumbers =>
        [.. Flow.Saved, .. Control.Saved, .. accuracy.Saved, power.Saved];

    public override SteadySearch NewSearch() =>
        SteadyMarch.Suits(domain.Problem) ? new SteadyMarch(solver, this) : new SteadyIteration(solver, this);

    [MethodImpl(AggressiveOptimization)]
    public override void Advance(double stop, double greatestStep)
    {
        Flow.KeepRigid();
        double sight = Math.Min(stop, solver.Time + ForeseenSteps * greatestStep);
        Flow.Scales.Horizon = double.IsFinite(sight) ? sight : solver.Time + solver.LastTimeStep;
        accuracy.Foresee(solver.Time, sight);
        for (int failures = 0; ; solver.Refresh())
        {
            double step = Plan(ref stop, greatestStep);
            ShearStep equation = BackwardDifference(step);
            if (Carry(step, equation) is not StepFault.None and var fault)
            {
                chills += fault == StepFault.TooCold ? 1 : 0;
                Fail(fault, step, isFinal: ++failures > MostFailures || chills > MostFailures);
                continue;
            }

            TypicalShear typical = Predict(step, equation, out double moved);
            double stepsInSight = double.IsFinite(sight) ? (sight - solver.Time) / step : ForeseenSteps;
            if (convergence.Run(equation, typical, step, stepsInSight, moved) is not Solution solution)
                continue;
            if (solution.Fault != StepFault.None)
            {
                Fail(solution.Fault, step, isFinal: ++failures > MostFailures);
            }
            else if (Judge(step, equation, typical, solution, moved) is not Verdict.TooLong and var verdict)
            {
                Accept(step, stop, solution, verdict);
                return;
            }
        }
    }

    public override void Refresh(bool strainChanged = false)
    {
        Flow.Revert();
        if (strainChanged)
            rotation?.Rebuild();
        rotation?.FillGhosts();
        levels.Commit();
    }

    public override void Restart()
    {
        Control.Restart();
        accuracy.Restart();
    }

    public override void Succeed(Stepper earlier, bool opensAnew)
    {
        Flow.Succeed(((ImplicitStepper)earlier).Flow);
        if (!opensAnew)
            return;
        Flow.Iteration.BalancePressure();
        levels.Commit();
    }

    public override void Clear()
    {
        Flow.Iteration.Clear();
        Flow.Heat?.Conduction.Clear();
        Flow.Penalty.Value = 0;
        Flow.Penalty.Forget();
    }

    public override double Unrest(Int3 cell) =>
        levels.Next.Velocity.Zip(levels.Now.Velocity, (next, now) => Math.Abs(next.Local(cell) - now.Local(cell))).Sum();

    /// <summary>
    /// Sizes the step, and moves the drive to its end. A drive that speeds up on the way shortens it.
    /// </summary>
    private double Plan(ref double stop, double greatestStep)
    {
        double inSight = Math.Min(stop - solver.Time, greatestStep), step = double.PositiveInfinity;
        if (solver.Passive is not null)
            step = PassiveTransport.LongestWay / magnitudes.CrossingRate;
        double memory = domain.Problem.Gap / magnitudes.Stiffness.ShearSpeed;
        Flow.Scales.MeasureMaterials();
        Flow.Iteration.MeasureFrozen(magnitudes.Speed);
        Flow.Layering.Measure(Flow.Heat?.Range ?? 0);
        for (int probe = 0; probe < (domain.Problem.VariesInTime ? 2 : 1); probe++)
        {
            step = Math.Min(step, Control.Propose(inSight, greatestStep, Flow.Scales.Typical(memory)));
            step = solver.Fit(step, ref stop);
            if (solver.Time + step == solver.Time || !double.IsFinite(step))
                throw SimulationException.Stalled(solver, step);
            drive.MoveTo(solver.End(step, stop));
        }

        return step;
    }

    /// <summary>
    /// BDF2 for uneven steps. The first step after a jump holds that jump, so it and the next are backward Euler's.
    /// </summary>
    private ShearStep BackwardDifference(double step)
    {
        double growth = solver.SmoothSteps >= 2 ? step / solver.LastTimeStep : 0;
        double frequency = (1 + 2 * growth) / ((1 + growth) * step);
        return new() { Frequency = frequency, Damping = frequency, Lead = step * growth / (1 + 2 * growth) };
    }

    /// <summary>
    /// Takes all that the flow depends on through the step: density, heat, structure, an interface and bodies.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private StepFault Carry(double step, in ShearStep equation)
    {
        double ahead = equation.Lead > 0 ? step : 0;
        HeatTransport? heat = Flow.Heat?.Transport;
        heat?.Begin(equation.Lead);
        if (domain.Problem.CarriesScalars || domain.Problem.HasInterface || domain.Problem.Evolves)
        {
            foreach (History history in Flow.Past.Velocity)
                history.Extrapolate(ahead / 2);
            Flow.Iteration.Complete();
            if (domain.Problem.IsDilated && domain.Problem.HasObstacles)
                Flow.Iteration.Project();
            Flow.Carry(solver.Time, step);
            Flow.Ageing?.Carry(solver.Time, step, isCarried: !Flow.Layering.Holds);
            Flow.Interface?.Carry(
                solver.Time, step, solver.Steps, Flow.Scales.Typical(1 / equation.Frequency),
                Control.Standstill.Holds, heat);
            if (Flow.Interface is null && !Flow.Layering.Holds)
                heat?.Carry(step, solver.Steps);
        }

        MoveBodies(step);
        Flow.Interface?.Settle();
        if (Flow.Heat?.Conduct(equation, ahead) is StepFault fault and not StepFault.None)
            return fault;
        Control.HasSet = Flow.Heat?.HasSet() is true;
        Flow.Ageing?.Foresee(step, ahead);
        return StepFault.None;
    }

    /// <summary>Extrapolates the flow as a first guess.</summary>
    [MethodImpl(AggressiveOptimization)]
    private TypicalShear Predict(double step, in ShearStep equation, out double moved)
    {
        Flow.Iteration.Shape.Frequency = equation.Frequency;
        TypicalShear typical = Flow.Prepare(1 / equation.Frequency, accuracy.LeastSpeed);
        Measured trend = default;
        foreach (History history in Flow.Past.Velocity)
            trend += history.Trend(levels.Prominence);
        moved = equation.Lead > 0 ? step * Math.Sqrt(trend.First / domain.Grid.CellCount) : double.PositiveInfinity;
        double ahead = equation.Lead > 0 ? Trusted(trend, equation) * step : 0;
        foreach (History history in Flow.Past.Velocity)
            history.Extrapolate(ahead);

        // The stress in a rigid plug is not definite, and would drift if it were extrapolated.
        foreach (Constituent own in levels.Now.Constituents)
        {
            foreach (History history in Flow.Past.Strain[own.Index])
            {
                if (!own.IsRigid)
                    history.Extrapolate(ahead);
                else if (!domain.Problem.DensityVaries)
                    history.ExtrapolateWhere(own.FlowRate, ahead);
            }
        }

        Flow.Past.Pressure.Extrapolate(ahead);

        // Iterations leave a rigid solid ringing, which extrapolation would amplify.
        bool isHeld = domain.Problem.IsRigid && !Flow.Iteration.Shape.Frozen.Turns;
        if (isHeld && Flow.Heat?.Transport.Fluxes.Solid?.FrozenShare(levels.Next) is { } frozen)
        {
            for (int axis = 0; axis < Flow.Past.Velocity.Length; axis++)
                Flow.Past.Velocity[axis].HoldFrozen(frozen, domain.Spacings.Stride(axis));
        }

        Flow.Iteration.Complete();
        solver.Geometry?.Run();
        if (solver.Steps == 0)
            Flow.Iteration.BalancePressure();
        return typical;
    }

    /// <summary>
    /// The share of the last rate of change that a first guess follows. In steps beyond the Courant number, the whole rate
    /// would keep up short waves that iterations hardly damp. Taking off as much as the rate has just changed keeps the
    /// guess of second order. Short steps need all of it, or their lags would add up.
    /// </summary>
    private double Trusted(in Measured trend, in ShearStep equation)
    {
        double change = solver.SmoothSteps >= 3 ? 2 * solver.LastTimeStep * Math.Sqrt(trend.Second / trend.First) : 0;
        return change > 0 && Flow.Convects ? 1 - Flow.BeyondCourant(equation) * Math.Min(change, 1) : 1;
    }

    private void MoveBodies(double step)
    {
        Body[] bodies = domain.Problem.Bodies;
        for (int index = 0; index < bodies.Length; index++)
            levels.Next.Poses[index] = bodies[index].Advance(levels.Now.Poses[index], solver.Time, step);
        domain.Solids?.Place(levels.Next.Poses);
        Control.HasSwitched = domain.Solids?.HasSwitched is true;
    }

    private void Fail(StepFault fault, double step, bool isFinal)
    {
        SimulationException? failure = isFinal ? SimulationException.Locate(solver, fault, step) : null;
        Clear();
        Control.Shorten(step);
        if (failure is null)
            return;
        solver.Restart();
        throw failure;
    }

    [MethodImpl(AggressiveOptimization)]
    private Verdict Judge(double step, in ShearStep equation, in TypicalShear typical, in Solution solution, double moved)
    {
        if (domain.Problem.HasInterface && Control.IsOutrun(step, Flow.Iteration.Measure().CrossingRate, solver.SmoothSteps))
            return Verdict.TooLong;
        double changing = Flow.Ageing?.Correct(step, followsJump: solver.SmoothSteps == 0) ?? 0;
        if (solver.SmoothSteps < 3)
            return Control.Judge(step, 0, 1, changing);
        changing = Math.Max(changing, StepControl.ErrorShare * Flow.Heat?.Departure(step, solver.LastTimeStep) ?? 0);
        Measured velocity = default, strain = default;
        for (int axis = 0; axis < Flow.Past.Velocity.Length; axis++)
        {
            // An interface is smooth along the paths, and an inflow's corner at its place. Either shows a short step.
            History local = Flow.Past.Velocity[axis];
            velocity += Flow.Interface is { } surface
                ? local.Departure(surface.Paths[axis], step, solver.LastTimeStep, new(levels.Prominence))
                : local.Departure(step, solver.LastTimeStep, new(levels.Prominence));
        }

        foreach (Constituent own in levels.Next.Constituents)
        {
            foreach (History history in Flow.Past.Strain[own.Index])
                strain += history.Departure(step, solver.LastTimeStep, new(Flow.Interface?.Interior(own)));
        }

        // What the iterations have left is no reason for shorter steps.
        double distance = Math.Sqrt(velocity.First / domain.Grid.CellCount);
        if (Flow.Interface?.Tension is not null && domain.Problem.IsRigid)
            Control.NoteCourse(step, distance, moved, typical);
        distance -= accuracy.Noise(solution.Error);
        distance -= Flow.Interface is null ? 0 : Control.InterfaceLimit.Jitter(step, typical);
        double departure = distance > 0 ? distance / solution.ReferenceSpeed : 0;
        if (!domain.Problem.IsRigid)
        {
            double least = domain.Problem.HasJumps ? LeastStrain(solution.ReferenceSpeed) : 0;
            double squares = Math.Max(strain.Second, domain.Grid.CellCount * least * least);
            return Control.Judge(
                step, Math.Max(departure, squares > 0 ? Math.Sqrt(strain.First / squares) : 0), 1, changing);
        }

        // Viscosity damps even the slowest mode's error within the step: a creeping flow has no memory.
        double inertia = magnitudes.Extremes.GreatestDensity * equation.Frequency;
        double lasting = inertia / (inertia + typical.LeastTangent * domain.Problem.SlowestShear);
        return Control.Judge(step, departure, lasting, changing);
    }

    /// <summary>A body in flight has no strain. A wave of less than this would hardly change its speed.</summary>
    private double LeastStrain(double speed) =>
        Convergence.LeastPattern * speed / Math.Max(
            domain.Problem.Material.ShearSpeed ?? 0, domain.Problem.Materials[^1].ShearSpeed ?? 0);

    [MethodImpl(AggressiveOptimization)]
    private void Accept(double step, double stop, in Solution solution, Verdict verdict)
    {
        solver.Geometry?.RequireHeldFlow();
        if (domain.Problem.IsDilated)
            Flow.Iteration.Project();
        Flow.Interface?.Record(step, solver.LastTimeStep);
        Flow.Heat?.Record(step);
        solver.Passive?.Advance(solver.Time, step);
        if (domain.Problem.HasTravel)
            domain.Solids!.Extend(levels.Next.Pressure);
        foreach (History history in Flow.Past.All)
            history.Record(step, solver.LastTimeStep);
        magnitudes.Extremes = Flow.Iteration.Measure();
        Flow.NoteGreatestSpeeds();
        Flow.KeepRigid();
        rotation?.Advance(step);
        levels.Commit();
        levels.TotalEnergy += power.Over(step, solver.SmoothSteps > 0);
        accuracy.Remember(Math.Sqrt(solution.Change.Speed), solution.Error);
        Flow.ForgetConvection(solution.Change);
        Flow.Penalty.Age();
        chills *= 0.99;
        solver.WarnOfSoftness();
        solver.Accept(step, stop);
        if (Flow.Interface is { } surface)
            Control.Standstill.Observe(solver, surface, accuracy.GreatestSpeed, solution.Iterations);
        solver.SmoothSteps = verdict == Verdict.Jump ? 0 : solver.SmoothSteps;
    }
}
