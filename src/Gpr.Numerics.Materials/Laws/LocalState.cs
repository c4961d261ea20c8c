namespace Gpr.Numerics;

/// <summary>The values at one point that a relaxation time may depend on.</summary>
public readonly record struct LocalState
{
    internal LocalState(double stress, double density, double temperature, double shearModulus)
    {
        Stress = stress;
        Density = density;
        Temperature = temperature;
        ShearModulus = shearModulus;
    }

    /// <summary>The norm of the deviatoric stress, √(σ′:σ′/2), in Pa. In simple shear it is σ_xy.</summary>
    public double Stress { get; init; }

    /// <summary>The density, in kg/m³.</summary>
    public double Density { get; init; }

    /// <summary>The temperature, in K.</summary>
    public double Temperature { get; init; }

    /// <summary>ρ₀c_s², in Pa. A viscosity η is the relaxation time 6η/(ρ₀c_s²).</summary>
    public double ShearModulus { get; init; }

    internal double Structure { get; init; }

    /// <summary>The frozen fraction.</summary>
    internal double Solid { get; init; }
}

/// <summary>A <see cref="LocalState"/> in each SIMD lane.</summary>
public readonly struct LocalStateLanes
{
    /// <inheritdoc cref="LocalState.Stress"/>
    public Wide Stress { get; init; }

    /// <inheritdoc cref="LocalState.Density"/>
    public Wide Density { get; init; }

    /// <inheritdoc cref="LocalState.Temperature"/>
    public Wide Temperature { get; init; }

    /// <inheritdoc cref="LocalState.ShearModulus"/>
    public double ShearModulus { get; init; }
}
