using static Gpr.Numerics.Tests.Programs;

namespace Gpr.Numerics.Tests;

/// <summary>Files that other writers, links, spreadsheets and limits get in the way of.</summary>
public class SharedFileTests
{
    private static void Fill(string path, byte value, Action between = null) =>
        AtomicFile.WriteOnRoot(path, Communicator.Serial, stream =>
        {
            stream.Write(Enumerable.Repeat(value, 100_000).ToArray());
            between?.Invoke();
            stream.Write(Enumerable.Repeat(value, 100_000).ToArray());
        });

    [Test]
    public void TwoWritersLeaveTheWholeFileOfOne()
    {
        using Scratch scratch = new();
        Fill(scratch["data"], 1, between: () => Fill(scratch["data"], 2));
        Assert.That(File.ReadAllBytes(scratch["data"]).CountBy(value => value).Single(),
            Is.EqualTo(KeyValuePair.Create((byte)1, 200_000)));
        Assert.That(Directory.GetFiles(scratch.Folder), Has.Length.EqualTo(1));
    }

    [Test]
    [Platform(Exclude = "Win")]
    public void ALinkStaysAndWhatAKilledWriterLeftGoes()
    {
        using Scratch scratch = new();
        File.CreateSymbolicLink(scratch["link"], "data");
        File.WriteAllText(scratch["data.0123abcd.partial"], "half");
        File.SetLastWriteTimeUtc(scratch["data.0123abcd.partial"], DateTime.UtcNow.AddHours(-1));
        Fill(scratch["link"], 1);
        Fill(scratch["link"], 2);
        Assert.That(new FileInfo(scratch["link"]).LinkTarget, Is.EqualTo("data"));
        Assert.That(File.ReadAllBytes(scratch["data"])[0], Is.EqualTo(2));
        Assert.That(Directory.GetFiles(scratch.Folder), Has.Length.EqualTo(2));
    }

    // Windows refuses to replace an open file.
    [TestCase(2, "state.gpr")]
    [TestCase(99, "state.pending.gpr")]
    public void ContentIsKeptWhileItsFileCannotBeReplaced(int refusals, string where)
    {
        using Scratch scratch = new();
        File.WriteAllText(scratch["state.gpr"], "old");
        File.WriteAllText(scratch["new"], "new");
        string reason = AtomicFile.Publish(scratch["state.gpr"], scratch["new"], () =>
        {
            if (refusals-- > 0)
                throw new UnauthorizedAccessException("in use");
            File.Move(scratch["new"], scratch["state.gpr"], overwrite: true);
        });
        Assert.That(File.ReadAllText(scratch[where]), Is.EqualTo("new"));
        Assert.That(reason, Is.EqualTo(refusals > 0 ? "in use" : null));
        Fill(scratch["state.gpr"], 1);
        Assert.That(Directory.GetFiles(scratch.Folder), Has.Length.EqualTo(1));
    }

    [Test]
    public void ARunGoesOnWhileASpreadsheetHoldsItsProbes()
    {
        using Scratch scratch = new();
        using Simulation simulation = new(Square(8), new(1, new Newtonian(1)), Lid(), Quiet);
        simulation.RecordProbes(scratch["probes.csv"], Schedule.Every(1), new Vector3D(0.5, 0.5));
        string[] Times(string name) => [.. File.ReadLines(scratch[name]).Select(line => line.Split(',')[0])];
        simulation.RunUntil(1);
        using (File.Open(scratch["probes.csv"], FileMode.Open, FileAccess.Read, FileShare.None))
            simulation.RunUntil(3);
        Assert.That(simulation.Warnings.Single(), Does.Contain("probes.pending.csv"));
        Assert.That(string.Join(' ', Times("probes.pending.csv")), Is.EqualTo("time 2 3"));
        simulation.RunUntil(4);
        Assert.That(string.Join(' ', Times("probes.csv")), Is.EqualTo("time 0 1 2 3 4"));
        Assert.That(Directory.GetFiles(scratch.Folder), Has.Length.EqualTo(1));
    }

    [Test]
    [Platform("Linux")]
    public void AFullDiskLeavesTheLastGoodCheckpoint()
    {
        using Scratch scratch = new();
        string[] cavity = Sample("cavity --cells 64 --end-time 1e-4 --checkpoint-every 1 --no-plots", scratch.Folder);
        Summary(cavity);
        byte[] good = File.ReadAllBytes(scratch["checkpoint.gpr"]);
        Outcome outcome = Run(
            ["bash", "-c", "trap '' XFSZ; ulimit -f 100; exec \"$@\"", "bash", .. cavity],
            ("DOTNET_EnableWriteXorExecute", "0"));
        Assert.That(outcome.Errors, Does.Contain("unchanged"));
        Assert.That(File.ReadAllBytes(scratch["checkpoint.gpr"]), Is.EqualTo(good));
        Assert.That(Directory.GetFiles(scratch.Folder, "*.partial"), Is.Empty);
    }

    [Test]
    public void AFieldOfSeveralSlabsIsWrittenInItsOrder()
    {
        using Scratch scratch = new();
        Grid grid = Grid.Rectangle(701, 403, 701, 403);
        new VtkImage(grid).Add("index", new Field<Cell>(grid, at => (int)at.X + 701 * (int)at.Y)).Save(scratch["a.vti"]);
        ReadOnlySpan<byte> bytes = File.ReadAllBytes(scratch["a.vti"]);
        var values = System.Runtime.InteropServices.MemoryMarshal.Cast<byte, double>(bytes[(bytes.IndexOf("\n_"u8) + 10)..]);
        Assert.That(values[..(701 * 403)].SequenceEqual([.. Enumerable.Range(0, 701 * 403).Select(index => (double)index)]));
    }
}
