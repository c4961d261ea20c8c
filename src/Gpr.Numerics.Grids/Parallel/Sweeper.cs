namespace Gpr.Numerics;

/// <summary>Work on a whole row, for a driver that needs more than one loop over it.</summary>
internal interface IMeasuringRow
{
    /// <summary>Gives the sums over the points before the offset <paramref name="counted"/>.</summary>
    Measured Run(in Row row, nint counted);
}

/// <summary>
/// Runs kernels over a block, on all threads, and reduces what they measure over all processes. It allocates nothing.
/// </summary>
/// <remarks>A point that another block counts as its own is not measured.</remarks>
internal sealed unsafe class Sweeper(Block block, Workers workers) : RowKernel
{
    private readonly RowValues rows = new(block.Vertices + new Int3(1, 1, 1));
    private delegate*<void*, in Row, nint, Measured> run;
    private void* kernel;
    private Int3 counted;

    /// <summary>Applies a kernel to the points that are on cell boundaries along the given axes.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Apply<TKernel>(Axes nodes, TKernel formula)
        where TKernel : unmanaged, ILaneKernel => Apply(block.Extent(nodes), formula);

    /// <summary>Applies a kernel to a box of points from the origin, which may reach into the ghosts.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Apply<TKernel>(Int3 extent, TKernel formula)
        where TKernel : unmanaged, ILaneKernel => Sweep(extent, default, &formula, &ApplyRow<TKernel>);

    /// <summary>Applies a kernel, and sums what it gives, to 28 bits.</summary>
    [MethodImpl(AggressiveOptimization)]
    public Measured Sum<TKernel>(Axes nodes, TKernel formula)
        where TKernel : unmanaged, IMeasuringKernel => Cut(PreciseSum(nodes, formula));

    /// <summary>The same with every bit, of which the last depend on how processes split the rows.</summary>
    [MethodImpl(AggressiveOptimization)]
    public Measured PreciseSum<TKernel>(Axes nodes, TKernel formula)
        where TKernel : unmanaged, IMeasuringKernel => Total(Sweep(nodes, &formula, &MeasureRow<TKernel, Summing>));

    /// <summary>Runs on whole rows, and sums what they give, to 28 bits.</summary>
    [MethodImpl(AggressiveOptimization)]
    public Measured SumRows<TRow>(Axes nodes, TRow work)
        where TRow : struct, IMeasuringRow => Cut(Total(Sweep(nodes, Unsafe.AsPointer(ref work), &WholeRow<TRow>)));

    /// <summary>Sums a number over all processes, to 28 bits.</summary>
    public double Sum(double own) => Cut(block.Communicator.Sum(own));

    /// <summary>Sums steer iterations. Cut to 28 bits, they do not depend on how processes split the rows.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double Cut(double sum) =>
        BitConverter.Int64BitsToDouble((BitConverter.DoubleToInt64Bits(sum) + (1L << 23)) & -(1L << 24));

    /// <summary>Applies a kernel, and finds the greatest of what it gives. NaN counts as infinity.</summary>
    [MethodImpl(AggressiveOptimization)]
    public Measured Greatest<TKernel>(Axes nodes, TKernel formula)
        where TKernel : unmanaged, IMeasuringKernel
    {
        Measured own = rows.Greatest(Sweep(nodes, &formula, &MeasureRow<TKernel, Searching>));
        Span<double> greatest = [own.First, own.Second, own.Third, own.Fourth];
        block.Communicator.Max(greatest);
        return new(greatest[0], greatest[1], greatest[2], greatest[3]);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        bool counts = row.J < counted.Y && row.K < counted.Z;
        rows[row] = run(kernel, row, counts ? row.Start + counted.X : row.Start);
    }

    [MethodImpl(AggressiveOptimization)]
    private static Measured ApplyRow<TKernel>(void* kernel, in Row row, nint counted)
        where TKernel : unmanaged, ILaneKernel
    {
        row.Apply(*(TKernel*)kernel);
        return default;
    }

    [MethodImpl(AggressiveOptimization)]
    private static Measured MeasureRow<TKernel, TReduction>(void* kernel, in Row row, nint counted)
        where TKernel : unmanaged, IMeasuringKernel
        where TReduction : struct, IReduction => row.Measure<TKernel, TReduction>(*(TKernel*)kernel, counted);

    [MethodImpl(AggressiveOptimization)]
    private static Measured WholeRow<TRow>(void* work, in Row row, nint counted)
        where TRow : struct, IMeasuringRow => Unsafe.AsRef<TRow>(work).Run(row, counted);

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static Measured Cut(Measured sums) => new(Cut(sums.First), Cut(sums.Second), Cut(sums.Third), Cut(sums.Fourth));

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private int Sweep(Axes nodes, void* formula, delegate*<void*, in Row, nint, Measured> ofRow) =>
        Sweep(block.Extent(nodes), block.Owned(nodes), formula, ofRow);

    /// <summary>Runs the rows, and gives their count.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private int Sweep(Int3 extent, Int3 owned, void* formula, delegate*<void*, in Row, nint, Measured> ofRow)
    {
        kernel = formula;
        run = ofRow;
        counted = owned;
        workers.Sweep(this, block, extent);
        return extent.Y * extent.Z;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private Measured Total(int count)
    {
        Measured own = rows.Sum(count);
        Span<double> sums = [own.First, own.Second, own.Third, own.Fourth];
        block.Communicator.Sum(sums);
        return new(sums[0], sums[1], sums[2], sums[3]);
    }
}
