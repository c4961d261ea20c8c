using System.Numerics.Tensors;

namespace Gpr.Numerics;

/// <summary>Advances the state by one good step at a time: it chooses the stiffness and the step, and retries a step that fails.</summary>
internal sealed class Solver : IDisposable
{
    private const int MostProbes = 200, RampHalvings = 6;

    // A step that fails is retried at a quarter of its size, down to this share of the stable one.
    private const double LeastCaution = 1e-3;

    // The share of its greatest value by which a wall's speed or a force may change in a step.
    private const double DriveChange = 0.05;

    private readonly HashSet<string> warned = [];

    public Solver(Problem problem, int? components = null)
    {
        MemoryBudget.Require(problem, components ?? problem.Grid.Dimensions);
        components ??= problem.LeavesPlane() ? 3 : 2;
        MemoryBudget.Require(problem, components.Value);
        (Problem, Choice, Work) = (problem, new(problem), new(problem, components.Value));
        try
        {
            Stepper = Stepper.For(Work);
            InitialState.SetFields(Work);
            Work.Stiffness = Choice.For(default, 0, Work.Drive.Bounds);
            Stepper.Refresh();
            Work.Stiffness = Choice.For(default, Work.Extremes.Speed, Work.Drive.Bounds);
            Restart();
            InitialState.SetEnergy(this);
            Warn("shear speed", Choice.Warning(Work.Stiffness));
        }
        catch
        {
            Work.Dispose();
            throw;
        }
    }

    public Problem Problem { get; }

    public StiffnessChoice Choice { get; }

    public Workspace Work { get; }

    public Stepper Stepper { get; }

    public List<string> Warnings { get; } = [];

    public double Time { get; set; }

    public long Steps { get; set; }

    public double LastTimeStep { get; set; }

    /// <summary>The steps since the state last jumped. The first of them is impulsive, so nothing is extrapolated from it.</summary>
    public int SmoothSteps { get; set; }

    /// <summary>A factor on the time step, lowered by a failure and slowly restored.</summary>
    public double Caution { get; set; } = 1;

    /// <summary>Changes whenever the state does.</summary>
    public long Version { get; private set; }

    /// <summary>Takes one step, which ends at <paramref name="stop"/> if that is near and never leaves a sliver before it.</summary>
    /// <param name="stop">A time not to pass.</param>
    /// <param name="greatestStep">A bound on the step.</param>
    /// <param name="waveSpeed">The shear speed of pseudo-time on the way to a steady state, or zero for real time.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Advance(double stop, double greatestStep, double waveSpeed = 0)
    {
        while (true)
        {
            StepFault fault;
            double step;
            try
            {
                step = Plan(stop, Math.Min(greatestStep, Problem.Options.MaxTimeStep), waveSpeed);
                fault = Stepper.TryStep();
            }
            catch (Exception error) when (error is not SimulationException)
            {
                Problem.Grid.Communicator.Abort(error);
                Recover();
                throw;
            }

            if (fault == StepFault.None)
            {
                (Time, LastTimeStep, Caution) = (End(step, stop), step, Math.Min(1, 1.01 * Caution));
                (Steps, SmoothSteps, Version) = (Steps + 1, Math.Min(SmoothSteps + 1, 2), Version + 1);
                return;
            }

            SimulationException? failure = Caution < LeastCaution ? SimulationException.Locate(this, fault, step) : null;
            Recover();
            Caution = failure is null ? 0.25 * Math.Min(Caution, step / Work.Step.Stable) : 1;
            if (failure is not null)
                throw failure;
        }
    }

    /// <summary>Takes up a state that was set from outside, with no history to extrapolate from.</summary>
    public void Restart(bool strainChanged = false)
    {
        Work.Now.Pressure.Storage.All.CopyTo(Work.Next.Pressure.Storage.All);
        SmoothSteps = 0;
        Refresh(strainChanged);
    }

    public void Refresh(bool strainChanged = false)
    {
        Work.Drive.MoveTo(Time);
        Stepper.Refresh(strainChanged);
        Version++;
    }

    /// <summary>Passes on a warning, once for each topic.</summary>
    public void Warn(string topic, string? message)
    {
        if (message is null || !warned.Add(topic))
            return;
        Warnings.Add(message);
        if (Problem.Grid.IsRoot)
            Problem.Options.OnWarning(message);
    }

    public void Dispose() => Work.Dispose();

    private static double StrainRatio(double waveSpeed, Stiffness stiffness) => waveSpeed > 0 ? Math.Pow(waveSpeed / stiffness.ShearSpeed, 2) : 1;

    // Scratch memory may hold NaN after a failure, even where only a zero weight will meet it.
    private void Recover()
    {
        foreach (Field field in Work.MomentumChange.Concat(Work.ForcedVelocity).Concat<Field>(Work.Stress).Concat(Work.Next.Named().Select(entry => entry.Field)))
            field.Storage.All.Clear();
        Stepper.Equation.Reset();
        Restart();
    }

    /// <summary>Sets the step in the workspace. Walls and forces that vary are probed at its end, and shorten it if they must.</summary>
    [MethodImpl(AggressiveOptimization)]
    private double Plan(double stop, double greatestStep, double waveSpeed)
    {
        DriveBounds before = Work.Drive.Bounds;
        Stiffness stiffness = Choice.For(Work.Stiffness, Work.Extremes.Speed, before);
        double stable = StepLimit.For(Work, stiffness.ShearSpeed, StrainRatio(waveSpeed, stiffness)), step = Fit(Math.Min(Caution * stable, greatestStep), stop);
        for (int probe = 0; Problem.VariesInTime && probe < MostProbes; probe++)
        {
            Work.Drive.MoveTo(End(step, stop));
            DriveBounds after = Work.Drive.Bounds;
            stiffness = Choice.For(Work.Stiffness, Work.Extremes.Speed, after);
            stable = StepLimit.For(Work, stiffness.ShearSpeed, StrainRatio(waveSpeed, stiffness));
            bool abrupt = Math.Abs(after.Speed - before.Speed) > DriveChange * stiffness.WallSpeed || Math.Abs(after.Force - before.Force) > DriveChange * stiffness.Force;
            if (step <= 1.05 * stable && !(abrupt && probe < RampHalvings))
                break;
            step /= 2;
        }

        if (Time + step == Time || !double.IsFinite(step))
            throw SimulationException.Stalled(this, step);
        if (stiffness != Work.Stiffness)
            Stiffen(stiffness);
        Work.Drive.MoveTo(End(step, stop));
        double growth = SmoothSteps >= 2 && step < 4 * LastTimeStep ? step / LastTimeStep : 0;
        double strainRatio = StrainRatio(waveSpeed, stiffness);
        Work.Step = new(step, step * strainRatio, Math.Max(stable, step), growth, StepLimit.Lead(Work, Work.RestModulus, step, strainRatio));
        return step;
    }

    private double End(double step, double stop) => step == stop - Time ? stop : Time + step;

    private double Fit(double step, double stop)
    {
        // An inviscid material at rest has no limit at all.
        step = double.IsFinite(step) || double.IsFinite(stop) ? step : Problem.Grid.LeastSpacing / Work.Stiffness.ShearSpeed;
        double remaining = stop - Time;
        return remaining <= step * (1 + 1e-9) ? remaining : remaining < 2 * step ? remaining / 2 : step;
    }

    /// <summary>Changes the wave speeds and keeps the stress.</summary>
    private void Stiffen(Stiffness stiffness)
    {
        double ratio = Work.Stiffness.ShearSpeed / stiffness.ShearSpeed;
        Work.Stiffness = stiffness;
        if (!warned.Contains("shear speed"))
            Warn("shear speed", Choice.Warning(stiffness));
        if (ratio == 1)
            return;
        foreach (Field<Vertex> strain in Work.Now.Strain)
            TensorPrimitives.Multiply(strain.Storage.All, ratio * ratio, strain.Storage.All);
        Refresh(strainChanged: Work.Extremes.Strain > 0);
    }
}
