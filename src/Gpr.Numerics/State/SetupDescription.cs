namespace Gpr.Numerics;

/// <summary>
/// What tells one set-up from another, as lists of numbers. Laws, equations of state, walls and forces are known by
/// their values at a few points, so a renamed function is the same and a changed one is not. The points are part of
/// the checkpoint format.
/// </summary>
internal static class SetupDescription
{
    /// <summary>The entry that is 1 for implicit shear and 0 for explicit.</summary>
    public const string Shear = "shear mode";

    /// <summary>The entry whose numbers are signatures, which would tell a user nothing.</summary>
    public const string Obstacles = "set of obstacles";

    private static readonly double[] Fractions = [0.137, 0.5, 0.811];

    public static Dictionary<string, double[]> Of(Problem problem, StateFields state)
    {
        Grid grid = problem.Grid;
        Material material = problem.Material;
        BodyForce force = problem.Options.BodyForce;
        Vector3D Force(Vector3D position, double time) =>
            force.Function?.Invoke(position, time) ?? force.Uniform + material.Density * force.Acceleration;
        double[] innerRadius = grid.IsAxisymmetric ? [grid.InnerRadius] : [];
        Dictionary<string, double[]> parts = new()
        {
            ["grid"] = [grid.CellsX, grid.CellsY, grid.CellsZ, grid.Size.X, grid.Size.Y, grid.Size.Z, .. innerRadius],
            ["scheme"] = [problem.KeepsRotation ? 1 : 0],
            [Shear] = [problem.IsImplicit ? 1 : 0],
            ["density"] = [material.Density],
            ["shear speed"] = [material.ShearSpeed ?? 0],
            ["temperature"] = [material.Temperature],
            ["law"] = [.. OfLaw(material)],
            ["equation of state"] = [.. OfEquationOfState(material)],
            ["body force"] = [.. Sampled(grid, Force), .. OfFlowRate(grid, force)],
            [Obstacles] = [.. problem.Bodies.SelectMany(body => OfBody(grid, body))],
            ["ambient material"] = problem.Options.Ambient is { } ambient
                ? [ambient.Density, ambient.ShearSpeed ?? 0, ambient.Temperature, .. OfLaw(ambient)]
                : [],
            ["interface"] = problem.HasInterface ? [.. OfInterface(problem)] : [],
            ["heat"] = problem.Conducts ? [.. OfHeat(problem)] : [],
            ["thixotropy"] = [.. problem.Materials.SelectMany(own => OfKinetics(problem, own))],
        };
        foreach (var (side, boundary) in problem.Sides.Index())
        {
            parts[$"{(Side)side} boundary".ToLowerInvariant()] = [.. OfBoundary(grid, boundary, side)];
        }

        foreach (Declared declared in state.Declared)
        {
            if (declared.Carriage is { IsPassive: true } carriage)
                parts[declared.Name] = [.. OfCarriage(problem, carriage)];
        }

        return parts;
    }

    private static IEnumerable<double> OfBody(Grid grid, Body body)
    {
        Vector3D Motion(Vector3D position, double time) => body.MotionAt(time).At(body.Arm(position, default(Pose)));
        return [body.Signature(), .. Sampled(grid, Motion)];
    }

    private static IEnumerable<double> OfInterface(Problem problem)
    {
        double Entering(int side) => problem.FacesOf(side).Average(face => problem.EnteringFraction(side, face));
        return
        [
            problem.Options.SurfaceTension,
            .. Enumerable.Range(0, problem.Sides.Length).Select(problem.ContactAngleOn),
            .. problem.Bodies.Select(problem.ContactAngleOn),
            .. problem.SidesWhere(side => side.IsOpen).Select(Entering),
        ];
    }

    private static IEnumerable<double> OfHeat(Problem problem)
    {
        static IEnumerable<double> OfMaterial(ThermalProperties own) =>
        [
            own.Conductivity, own.HeatCapacity, own.Expansion, own.FluxRelaxationTime, own.SolidConductivity,
            own.SolidHeatCapacity, own.Melting?.Solidus ?? 0, own.Melting?.Liquidus ?? 0, own.Melting?.LatentHeat ?? 0,
        ];
        IEnumerable<double> OfContact(ThermalContact contact, int place)
        {
            int side = place < problem.Sides.Length ? place : -1;
            return
            [
                contact.Coefficient, .. Sampled(problem.Grid, contact.Outside, side),
                .. Sampled(problem.Grid, contact.Flux, side),
            ];
        }

        return
        [
            .. problem.Materials.SelectMany(own => OfMaterial(own.Thermal!)),
            .. problem.Contacts.SelectMany(OfContact),
            .. Sampled(problem.Grid, problem.Options.HeatSource?.Power),
            problem.Options.FrictionalHeating ? 1 : 0,
        ];
    }

    private static IEnumerable<double> OfKinetics(Problem problem, Material material)
    {
        if (material.Law.Kinetics is not { } kinetics)
            return [];
        double Change(double s) => kinetics.Linearise(Create(10 * s), Create(s), Create(material.Temperature)).Change[0];
        double Stress(double s) => material.Law.StressAt(10 * s, material.StateAt(0) with { Structure = s });
        return
        [
            .. Fractions.SelectMany(s => new[] { Safely(() => Change(s)), Safely(() => Stress(s)) }),
            .. problem.Sides.Where(side => side.Admits).Select(side => side.Structure ?? material.Structure),
        ];
    }

    private static IEnumerable<double> OfFlowRate(Grid grid, BodyForce force) =>
        force.FlowRate is null ? [] : [force.FlowAxis, .. Sampled(grid, force.FlowRate)];

    // Each optional part is left out, or follows a number of its own.
    private static IEnumerable<double> OfBoundary(Grid grid, Boundary boundary, int side)
    {
        IEnumerable<double> Part(int mark, ScalarFunction? function) =>
            function is null ? [] : [mark, .. Sampled(grid, function, side)];
        IEnumerable<double> inlet = boundary.IsInlet ? [3] : [];
        IEnumerable<double> traction = boundary.Traction is null ? [] : [4, .. Sampled(grid, boundary.Traction, side)];
        IEnumerable<double> slip = boundary.Slip is { } law ? [5, law.YieldStress, law.Friction, law.Exponent] : [];
        return
        [
            (int)boundary.Kind, boundary.SlipLength, boundary.Pressure, .. Sampled(grid, boundary.VelocityAt, side),
            .. Part(1, boundary.PressureFunction), .. Part(2, boundary.Temperature), .. inlet, .. traction, .. slip,
        ];
    }

    private static IEnumerable<double> OfLaw(Material material)
    {
        RelaxationLaw law = material.Law;
        LocalState state = material.StateAt(0);
        double threshold = double.IsFinite(law.YieldStress) ? law.YieldStress : 0;
        double At(double input) => law.NeedsTemperature || law.NeedsShearSpeed || law is not FlowCurveLaw
            ? Safely(() => law.RateAt(state with { Stress = input + threshold }))
            : LawCheck.TrySample(law, input, state);
        double creep = law.Creeps ? Safely(() => material.ShearRate(law.YieldStress / 2)) : 0;
        return [law.YieldStress, .. Enumerable.Range(-2, 5).Select(power => At(Math.Pow(100, power))), creep];
    }

    private static IEnumerable<double> OfEquationOfState(Material material)
    {
        if (material.EquationOfState is not { } equation)
            return [];
        double At(double fraction) =>
            equation.InternalEnergy(material.Density * (1 - 0.01 * fraction), equation.ReferencePressure * (1 + fraction));
        return [equation.ReferencePressure, .. Fractions.Select(At)];
    }

    private static IEnumerable<double> OfCarriage(Problem problem, Carriage carriage)
    {
        IEnumerable<double> Inflow(Boundary boundary, int side) =>
            boundary.IsOpen ? Sampled(problem.Grid, carriage.Inflow((Side)side), side) : [];
        return [carriage.Diffusivity, .. Sampled(problem.Grid, carriage.Source), .. problem.Sides.SelectMany(Inflow)];
    }

    private static IEnumerable<double> Sampled(Grid grid, ScalarFunction? function, int side = -1) =>
        Fractions.Select(fraction => function?.Function(Point(grid, fraction, side), fraction) ?? 0);

    private static IEnumerable<double> Sampled(Grid grid, Func<Vector3D, double, Vector3D> function, int side = -1) =>
        Fractions
            .Select(fraction => function(Point(grid, fraction, side), fraction))
            .SelectMany(value => new[] { value.X, value.Y, value.Z });

    private static Vector3D Point(Grid grid, double fraction, int side)
    {
        double depth = grid.Dimensions == 3 ? fraction * grid.Size.Z : 0;
        Vector3D position = new(grid.Edge(0, fraction), (1 - fraction) * grid.Size.Y, depth);
        return side < 0 ? position : grid.OnSide(position, side);
    }

    private static double Safely(Func<double> sample)
    {
        try
        {
            return sample();
        }
        catch (Exception error) when (error is RheologyException or ArgumentOutOfRangeException)
        {
            return double.NaN;
        }
    }
}
