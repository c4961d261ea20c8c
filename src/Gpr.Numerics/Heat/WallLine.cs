namespace Gpr.Numerics;

/// <summary>
/// Continues the line from the fluid's mean through the surface into an obstacle. Matter flows through the cells that the
/// surface cuts, and with the mean alone it would stir the layer beside a heated body.
/// </summary>
/// <param name="grid">The grid.</param>
/// <param name="heat">The material.</param>
/// <param name="volume">Above zero in the cells that hold heat.</param>
/// <param name="distance">The distance from the obstacles, which is negative within them.</param>
/// <param name="temperature">Within them, that of the surface.</param>
/// <param name="sensible">The sensible heat, which within them is the mean of the fluid around.</param>
internal readonly struct WallLine(
    Spacings grid, MaterialHeat heat, FieldView volume, FieldView distance, FieldView temperature, FieldView sensible)
    : ILaneKernel
{
    // In a crevice all the fluid may be at the surface, and gives no slope.
    private const double FarthestReach = 4;

    [MethodImpl(AggressiveInlining)]
    public void At(nint i)
    {
        Wide sum = Wide.Zero, weight = Wide.Zero;
        for (int around = 0; around < grid.Neighbours; around++)
        {
            nint other = i + grid.ToNeighbour(around);
            sum += ConditionalSelect(GreaterThan(volume[other], Wide.Zero), volume[other] * distance[other], Wide.Zero);
            weight += volume[other];
        }

        Mask takes = AndNot(GreaterThan(sum, Wide.Zero), GreaterThan(volume[i], Wide.Zero));
        Wide reach = Clamp(Wide.One - distance[i] * weight / sum, Wide.Zero, Create(FarthestReach));
        sensible[i] += ConditionalSelect(takes, reach * (heat.Sensible(temperature[i]) - sensible[i]), Wide.Zero);
    }
}
