namespace Gpr.Numerics;

/// <summary>
/// Sums that keep nearly every bit and do not depend on how processes split the rows. Each term is rounded to a grid so
/// coarse that adding them is exact.
/// </summary>
internal static class ExactSum
{
    /// <summary>The sums over the cells of the first two measures of a kernel that writes nothing.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static Measured Of<TKernel>(Sweeper sweeper, long cells, TKernel formula)
        where TKernel : unmanaged, IMeasuringKernel
    {
        Measured greatest = sweeper.Greatest(Axes.None, new Sizes<TKernel>(formula));
        return sweeper.PreciseSum(
            Axes.None, new Rounded<TKernel>(formula, Shift(cells * greatest.First), Shift(cells * greatest.Second)));
    }

    /// <summary>A number whose last bit is the grid for sums up to a bound.</summary>
    private static double Shift(double bound) => bound > 0 && double.IsFinite(bound) ? Math.ScaleB(6, Math.ILogB(bound)) : 0;

    private readonly struct Sizes<TKernel>(TKernel formula) : IMeasuringKernel
        where TKernel : unmanaged, IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i)
        {
            Measures terms = formula.At(i);
            return new(Abs(terms.First), Abs(terms.Second));
        }
    }

    private readonly struct Rounded<TKernel>(TKernel formula, double first, double second) : IMeasuringKernel
        where TKernel : unmanaged, IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i)
        {
            Measures terms = formula.At(i);
            return new(terms.First + Create(first) - Create(first), terms.Second + Create(second) - Create(second));
        }
    }
}
