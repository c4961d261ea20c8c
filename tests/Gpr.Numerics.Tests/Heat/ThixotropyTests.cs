using MathNet.Numerics.Integration;
using Wide = System.Numerics.Vector<double>;

namespace Gpr.Numerics.Tests;

public class ThixotropyTests
{
    private const double BuildUp = 0.05, BreakDown = 0.02;

    private static readonly RelaxationLaw Mud = RelaxationLaw.Houska(4, 12, 2, 1, BuildUp, BreakDown);

    private static double Equilibrium(double rate) => BuildUp / (BuildUp + BreakDown * rate);

    private static double After(double start, double rate, double time) =>
        Equilibrium(rate) + (start - Equilibrium(rate)) * Math.Exp(-(BuildUp + BreakDown * rate) * time);

    /// <summary>The root of (σ − 4 − 2γ̇)(a + bγ̇) = 12a.</summary>
    private static double EquilibriumRate(double stress)
    {
        double linear = 2 * BuildUp - BreakDown * (stress - 4), constant = BuildUp * (16 - stress);
        return stress <= 16 ? 0 : (Math.Sqrt(linear * linear - 8 * BreakDown * constant) - linear) / (4 * BreakDown);
    }

    private static IEnumerable<RelaxationLaw> Forms() =>
    [
        Mud,
        RelaxationLaw.Thixotropic((rate, s) => 4 + 12 * s + 2 * rate, (rate, s) => BuildUp * (1 - s) - BreakDown * s * rate),
        RelaxationLaw.Thixotropic(new Lanes()),
    ];

    [Test]
    public void APointFollowsItsExactSolutionAfterAStepInRate([ValueSource(nameof(Forms))] RelaxationLaw law)
    {
        foreach (RheometerReading reading in new Rheometer(new(1000, 50, law)).StepChange(40, 3, 20).Skip(100))
        {
            double structure = After(Equilibrium(40), 3, reading.Time);
            Assert.That(reading.Structure, Is.EqualTo(structure).Within(0.1).Percent);
            Assert.That(reading.Stress, Is.EqualTo(4 + 12 * structure + 6).Within(0.1).Percent);
        }
    }

    [Test]
    public void StiffKineticsReachTheirEquilibriumInOneStep()
    {
        RelaxationLaw law = RelaxationLaw.Thixotropic((rate, s) => 5 * s + rate, (rate, s) => 1e8 * (1 - s - s * s * rate));
        Matrix3 distortion = Matrix3.Identity;
        double structure = 1;
        new MaterialPoint(new(1000, 50, law)).AdvanceWithStructure(ref distortion, ref structure, Matrix3.SimpleShear(6), 1);
        Assert.That(structure, Is.EqualTo(1.0 / 3).Within(0.1).Percent);
    }

    [Test]
    public void KineticsOfSecondOrderEndOnTheirDoubleRoot()
    {
        RelaxationLaw law = RelaxationLaw.Thixotropic((rate, s) => 10 * s + rate, (rate, s) => -rate * Math.Pow(s - 0.2, 2));
        Assert.That(new Material(1000, law).ShearStress(10), Is.EqualTo(12).Within(1e-4));
    }

    [Test]
    public void StepsFollowKineticsThatQuickenAsMatterWarms()
    {
        RelaxationLaw law = RelaxationLaw.Thixotropic(
            (rate, s, _) => s + rate, (_, s, kelvin) => 0.1 * Math.Exp((kelvin - 340) / 5) * (1 - s));
        Material resin = new(1000, law) { Temperature = 300, Structure = 0, Thermal = new(0.2, 1000) };
        using Simulation pot =
            new(Square(4), resin, Boundaries.Walls, Quiet with { HeatSource = HeatSource.PerVolume(1e6) });
        pot.RunUntil(40);
        Assert.That(pot.State.Structure().Max(), Is.EqualTo(1 - Math.Exp(-0.5 * (1 - Math.Exp(-8)))).Within(0.2).Percent);
    }

    // With no build-up s = exp(−b·strain), so the loop is an integral of Gaussians.
    [Test]
    public void AHysteresisLoopHasItsArea()
    {
        HysteresisResult loop =
            new Rheometer(new(1000, 200, RelaxationLaw.Houska(4, 12, 2, 1, 0, 0.01))).HysteresisLoop(20, 10);
        double Gap(double rate) => 12 * (Math.Exp(-0.01 * rate * rate / 4) - Math.Exp(-0.01 * (200 - rate * rate / 4)));
        Assert.That(loop.Area, Is.EqualTo(SimpsonRule.IntegrateComposite(Gap, 0, 20, 100)).Within(0.3).Percent);
    }

    [Test]
    public void AChannelEndsOnTheIntegralOfItsEquilibriumCurve([Values] bool steady)
    {
        RelaxationLaw law = RelaxationLaw.Houska(4, 12, 6, 1, BuildUp, BreakDown);
        double Rate(double stress)
        {
            double linear = 6 * BuildUp - BreakDown * (stress - 4), constant = BuildUp * (16 - stress);
            return (Math.Sqrt(linear * linear - 24 * BreakDown * constant) - linear) / (12 * BreakDown);
        }

        using Simulation channel = new(Grid.Rectangle(0.001, 0.02, 4, 80), new(1200, law), Slit, Pushed(4000));
        if (steady)
            Assert.That(channel.RunToSteadyState().IsSteady);
        else
            channel.RunUntil(600);
        double plug = SimpsonRule.IntegrateComposite(Rate, 16, 40, 200) / 4000;
        Assert.That(channel.State.VelocityAt(0, 0.01).X, Is.EqualTo(plug).Within(0.3).Percent);
        Assert.That(channel.State.At(new(0, 0.002)).Structure, Is.EqualTo(Equilibrium(Rate(32))).Within(0.3).Percent);
    }

    [Test]
    public void TheEquilibriumCurveGivesItsFlowingBranch([Values(17, 30, 300)] double stress) =>
        Assert.That(new Material(1000, Mud).ShearRate(stress), Is.EqualTo(EquilibriumRate(stress)).Within(1e-3).Percent);

    [Test]
    public void AGelThatHasRestedLongerNeedsMorePressure([Values(5, 40)] double rest, [Values(0.97, 1.03)] double share)
    {
        const double Radius = 0.02;
        double gradient = share * 2 * (4 + 12 * After(0.1, 0, rest)) / Radius;
        Material mud = new(1000, Mud) { Structure = 0.1 };
        using Simulation pipe =
            new(Grid.Axisymmetric(Radius, 0.002, 100, 4), mud, Boundaries.Walls.PeriodicAlong(Axis.Y), Quiet);
        pipe.RunUntil(rest);
        pipe.ChangeDrive(bodyForce: BodyForce.PerVolume(new Vector3D(0, gradient)));
        pipe.RunUntil(rest + 0.1);
        Assert.That(pipe.State.VelocityAt(0, 0).Y, share > 1 ? Is.GreaterThan(1e-5) : Is.Zero.Within(1e-7));
    }

    [Test]
    public void APlugAgesOnItsWayDownAPipe([Values] bool steady)
    {
        Material concrete = new(2300, RelaxationLaw.Roussel(100, 30, flocculationTime: 50, breakDown: 0.01));
        Boundaries sides = new()
        {
            Left = Boundary.Inflow(new Vector3D(0.02, 0)).WithStructure(0.5),
            Right = Boundary.Outlet(),
            Bottom = Boundary.FreeSlip,
            Top = Boundary.FreeSlip,
        };
        using Simulation pipe = new(Grid.Rectangle(1, 0.1, 40, 4), concrete, sides, Quiet);
        if (steady)
            Assert.That(pipe.RunToSteadyState().IsSteady);
        else
            pipe.RunUntil(80);
        Assert.That(pipe.State.At(new(0.7, 0.05)).Structure, Is.EqualTo(0.5 + 0.7 / 0.02 / 50).Within(1).Percent);
    }

    [Test]
    public void ASearchAndStepsInTimeAgreeOnACavity()
    {
        Material gel = new(1, RelaxationLaw.Houska(0, 0.5, 1, 1, 2, 1, structureConsistency: 2));
        using Simulation searched = new(Square(24), gel, Lid(), Quiet), stepped = new(Square(24), gel, Lid(), Quiet);
        Assert.That(searched.RunToSteadyState().IsSteady);
        stepped.RunUntil(6);
        PointState found = searched.State.At(new(0.5, 0.7)), reached = stepped.State.At(new(0.5, 0.7));
        Assert.That(found.Structure, Is.EqualTo(reached.Structure).Within(1).Percent.And.LessThan(0.95));
        Assert.That(searched.State.ForceOn(Side.Top).X, Is.EqualTo(stepped.State.ForceOn(Side.Top).X).Within(1).Percent);
    }

    private readonly struct Lanes : IThixotropy
    {
        public Wide Stress(Wide shearRate, Wide structure, Wide temperature) =>
            4 * Wide.One + 12 * structure + 2 * shearRate;

        public Wide Change(Wide shearRate, Wide structure, Wide temperature) =>
            BuildUp * (Wide.One - structure) - BreakDown * structure * shearRate;
    }
}
