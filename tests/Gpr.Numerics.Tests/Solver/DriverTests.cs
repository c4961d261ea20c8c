using System.Reflection;

namespace Gpr.Numerics.Tests;

public class DriverTests
{
    private static readonly Material Gel = new(1, new Bingham(1, 0.1));

    private static IEnumerable<TestCaseData> BadSetups()
    {
        static Simulation Make(Boundaries sides, SimulationOptions? options = null) =>
            new(Square(4), Gel, sides, options);
        Material gas = Gel with { EquationOfState = new IdealGas(1.4, 1) };
        (string Words, Func<object> Make)[] cases =
        [
            ("viscosity is -1", () => new Newtonian(-1)),
            ("plasticViscosity is NaN", () => new Bingham(1, double.NaN)),
            ("flowIndex is 0", () => new PowerLaw(1, 0)),
            ("density is NaN", () => new Material(double.NaN, Gel.Law)),
            ("shearSpeed", () => new Material(1, RelaxationLaw.Elastic)),
            ("cellsY is 0", () => Grid.Rectangle(1, 1, 4, 0)),
            ("depth is -1", () => Grid.Box(1, 1, -1, 4, 4, 4)),
            ("referencePressure is 0", () => new IdealGas(1.4, 0)),
            ("Left is periodic but boundaries.Right is wall",
                () => Make(Boundaries.Walls with { Left = Boundary.Periodic })),
            ("Top has velocity (0, 1, 0)",
                () => Make(Boundaries.Walls with { Top = Boundary.Wall(new Vector3D(0, 1)) })),
            ("no outlet", () => Make(Boundaries.Walls with { Left = Boundary.Inflow(new Vector3D(1, 0)) })),
            ("Density is -1", () => Make(Boundaries.Walls, From(new() { Density = _ => -1 }))),
            ("Velocity is (NaN", () => Make(Boundaries.Walls, From(new() { Velocity = _ => new(double.NaN, 0) }))),
            ("Shear is Implicit", () => new Simulation(Square(4), gas, Lid(), new() { Shear = ShearMode.Implicit })),
            ("Shear is 7", () => new SimulationOptions { Shear = (ShearMode)7 }),
            ("Threads is 0", () => new SimulationOptions { Threads = 0 }),
            ("position is (2, 0, 0)", () => Make(Boundaries.Walls).State.At(new(2, 0))),
            ("stresses has 1 at shear rate 2", () => new TabulatedFlowCurve([1, 2], [2, 1])),
            ("3 parameters", () => Fit.HerschelBulkley([1, 2, 3], [1, 2, 3])),
        ];
        return cases.Select((entry, index) => new TestCaseData(entry.Make, entry.Words).SetArgDisplayNames($"{index}"));
    }

    [TestCaseSource(nameof(BadSetups))]
    public void BadInputIsRefusedByName(Func<object> make, string words) =>
        Assert.That(Assert.Catch<ArgumentException>(() => make())!.Message, Does.Contain(words));

    [Test]
    public void AGridTooLargeForMemoryIsRefusedWithItsSize()
    {
        static void Create() => _ = new Simulation(Grid.Box(1, 1, 1, 5000, 5000, 5000), Gel, Lid());
        Assert.That(Assert.Throws<InsufficientMemoryException>(Create)!.Message, Does.Match(@"needs [\d.E+]+ GB"));
    }

    [Test]
    public void TheMemoryEstimateCoversWhatIsAllocated(
        [Values] Scheme scheme, [Values(2, 3)] int dimensions, [Range(0, 4)] int variant)
    {
        Grid grid = dimensions == 2 ? Square(400) : Grid.Box(1, 1, 1, 48, 48, 48);
        Material material = variant switch
        {
            1 => new(1, 30, Gel.Law),
            2 => Gel with { EquationOfState = new IdealGas(1.4, 1e3) },
            3 => new(1, Gel.Law.WithArrheniusShift(1, 300)),
            _ => Gel,
        };
        InitialConditions start = new()
        {
            Temperature = variant == 3 ? _ => 300 : null,
            Density = variant == 4 ? _ => 1 : null,
        };
        using Simulation simulation = new(grid, material, Lid(), From(start, scheme));
        double counted = FieldBytes(simulation, simulation.Solver.Stepper.NewSearch());
        double estimate = MemoryBudget.Bytes(simulation.Solver.Problem, simulation.Solver.Domain.Components);
        Assert.That(estimate, Is.InRange(0.97 * counted, 1.2 * counted));
        double bytesPerCell = (dimensions == 2 ? 300 : 600) * (variant == 0 ? 2.1 : 1);
        if (scheme == Scheme.AsymptoticPreserving && variant < 2)
            Assert.That(estimate / grid.CellCount, Is.LessThan(bytesPerCell));
    }

    [Test]
    public void AnImplicitPlanarRunTakesAtMost450BytesACell()
    {
        using Simulation simulation = new(Square(256), new(1, new Bingham(10, 1)), Lid(), Quiet);
        Assert.That(FieldBytes(simulation) / simulation.Grid.CellCount, Is.InRange(100, 450));
    }

    /// <summary>The bytes of every array of doubles that can be reached from some objects.</summary>
    private static double FieldBytes(params object[] roots)
    {
        const BindingFlags Own =
            BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
        HashSet<object> seen = new(ReferenceEqualityComparer.Instance);
        double Visit(object? item)
        {
            if (item is null or Delegate or Pointer or string || item.GetType().IsPrimitive || !seen.Add(item))
                return 0;
            if (item is Array array)
                return array is double[] values ? sizeof(double) * values.Length : array.Cast<object>().Sum(Visit);
            double bytes = 0;
            for (Type? type = item.GetType(); type is not null; type = type.BaseType)
                bytes += type.GetFields(Own).Sum(field => Visit(field.GetValue(item)));
            return bytes;
        }

        return roots.Sum(Visit);
    }

    [Test]
    public void ARunLandsOnItsTimesWithNoSliver([Values(ShearMode.Explicit, ShearMode.Implicit)] ShearMode shear)
    {
        using Simulation simulation = new(Square(16), Gel, Lid(), Quiet with { Shear = shear });
        List<double> steps = [], times = [], passes = [], landings = [];
        simulation.AddCallback(Schedule.EverySteps(1), run => steps.Add(run.TimeStep));
        simulation.AddCallback(Schedule.Every(0.1), run => times.Add(run.Time));
        simulation.AddCallback(Schedule.AfterEvery(0.13), run => passes.Add(run.Time));
        simulation.AddCallback(Schedule.AfterEvery(0.1), _ => landings.Add(steps[^1] / steps[^2]));
        simulation.RunUntil(0.3);
        Assert.That(simulation.Time, Is.EqualTo(0.3));
        Assert.That(times, Is.EqualTo([0, 0.1, 0.2, 0.3]).Within(1e-15));
        Assert.That(passes, Is.EqualTo([0.13, 0.26]).Within(steps.Max()));

        // Implicit steps follow their error, so a landing is held to the step before it.
        Assert.That(landings, Has.Count.EqualTo(3).And.All.GreaterThan(0.45));
        if (shear == ShearMode.Explicit)
            Assert.That(steps.Skip(1).Min(), Is.GreaterThan(0.45 * steps.Max()));
    }

    [Test]
    public void ACancelledRunGoesOnToTheSameBits()
    {
        using Simulation broken = new(Square(32), Gel, Lid(), Quiet);
        using Simulation whole = new(Square(32), Gel, Lid(), Quiet);
        using CancellationTokenSource source = new();
        broken.AddCallback(Schedule.EverySteps(1), run => (run.Steps == 20 ? source : null)?.Cancel());
        Assert.Throws<OperationCanceledException>(() => broken.RunToSteadyState(cancellation: source.Token));
        Assert.That(broken.Steps, Is.EqualTo(20));
        Reports reports = new();
        broken.RunToSteadyState(progress: reports);
        whole.RunToSteadyState();
        Assert.That(Bits(broken), Is.EqualTo(Bits(whole)));
        Assert.That((reports.Last.Fraction, reports.Last.Steps), Is.EqualTo((1, whole.Steps)));
    }

    [Test]
    public void WarningsSayWhatToChange()
    {
        List<string> heard = [];
        SimulationOptions listening = Quiet with { OnWarning = heard.Add };
        using Simulation soft = new(Square(16), new(1, 2, new Bingham(1, 0.1)), Lid(), listening);
        Assert.That(soft.RunToSteadyState(maxSteps: 10).IsSteady, Is.False);
        Assert.That(heard, Is.EqualTo(soft.Warnings).And.Count.EqualTo(2));
        Assert.That(heard[0], Does.Contain("shear speed 2 is too low"));
        Assert.That(heard[1], Does.Contain("did not settle in 10 steps"));
        using Simulation stiff = new(Square(16), new(1, 50, new Bingham(1, 0.1)), Lid(), Quiet);
        Assert.That(stiff.Warnings, Is.Empty);
    }

    [Test]
    public void AFailedStepIsRetriedSmallerAndThenReportedWithItsPlace()
    {
        Fragile gas = new();
        InitialConditions start = new() { Pressure = at => 1 + Math.Exp(-100 * Math.Pow(at.X - 0.7, 2)) };
        Material material = new(1, 1, new Newtonian(0.01)) { EquationOfState = gas };
        using Simulation simulation = new(Grid.Rectangle(1, 0.1, 40, 2), material, Boundaries.Periodic, From(start));
        simulation.Step();
        double full = simulation.TimeStep;
        gas.FailsAbove = 1.5;
        gas.Failures = 1;
        simulation.Step();
        Assert.That(simulation.TimeStep, Is.InRange(0.1 * full, 0.4 * full));

        double[] good = Bits(simulation);
        gas.Failures = int.MaxValue;
        SimulationException error = Assert.Throws<SimulationException>(simulation.Step)!;
        Assert.That(error.Time, Is.EqualTo(simulation.Time));
        Assert.That(Math.Abs(error.Position.X - 0.7), Is.LessThan(0.15));
        Assert.That(error.Message, Does.Contain("near (").And.Contain("check the equation of state"));
        Assert.That(Bits(simulation), Is.EqualTo(good));

        gas.Failures = 0;
        using Scratch scratch = new();
        Checkpoint.Save(simulation, scratch["last.gpr"]);
        Checkpoint.Restore(simulation, scratch["last.gpr"]);
        simulation.RunUntil(0.2);
        Assert.That(simulation.State.Totals().Mass, Is.EqualTo(0.1).Within(1e-15));
    }

    private sealed class Reports : IProgress<RunProgress>
    {
        public RunProgress Last { get; private set; }

        public void Report(RunProgress value) => Last = value;
    }

    private sealed class Fragile : IEquationOfState
    {
        public double FailsAbove { get; set; } = double.PositiveInfinity;

        public int Failures { get; set; }

        public double ReferencePressure => 1;

        public double InternalEnergy(double density, double pressure) =>
            pressure > FailsAbove && Failures-- > 0 ? double.NaN : 2.5 * pressure / density;

        public double Temperature(double density, double pressure) => pressure / density;
    }
}
