using System.Numerics;

namespace Gpr.Numerics;

/// <summary>
/// Functions of whole SIMD vectors that <see cref="System.Numerics.Vector"/> lacks, for laws written as structs.
/// </summary>
public static class LaneMath
{
    /// <summary>x to a power in every lane, for x ≥ 0. Zero to a positive power is zero.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static Wide Pow(Wide x, double exponent)
    {
        // Zeros would send the whole vector down the slow path of Log and Exp.
        Mask zero = Vector.Equals(x, Wide.Zero);
        Wide power = Exp(exponent * Log(ConditionalSelect(zero, Wide.One, x)));
        return ConditionalSelect(zero, Create(exponent > 0 ? 0 : exponent == 0 ? 1 : double.PositiveInfinity), power);
    }

    [MethodImpl(AggressiveInlining)]
    internal static Wide PowUnlessOne(Wide x, double exponent) => exponent == 1 ? x : Pow(x, exponent);

    /// <summary>
    /// The cube root of a positive x: a short series near 1, where a nearly incompressible flow stays.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    internal static Wide CubeRoot(Wide x)
    {
        Wide e = x - Wide.One;
        Wide series = Wide.One + e * (Create(1.0 / 3) + e * (Create(-1.0 / 9) + 5.0 / 81 * e));
        Mask near = LessThan(Abs(e), Create(2e-4));
        return near == Mask.AllBitsSet ? series : ConditionalSelect(near, series, Pow(x, 1.0 / 3));
    }

    /// <summary>The first lane that is set in a mask.</summary>
    internal static int FirstLane(Mask mask) => IndexOfWhereAllBitsSet(mask);
}
