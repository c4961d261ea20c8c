using static Gpr.Numerics.Tests.CurvedSetups;

namespace Gpr.Numerics.Tests;

/// <summary>Random bodies in a periodic channel or pipe, in units from micrometres to kilometres.</summary>
public class CurvedSweepTests
{
    [TestCase(0, 8)]
    [TestCase(8, 600, Category = Validation)]
    public void RandomBodiesSettleAndBearTheForce(int first, int end) =>
        Assert.That(Enumerable.Range(first, end - first).Select(Fault).OfType<string>(), Is.Empty);

    [Test]
    public void AChannelOfOneCellOnTheAxisSettles([Values(83, 169, 228, 368)] int seed) => Assert.That(Fault(seed), Is.Null);

    private static string Fault(int seed)
    {
        Random random = new(seed);
        double size = random.Decades(1e-5, 1e3), speed = random.Decades(1e-4, 10), stress = random.Decades(1e-2, 1e5);
        double flowIndex = random.Between(0.3, 1.5), bingham = random.Next(3) == 0 ? 0 : random.Decades(0.1, 50);
        HerschelBulkley law = new(bingham * stress, stress / Math.Pow(speed / size, flowIndex), flowIndex);
        Material material = new(random.Decades(1e-6, 30) * stress / (speed * speed), law);
        bool isRound = random.Next(3) == 0;
        int across = random.Next(20, 40), along = random.Next(24, 60);
        Grid grid = isRound
            ? Grid.Axisymmetric(size, 1.5 * size, across, along)
            : Grid.Rectangle(size, 1.5 * size, across, along);
        Obstacle[] bodies = [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => NextBody(random, size, speed, isRound))];
        double flowRate = speed * size * (isRound ? Math.PI * size : 1);
        SimulationOptions options = Among(bodies) with { BodyForce = BodyForce.HoldingFlowRate(Axis.Y, flowRate) };

        using Simulation simulation = new(grid, material, Tube, options);
        SteadyStateResult result = simulation.RunToSteadyState(maxSteps: 5000);
        FlowState state = simulation.State;
        double pushed = state.HoldingForce * state.Totals().Mass / material.Density;
        double borne = bodies.Sum(body => state.ForceOn(body).Y) + state.ForceOn(Side.Left).Y + state.ForceOn(Side.Right).Y;
        return !result.IsSteady ? $"seed {seed} has an error of {result.Error:G2}"
            : !(Math.Abs(borne / pushed - 1) < 0.01) ? $"seed {seed} bears {borne / pushed:F3} of the force"
            : null;
    }

    // Each leaves the last quarter of the width open.
    private static Obstacle NextBody(Random random, double size, double speed, bool isRound)
    {
        Vector3D centre = size * new Vector3D(random.Between(0, 0.45), random.Between(0, 1.5));
        double reach = size * random.Between(0.1, 0.3);
        Shape box = Shape.Box(centre - 0.7 * new Vector3D(reach, reach), centre + 0.7 * new Vector3D(reach, reach));
        bool spins = random.Next(3) == 0 && (isRound || centre.X > reach);
        return random.Next(2) == 0
            ? new(box.Rotated(centre, random.Between(0, 2)))
            : new Obstacle(Shape.Disc(centre, reach)).Spinning(isRound ? default : centre, spins ? speed / size : 0);
    }
}
