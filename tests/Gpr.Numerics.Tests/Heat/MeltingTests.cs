using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace Gpr.Numerics.Tests;

public class MeltingTests
{
    private static readonly Material Wax = new(800, new Newtonian(0.01))
    {
        Temperature = 300,
        Thermal = new(0.2, 2000) { Expansion = 1e-3, Melting = new(300, 2e5) },
    };

    [Test]
    public void AMeltAdvancesAsNeumannsDoes([Values(0.01, 0.3, 5)] double stefan)
    {
        double root = Brent.FindRoot(x => Math.Sqrt(Math.PI) * x * Math.Exp(x * x) * SpecialFunctions.Erf(x) - stefan, 0, 3);
        Boundaries sides = Slit with { Bottom = Boundary.NoSlip.WithTemperature(300 + 100 * stefan) };
        using Simulation layer = new(Grid.Rectangle(0.001, 0.01, 4, 50), Wax, sides, Quiet);
        layer.RunUntil(Math.Pow(0.0063 / (2 * root), 2) * 800 * 2000 / 0.2);
        Assert.That(0.01 - layer.State.Totals().FrozenVolume / 0.001, Is.EqualTo(0.0063).Within(0.3).Percent);
    }

    [Test]
    public void IceGrowsIntoWarmWaterWithItsOwnProperties()
    {
        const double Solid = 2.2 / (1000 * 2100), Liquid = 0.6 / (1000 * 4200);
        Melting ice = new(273.15, 3.34e5) { SolidConductivity = 2.2, SolidHeatCapacity = 2100 };
        Material water = new(1000, new Newtonian(1e-3)) { Temperature = 283.15, Thermal = new(0.6, 4200) { Melting = ice } };

        // The front is at 2s√t.
        double Balance(double s) =>
            2.2 * 20 * Math.Exp(-s * s / Solid) / (SpecialFunctions.Erf(s / Math.Sqrt(Solid)) * Math.Sqrt(Math.PI * Solid))
            - 0.6 * 10 * Math.Exp(
                -s * s / Liquid) / (SpecialFunctions.Erfc(s / Math.Sqrt(Liquid)) * Math.Sqrt(Math.PI * Liquid))
            - 1000 * 3.34e5 * s;
        Boundaries sides = Slit with { Top = Boundary.NoSlip.WithTemperature(253.15) };
        using Simulation pond = new(Grid.Rectangle(0.002, 0.06, 4, 120), water, sides, Quiet);
        pond.RunUntil(600);
        double front = 2 * Bisection.FindRoot(Balance, 1e-5, 1e-3, 1e-6, 200) * Math.Sqrt(600);
        Assert.That(pond.State.Totals().FrozenVolume / 0.002, Is.EqualTo(front).Within(1).Percent);
    }

    [TestCase(300, false)]
    [TestCase(303, false)]
    [TestCase(300, true)]
    public void AnInsulatedBoxKeepsItsEnergyAsItMeltsAndStirs(double liquidus, bool isCurved)
    {
        Material wax = Wax with { Thermal = Wax.Thermal! with { Melting = new(300, liquidus, 2e4) } };
        SimulationOptions options = From(new() { Temperature = at => at.X < 0.0051 ? 330 : 298 }) with
        {
            BodyForce = BodyForce.Gravity(new(0, -9.81)),
            Obstacles = isCurved ? [new(Shape.Disc(new(0, 0.005), 0.002))] : [],
        };
        Grid grid = isCurved ? Grid.Axisymmetric(0.01, 0.01, 24, 24) : Grid.Rectangle(0.01, 0.01, 24, 24);
        using Simulation box = new(grid, wax, Boundaries.Walls, options);
        Totals before = box.State.Totals();
        box.RunUntil(15);
        Totals after = box.State.Totals();
        Assert.That(after.Enthalpy, Is.EqualTo(before.Enthalpy).Within(1e-8).Percent);
        Assert.That(after.FrozenVolume, Is.Not.EqualTo(before.FrozenVolume).Within(3).Percent);
        Assert.That(box.State.Velocity().Magnitude().Max(), Is.GreaterThan(1e-4));
    }

    [Test]
    public void ACrustNarrowsAGapAndBearsItsStress([Values] bool steady)
    {
        Boundaries sides = Slit with
        {
            Bottom = Boundary.NoSlip.WithTemperature(296.3),
            Top = Boundary.Wall(new Vector3D(0.1, 0)).WithTemperature(306.3),
        };
        using Simulation gap = new(Grid.Rectangle(1e-4, 1e-3, 4, 41), Wax with { Temperature = 305 }, sides, Quiet);
        if (steady)
            Assert.That(gap.RunToSteadyState().IsSteady);
        else
            gap.RunUntil(300);

        // In time a front may end anywhere within its cell.
        double force = 0.01 * 0.1 / 0.63e-3 * 1e-4, percent = steady ? 0.3 : 2;
        Assert.That(-gap.State.ForceOn(Side.Top).X, Is.EqualTo(force).Within(percent).Percent);
        Assert.That(gap.State.ForceOn(Side.Bottom).X, Is.EqualTo(force).Within(percent).Percent);
        Assert.That(gap.State.VelocityAt(0, 3e-4).X, Is.Zero.Within(1e-5));
    }

    [TestCase(300)]
    [TestCase(304, Category = Validation)]
    public void AStreamInAColdPipeEndsWithACrustAndGivesUpWhatTheWallTakes(double liquidus)
    {
        Material water = new(1000, new Newtonian(1e-3))
        {
            Temperature = 320,
            Thermal = new(0.6, 4200) { Melting = new(300, liquidus, 1e5) { SolidConductivity = 2.2 } },
        };
        Boundaries sides = Boundaries.Walls with
        {
            Bottom = Boundary.Inflow(new Vector3D(0, 0.01)),
            Top = Boundary.Outlet(),
            Right = Boundary.NoSlip.WithTemperature(at => at.Y < 0.005 ? 320 : 296),
        };
        using Simulation pipe = new(Grid.Axisymmetric(0.003, 0.04, 8, 16), water, sides, Quiet);
        Assert.That(pipe.RunToSteadyState(1e-3).IsSteady);
        Assert.That(pipe.State.At(new(0.0027, 0.03)).SolidFraction, Is.EqualTo(1).Within(1e-6));
        double givenUp = -pipe.State.HeatFlowThrough(Side.Top) - pipe.State.HeatFlowThrough(Side.Bottom);
        Assert.That(pipe.State.HeatFlowThrough(Side.Right), Is.EqualTo(givenUp).Within(1).Percent);
    }

    [Test]
    public void AFrozenMaterialWithAShearSpeedIsElastic()
    {
        Material jelly = new(1000, 2, new Newtonian(50)) { Temperature = 290, Thermal = Wax.Thermal };
        Boundaries sides = Slit with { Top = Boundary.Wall((_, time) => new(1e-4 * Math.Sin(Math.PI * time), 0)) };
        using Simulation block = new(Grid.Rectangle(0.002, 0.01, 4, 20), jelly, sides, Quiet);
        block.RunUntil(1);
        Assert.That(block.State.At(new(0, 0.005)).Stress.XY, Is.EqualTo(4000 * 2e-4 / Math.PI / 0.01).Within(1).Percent);
    }

    // A free disc turns at half the shear rate, less a little for the walls. In a uniform stream it just goes along.
    [TestCase(1e-3, 0)]
    [TestCase(10, 0.25)]
    public void AFrozenLumpTurnsAndDriftsWithTheFlow(double density, double stream)
    {
        Material melt = new(density, new Newtonian(1)) { Thermal = new(1e-7 * density, 1) { Melting = new(300, 10) } };
        Boundaries sides = Slit with
        {
            Bottom = Boundary.Wall(new Vector3D(stream - 0.5, 0)),
            Top = Boundary.Wall(new Vector3D(stream + 0.5, 0)),
        };
        InitialConditions start = new()
        {
            Temperature = at => (at - new Vector3D(0.5, 0.5)).Length < 0.13 ? 299.99 : 300.01,
            Velocity = at => new(stream + at.Y - 0.5, 0),
        };
        using Simulation shear = new(Grid.Rectangle(1.5, 1, 60, 40), melt, sides, From(start));
        shear.RunUntil(1);
        double Along(double height) => shear.State.VelocityAt(0.5 + stream, height).X;
        Assert.That((Along(0.55) - Along(0.45)) / 0.1, Is.InRange(0.44, 0.52));
        Assert.That(shear.State.At(new(0.58 + stream, 0.5)).SolidFraction, Is.GreaterThan(0.95));
        Assert.That(shear.State.At(new(0.3 + stream, 0.5)).SolidFraction, Is.LessThan(0.05));
    }

    // Hannoun, Alexiades and Mai 2005. Latent heat that went with the stream would melt 10% more on this grid.
    [Test]
    public void TheStreamDoesNotWashTinAway()
    {
        Material tin = new(7500, new Newtonian(0.006))
        {
            Temperature = 505,
            Thermal = new(60, 200) { Expansion = 2.67e-4, Melting = new(505, 6e4) },
        };
        Boundaries sides = Boundaries.Walls with { Left = Boundary.NoSlip.WithTemperature(508) };
        SimulationOptions options = Quiet with { BodyForce = BodyForce.Gravity(new(0, -10)) };
        using Simulation box = new(Grid.Rectangle(0.025, 0.1, 10, 40), tin, sides, options);
        box.RunUntil(200);
        Assert.That(0.25 - box.State.Totals().FrozenVolume / 0.01, Is.EqualTo(0.1267).Within(2).Percent);
    }
}
