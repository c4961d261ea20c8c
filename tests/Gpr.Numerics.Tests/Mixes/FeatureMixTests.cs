namespace Gpr.Numerics.Tests;

public class FeatureMixTests
{
    private static readonly Side[] Sides = [Side.Left, Side.Right, Side.Bottom, Side.Top];

    // In the last four, matter freezes within a fast stream.
    [Test]
    public void AMixOfFeaturesRunsWithinItsBoundsAndBalances([Range(0, 11)][Values(503, 583, 606, 620)] int seed)
    {
        FeatureMix mix = new(seed);
        using Simulation run = new(mix.Grid, mix.Material, mix.Boundaries, mix.Options);
        FlowState state = run.State;
        Side[] sides = mix.Boundaries.Top == Boundary.Periodic ? Sides[..2] : Sides;
        double[] Flows() => [.. sides.Select(state.HeatFlowThrough), .. mix.Options.Obstacles.Select(state.HeatFlowInto)];
        double enthalpy = state.Totals().Enthalpy, exchanged = 0, time = 0;
        double[] last = Flows();
        run.AddCallback(Schedule.EverySteps(1), _ =>
        {
            double[] flows = Flows();
            enthalpy -= (run.Time - time) * (flows.Sum() + last.Sum()) / 2;
            exchanged += (run.Time - time) * flows.Sum(Math.Abs);
            (time, last) = (run.Time, flows);
            Assert.That(run.Iterations, Is.LessThan(100_000), mix.Name);
        });
        run.RunUntil(mix.Duration);

        double flowRate = mix.Speed * mix.Grid.CellVolume * mix.Grid.CellCount / mix.Grid.Size.Y;
        Assert.That(sides.Sum(state.FlowRateThrough), Is.Zero.Within(1e-3 * flowRate), mix.Name);
        Assert.That(state.Totals().Enthalpy, Is.EqualTo(enthalpy).Within(0.05 * exchanged), mix.Name);
        Assert.That(state.Temperature().Min(), Is.AtLeast(FeatureMix.Cool - 1), mix.Name);
        Assert.That(state.Temperature().Max(), Is.AtMost(FeatureMix.Warm + 1), mix.Name);
        Assert.That(state.Structure().Max(), Is.AtMost(1 + 1e-6), mix.Name);
    }
}
