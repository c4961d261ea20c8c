using static Gpr.Numerics.ThermalContact;

namespace Gpr.Numerics;

// What heats an obstacle's surface. One that is given nothing is insulated. Positions are those on the grid.
public sealed partial class Obstacle
{
    internal ThermalContact Contact { get; private set; }

    /// <summary>The same obstacle, whose surface has a temperature, in K.</summary>
    public Obstacle WithTemperature(double temperature) =>
        With(At(ScalarFunction.Of(TemperatureName, Require.Positive(temperature))));

    /// <summary>The same, with a temperature given by position.</summary>
    public Obstacle WithTemperature(Func<Vector3D, double> temperature) =>
        With(At(ScalarFunction.Of(TemperatureName, temperature)));

    /// <summary>The same, with a temperature given by position and time.</summary>
    public Obstacle WithTemperature(Func<Vector3D, double, double> temperature) =>
        With(At(ScalarFunction.Of(TemperatureName, temperature)));

    /// <summary>
    /// The same obstacle, through which heat enters the matter at a given flux, in W/m². It replaces a temperature.
    /// </summary>
    public Obstacle WithHeatFlux(double flux) => With(Contact.WithFlux(ScalarFunction.Of(FluxName, flux)));

    /// <summary>The same, with a flux given by position.</summary>
    public Obstacle WithHeatFlux(Func<Vector3D, double> flux) => With(Contact.WithFlux(ScalarFunction.Of(FluxName, flux)));

    /// <summary>The same, with a flux given by position and time.</summary>
    public Obstacle WithHeatFlux(Func<Vector3D, double, double> flux) =>
        With(Contact.WithFlux(ScalarFunction.Of(FluxName, flux)));

    /// <summary>The same obstacle, which loses h(T − T∞) besides any given flux. It replaces a temperature.</summary>
    /// <param name="coefficient">h, in W/(m²·K).</param>
    /// <param name="surroundings">T∞, in K.</param>
    public Obstacle WithHeatTransfer(double coefficient, double surroundings) => With(
        Contact.WithTransfer(coefficient, ScalarFunction.Of(SurroundingsName, Require.Positive(surroundings))));

    /// <summary>The same, with T∞ given by position.</summary>
    /// <inheritdoc cref="WithHeatTransfer(double, double)"/>
    public Obstacle WithHeatTransfer(double coefficient, Func<Vector3D, double> surroundings) =>
        With(Contact.WithTransfer(coefficient, ScalarFunction.Of(SurroundingsName, surroundings)));

    /// <summary>The same, with T∞ given by position and time.</summary>
    /// <inheritdoc cref="WithHeatTransfer(double, double)"/>
    public Obstacle WithHeatTransfer(double coefficient, Func<Vector3D, double, double> surroundings) =>
        With(Contact.WithTransfer(coefficient, ScalarFunction.Of(SurroundingsName, surroundings)));

    private Obstacle With(ThermalContact contact)
    {
        var copy = (Obstacle)MemberwiseClone();
        copy.Contact = contact;
        return copy;
    }
}
