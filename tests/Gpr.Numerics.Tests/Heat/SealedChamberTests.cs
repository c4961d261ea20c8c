namespace Gpr.Numerics.Tests;

/// <summary>What an obstacle seals off keeps its own heat and its own matter.</summary>
public class SealedChamberTests
{
    private const double Size = 0.04, Room = 293.15;

    private static readonly Material Paste = new(1300, new Newtonian(2)) { Thermal = new(1, 1500) };
    private static readonly Obstacle Partition = new(Shape.Box(new(0.0273, -1), new(0.0321, 1)));
    private static readonly Vector3D Left = new(0.003, 0.03), Right = new(0.036, 0.02);

    private static Grid Box(int cells) => Grid.Rectangle(Size, Size, cells, cells);

    [Test]
    public void ASearchLeavesAnInsulatedChamberAsItWas([Values(24, 64)] int cells, [Values] bool isOpen)
    {
        Boundaries sides = Boundaries.Walls with { Left = Boundary.NoSlip.WithTemperature(350) };
        Obstacle wall = Partition;
        if (isOpen)
        {
            wall = new(Shape.Disc(Right with { X = 0.028 }, 0.011).Difference(Shape.Disc(Right with { X = 0.028 }, 0.006)));
            Boundary inflow = Boundary.Inflow(new Vector3D(0, 1e-5)).WithTemperature(350);
            sides = sides with { Bottom = inflow, Top = Boundary.Outlet() };
        }

        using Simulation run = new(Box(cells), Paste, sides, Quiet with { Obstacles = [wall] });
        Assert.That(run.RunToSteadyState().IsSteady);
        Assert.That(run.State.At(Left).Temperature, Is.EqualTo(350).Within(0.05));
        Assert.That(run.State.At(isOpen ? Right with { X = 0.028 } : Right).Temperature, Is.EqualTo(Room).Within(1e-3));
    }

    // The hot strip is one cell of forty wide, which no coarser grid holds.
    [Test]
    public void EachInsulatedChamberEndsAtItsOwnMean([Values] bool isParted)
    {
        SimulationOptions options = Quiet with
        {
            Obstacles = isParted ? [Partition] : [],
            InitialConditions = new() { Temperature = at => at.X < 0.001 ? 400 : 300 },
        };
        using Simulation run = new(Box(40), Paste, Boundaries.Walls, options);
        Assert.That(run.RunToSteadyState().IsSteady);
        Assert.That(run.State.At(Left).Temperature, Is.EqualTo(300 + 0.1 / (isParted ? 0.0273 : Size)).Within(0.01));
        Assert.That(run.State.At(Right).Temperature, Is.EqualTo(isParted ? 300 : 302.5).Within(0.01));
    }

    [Test]
    public void SealedWaxStaysFrozen()
    {
        Material wax = Paste with { Thermal = new(0.15, 2200) { Melting = new(301, 2.4e5) } };
        Boundaries sides = Boundaries.Walls with { Left = Boundary.NoSlip.WithTemperature(315) };
        using Simulation run = new(Box(32), wax, sides, Quiet with { Obstacles = [Partition] });
        Assert.That(run.RunToSteadyState().IsSteady);
        Assert.That(run.State.Totals().FrozenVolume, Is.EqualTo((Size - 0.0321) * Size).Within(1).Percent);
        Assert.That(run.State.At(Right).Temperature, Is.EqualTo(Room).Within(0.01));
    }

    [Test]
    public void AChamberThatOnlyGainsHeatSaysSo()
    {
        Boundaries sides = Boundaries.Walls with
        {
            Left = Boundary.NoSlip.WithTemperature(350),
            Right = Boundary.NoSlip.WithHeatFlux(100),
        };
        using Simulation run = new(Box(40), Paste, sides, Quiet with { Obstacles = [Partition] });
        Assert.That(run.RunToSteadyState().IsSteady, Is.False);
        Assert.That(run.Warnings, Has.Some.Contains("no steady state: the matter gains 4 W"));
        Assert.That(run.State.At(Left).Temperature, Is.EqualTo(350).Within(0.05));
    }

    [Test]
    public void StirringOneChamberDoesNotWarmTheOther([Values] bool hasHeater)
    {
        Obstacle rod = new(Shape.Disc(new(0.0135, 0.02), 0.006));
        Obstacle heater = new Obstacle(Shape.HalfSpace(new(0.0391, 0), new(-1, 0))).WithHeatFlux(1e-6);
        SimulationOptions options = Quiet with
        {
            Obstacles = hasHeater ? [Partition, rod, heater] : [Partition, rod],
            InitialConditions = new() { Temperature = at => at.X < 0.03 && at.Y < 0.02 ? Room + 60 : Room },
        };
        Boundaries sides = Boundaries.Walls with { Left = Boundary.Wall(new Vector3D(0, 0.005)) };
        using Simulation run = new(Box(40), Paste, sides, options);
        double enthalpy = run.State.Totals().Enthalpy;
        run.RunUntil(30);
        Assert.That(run.State.At(Right with { X = 0.0385 }).Temperature, Is.EqualTo(Room).Within(1e-3));
        Assert.That(run.State.Totals().Enthalpy, Is.EqualTo(enthalpy).Within(1e-4).Percent);
    }

    [Test]
    public void ATowedCapsuleKeepsItsHeat()
    {
        Obstacle ring = new Obstacle(Shape.Disc(new(0.015, 0.02), 0.011).Difference(Shape.Disc(new(0.015, 0.02), 0.007)))
            .Moving(new Vector3D(1e-3, 0));
        SimulationOptions options = Quiet with
        {
            Obstacles = [ring],
            InitialConditions = new() { Temperature = at => at.Y < 0.0105 ? Room + 60 : Room },
        };
        using Simulation run = new(Box(40), Paste, Boundaries.Walls, options);
        run.RunUntil(6);
        Assert.That(run.State.At(new(0.021, 0.0145)).Temperature, Is.EqualTo(Room).Within(0.01));
    }

    // A heap rolls over the floor and around a bump, so films drain and shores are restored.
    [Test]
    public void ASlumpInOneChamberLeavesTheLevelInTheOther()
    {
        Shape pool = Shape.Box(new(0.03, -1), new(1, 0.0105)), heap = Shape.Box(new(-1, -1), new(0.008, 0.03));
        SimulationOptions options = Quiet with
        {
            Ambient = Material.Air,
            Fill = heap.Union(pool),
            BodyForce = BodyForce.Gravity(new(0, -9.81)),
            Obstacles = [Partition, new(Shape.Disc(new(0.016, 0), 0.005))],
        };
        using Simulation run = new(Box(32), new(1300, new Newtonian(2)), Boundaries.Walls, options);
        double Level() => Enumerable.Range(0, 32).Sum(row => run.State.Fraction(run.Material)[29, row]) * Size / 32;
        run.RunUntil(0.6);
        Assert.That(Level(), Is.EqualTo(0.0105).Within(0.01).Percent);
    }
}
