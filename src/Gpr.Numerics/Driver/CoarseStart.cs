namespace Gpr.Numerics;

/// <summary>Starts a search for a steady state from the one on a grid of half the size, which starts the same way.</summary>
internal static class CoarseStart
{
    private const int LeastCells = 16;

    // A coarse grid that does not settle within this share of its own step limit is no help.
    private const int StepShare = 20;

    /// <summary>Replaces a state of rest by an estimate of the steady one, where a coarser grid can give one.</summary>
    public static void Apply(Solver fine, double tolerance, ref RunMonitor monitor)
    {
        Problem problem = fine.Problem;
        if ((problem.KeepsRotation && !problem.IsImplicit) || problem.IsCompressible || problem.Options.InitialConditions != new InitialConditions()
            || !fine.Choice.Flows(fine.Work.Stiffness) || Coarser(problem) is not Grid grid)
        {
            return;
        }

        using Solver coarse = new(new(grid, problem.Material, problem.Boundaries, problem.Options with { OnWarning = _ => { } }), fine.Work.Components);
        try
        {
            Apply(coarse, tolerance, ref monitor);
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

    private static Grid? Coarser(Problem problem)
    {
        // A few periodic cells stand for a flow in layers. On one cell, inexact solves cannot stir it along them.
        Grid grid = problem.Grid;
        bool IsThin(int axis) => problem.IsImplicit && problem.Periodic.Has(axis) && grid.Cells[axis] < 2 * Block.LeastCells;
        Int3 cells = Int3.From(axis => IsThin(axis) ? 1 : grid.Cells[axis]);
        if (cells == grid.Cells)
            cells = Int3.From(axis => grid.Cells[axis] >= 2 * LeastCells ? (grid.Cells[axis] + 1) / 2 : grid.Cells[axis]);

        // Cuts at the same places keep every value that a block interpolates from within its own ghosts.
        int[][] cuts = [.. grid.Block.Cuts.Select((along, axis) => along.Select(cut => (int)((long)cut * cells[axis] / grid.Cells[axis])).ToArray())];
        bool fits = cuts.All(along => along.Length == 2 || along.Zip(along.Skip(1), (start, end) => end - start).Min() >= Block.LeastCells);
        return cells != grid.Cells && fits ? new(grid.Size, new(grid.Dimensions, cuts, grid.Communicator)) : null;
    }

    private static void Interpolate(Solver coarse, Solver fine)
    {
        Workspace from = coarse.Work, to = fine.Work;
        to.Stiffness = fine.Problem.IsImplicit ? from.Stiffness : fine.Choice.For(to.Stiffness, from.Stiffness.Speed, to.Drive.Bounds);
        void Copy(Field source, Field target, double scale) => target.Set(index => scale * Interpolation.Linear(source, target.LocalPosition(index)));

        ProbeFields probes = new(coarse);
        for (int axis = 0; axis < to.Components; axis++)
            Copy(probes.Velocity[axis], to.Now.Velocity[axis], 1);
        from.HaloOf(2, from.StrainGhosts(from.Now.Strain)).Fill();
        for (int entry = 0; entry < to.Now.Strain.Length; entry++)
            Copy(from.Now.Strain[entry], to.Now.Strain[entry], from.RestModulus / to.RestModulus);
        from.HaloOf(2, [new(from.Now.Pressure, (axis, end) => HydrostaticRule(coarse.Problem, axis, end))]).Fill();
        Copy(from.Now.Pressure, to.Now.Pressure, 1);
        fine.Restart();
        if (fine.Stepper is ImplicitStepper stepper)
            stepper.Flow.TakeOver(((ImplicitStepper)coarse.Stepper).Flow);
        else
            InitialState.SetEnergy(fine);
    }

    /// <summary>Pressure goes on rising into a wall with the weight, which may dwarf the forces of a slow flow.</summary>
    private static GhostRule HydrostaticRule(Problem problem, int axis, int end)
    {
        BodyForce body = problem.Options.BodyForce;
        double force = body.Uniform[axis] + problem.Material.Density * body.Acceleration[axis];
        return problem.IsOutlet(axis, end) ? problem.PressureRule(axis, end) : new(1, 1, (2 * end - 1) * force * problem.Grid.Spacing[axis]);
    }
}
