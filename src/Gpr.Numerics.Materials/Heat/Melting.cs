namespace Gpr.Numerics;

/// <summary>
/// Melting and freezing. The solid fraction c falls linearly from the solidus to the liquidus, and the relaxation time is
/// the law's over 1 − c. So the solid is elastic, or rigid in a material with no shear speed.
/// </summary>
public sealed record Melting
{
    /// <summary>At one temperature. Matter that is given exactly that temperature is solid.</summary>
    /// <param name="meltingPoint">In K.</param>
    /// <param name="latentHeat">In J/kg.</param>
    public Melting(double meltingPoint, double latentHeat)
        : this(Require.Positive(meltingPoint), meltingPoint, latentHeat)
    {
    }

    /// <summary>Over a range.</summary>
    /// <param name="solidus">The temperature, in K, up to which it is all solid.</param>
    /// <param name="liquidus">The temperature, in K, above which it is all liquid.</param>
    /// <param name="latentHeat">In J/kg.</param>
    public Melting(double solidus, double liquidus, double latentHeat)
    {
        Solidus = Require.Positive(solidus);
        string remedy = Invariant($"the solidus, which is {solidus}, first and a liquidus that is no lower after it");
        Liquidus = Require.That(Require.Finite(liquidus) >= solidus, liquidus, remedy, nameof(liquidus));
        LatentHeat = Require.NonNegative(latentHeat);
    }

    /// <summary>The temperature, in K, up to which it is all solid.</summary>
    public double Solidus { get; }

    /// <summary>The temperature, in K, above which it is all liquid.</summary>
    public double Liquidus { get; }

    /// <summary>The heat that melting takes, in J/kg.</summary>
    public double LatentHeat { get; }

    /// <summary>The solid's conductivity, in W/(m·K), if it is not the liquid's.</summary>
    public double? SolidConductivity
    {
        get;
        init => field = value is double given ? Require.Positive(given, nameof(SolidConductivity)) : null;
    }

    /// <summary>The solid's heat capacity, in J/(kg·K), if it is not the liquid's.</summary>
    public double? SolidHeatCapacity
    {
        get;
        init => field = value is double given ? Require.Positive(given, nameof(SolidHeatCapacity)) : null;
    }

    internal double Middle => (Solidus + Liquidus) / 2;

    internal double SolidFractionAt(double temperature) =>
        temperature <= Solidus ? 1 : temperature >= Liquidus ? 0 : (Liquidus - temperature) / (Liquidus - Solidus);
}
