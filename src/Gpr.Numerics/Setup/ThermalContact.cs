namespace Gpr.Numerics;

/// <summary>
/// What heats a surface: the flux into the matter is q + h(T∞ − T). An infinite h holds the surface at T∞.
/// </summary>
/// <param name="Outside">T∞.</param>
/// <param name="Coefficient">h.</param>
/// <param name="Flux">q.</param>
internal readonly record struct ThermalContact(ScalarFunction? Outside, double Coefficient, ScalarFunction? Flux)
{
    public const string TemperatureName = "The temperature of a side or an obstacle";
    public const string SurroundingsName = "The temperature of the surroundings", FluxName = "The heat flux";

    public bool IsGiven => Outside is not null || Flux is not null;

    /// <summary>Whether it gives a flux or a transfer, which need the surface's area.</summary>
    public bool ActsByArea => IsGiven && Held is null;

    public bool VariesInTime => Outside?.VariesInTime is true || Flux?.VariesInTime is true;

    /// <summary>The temperature that it is held at, if it is.</summary>
    public ScalarFunction? Held => double.IsInfinity(Coefficient) ? Outside : null;

    public static ThermalContact At(ScalarFunction temperature) =>
        new(temperature with { IsPositive = true }, double.PositiveInfinity, null);

    public ThermalContact WithFlux(ScalarFunction flux) => Held is null ? this with { Flux = flux } : new(null, 0, flux);

    public ThermalContact WithTransfer(double coefficient, ScalarFunction surroundings) =>
        new(surroundings with { IsPositive = true }, Require.Between(coefficient, 0, 1e100), Flux);
}
