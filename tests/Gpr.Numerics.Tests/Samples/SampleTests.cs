using System.Globalization;
using System.Text.Json.Nodes;
using static Gpr.Numerics.Tests.Programs;

namespace Gpr.Numerics.Tests;

public class SampleTests
{
    [TestCase("cavity --cells 64", "rmsError", 0.0015, "u.csv v.csv cavity.png final.vti")]
    [TestCase("couette --kappa 2 --wall-speed -3", "maxError", 0.001, "profile.csv profile.png")]
    [TestCase(
        "poiseuille --free-surface --width 0.02 --density 1500 --pressure-gradient 900 "
            + "--yield-stress 6 --kappa 2 --n 0.5",
        "maxError", 0.01, "profile.csv")]
    [TestCase("channel --cells 20 --length 4", "maxError", 0.02, "channel.png")]
    [TestCase("elastic-vortex --cells 12 --dimensions 3 --end-time 100", "maxCurl", 1e-11, "vortex.png")]
    [TestCase("elastic-vortex --cells 24 --mach 0.1 --end-time 100 --no-plots", "energyDrift", 1e-12, "final.vti")]
    [TestCase("shock-tube --left 0.445,0.698,3.528 --right 0.5,0,0.571 --end-time 0.13",
        "densityError", 0.02, "profile.csv")]
    [TestCase("rheometer", "flowCurveError", 0.001, "flow-curve.png creep.png lissajous.png")]
    public void AScenarioMeetsItsExactResultAndWritesItsFiles(
        string arguments, string measure, double allowed, string files)
    {
        using Scratch scratch = new();
        JsonNode summary = Summary(Sample(arguments, scratch.Folder), ("LC_ALL", "de_DE.UTF-8"));
        Assert.That((double)summary[measure]!, Is.LessThan(allowed));
        Assert.That(files.Split(' ').Select(name => scratch[name]), Is.All.Exist);
    }

    // Finite elements, exact solutions, and Schäfer and Turek 1996.
    [TestCase("cylinder --sphere --cells 24 --kappa 1", "drag 56.05 3", "cylinder.png")]
    [TestCase("annulus --cells 48 --kappa 1 --pressure-gradient 0 --inner-speed 1", "torque 8.37758 1", "annulus.png")]
    [TestCase("pipe --kappa 2 --width 2", "flowRate 0.19635 0.1, maxVelocity 0.125 0.1", "pipe.png profile.csv")]
    [TestCase("wake --cells 10", "dragCoefficient 5.5795 3", "wake.png")]
    [TestCase("wake", "dragCoefficient 5.5795 1, pressureDrop 0.11752 3", "wake.png", Category = Validation)]
    [TestCase("wake --inflow-speed 1 --end-time 8", "maxDragCoefficient 3.23 2, strouhal 0.3 2", "history.csv",
        Category = Validation)]
    [TestCase("cylinder --sphere --dimensions 3 --kappa 1", "drag 56.05 4", "cylinder.png", Category = Validation)]

    // Liu et al. 2016, Hysing et al. 2009, Laplace's law, and the flow rate over the plate's speed.
    [TestCase("slump --cells 16", "front 2.41 2, height 0.57 2", "slump.png history.csv history.png")]
    [TestCase("slump", "front 2.41 1, height 0.57 1", "slump.png", Category = Validation)]
    [TestCase("bubble --cells 32", "centroid 1.0817 1, minCircularity 0.9013 2", "bubble.png history.csv")]
    [TestCase("bubble", "centroid 1.0817 0.5, maxRiseSpeed 0.2417 1, minCircularity 0.9013 1", "bubble.png",
        Category = Validation)]
    [TestCase("bubble --cells 32 --yield-stress 100", "centroid 0.5 0.1", "bubble.png")]
    [TestCase("bubble --case 2", "centroid 1.1377 2, maxRiseSpeed 0.2502 2", "bubble.png", Category = Validation)]
    [TestCase("bubble --gravity 0", "pressureJump 98 1", "bubble.png", Category = Validation)]
    [TestCase("extrusion", "thickness 0.0018 2", "extrusion.png bead.png", Category = Validation)]

    // Finite elements, Neumann's front, Hannoun et al. 2005, and ∫γ̇ dy of 0.1 + 0.02/(0.2 + γ̇) + γ̇ = y.
    [TestCase("heated-cavity --prandtl 7 --softening 3", "nusselt 4.665 1", "flow.png temperature.png")]
    [TestCase("melting --gravity 0 --latent-heat 6e3 --end-time 45 --cells 32", "liquidFraction 0.18669 1", "melting.png")]
    [TestCase("melting --cells 128", "liquidFraction 0.1956 2", "melting.png", Category = Validation)]
    [TestCase("thixotropy", "maxVelocity 0.058617 0.1", "profile.csv structure.png")]
    [TestCase("extrusion --hot", "thickness 0.0018 3", "frozen.png temperature.png", Category = Validation)]
    public void AScenarioIsWithinSoManyPercent(string arguments, string checks, string files)
    {
        using Scratch scratch = new();
        JsonNode summary = Summary(Sample(arguments, scratch.Folder));
        foreach (string[] check in checks.Split(", ").Select(text => text.Split(' ')))
        {
            double Number(int index) => double.Parse(check[index], CultureInfo.InvariantCulture);
            Assert.That((double)summary[check[0]]!, Is.EqualTo(Number(1)).Within(Number(2)).Percent, check[0]);
        }

        Assert.That(files.Split(' ').Select(name => scratch[name]), Is.All.Exist);
    }

    [Test]
    public void DuctAndFitReportTheirNumbers()
    {
        using Scratch scratch = new();
        const string Duct = "duct --width 2 --pressure-gradient 2 --kappa 1 --yield-stress 0.5";
        JsonNode duct = Summary(Sample(Duct, scratch.Folder));
        Assert.That((double)duct["maxVelocity"]!, Is.EqualTo(0.169865).Within(1).Percent);
        string[] keys =
            ["time", "steps", "iterations", "cellCount", "steady", "shearSpeed", "solveSeconds", "flowRate"];
        Assert.That(duct.AsObject().Select(entry => entry.Key), Is.SupersetOf(keys));
        JsonNode fit = Summary([.. Built("Gpr.Samples", "fit"), Fixture("utf16-french.csv"), "--out", scratch.Folder]);
        Assert.That((double)fit["fits"]![0]!["kappa"]!, Is.EqualTo(4).Within(1).Percent);
    }

    [Test]
    public void TheShortProgramsMeetTheExactChannel([Values("CustomLaw", "HostSolver")] string name)
    {
        Outcome outcome = Run(Built(name, ""));
        Assert.That(outcome.Code, Is.Zero, outcome.Output + outcome.Errors);
        Assert.That(outcome.Output, Does.Contain("Plug speed"), outcome.Errors);
    }

    [Test]
    public void TheImplicitHostConvergesQuadratically()
    {
        Outcome outcome = Run(Built("HostSolver", "--implicit"));
        Assert.That(outcome.Code, Is.Zero, outcome.Output + outcome.Errors);
        string[] steps = [.. outcome.Output.Split('\n').Where(line => line.StartsWith("Step", StringComparison.Ordinal))];
        Assert.That(steps, Has.Length.EqualTo(4));
        foreach (string line in steps)
        {
            // Once it is close, and until round-off, each residual is about the square of the last.
            double[] norms = [.. line.Split(' ').Skip(3).Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
            foreach (var (last, next) in norms.Zip(norms.Skip(1)).Where(pair => pair.First < 0.02))
                Assert.That(next, Is.LessThan(last * last + 1e-11), line);
        }
    }

    [TestCase("cavity --kappa -1", "--kappa")]
    [TestCase("cavity --n NaN", "--n")]
    [TestCase("cavity --cells 0", "--cells")]
    [TestCase("cavity --cells 90000", "--cells")]
    [TestCase("cavity --end-time 1,5", "--end-time")]
    [TestCase("cavity --scheme fast", "--scheme")]
    [TestCase("cavity --shear fast", "--shear")]
    [TestCase("shock-tube --shear implicit", "--shear")]
    [TestCase("cavity --colour red", "--colour")]
    [TestCase("cavity --resume", "--resume")]
    [TestCase("couette --threads 0", "--threads")]
    [TestCase("duct --axis w", "--axis")]
    [TestCase("elastic-vortex --mach 0", "--mach")]
    [TestCase("shock-tube --left 1,0", "--left")]
    [TestCase("fit missing.csv", "missing.csv")]
    public void ABadOptionExitsWithCodeTwoAndItsName(string arguments, string name)
    {
        using Scratch scratch = new();
        Outcome outcome = Run(Sample(arguments, scratch.Folder));
        Assert.That(outcome.Code, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain(name).And.Not.Contain("   at "));
    }

    [Test]
    [Category(Validation)]
    public void EveryCaseOfThePaperIsReproduced()
    {
        using Scratch scratch = new();
        Outcome outcome = Run(Sample("paper", scratch.Folder));
        Assert.That((outcome.Code, outcome.Errors), Is.EqualTo((0, "")));
        JsonArray errors = JsonNode.Parse(File.ReadAllText(scratch["summary.json"]))!["errors"]!.AsArray();
        Assert.That(errors, Has.Count.EqualTo(34));
        foreach (JsonNode? row in errors)
        {
            double allowed = ((string)row!["measure"]!).Contains("RMS", StringComparison.Ordinal) ? 0.003 : 0.01;
            Assert.That((double)row["error"]!, Is.LessThan(allowed), row.ToJsonString());
        }
    }
}
