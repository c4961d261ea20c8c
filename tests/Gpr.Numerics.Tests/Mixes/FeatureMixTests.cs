namespace Gpr.Numerics.Tests;

[Parallelizable(ParallelScope.All)]
public class FeatureMixTests
{
    // More would be a hang: it is a minute or so on these grids.
    private const long MostIterations = 300_000;

    // The last ones have a film on a stress-driven wall, a plug at an outlet after a switch, and a crust beside air.
    [Test]
    public void AMixOfFeaturesKeepsItsBoundsAndBalances([Range(0, 29)][Values(166, 1975, 706, 1630)] int seed)
    {
        FeatureMix mix = new(seed);
        using MixRun run = new(mix);
        run.Run(MostIterations);

        FlowState state = run.Simulation.State;
        Assert.That(state.Velocity().Magnitude().Max() + state.Pressure().MaxMagnitude(), Is.LessThan(1e300), mix.Name);
        Assert.That(state.Temperature().Min(), Is.AtLeast(FeatureMix.Cool - 1), mix.Name);
        Assert.That(state.Temperature().Max(), Is.AtMost(mix.IsHeatedByFlux ? 1e4 : FeatureMix.Warm + 1), mix.Name);
        Assert.That(state.Structure().Max(), Is.AtMost(1 + 1e-6), mix.Name);
        Assert.That(run.FlowMiss, Is.LessThan(1e-3), mix.Name);
        if (!run.HasSettled)
        {
            Assert.That(run.Simulation.Warnings, Has.Some.Contains("did not settle"), mix.Name);
            return;
        }

        // A towed body has a radius of three cells, so its volume and its force ripple as it crosses them.
        Assert.That(run.VolumeMiss, Is.LessThan(mix.IsTowed ? 3e-3 : 1e-4), mix.Name);
        Assert.That(run.HeatMiss, Is.LessThan(0.02), mix.Name);
        if (!(run.MomentumMiss < (mix.IsTowed ? 0.1 : 0.05)))
            Assert.That(run.Simulation.Warnings, Has.Some.Contains("crust is too thin"), $"{mix.Name}: {run.MomentumMiss}");
    }

    [Test]
    [Category(Validation)]
    public void TwoThousandMixesDo([Range(30, 1999)] int seed) => AMixOfFeaturesKeepsItsBoundsAndBalances(seed);
}
