using System.Numerics;

namespace Gpr.Numerics;

/// <summary>A formula for one SIMD vector of points. Its fields name all that it reads and writes.</summary>
internal interface ILaneKernel
{
    void At(nint i);
}

/// <summary>A formula that also gives values to be summed, or searched for their greatest.</summary>
internal interface IMeasuringKernel
{
    Measures At(nint i);
}

/// <summary>Up to four values in each lane.</summary>
[method: MethodImpl(AggressiveInlining)]
internal struct Measures(Wide first, Wide second = default, Wide third = default, Wide fourth = default)
{
    public Wide First = first, Second = second, Third = third, Fourth = fourth;

    [MethodImpl(AggressiveInlining)]
    public void Add(in Measures other)
    {
        First += other.First;
        Second += other.Second;
        Third += other.Third;
        Fourth += other.Fourth;
    }

    [MethodImpl(AggressiveInlining)]
    public readonly Measures Where(Mask lanes) => new(
        ConditionalSelect(lanes, First, Wide.Zero),
        ConditionalSelect(lanes, Second, Wide.Zero),
        ConditionalSelect(lanes, Third, Wide.Zero),
        ConditionalSelect(lanes, Fourth, Wide.Zero));
}

/// <summary>What a sweep's <see cref="Measures"/> come to, over all processes.</summary>
internal record struct Measured(double First, double Second, double Third, double Fourth)
{
    public static Measured operator +(Measured a, Measured b) =>
        new(a.First + b.First, a.Second + b.Second, a.Third + b.Third, a.Fourth + b.Fourth);
}

/// <summary>Work on a whole row, for a driver that needs more than one loop over it.</summary>
internal interface IMeasuringRow
{
    /// <summary>Gives the sums over the points before the offset <paramref name="counted"/>.</summary>
    Measures Run(in Row row, nint counted);
}

/// <summary>
/// Runs kernels over a block. It owns the loops, the padding, the threads and the reductions, and allocates nothing.
/// </summary>
/// <remarks>
/// Kernels run on into the padding, which is never measured. Nor is a point that another block counts as its own.
/// </remarks>
internal sealed unsafe class Sweeper(Block block, Workers workers) : RowKernel
{
    private readonly Measured[] rows = new Measured[(block.Vertices.Y + 1) * (block.Vertices.Z + 1)];
    private delegate*<void*, in Row, nint, Measured> run;
    private void* kernel;
    private Int3 counted;

    private interface IReduction
    {
        static abstract Wide Combine(Wide total, Wide value);

        static abstract double Combine(Wide lanes);
    }

    /// <summary>Applies a kernel to the points that are on cell boundaries along the given axes.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Apply<TKernel>(Axes nodes, TKernel formula)
        where TKernel : unmanaged, ILaneKernel => Apply(block.Extent(nodes), formula);

    /// <summary>Applies a kernel to a box of points from the origin, which may reach into the ghosts.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Apply<TKernel>(Int3 extent, TKernel formula)
        where TKernel : unmanaged, ILaneKernel => Sweep(extent, default, &formula, &ApplyRow<TKernel>);

    /// <summary>Applies a kernel, and sums what it gives.</summary>
    [MethodImpl(AggressiveOptimization)]
    public Measured Sum<TKernel>(Axes nodes, TKernel formula)
        where TKernel : unmanaged, IMeasuringKernel => Total(Sweep(nodes, &formula, &MeasureRow<TKernel, Summing>));

    /// <summary>Runs on whole rows, and sums what they give.</summary>
    [MethodImpl(AggressiveOptimization)]
    public Measured SumRows<TRow>(Axes nodes, TRow work)
        where TRow : struct, IMeasuringRow =>
        Total(Sweep(nodes, Unsafe.AsPointer(ref work), &WholeRow<TRow>));

    /// <summary>Applies a kernel, and finds the greatest of what it gives, or zero. NaN counts as infinity.</summary>
    [MethodImpl(AggressiveOptimization)]
    public Measured Greatest<TKernel>(Axes nodes, TKernel formula)
        where TKernel : unmanaged, IMeasuringKernel
    {
        Span<double> greatest = [0, 0, 0, 0];
        foreach (Measured row in Sweep(nodes, &formula, &MeasureRow<TKernel, Searching>))
        {
            greatest[0] = Math.Max(greatest[0], row.First);
            greatest[1] = Math.Max(greatest[1], row.Second);
            greatest[2] = Math.Max(greatest[2], row.Third);
            greatest[3] = Math.Max(greatest[3], row.Fourth);
        }

        foreach (ref double value in greatest)
            value = double.IsNaN(value) ? double.PositiveInfinity : value;
        block.Communicator.Max(greatest);
        return new(greatest[0], greatest[1], greatest[2], greatest[3]);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        bool counts = row.J < counted.Y && row.K < counted.Z;
        rows[row.Index] = run(kernel, row, counts ? row.Start + counted.X : row.Start);
    }

    [MethodImpl(AggressiveOptimization)]
    private static Measured ApplyRow<TKernel>(void* kernel, in Row row, nint counted)
        where TKernel : unmanaged, ILaneKernel
    {
        TKernel formula = *(TKernel*)kernel;
        for (nint i = row.Start, end = row.End; i < end; i += Wide.Count)
            formula.At(i);
        return default;
    }

    [MethodImpl(AggressiveOptimization)]
    private static Measured MeasureRow<TKernel, TReduction>(void* kernel, in Row row, nint counted)
        where TKernel : unmanaged, IMeasuringKernel
        where TReduction : struct, IReduction
    {
        TKernel formula = *(TKernel*)kernel;
        Measures total = default;
        for (nint i = row.Start, end = row.End; i < end; i += Wide.Count)
        {
            Measures value = formula.At(i);
            if (i + Wide.Count > counted)
                value = value.Where(Row.Before(counted, i));
            total.First = TReduction.Combine(total.First, value.First);
            total.Second = TReduction.Combine(total.Second, value.Second);
            total.Third = TReduction.Combine(total.Third, value.Third);
            total.Fourth = TReduction.Combine(total.Fourth, value.Fourth);
        }

        return Across<TReduction>(total);
    }

    [MethodImpl(AggressiveOptimization)]
    private static Measured WholeRow<TRow>(void* work, in Row row, nint counted)
        where TRow : struct, IMeasuringRow =>
        Across<Summing>(Unsafe.AsRef<TRow>(work).Run(row, counted));

    [MethodImpl(AggressiveInlining)]
    private static Measured Across<TReduction>(in Measures lanes)
        where TReduction : struct, IReduction => new(
        TReduction.Combine(lanes.First),
        TReduction.Combine(lanes.Second),
        TReduction.Combine(lanes.Third),
        TReduction.Combine(lanes.Fourth));

    [MethodImpl(AggressiveInlining)]
    private ReadOnlySpan<Measured> Sweep(Axes nodes, void* formula, delegate*<void*, in Row, nint, Measured> ofRow) =>
        Sweep(block.Extent(nodes), block.Owned(nodes), formula, ofRow);

    [MethodImpl(AggressiveOptimization)]
    private ReadOnlySpan<Measured> Sweep(
        Int3 extent, Int3 owned, void* formula, delegate*<void*, in Row, nint, Measured> ofRow)
    {
        kernel = formula;
        run = ofRow;
        counted = owned;
        workers.Sweep(this, block, extent);
        return rows.AsSpan(0, extent.Y * extent.Z);
    }

    // Sums steer iterations. Cut to 28 bits, they do not depend on how processes split the rows.
    [MethodImpl(AggressiveOptimization)]
    private Measured Total(ReadOnlySpan<Measured> ofRows)
    {
        Span<double> sums = [0, 0, 0, 0];
        foreach (Measured row in ofRows)
        {
            sums[0] += row.First;
            sums[1] += row.Second;
            sums[2] += row.Third;
            sums[3] += row.Fourth;
        }

        block.Communicator.Sum(sums);
        foreach (ref double sum in sums)
            sum = BitConverter.Int64BitsToDouble((BitConverter.DoubleToInt64Bits(sum) + (1L << 23)) & -(1L << 24));
        return new(sums[0], sums[1], sums[2], sums[3]);
    }

    private readonly struct Summing : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public static Wide Combine(Wide total, Wide value) => total + value;

        [MethodImpl(AggressiveInlining)]
        public static double Combine(Wide lanes) => Vector.Sum(lanes);
    }

    private readonly struct Searching : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public static Wide Combine(Wide total, Wide value) => Max(total, value);

        [MethodImpl(AggressiveInlining)]
        public static double Combine(Wide lanes)
        {
            double greatest = lanes[0];
            for (int lane = 1; lane < Wide.Count; lane++)
                greatest = Math.Max(greatest, lanes[lane]);
            return greatest;
        }
    }
}
