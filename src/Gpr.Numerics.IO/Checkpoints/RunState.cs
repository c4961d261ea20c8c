namespace Gpr.Numerics.IO;

/// <summary>The fields and numbers that decide the rest of a run, under their names in a checkpoint. The names are part of the format.</summary>
internal static class RunState
{
    private static readonly string[] RunNames =
        ["time", "steps", "time step", "smooth steps", "caution", "shear speed", "sound speed", "speed scale", "wall speed scale", "force scale", "total energy"];

    private static readonly string[] SearchNames =
    [
        "search wave speed", "search change", "search earlier change", "search earliest change", "search error",
        "search window", "search length", "search step", "search samples", "search anchor age", "search slow ratio",
    ];

    public static IEnumerable<(string Name, Field Field)> Fields(Simulation simulation, SteadyStateSearch? search)
    {
        Workspace work = simulation.Solver.Work;
        return
        [
            .. work.Now.Named(), ("previous pressure", work.Next.Pressure),
            .. work.ForcedVelocity.Select((field, axis) => ($"forced velocity {"xyz"[axis]}", (Field)field)),
            .. search?.Sums.Select((field, index) => (Invariant($"search sum {index}"), field)) ?? [],
            .. search?.Anchor.Select((field, index) => (Invariant($"search anchor {index}"), field)) ?? [],
        ];
    }

    public static Dictionary<string, double> Numbers(Simulation simulation)
    {
        Solver solver = simulation.Solver;
        Stiffness k = solver.Work.Stiffness;
        double energy = simulation.Grid.Communicator.Sum(solver.Work.Ledger?.Total ?? 0);
        double[] run = [solver.Time, solver.Steps, solver.LastTimeStep, solver.SmoothSteps, solver.Caution, k.ShearSpeed, k.SoundSpeed, k.Speed, k.WallSpeed, k.Force, energy];
        double[] search = simulation.Search?.Progress is SearchProgress p
            ? [p.WaveSpeed, p.Change, p.EarlierChange, p.EarliestChange, p.Error, p.Window, p.Length, p.Step, p.Samples, p.AnchorAge, p.SlowRatio]
            : [];
        return RunNames.Zip(run).Concat(SearchNames.Zip(search)).ToDictionary();
    }

    /// <summary>Refuses numbers that no run could have written, and says whether they hold a search for a steady state.</summary>
    public static bool Check(IReadOnlyDictionary<string, double> numbers)
    {
        bool hasSearch = numbers.ContainsKey(SearchNames[0]);
        foreach (string name in hasSearch ? RunNames.Concat(SearchNames) : RunNames)
        {
            bool valid = numbers.TryGetValue(name, out double value) && name switch
            {
                "total energy" => double.IsFinite(value),
                "caution" or "shear speed" or "sound speed" => value is > 0 and < double.PositiveInfinity,
                _ => value >= 0 && (double.IsFinite(value) || name.StartsWith("search", StringComparison.Ordinal)),
            };
            if (!valid)
                throw new CheckpointException($"its '{name}' is missing or out of range, so it is corrupt. Use an earlier copy, or start again.");
        }

        return hasSearch;
    }

    public static void Resume(Simulation simulation, SteadyStateSearch? search, IReadOnlyDictionary<string, double> numbers)
    {
        Solver solver = simulation.Solver;
        double[] run = [.. RunNames.Select(name => numbers[name])];
        (solver.Time, solver.Steps, solver.LastTimeStep, solver.SmoothSteps, solver.Caution) = (run[0], (long)run[1], run[2], (int)run[3], run[4]);
        solver.Work.Stiffness = new(run[5], run[6], run[7], run[8], run[9]);
        solver.Work.Ledger?.Total = simulation.Grid.IsRoot ? run[10] : 0;
        if (search is not null)
        {
            double[] p = [.. SearchNames.Select(name => numbers[name])];
            ref SearchProgress progress = ref search.Progress;
            (progress.WaveSpeed, progress.Change, progress.EarlierChange, progress.EarliestChange, progress.Error) = (p[0], p[1], p[2], p[3], p[4]);
            progress.SlowRatio = p[10];
            (progress.Window, progress.Length, progress.Step, progress.Samples, progress.AnchorAge) = ((int)p[5], (int)p[6], (int)p[7], (int)p[8], (int)p[9]);
        }

        (simulation.Search, simulation.RestartTime) = (search, solver.Time);
        solver.Refresh();
    }
}
