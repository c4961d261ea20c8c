namespace Gpr.Numerics;

/// <summary>One call for a steady state: the flow, then what it carries, and the warnings.</summary>
internal sealed class SteadyRun(
    Simulation simulation, double tolerance, long? maxSteps, RunMonitor monitor, Action<double> afterStep)
{
    // The flow and a temperature that acts on it are settled in turn, up to this many times.
    private const int MostRounds = 30;

    // A temperature in kelvin varies by a small share of its size, so it is settled that much better.
    private const double TemperatureShare = 0.1;

    private readonly Solver solver = simulation.Solver;

    public SteadyStateResult Run()
    {
        if (solver.ReadDrive())
            simulation.Search = null;
        if (simulation.Search is null)
            Begin();
        InflowResolution.Check(solver);
        SteadyStateResult result = SettleFlow();
        result = result.IsSteady ? SettleTemperature(result) : result;
        if (result.IsSteady && solver.Passive is { } passive && Settling(tolerance) is { } settling)
            result = Judge(result, passive.Settle(settling));
        if (!result.IsSteady)
            return result;
        LayerResolution.Check(solver, isSteady: true);
        ThermalResolution.Check(solver);
        return result;
    }

    private void Begin()
    {
        MemoryBudget.Require(solver.Problem, solver.Domain.Components, searches: true);

        // A flow that goes on is measured against itself, however fast an earlier one was.
        Stiffness present = default(Stiffness).Widened(0, solver.Drive.Bounds);
        bool forgets = solver.Steps > 0 && solver.Problem.IsImplicit && solver.Choice.Flows(present);
        if (forgets || solver.Magnitudes.Stiffness.Widened(0, solver.Drive.Bounds) != solver.Magnitudes.Stiffness)
            solver.Rescale(forgets ? 0 : solver.Magnitudes.Stiffness.Speed);
        if (solver.Steps == 0)
            CoarseStart.Apply(solver, tolerance, monitor);
    }

    private SteadyStateResult SettleFlow()
    {
        SteadySearch search = simulation.Search ??= solver.Stepper.NewSearch();
        while (search.Error > tolerance && search.Steps < (maxSteps ?? search.DefaultStepLimit))
        {
            monitor.Check(solver, Math.Clamp(Math.Log(search.Error) / Math.Log(tolerance), 0, 1));
            double before = solver.Time;
            solver.Advance(search: search);
            afterStep(before);
        }

        search.Finish();
        if (search.Error > tolerance && !solver.HasWarned("surplus"))
        {
            string what = search.WaitsForMatter ? "The temperature or the structure" : "The flow";
            string cause = search.WaitsForMatter ? "That is slow where matter circles" : "It may be unsteady";
            solver.Warn("steady", Invariant($"{what} did not settle in {search.Steps} steps: ")
                + Invariant($"its error is about {search.Error:G2}, and the tolerance is {tolerance}. ")
                + $"{cause}, so use RunUntil; or raise maxSteps or the tolerance.");
        }

        return new() { IsSteady = search.Error <= tolerance, Error = search.Error };
    }

    private SteadyStateResult SettleTemperature(SteadyStateResult flow)
    {
        if (!solver.Problem.CarriesTemperature)
            return flow;
        ScalarTransport transport = ScalarTransport.For(solver.Domain, solver.Levels, passive: false)!;
        for (int round = 1; flow.IsSteady && Settling(TemperatureShare * tolerance) is { } settling; round++)
        {
            ScalarChange change = settling.Run(transport, solver.Levels.Now.Velocity, solver.Levels.Now.Temperature);
            bool acts = solver.Problem.Material.Law.NeedsTemperature && change.Way > TemperatureShare * tolerance;
            change = acts ? new("temperature", Math.Max(change.Error, change.Way), change.Way) : change;
            if (!acts || round == MostRounds)
                return Judge(flow, change);
            solver.Refresh();
            simulation.Search = null;
            flow = SettleFlow();
        }

        return flow;
    }

    /// <summary>Where matter passes through the domain, what it carries has a steady state too.</summary>
    private ScalarSettling? Settling(double allowed)
    {
        Grid grid = solver.Problem.Grid;
        bool flows = solver.Choice.Flows(solver.Magnitudes.Stiffness) && simulation.Search?.HasFoundRest is not true;
        double throughput = flows ? simulation.State.Throughput() : 0;
        if (throughput == 0)
            return null;
        double residenceTime = grid.CellVolume * grid.CellCount / throughput;
        return new(
            solver.Domain,
            solver.Levels,
            residenceTime,
            solver.Magnitudes.CrossingRate,
            allowed,
            () => monitor.Check(solver, 1));
    }

    private SteadyStateResult Judge(SteadyStateResult flow, ScalarChange change)
    {
        solver.Refresh();
        if (change.Error <= tolerance)
            return flow;
        solver.Warn(change.Name, $"The flow is steady, but its {change.Name} did not settle: "
            + Invariant($"the error is about {change.Error:G2}. ")
            + "Where matter stands still or circles, it changes slowly or for ever. "
            + "Use RunUntil, or raise the tolerance.");
        return new() { IsSteady = false, Error = change.Error };
    }
}
