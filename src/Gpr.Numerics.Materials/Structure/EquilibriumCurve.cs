namespace Gpr.Numerics;

/// <summary>The flow curve of a thixotropic material that has been sheared at each rate for as long as it takes.</summary>
internal readonly struct EquilibriumCurve(Material material)
{
    private const double Slowest = 1e-20, Fastest = 1e20;

    public double Stress(double rate) => material.Law.StressAt(
        rate, material.StateAt(0) with { Structure = material.StructureAfter(double.PositiveInfinity, rate) });

    /// <summary>The greatest rate that has a stress, since the curve may fall at first. It is zero if none has.</summary>
    public double Rate(double stress)
    {
        double low = 1;
        while (low < Fastest && !(Stress(low) > stress && Stress(2 * low) > Stress(low)))
            low *= 16;
        if (low >= Fastest)
            return double.PositiveInfinity;
        while (low > Slowest && Stress(low) >= stress)
            low /= 2;
        if (low <= Slowest)
            return 0;
        double high = 2 * low;
        while (high - low > 1e-12 * high)
        {
            double middle = (low + high) / 2;
            (low, high) = Stress(middle) < stress ? (middle, high) : (low, middle);
        }

        return low;
    }

    /// <summary>
    /// Whether the stress falls anywhere below a rate, over six decades. Then a steady flow is not unique.
    /// </summary>
    public bool FallsBelow(double rate)
    {
        for (double high = rate; high > 1e-6 * rate; high /= 2)
        {
            if (Stress(high / 2) > (1 + 1e-5) * Stress(high))
                return true;
        }

        return false;
    }
}
