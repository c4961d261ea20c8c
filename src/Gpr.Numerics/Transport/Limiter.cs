namespace Gpr.Numerics;

/// <summary>The monotonised central limiter.</summary>
internal static class Limiter
{
    /// <summary>What to add to a cell's value to reach its face on the side of the cell ahead.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Wide HalfSlope(Wide behind, Wide own, Wide ahead)
    {
        Wide back = own - behind, front = ahead - own;
        Wide lowest = MinNative(MaxNative(back, front), Wide.Zero), highest = MaxNative(MinNative(back, front), Wide.Zero);
        return MinNative(MaxNative(0.25 * (back + front), lowest), highest);
    }

    /// <summary>
    /// Koren's differentiable limiter, which is of third order and gives an iteration no kink to chatter on.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static Wide SmoothHalfSlope(Wide behind, Wide own, Wide ahead)
    {
        Wide back = own - behind, front = ahead - own, product = MaxNative(back * front, Wide.Zero);
        return product * (0.5 * back + front) / (2 * (back * back + front * front) - product + Create(1e-300));
    }

    /// <summary>The steepest slope that makes no new extreme up to a Courant number of a half. Jumps stay sharp.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Wide SharpHalfSlope(Wide behind, Wide own, Wide ahead)
    {
        Wide back = 2 * (own - behind), front = ahead - own;
        return MinNative(MaxNative(back, front), Wide.Zero) + MaxNative(MinNative(back, front), Wide.Zero);
    }
}
