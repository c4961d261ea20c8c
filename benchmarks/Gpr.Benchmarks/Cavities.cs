namespace Gpr.Benchmarks;

internal static class Cavities
{
    public static Material Bingham { get; } = new(1, 50, new Bingham(yieldStress: 10, plasticViscosity: 1));

    public static Grid Square(int cells) => Grid.Rectangle(1, 1, cells, cells);

    /// <summary>A lid-driven flow, past its first steps.</summary>
    public static Simulation Started(Grid grid, int steps, Material? material = null, int threads = 1, Scheme scheme = Scheme.AsymptoticPreserving, bool isChannel = false)
    {
        Boundaries sides = (isChannel ? Boundaries.Walls.PeriodicAlong(Axis.X) : Boundaries.Walls) with { Top = Boundary.Wall(new Vector3D(1, 0)) };
        Simulation simulation = new(grid, material ?? Bingham, sides, new() { Threads = threads, Scheme = scheme, OnWarning = _ => { } });
        for (int step = 0; step < steps; step++)
            simulation.Step();
        return simulation;
    }
}
