using System.CommandLine;
using System.Globalization;
using Gpr.Numerics.Mpi;
using Gpr.Samples;

CultureInfo.CurrentCulture = CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
RootCommand root = new("Flows and rheometry with the GPR model.")
{
    Cavity.Command(), Couette.Command(), Poiseuille.Command(), Channel.Command(), Duct.Command(),
    Cylinder.Command(), Wake.Command(), Annulus.Command(), Pipe.Command(),
    Slump.Command(), Bubble.Command(), Extrusion.Command(),
    HeatedCavity.Command(), MeltingTin.Command(), Thixotropy.Command(),
    ElasticVortex.Command(), ShockTube.Command(), RheometerTests.Command(), FitFile.Command(), Paper.Command(),
};

ParseResult parsed = root.Parse(args, new() { ResponseFileTokenReplacer = null });
if (parsed.Errors.Count > 0 && parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
{
    IEnumerable<string> messages = parsed.Errors.Select(error => error.Message).Distinct();
    return Fail(2, string.Join(Environment.NewLine, messages) + " See --help.");
}

try
{
    return parsed.Invoke(new() { EnableDefaultExceptionHandler = false });
}
catch (InsufficientMemoryException error)
{
    return Fail(2, $"--cells: {error.Message}");
}
catch (MpiException error)
{
    return Fail(2, $"--mpi: {error.Message}");
}
catch (Exception error) when (error is BadOptionException or ArgumentException)
{
    return Fail(2, error.Message);
}
catch (Exception error) when (error is
    SimulationException or RheologyException or IOException or InvalidOperationException or ArithmeticException)
{
    return Fail(1, error.Message);
}
catch (OperationCanceledException)
{
    return 130;
}

static int Fail(int code, string message)
{
    Console.Error.WriteLine($"error: {message}");
    return code;
}
