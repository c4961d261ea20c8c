namespace Gpr.Numerics;

/// <summary>
/// The state at one point. Values are interpolated linearly, but for those that the nearest vertex gives.
/// </summary>
public readonly record struct PointState
{
    /// <summary>Where the point is.</summary>
    public Vector3D Position { get; init; }

    /// <summary>ρ.</summary>
    public double Density { get; init; }

    /// <summary>v.</summary>
    public Vector3D Velocity { get; init; }

    /// <summary>p. In a closed, incompressible flow its mean is zero.</summary>
    public double Pressure { get; init; }

    /// <summary>The temperature.</summary>
    public double Temperature { get; init; }

    /// <summary>The frozen share of the matter, from 0 to 1.</summary>
    public double SolidFraction { get; init; }

    /// <summary>The structure of a thixotropic material.</summary>
    public double Structure { get; init; }

    /// <summary>A. The asymptotic-preserving scheme has no rotation, and gives √G.</summary>
    public Matrix3 Distortion { get; init; }

    /// <summary>σ, without the pressure.</summary>
    public Matrix3 Stress { get; init; }

    /// <summary>L, with L.XY = ∂u/∂y.</summary>
    public Matrix3 VelocityGradient { get; init; }

    /// <summary>γ̇ = ‖(L + Lᵀ)′‖.</summary>
    public double ShearRate => (VelocityGradient + VelocityGradient.Transpose()).Deviator().Norm;

    /// <summary>τ at the nearest vertex; infinite in a solid.</summary>
    public double RelaxationTime { get; init; }

    /// <summary>Whether the nearest vertex flows.</summary>
    public bool IsYielded { get; init; }

    /// <summary>
    /// Whether the point is inside an obstacle. It then has the obstacle's velocity, and its pressure is NaN.
    /// </summary>
    public bool IsInObstacle { get; init; }
}

/// <summary>Sums over the domain. In 2D they are per unit depth.</summary>
public readonly record struct Totals
{
    /// <summary>∫ρ.</summary>
    public double Mass { get; init; }

    /// <summary>∫ρv.</summary>
    public Vector3D Momentum { get; init; }

    /// <summary>∫ρv²/2.</summary>
    public double KineticEnergy { get; init; }

    /// <summary>∫ρE_e.</summary>
    public double ElasticEnergy { get; init; }

    /// <summary>
    /// Kinetic, elastic and internal energy. For an incompressible material the last is the work dissipated since rest.
    /// </summary>
    public double TotalEnergy { get; init; }

    /// <summary>
    /// Where heat is conducted, the sensible and latent heat, counted from the simulation's <see
    /// cref="Material.Temperature"/>.
    /// </summary>
    public double Enthalpy { get; init; }

    /// <summary>The volume that is frozen.</summary>
    public double FrozenVolume { get; init; }
}

/// <summary>The strongest vortex of a planar flow.</summary>
/// <param name="Centre">Where the stream function has its extreme, located between grid points.</param>
/// <param name="StreamFunction">Its value there. It is negative for a clockwise vortex.</param>
public readonly record struct Vortex(Vector3D Centre, double StreamFunction);
