using MathNet.Numerics;

namespace Gpr.Numerics.Tests;

public class ConductionTests
{
    private static readonly Material Oil = new(900, new Newtonian(0.5)) { Temperature = 300, Thermal = new(0.2, 2000) };

    [Test]
    public void ASlabPassesOnItsFluxAndItsSource([Values] Axis axis)
    {
        const double Depth = 0.02, Flux = 300, Source = 1e4, Transfer = 25;
        Boundary heated = Boundary.NoSlip.WithHeatFlux(Flux), cooled = Boundary.NoSlip.WithHeatTransfer(Transfer, 280);
        Boundaries sides = axis switch
        {
            Axis.X => Boundaries.Walls with { Left = heated, Right = cooled },
            Axis.Y => Boundaries.Walls with { Bottom = heated, Top = cooled },
            _ => Boundaries.Walls with { Back = heated, Front = cooled },
        };
        SimulationOptions options = Quiet with { HeatSource = HeatSource.PerVolume(Source) };
        using Simulation slab = new(Grid.Box(Depth, Depth, Depth, 11, 12, 13), Oil, sides, options);
        Assert.That(slab.RunToSteadyState().IsSteady);

        double leaving = Flux + Source * Depth, rise = leaving / Transfer + (Flux + Source * Depth / 2) * Depth / 0.2;
        Vector3D hottest = new Vector3D(0.01, 0.01, 0.01) - Vector3D.Along(axis, 0.01);
        Assert.That(slab.State.At(hottest).Temperature - 280, Is.EqualTo(rise).Within(0.1).Percent);
        Assert.That(
            slab.State.HeatFlowThrough((Side)(2 * (int)axis + 1)), Is.EqualTo(leaving * Depth * Depth).Within(0.1).Percent);
    }

    [TestCase("temperature")]
    [TestCase("flux")]
    [TestCase("transfer")]
    public void HeatCrossesTheGapBetweenTwoCylinders(string kind)
    {
        const double Inner = 0.0043, Outer = 0.0097, Transfer = 60;
        Vector3D centre = new(0.0101, 0.0099);
        Obstacle rod = new(Shape.Disc(centre, Inner));
        Obstacle cup = new Obstacle(Shape.Disc(centre, Outer).Complement()).WithTemperature(300);
        double resistance = Math.Log(Outer / Inner) / (2 * Math.PI * 0.2);
        double power = 20 / resistance, girth = 2 * Math.PI * Inner;
        rod = kind switch
        {
            "temperature" => rod.WithTemperature(320),
            "flux" => rod.WithHeatFlux(power / girth),
            _ => rod.WithHeatTransfer(Transfer, 320 + power / (girth * Transfer)),
        };
        using Simulation gap =
            new(Grid.Rectangle(0.02, 0.02, 56, 56), Oil, Boundaries.Walls, Quiet with { Obstacles = [rod, cup] });
        Assert.That(gap.RunToSteadyState().IsSteady);
        Assert.That(gap.State.HeatFlowInto(cup), Is.EqualTo(power).Within(1).Percent);
        Assert.That(gap.State.HeatFlowInto(rod), Is.EqualTo(-power).Within(1).Percent);
        double middle = gap.State.At(centre + new Vector3D(Math.Sqrt(Inner * Outer), 0)).Temperature;
        Assert.That(middle, Is.EqualTo(310).Within(0.15));
    }

    // The paths are circles, so spinning changes nothing. At 5 rad/s a cell's Péclet number is 500.
    [TestCase(0.1, true)]
    [TestCase(0.1, false)]
    [TestCase(5, false)]
    public void ASpinningRodGivesTheHeatOfAStillOneOrWarns(double spin, bool steady)
    {
        Vector3D centre = new(0.015, 0.015);
        Obstacle rod = new Obstacle(Shape.Disc(centre, 0.008)).Spinning(centre, spin).WithTemperature(350);
        Obstacle cup = new Obstacle(Shape.Disc(centre, 0.014).Complement()).WithTemperature(300);
        SimulationOptions options = Quiet with { Obstacles = [rod, cup] };
        using Simulation gap = new(Grid.Rectangle(0.03, 0.03, 36, 36), Oil, Boundaries.Walls, options);
        if (steady)
            Assert.That(gap.RunToSteadyState().IsSteady);
        else
            gap.RunUntil(25 / (spin * spin * 10));
        Assert.That(gap.Warnings.Any(warning => warning.Contains("moves too fast")), Is.EqualTo(spin > 1));
        double[] flows = [-gap.State.HeatFlowInto(rod), gap.State.HeatFlowInto(cup)];
        if (spin < 1)
            Assert.That(flows, Is.All.EqualTo(2 * Math.PI * 0.2 * 50 / Math.Log(14 / 8.0)).Within(1).Percent);
    }

    [Test]
    public void ALayerThatIsThinnerThanTheCellsIsWarnedOf([Values(10, 3000)] double time)
    {
        Boundaries sides = Slit with { Top = Boundary.NoSlip.WithTemperature(350) };
        using Simulation slab = new(Grid.Rectangle(0.004, 0.04, 4, 20), Oil, sides, Quiet);
        slab.RunUntil(time);
        Assert.That(slab.Warnings.Any(warning => warning.Contains("thermal layer")), Is.EqualTo(time < 100));
    }

    [Test]
    public void ABallCoolsAtItsSlowestRateInFewSteps()
    {
        const double Radius = 0.0095, Diffusivity = 0.2 / (900 * 2000);
        Vector3D centre = new(0, 0.01);
        Obstacle shell = new Obstacle(Shape.Disc(centre, Radius).Complement()).WithTemperature(280);
        using Simulation ball =
            new(Grid.Axisymmetric(0.01, 0.02, 32, 64), Oil, Boundaries.Walls, Quiet with { Obstacles = [shell] });
        ball.RunUntil(0.2 * Radius * Radius / Diffusivity);
        double left = Enumerable.Range(1, 9).Sum(n => -2 * Math.Pow(-1, n) * Math.Exp(-0.2 * n * n * Math.PI * Math.PI));
        Assert.That(ball.State.At(centre).Temperature - 280, Is.EqualTo(20 * left).Within(0.5).Percent);
        Assert.That(ball.Steps, Is.LessThan(150));
    }

    [Test]
    public void ATowedHeaterGivesAllItsPower([Values] bool isOpen)
    {
        Obstacle heater =
            new Obstacle(Shape.Disc(new(0.005, 0.0051), 0.002)).Moving(new Vector3D(1e-3, 0)).WithHeatFlux(500);
        Boundaries open = Boundaries.Walls with { Left = Boundary.Inflow(new Vector3D(5e-4, 0)), Right = Boundary.Outlet() };
        SimulationOptions options = Quiet with { Obstacles = [heater] };
        using Simulation towing = new(Grid.Rectangle(0.02, 0.01, 64, 32), Oil, isOpen ? open : Slit, options);
        towing.RunUntil(3);
        Assert.That(towing.State.Totals().Enthalpy, Is.EqualTo(500 * 2 * Math.PI * 0.002 * 3).Within(2).Percent);
    }

    [Test]
    public void TwoMaterialsMeetAtTheMeanOfTheirEffusivities()
    {
        Material metal = new(6000, new Newtonian(0.002)) { Temperature = 350, Thermal = new(2, 400) };
        SimulationOptions options = Quiet with { Ambient = Oil, Fill = Shape.HalfSpace(new(0, 0.02), new(0, 1)) };
        using Simulation layers = new(Grid.Rectangle(0.001, 0.03, 4, 150), metal, Slit, options);
        layers.RunUntil(30);
        double own = Math.Sqrt(6000 * 400 * 2), other = Math.Sqrt(900 * 2000 * 0.2), contact = 50 * own / (own + other);
        double exact = contact * SpecialFunctions.Erfc(0.001 / (2 * Math.Sqrt(0.2 / (900 * 2000) * 30)));
        Assert.That(layers.State.At(new(0, 0.021)).Temperature - 300, Is.EqualTo(exact).Within(0.5).Percent);
    }

    // With η = η₀ exp(−bθ) the middle rises by ln(1 + bη₀U²/(8k))/b (Gavis and Laurence 1968).
    [Test]
    public void FrictionWarmsCouetteFlow([Values(1e-9, 0.05, 2, 40)] double softening, [Values] bool steady)
    {
        RelaxationLaw law =
            RelaxationLaw.FromThermalFlowCurve((rate, kelvin) => 8 * Math.Exp(softening * (300 - kelvin)) * rate);
        Boundaries sides = Slit with
        {
            Bottom = Boundary.NoSlip.WithTemperature(300),
            Top = Boundary.Wall(new Vector3D(2, 0)).WithTemperature(300),
        };
        Material melt = new(900, law) { Temperature = 300, Thermal = Oil.Thermal };
        using Simulation gap = new(Grid.Rectangle(1e-4, 1e-3, 4, 60), melt, sides, Quiet with { FrictionalHeating = true });
        if (steady)
            Assert.That(gap.RunToSteadyState().IsSteady);
        else
            gap.RunUntil(30);
        double rise = Math.Log(1 + softening * 8 * 4 / (8 * 0.2)) / softening, work = -2 * gap.State.ForceOn(Side.Top).X;
        Assert.That(gap.State.At(new(0, 5e-4)).Temperature - 300, Is.EqualTo(rise).Within(0.5).Percent);
        Assert.That(2 * gap.State.HeatFlowThrough(Side.Top), Is.EqualTo(work).Within(0.5).Percent);
    }

    [Test]
    public void APipeHasGraetzsNusseltNumber()
    {
        const double Radius = 0.002, Length = 0.12, Speed = 0.004;
        Boundaries sides = Boundaries.Walls with
        {
            Bottom = Boundary.Inflow(at => new(0, 2 * Speed * (1 - at.X * at.X / (Radius * Radius)))).WithTemperature(350),
            Top = Boundary.Outlet(),
            Right = Boundary.NoSlip.WithTemperature(300),
        };
        using Simulation pipe = new(Grid.Axisymmetric(Radius, Length, 24, 120), Oil, sides, Quiet);
        Assert.That(pipe.RunToSteadyState().IsSteady);

        // The excess decays as exp(−Nu α z/(U R²)).
        double Excess(double along) => pipe.State.At(new(0, along)).Temperature - 300;
        double nusselt = Math.Log(Excess(0.06) / Excess(0.1)) / 0.04 * Speed * Radius * Radius / (0.2 / (900 * 2000));
        Assert.That(nusselt, Is.EqualTo(3.657).Within(0.5).Percent);
        double entering = -pipe.State.HeatFlowThrough(Side.Bottom);
        Assert.That(pipe.State.HeatFlowThrough(Side.Right) + pipe.State.HeatFlowThrough(Side.Top),
            Is.EqualTo(entering).Within(0.1).Percent);
    }

    [Test]
    public void HeatTravelsAsAWaveIfItsFluxRelaxes([Values(0, 0.5)] double stream)
    {
        Material helium = new(2, new Newtonian(1)) { Temperature = 2, Thermal = new(135, 3) { FluxRelaxationTime = 10 } };
        InitialConditions pulse = new()
        {
            Temperature = at => 2 + 0.1 * Math.Exp(-Math.Pow((at.X - 0.5) / 0.02, 2)),
            Velocity = _ => new(stream, 0),
        };
        using Simulation tube = new(Grid.Rectangle(1, 0.01, 400, 4), helium, Boundaries.Periodic, From(pulse));
        tube.RunUntil(0.2);
        IReadOnlyList<PointState> ahead = tube.State.Along(new(0.7, 0), new(1, 0), 601);
        double Weight(PointState point) => Math.Pow(point.Temperature - 2, 2);
        double crest = ahead.Sum(point => Weight(point) * point.Position.X) / ahead.Sum(Weight);
        Assert.That((crest - 0.5) / 0.2 - stream, Is.EqualTo(Math.Sqrt(135.0 / (2 * 3 * 10))).Within(1).Percent);
    }

    [Test]
    public void ABoxThatOnlyGainsHeatSaysThatItHasNoSteadyState()
    {
        using Simulation box = new(Square(8), Oil, Boundaries.Walls with { Left = Boundary.NoSlip.WithHeatFlux(5) }, Quiet);
        Assert.That(box.RunToSteadyState().IsSteady, Is.False);
        Assert.That(box.Warnings, Has.Some.Contains("gains 5 W"));
    }
}
