using System.Text.Json;

namespace Gpr.Samples;

/// <summary>A steady cavity of a rigid Herschel-Bulkley fluid from reference/, with unit density, side and lid speed.</summary>
internal sealed record RigidCavity(double Kappa, double N, double YieldStress, double PsiMin, double VortexX, double VortexY, double[] U, double[] V)
{
    public HerschelBulkley Law => new(YieldStress, Kappa, N);

    public static RigidCavity Named(string name)
    {
        using Stream json = typeof(RigidCavity).Assembly.GetManifestResourceStream(name)!;
        return JsonSerializer.Deserialize<RigidCavity>(json, JsonSerializerOptions.Web)!;
    }

    /// <summary>The reference with the same Reynolds number, Bingham number and flow index, if there is one.</summary>
    public static RigidCavity? Matching(HerschelBulkley law, double density, double lidSpeed)
    {
        static bool Same(double a, double b) => Math.Abs(a - b) <= 1e-6 * b;
        double inertia = density * lidSpeed * lidSpeed;
        return typeof(RigidCavity).Assembly.GetManifestResourceNames().Select(Named).FirstOrDefault(reference =>
            Same(law.FlowIndex, reference.N) && Same(law.YieldStress / inertia, reference.YieldStress) && Same(law.Consistency * Math.Pow(lidSpeed, law.FlowIndex) / inertia, reference.Kappa));
    }

    /// <summary>The root-mean-square error on each centreline and on both together, over the lid speed, at the reference's 129 points.</summary>
    public (double U, double V, double Both) Error(Simulation simulation, double lidSpeed = 1)
    {
        double side = simulation.Grid.Size.X;
        double u = simulation.State.Along(new(side / 2, 0), new(side / 2, side), U.Length).Zip(U, (point, exact) => Math.Pow(point.Velocity.X / lidSpeed - exact, 2)).Average();
        double v = simulation.State.Along(new(0, side / 2), new(side, side / 2), V.Length).Zip(V, (point, exact) => Math.Pow(point.Velocity.Y / lidSpeed - exact, 2)).Average();
        return (Math.Sqrt(u), Math.Sqrt(v), Math.Sqrt((u + v) / 2));
    }

    public static IEnumerable<(double X, double Y)> EveryFourth(double[] profile) => profile.Select((value, index) => (index / 128.0, value)).Where((_, index) => index % 4 == 0);
}
