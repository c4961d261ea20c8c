namespace Gpr.Numerics;

/// <summary>
/// A material on a grid, moving in time. Use it from one thread, and dispose of it to end its workers. On a grid that is
/// split over processes, every process must make the same calls.
/// </summary>
public sealed class Simulation : IDisposable
{
    // A run takes at least this many steps, unless its functions of time are known to be straight.
    private const int SamplingSteps = 200;

    private readonly List<(Schedule Schedule, Action<Simulation> Action)> callbacks = [];
    private int startedCallbacks;
    private bool disposed, isClockSet, isSearching;

    /// <summary>Checks the set-up and sets the initial state.</summary>
    /// <exception cref="ArgumentException">The set-up is invalid.</exception>
    /// <exception cref="InsufficientMemoryException">The grid is too large for this machine. Nothing was
    /// allocated.</exception>
    public Simulation(Grid grid, Material material, Boundaries boundaries, SimulationOptions? options = null)
    {
        Solver = Solver.Start(new(grid, material, boundaries, options ?? new()));
        State = new(Solver);
    }

    /// <summary>The grid.</summary>
    public Grid Grid => Solver.Problem.Grid;

    /// <summary>The material.</summary>
    public Material Material => Solver.Problem.Material;

    /// <summary>The present state, as fields, points, lines and totals.</summary>
    public FlowState State { get; }

    /// <summary>The boundaries. <see cref="ChangeDrive"/> changes them.</summary>
    public Boundaries Boundaries => Solver.Problem.Boundaries;

    /// <summary>
    /// The simulated time. A run to steady state adds pseudo-time to it. Set it between runs, to zero or more, to go on
    /// from the same state by a new clock.
    /// </summary>
    public double Time
    {
        get => Solver.Time;
        set
        {
            RequireNoSearch();
            Solver.Time = Solver.StartTime = Require.NonNegative(value, nameof(Time));
            Solver.RestingSince = 0;
            isClockSet = true;
            Solver.ReadDriveAfresh();
            Solver.Restart();
            Search = null;
        }
    }

    /// <summary>
    /// The steps taken on this grid. In a search for a steady state each iteration of implicit shear is one.
    /// </summary>
    public long Steps => Solver.Steps;

    /// <summary>The iterations of implicit shear on this grid, in all. It is zero where shear is explicit.</summary>
    public long Iterations => Solver.Stepper.Iterations;

    /// <summary>The size of the last step, or zero before the first.</summary>
    public double TimeStep => Solver.LastTimeStep;

    /// <summary>c_s: the material's, or the one chosen to make it rigid, which rises with the stress.</summary>
    public double ShearSpeed => Solver.Magnitudes.Stiffness.ShearSpeed;

    /// <summary>
    /// The sound speed at rest: that of the equation of state, or the one chosen to make the material incompressible.
    /// </summary>
    public double SoundSpeed => Solver.Magnitudes.Stiffness.SoundSpeed;

    /// <summary>The warnings so far.</summary>
    public IReadOnlyList<string> Warnings => Solver.Warnings;

    internal Solver Solver { get; private set; }

    /// <summary>A search for a steady state that was interrupted, and goes on at the next call.</summary>
    internal SteadySearch? Search { get; set; }

    /// <summary>The time of the checkpoint that this run went on from, if it did.</summary>
    internal double? RestartTime { get; set; }

    /// <summary>Runs an action on a schedule, between steps.</summary>
    public void AddCallback(Schedule schedule, Action<Simulation> action)
    {
        ArgumentNullException.ThrowIfNull(schedule);
        ArgumentNullException.ThrowIfNull(action);
        callbacks.Add((schedule, action));
    }

    /// <summary>
    /// Goes on from the present state under other boundaries or another force: to stop a pump, close a valve or start a
    /// wall. What is left out stays. For a moment it needs the memory of two simulations.
    /// </summary>
    /// <exception cref="ArgumentException">The new set-up is invalid. The simulation is unchanged.</exception>
    public void ChangeDrive(Boundaries? boundaries = null, BodyForce? bodyForce = null)
    {
        RequireNoSearch();
        Solver earlier = Solver;
        Solver = earlier.Under(boundaries ?? Boundaries, bodyForce ?? earlier.Problem.Options.BodyForce);
        State.Follow(Solver);
        Search = null;
        earlier.Dispose();
    }

    /// <summary>Takes one step, as long as accuracy and stability allow. It allocates nothing.</summary>
    /// <exception cref="SimulationException">The step failed, even when retried smaller.</exception>
    /// <exception cref="RheologyException">The law failed.</exception>
    public void Step()
    {
        Begin();
        StepTowards(double.PositiveInfinity);
    }

    /// <summary>Runs, accurately in time, until exactly the given time.</summary>
    /// <remarks>
    /// Steps land on switches of the drive. Name short pulses in <see cref="SimulationOptions.EventTimes"/>.
    /// </remarks>
    /// <exception cref="OperationCanceledException">The run was cancelled, between two steps. It can go on.</exception>
    /// <inheritdoc cref="Step" path="/exception"/>
    public void RunUntil(double endTime, IProgress<RunProgress>? progress = null, CancellationToken cancellation = default)
    {
        RequireLater(endTime);
        Run(endTime, restTolerance: null, new(Grid.Communicator, progress, cancellation));
    }

    /// <summary>Runs, accurately in time, until matter has come to rest: a slump, or a flow whose drive has ended.</summary>
    /// <remarks>It does not end before the last of <see cref="SimulationOptions.EventTimes"/>.</remarks>
    /// <param name="latestTime">The time at which to give up, with a warning. A fluid may spread for ever.</param>
    /// <param name="tolerance">The way that matter may have left to go, over the width of the grid.</param>
    /// <param name="progress">Receives reports.</param>
    /// <param name="cancellation">Stops the run between two steps. Another call goes on with it.</param>
    /// <returns>Whether it is at rest.</returns>
    /// <inheritdoc cref="RunUntil" path="/exception"/>
    public bool RunUntilRest(
        double latestTime,
        double tolerance = 1e-3,
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        RequireLater(latestTime);
        Require.Between(tolerance, 1e-6, 0.1);
        if (Run(latestTime, tolerance, new(Grid.Communicator, progress, cancellation)))
            return true;
        Solver.Warn("rest", Invariant($"The flow is not known to be at rest by time {latestTime}, ")
            + Invariant($"when its greatest speed is {Solver.Magnitudes.Speed:G2}. ")
            + "Give a later time, or raise the tolerance.");
        return false;
    }

    /// <summary>
    /// Finds the steady flow by the shortest way, which is not accurate in time. Callbacks see pseudo-time.
    /// </summary>
    /// <param name="tolerance">The root-mean-square error allowed in the velocity, over the greatest speed.</param>
    /// <param name="maxSteps">The steps of this search at which to give up. The default is 20,000, and with explicit
    /// shear that for each cell across the gap.</param>
    /// <param name="progress">Receives reports.</param>
    /// <param name="cancellation">Stops the run between two steps. Another call goes on with it.</param>
    /// <exception cref="InvalidOperationException">A wall, an obstacle or a force varies in time, or there are two
    /// materials.</exception>
    /// <inheritdoc cref="Step" path="/exception"/>
    public SteadyStateResult RunToSteadyState(
        double tolerance = 1e-4,
        long? maxSteps = null,
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        Require.That(tolerance is >= 1e-12 and < 1, tolerance, "a number from 1e-12 up to 1", nameof(tolerance));
        Require.Positive(maxSteps ?? 1, nameof(maxSteps));
        if (Solver.Problem.Bodies.FirstOrDefault(body => body.Travels || body.SpeedVaries) is { } moving)
            throw new InvalidOperationException(
                $"{moving.Name} moves through the grid or at a varying speed, so there is no steady state to find; "
                + "use RunUntil, or hold it still and move the walls.");
        if (Solver.Problem.HasInterface)
            throw new InvalidOperationException(
                "Where two materials end up depends on their history, so there is no short way there; "
                + "use RunUntilRest or RunUntil.");
        if (Solver.Problem.VariesInTime)
            throw new InvalidOperationException(
                "A boundary, the force or a heat source is a function of time, so there is no steady state to find; "
                + "use RunUntil, or give a function of position alone.");
        Begin();
        RunMonitor monitor = new(Grid.Communicator, progress, cancellation);
        try
        {
            isSearching = true;
            SteadyStateResult result = new SteadyRun(this, tolerance, maxSteps, monitor, RunCallbacks).Run();
            monitor.Report(Solver, 1);
            return result;
        }
        finally
        {
            isSearching = false;
        }
    }

    /// <summary>Ends the worker threads. The state can still be read and saved.</summary>
    public void Dispose()
    {
        disposed = true;
        Solver.Dispose();
    }

    /// <inheritdoc/>
    public override string ToString() => Invariant($"{Grid}; {Material}; time {Time} after {Steps} steps");

    private void RequireLater(double time, [CallerArgumentExpression(nameof(time))] string name = "") => Require.That(
        double.IsFinite(time) && time >= Time, time, Invariant($"a finite time, no earlier than the present {Time}"), name);

    /// <summary>Steps to a time, or until rest if that has a tolerance, and says whether it found rest.</summary>
    private bool Run(double endTime, double? restTolerance, RunMonitor monitor)
    {
        Begin();
        if (Solver.ReadDrive() || restTolerance is null)
            Solver.RestingSince = 0;
        RestWatch? rest = restTolerance is double tolerance ? new(this, tolerance) : null;
        while (Time < endTime && rest?.IsAtRest is not true)
        {
            monitor.Check(Solver, rest?.Progress ?? (Time - Solver.StartTime) / (endTime - Solver.StartTime));
            StepTowards(endTime, rest);
        }

        LayerResolution.Check(Solver, isSteady: false);
        WallRunaway.Check(Solver, State);
        InflowResolution.Check(Solver);
        ThermalResolution.Check(Solver);
        monitor.Report(Solver, 1);
        return rest?.IsAtRest is true;
    }

    private void Begin()
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        startedCallbacks = isClockSet ? 0 : startedCallbacks;
        while (startedCallbacks < callbacks.Count)
        {
            var (schedule, action) = callbacks[startedCallbacks++];
            if ((Steps == 0 || isClockSet) && schedule.IsDueAtStart(Time))
                action(this);
        }

        isClockSet = false;
    }

    private void RequireNoSearch()
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        if (isSearching)
            throw new InvalidOperationException(
                "A run to steady state is under way; change the drive or the clock after it.");
    }

    private void StepTowards(double endTime, RestWatch? rest = null)
    {
        double before = Time, stop = endTime;
        for (int index = 0; index < callbacks.Count; index++)
        {
            // A scheduled time within round-off of the end is the end.
            if (callbacks[index].Schedule.NextStop(Time) is var next && next < stop * (1 - 1e-12))
                stop = next;
        }

        Search = null;
        Solver.Advance(stop, (endTime - Solver.StartTime) / SamplingSteps);
        rest?.Observe();
        RunCallbacks(before);
    }

    private void RunCallbacks(double before)
    {
        for (int index = 0; index < callbacks.Count; index++)
        {
            if (callbacks[index].Schedule.IsDue(before, Time, Steps))
                callbacks[index].Action(this);
        }
    }
}
