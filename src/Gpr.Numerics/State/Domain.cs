namespace Gpr.Numerics;

/// <summary>A problem on this process's block, and the means to sweep over it. It holds no state.</summary>
internal sealed class Domain : IDisposable
{
    public Domain(Problem problem, int components)
    {
        Problem = problem;
        Grid = problem.Grid;
        Block = Grid.Block;
        Components = components;
        Workers = new(problem.Options.Threads ?? Grid.Communicator.DefaultThreads, Block);
        Sweeper = new(Block, Workers);
        Copier = new(Block, Workers);
        Spacings = new(Grid);
        Chambers = new(this);
        Solids = problem.HasObstacles ? new(this) : null;
    }

    public Problem Problem { get; }

    public Grid Grid { get; }

    public Block Block { get; }

    /// <summary>The number of velocity components: 2 for planar motion, or 3.</summary>
    public int Components { get; }

    public Workers Workers { get; }

    public Sweeper Sweeper { get; }

    public Copier Copier { get; }

    public Spacings Spacings { get; }

    /// <summary>The obstacles, where the state that was completed last has them.</summary>
    public SolidMap? Solids { get; }

    /// <summary>What they seal off, if there is heat or a second material to keep apart.</summary>
    public Chambers Chambers { get; }

    /// <summary>Rises whenever the user's functions must be read again, even those that do not depend on time.</summary>
    public int Reading { get; set; } = 1;

    public static IEnumerable<HaloField> EvenGhosts(params IEnumerable<Field> fields) =>
        fields.Select(field => new HaloField(field, (_, _) => GhostRule.Even));

    public IEnumerable<HaloField> VelocityGhosts(IEnumerable<Field> fields) => fields.Select(
        (field, component) => new HaloField(field, (axis, end) => Problem.VelocityRule(component, axis, end)));

    public Halo HaloOf(int width, IEnumerable<HaloField> fields) =>
        new(Block, Workers, Problem.Periodic, width, fields);

    /// <summary>One of something for each component of the velocity.</summary>
    public T[] ForComponents<T>(Func<int, T> make) => [.. Enumerable.Range(0, Components).Select(make)];

    /// <summary>Fields of zeros, one on the faces of each velocity component.</summary>
    public Field[] NewFaceVelocity() => ForComponents(axis => Field.OnFaces(Grid, axis));

    public Field<Cell>[] NewCellVector() => ForComponents(_ => new Field<Cell>(Grid));

    public ScratchRow NewRow() => new(Block, Workers);

    public void SweepCells(RowKernel pass) => Sweep(pass, Block.Cells);

    public void SweepVertices(RowKernel pass) => Sweep(pass, Block.Vertices);

    [MethodImpl(AggressiveOptimization)]
    public void Sweep(RowKernel pass, Int3 extent)
    {
        pass.Prepare();
        Workers.Sweep(pass, Block, extent);
    }

    public void Dispose() => Workers.Dispose();
}
