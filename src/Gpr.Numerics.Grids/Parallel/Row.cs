namespace Gpr.Numerics;

/// <summary>
/// One line of values along x, and the loops that take a kernel through it. They go in whole vectors, and so run on
/// into the padding, which may hold anything and is never measured.
/// </summary>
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

    /// <summary>The lanes at an offset that lie before an end.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Mask Before(nint end, nint offset) => LessThan(Mask.Indices, Create((long)(end - offset)));

    /// <summary>The lanes at an offset that lie within the row.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Mask Inside(nint offset) => Before(End, offset);

    /// <summary>The row that lies a shift away, with some more values at its end.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Row Shifted(nint shift, nint extra = 0) =>
        this with { Start = Start + shift, End = End + shift + extra };

    [MethodImpl(AggressiveInlining)]
    public readonly void Apply<TKernel>(TKernel kernel)
        where TKernel : struct, ILaneKernel
    {
        for (nint i = Start, end = End; i < end; i += Wide.Count)
            kernel.At(i);
    }

    /// <summary>The same, while memory for later kernels is fetched.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void Apply<TKernel>(TKernel kernel, Prefetcher? ahead)
        where TKernel : struct, ILaneKernel
    {
        for (nint i = Start, end = End; i < end; i += Wide.Count)
        {
            ahead?.Fetch(i);
            kernel.At(i);
        }
    }

    /// <summary>Applies a kernel, and sums what it gives.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Measured Sum<TKernel>(TKernel kernel)
        where TKernel : struct, IMeasuringKernel => Measure<TKernel, Summing>(kernel, End);

    /// <summary>Applies a kernel, and finds the greatest of what it gives.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Measured Greatest<TKernel>(TKernel kernel)
        where TKernel : struct, IMeasuringKernel => Measure<TKernel, Searching>(kernel, End);

    /// <summary>Applies a kernel, and reduces what it gives before an offset.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Measured Measure<TKernel, TReduction>(TKernel kernel, nint counted)
        where TKernel : struct, IMeasuringKernel
        where TReduction : struct, IReduction
    {
        Tally<TReduction> tally = new();
        for (nint i = Start, end = End; i < end; i += Wide.Count)
            tally.Add(kernel.At(i), i, counted);
        return tally.Result;
    }

    /// <summary>Applies a kernel to each point and to none of the padding, and sums what it gives.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Measured SumPoints<TKernel>(TKernel kernel)
        where TKernel : struct, IPointKernel
    {
        Measured sum = default;
        for (nint i = Start; i < End; i++)
            sum += kernel.At(i);
        return sum;
    }

    /// <summary>Gives the padding of a field a harmless value.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void SetPadding(FieldView field, double value)
    {
        nint last = Start + ((Length - 1) & -Wide.Count);
        if (last + Wide.Count > End)
            field[last] = ConditionalSelect(Inside(last), field[last], Create(value));
    }
}
