using System.CommandLine;

namespace Gpr.Samples;

/// <summary>
/// A slot nozzle lays a bead of paste on a moving plate, in SI units. It stands its own width above the plate. A hot
/// paste, filled with metal so that it conducts well, freezes from the plate up.
/// </summary>
internal static class Extrusion
{
    private const double Width = 0.002, Length = 11 * Width, Height = 2 * Width, Slot = 2 * Width;

    private static readonly Option<double?> PlateSpeed =
        Options.Positive("--plate-speed", "Speed of the plate, in m/s (0.02)");
    private static readonly Option<double?> FlowRate = Options.Positive("--flow-rate", "Flow rate, in m²/s (3.6e-5)");
    private static readonly Option<bool> Hot = Options.Flag("--hot", "Extrude at 345 K a paste that freezes at 335 K");

    public static Command Command() =>
        Flow.Scenario("extrusion", "A nozzle lays a bead on a moving plate.", [PlateSpeed, FlowRate, Hot], Run);

    private static void Run(Flow flow)
    {
        flow.DefaultDensity = 1500;
        double speed = flow.Get(PlateSpeed) ?? 0.02, flowRate = flow.Get(FlowRate) ?? 3.6e-5, transit = Length / speed;
        Material paste = flow.Material(flow.Law ?? new HerschelBulkley(yieldStress: 50, consistency: 5, flowIndex: 0.5));
        Shape bore = Shape.Box(new(Slot, Width), new(Slot + Width, Height));
        Shape nozzle = Shape.Box(new(Slot - Width / 2, Width), new(Slot + 1.5 * Width, 2 * Height)).Difference(bore);
        Boundaries boundaries = new()
        {
            Left = Boundary.Outlet(),
            Right = Boundary.Outlet(),
            Bottom = Boundary.Wall(new Vector3D(speed, 0)),
            Top = Boundary.Inflow(at => new(0, at.X is > Slot and < Slot + Width ? -flowRate / Width : 0)),
        };
        SimulationOptions options = new()
        {
            Ambient = Material.Air,
            Fill = bore,
            Obstacles = [new(nozzle)],
            BodyForce = BodyForce.Gravity(new(0, -9.81)),
        };
        if (flow.Get(Hot))
        {
            paste = paste with { Temperature = 345, Thermal = new(10, 1500) { Melting = new(330, 340, latentHeat: 5e4) } };
            boundaries = boundaries with { Bottom = boundaries.Bottom.WithHeatTransfer(4000, Material.Air.Temperature) };
        }

        Grid grid = Grid.Rectangle(Length, Height, 11 * flow.Cells(12), 2 * flow.Cells(12));

        using Simulation simulation = flow.Create(grid, paste, boundaries, options);
        double end = flow.End ?? 2 * transit;
        flow.Animate(simulation, "extrusion.png", Schedule.AfterEvery(end / 40));
        flow.Run(simulation, end);

        // The bead has set well before the last quarter of the plate. Lines far below its top are around trapped air.
        Vector3D[] surface =
            [.. simulation.State.InterfaceLines().SelectMany(line => line).Where(at => at.X > 0.75 * Length)];
        double top = surface.Select(at => at.Y).DefaultIfEmpty(0).Max();
        IEnumerable<double> heights = surface.Select(at => at.Y).Where(height => height > 0.5 * top);

        // An overfed nozzle also spills upstream.
        bool isSpilling = simulation.State.Region(paste).Low.X < Slot - Width / 2;
        flow.Output.Compare("thickness", heights.DefaultIfEmpty(0).Average(), isSpilling ? null : flowRate / speed);
        flow.Output.Picture("bead.png", path => Figures.SaveFlow(path, simulation, new() { Title = paste.Law.ToString() }));
        if (!flow.Get(Hot))
            return;
        FlowState state = simulation.State;
        flow.Output.Report("frozenFraction", state.Totals().FrozenVolume / state.Region(paste).Volume);
        MapOptions map = new() { Label = "temperature (K)", Distance = state.Distance() };
        flow.Output.Picture("temperature.png", path => Figures.SaveMap(path, state.Temperature(), map));
        flow.Output.Picture(
            "frozen.png", path => Figures.SaveMap(path, state.SolidFraction(), map with { Label = "solid fraction" }));
    }
}
