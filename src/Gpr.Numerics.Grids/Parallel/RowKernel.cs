namespace Gpr.Numerics;

/// <summary>One line of values along x. A kernel steps through it in whole vectors, and so runs on into the padding.</summary>
internal struct Row
{
    /// <summary>The offsets of the first value and of the one past the last.</summary>
    public nint Start, End;

    /// <summary>The row's local indices, and its number within the sweep.</summary>
    public int J, K, Index;

    /// <summary>Which set of scratch rows to use.</summary>
    public int Worker;

    /// <summary>Whether this worker has just done row (J − 1, K).</summary>
    public bool FollowsLast;

    public readonly nint Length => End - Start;

    /// <summary>The lanes at an offset that lie within the row.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Mask Inside(nint offset) => Before(End, offset);

    /// <summary>The lanes at an offset that lie before an end.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Mask Before(nint end, nint offset) => LessThan(Mask.Indices, Create((long)(end - offset)));
}

/// <summary>Work on one row. Its result must not depend on which worker runs it, or on the other rows of the same sweep.</summary>
internal abstract class RowKernel
{
    public abstract void Run(in Row row);
}

/// <summary>Several kernels in one sweep, so that each finds the last one's row in cache.</summary>
internal sealed class FusedKernel(params RowKernel[] kernels) : RowKernel
{
    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        foreach (RowKernel kernel in kernels)
            kernel.Run(row);
    }
}
