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
}
