using System.CommandLine;

namespace Gpr.Samples;

/// <summary>A unit square that is hot on the left and cold on the right, with a thermal diffusivity of one.</summary>
internal static class HeatedCavity
{
    // The walls are half a kelvin above and below the mean.
    private const double Mean = 300, Expansion = 1e-3;

    private static readonly Option<double?> Rayleigh = Options.Between("--rayleigh", "gβΔT L³/(να) (1e5)", 0, 1e9);
    private static readonly Option<double?> Prandtl = Options.Between("--prandtl", "ν/α (0.71)", 1e-3, 1e9);
    private static readonly Option<double?> YieldNumber = Options.NonNegative("--yield-number", "σ_Y/(ρgβΔT L) (0)");
    private static readonly Option<double?> Softening =
        Options.Between("--softening", "The viscosity falls by e to this power from the cold wall to the hot (0)", -12, 12);

    public static Command Command() => Flow.Scenario(
        "heated-cavity", "Convection in a square heated from the side.", [Rayleigh, Prandtl, YieldNumber, Softening], Run);

    private static void Run(Flow flow)
    {
        flow.RequireImplicitShear("heated flows");
        flow.Refuse(
            "give --prandtl and --yield-number", MaterialOptions.Kappa, MaterialOptions.FlowIndex,
            MaterialOptions.YieldStress);
        double rayleigh = flow.Get(Rayleigh) ?? 1e5, prandtl = flow.Get(Prandtl) ?? 0.71;
        double yieldNumber = flow.Get(YieldNumber) ?? 0, softening = flow.Get(Softening) ?? 0;
        double viscosity = flow.Density * prandtl, yieldStress = yieldNumber * rayleigh * viscosity;
        RelaxationLaw law = softening == 0
            ? new Bingham(yieldStress, viscosity)
            : RelaxationLaw.FromThermalFlowCurve(
                (rate, temperature) => yieldStress + viscosity * Math.Exp(softening * (Mean - temperature)) * rate,
                $"Bingham, yield stress {yieldStress}, viscosity {viscosity}, softening {softening}");
        Material fluid = flow.Material(law) with
        {
            Temperature = Mean,
            Thermal = new(conductivity: 1, heatCapacity: 1 / flow.Density) { Expansion = Expansion },
        };
        Boundaries boundaries = Boundaries.Walls with
        {
            Left = Boundary.NoSlip.WithTemperature(Mean + 0.5),
            Right = Boundary.NoSlip.WithTemperature(Mean - 0.5),
        };
        SimulationOptions options = new() { BodyForce = BodyForce.Gravity(new(0, -rayleigh * prandtl / Expansion)) };

        using Simulation simulation =
            flow.Create(Grid.Rectangle(1, 1, flow.Cells(96), flow.Cells(96)), fluid, boundaries, options);
        flow.Run(simulation);

        FlowState state = simulation.State;
        double? reference = flow.End is null ? Reference(rayleigh, prandtl, yieldNumber, softening) : null;
        flow.Output.Compare("nusselt", -state.HeatFlowThrough(Side.Left), reference);
        flow.Output.Report("maxSpeed", state.Velocity().Magnitude().Max());
        MapOptions map = new() { Title = $"Ra {rayleigh:G3}, Pr {prandtl}, yield number {yieldNumber}", LengthUnit = "" };
        flow.Output.Picture("flow.png", path => Figures.SaveFlow(path, simulation, map));
        flow.Output.Picture(
            "temperature.png", path => Figures.SaveMap(path, state.Temperature(), map with { Label = "temperature (K)" }));
    }

    /// <summary>Air is from de Vahl Davis (1983) and Le Quéré (1991), and the rest from finite elements.</summary>
    private static double? Reference(double rayleigh, double prandtl, double yieldNumber, double softening) =>
        (rayleigh, prandtl, yieldNumber, softening) switch
        {
            (1e3, 0.71, 0, 0) => 1.118,
            (1e4, 0.71, 0, 0) => 2.243,
            (1e5, 0.71, 0, 0) => 4.521,
            (1e6, 0.71, 0, 0) => 8.825,
            (1e5, 7, 0.005, 0) => 3.728,
            (1e5, 7, 0.015, 0) => 2.180,
            (1e5, 7, 0, 3) => 4.665,
            (_, _, >= 1.0 / 32, _) => 1,
            _ => null,
        };
}
