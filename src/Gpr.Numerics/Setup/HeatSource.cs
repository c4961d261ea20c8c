namespace Gpr.Numerics;

/// <summary>
/// Heat that arises within the simulation's material, and not in an ambient one. Functions are called on the thread that
/// runs the simulation.
/// </summary>
/// <remarks>Name the times of a short pulse in <see cref="SimulationOptions.EventTimes"/>, or it may be missed.</remarks>
public sealed class HeatSource
{
    private const string Name = "The heat source";

    private HeatSource(ScalarFunction power) => Power = power;

    internal ScalarFunction Power { get; }

    /// <summary>A uniform power per unit volume, in W/m³. A negative one cools.</summary>
    public static HeatSource PerVolume(double power) => new(ScalarFunction.Of(Name, power));

    /// <summary>A power per unit volume that depends on position.</summary>
    public static HeatSource PerVolume(Func<Vector3D, double> power) => new(ScalarFunction.Of(Name, power));

    /// <summary>
    /// A power per unit volume that depends on position and time. It is called for every cell at every step.
    /// </summary>
    public static HeatSource PerVolume(Func<Vector3D, double, double> power) => new(ScalarFunction.Of(Name, power));
}
