using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using static Gpr.Numerics.Tests.Programs;

namespace Gpr.Numerics.Tests;

/// <summary>Jobs under a real launcher, on this machine only. It is MPICH's, unless GPR_TEST_MPI is openmpi.</summary>
[Category("Mpi")]
[NonParallelizable]
public class MpiTests
{
    // These take minutes, so only .ci/run and a filter choose them.
    private const string Ranks = "Ranks";

    private static readonly bool IsOpenMpi = Environment.GetEnvironmentVariable("GPR_TEST_MPI") == "openmpi";

    private static readonly string[] Launcher = (IsOpenMpi
        ? "mpiexec.openmpi --allow-run-as-root --oversubscribe --bind-to none --mca plm isolated "
            + "--mca oob_tcp_if_include lo --mca pml ob1 --mca btl self,vader"
        : "mpiexec.mpich -launcher fork -hosts 127.0.0.1").Split(' ');

    [SetUp]
    public void RequireLauncher() => Needs(IsOnPath(Launcher[0]), Launcher[0]);

    private static string[] On(int ranks, string[] command) => [.. Launcher, "-n", $"{ranks}", .. command];

    /// <summary>The cell values in final.vti: density, pressure and velocity, with the lengths between them.</summary>
    private static double[] CellValues(string folder, long cells)
    {
        ReadOnlySpan<byte> bytes = File.ReadAllBytes(Path.Join(folder, "final.vti"));
        ReadOnlySpan<byte> appended = bytes[(bytes.IndexOf("\n_"u8) + 2)..];
        return MemoryMarshal.Cast<byte, double>(appended)[..(int)(5 * cells + 3)].ToArray();
    }

    [TestCase(2, "cavity --cells 67 --kappa 0.05 --yield-stress 0.3")]
    [TestCase(3, "cavity --cells 75 --end-time 0.01 --scheme curl-preserving")]
    [TestCase(4, "cavity --cells 131 --end-time 0.005 --n 0.7")]
    [TestCase(2, "cavity --cells 23 --dimensions 3 --end-time 0.01")]
    [TestCase(4, "cavity --cells 14 --dimensions 3 --end-time 0.02 --scheme curl-preserving")]
    [TestCase(2, "cavity --cells 40 --shear explicit")]
    [TestCase(3, "cavity --cells 29 --end-time 0.05 --shear-speed 30 --shear implicit")]
    [TestCase(2, "elastic-vortex --cells 37")]
    [TestCase(4, "elastic-vortex --cells 70 --end-time 0.3")]
    [TestCase(3, "elastic-vortex --cells 22 --dimensions 3 --end-time 0.5")]
    [TestCase(3, "channel --cells 17 --end-time 0.3")]
    [TestCase(4, "duct --cells 16")]
    [TestCase(2, "poiseuille --free-surface --cells 40")]
    [TestCase(3, "shock-tube --cells 90 --eos cubic")]
    [TestCase(3, "cylinder --cells 9")]
    [TestCase(2, "cylinder --sphere --cells 12 --end-time 0.01")]
    [TestCase(4, "annulus --cells 30 --eccentricity 0.3 --inner-speed 0.1")]
    [TestCase(3, "wake --cells 4 --end-time 0.05")]
    [TestCase(2, "pipe --cells 20")]
    [TestCase(3, "slump --cells 16 --end-time 3")]
    [TestCase(2, "slump --cells 6 --dimensions 3 --length 2 --end-time 1")]
    [TestCase(4, "bubble --cells 20 --end-time 0.3")]
    [TestCase(2, "extrusion --cells 6 --end-time 0.1")]
    [TestCase(3, "heated-cavity --cells 40 --rayleigh 1e4 --softening 2")]
    [TestCase(2, "melting --cells 24 --end-time 40")]
    [TestCase(3, "thixotropy --cells 30 --end-time 2")]
    [Category(Ranks)]
    public void MpiRanksGiveTheSerialAnswer(int ranks, string scenario)
    {
        using Scratch scratch = new();
        JsonNode serial = Summary(Sample($"{scenario} --no-plots", scratch["serial"]));
        JsonNode split = Summary(On(ranks, Sample($"{scenario} --no-plots --mpi", scratch["split"])));
        long cells = (long)serial["cellCount"]!;
        double[] splitValues = CellValues(scratch["split"], cells);
        double[] serialValues = CellValues(scratch["serial"], cells);
        Assert.That(splitValues.Zip(serialValues, (a, b) => Math.Abs(a - b)).Max(), Is.LessThan(1e-7));
        foreach (var (name, value) in serial.AsObject().Where(entry => entry.Key is not ("solveSeconds" or "steady")))
        {
            double allowed = name == "maxCurl" ? 1e-12 : 1e-7;
            Assert.That((double)split[name]!, Is.EqualTo((double)value!).Within(allowed), name);
        }
    }

    [Test]
    [Category(Validation)]
    public void EachImplicitScenarioGivesTheSerialAnswer(
        [Values(2, 3)] int ranks, [ValueSource(typeof(Programs), nameof(ImplicitScenarios))] string scenario) =>
        MpiRanksGiveTheSerialAnswer(ranks, scenario);

    [Test]
    [Category(Ranks)]
    public void ACheckpointMovesBetweenMpiRankCountsAndPicturesAreDrawn()
    {
        using Scratch scratch = new();
        foreach (var (folder, ranks) in new[] { ("serial", new[] { 1, 1, 1 }), ("moved", [4, 3, 1]) })
        {
            for (int leg = 0; leg < 3; leg++)
            {
                string resume = leg > 0 ? "--resume --no-plots" : "";
                string scenario = $"cavity --cells 30 --checkpoint-every 1 --end-time 0.0{leg + 1} {resume}";
                Summary(ranks[leg] == 1
                    ? Sample(scenario, scratch[folder])
                    : On(ranks[leg], Sample($"{scenario} --mpi", scratch[folder])));
            }
        }

        Assert.That(CellValues(scratch["moved"], 900), Is.EqualTo(CellValues(scratch["serial"], 900)).Within(1e-7));
        long PictureBytes(string folder) => new FileInfo(scratch[$"{folder}/cavity.png"]).Length;
        Assert.That(PictureBytes("moved"), Is.EqualTo(PictureBytes("serial")).Within(1).Percent);
    }

    [Test]
    [Category(Ranks)]
    public void DiagnosticsAgreeWhoeverStartedMpi([Values("library", "host")] string starter)
    {
        static double[] Numbers(Outcome outcome) =>
            [.. outcome.Output.Split('=')[^1].Trim().Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
        Outcome split = Run(On(4, Built("MpiProgram", starter)), ("UCX_TLS", "self,sm"), ("UCX_HANDLE_ERRORS", "none"));
        Assert.That(split.Code, Is.Zero, split.Errors);
        Assert.That(Numbers(split), Is.EqualTo(Numbers(Run(Built("MpiProgram", "serial")))).Within(1e-7));
    }

    [TestCase("law", "'test gel' gave NaN")]
    [TestCase("throw", "InvalidOperationException: the user's own error")]
    [TestCase("throw", "at Program.")]
    [TestCase("leave", "left the program")]
    public void AnErrorOnOneMpiRankEndsThemAll(string fault, string message)
    {
        Outcome outcome = Run(["timeout", "60", .. On(2, Built("MpiProgram", fault))]);
        Assert.That(outcome.Code, Is.Not.Zero.And.Not.EqualTo(124));
        Assert.That(outcome.Errors, Does.Contain(message));
    }

    [Test]
    public void ATokenThatOnlyOneMpiRankHasStopsThemAll()
    {
        Outcome outcome = Run(["timeout", "60", .. On(2, Built("MpiProgram", "cancel"))]);
        Assert.That((outcome.Code, outcome.Output.Count('!')), Is.EqualTo((0, 2)), outcome.Errors);
    }

    [Test]
    public void AWrongMpiSetUpGetsAClearError()
    {
        using Scratch scratch = new();
        string[] cavity = Sample("cavity --cells 6 --mpi", scratch.Folder);
        (Outcome Outcome, string Words)[] cases =
        [
            (Run(cavity, ("GPR_MPI_LIBRARY", "libnothing.so")), "apt-get install mpich"),
            (Run(cavity, ("OMPI_COMM_WORLD_SIZE", "2"), ("GPR_MPI_LIBRARY", "libmpich.so.12")), "mpiexec.mpich"),
            (Run(cavity, ("PMI_SIZE", "2"), ("UCX_TLS", "self,sm")), "sees only one"),
            (Run(On(3, cavity)), "use fewer ranks"),
        ];
        foreach (var (outcome, words) in cases)
        {
            Assert.That(outcome.Code, Is.EqualTo(2), outcome.Errors);
            Assert.That(outcome.Errors, Does.Contain(words));
        }
    }
}
