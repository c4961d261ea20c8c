namespace Gpr.Numerics;

/// <summary>Copies whole fields, ghosts included. Each thread takes the rows that it has in cache.</summary>
internal sealed class Copier(Block block, Workers workers) : RowKernel
{
    // The memory is cut into this many pieces for each thread, which stand for rows.
    private const int Pieces = 16;

    private readonly Int3 pieces =
        new((int)(block.Vertices.Product / (Pieces * workers.Count)) + 1, workers.Count > 1 ? Pieces * workers.Count : 1, 1);

    private FieldStorage? source, target;

    [MethodImpl(AggressiveOptimization)]
    public void Copy(Field from, Field to)
    {
        source = from.Storage;
        target = to.Storage;
        workers.Sweep(this, block, pieces);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        long length = source!.All.Length;
        Range share = (int)(length * row.J / pieces.Y)..(int)(length * (row.J + 1) / pieces.Y);
        source.All[share].CopyTo(target!.All[share]);
    }
}
