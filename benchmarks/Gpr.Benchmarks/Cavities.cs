namespace Gpr.Benchmarks;

internal static class Cavities
{
    public static Material Bingham { get; } = new(1, 50, new Bingham(yieldStress: 10, plasticViscosity: 1));

    public static Material Rigid { get; } = new(1, Bingham.Law);

    public static Boundaries Lid => Boundaries.Walls with { Top = Boundary.Wall(new Vector3D(1, 0)) };

    public static Grid Square(int cells) => Grid.Rectangle(1, 1, cells, cells);

    /// <summary>A lid-driven flow, past its first explicit steps.</summary>
    public static Simulation Started(
        Grid grid,
        int steps,
        Material? material = null,
        int threads = 1,
        Scheme scheme = Scheme.AsymptoticPreserving,
        bool isChannel = false)
    {
        SimulationOptions options =
            new() { Threads = threads, Scheme = scheme, Shear = ShearMode.Explicit, OnWarning = _ => { } };
        Simulation simulation = new(grid, material ?? Bingham, isChannel ? Lid.PeriodicAlong(Axis.X) : Lid, options);
        for (int step = 0; step < steps; step++)
            simulation.Step();
        return simulation;
    }

    /// <summary>A rigid Bingham cavity, and an action that takes one more iteration towards its steady state.</summary>
    public static (Simulation Simulation, Action Iterate) Searching(
        Grid grid, int threads = 1, InitialConditions? start = null)
    {
        SimulationOptions options = new() { Threads = threads, InitialConditions = start ?? new() };
        Simulation simulation = new(grid, Rigid, Lid, options);
        SteadySearch search = simulation.Solver.Stepper.NewSearch();
        return (simulation, () => simulation.Solver.Advance(search: search));
    }
}
