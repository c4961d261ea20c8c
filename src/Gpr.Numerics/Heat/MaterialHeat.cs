namespace Gpr.Numerics;

/// <summary>
/// One material's heat per volume: h = e(T) − Λc, with c its solid fraction. It is zero at a reference temperature.
/// </summary>
internal readonly struct MaterialHeat
{
    public readonly double Solidus, Liquidus, Latent, SolidCapacity, LiquidCapacity;
    public readonly double SolidConductivity, LiquidConductivity, FluxTime;
    public readonly bool Melts;

    private readonly double offset;

    public MaterialHeat(Material material, double reference)
    {
        ThermalProperties thermal = material.Thermal!;
        Melts = thermal.Melting is not null;
        Solidus = thermal.Melting?.Solidus ?? reference;
        Liquidus = thermal.Melting?.Liquidus ?? reference;
        Latent = material.Density * (thermal.Melting?.LatentHeat ?? 0);
        SolidCapacity = material.Density * thermal.SolidHeatCapacity;
        LiquidCapacity = material.Density * thermal.HeatCapacity;
        SolidConductivity = thermal.SolidConductivity;
        LiquidConductivity = thermal.Conductivity;
        FluxTime = thermal.FluxRelaxationTime;
        offset = -Enthalpy(reference);
    }

    /// <summary>Each material's, from the simulation's own temperature. With one material, both are that one's.</summary>
    public static MaterialHeat[] Of(Problem problem) =>
        [new(problem.Material, problem.Material.Temperature), new(problem.Materials[^1], problem.Material.Temperature)];

    /// <summary>e(T). Within the melting range it has the mean of the two capacities.</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Sensible(Wide temperature)
    {
        Wide rise = temperature - Create(Solidus), range = Create(Liquidus - Solidus);
        Wide within = MinNative(MaxNative(rise, Wide.Zero), range);
        return Create(offset) + SolidCapacity * MinNative(rise, Wide.Zero)
            + 0.5 * (SolidCapacity + LiquidCapacity) * within + LiquidCapacity * MaxNative(rise - range, Wide.Zero);
    }

    public double SolidAt(double temperature) =>
        !Melts ? 0 : temperature <= Solidus ? 1 : Math.Max(Liquidus - temperature, 0) / (Liquidus - Solidus + 1e-300);

    public double Enthalpy(double temperature) => Enthalpy(temperature, SolidAt(temperature));

    public double Enthalpy(double temperature, double solid) => Sensible(Create(temperature))[0] - Latent * solid;

    /// <summary>The mean of k between two temperatures, which gives the exact steady flux (Kirchhoff's transform).</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Conductivity(Wide first, Wide second)
    {
        if (SolidConductivity == LiquidConductivity)
            return Create(LiquidConductivity);
        Wide low = MinNative(first, second), span = Abs(first - second) + Create(1e-12 * Solidus);
        Wide solid = (Integral(low + span) - Integral(low)) / span;
        return Create(LiquidConductivity) + (SolidConductivity - LiquidConductivity) * Clamp(solid, Wide.Zero, Wide.One);
    }

    /// <summary>∫c dT from the solidus.</summary>
    [MethodImpl(AggressiveInlining)]
    private Wide Integral(Wide temperature)
    {
        double range = Liquidus - Solidus;
        Wide rise = temperature - Create(Solidus), within = MinNative(MaxNative(rise, Wide.Zero), Create(range));
        return MinNative(rise, Wide.Zero) + within * (Wide.One - 0.5 / (range + 1e-300) * within);
    }
}
