using System.CommandLine;

namespace Gpr.Samples;

/// <summary>Flow between walls, or down a film, driven by a uniform force.</summary>
internal static class Poiseuille
{
    public static readonly Option<bool> FreeSurface = Options.Flag("--free-surface", "Make the top free-slip");

    public static Command Command() => Flow.Scenario(
        "poiseuille", "Plane Poiseuille flow.", [Flow.Width, Flow.PressureGradient, FreeSurface, Layer.Aspect], Run);

    private static void Run(Flow flow)
    {
        double width = flow.Get(Flow.Width) ?? 1;
        double gradient = flow.Get(Flow.PressureGradient) ?? 1;
        bool isFilm = flow.Get(FreeSurface);
        HerschelBulkley law = flow.Law ?? new Bingham(yieldStress: 0.2, plasticViscosity: 1);
        Boundary top = isFilm ? Boundary.FreeSlip : Boundary.NoSlip;
        Boundaries boundaries = Boundaries.Walls.PeriodicAlong(Axis.X) with { Top = top };
        SimulationOptions options = new() { BodyForce = BodyForce.PerVolume(new Vector3D(gradient, 0)) };

        using Simulation simulation = flow.Create(Layer.Grid(flow), flow.Material(law), boundaries, options);
        flow.Run(simulation);

        // A film is half of a channel.
        Layer.Report(flow, simulation, new ChannelFlow(law, isFilm ? 2 * width : width, gradient).Velocity);
    }
}
