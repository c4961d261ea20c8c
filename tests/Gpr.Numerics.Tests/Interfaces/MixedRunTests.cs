using System.Buffers.Binary;
using Gpr.Numerics.Plotting;

namespace Gpr.Numerics.Tests;

public class MixedRunTests
{
    private static readonly Material Paste = new(1, new Bingham(0.02, 0.05));

    private static readonly SimulationOptions Heap = Quiet with
    {
        Ambient = new(0.01, new Newtonian(1e-3)),
        Fill = Shape.Sphere(new(0.3, 0.2), 0.45),
        BodyForce = BodyForce.Gravity(new(0, -1)),
    };

    private static Simulation Create(int variant, int threads = 1, double tension = 0.01)
    {
        Grid grid = variant switch
        {
            0 => Grid.Rectangle(1, 1, 71, 66),
            1 => Grid.Axisymmetric(1, 1, 21, 18),
            2 => Grid.Box(1, 1, 1, 10, 9, 8),
            _ => Square(20),
        };
        Obstacle body = new(Shape.Disc(new(0.75, 0.3), 0.18));
        SimulationOptions options = Heap with
        {
            Threads = threads,
            SurfaceTension = tension,
            ContactAngle = 1.1,
            Obstacles = variant == 3 ? [body.Moving(new Vector3D(-0.1, 0))] : variant == 1 ? [body] : [],
            Tracers = variant == 4 ? [new Tracer("age").WithSource(1)] : [],
        };
        Boundaries sides = Boundaries.Walls with
        {
            Top = Boundary.Outlet(),
            Left = variant == 4 ? Boundary.Inflow(new Vector3D(0.1, 0)).WithMaterial(Paste, Heap.Fill) : Boundary.FreeSlip,
        };
        return new(grid, variant == 5 ? new(1, 2, Paste.Law) : Paste, sides, options);
    }

    [Test]
    public void ARunResumesToTheSameBitsOnOtherThreadsAndAllocatesNothing([Range(0, 5)] int variant)
    {
        using Simulation whole = Create(variant), resumed = Create(variant, threads: 3);
        AssertResumesToTheSameBits(whole, resumed, time: 0.1);
    }

    [Test]
    public void ACheckpointKnowsItsTension()
    {
        using Scratch scratch = new();
        using Simulation saved = Create(1), other = Create(1, tension: 0.02);
        Checkpoint.Save(saved, scratch["state.gpr"]);
        Assert.That(
            () => Checkpoint.Restore(other, scratch["state.gpr"]),
            Throws.TypeOf<CheckpointException>().With.Message.Contains("interface"));
    }

    [Test]
    public void AnAnimationGoesOnAfterARestartWithNoFrameTwice()
    {
        using Scratch scratch = new();
        using Simulation first = Create(1), resumed = Create(1);
        first.RecordAnimation(scratch["film.png"], Schedule.Every(0.1));
        first.RunUntil(0.15);
        Checkpoint.Save(first, scratch["state.gpr"]);
        first.RunUntil(0.25);
        Checkpoint.Restore(resumed, scratch["state.gpr"]);
        resumed.RecordAnimation(scratch["film.png"], Schedule.Every(0.1));
        resumed.RunUntil(0.35);

        ReadOnlySpan<byte> film = File.ReadAllBytes(scratch["film.png"]);
        Assert.That(BinaryPrimitives.ReadInt32BigEndian(film[(film.IndexOf("acTL"u8) + 4)..]), Is.EqualTo(4));
        using SkiaSharp.SKBitmap still = SkiaSharp.SKBitmap.Decode(film);
        Assert.That(still.Width, Is.GreaterThan(600));
    }

    [Test]
    public void TheDiagnosticsOfADiscAreThoseOfItsShape()
    {
        Vector3D centre = new(0.47, 0.52), reach = new(0.3, 0.3);
        using Simulation disc = new(Square(40), Paste, Boundaries.Walls, Heap with { Fill = Shape.Disc(centre, 0.3) });
        MaterialRegion region = disc.State.Region(Paste);
        Assert.That(region.Volume, Is.EqualTo(Math.PI * 0.09).Within(0.01).Percent);
        Assert.That(disc.State.Region(Heap.Ambient!).Volume, Is.EqualTo(1 - region.Volume).Within(1e-12));
        Vector3D[] errors = [region.Centroid - centre, region.Low - centre + reach, region.High - centre - reach];
        Assert.That(errors.Select(error => error.Length), Is.All.LessThan(1e-3));
        IReadOnlyList<Vector3D> line = disc.State.InterfaceLines().Single();
        Assert.That(line[^1], Is.EqualTo(line[0]));
        Assert.That(line.Select(at => (at - centre).Length), Is.All.EqualTo(0.3).Within(1e-3));
        Assert.That((line[0] - centre).Cross(line[2] - centre).Z, Is.Positive);
    }

    [Test]
    public void BadInputIsRefusedByName()
    {
        static void Refused(string name, SimulationOptions options, Boundary? left = null) => Assert.That(
            () => new Simulation(Square(8), Paste, Boundaries.Walls with { Left = left ?? Boundary.NoSlip }, options),
            Throws.InstanceOf<ArgumentException>().With.Message.Contains(name));
        Refused("options.Ambient", Heap with { Ambient = null });
        Refused("options.Ambient", Heap with { Ambient = Material.Air with { EquationOfState = new IdealGas(1.4, 1e5) } });
        Refused("options.Ambient", Heap with { Ambient = Paste });
        Refused("options.Shear", Heap with { Shear = ShearMode.Explicit });
        Refused("options.Scheme", Heap with { Scheme = Scheme.CurlPreserving });
        Refused("options.SurfaceTension", Heap with { ContactAngle = 1 });
        Refused("boundaries.Left", Heap, Boundary.Outlet().WithMaterial(Material.Air));
        Assert.That(
            () => Heap with { ContactAngle = 60 }, Throws.InstanceOf<ArgumentException>().With.Message.Contains("60"));
        Assert.That(() => Heap with { SurfaceTension = -1 }, Throws.InstanceOf<ArgumentException>());
        Assert.That(() => Boundary.NoSlip.WithMaterial(Paste), Throws.InvalidOperationException);
        using Simulation heap = Create(1);
        Assert.That(() => heap.RunToSteadyState(), Throws.InvalidOperationException.With.Message.Contains("RunUntilRest"));
        Assert.That(() => heap.State.Region(Material.Air), Throws.ArgumentException);
    }

    [TestCase(5, 0.3, "nowhere")]
    [TestCase(0.5, 0.03, "thinner than a cell")]
    public void AFillThatTheGridDoesNotHoldIsWarnedOf(double x, double radius, string warning)
    {
        List<string> warnings = [];
        SimulationOptions options = Heap with { Fill = Shape.Disc(new(x, 0.5), radius), OnWarning = warnings.Add };
        using Simulation simulation = new(Square(8), Paste, Boundaries.Walls, options);
        Assert.That(warnings, Has.Some.Contains(warning));
    }

    // Box 33 traps bubbles within single cells, whose tension chatters. Box 67 traps air in a wedge.
    [TestCase(0, 8)]
    [TestCase(33, 34)]
    [TestCase(67, 68)]
    [TestCase(8, 200, Category = Validation)]
    public void RandomBoxesRunAndKeepTheirVolumes(int first, int end)
    {
        for (int seed = first; seed < end; seed++)
        {
            var (simulation, time, name) = MixedSetups.Make(seed, _ => { });
            using Simulation box = simulation;
            double volume = box.State.Region(box.Material).Volume;
            box.AddCallback(Schedule.EverySteps(5000), run => Assert.That(run.Steps, Is.Zero, $"{seed} hangs: {name}"));
            box.RunUntil(time);
            Assert.That(box.State.Region(box.Material).Volume, Is.EqualTo(volume).Within(1e-6).Percent, $"{seed}: {name}");
        }
    }
}
