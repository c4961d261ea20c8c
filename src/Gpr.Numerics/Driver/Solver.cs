namespace Gpr.Numerics;

/// <summary>A state, its clock and the scheme that moves them. Whatever goes wrong, it keeps the last good state.</summary>
internal sealed class Solver : IDisposable
{
    private readonly HashSet<string> warned = [];

    public Solver(Problem problem, int? components = null)
    {
        MemoryBudget.Require(problem, components ?? problem.Grid.Dimensions);
        components ??= problem.LeavesPlane() ? 3 : 2;
        MemoryBudget.Require(problem, components.Value);
        Problem = problem;
        Choice = new(problem);
        Work = new(problem, components.Value);
        try
        {
            Stepper = problem.IsImplicit ? new ImplicitStepper(this) : new ExplicitStepper(this);
            InitialState.SetFields(Work);
            Work.Stiffness = Choice.For(default, 0, Work.Drive.Bounds);
            Stepper.Refresh();
            Work.Stiffness = Choice.For(default, Work.Extremes.Speed, Work.Drive.Bounds);
            Restart();
            InitialState.SetEnergy(this);
            WarnOfSoftness();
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

    /// <summary>The steps since the state last jumped, up to three. The first is impulsive, so nothing is extrapolated from it.</summary>
    public int SmoothSteps { get; set; }

    /// <summary>Changes whenever the state does.</summary>
    public long Version { get; private set; }

    /// <summary>Takes one step in time, or one of a search if there is one.</summary>
    /// <param name="stop">A time not to pass.</param>
    /// <param name="greatestStep">A bound on the step.</param>
    /// <param name="search">The way to a steady state.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Advance(double stop = double.PositiveInfinity, double greatestStep = double.PositiveInfinity, SteadySearch? search = null)
    {
        try
        {
            if (search is null)
                Stepper.Advance(stop, Math.Min(greatestStep, Problem.Options.MaxTimeStep));
            else
                search.Step();
        }
        catch (Exception error) when (error is not SimulationException)
        {
            Problem.Grid.Communicator.Abort(error);
            Recover();
            throw;
        }
    }

    /// <summary>Moves the clock over a step that has succeeded.</summary>
    public void Accept(double step, double stop)
    {
        Time = End(step, stop);
        LastTimeStep = step;
        SmoothSteps = Math.Min(SmoothSteps + 1, 3);
        Steps++;
        Version++;
    }

    /// <summary>The time at the end of a step, which is exactly the stop if it lands there.</summary>
    public double End(double step, double stop) => step == stop - Time ? stop : Time + step;

    /// <summary>Shortens a step to land on a stop, and leaves no sliver before it.</summary>
    public double Fit(double step, double stop)
    {
        // An inviscid material at rest has no limit at all.
        step = double.IsFinite(step) || double.IsFinite(stop) ? step : Problem.Grid.LeastSpacing / Work.Stiffness.ShearSpeed;
        double remaining = stop - Time;
        return remaining <= step * (1 + 1e-9) ? remaining : remaining < 2 * step ? remaining / 2 : step;
    }

    /// <summary>Takes up a state that was set from outside, with no history to extrapolate from.</summary>
    public void Restart(bool strainChanged = false)
    {
        Stepper.Restart();
        SmoothSteps = 0;
        Refresh(strainChanged);
    }

    /// <summary>Goes back to the last good state, after a step has failed.</summary>
    public void Recover()
    {
        Stepper.Clear();
        Restart();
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

    /// <summary>Warns if the user's own c_s is too low for the flow's present scales.</summary>
    public void WarnOfSoftness()
    {
        if (!warned.Contains("shear speed"))
            Warn("shear speed", Choice.Warning(Work.Stiffness));
    }

    public void Dispose() => Work.Dispose();
}
