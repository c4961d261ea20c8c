using static Gpr.Benchmarks.Cavities;
using static Gpr.Benchmarks.Timing;

namespace Gpr.Benchmarks;

/// <summary>How whole runs of the rigid Bingham cavity grow with the cells, and shrink with the threads.</summary>
internal static class Scaling
{
    public static void Report()
    {
        Console.WriteLine("Times are nanoseconds for each cell, after compilation.");
        static Grid Cube(int cells) => Grid.Box(1, 1, 1, cells, cells, cells);
        PerCell(Square(128), Square(256), Square(512), Square(1024));
        PerCell(Cube(32), Cube(64), Cube(96));
        CompareThreads();
        foreach (Grid grid in new[] { Square(512), Cube(64) })
        {
            Problem problem = new(grid, Rigid, Lid, new());
            double Bytes(bool searches) => MemoryBudget.Bytes(problem, grid.Dimensions, searches) / grid.CellCount;
            Console.WriteLine($"{grid}: {Bytes(false):F0} bytes a cell in time, and {Bytes(true):F0} in a search");
        }
    }

    public static void CompareThreads()
    {
        Threads("steady", run => run.RunToSteadyState());
        Threads("to t = 0.01", run => run.RunUntil(0.01));
    }

    private static void PerCell(params Grid[] grids)
    {
        double[] seconds = Alternate(3, [.. grids.Select(grid => Whole(grid, threads: 1, run => run.RunToSteadyState()))]);
        double Time(int index) => 1e9 * seconds[index] / grids[index].CellCount;
        for (int index = 1; index < grids.Length; index++)
            Print($"steady, {grids[index].CellsX} a side beside {grids[0].CellsX}", Time(index), Time(0));
    }

    private static void Threads(string name, Action<Simulation> act)
    {
        Grid grid = Square(256);
        Action alone = Whole(grid, threads: 1, act);

        // Two runs at once share no data, so they show what the two cores can give at best.
        double[] seconds = Alternate(15, alone, Whole(grid, threads: 2, act), () => Parallel.Invoke(alone, alone));
        double perCell = 1e9 / grid.CellCount;
        Print($"{name}, one thread beside two, at 256²", perCell * seconds[0], perCell * seconds[1]);
        Print($"{name}, and beside two runs at once", perCell * seconds[0], perCell * seconds[2] / 2);
    }

    private static Action Whole(Grid grid, int threads, Action<Simulation> act) => () =>
    {
        using Simulation run = new(grid, Rigid, Lid, new() { Threads = threads, OnWarning = _ => { } });
        act(run);
    };
}
