namespace Gpr.Numerics;

/// <summary>How a material conducts and stores heat. The flux q follows τ dq/dt + q = −k∇T.</summary>
public sealed record ThermalProperties
{
    /// <param name="conductivity">k, in W/(m·K).</param>
    /// <param name="heatCapacity">c, in J/(kg·K).</param>
    public ThermalProperties(double conductivity, double heatCapacity)
    {
        Conductivity = Require.Positive(conductivity);
        HeatCapacity = Require.Positive(heatCapacity);
    }

    /// <summary>k, in W/(m·K).</summary>
    public double Conductivity { get; }

    /// <summary>c, in J/(kg·K).</summary>
    public double HeatCapacity { get; }

    /// <summary>
    /// β, in 1/K. Under gravity, matter weighs ρ₀g(1 − β(T − T₀)), with T₀ the <see cref="Material.Temperature"/>.
    /// </summary>
    public double Expansion { get; init => field = Require.Finite(value, nameof(Expansion)); }

    /// <summary>τ, in s. The default of zero gives Fourier's law; otherwise heat travels at √(k/(ρ₀cτ)).</summary>
    public double FluxRelaxationTime { get; init => field = Require.NonNegative(value, nameof(FluxRelaxationTime)); }

    /// <summary>How it melts and freezes. By default it does not.</summary>
    public Melting? Melting { get; init; }

    internal double SolidConductivity => Melting?.SolidConductivity ?? Conductivity;

    internal double SolidHeatCapacity => Melting?.SolidHeatCapacity ?? HeatCapacity;
}
