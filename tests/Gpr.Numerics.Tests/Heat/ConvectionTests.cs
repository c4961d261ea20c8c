namespace Gpr.Numerics.Tests;

public class ConvectionTests
{
    // De Vahl Davis 1983, Le Quéré 1991, and the finite elements of the reference folder.
    [TestCase(96, 1e3, 0.71, 0, 1.118, 0.5)]
    [TestCase(96, 1e4, 0.71, 0, 2.243, 0.5)]
    [TestCase(96, 1e5, 0.71, 0, 4.521, 0.5)]
    [TestCase(128, 1e6, 0.71, 0, 8.825, 1)]
    [TestCase(96, 1e5, 7, 0.005, 3.728, 1)]
    [TestCase(96, 1e5, 7, 0.015, 2.180, 1)]
    [TestCase(96, 1e5, 7, 0.04, 1, 0.01)]
    public void ASquareThatIsHeatedFromTheSideHasItsNusseltNumber(
        int cells, double rayleigh, double prandtl, double yieldNumber, double nusselt, double percent)
    {
        const double Size = 0.05, Diffusivity = 0.6 / (1000 * 4000), Lift = 1000 * 9.81 * 2e-4;
        double viscosity = 1000 * prandtl * Diffusivity;
        double rise = rayleigh * viscosity * Diffusivity / (Lift * Size * Size * Size);
        Material gel = new(1000, new Bingham(yieldNumber * Lift * rise * Size, viscosity))
        {
            Thermal = new(0.6, 4000) { Expansion = 2e-4 },
        };
        Boundaries sides = Boundaries.Walls with
        {
            Left = Boundary.NoSlip.WithTemperature(295 + rise),
            Right = Boundary.NoSlip.WithTemperature(295),
        };
        SimulationOptions options = Quiet with { BodyForce = BodyForce.Gravity(new(0, -9.81)) };
        using Simulation square = new(Grid.Rectangle(Size, Size, cells, cells), gel, sides, options);
        Assert.That(square.RunToSteadyState().IsSteady);
        Assert.That(square.State.HeatFlowThrough(Side.Right) / (0.6 * rise), Is.EqualTo(nusselt).Within(percent).Percent);
        if (nusselt == 1)
            Assert.That(square.State.Velocity().Magnitude().Max(), Is.LessThan(1e-4 * Diffusivity / Size));
    }

    // Blankenbach et al. 1989.
    [TestCase(48, 1, 4.8844, 1)]
    [TestCase(96, 1000, 10.066, 2, Category = Validation)]
    public void ALayerThatIsHeatedFromBelowOverturns(int cells, double contrast, double nusselt, double percent)
    {
        using Simulation mantle = Mantle(cells, contrast, disturbance: 0.1);
        Assert.That(mantle.RunToSteadyState().IsSteady);
        Assert.That(mantle.State.HeatFlowThrough(Side.Top) / (5 * 1000), Is.EqualTo(nusselt).Within(percent).Percent);
    }

    [Test]
    public void StepsInTimeReachTheSameOverturn()
    {
        using Simulation mantle = Mantle(32, 1, disturbance: 0.1);
        mantle.RunUntil(2e17);
        Assert.That(mantle.State.HeatFlowThrough(Side.Top) / (5 * 1000), Is.EqualTo(4.8844).Within(1).Percent);
    }

    [Test]
    public void ASearchDoesNotEndOnUnstableRestInSilence()
    {
        using Simulation mantle = Mantle(16, 1, disturbance: 0);
        mantle.RunToSteadyState();
        bool convects = mantle.State.HeatFlowThrough(Side.Top) > 4 * 5 * 1000;
        Assert.That(convects || mantle.Warnings.Any(warning => warning.Contains("lighter below")));
    }

    private static Simulation Mantle(int cells, double contrast, double disturbance)
    {
        const double Depth = 1e6;
        RelaxationLaw law =
            RelaxationLaw.FromThermalFlowCurve((rate, kelvin) => 1e23 * Math.Pow(contrast, (273 - kelvin) / 1000) * rate);
        Material rock = new(4000, law) { Temperature = 273, Thermal = new(5, 1250) { Expansion = 2.5e-5 } };
        Boundary slip = Boundary.FreeSlip;
        Boundaries sides = new()
        {
            Left = slip,
            Right = slip,
            Bottom =
            slip.WithTemperature(1273),
            Top = slip.WithTemperature(273)
        };
        double Start(Vector3D at) => 1 - at.Y + disturbance * Math.Cos(Math.PI * at.X) * Math.Sin(Math.PI * at.Y);
        SimulationOptions options = From(new() { Temperature = at => 273 + 1000 * Start(1 / Depth * at) });
        return new(Grid.Rectangle(Depth, Depth, cells, cells), rock, sides,
            options with { BodyForce = BodyForce.Gravity(new(0, -10)) });
    }
}
