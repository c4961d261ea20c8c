using System.Diagnostics;
using static Gpr.Numerics.Tests.Programs;

namespace Gpr.Numerics.Tests;

/// <summary>Samples that are stopped from outside, and resumed.</summary>
[Platform("Linux,MacOsX")]
public class InterruptionTests
{
    private const int Killed = 137, Terminated = 130;

    private static readonly string[] Results = ["final.vti", "history.csv"];

    [Test]
    public void ARunKilledThreeTimesAndInterruptedOnceEndsOnTheSameBits() =>
        AssertSameBits("cavity --cells 96 --end-time 0.8", every: "0.01", Killed, Killed, Killed, Terminated);

    [TestCaseSource(typeof(Programs), nameof(ImplicitScenarios))]
    [Category(Validation)]
    public void AKilledScenarioEndsOnTheSameBits(string scenario) => AssertSameBits(scenario, every: "1e-12", Killed, Killed);

    private static void AssertSameBits(string scenario, string every, params int[] stops)
    {
        using Scratch scratch = new();
        Summary(Sample($"{scenario} --no-plots --threads 1", scratch["whole"]));
        string[] Leg(bool resumes) =>
            Sample($"{scenario} --no-plots --checkpoint-every {every} {(resumes ? "--resume" : "")}", scratch["broken"]);
        foreach (var (leg, stop) in stops.Index())
        {
            Process process = Start(Leg(resumes: leg > 0));
            AwaitWrites(scratch["broken/checkpoint.gpr"], process, count: leg == 0 ? 3 : 1);
            if (stop == Killed)
                process.Kill();
            else
                Run(["sh", "-c", $"kill -TERM {process.Id}"]);
            Assert.That(Finish(process).Code, Is.EqualTo(stop));
        }

        Summary(Leg(resumes: true));
        byte[] Bytes(string name) => File.ReadAllBytes(scratch[name]);
        foreach (string name in Results.Where(name => File.Exists(scratch[$"whole/{name}"])))
            Assert.That(Bytes($"broken/{name}"), Is.EqualTo(Bytes($"whole/{name}")), name);
    }

    private static void AwaitWrites(string path, Process writer, int count)
    {
        for (int seen = 0; seen < count; seen++)
        {
            DateTime written = File.GetLastWriteTimeUtc(path);
            while (File.GetLastWriteTimeUtc(path) == written && !writer.HasExited)
                Thread.Sleep(1);
        }
    }
}
