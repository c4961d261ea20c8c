namespace Gpr.Numerics;

/// <summary>
/// Everything that decides the rest of a run, as named fields and numbers. It is all that other packages see of a
/// solver, and docs/checkpoint-format.md lists the names.
/// </summary>
internal sealed class RunState
{
    private readonly Simulation simulation;
    private readonly SteadySearch? search;

    /// <summary>The state as it is, to be saved.</summary>
    public RunState(Simulation simulation)
        : this(simulation, simulation.Search)
    {
    }

    private RunState(Simulation simulation, SteadySearch? search)
    {
        this.simulation = simulation;
        this.search = search;
        Solver solver = simulation.Solver;
        Fields = [.. solver.Work.Now.Named(), .. solver.Stepper.SavedFields, .. search?.SavedFields ?? []];
        Numbers = [.. CommonNumbers(solver), .. solver.Stepper.SavedNumbers, .. search?.SavedNumbers ?? []];
    }

    public IReadOnlyList<SavedField> Fields { get; private set; }

    public IReadOnlyList<SavedNumber> Numbers { get; private set; }

    /// <summary>The places for a saved state with these numbers. Nothing is changed until they are filled.</summary>
    public static RunState For(Simulation simulation, IEnumerable<string> numbers) =>
        new(simulation, numbers.Any(IsOfSearch) ? simulation.Solver.Stepper.NewSearch() : null);

    /// <summary>
    /// The places for a state of format 1, which explicit shear wrote. Implicit shear takes the flow from it, with the
    /// scales and the energy, and has no use for what that scheme remembered of its steps or of a search.
    /// </summary>
    public static RunState ForFormatOne(Simulation simulation, IEnumerable<string> numbers) =>
        simulation.Solver.Problem.IsImplicit
            ? new(simulation, null)
            {
                Fields = [.. simulation.Solver.Work.Now.Named()],
                Numbers = [.. CommonNumbers(simulation.Solver)],
                IsMigrated = true,
            }
            : For(simulation, numbers);

    /// <summary>Whether the file holds more than this scheme takes from it.</summary>
    public bool IsMigrated { get; private init; }

    /// <summary>Goes on from the fields, which have been filled, and these numbers.</summary>
    /// <param name="numbers">The saved numbers.</param>
    /// <param name="energy">The energy in each cell, if a migrated state has it and this scheme keeps only the
    /// total.</param>
    public void Resume(IReadOnlyDictionary<string, double> numbers, Field? energy)
    {
        Solver solver = simulation.Solver;
        foreach (SavedNumber number in Numbers)
            number.Set(numbers[number.Name]);
        if (energy is not null)
            solver.Work.Ledger?.Total = simulation.Grid.CellVolume * energy.Indices.Sum(cell => energy.Local(cell));
        simulation.Search = search;
        simulation.RestartTime = solver.Time;
        if (IsMigrated)
            solver.Recover();
        else
            solver.Refresh();
    }

    private static bool IsOfSearch(string name) => name.StartsWith("search", StringComparison.Ordinal);

    private static SavedNumber[] CommonNumbers(Solver solver)
    {
        Workspace work = solver.Work;
        SavedNumber Scale(
            string name, Func<Stiffness, double> get, Func<Stiffness, double, Stiffness> set, Func<double, bool>? isValid = null) =>
            new(name, () => get(work.Stiffness), value => work.Stiffness = set(work.Stiffness, value), isValid);
        return
        [
            new("time", () => solver.Time, value => solver.Time = value),
            new("steps", () => solver.Steps, value => solver.Steps = (long)value),
            new("time step", () => solver.LastTimeStep, value => solver.LastTimeStep = value),
            new("smooth steps", () => solver.SmoothSteps, value => solver.SmoothSteps = (int)value),
            Scale("shear speed", k => k.ShearSpeed, (k, value) => k with { ShearSpeed = value }, SavedNumber.IsPositive),
            Scale("sound speed", k => k.SoundSpeed, (k, value) => k with { SoundSpeed = value }, SavedNumber.IsPositive),
            Scale("speed scale", k => k.Speed, (k, value) => k with { Speed = value }),
            Scale("wall speed scale", k => k.WallSpeed, (k, value) => k with { WallSpeed = value }),
            Scale("force scale", k => k.Force, (k, value) => k with { Force = value }),
            new(
                "total energy",
                () => work.Grid.Communicator.Sum(work.Ledger?.Total ?? 0),
                value => work.Ledger?.Total = work.Grid.IsRoot ? value : 0,
                double.IsFinite),
        ];
    }
}
