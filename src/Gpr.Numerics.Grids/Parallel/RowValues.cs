using System.Numerics;

namespace Gpr.Numerics;

/// <summary>One number from each row of a sweep. They are combined in row order, so the thread count cannot change a bit.</summary>
internal sealed class RowValues(Int3 extent)
{
    private readonly double[] values = new double[extent.Y * extent.Z];

    [MethodImpl(AggressiveInlining)]
    public void SetSum(in Row row, Wide lanes) => values[row.Index] = Vector.Sum(lanes);

    [MethodImpl(AggressiveInlining)]
    public void SetMax(in Row row, Wide lanes)
    {
        double largest = lanes[0];
        for (int lane = 1; lane < Wide.Count; lane++)
            largest = double.MaxNative(largest, lanes[lane]);
        values[row.Index] = largest;
    }

    [MethodImpl(AggressiveOptimization)]
    public double Sum()
    {
        double sum = 0;
        foreach (double value in values)
            sum += value;
        return sum;
    }

    /// <summary>The largest value. NaN counts as infinity.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double Max()
    {
        double largest = double.NegativeInfinity;
        foreach (double value in values)
        {
            if (!(value <= largest))
                largest = double.IsNaN(value) ? double.PositiveInfinity : value;
        }

        return largest;
    }
}
