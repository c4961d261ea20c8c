namespace Gpr.Numerics;

/// <summary>
/// Starts a search for a steady state from the one on a grid of half the size, which starts the same way.
/// </summary>
internal static class CoarseStart
{
    private const int LeastCells = 16;

    // A coarse grid that does not settle within this share of its own step limit is no help.
    private const int StepShare = 20;

    /// <summary>Replaces a state of rest by an estimate of the steady one, where a coarser grid can give one.</summary>
    public static void Apply(Solver fine, double tolerance, RunMonitor monitor)
    {
        Problem problem = fine.Problem;
        bool isPlain = !problem.IsCompressible && (problem.IsImplicit || !problem.KeepsRotation);
        InitialConditions initial = problem.Options.InitialConditions;
        bool startsAtRest = (problem.Conducts ? initial with { Temperature = null } : initial) == new InitialConditions();
        bool flows = fine.Choice.Flows(fine.Magnitudes.Stiffness);
        if (!isPlain || problem.Ages || SteadyMarch.Suits(problem) || !startsAtRest
            || !flows || KeepsContent(fine) || Coarser(problem) is not Grid grid)
            return;

        SimulationOptions options = problem.Options with { OnWarning = _ => { }, Tracers = [] };
        Problem coarser = new(grid, problem.Material, problem.Boundaries, options, problem.Conducts) { IsCoarse = true };
        using Solver coarse = Solver.Start(coarser, fine.Domain.Components);
        try
        {
            Apply(coarse, tolerance, monitor);
            SteadySearch search = coarse.Stepper.NewSearch();
            while (search.Error > tolerance && coarse.Steps < search.DefaultStepLimit / StepShare)
            {
                monitor.Check(fine, 0);
                coarse.Advance(search: search);
            }
        }
        catch (SimulationException)
        {
            return;
        }

        Interpolate(coarse, fine);
    }

    /// <summary>Whether the result may depend on the initial enthalpy, which coarse cells would get wrong.</summary>
    private static bool KeepsContent(Solver fine)
    {
        Problem problem = fine.Problem;
        bool isHeld = problem.HasOpening || problem.Contacts.Any(contact => contact.Coefficient > 0);
        return problem.Conducts
            && (fine.Domain.Chambers.Count > 1 || (!isHeld && problem.Options.InitialConditions.Temperature is not null));
    }

    private static Grid? Coarser(Problem problem)
    {
        // A few periodic cells stand for a flow in layers. On one cell, inexact solves cannot stir it along them.
        Grid grid = problem.Grid;
        bool IsThin(int axis) =>
            problem.IsImplicit && problem.Periodic.Has(axis) && grid.Cells[axis] < 2 * Block.LeastCells;
        Int3 cells = Int3.From(axis => IsThin(axis) ? 1 : grid.Cells[axis]);
        if (cells == grid.Cells)
            cells = Int3.From(axis => grid.Cells[axis] >= 2 * LeastCells ? (grid.Cells[axis] + 1) / 2 : grid.Cells[axis]);

        // Cuts at the same places keep every value that a block interpolates from within its own ghosts.
        int[] CutsAlong(int[] cuts, int axis) =>
            [.. cuts.Select(cut => (int)((long)cut * cells[axis] / grid.Cells[axis]))];
        static bool Fits(int[] cuts) =>
            cuts.Length == 2 || cuts.Zip(cuts.Skip(1), (start, end) => end - start).Min() >= Block.LeastCells;
        int[][] cuts = [.. grid.Block.Cuts.Select(CutsAlong)];
        return cells != grid.Cells && cuts.All(Fits)
            ? grid.With(new(grid.Dimensions, cuts, grid.Communicator))
            : null;
    }

    private static void Interpolate(Solver coarse, Solver fine)
    {
        Stiffness found = coarse.Magnitudes.Stiffness;
        fine.Magnitudes.Stiffness =
            fine.Problem.IsImplicit ? found : fine.Choice.For(fine.Magnitudes.Stiffness, found.Speed, fine.Drive.Bounds);

        StateFields source = WithGhosts(coarse);
        foreach (Declared declared in source.Declared.Where(entry => entry.IsRefined))
            new Refinement(declared.Field, fine.Levels.Now[declared.Name].Field).Apply(fine.Domain);
        foreach (Field strain in fine.Levels.Now.Strain)
            strain.Scale(coarse.Magnitudes.RestModulus / fine.Magnitudes.RestModulus);
        fine.Levels.Now.HoldingForce = source.HoldingForce;
        fine.Restart();
        if (fine.Stepper is ImplicitStepper stepper)
            stepper.Flow.TakeOver(((ImplicitStepper)coarse.Stepper).Flow);
        else
            fine.SetEnergy();
    }

    /// <summary>The state, with ghosts that follow the walls' motion and the weight.</summary>
    private static StateFields WithGhosts(Solver solver)
    {
        StateFields state = solver.Levels.Now;
        solver.Domain.Solids?.Extend(state.Pressure);
        solver.Domain.HaloOf(2, state.Declared.Select(entry => entry.Ghosts)).Fill();
        GhostRule Weighted(int axis, int end) => HydrostaticRule(solver.Problem, axis, end);
        solver.Domain.HaloOf(2, [state.Ghosts(state.Pressure).Single() with { Rule = Weighted }]).Fill();
        foreach (var (probed, velocity) in new ProbeFields(solver).Velocity.Zip(state.Velocity))
            probed.CopyTo(velocity);
        return state;
    }

    /// <summary>Pressure goes on rising into a wall with the weight, which may dwarf the forces of a slow flow.</summary>
    private static GhostRule HydrostaticRule(Problem problem, int axis, int end)
    {
        BodyForce body = problem.Options.BodyForce;
        double force = body.Uniform[axis] + problem.Material.Density * body.Acceleration[axis];
        return problem.IsOutlet(axis, end)
            ? problem.PressureRule(axis, end)
            : new(1, 1, (2 * end - 1) * force * problem.Grid.Spacing[axis]);
    }
}
