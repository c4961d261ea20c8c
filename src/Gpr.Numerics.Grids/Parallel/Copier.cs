namespace Gpr.Numerics;

/// <summary>Copies whole fields, ghosts included. Each thread takes the rows that it has in cache.</summary>
internal sealed class Copier(Block block, Workers workers) : RowKernel
{
    // One row for each thread.
    private readonly Int3 shares = new((int)(block.Vertices.Product / workers.Count) + 1, workers.Count, 1);
    private FieldStorage? source, target;

    [MethodImpl(AggressiveOptimization)]
    public void Copy(Field from, Field to)
    {
        source = from.Storage;
        target = to.Storage;
        workers.Sweep(this, block, shares);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        long length = source!.All.Length;
        Range share = (int)(length * row.J / workers.Count)..(int)(length * (row.J + 1) / workers.Count);
        source.All[share].CopyTo(target!.All[share]);
    }
}
