namespace Gpr.Numerics;

// What makes a set-up invalid.
internal sealed partial class Problem
{
    public void RequireState(double density, double pressure, string what)
    {
        if (Material.EquationOfState is not { } equation)
            return;
        if (equation.SoundSpeed(density, pressure) is not (> 0 and < double.PositiveInfinity))
        {
            throw new ArgumentException(
                Invariant($"{what} has density {density} and pressure {pressure}, ")
                + Invariant($"where '{equation}' has no sound speed; give a stable state, with absolute pressure."));
        }
    }

    private static bool Wraps(Boundaries boundaries, int axis)
    {
        Side low = (Side)(2 * axis), high = low + 1;
        if (boundaries[low] is null || boundaries[high] is null)
        {
            Side missing = boundaries[low] is null ? low : high;
            throw new ArgumentException($"boundaries.{missing} is null; give a boundary.", nameof(boundaries));
        }

        bool wraps = boundaries[low].Kind == BoundaryKind.Periodic;
        if (wraps == (boundaries[high].Kind == BoundaryKind.Periodic))
            return wraps;
        throw new ArgumentException(
            $"boundaries.{low} is {boundaries[low]} but boundaries.{high} is {boundaries[high]}; "
            + "make both periodic, or neither.",
            nameof(boundaries));
    }

    private static Boundaries WithAxis(Boundaries boundaries) =>
        boundaries.Left == Boundary.NoSlip || boundaries.Left == Boundary.FreeSlip
            ? boundaries with { Left = Boundary.FreeSlip }
            : throw new ArgumentException(
                $"boundaries.Left is {boundaries.Left}, but that side is the axis; "
                + "leave it as it is in Boundaries.Walls, or give the grid an inner radius.",
                nameof(boundaries));

    private string? CurvedFault()
    {
        string feature = HasObstacles ? "obstacles" : "an axisymmetric grid";
        BodyForce force = Options.BodyForce;
        return !IsCurved ? null
            : IsCompressible ? $"material has an equation of state, which does not work with {feature}; leave it out."
            : !IsImplicit ? $"options.Shear is Explicit, which does not work with {feature}; leave it out."
            : KeepsRotation ? $"options.Scheme is CurlPreserving, which does not work with {feature}; leave it out."
            : HasObstacles && Options.Tracers.Any(tracer => tracer.Name == SolidMap.Output)
                ? $"options.Tracers has one named '{SolidMap.Output}', as the output of obstacles is; rename it."
            : !Grid.IsAxisymmetric ? null
            : Periodic.Has(0) ? "boundaries is periodic along x, which is the radius of this grid; give it two sides."
            : force is { FlowRate: not null, FlowAxis: not 1 }
                ? $"BodyForce holds a flow rate along {(Axis)force.FlowAxis}; on an axisymmetric grid give Y."
            : force.Acceleration.X != 0 || force.Acceleration.Z != 0
                ? $"BodyForce is {force}; on an axisymmetric grid gravity must be along y, which is the axis."
            : null;
    }

    private void Check(SimulationOptions options)
    {
        BodyForce force = options.BodyForce;
        string? fault = (CurvedFault() ?? InterfaceFault() ?? ChangeFault()) is { } refusal ? refusal
            : IsCompressible && options.InitialConditions.Temperature is not null
                ? "options has an initial Temperature, but the equation of state sets that; "
                    + "give Density and Pressure instead."
            : IsCompressible && options.Shear == ShearMode.Implicit
                ? "options.Shear is Implicit, but the material has an equation of state; leave one of them out."
            : force.FlowRate is not null && force.FlowAxis < Grid.Dimensions && !Periodic.Has(force.FlowAxis)
                ? $"BodyForce holds a flow rate along {(Axis)force.FlowAxis}; make that axis periodic, or use an inflow."
            : null;
        if (fault is not null)
            throw new ArgumentException(fault, nameof(options));
    }
}
