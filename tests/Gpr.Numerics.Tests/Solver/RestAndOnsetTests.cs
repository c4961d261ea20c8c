namespace Gpr.Numerics.Tests;

/// <summary>
/// Implicit shear where a flow has no speed of its own to be measured against: at rest, and just after.
/// </summary>
[Parallelizable(ParallelScope.All)]
public class RestAndOnsetTests
{
    private static readonly Material Water = new(1000, new Newtonian(1e-3));

    private static SimulationOptions Pushed(Func<double, double> force) =>
        Quiet with { BodyForce = BodyForce.PerVolume((_, time) => new(force(time), 0)) };

    [Test]
    public void AFluidThatNothingDrivesStaysAtRest([Values(0, 0.5, 1, 1.5)] double n, [Values] bool isSteady)
    {
        RelaxationLaw law = n == 0 ? new Newtonian(0) : new PowerLaw(2, n);
        using Simulation simulation = new(Square(16), new(1000, law), Boundaries.Walls, Quiet);
        if (isSteady)
            Assert.That(simulation.RunToSteadyState().IsSteady);
        simulation.RunUntil(simulation.Time + 1);
        Assert.That(simulation.State.Velocity().Magnitude().Max(), Is.Zero);
    }

    [Test]
    public void AForceMayStartLate()
    {
        using Simulation simulation = new(Layer.Grid(1e-3, 20), Water, Slit, Pushed(time => time < 3 ? 0 : 80));
        simulation.RunUntil(60);
        Assert.That(simulation.State.VelocityAt(0, 5e-4).X, Is.EqualTo(80 * 1e-6 / 8e-3).Within(0.1).Percent);
        Assert.That(simulation.Steps, Is.LessThan(1000));
    }

    [Test]
    public void AGelFollowsAForceThatCreepsThroughYield([Values(0.35, 1)] double n)
    {
        HerschelBulkley law = new(50, 20, n);
        static double Force(double time) => 1e4 * time / 47.3;
        using Simulation simulation = new(Layer.Grid(0.01, 128), new(1000, law), Slit, Pushed(Force));
        simulation.RunUntil(47);
        Assert.That(simulation.State.VelocityAt(0, 0.005).X, Is.Zero.Within(1e-9));
        foreach (double time in new[] { 60, 100 })
        {
            simulation.RunUntil(time);
            double exact = new ChannelFlow(law, 0.01, Force(time)).Velocity(0.005);
            Assert.That(simulation.State.VelocityAt(0, 0.005).X, Is.EqualTo(exact).Within(1).Percent);
        }
    }

    // Until the sheared layers grow, a plug gains the force less the yield stress on its two sides.
    [Test]
    public void APlugIsHeldBackFromTheFirstStep()
    {
        using Simulation simulation = new(Layer.Grid(1, 9), new(1, new Bingham(0.11, 1e-7)), Slit, Pushed(_ => 0.33));
        simulation.RunUntil(1);
        Assert.That(simulation.State.VelocityAt(0, 0.5).X, Is.EqualTo(0.11).Within(0.1).Percent);
    }

    [Test]
    public void AThinningFluidStartsInAShortRun([Values(0.15, 0.4)] double n)
    {
        // It cannot outrun free acceleration, and its walls hold back less than half of the force.
        using Simulation simulation = new(Layer.Grid(0.02, 32), new(1000, new PowerLaw(5, n)), Slit, Pushed(_ => 1000));
        simulation.RunUntil(1e-3);
        Assert.That(simulation.State.VelocityAt(0, 0.01).X, Is.InRange(0.5e-3, 1e-3));
    }

    [Test]
    public void AnInflowMayRiseFromNothingInALongChannel()
    {
        Boundaries sides = Boundaries.Walls with
        {
            Left = Boundary.Inflow((_, time) => new(0.01 * Math.Min(time / 1000, 1), 0)),
            Right = Boundary.Outlet(),
        };
        using Simulation simulation =
            new(Grid.Rectangle(1000, 10, 24, 16), new(2600, new Bingham(5000, 1e5)), sides, Quiet);
        simulation.RunUntil(2000);
        Assert.That(simulation.State.FlowRateThrough(Side.Right), Is.EqualTo(0.1).Within(0.01).Percent);
        Assert.That(simulation.Steps, Is.LessThan(500));
    }

    [Test]
    public void AYieldStressHoldsADenseBlobAndTheClockGoesOn()
    {
        InitialConditions blob = new() { Density = at => (at - new Vector3D(0.05, 0.05)).Length < 0.015 ? 1500 : 1000 };
        SimulationOptions options = From(blob) with { BodyForce = BodyForce.Gravity(new(0, -9.81)) };
        using Simulation simulation = new(
            Grid.Rectangle(0.1, 0.1, 20, 20), new(1000, new HerschelBulkley(50, 20, 0.35)), Boundaries.Walls, options);
        Assert.That(simulation.RunToSteadyState().IsSteady);
        Assert.That(simulation.Time, Is.LessThan(1e3));
        simulation.RunUntil(simulation.Time + 5);
        Assert.That(simulation.State.Velocity().Magnitude().Max(), Is.LessThan(1e-9));
        Assert.That(simulation.State.At(new(0.05, 0.05)).Density, Is.EqualTo(1500).Within(1e-3));
    }

    [Test]
    public void WeightDoesNotEndTheSearchForASlowFlow()
    {
        double Speed(double gravity)
        {
            using Simulation simulation =
                new(Square(32), Water, Lid(1e-6), Quiet with { BodyForce = BodyForce.Gravity(new(0, -gravity)) });
            Assert.That(simulation.RunToSteadyState().IsSteady);
            return simulation.State.VelocityAt(0.5, 0.5).X;
        }

        Assert.That(Speed(9.81), Is.EqualTo(Speed(0)).Within(2e-10));
    }

    [Test]
    public void AWeakVortexKeepsItsPhaseOnAFastStream()
    {
        const double Wavenumber = 2 * Math.PI / 0.01, Stream = 0.1, Swirl = 0.01, End = 0.1;
        static Vector3D Exact(Vector3D at, double time)
        {
            double x = Wavenumber * (at.X - Stream * time), y = Wavenumber * at.Y;
            double size = Swirl * Math.Exp(-2e-6 * Wavenumber * Wavenumber * time);
            return new(Stream + size * Math.Sin(x) * Math.Cos(y), -size * Math.Cos(x) * Math.Sin(y));
        }

        using Simulation simulation = new(Grid.Rectangle(0.01, 0.01, 64, 64), Water, Boundaries.Periodic,
            From(new() { Velocity = at => Exact(at, 0) }));
        simulation.RunUntil(End);
        IEnumerable<PointState> line = simulation.State.Along(new(0, 0.0025), new(0.01, 0.0025), 17);
        Assert.That(line.Max(point => (point.Velocity - Exact(point.Position, End)).Length), Is.LessThan(0.03 * Swirl));
    }
}
