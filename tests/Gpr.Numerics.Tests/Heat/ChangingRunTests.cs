namespace Gpr.Numerics.Tests;

/// <summary>Heat and thixotropy beside the other features, and what they refuse.</summary>
public class ChangingRunTests
{
    private static readonly ThermalProperties Conducting = new(0.02, 1) { Expansion = 0.01 };
    private static readonly Material Oil = new(1, new Newtonian(0.05)) { Temperature = 300, Thermal = Conducting };

    private static Simulation Create(int variant, int threads = 1, double wall = 305)
    {
        Grid grid = variant switch
        {
            0 => Grid.Rectangle(1, 1, 71, 66),
            1 => Grid.Axisymmetric(1, 1, 21, 18),
            2 => Grid.Box(1, 1, 1, 10, 9, 8),
            _ => Square(20),
        };
        RelaxationLaw law = variant % 2 == 0 ? RelaxationLaw.Houska(0.001, 0.002, 0.05, 1, 1, 1) : new Bingham(0.001, 0.05);
        Material material = new(1, law.WithArrheniusShift(2e4, 300))
        {
            Temperature = 301,
            Thermal = Conducting with
            {
                Melting = variant is 1 or 2 or 4 ? new(299, 300, 5) : null,
                FluxRelaxationTime = variant == 5 ? 0.1 : 0,
            },
        };
        Obstacle body = new Obstacle(Shape.Disc(new(0.6, 0.4), 0.18)).WithHeatTransfer(1, 303);
        SimulationOptions options = Quiet with
        {
            Threads = threads,
            BodyForce = BodyForce.Gravity(new(0, -1)),
            FrictionalHeating = true,
            HeatSource = variant == 5 ? HeatSource.PerVolume((at, time) => at.X * time) : null,
            Obstacles = variant == 3 ? [body.Moving(new Vector3D(-0.1, 0))] : variant == 1 ? [body] : [],
            Ambient = variant == 4 ? new(0.01, new Newtonian(1e-3)) { Thermal = new(0.001, 1) } : null,
            Fill = variant == 4 ? Shape.Disc(new(0.3, 0.2), 0.45) : null,
        };
        Boundaries sides = Boundaries.Walls with
        {
            Right = Boundary.NoSlip.WithTemperature(wall),
            Bottom = Boundary.NoSlip.WithTemperature(285),
            Left = variant == 5 ? Boundary.Inflow(new Vector3D(0.1, 0)) : Boundary.FreeSlip,
            Top = variant == 5 ? Boundary.Outlet() : Boundary.NoSlip,
        };
        return new(grid, material, sides, options);
    }

    [Test]
    public void AHeatedRunResumesToTheSameBitsOnOtherThreadsAndAllocatesNothing([Range(0, 5)] int variant)
    {
        using Simulation whole = Create(variant), resumed = Create(variant, threads: 3);
        AssertResumesToTheSameBits(whole, resumed, time: variant == 0 ? 0.02 : 0.3);
    }

    [Test]
    public void AHeatedSearchResumesToTheSameBits([Values(1, 2, 6)] int variant)
    {
        using Scratch scratch = new();
        using Simulation whole = Create(variant), resumed = Create(variant, threads: 2);
        whole.AddCallback(Schedule.EverySteps(21), run => Checkpoint.Save(run, scratch[$"{run.Steps}.gpr"]));
        whole.RunToSteadyState(1e-9, maxSteps: 50);
        Checkpoint.Restore(resumed, scratch["21.gpr"]);
        resumed.RunToSteadyState(1e-9, maxSteps: 50);
        Assert.That(Bits(resumed), Is.EqualTo(Bits(whole)));
    }

    [Test]
    public void ACheckpointKnowsItsWallTemperature()
    {
        using Scratch scratch = new();
        using Simulation saved = Create(1), other = Create(1, wall: 306);
        Checkpoint.Save(saved, scratch["state.gpr"]);
        Assert.That(() => Checkpoint.Restore(other, scratch["state.gpr"]), Throws.TypeOf<CheckpointException>());
    }

    [Test]
    public void AChangeOfDriveKeepsTheHeatAndTakesTheNewWalls()
    {
        Boundaries Heated(double flux) => Boundaries.Walls with { Left = Boundary.NoSlip.WithHeatFlux(flux) };
        using Simulation box = new(Square(12), Oil, Heated(2), Quiet with { BodyForce = BodyForce.Gravity(new(0, -1)) });
        box.RunUntil(1);
        box.ChangeDrive(Heated(-0.5));
        box.RunUntil(2);
        Assert.That(box.State.Totals().Enthalpy, Is.EqualTo(1.5).Within(1e-8));
    }

    [Test]
    public void BadHeatIsRefusedByName()
    {
        static void Refused(string words, Func<object> make) =>
            Assert.That(() => make(), Throws.InstanceOf<ArgumentException>().With.Message.Contains(words));
        Material warm = new(1, new Newtonian(1).WithArrheniusShift(2e4, 300)) { Thermal = Conducting };
        Boundaries heated = Boundaries.Walls with { Left = Boundary.NoSlip.WithTemperature(310) };
        Refused("conductivity is -1", () => new ThermalProperties(-1, 1));
        Refused("liquidus is 300", () => new Melting(310, 300, 1));
        Refused("Temperature is 0", () => warm with { Temperature = 0 });
        Refused("temperature is -5", () => Boundary.NoSlip.WithTemperature(-5));
        Refused(
            "Temperature", () => new Simulation(Square(8), warm, heated, From(new() { Temperature = at => at.X - 0.5 })));
        Refused("boundaries.Left", () => new Simulation(Square(8), warm with { Thermal = null }, heated, Quiet));
        Refused("Front", () => new Simulation(Square(8), warm, heated with { Front = heated.Left }, Quiet));
        Refused("options.Shear", () => new Simulation(Square(8), warm, heated, Quiet with { Shear = ShearMode.Explicit }));
        Refused("options.Ambient", () => new Simulation(Square(8), warm, heated, Quiet with { Ambient = new(1, warm.Law) }));
    }

    [Test]
    public void CoolingToAbsoluteZeroStopsTheRunAndKeepsItsState()
    {
        Material warm = new(1, new Newtonian(1).WithArrheniusShift(200, 300)) { Thermal = Conducting };
        using Simulation box =
            new(Square(8), warm, Boundaries.Walls, Quiet with { HeatSource = HeatSource.PerVolume(-100) });
        Assert.That(() => box.RunUntil(10), Throws.TypeOf<SimulationException>().With.Message.Contains("0 K"));
        Assert.That(box.State.Temperature().Min(), Is.Positive);
    }

    [Test]
    public void KineticsThatGiveNaNAreNamed()
    {
        RelaxationLaw law = RelaxationLaw.Thixotropic((rate, s) => s + rate, (rate, _) => -Math.Sqrt(1 - rate), "test gel");
        Assert.That(
            () =>
            {
                using Simulation cavity = new(Square(8), new(1, law), Lid(), Quiet);
                cavity.RunUntil(1);
            },
            Throws.TypeOf<RheologyException>().With.Message.Contains("kinetics of 'test gel' is NaN"));
    }
}
