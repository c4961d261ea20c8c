namespace Gpr.Numerics;

/// <summary>The state at time zero, as functions of position. What is left out starts at rest and unstressed.</summary>
public sealed record InitialConditions
{
    /// <summary>The velocity.</summary>
    public Func<Vector3D, Vector3D>? Velocity { get; init; }

    /// <summary>The density. The default is ρ₀ det A.</summary>
    public Func<Vector3D, double>? Density { get; init; }

    /// <summary>
    /// The pressure. With an equation of state it is absolute, and the default is that equation's reference pressure.
    /// </summary>
    public Func<Vector3D, double>? Pressure { get; init; }

    /// <summary>The distortion A. The density decides its volume.</summary>
    public Func<Vector3D, Matrix3>? Distortion { get; init; }

    /// <summary>
    /// The temperature of an incompressible material, in K, in place of <see cref="Material.Temperature"/>. An equation of
    /// state sets its own.
    /// </summary>
    public Func<Vector3D, double>? Temperature { get; init; }

    /// <summary>The structure of the simulation's material, in place of <see cref="Material.Structure"/>.</summary>
    public Func<Vector3D, double>? Structure { get; init; }
}
