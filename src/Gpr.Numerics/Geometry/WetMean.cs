namespace Gpr.Numerics;

/// <summary>Gives each point with no weight the weighted mean of those around it, if any has one.</summary>
internal readonly struct WetMean(Spacings grid, FieldView wet, FieldView values) : ILaneKernel
{
    [MethodImpl(AggressiveInlining)]
    public void At(nint i)
    {
        Wide sum = Wide.Zero, weight = Wide.Zero;
        for (int around = 0; around < grid.Neighbours; around++)
        {
            nint other = i + grid.ToNeighbour(around);
            sum += ConditionalSelect(GreaterThan(wet[other], Wide.Zero), wet[other] * values[other], Wide.Zero);
            weight += wet[other];
        }

        Mask takes = AndNot(GreaterThan(weight, Wide.Zero), GreaterThan(wet[i], Wide.Zero));
        values[i] = ConditionalSelect(takes, sum / weight, values[i]);
    }
}
