namespace Gpr.Numerics.Tests;

/// <summary>Every later version must pass these with the files unchanged.</summary>
public class ReleasedCheckpointTests
{
    private static Simulation Create(string name, ShearMode shear = ShearMode.Automatic)
    {
        Material gel = new(1, new Bingham(1, 1));
        Grid layer = Grid.Rectangle(0.1, 1, 2, 20);
        SimulationOptions push = Pushed(10) with { Shear = shear };
        InitialConditions layers = new() { Density = at => 2 - at.Y };
        return name switch
        {
            "channel" or "channel-search" => new(layer, gel, Slit, push),
            "elastic-search" => new(layer, new(1, 40, gel.Law), Slit, push),
            "gas-search" => new(layer, gel with { EquationOfState = new IdealGas(1.4, 1e6) }, Slit, push),
            "layered" =>
                new(layer, gel, Slit, push with { InitialConditions = layers with { Temperature = at => 300 + at.Y } }),
            "layered-search" => new(layer, gel, Slit, push with { InitialConditions = layers }),
            "spinning" => new(layer, gel, Slit, push with { Scheme = Scheme.CurlPreserving }),
            "slab-search" => new(Grid.Box(0.1, 1, 0.1, 2, 20, 2), gel, Slit.PeriodicAlong(Axis.Z), push),
            _ => new(Square(16), new(1, new Bingham(10, 1)), Lid(), Quiet with { Shear = shear }),
        };
    }

    // The numbers are those that 0.1.0 read from the state which it saved.
    [TestCase("channel", 0.05, 56, 0.27946847942803277, 1.6344813703969634, 0.007147351921110578)]
    [TestCase("channel-search", 0.15410875744708052, 70, 0.5001830856864711, 2.5576657096347497, 0.04878031655518617)]
    [TestCase("elastic-search", 0.1539937996288244, 70, 0.5000625411376716, 2.5571407947567435, 0.048724979940595894)]
    [TestCase("gas-search", 0.15259441895972511, 70, 0.498559826378868, 2.550378193839116, 250000.04805189255)]
    [TestCase("layered", 0.05, 122, 0.20393155608730018, 1.406477171776164, 0.005132449670134766)]
    [TestCase("layered-search", 0.07172037520844848, 70, 0.2682850972625049, 1.6518228865227234, 0.010211509076537926)]
    [TestCase("spinning", 0.05, 56, 0.27935004266054275, 1.6330634566078464, 0.007142412716630356)]
    [TestCase("slab-search", 0.15410875723965312, 70, 0.5001830856850558, 2.557665719613872, 0.0048780316472426585)]
    [TestCase("cavity-search", 0.048306491424588115, 100, 3.963952678128808E-05, 2.1372358884709026, 1.299998666976489)]
    public void AFileOfVersionOneOpensWholeAndGoesOn(
        string name, double time, long steps, double speed, double stress, double energy)
    {
        foreach (ShearMode shear in new[] { ShearMode.Automatic, ShearMode.Explicit })
        {
            using Simulation simulation = Create(name, shear);
            Checkpoint.Restore(simulation, Fixture($"{name}-v1.gpr"));
            PointState point = simulation.State.At(new(0.05, 0.2, 0.05));
            Assert.That(simulation.Steps, Is.EqualTo(steps));
            Assert.That(
                new[] { simulation.Time, point.Velocity.X, point.Stress.XY, simulation.State.Totals().TotalEnergy },
                Is.EqualTo(new[] { time, speed, stress, energy }).Within(1e-9).Percent);
            GoOn(simulation, name);
        }
    }

    [Test]
    public void AFileOfVersionTwoGoesOn(
        [Values("channel", "channel-search", "layered", "spinning", "elastic-search")] string name)
    {
        using Simulation simulation = Create(name, ShearMode.Implicit);
        Checkpoint.Restore(simulation, Fixture($"{name}-v2.gpr"));
        Assert.That(simulation.Iterations, Is.Positive);
        GoOn(simulation, name);
    }

    // It was saved at t = 0.1, when the rod had moved by 0.05.
    [Test]
    public void AFileOfVersionTwoKeepsItsMaterialsHeatAndBodies()
    {
        using Simulation simulation = Stirred();
        Checkpoint.Restore(simulation, Fixture("stirred-v2.gpr"));
        FlowState state = simulation.State;
        Assert.That(simulation.Time, Is.EqualTo(0.1));
        Assert.That(state.At(new(0.68, 0.75)).IsInObstacle);
        Assert.That(state.At(new(0.37, 0.75)).IsInObstacle, Is.False);
        Assert.That(state.Totals().FrozenVolume, Is.Positive);
        Assert.That(state.At(new(0.5, 0.3)).Structure, Is.InRange(0.21, 0.2 + 0.8 * (1 - Math.Exp(-0.1)) + 1e-3));
        simulation.RunUntil(0.15);
        Assert.That(state.Region(simulation.Material).Volume, Is.EqualTo(0.4).Within(1e-6));
        Assert.That(state.TracerAt("age", new(0.5, 0.3)), Is.EqualTo(0.15).Within(1e-6));
    }

    // It was saved after ten iterations. Couette flow has an even structure, a/(a + bγ̇), and conducts a straight line.
    [Test]
    public void ASearchOfVersionTwoWithHeatAndStructureGoesOn()
    {
        using Simulation simulation = Sheared();
        Checkpoint.Restore(simulation, Fixture("heated-search-v2.gpr"));
        Assert.That(simulation.Steps, Is.EqualTo(10));
        Assert.That(simulation.RunToSteadyState().IsSteady);
        PointState point = simulation.State.At(new(0.05, 0.3));
        Assert.That(new[] { point.Velocity.X, point.Structure, point.Temperature }, Is.EqualTo([0.3, 0.5, 303]).Within(1e-3));
    }

    private static Material Gel(Melting? melting) => new(1, RelaxationLaw.Houska(0.1, 0.1, 1, 1, buildUp: 1, breakDown: 1))
    {
        Temperature = 305,
        Structure = 0.2,
        Thermal = new(0.1, 1) { Melting = melting },
    };

    private static Simulation Stirred()
    {
        SimulationOptions options = Quiet with
        {
            Ambient = new(0.1, new Newtonian(0.01)) { Temperature = 305, Thermal = new(0.01, 1) },
            Fill = Shape.HalfSpace(new(0, 0.4), new(0, 1)),
            Obstacles = [new Obstacle(Shape.Disc(new(0.5, 0.75), 0.15)).Moving(new Vector3D(0.5, 0))],
            Tracers = [new Tracer("age").WithSource(1)],
        };
        Boundaries sides = Boundaries.Walls with
        {
            Left = Boundary.NoSlip.WithSlip(0.01, 1),
            Bottom = Boundary.NoSlip.WithTemperature(290),
        };
        return new(Square(16), Gel(new(298, 300, 5)), sides, options);
    }

    private static Simulation Sheared()
    {
        Boundaries sides = Slit with
        {
            Bottom = Boundary.NoSlip.WithTemperature(300),
            Top = Boundary.Wall(new Vector3D(1, 0)).WithTemperature(310),
        };
        return new(Grid.Rectangle(0.1, 1, 2, 20), Gel(null), sides, Quiet);
    }

    private static void GoOn(Simulation simulation, string name)
    {
        if (name.EndsWith("search", StringComparison.Ordinal))
            Assert.That(simulation.RunToSteadyState().IsSteady);
        else
            simulation.RunUntil(2);
        ChannelFlow exact = new(new Bingham(1, 1), 1, 10);
        if (name == "cavity-search")
            Assert.That(RigidCavity.Named("bingham-re1-bi10").Error(simulation).Both, Is.LessThan(0.02));
        else
            Assert.That(Layer.Error(Layer.Profile(simulation), exact.Velocity), Is.LessThan(0.005));
    }
}
