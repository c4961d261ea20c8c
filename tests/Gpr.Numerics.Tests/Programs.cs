using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Gpr.Numerics.Tests;

internal sealed record Outcome(int Code, string Output, string Errors);

/// <summary>Runs the samples and other programs as a user would.</summary>
internal static class Programs
{
    /// <summary>A short run of each sample that needs implicit shear.</summary>
    public static string[] ImplicitScenarios { get; } =
    [
        "cylinder --cells 9",
        "annulus --cells 30 --eccentricity 0.3 --inner-speed 0.1",
        "wake --cells 4 --end-time 0.5",
        "pipe --cells 20 --end-time 1",
        "slump --cells 16 --end-time 20",
        "bubble --cells 20 --end-time 1",
        "extrusion --cells 6 --end-time 0.1",
        "extrusion --hot --cells 6 --end-time 0.12",
        "heated-cavity --cells 40 --rayleigh 1e4 --softening 2",
        "melting --cells 24 --end-time 40",
        "thixotropy --cells 30 --end-time 2",
    ];

    public static string[] Built(string name, string arguments)
    {
        string assembly = Path.Join(AppContext.BaseDirectory, name + ".dll");
        return ["dotnet", assembly, .. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
    }

    public static string[] Sample(string arguments, string folder) =>
        [.. Built("Gpr.Samples", arguments), "--out", folder];

    public static Process Start(string[] command, params (string Name, string Value)[] environment)
    {
        ProcessStartInfo start = new(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            RedirectStandardInput = true,
        };
        foreach (var (name, value) in environment)
            start.Environment[name] = value;
        return Process.Start(start)!;
    }

    public static Outcome Run(string[] command, params (string Name, string Value)[] environment) =>
        Finish(Start(command, environment));

    public static Outcome Finish(Process process)
    {
        using (process)
        {
            Task<string> output = process.StandardOutput.ReadToEndAsync();
            Task<string> errors = process.StandardError.ReadToEndAsync();
            if (!process.WaitForExit(TimeSpan.FromMinutes(20)))
                process.Kill(entireProcessTree: true);
            return new(process.ExitCode, output.Result, errors.Result);
        }
    }

    /// <summary>Runs a scenario that must succeed, and gives its summary.</summary>
    public static JsonNode Summary(string[] command, params (string Name, string Value)[] environment)
    {
        Outcome outcome = Run(command, environment);
        Assert.That(outcome.Code, Is.Zero, outcome.Errors);
        return JsonNode.Parse(File.ReadAllText(Path.Join(command[^1], "summary.json")))!;
    }

    public static bool IsOnPath(string name) => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator)
        .Any(folder => File.Exists(Path.Join(folder, name)));

    /// <summary>
    /// Skips a test whose tool is missing. Continuous integration installs them all, so there it fails.
    /// </summary>
    public static void Needs(bool present, string what)
    {
        if (!present && Environment.GetEnvironmentVariable("GPR_REQUIRE_TOOLS") is not null)
            Assert.Fail($"{what} is not installed.");
        if (!present)
            Assert.Ignore($"Skipped: {what} is not installed.");
    }
}
