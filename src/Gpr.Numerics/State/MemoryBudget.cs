namespace Gpr.Numerics;

/// <summary>What a simulation will allocate in each process, known before it does.</summary>
internal static class MemoryBudget
{
    // No set-up has more fields than this, besides a few for each scalar that it carries.
    private const double MostFields = 400, FieldsOfScalar = 4;

    // A file of the usual fields copies this many, besides those that are declared. Buffers and pictures take these bytes.
    private const double OutputFields = 18, OutputBuffers = 32 << 20;

    /// <summary>The bytes of the solver's fields. The same solver is built on a tiny grid, and they are counted.</summary>
    /// <param name="problem">The set-up.</param>
    /// <param name="components">Those of the velocity.</param>
    /// <param name="searches">Whether a search for a steady state counts too.</param>
    public static double Bytes(Problem problem, int components, bool searches = true)
    {
        Grid grid = problem.Grid;
        Int3 cells = Int3.From(axis => Math.Min(grid.Cells[axis], 16));
        Vector3D size = new(cells.X * grid.Spacing.X, cells.Y * grid.Spacing.Y, cells.Z * grid.Spacing.Z);
        Grid tiny = grid.With(Block.Split(grid.Dimensions, cells, Communicator.Serial), size);
        Problem same = new(tiny, problem.Material, problem.Boundaries, problem.Options);
        List<Int3> fields = FieldStorage.MadeBy(() =>
        {
            using Solver rehearsal = new(same, components);
            if (searches && !same.HasInterface)
                rehearsal.Stepper.NewSearch();
        });

        // A multigrid's coarse levels keep their share of the cells along each axis, and have ghosts of their own.
        Int3 Scaled(Int3 level) =>
            Int3.From(axis => (int)Math.Ceiling((double)grid.Block.Cells[axis] * level[axis] / cells[axis]));
        double Length(Int3 level) => Block.Split(grid.Dimensions, Scaled(level), Communicator.Serial).Length;
        return sizeof(double) * fields.CountBy(level => level).Sum(level => level.Value * Length(level.Key));
    }

    /// <summary>Refuses, on every process, a run that could not also be saved on each.</summary>
    public static void Require(Problem problem, int components, bool searches = false)
    {
        Communicator ranks = problem.Grid.Communicator;
        double available = Available(ranks), field = sizeof(double) * problem.Grid.Block.Length;
        int scalars = problem.Options.Tracers.Count + (problem.CarriesTemperature ? 1 : 0) + (problem.Evolves ? 4 : 0);
        double output = field * (OutputFields + scalars) + OutputBuffers;
        bool isSmall = field * (MostFields + FieldsOfScalar * scalars) + output < available;
        double needed = isSmall ? 0 : Bytes(problem, components, searches) + output;
        string? refusal = needed <= available
            ? null
            : Invariant($"grid has {problem.Grid}, which needs {needed / 1e9:G3} GB in each process to ")
                + (searches ? "find a steady state" : "run")
                + Invariant(
                    $" and save it, and {available / 1e9:G3} GB is available; use fewer cells, or more machines with MPI.");
        if (ranks.First(refusal) is string message)
            throw new InsufficientMemoryException(message);
    }

    /// <summary>
    /// The memory of a machine or a container is shared by its ranks, and a limit on the heap is each one's own.
    /// </summary>
    private static double Available(Communicator ranks)
    {
        bool isOwn = Environment.GetEnvironmentVariable("DOTNET_GCHeapHardLimit") is not null
            || AppContext.GetData("System.GC.HeapHardLimit") is not null;
        return (double)GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / (isOwn ? 1 : ranks.RanksOnMachine);
    }
}
