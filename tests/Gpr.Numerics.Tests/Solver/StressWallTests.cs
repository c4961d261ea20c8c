namespace Gpr.Numerics.Tests;

/// <summary>Walls that are driven by stress, or along which matter slides.</summary>
[TestFixture(ShearMode.Implicit)]
[TestFixture(ShearMode.Explicit)]
public class StressWallTests(ShearMode shear)
{
    private SimulationOptions Plain => Quiet with { Shear = shear };

    [Test]
    public void CouetteFlowUnderAStressFollowsTheLawAndRestsBelowYield(
        [Values(8, 11, 25)] double stress,
        [Values(0.5, 1)] double flowIndex,
        [Values(Side.Top, Side.Left, Side.Front)] Side side)
    {
        HerschelBulkley law = new(10, 2, flowIndex);
        int normal = (int)side / 2;
        Vector3D along = Vector3D.Along((Axis)((normal + 1) % 3), 0.6) + Vector3D.Along((Axis)((normal + 2) % 3), -0.8);
        Boundaries sides = Boundaries.Periodic
            .With(side, Boundary.StressDrivenWall(stress * along))
            .With(side ^ Side.Right, Boundary.NoSlip);
        Grid grid = side == Side.Front
            ? Grid.Box(0.01, 0.01, 0.01, 2, 2, 8)
            : Grid.Rectangle(0.01, 0.01, normal == 0 ? 8 : 2, normal == 0 ? 2 : 8);
        using Simulation simulation = new(grid, new(1200, law), sides, Plain);
        Assert.That(simulation.RunToSteadyState().IsSteady);
        Vector3D onWall =
            simulation.State.At(new Vector3D(0.005, 0.005, 0.005).With(normal, (int)side % 2 * 0.01)).Velocity;
        Vector3D exact = 0.01 * law.ShearRate(stress) * along;
        Assert.That((onWall - exact).Length, Is.LessThan(0.005 * exact.Length + 1e-8));
    }

    [Test]
    public void AStressStartsAndReversesAsStokesFound()
    {
        // A constant stress on a deep fluid moves its surface at 2τ √(t/(πρη)).
        Boundaries sides = Slit with { Top = Boundary.StressDrivenWall((_, time) => new(time < 1 ? 3 : -3, 0)) };
        using Simulation simulation = new(Grid.Rectangle(0.01, 0.2, 2, 160), new(1000, new Newtonian(1)), sides, Plain);
        static double Started(double time) => 6 * Math.Sqrt(time / (Math.PI * 1000));
        simulation.RunUntil(1);
        Assert.That(simulation.State.VelocityAt(0, 0.2).X, Is.EqualTo(Started(1)).Within(0.5).Percent);
        simulation.RunUntil(2);
        Assert.That(simulation.State.VelocityAt(0, 0.2).X, Is.EqualTo(Started(2) - 2 * Started(1)).Within(0.5).Percent);
    }

    [Test]
    public void AStressThatVariesAlongTheWallGivesTheCreepingFlow()
    {
        // Under τ sin kx a deep fluid has u = τ/(2ηk) sin kx at its surface.
        const double Wavenumber = Math.Tau / 0.01;
        Boundaries sides = Slit with { Top = Boundary.StressDrivenWall(at => new(Math.Sin(Wavenumber * at.X), 0)) };
        using Simulation simulation = new(Grid.Rectangle(0.01, 0.01, 96, 96), new(1000, new Newtonian(1)), sides, Plain);
        Assert.That(simulation.RunToSteadyState().IsSteady);
        Assert.That(simulation.State.VelocityAt(0.0025, 0.01).X, Is.EqualTo(0.5 / Wavenumber).Within(0.5).Percent);
    }

    [Test]
    public void APlugSticksSlidesAndThenShears([Values(1.5, 6, 18)] double wallStress, [Values(1, 0.5)] double exponent)
    {
        Bingham law = new(10, 1);
        Boundary wall = Boundary.NoSlip.WithSlip(yieldStress: 2, friction: 40, exponent);
        SimulationOptions options = Pushed(100 * wallStress) with { Shear = shear };
        using Simulation simulation =
            new(Grid.Rectangle(0.001, 0.02, 2, 48), new(1200, law), Slit with { Top = wall, Bottom = wall }, options);
        Assert.That(simulation.RunToSteadyState().IsSteady);
        double slip = Math.Pow(Math.Max(wallStress - 2, 0) / 40, 1 / exponent);
        ChannelFlow sheared = new(law, 0.02, 100 * wallStress);
        foreach (PointState point in simulation.State.Along(new(0, 0), new(0, 0.02), 5))
            Assert.That(
                point.Velocity.X, Is.EqualTo(slip + sheared.Velocity(point.Position.Y)).Within(0.005 * slip + 1e-8));
        Assert.That(simulation.Warnings, Is.Empty);
    }

    [Test]
    public void AMovingWallDragsAPlugUpToSpeed()
    {
        // ρH du/dt = τ_s + β (U − u), until the plug sticks.
        Boundaries sides =
            Slit with { Bottom = Boundary.Wall(new Vector3D(0.5, 0)).WithSlip(2, 10), Top = Boundary.FreeSlip };
        using Simulation simulation = new(Grid.Rectangle(0.002, 0.01, 2, 16), new(1000, new Bingham(50, 1)), sides, Plain);
        simulation.RunUntil(1);
        Assert.That(simulation.State.VelocityAt(0, 0.005).X, Is.EqualTo(0.7 * (1 - Math.Exp(-1))).Within(0.5).Percent);
        simulation.RunUntil(2);
        Assert.That(simulation.State.VelocityAt(0, 0).X, Is.EqualTo(0.5).Within(0.5).Percent);
    }

    [Test]
    public void APlugSlidesThroughADieAndAlongADuct()
    {
        Material paste = new(1200, new Bingham(50, 1));
        Boundary wall = Boundary.NoSlip.WithSlip(5, 200);
        Boundaries sides = new()
        {
            Left = Boundary.Inflow(new Vector3D(0.05, 0)),
            Right = Boundary.Outlet(),
            Bottom = wall,
            Top = wall,
        };
        using Simulation die = new(Grid.Rectangle(0.1, 0.02, 40, 16), paste, sides, Plain);
        Assert.That(die.RunToSteadyState().IsSteady);
        Assert.That(die.State.ForceOn(Side.Top).X, Is.EqualTo(0.1 * (5 + 200 * 0.05)).Within(0.5).Percent);
        Assert.That(die.State.VelocityAt(0.05, 0).X, Is.EqualTo(0.05).Within(0.5).Percent);

        SimulationOptions options = Plain with { BodyForce = BodyForce.HoldingFlowRate(Axis.Z, 0.05 * 0.02 * 0.01) };
        using Simulation duct =
            new(Grid.Rectangle(0.02, 0.01, 16, 12), paste, sides with { Left = wall, Right = wall }, options);
        Assert.That(duct.RunToSteadyState().IsSteady);
        Assert.That(duct.State.HoldingForce, Is.EqualTo(15 * 0.06 / (0.02 * 0.01)).Within(0.5).Percent);
    }

    [Test]
    public void APlugSlidesThroughAShortDieOnLittleFriction()
    {
        Boundary wall = Boundary.NoSlip.WithSlip(1.3, 0.015, 1.5);
        Boundaries sides = new() { Left = Boundary.Inflow(new Vector3D(2.6, 0)), Right = Boundary.Outlet() };
        sides = sides with { Bottom = wall, Top = wall };
        using Simulation die = new(Grid.Rectangle(0.05, 0.033, 27, 19), new(25, new Bingham(1.8, 0.05)), sides, Plain);
        Assert.That(die.RunToSteadyState(maxSteps: 6000).IsSteady);
        double exact = 0.05 * (1.3 + 0.015 * Math.Pow(2.6, 1.5));
        Assert.That(die.State.ForceOn(Side.Top).X, Is.EqualTo(exact).Within(0.5).Percent);
    }

    [Test]
    public void SlipWithNoYieldIsNaviersInACavity()
    {
        Vortex Solve(Boundary wall)
        {
            Boundaries sides = Lid() with { Left = wall, Right = wall, Bottom = wall };
            using Simulation simulation = new(Square(32), new(1, new Newtonian(0.1)), sides, Plain);
            Assert.That(simulation.RunToSteadyState().IsSteady);
            return simulation.State.PrimaryVortex();
        }

        Vortex navier = Solve(Boundary.Wall(slipLength: 0.2));
        Assert.That(
            Solve(Boundary.NoSlip.WithSlip(0, 0.5)).StreamFunction,
            Is.EqualTo(navier.StreamFunction).Within(0.5).Percent);
    }

    [Test]
    public void AStressOnACavityGivesTheFlowThatPullsWithThatStress([Values(0, 10)] double yieldStress)
    {
        Material material = new(1000, new Bingham(yieldStress, 1));
        Boundaries sides = Boundaries.Walls with { Top = Boundary.StressDrivenWall(new Vector3D(30, 0)) };
        Grid grid = Grid.Rectangle(0.05, 0.05, 32, 32);
        using Simulation pulled = new(grid, material, sides, Plain);
        pulled.RunUntil(3);

        // A lid that moves as that wall does must feel the same stress.
        sides = sides with { Top = Boundary.Wall(at => new(pulled.State.VelocityAt(at.X, at.Y).X, 0)) };
        using Simulation moved = new(grid, material, sides, Quiet);
        Assert.That(moved.RunToSteadyState().IsSteady);
        foreach (PointState point in moved.State.Along(new(0.0125, 0.05), new(0.0375, 0.05), 5))
            Assert.That(point.Stress.XY, Is.EqualTo(30).Within(1).Percent);
    }

    [Test]
    public void AnElasticGelFollowsAStressThatStartsSmoothly()
    {
        Boundary wall = Boundary.StressDrivenWall((_, time) => new(2 * (1 - Math.Cos(Math.Tau * time)), 0));
        Material gel = new(1000, Math.Sqrt(0.4), new Bingham(10, 1));
        using Simulation simulation = new(Grid.Rectangle(0.001, 0.001, 2, 8), gel, Slit with { Top = wall }, Plain);
        simulation.RunUntil(1.25);
        Assert.That(simulation.State.VelocityAt(0, 0.001).X, Is.EqualTo(2 * Math.Tau * 0.001 / 400).Within(0.5).Percent);
        Assert.That(simulation.Iterations, Is.LessThan(20_000));
    }

    [Test]
    public void APlugThatNothingHoldsHasNoSteadyState([Values] bool byPressure)
    {
        Boundaries sides = byPressure
            ? new() { Left = Boundary.PressureInlet(5), Right = Boundary.Outlet(), Top = Boundary.FreeSlip }
            : Slit with { Top = Boundary.StressDrivenWall(new Vector3D(5, 0)) };
        Material gel = new(1000, new Bingham(10, 1));
        using Simulation simulation =
            new(Grid.Rectangle(0.1, 0.01, 4, 8), gel, sides with { Bottom = Boundary.FreeSlip }, Plain);
        Assert.That(simulation.RunToSteadyState(maxSteps: 8000).IsSteady, Is.False);
    }

    [Test]
    public void BadWallsAreRefused()
    {
        Assert.That(
            () => Boundary.Outlet().WithSlip(1, 1), Throws.InvalidOperationException.With.Message.Contains("outlet"));
        Assert.That(
            () => Boundary.NoSlip.WithSlip(1, 0),
            Throws.InstanceOf<ArgumentException>().With.Message.Contains("friction is 0"));
        Assert.That(() => Boundary.Periodic.WithTemperature(300), Throws.InvalidOperationException);
        Boundaries pressing = Slit with { Top = Boundary.StressDrivenWall(new Vector3D(1, 1)) };
        Assert.That(
            () => new Simulation(Square(4), new(1, new Newtonian(1)), pressing, Plain),
            Throws.ArgumentException.With.Message.Contains("boundaries.Top has stress"));
    }
}
