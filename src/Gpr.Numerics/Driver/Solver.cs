namespace Gpr.Numerics;

/// <summary>
/// A state, its clock and the scheme that moves them. Whatever goes wrong, it keeps the last good state.
/// </summary>
internal sealed partial class Solver : IDisposable
{
    private readonly HashSet<string> warned = [];

    /// <summary>
    /// Allocates everything, and calls none of the user's functions. <see cref="Start"/> makes it ready.
    /// </summary>
    public Solver(Problem problem, int components)
    {
        Problem = problem;
        Choice = new(problem);
        Domain = new(problem, components);
        try
        {
            Drive = new(Domain);
            Switches = new(problem);
            Levels = new(Domain, Drive);
            Magnitudes = new(problem, Drive);
            Loads = problem.HasObstacles ? new(Domain, Levels, Drive, Magnitudes) : null;
            Geometry = Domain.Solids is { } solids && !problem.IsCoarse ? new(this, solids) : null;
            Passive = PassiveTransport.For(Domain, Levels);
            Stepper = problem.IsImplicit ? new ImplicitStepper(this) : new ExplicitStepper(this);
        }
        catch
        {
            Domain.Dispose();
            throw;
        }
    }

    public Problem Problem { get; }

    public StiffnessChoice Choice { get; }

    public Domain Domain { get; }

    public TimeLevels Levels { get; }

    public Drive Drive { get; }

    public Switches Switches { get; }

    public Magnitudes Magnitudes { get; }

    /// <summary>The forces on the obstacles, if there are any.</summary>
    public BodyLoads? Loads { get; }

    public PassiveTransport? Passive { get; }

    public Stepper Stepper { get; }

    public Heat? Heat => (Stepper as ImplicitStepper)?.Flow.Heat;

    public List<string> Warnings { get; private set; } = [];

    public double Time { get; set; }

    /// <summary>The time at which the clock was last set, or the drive changed.</summary>
    public double StartTime { get; set; }

    /// <summary>The time after that from which the flow has seemed to be at rest, or zero.</summary>
    public double RestingSince { get; set; }

    public long Steps { get; set; }

    public double LastTimeStep { get; set; }

    /// <summary>The steps since the state last jumped, up to three. Nothing is extrapolated from the first.</summary>
    public int SmoothSteps { get; set; }

    /// <summary>Changes whenever the state does.</summary>
    public long Version { get; private set; }

    /// <summary>A solver in the problem's initial state, if there is memory for it.</summary>
    public static Solver Start(Problem problem, int leastComponents = 2, double time = 0)
    {
        MemoryBudget.Require(problem, problem.Grid.Dimensions);
        int components = leastComponents == 3 || problem.LeavesPlane(time) ? 3 : 2;
        MemoryBudget.Require(problem, components);
        Solver solver = new(problem, components) { Time = time, StartTime = time };
        try
        {
            solver.SetInitialState();
            return solver;
        }
        catch
        {
            solver.Dispose();
            throw;
        }
    }

    /// <summary>Takes one step in time, or one of a search if there is one.</summary>
    /// <param name="stop">A time not to pass.</param>
    /// <param name="sampling">A step that is short enough to sample any function of time.</param>
    /// <param name="search">The way to a steady state.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Advance(
        double stop = double.PositiveInfinity, double sampling = double.PositiveInfinity, SteadySearch? search = null)
    {
        try
        {
            if (search is null)
                StepInTime(stop, sampling);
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
        Switches.Note(Time);
        WarnOfImbalance();
    }

    /// <summary>The time at the end of a step, which is exactly the stop if it lands there.</summary>
    public double End(double step, double stop) => step == stop - Time ? stop : Time + step;

    /// <summary>Shortens a step to land on a stop, or on an earlier switch, and leaves no sliver before it.</summary>
    public double Fit(double step, ref double stop)
    {
        // An inviscid material at rest has no limit at all.
        if (!double.IsFinite(step) && !double.IsFinite(stop))
            step = Problem.Grid.LeastSpacing / Magnitudes.Stiffness.ShearSpeed;
        stop = Switches.FirstBefore(stop, Time, reach: 2 * step, samplingStep);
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
        Drive.MoveTo(Time);
        Stepper.Refresh(strainChanged);
        Version++;
    }

    /// <summary>Changes the wave speeds and keeps the stress.</summary>
    public void Stiffen(Stiffness stiffness)
    {
        double ratio = Magnitudes.Stiffness.ShearSpeed / stiffness.ShearSpeed;
        Magnitudes.Stiffness = stiffness;
        WarnOfSoftness();
        if (ratio == 1)
            return;
        foreach (Field<Vertex> strain in Levels.Now.Strain)
            strain.Scale(ratio * ratio);
        Refresh(strainChanged: Magnitudes.Extremes.Strain > 0);
    }

    /// <summary>Sets the total energy that agrees with the pressure, the velocity and the strain.</summary>
    public void SetEnergy()
    {
        StateFields now = Levels.Now;
        VertexValues values = new(this);
        if (Stepper is ExplicitStepper { Scheme: var scheme } && now.Energy is { } energy)
        {
            double Internal(Int3 cell) => scheme.InternalEnergy(now.Density.Local(cell), now.Pressure.Local(cell));
            energy.Set(cell => Internal(cell) + values.KineticEnergy(cell) + values.ElasticEnergy(cell));
        }
        else if (Magnitudes.Extremes.Speed + Magnitudes.Extremes.Strain > 0)
        {
            double sum = 0;
            foreach (Int3 cell in now.Density.Indices)
                sum += VolumeShare(cell) * (values.KineticEnergy(cell) + values.ElasticEnergy(cell));
            Levels.TotalEnergy = Problem.Grid.CellVolume * sum;
        }
    }

    /// <summary>The volume of matter in a cell, over <see cref="Grid.CellVolume"/>.</summary>
    public double VolumeShare(Int3 cell) =>
        Problem.Grid.VolumeShare(cell) * (Domain.Solids?.FluidShare(Domain.Block.Offset(cell)) ?? 1);

    /// <summary>The checks on obstacles, if there are any.</summary>
    public GeometryCheck? Geometry { get; }

    /// <summary>Passes on a warning, once for each topic.</summary>
    public void Warn(string topic, string? message)
    {
        if (message is null || !warned.Add(topic))
            return;
        Warnings.Add(message);
        if (Problem.Grid.IsRoot)
            Problem.Options.OnWarning(message);
    }

    public bool HasWarned(string topic) => warned.Contains(topic);

    /// <summary>Warns if the user's own c_s is too low for the flow's present scales.</summary>
    public void WarnOfSoftness()
    {
        if (!HasWarned("shear speed"))
            Warn("shear speed", Choice.Warning(Magnitudes.Stiffness));
    }

    public void Dispose() => Domain.Dispose();

    // The energy needs the stiffness, which needs the speed.
    private void SetInitialState()
    {
        Drive.MoveTo(Time);
        Switches.Note(Time);
        Levels.SetInitialValues();
        Heat?.Start();
        Magnitudes.Stiffness = Choice.For(default, 0, Drive.Bounds);
        Stepper.Refresh();
        Magnitudes.Stiffness = Choice.For(default, Magnitudes.Extremes.Speed, Drive.Bounds);
        Restart();
        SetEnergy();
        WarnOfSoftness();
        WarnOfImbalance();
        Geometry?.Run();
        InflowResolution.Check(this);
        FillCheck.Run(this);
        Warn("shaft", SharpCurves.OfShaft(Problem));
        Warn("slip heat", HeatChecks.OfSlip(Problem));
    }
}
