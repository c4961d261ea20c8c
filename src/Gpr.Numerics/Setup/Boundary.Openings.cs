using System.Diagnostics.CodeAnalysis;

namespace Gpr.Numerics;

// The sides that matter passes through.
public sealed partial class Boundary
{
    private const string PressureName = "The pressure of a boundary";

    internal double Pressure { get; private init; }

    /// <summary>The whole pressure, if it is given in place of the hydrostatic one.</summary>
    internal ScalarFunction? PressureFunction { get; private init; }

    /// <summary>Whether matter enters at a given pressure, at right angles to the side.</summary>
    internal bool IsInlet { get; private set; }

    internal double? Structure { get; private set; }

    /// <summary>The material that enters, if it is named.</summary>
    internal Material? Entering { get; private set; }

    internal Shape? EnteringWithin { get; private set; }

    internal bool IsOpen => Kind is BoundaryKind.Inflow or BoundaryKind.Outlet;

    /// <summary>Whether fresh matter lies beyond it.</summary>
    internal bool Admits => Kind == BoundaryKind.Inflow || IsInlet;

    /// <summary>
    /// Matter enters at a uniform velocity and its rest density, with the stress that its law gives for the local flow. A
    /// velocity that points outwards draws matter out, and needs no outlet if it balances what enters.
    /// </summary>
    [OverloadResolutionPriority(1)]
    public static Boundary Inflow(Vector3D velocity) =>
        new(BoundaryKind.Inflow) { UniformVelocity = Vector3D.Finite(velocity) };

    /// <summary>Matter enters with a velocity profile, given by position.</summary>
    public static Boundary Inflow(Func<Vector3D, Vector3D> velocity) =>
        new(BoundaryKind.Inflow) { VelocityFunction = Steady(velocity) };

    /// <summary>
    /// Matter enters with a velocity given by position and time. Name the times of a short pulse in
    /// <see cref="SimulationOptions.EventTimes"/>.
    /// </summary>
    public static Boundary Inflow(Func<Vector3D, double, Vector3D> velocity) => new(BoundaryKind.Inflow)
    {
        VelocityFunction = velocity ?? throw new ArgumentNullException(nameof(velocity)),
        VelocityVaries = true,
    };

    /// <summary>An opening at a given pressure, across which velocity and stress do not change.</summary>
    /// <param name="pressure">
    /// The mean over the side, to which the hydrostatic pressure along it is added. With an equation of state it is
    /// absolute.
    /// </param>
    [OverloadResolutionPriority(1)]
    [SuppressMessage("ApiDesign", "RS0027", Justification = "The other overloads take functions, so none can clash.")]
    public static Boundary Outlet(double pressure = 0) => new(BoundaryKind.Outlet) { Pressure = Require.Finite(pressure) };

    /// <summary>An opening whose whole pressure is given by position. Nothing hydrostatic is added.</summary>
    public static Boundary Outlet(Func<Vector3D, double> pressure) =>
        new(BoundaryKind.Outlet) { PressureFunction = ScalarFunction.Of(PressureName, pressure) };

    /// <summary>An opening whose whole pressure is given by position and time. Nothing hydrostatic is added.</summary>
    public static Boundary Outlet(Func<Vector3D, double, double> pressure) =>
        new(BoundaryKind.Outlet) { PressureFunction = ScalarFunction.Of(PressureName, pressure) };

    /// <summary>Fresh matter enters at a given static pressure, at right angles to the side.</summary>
    /// <inheritdoc cref="Outlet(double)"/>
    [OverloadResolutionPriority(1)]
    public static Boundary PressureInlet(double pressure) => Outlet(pressure).AsInlet();

    /// <summary>An inlet whose whole pressure is given by position. Nothing hydrostatic is added.</summary>
    public static Boundary PressureInlet(Func<Vector3D, double> pressure) => Outlet(pressure).AsInlet();

    /// <summary>An inlet whose whole pressure is given by position and time. Nothing hydrostatic is added.</summary>
    public static Boundary PressureInlet(Func<Vector3D, double, double> pressure) => Outlet(pressure).AsInlet();

    /// <summary>
    /// The same inflow or inlet, whose matter has its own structure in place of <see cref="Material.Structure"/>.
    /// </summary>
    /// <exception cref="InvalidOperationException">It is neither an inflow nor an inlet.</exception>
    public Boundary WithStructure(double structure)
    {
        if (!Admits)
            throw new InvalidOperationException(
                $"This boundary is '{this}'; give a structure to an Inflow or a PressureInlet.");
        Boundary copy = Copy();
        copy.Structure = Require.Between(structure, 0, 1e100);
        return copy;
    }

    /// <summary>
    /// The same opening, through which one of two materials enters. Without this, inflows and inlets let in the
    /// simulation's material, and outlets the ambient one.
    /// </summary>
    /// <param name="material">The simulation's material, or its <see cref="SimulationOptions.Ambient"/>.</param>
    /// <param name="within">The part of the side where it enters. Elsewhere the other one does.</param>
    /// <exception cref="InvalidOperationException">It is no opening.</exception>
    public Boundary WithMaterial(Material material, Shape? within = null)
    {
        ArgumentNullException.ThrowIfNull(material);
        if (!IsOpen)
            throw new InvalidOperationException($"This boundary is '{this}'; give a material to an inflow or an opening.");
        Boundary copy = Copy();
        copy.Entering = material;
        copy.EnteringWithin = within;
        return copy;
    }

    private Boundary AsInlet()
    {
        IsInlet = true;
        return this;
    }
}
