namespace Gpr.Numerics.Tests;

/// <summary>Steady states by the iteration of implicit shear.</summary>
[Parallelizable(ParallelScope.All)]
public class SteadyIterationTests
{
    private static Simulation Cavity(string name, int cells)
    {
        Simulation simulation = new(Square(cells), new(1, RigidCavity.Named(name).Law), Lid(), Quiet);
        Assert.That(simulation.RunToSteadyState().IsSteady);
        return simulation;
    }

    [Test]
    public void TheCountDoesNotGrowWithTheGrid()
    {
        using Simulation coarse = Cavity("bingham-re1-bi10", 128), fine = Cavity("bingham-re1-bi10", 512);
        Assert.That(coarse.Iterations, Is.InRange(1, 150));
        Assert.That(fine.Iterations, Is.LessThan(1.3 * coarse.Iterations));
        Assert.That(RigidCavity.Named("bingham-re1-bi10").Error(coarse).Both, Is.LessThan(0.0003));
    }

    [Test]
    public void AStiffCavityMatchesTheRigidFluid()
    {
        using Simulation simulation = Cavity("bingham-re1-bi100", 128);
        Assert.That(RigidCavity.Named("bingham-re1-bi100").Error(simulation).Both, Is.LessThan(0.002));
    }

    [Test]
    public void CreepingPlugsAreMirrorImages([Values(1, 10, 50)] double bingham, [Values(64, 75)] int cells)
    {
        using Simulation simulation = new(Square(cells), new(1e-9, new Bingham(bingham, 1)), Lid(), Quiet);
        simulation.RunToSteadyState();
        Field<Vertex> yielded = simulation.State.Yielded();
        Int3[] solid = [.. yielded.Indices.Where(vertex => yielded.Local(vertex) == 0)];
        Assert.That(solid, Has.Length.GreaterThan(400));
        Assert.That(solid.Count(vertex => yielded[cells - vertex.X, vertex.Y] != 0), Is.LessThan(0.005 * solid.Length));
    }

    [Test]
    public void CouetteFlowFarBelowItsYieldStressIsStraight([Values(4, 5)] int cellsX, [Values(1, 0.4)] double n)
    {
        using Simulation simulation = new(Grid.Rectangle(0.125, 1, cellsX, 32), new(1, new HerschelBulkley(1e4, 1, n)),
            Lid().PeriodicAlong(Axis.X), Quiet);
        Assert.That(simulation.RunToSteadyState().IsSteady);
        Assert.That(simulation.Iterations, Is.LessThan(300));
        Assert.That(Layer.Error(Layer.Profile(simulation), y => y), Is.LessThan(2e-4));
        Assert.That(simulation.State.Yielded().Min(), Is.EqualTo(1));
    }

    [Test]
    public void ViscosityMaySpanFiveDecades([Values(4, 5)] int cellsX)
    {
        Material material = new(1, new Newtonian(1).WithArrheniusShift(1.2e5, 300));
        SimulationOptions options = From(new() { Temperature = at => 300 + 100 * at.Y });
        using Simulation simulation =
            new(Grid.Rectangle(0.125, 1, cellsX, 32), material, Lid().PeriodicAlong(Axis.X), options);
        Assert.That(simulation.RunToSteadyState().IsSteady);
        Assert.That(simulation.Iterations, Is.LessThan(300));
        Assert.That(simulation.State.VelocityAt(0, 0.9).X, Is.EqualTo(0.3774).Within(0.5).Percent);
    }

    [Test]
    public void GravityDoesNotStirACreepingCavity([Values] bool isSteady)
    {
        // The weight is ten orders of magnitude above the viscous force.
        SimulationOptions options = Quiet with { BodyForce = BodyForce.Gravity(new(0, -1e16)) };
        using Simulation simulation = new(Square(64), new(1e-6, new Bingham(1, 1)), Lid(), options);
        if (isSteady)
            simulation.RunToSteadyState();
        else
            simulation.RunUntil(1);
        Assert.That(RigidCavity.Named("bingham-re1-bi1").Error(simulation).Both, Is.LessThan(0.001));
    }

    // A square duct flows above the gradient (2 + √π) σ_Y/side (Mosolov and Miasnikov 1965).
    [TestCase(0.9, false)]
    [TestCase(1.1, true)]
    public void ADuctFlowsOnlyAboveItsCriticalGradient(double share, bool flows)
    {
        using Simulation simulation = new(
            Square(48), new(1, new Bingham(1, 1)), Boundaries.Walls, Pushed(share * (2 + Math.Sqrt(Math.PI)), Axis.Z));
        Assert.That(simulation.RunToSteadyState().IsSteady);
        Assert.That(simulation.State.VelocityAt(0.5, 0.5).Z, flows ? Is.GreaterThan(1e-3) : Is.LessThan(1e-7));
    }

    [Test]
    public void AnElasticSolidTakesItsLoad()
    {
        SimulationOptions options = Pushed(0.01) with { Shear = ShearMode.Implicit };
        using Simulation simulation = new(Layer.Grid(1, 20), new(1, 2, RelaxationLaw.Elastic), Slit, options);
        Assert.That(simulation.RunToSteadyState().IsSteady);
        Assert.That(simulation.State.At(new(0, 0.25)).Stress.XY, Is.EqualTo(0.0025).Within(0.1).Percent);
    }

    [Test]
    public void AGivenShearSpeedHasTheSameSteadyFlowEitherWay()
    {
        double[] Profile(ShearMode shear)
        {
            using Simulation simulation =
                new(Square(48), new(1, 12, new Bingham(0.5, 0.2)), Lid(), Quiet with { Shear = shear });
            Assert.That(simulation.RunToSteadyState().IsSteady);
            return [.. simulation.State.Along(new(0.5, 0), new(0.5, 1), 25).Select(point => point.Velocity.X)];
        }

        Assert.That(Profile(ShearMode.Implicit), Is.EqualTo(Profile(ShearMode.Explicit)).Within(0.003));
    }
}
