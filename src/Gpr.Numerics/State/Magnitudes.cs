namespace Gpr.Numerics;

/// <summary>The extreme values of a state, over all processes.</summary>
/// <param name="Speed">The greatest speed.</param>
/// <param name="CrossingRate">The greatest Σ|u|/h.</param>
/// <param name="Strain">The greatest ‖D‖.</param>
/// <param name="LeastDensity">The least density.</param>
/// <param name="GreatestDensity">The greatest density.</param>
/// <param name="PressureJump">The greatest |Δp|/ρ between neighbours, for a compressible material.</param>
internal readonly record struct Extremes(
    double Speed, double CrossingRate, double Strain, double LeastDensity, double GreatestDensity, double PressureJump);

/// <summary>The few numbers that sum up a flow, by which steps are sized and errors are judged.</summary>
internal sealed class Magnitudes(Problem problem, Drive drive)
{
    public Stiffness Stiffness { get; set; }

    public Extremes Extremes { get; set; }

    public DriveBounds Drive => drive.Bounds;

    /// <inheritdoc cref="Numerics.Drive.Buoyancy"/>
    public double Buoyancy => drive.Buoyancy;

    /// <summary>ρ₀c_s².</summary>
    public double RestModulus => problem.Material.Density * Stiffness.ShearSpeed * Stiffness.ShearSpeed;

    /// <summary>The same for one of the materials.</summary>
    public double ModulusOf(int material) => material == 0 ? RestModulus : problem.AmbientModulus;

    /// <summary>The main material's modulus where the density is given.</summary>
    public Wide ModulusAt(double density) =>
        Elasticity.Modulus(Create(problem.HasInterface ? 1 : density / problem.Material.Density), RestModulus);

    /// <summary>The greatest speed of the flow and the boundaries.</summary>
    public double Speed => Math.Max(Extremes.Speed, Drive.Speed);

    /// <summary>The greatest Σ|u|/h of the flow and the boundaries.</summary>
    public double CrossingRate => Math.Max(Extremes.CrossingRate, Drive.CrossingRate);
}
