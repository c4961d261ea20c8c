using static Gpr.Numerics.ThermalContact;

namespace Gpr.Numerics;

// What heats a side. A wall that is given nothing is insulated.
public sealed partial class Boundary
{
    internal ThermalContact Contact { get; private set; }

    internal ScalarFunction? Temperature => Contact.Held;

    /// <summary>
    /// The same side at a temperature, in K. At an opening it is that of the matter which enters, and with an equation of
    /// state it sets that matter's density. A wall or an outlet needs a material with <see cref="Material.Thermal"/>.
    /// </summary>
    /// <exception cref="InvalidOperationException">It is periodic.</exception>
    public Boundary WithTemperature(double temperature) =>
        With(At(ScalarFunction.Of(TemperatureName, Require.Positive(temperature))));

    /// <summary>The same, with a temperature given by position.</summary>
    /// <inheritdoc cref="WithTemperature(double)" path="/exception"/>
    public Boundary WithTemperature(Func<Vector3D, double> temperature) =>
        With(At(ScalarFunction.Of(TemperatureName, temperature)));

    /// <summary>The same, with a temperature given by position and time.</summary>
    /// <inheritdoc cref="WithTemperature(double)" path="/exception"/>
    public Boundary WithTemperature(Func<Vector3D, double, double> temperature) =>
        With(At(ScalarFunction.Of(TemperatureName, temperature)));

    /// <summary>
    /// The same wall, through which heat enters the matter at a given flux, in W/m². It replaces a temperature.
    /// </summary>
    /// <exception cref="InvalidOperationException">It is no wall.</exception>
    public Boundary WithHeatFlux(double flux) => With(Contact.WithFlux(ScalarFunction.Of(FluxName, flux)));

    /// <summary>The same, with a flux given by position.</summary>
    /// <inheritdoc cref="WithHeatFlux(double)" path="/exception"/>
    public Boundary WithHeatFlux(Func<Vector3D, double> flux) => With(Contact.WithFlux(ScalarFunction.Of(FluxName, flux)));

    /// <summary>The same, with a flux given by position and time.</summary>
    /// <inheritdoc cref="WithHeatFlux(double)" path="/exception"/>
    public Boundary WithHeatFlux(Func<Vector3D, double, double> flux) =>
        With(Contact.WithFlux(ScalarFunction.Of(FluxName, flux)));

    /// <summary>The same wall, which loses h(T − T∞) besides any given flux. It replaces a temperature.</summary>
    /// <param name="coefficient">h, in W/(m²·K).</param>
    /// <param name="surroundings">T∞, in K.</param>
    /// <inheritdoc cref="WithHeatFlux(double)" path="/exception"/>
    public Boundary WithHeatTransfer(double coefficient, double surroundings) => With(
        Contact.WithTransfer(coefficient, ScalarFunction.Of(SurroundingsName, Require.Positive(surroundings))));

    /// <summary>The same, with T∞ given by position.</summary>
    /// <inheritdoc cref="WithHeatTransfer(double, double)"/>
    public Boundary WithHeatTransfer(double coefficient, Func<Vector3D, double> surroundings) =>
        With(Contact.WithTransfer(coefficient, ScalarFunction.Of(SurroundingsName, surroundings)));

    /// <summary>The same, with T∞ given by position and time.</summary>
    /// <inheritdoc cref="WithHeatTransfer(double, double)"/>
    public Boundary WithHeatTransfer(double coefficient, Func<Vector3D, double, double> surroundings) =>
        With(Contact.WithTransfer(coefficient, ScalarFunction.Of(SurroundingsName, surroundings)));

    private Boundary With(ThermalContact contact)
    {
        if (Kind == BoundaryKind.Periodic || (IsOpen && contact.Held is null))
        {
            throw new InvalidOperationException(
                $"This boundary is '{this}'; give a heat flux or a heat transfer to a wall, "
                + "and a temperature to a wall or an opening.");
        }

        Boundary copy = Copy();
        copy.Contact = contact;
        return copy;
    }
}
