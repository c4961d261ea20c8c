using System.Globalization;

namespace Gpr.Numerics.IO;

/// <summary>
/// What tells one set-up from another, as lists of numbers. Laws, equations of state, walls and forces are known by
/// their values at a few points, so a renamed function is the same and a changed one is not. The points are part of the format.
/// </summary>
internal static class SetupDescription
{
    /// <summary>The entry that is 1 for implicit shear and 0 for explicit.</summary>
    public const string Shear = "shear mode";

    private static readonly double[] Fractions = [0.137, 0.5, 0.811];

    public static Dictionary<string, string> Of(Simulation simulation)
    {
        Problem problem = simulation.Solver.Problem;
        Grid grid = problem.Grid;
        Material material = problem.Material;
        BodyForce force = problem.Options.BodyForce;
        LocalState state = material.StateAt(0);
        IEnumerable<double> Sampled(Func<Vector3D, double, Vector3D> function, int side = -1) => Fractions.SelectMany(fraction =>
        {
            Vector3D position = new(fraction * grid.Size.X, (1 - fraction) * grid.Size.Y, grid.Dimensions == 3 ? fraction * grid.Size.Z : 0);
            Vector3D value = function(side < 0 ? position : position.With(side / 2, side % 2 * grid.Size[side / 2]), fraction);
            return new[] { value.X, value.Y, value.Z };
        });

        double LawAt(double input) => material.Law.NeedsTemperature || material.Law.NeedsShearSpeed || material.Law is not FlowCurveLaw
            ? Safely(() => material.Law.RateAt(state with { Stress = input + (double.IsFinite(material.Law.YieldStress) ? material.Law.YieldStress : 0) }))
            : LawCheck.TrySample(material.Law, input, state);
        Dictionary<string, IEnumerable<double>> parts = new()
        {
            ["grid"] = [grid.CellsX, grid.CellsY, grid.CellsZ, grid.Size.X, grid.Size.Y, grid.Size.Z],
            ["scheme"] = [problem.KeepsRotation ? 1 : 0],
            [Shear] = [problem.IsImplicit ? 1 : 0],
            ["density"] = [material.Density],
            ["shear speed"] = [material.ShearSpeed ?? 0],
            ["temperature"] = [material.Temperature],
            ["law"] = [material.Law.YieldStress, .. Enumerable.Range(-2, 5).Select(power => LawAt(Math.Pow(100, power))), material.Law.Creeps ? Safely(() => material.ShearRate(material.Law.YieldStress / 2)) : 0],
            ["equation of state"] = material.EquationOfState is { } equation
                ? [equation.ReferencePressure, .. Fractions.Select(fraction => equation.InternalEnergy(material.Density * (1 - 0.01 * fraction), equation.ReferencePressure * (1 + fraction)))]
                : [],
            ["body force"] = Sampled((position, time) => force.Function?.Invoke(position, time) ?? force.Uniform + material.Density * force.Acceleration),
        };
        for (int side = 0; side < problem.Sides.Length; side++)
        {
            Boundary boundary = problem.Sides[side];
            parts[$"{(Side)side} boundary".ToLowerInvariant()] = [(int)boundary.Kind, boundary.SlipLength, boundary.Pressure, .. Sampled(boundary.VelocityAt, side)];
        }

        return parts.ToDictionary(part => part.Key, part => Csv.Numbers(part.Value));
    }

    public static void RequireSame(IReadOnlyDictionary<string, string> saved, IReadOnlyDictionary<string, string> present)
    {
        foreach (var (name, text) in present)
        {
            string other = saved.GetValueOrDefault(name, "");
            string[] mine = text.Split(','), theirs = other.Split(',');
            if (mine.Length != theirs.Length || !mine.Zip(theirs).All(pair => Agree(pair.First, pair.Second)))
            {
                string values = text.Length + other.Length < 120 ? $" ({other} in the file, {text} here)" : "";
                throw new CheckpointException($"it is from another set-up, with a different {name}{values}. Restore it with the options that wrote it.");
            }
        }
    }

    // The last digits of a function may differ from one machine to another.
    private static bool Agree(string first, string second) => first == second
        || (double.TryParse(first, CultureInfo.InvariantCulture, out double a) && double.TryParse(second, CultureInfo.InvariantCulture, out double b)
            && double.IsFinite(a) && Math.Abs(a - b) <= 1e-9 * Math.Abs(a));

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
