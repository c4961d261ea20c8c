using System.IO.Hashing;

namespace Gpr.Numerics.Tests;

public class CheckpointTests
{
    private static Simulation Small(double yieldStress = 1, int cells = 6, double lid = 1) =>
        new(Grid.Rectangle(1, 1, cells, 5), new(1, new Bingham(yieldStress, 0.1)), Lid(lid), Quiet);

    private static string Refusal(byte[] bytes, Simulation simulation)
    {
        using Scratch scratch = new();
        File.WriteAllBytes(scratch["state.gpr"], bytes);
        double[] before = Bits(simulation);
        CheckpointException error =
            Assert.Throws<CheckpointException>(() => Checkpoint.Restore(simulation, scratch["state.gpr"]))!;
        Assert.That(Bits(simulation), Is.EqualTo(before));
        return error.Message;
    }

    [Test]
    public void AResumedRunEndsOnTheSameBits([Values] Scheme scheme, [Range(0, 11)] int variant)
    {
        Simulation Create(int threads)
        {
            RelaxationLaw law = new HerschelBulkley(0.3, 0.1, 0.7);
            Material material = variant switch
            {
                1 or 11 => new(1, law) { EquationOfState = new IdealGas(1.4, 100) },
                2 => new(1, law) { EquationOfState = new RedlichKwong(1, 2.5, 10, 0.1, 100) },
                6 or 8 => new(1, law.WithArrheniusShift(3e4, 300)),
                7 => new(1, 8, law),
                _ => new(1, law),
            };
            InitialConditions start = variant is 6 or 8
                ? new() { Density = at => 2 - at.Y, Temperature = at => 300 + 50 * at.X }
                : new();
            ShearMode shear = variant switch
            {
                5 or 10 => ShearMode.Explicit,
                7 => ShearMode.Implicit,
                _ => ShearMode.Automatic,
            };
            Boundaries channel = Boundaries.Walls.PeriodicAlong(Axis.Z) with
            {
                Left = Boundary.Inflow((at, time) => new(Math.Sin(9 * time) * at.Y, 0)),
                Right = Boundary.Outlet(),
            };
            Boundaries sides = variant == 3 ? channel : variant >= 9 ? Engineered(100, variant == 11 ? 0.4 : 300) : Lid();
            Grid grid = variant switch
            {
                0 => Grid.Rectangle(1, 1, 71, 66),
                3 => Grid.Box(1, 1, 1, 7, 6, 5),
                _ => Grid.Rectangle(1, 1, 33, 18),
            };
            BodyForce force = variant >= 9
                ? BodyForce.HoldingFlowRate(Axis.Z, 0.1, BodyForce.Gravity(new(0, -3)))
                : BodyForce.None;
            SimulationOptions options = From(start, scheme) with { Threads = threads, Shear = shear, BodyForce = force };
            return new(grid, material, sides, options with { EventTimes = variant >= 9 ? [0.01, 0.15] : [] });
        }

        void Finish(Simulation simulation)
        {
            if (variant is 4 or 5 or 8)
                simulation.RunToSteadyState(variant == 5 ? 1e-3 : 1e-5, variant == 8 ? 80 : null);
            else
                simulation.RunUntil(0.2);
        }

        using Scratch scratch = new();
        using Simulation whole = Create(1), resumed = Create(3);
        whole.AddCallback(Schedule.EverySteps(1), run =>
        {
            if (run.Steps == (variant == 5 ? 185 : 25))
                Checkpoint.Save(run, scratch["state.gpr"]);
        });
        Finish(whole);
        Checkpoint.Restore(resumed, scratch["state.gpr"]);
        Assert.That(resumed.Steps, Is.InRange(25, whole.Steps - 1));
        Finish(resumed);
        Assert.That(Bits(resumed).AsSpan().SequenceEqual(Bits(whole)));
        Assert.That(resumed.Iterations, Is.EqualTo(whole.Iterations));
        Assert.That(resumed.State.Totals(), Is.EqualTo(whole.State.Totals()));
    }

    // Every later version must pass this with the file unchanged. It holds steady Couette flow, whose answer is known.
    [Test]
    public void TheVersionOneFixtureOpensWhole()
    {
        Material material = new(1, 20, new Bingham(0.5, 1));
        using Simulation simulation = new(Layer.Grid(1, 8), material, Lid().PeriodicAlong(Axis.X), Quiet);
        Checkpoint.Restore(simulation, Fixture("couette-v1.gpr"));
        Assert.That(simulation.Time, Is.EqualTo(2));
        foreach (double time in new[] { 2, 2.01 })
        {
            simulation.RunUntil(time);
            Assert.That(Layer.Error(Layer.Profile(simulation), y => y), Is.LessThan(1e-6));
            Assert.That(simulation.State.At(new(0, 0.5)).Stress.XY, Is.EqualTo(1.5).Within(1e-4));
        }
    }

    [Test]
    public void ABadFileIsRefusedWithTheReason()
    {
        byte[] good = Saved();
        using Simulation same = Small();
        using Simulation otherLaw = Small(yieldStress: 2);
        using Simulation otherGrid = Small(cells: 7);
        using Simulation otherLid = Small(lid: 2);
        Assert.That(Refusal(good[..^1], same), Does.Contain("truncated"));
        Assert.That(Refusal([], same), Does.Contain("truncated"));
        Assert.That(Refusal([.. good[..8], 3, .. good[9..]], same), Does.Contain("version 3").And.Contain("newer"));
        Assert.That(Refusal([.. "time,u\n0,1\n"u8], same), Does.Contain("not a checkpoint"));
        Assert.That(Refusal(good, otherLaw), Does.Contain("different law"));
        Assert.That(Refusal(good, otherGrid), Does.Contain("different grid"));
        Assert.That(Refusal(good, otherLid), Does.Contain("different top boundary"));
        using Simulation otherShear = new(same.Grid, same.Material, Lid(), Quiet with { Shear = ShearMode.Explicit });
        Assert.That(Refusal(good, otherShear), Does.Contain("different shear mode"));
        for (int bit = 0; bit < 8 * good.Length; bit += bit < 300 ? 1 : 211)
        {
            byte[] flipped = [.. good];
            flipped[bit / 8] ^= (byte)(1 << bit % 8);
            Assert.That(Refusal(flipped, same), Does.Contain("refused"));
        }
    }

    [Test]
    public void FuzzedFilesWithValidChecksumsGiveOnlyTheDocumentedError()
    {
        byte[] good = Saved();
        Random random = new(5);
        using Scratch scratch = new();
        using Simulation simulation = Small();
        int refused = 0;
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int round = 0; round < 1500; round++)
        {
            byte[] bytes = [.. good];
            for (int change = random.Next(3); change >= 0; change--)
            {
                int at = random.Next(8, 32 + BitConverter.ToInt32(good, 12));
                bytes[at] = random.Next(2) == 0 ? (byte)random.Next(256) : "0129-e\",:[]{}"u8[random.Next(13)];
            }

            BitConverter.GetBytes(XxHash64.HashToUInt64(bytes.AsSpan(0, 24))).CopyTo(bytes, 24);
            BitConverter.GetBytes(XxHash64.HashToUInt64(bytes.AsSpan(..^8))).CopyTo(bytes, bytes.Length - 8);
            File.WriteAllBytes(scratch["fuzzed.gpr"], bytes);
            try
            {
                Checkpoint.Restore(simulation, scratch["fuzzed.gpr"]);
            }
            catch (CheckpointException)
            {
                refused++;
            }
        }

        Assert.That(refused, Is.GreaterThan(1000));
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(1500 * 500_000L));
    }

    private static byte[] Saved()
    {
        using Scratch scratch = new();
        using Simulation simulation = Small();
        simulation.RunUntil(0.1);
        Checkpoint.Save(simulation, scratch["state.gpr"]);
        return File.ReadAllBytes(scratch["state.gpr"]);
    }
}
