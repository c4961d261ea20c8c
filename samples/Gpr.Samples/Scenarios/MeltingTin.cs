using System.CommandLine;
using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace Gpr.Samples;

/// <summary>Tin at its melting point melts from a hot wall, in SI units (Hannoun, Alexiades and Mai 2005).</summary>
internal static class MeltingTin
{
    private const double Size = 0.1, MeltingPoint = 505, Superheat = 3, Conductivity = 60, HeatCapacity = 200;

    private static readonly Option<double?> Gravity = Options.NonNegative("--gravity", "Acceleration of gravity (10)");
    private static readonly Option<double?> LatentHeat = Options.Positive("--latent-heat", "In J/kg (6e4)");

    public static Command Command() => Flow.Scenario("melting", "Tin melts from a hot wall.", [Gravity, LatentHeat], Run);

    private static void Run(Flow flow)
    {
        flow.RequireImplicitShear("heated flows");
        flow.DefaultDensity = 7500;
        double gravity = flow.Get(Gravity) ?? 10, latentHeat = flow.Get(LatentHeat) ?? 6e4;
        Material tin = flow.Material(flow.Law ?? new Newtonian(0.006)) with
        {
            Temperature = MeltingPoint,
            Thermal = new(Conductivity, HeatCapacity) { Expansion = 2.67e-4, Melting = new(MeltingPoint, latentHeat) },
        };
        Boundaries boundaries = Boundaries.Walls with
        {
            Left = Boundary.NoSlip.WithTemperature(MeltingPoint + Superheat),
            Right = Boundary.NoSlip.WithTemperature(MeltingPoint),
        };
        Grid grid = Grid.Rectangle(Size, Size, flow.Cells(64), flow.Cells(64));

        using Simulation simulation =
            flow.Create(grid, tin, boundaries, new() { BodyForce = BodyForce.Gravity(new(0, -gravity)) });
        flow.Run(simulation, defaultEndTime: 450);

        FlowState state = simulation.State;
        bool isPublished = (flow.Law, flow.Density, gravity, latentHeat, simulation.Time) is (null, 7500, 10, 6e4, 450);
        double front = NeumannFront(flow.Density, latentHeat, simulation.Time) / Size;
        double? reference = isPublished ? 0.1956 : gravity == 0 && front < 1 ? front : null;
        Output output = flow.Output;
        output.Compare("liquidFraction", 1 - state.Totals().FrozenVolume / (Size * Size), reference);
        output.Compare("nusselt", -state.HeatFlowThrough(Side.Left) / (Conductivity * Superheat), isPublished ? 6.3 : null);
        MapOptions map = new() { Title = $"Tin at {simulation.Time} s" };
        output.Picture("melting.png", path => Figures.SaveFlow(path, simulation, map));
        output.Picture(
            "temperature.png", path => Figures.SaveMap(path, state.Temperature(), map with { Label = "temperature (K)" }));
    }

    /// <summary>2λ√(αt), where λ exp(λ²) erf λ = Ste/√π.</summary>
    private static double NeumannFront(double density, double latentHeat, double time)
    {
        double stefan = HeatCapacity * Superheat / latentHeat;
        double Mismatch(double root) =>
            Math.Tanh(Math.Sqrt(Math.PI) * root * Math.Exp(root * root) * SpecialFunctions.Erf(root) / stefan - 1);
        return Bisection.TryFindRoot(Mismatch, 0, 10, 1e-10, 200, out double lambda)
            ? 2 * lambda * Math.Sqrt(Conductivity / (density * HeatCapacity) * time)
            : double.NaN;
    }
}
