using System.CommandLine;
using MathNet.Numerics.Integration;

namespace Gpr.Samples;

/// <summary>Poiseuille flow of σ = σ_Y + sσ₁ + κγ̇ⁿ, with ds/dt = a(1 − s) − bsγ̇, from s = 1.</summary>
internal static class Thixotropy
{
    private static readonly Option<double?> StructureStress = Options.NonNegative("--structure-stress", "σ₁ (0.1)");
    private static readonly Option<double?> BuildUp = Options.NonNegative("--build-up", "a (0.2)");
    private static readonly Option<double?> BreakDown = Options.NonNegative("--break-down", "b (1)");

    public static Command Command() => Flow.Scenario(
        "thixotropy",
        "Plane Poiseuille flow of a gel that breaks down in shear.",
        [Flow.Width, Flow.PressureGradient, Poiseuille.FreeSurface, Layer.Aspect, StructureStress, BuildUp, BreakDown],
        Run);

    private static void Run(Flow flow)
    {
        flow.RequireImplicitShear("thixotropic flows");
        double width = flow.Get(Flow.Width) ?? 1, gradient = flow.Get(Flow.PressureGradient) ?? 1;
        bool isFilm = flow.Get(Poiseuille.FreeSurface);
        HerschelBulkley broken = flow.Law ?? new Bingham(yieldStress: 0.1, plasticViscosity: 1);
        Material gel = flow.Material(RelaxationLaw.Houska(
            broken.YieldStress,
            flow.Get(StructureStress) ?? 0.1,
            broken.Consistency,
            broken.FlowIndex,
            flow.Get(BuildUp) ?? 0.2,
            flow.Get(BreakDown) ?? 1));
        Boundary top = isFilm ? Boundary.FreeSlip : Boundary.NoSlip;
        Boundaries boundaries = Boundaries.Walls.PeriodicAlong(Axis.X) with { Top = top };
        SimulationOptions options = new() { BodyForce = BodyForce.PerVolume(new Vector3D(gradient, 0)) };

        using Simulation simulation = flow.Create(Layer.Grid(flow), gel, boundaries, options);
        flow.Run(simulation);

        // The integral of the equilibrium flow curve from the wall. A film is half of a channel.
        double half = isFilm ? width : width / 2;
        double Rate(double distance) => Math.Sign(gradient) * gel.ShearRate(Math.Abs(gradient * distance));
        double Exact(double y) => SimpsonRule.IntegrateComposite(Rate, Math.Abs(y - half), half, 200);

        IReadOnlyList<PointState> profile = Layer.Profile(simulation);
        Output output = flow.Output;
        output.Compare(
            "maxVelocity", profile.Max(p => Math.Abs(p.Velocity.X)), flow.End is null ? Math.Abs(Exact(half)) : null);
        output.Table(
            "profile.csv", profile, ("y", p => p.Position.Y), ("u", p => p.Velocity.X), ("structure", p => p.Structure));
        ChartOptions chart = new() { XLabel = "y", YLabel = "u" };
        output.Chart("profile.png", chart, Layer.Curves("GPR", profile, p => p.Velocity.X, Exact, "at equilibrium"));
        Series structure = new("", profile.Select(p => (p.Position.Y, p.Structure)));
        output.Chart("structure.png", chart with { YLabel = "structure" }, structure);
    }
}
