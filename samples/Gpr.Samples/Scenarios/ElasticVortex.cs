using System.CommandLine;

namespace Gpr.Samples;

/// <summary>A Taylor-Green vortex in a periodic elastic solid, which swings to and fro.</summary>
internal static class ElasticVortex
{
    private const double Gamma = 1.4, Wavenumber = 2 * Math.PI;

    private static readonly Option<double?> Amplitude = Options.Positive("--amplitude", "Greatest speed at the start (0.1)");
    private static readonly Option<double?> Mach = Options.Between("--mach", "Amplitude over the sound speed (0.01)", 1e-6, 1);

    public static Command Command() =>
        Flow.Scenario("elastic-vortex", "A vortex in an elastic solid; by default curl-preserving, to t = 1.", [Amplitude, Mach, Flow.Dimensions], Run);

    private static void Run(Flow flow)
    {
        if (flow.Law is not null)
            throw new BadOptionException("--kappa, --n and --yield-stress", "this solid never flows; leave them out.");
        bool isCube = flow.Get(Flow.Dimensions) == 3;
        int cells = flow.Cells(isCube ? 32 : 64);
        double density = flow.Density, speed = flow.Get(Amplitude) ?? 0.1, sound = speed / (flow.Get(Mach) ?? 0.01);
        Material solid = new(density, flow.Get(MaterialOptions.ShearSpeed) ?? 5 * speed, RelaxationLaw.Elastic)
        {
            EquationOfState = new IdealGas(Gamma, referencePressure: density * sound * sound / Gamma),
        };
        Grid grid = isCube ? Grid.Box(1, 1, 1, cells, cells, cells) : Grid.Rectangle(1, 1, cells, cells);
        InitialConditions start = new()
        {
            Velocity = at => speed * Math.Cos(Wavenumber * at.Z) * new Vector3D(
                Math.Sin(Wavenumber * at.X) * Math.Cos(Wavenumber * at.Y), -Math.Cos(Wavenumber * at.X) * Math.Sin(Wavenumber * at.Y)),
        };

        using Simulation simulation = flow.Create(grid, solid, Boundaries.Periodic, new() { Scheme = Scheme.CurlPreserving, InitialConditions = start });
        FlowState state = simulation.State;
        Totals before = state.Totals();
        flow.Run(simulation, defaultEndTime: 1);

        Totals after = state.Totals();
        Field<Cell> densities = state.Density();
        flow.Output.Report("maxCurl", Enum.GetValues<Axis>().Max(row => Operators.Curl(state.Distortion(row)).Magnitude().Max()));
        flow.Output.Report("massDrift", Math.Abs(after.Mass / before.Mass - 1));
        flow.Output.Report("energyDrift", Math.Abs(after.TotalEnergy / before.TotalEnergy - 1));
        flow.Output.Report("maxDensityDeviation", Math.Max(densities.Max() / density - 1, 1 - densities.Min() / density));
        flow.Output.Report("mechanicalEnergyKept", (after.KineticEnergy + after.ElasticEnergy) / before.KineticEnergy, "(exact: 1)");
        MapOptions map = new() { Title = $"Elastic vortex at t = {simulation.Time}", LengthUnit = "", SlicePosition = 0 };
        flow.Output.Picture("vortex.png", path => Figures.SaveFlow(path, simulation, map));
        flow.Output.Picture("stress.png", path => Figures.SaveMap(path, state.StressNorm(), map with { Label = "stress" }));
    }
}
