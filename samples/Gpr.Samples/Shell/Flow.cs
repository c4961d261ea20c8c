using System.CommandLine;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Gpr.Numerics.Mpi;
using Spectre.Console;
using Grid = Gpr.Numerics.Grid;

namespace Gpr.Samples;

/// <summary>What every flow does alike: the common options, progress, checkpoints, Ctrl-C and the summary.</summary>
internal sealed class Flow(ParseResult given)
{
    public static readonly Option<int?> Dimensions = Options.Whole("--dimensions", "2 or 3 (2)", 2, 3);
    public static readonly Option<double?> Width = Options.Positive("--width", "Distance between the walls (1)");
    public static readonly Option<double?> PressureGradient =
        Options.Signed("--pressure-gradient", "Driving force per volume (1)");
    public static readonly Option<int?> Threads = Options.Whole("--threads", "Threads (all cores)", 1, 1024);

    private static readonly Option<int?> CellsAcross = Options.Whole("--cells", "Cells across the domain", 2, 100_000);
    private static readonly Option<double?> EndTime =
        Options.Positive("--end-time", "Start from rest and stop exactly then (run to steady state, or to rest)");
    private static readonly Option<double?> MaxTimeStep =
        Options.Positive("--max-time-step", "A bound on the time step (none)");
    private static readonly Option<double?> Tolerance =
        Options.Between("--tolerance", "Relative error of a steady state (1e-4), or of a heap at rest (1e-3)", 1e-12, 0.1);
    private static readonly Option<string?> SchemeName =
        Options.Choice("--scheme", "How the distortion is transported", "asymptotic-preserving", "curl-preserving");
    private static readonly Option<string?> ShearName = Options.Choice(
        "--shear", "Resolve shear waves, or step over them (implicit, unless --shear-speed is given)",
        "explicit", "implicit");
    private static readonly Option<double?> CheckpointEvery =
        Options.Positive("--checkpoint-every", "Keep DIR/checkpoint.gpr at this interval of simulated time");
    private static readonly Option<bool> Resume =
        Options.Flag("--resume", "Go on from DIR/checkpoint.gpr, given the same options");
    private static readonly Option<bool> Mpi = Options.Flag("--mpi", "Split the grid over the ranks of mpiexec");

    // Two materials are given this long to come to rest.
    private const double Eternity = 1e12;

    private readonly Stopwatch stepping = new();
    private Chronicle? chronicle;
    private bool hasInterface, failedToSettle;

    public Output Output { get; } = new(given);

    /// <summary>The density where the options give none.</summary>
    public double DefaultDensity { get; set; } = 1;

    public double Density => given.GetValue(MaterialOptions.Density) ?? DefaultDensity;

    /// <summary>The time to stop at, or null for a steady state.</summary>
    public double? End => given.GetValue(EndTime);

    public HerschelBulkley? Law => MaterialOptions.Law(given);

    private string CheckpointPath => Output.PathOf("checkpoint.gpr");

    /// <summary>A scenario with the options of every flow, and its own.</summary>
    public static Command Scenario(string name, string description, Option[] own, Action<Flow> run)
    {
        Option[] options =
        [
            .. own, .. MaterialOptions.All, CellsAcross, EndTime, MaxTimeStep, Tolerance, SchemeName, ShearName,
            Threads, .. Output.All, CheckpointEvery, Resume, Mpi,
        ];
        return Options.Scenario(name, description, options, given =>
        {
            Flow flow = new(given);
            run(flow);
            flow.Output.Finish();
            return flow.failedToSettle ? 1 : 0;
        });
    }

    public T? Get<T>(Option<T> option) => given.GetValue(option);

    public int Cells(int fallback) => given.GetValue(CellsAcross) ?? fallback;

    public Material Material(RelaxationLaw law) =>
        given.GetValue(MaterialOptions.ShearSpeed) is double speed ? new(Density, speed, law) : new(Density, law);

    /// <summary>Makes the simulation, with the scheme, threads and ranks that the options ask for.</summary>
    public Simulation Create(Grid grid, Material material, Boundaries boundaries, SimulationOptions? options = null)
    {
        options ??= new();
        try
        {
            grid = given.GetValue(Mpi) ? grid.SplitOverMpi() : grid;
        }
        catch (ArgumentException error)
        {
            throw new BadOptionException("--cells with --mpi", error.Message);
        }

        if (given.GetValue(ShearName) == "implicit" && material.EquationOfState is not null)
        {
            throw new BadOptionException(
                "--shear", "it is 'implicit', and this material is compressible; give 'explicit', or leave it out.");
        }

        hasInterface = options.Ambient is not null;
        if (hasInterface || grid.IsAxisymmetric || options.Obstacles.Count > 0)
            RequireImplicitShear(hasInterface ? "two materials" : "curved walls");

        Output.IsRoot = grid.IsRoot;
        return new(grid, material, boundaries, options with
        {
            Scheme = given.GetValue(SchemeName) switch
            {
                null => options.Scheme,
                "curl-preserving" => Scheme.CurlPreserving,
                _ => Scheme.AsymptoticPreserving,
            },
            Shear = given.GetValue(ShearName) switch
            {
                null => options.Shear,
                "explicit" => ShearMode.Explicit,
                _ => ShearMode.Implicit,
            },
            Threads = given.GetValue(Threads),
            MaxTimeStep = given.GetValue(MaxTimeStep) ?? options.MaxTimeStep,
        });
    }

    /// <summary>Refuses the options that a feature, named in the plural, does not work with.</summary>
    public void RequireImplicitShear(string feature)
    {
        if (given.GetValue(ShearName) == "explicit")
            throw new BadOptionException("--shear", $"it is 'explicit', and {feature} need 'implicit'; leave it out.");
        if (given.GetValue(SchemeName) == "curl-preserving")
            throw new BadOptionException("--scheme", $"'curl-preserving' does not work with {feature}; leave it out.");
    }

    /// <summary>Refuses options of every flow that this scenario sets in another way.</summary>
    public void Refuse(string remedy, params Option[] options)
    {
        if (options.FirstOrDefault(option => given.GetResult(option) is not null) is { } refused)
            throw new BadOptionException(refused.Name, $"this scenario does not take it; {remedy}.");
    }

    /// <summary>Measures some numbers after each step of the run, for history.csv.</summary>
    public Chronicle Keep(string[] columns, Func<double[]> measure) => chronicle = new(Output, columns, measure);

    /// <summary>Records an animation during the run, unless there are to be no pictures.</summary>
    public void Animate(Simulation simulation, string name, Schedule schedule) => Output.Picture(
        name, path => Untimed(simulation, schedule, () => simulation.RecordAnimation(path, schedule)));

    /// <summary>Runs to the end time, or to steady state if there is none, and writes the fields.</summary>
    public void Run(Simulation simulation, double? defaultEndTime = null)
    {
        double? endTime = given.GetValue(EndTime) ?? defaultEndTime;
        Output.Say($"{simulation.Grid}; {simulation.Material}");
        Restore(simulation, endTime);
        if (chronicle is { } history)
        {
            history.Recall(simulation.Time);
            if (simulation.Steps > 0)
                history.Note(simulation.Time);
            Schedule always = Schedule.EverySteps(1);
            Untimed(simulation, always, () => simulation.AddCallback(always, _ => history.Note(simulation.Time)));
        }

        if (given.GetValue(CheckpointEvery) is double interval)
        {
            if (!given.GetValue(Resume))
                Output.Write("checkpoint.gpr", path => Checkpoint.Save(simulation, path));
            Schedule schedule = Schedule.AfterEvery(interval);
            Untimed(simulation, schedule, () => simulation.AddCallback(schedule, _ => SaveCheckpoint(simulation)));
        }

        double tolerance = given.GetValue(Tolerance) ?? (hasInterface ? 1e-3 : 1e-4);
        Interruptibly(simulation, (progress, cancellation) =>
        {
            stepping.Start();
            if (endTime is double end)
                simulation.RunUntil(end, progress, cancellation);
            else if (hasInterface)
                failedToSettle = !simulation.RunUntilRest(Eternity, Math.Max(tolerance, 1e-6), progress, cancellation);
            else
                failedToSettle = !simulation.RunToSteadyState(tolerance, null, progress, cancellation).IsSteady;
            stepping.Stop();
        });
        chronicle?.Save();
        if (given.GetValue(CheckpointEvery) is not null)
            Output.Write("checkpoint.gpr", path => Checkpoint.Save(simulation, path));

        Output.Summary["time"] = simulation.Time;
        Output.Summary["steps"] = simulation.Steps;
        Output.Summary["iterations"] = simulation.Iterations;
        Output.Summary["cellCount"] = simulation.Grid.CellCount;
        Output.Summary["steady"] = endTime is null && !failedToSettle;
        Output.Summary["solveSeconds"] = stepping.Elapsed.TotalSeconds;
        string outcome = endTime switch
        {
            not null => $"Reached t = {simulation.Time}",
            null when failedToSettle => "Not steady",
            null => hasInterface ? $"At rest at t = {simulation.Time:G4}" : "Steady",
        };
        Output.Say($"{outcome} after {simulation.Steps} steps, in {stepping.Elapsed.TotalSeconds:F2} s");
        Output.Report("shearSpeed", simulation.ShearSpeed);
        Output.Write("final.vti", VtkImage.Of(simulation).Save);
    }

    /// <summary>Attaches callbacks whose time does not count as stepping.</summary>
    private void Untimed(Simulation simulation, Schedule schedule, Action attach)
    {
        simulation.AddCallback(schedule, _ => stepping.Stop());
        attach();
        simulation.AddCallback(schedule, _ => stepping.Start());
    }

    private void SaveCheckpoint(Simulation simulation)
    {
        chronicle?.Save();
        Output.Write("checkpoint.gpr", path => Checkpoint.Save(simulation, path));
    }

    private void Restore(Simulation simulation, double? endTime)
    {
        try
        {
            if (given.GetValue(Resume))
                Checkpoint.Restore(simulation, CheckpointPath);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadOptionException("--resume", error.Message);
        }

        if (simulation.Time > endTime)
        {
            throw new BadOptionException(
                "--end-time",
                $"it is {endTime}, and the checkpoint is already at {simulation.Time}; give a later time.");
        }
    }

    /// <summary>
    /// Shows progress. Ctrl-C, a request to terminate or a failed step leaves a checkpoint of the last good state.
    /// </summary>
    private void Interruptibly(Simulation simulation, Action<IProgress<RunProgress>?, CancellationToken> run)
    {
        using CancellationTokenSource interrupt = new();
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = !interrupt.IsCancellationRequested;
            interrupt.Cancel();
        }

        void RunWithBar(ProgressContext display) =>
            run(new Bar(display.AddTask("Solving", maxValue: 1)), interrupt.Token);

        using PosixSignalRegistration onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using PosixSignalRegistration onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        try
        {
            if (Output.IsRoot)
                AnsiConsole.Progress().AutoClear(true).Start(RunWithBar);
            else
                run(null, interrupt.Token);
        }
        catch (Exception error) when (error is OperationCanceledException or SimulationException)
        {
            SaveCheckpoint(simulation);
            Output.Say($"Stopped at t = {simulation.Time}. Wrote {CheckpointPath}; go on with --resume.");
            throw;
        }
    }

    private sealed class Bar(ProgressTask task) : IProgress<RunProgress>
    {
        public void Report(RunProgress value) => task.Value = Math.Max(task.Value, value.Fraction);
    }
}
