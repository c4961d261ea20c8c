namespace Gpr.Numerics;

/// <summary>
/// What each row of a sweep has measured. They are combined in row order, so the thread count cannot change a bit.
/// </summary>
internal sealed class RowValues(Int3 extent)
{
    private readonly Measured[] rows = new Measured[extent.Y * extent.Z];

    public Measured this[in Row row]
    {
        [MethodImpl(AggressiveInlining)]
        set => rows[row.Index] = value;
    }

    /// <summary>The sums over this process's first rows, or all of them.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public Measured Sum(int count = int.MaxValue)
    {
        Measured sum = default;
        foreach (ref Measured row in rows.AsSpan(0, Math.Min(count, rows.Length)))
            sum += row;
        return sum;
    }

    /// <summary>The greatest values of those rows. NaN counts as infinity.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public Measured Greatest(int count = int.MaxValue)
    {
        double first = double.NegativeInfinity, second = first, third = first, fourth = first;
        foreach (ref Measured row in rows.AsSpan(0, Math.Min(count, rows.Length)))
        {
            Raise(ref first, row.First);
            Raise(ref second, row.Second);
            Raise(ref third, row.Third);
            Raise(ref fourth, row.Fourth);
        }

        return new(first, second, third, fourth);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Raise(ref double greatest, double value)
    {
        if (!(value <= greatest))
            greatest = double.IsNaN(value) ? double.PositiveInfinity : value;
    }
}
