namespace Gpr.Numerics.Tests;

/// <summary>Single meetings of features, each against what must hold exactly.</summary>
public class MeetingFeatureTests
{
    private static readonly Side[] Sides = [Side.Left, Side.Right, Side.Bottom, Side.Top];

    private static Boundaries Stream(double speed) =>
        Boundaries.Walls with { Bottom = Boundary.Inflow(new Vector3D(0, speed)), Top = Boundary.Outlet() };

    // A creeping flow has no momentum to take up a net force.
    [Test]
    public void TheForcesOnTheSidesBalanceThoughCornersAreSingular([Values] bool isOpen, [Values(0, 30)] double yieldStress)
    {
        using Simulation box = new(Square(14), new(1e-9, new Bingham(yieldStress, 1)), isOpen ? Stream(1) : Lid(), Quiet);
        box.RunToSteadyState();
        Vector3D[] forces = [.. Sides.Select(box.State.ForceOn)];
        Assert.That(forces.Aggregate((sum, force) => sum + force).Length, Is.LessThan(3e-3 * forces.Sum(one => one.Length)));
    }

    [Test]
    public void AWallPullsTwoMaterialsWithItsGivenStress()
    {
        Boundaries sides = Boundaries.Walls with { Right = Boundary.StressDrivenWall(new Vector3D(0, 2)) };
        SimulationOptions options = Quiet with
        {
            Ambient = new(1e-3, new Newtonian(0.01)),
            Fill = Shape.HalfSpace(new(0, 0.47), new(0.2, 1)),
        };
        using Simulation box = new(Square(16), new(1e-3, new Newtonian(1)), sides, options);
        box.RunUntil(1e-3);
        Assert.That(-box.State.ForceOn(Side.Right).Y, Is.EqualTo(2).Within(2).Percent);
    }

    // The film on the wall breaks down to half its strength, and would have to shear at 1e9 /s.
    [Test]
    public void AWallThatRunsAwayOnABrokenFilmGetsAWarning([Values(1500, 2100)] double stress)
    {
        Material gel = new(1e-3, RelaxationLaw.Houska(1000, 1000, 0.25, 0.4, buildUp: 0, breakDown: 5));
        Boundaries sides = Boundaries.Walls with { Right = Boundary.StressDrivenWall(new Vector3D(0, stress)) };
        using Simulation box = new(Square(12), gel, sides, Quiet);
        box.RunUntil(1e-3);
        double borne = -box.State.ForceOn(Side.Right).Y / stress;
        Assert.That(borne < 0.9, Is.EqualTo(stress > 2000), $"it bears {borne}");
        Assert.That(box.Warnings.Any(text => text.Contains("bears only", StringComparison.Ordinal)), Is.EqualTo(borne < 0.9));
    }

    // The layer that shears is so thin that the torque is that of the yield stress, 2πR²σ_Y.
    [Test]
    public void ARodSpinsInAVeryStiffPaste([Values(300, 1e4)] double yieldStress)
    {
        Obstacle rod = new Obstacle(Shape.Disc(new(0.51, 0.48), 0.25)).Spinning(new(0.51, 0.48), 1);
        using Simulation cup = new(
            Square(24), new(1e-6, new Bingham(yieldStress, 1)), Boundaries.Walls, Quiet with { Obstacles = [rod] });
        cup.RunUntil(1e-3);
        Assert.That(-cup.State.TorqueOn(rod).Z / (2 * Math.PI * 0.25 * 0.25 * yieldStress), Is.InRange(0.95, 1.25));
        Assert.That(cup.Warnings, Has.Some.Contains("sheared layer on the obstacles"));
    }

    // Pressure alone would press with 2πRγ more, which is twenty times the weight.
    [Test]
    public void AFloorBearsTheWeightOfADrop([Values] bool isObstacle)
    {
        double level = isObstacle ? 0.00031 : 0;
        Material oil = new(1000, new Newtonian(0.1));
        Obstacle floor = new(Shape.HalfSpace(new(0, level), new(0, 1)));
        SimulationOptions options = Quiet with
        {
            Ambient = Material.Air,
            Fill = Shape.Sphere(new(0, level), 0.001),
            SurfaceTension = 0.07,
            BodyForce = BodyForce.Gravity(new(0, -9.81)),
            Obstacles = isObstacle ? [floor] : [],
        };
        Boundaries open = Boundaries.Walls with { Top = Boundary.Outlet() };
        using Simulation drop = new(Grid.Axisymmetric(0.002, 0.002, 24, 24), oil, open, options);
        drop.RunUntil(0.02);
        Vector3D force = isObstacle ? drop.State.ForceOn(floor) : drop.State.ForceOn(Side.Bottom);
        Assert.That(-force.Y, Is.EqualTo(9810 * 2 * Math.PI / 3 * 1e-9).Within(0.02 * 2 * Math.PI * 0.001 * 0.07));
    }

    // Wilhelmy's plate: each face is pulled down by γ cos θ.
    [Test]
    public void AMeniscusPullsOnAPlate([Values(45, 120)] double degrees)
    {
        double angle = degrees * Math.PI / 180;
        Obstacle plate = new Obstacle(Shape.HalfSpace(new(0.0011, 0), new(1, 0))).WithContactAngle(angle);
        SimulationOptions options = Quiet with
        {
            Ambient = Material.Air,
            Fill = Shape.HalfSpace(new(0, 0.004), new(0, 1)),
            SurfaceTension = 0.07,
            Obstacles = [plate],
        };
        Boundaries sides = Boundaries.Walls with { Right = Boundary.NoSlip.WithContactAngle(angle) };
        using Simulation slot = new(Grid.Rectangle(0.006, 0.008, 24, 32), new(1000, new Newtonian(0.1)), sides, options);
        slot.RunUntil(0.15);
        double[] pulls = [slot.State.ForceOn(plate).Y, slot.State.ForceOn(Side.Right).Y];
        Assert.That(pulls, Is.All.EqualTo(-0.07 * Math.Cos(angle)).Within(5).Percent);
    }

    [Test]
    public void AStreamTakesAwayTheHeatOfAFixedBody()
    {
        Material oil = new(1, new Newtonian(1)) { Temperature = 300, Thermal = new(0.01, 1) };
        Obstacle rod = new Obstacle(Shape.Disc(new(0.48, 0.45), 0.22)).WithTemperature(310);
        using Simulation channel = new(Square(18), oil, Stream(1), Quiet with { Obstacles = [rod] });
        channel.RunToSteadyState();
        FlowState state = channel.State;
        Assert.That(Sides.Sum(state.HeatFlowThrough), Is.EqualTo(-state.HeatFlowInto(rod)).Within(0.5).Percent);
    }

    // With cold walls and no source, all ends frozen and at rest. The crust is first one cell thick, and meets the outlet.
    [Test]
    public void AColdPipeFreezesShut([Values] bool isOpen)
    {
        Material wax = new(1, new HerschelBulkley(3, 1, 0.6))
        {
            Temperature = 310,
            Thermal = new(4000, 1000) { Melting = new(304, 2e4) },
        };
        Boundaries sides = Boundaries.Walls with { Right = Boundary.NoSlip.WithTemperature(300) };
        sides = isOpen
            ? sides with { Bottom = Boundary.PressureInlet(19), Top = Boundary.Outlet() }
            : sides.PeriodicAlong(Axis.Y);
        using Simulation pipe = new(Grid.Axisymmetric(1, 1.2, 14, 15), wax, sides, isOpen ? Quiet : Pushed(16, Axis.Y));
        Assert.That(pipe.RunToSteadyState().IsSteady);
        Assert.That(pipe.State.At(new(0.1, 1.1)).SolidFraction, Is.EqualTo(1));
        Assert.That(pipe.State.FlowRateThrough(Side.Top), Is.Zero.Within(1e-3));
    }
}
