using System.CommandLine;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Gpr.Samples;

/// <summary>Fits the Herschel-Bulkley law to each flow curve in a rheometer's export.</summary>
internal static partial class FitFile
{
    private static readonly Argument<string> File = new("FILE") { Description = "Text, a workbook or RheoML" };
    private static readonly Option<string?> DecimalMark =
        Options.Choice("--decimal-mark", "For a file whose numbers do not show it", "point", "comma");
    private static readonly Option<string?> Columns =
        Text("--columns",
            "What the columns hold, repeating across the table: rate, stress, viscosity, rpm, dial, step or skip");
    private static readonly Option<string?> RateUnit = Text("--rate-unit", "Such as 1/min, or its size in 1/s");
    private static readonly Option<string?> StressUnit = Text("--stress-unit", "Such as dyn/cm2, or its size in Pa");
    private static readonly Option<string?> ViscosityUnit = Text("--viscosity-unit", "Such as cP, or its size in Pa s");
    private static readonly Option<string?> Sheet = Text("--sheet", "The name or number of a workbook's sheet (all)");
    private static readonly Option<string?> Steps =
        Text("--steps", "The names or numbers of the steps to take (all sweeps)");
    private static readonly Option<bool> KeepStartUp = Options.Flag("--keep-start-up", "Keep readings from before yield");

    public static Command Command()
    {
        Option[] options =
            [Columns, RateUnit, StressUnit, ViscosityUnit, Sheet, Steps, KeepStartUp, DecimalMark, .. Output.All];
        Command command =
            Options.Scenario("fit", "Herschel-Bulkley fits of the flow curves in a rheometer file.", options, Run);
        command.Add(File);
        return command;
    }

    private static int Run(ParseResult given)
    {
        RheometerFile file = Read(given.GetRequiredValue(File), Reader(given));
        Output output = new(given);
        foreach (string note in file.Notes)
            output.Say($"note: {WithOptions(note)}");

        JsonArray fits = [];
        foreach (MeasuredFlowCurve curve in file.FlowCurves)
        {
            FlowCurveFit<HerschelBulkley> fit = Fit.HerschelBulkley(curve.ShearRates, curve.Stresses);
            HerschelBulkley law = fit.Law;
            output.Say($"{curve.Name}: {fit}");
            output.Say($"  used: {curve.Source}");
            if (fit.Warning is { } warning)
                Console.Error.WriteLine($"warning: {curve.Name}: {warning}");
            fits.Add(new JsonObject
            {
                ["name"] = curve.Name,
                ["yieldStress"] = law.YieldStress,
                ["kappa"] = law.Consistency,
                ["n"] = law.FlowIndex,
            });
            string formula = $"{law.YieldStress:G4} + {law.Consistency:G4} rate^{law.FlowIndex:G3}";
            output.Chart(
                $"fit-{fits.Count}.png", RheometerTests.FlowCurveChart(curve.Name),
                new Series(formula, curve.ShearRates.Order().Select(rate => (rate, law.Stress(rate)))),
                new Series("measured", curve.ShearRates.Zip(curve.Stresses)) { Markers = true });
        }

        output.Summary["fits"] = fits;
        output.Finish();
        return 0;
    }

    private static Option<string?> Text(string name, string description) => new(name) { Description = description };

    private static RheometerReader Reader(ParseResult given)
    {
        static ColumnRole Role(string name) =>
            name is "" or "-" ? ColumnRole.Skip
            : char.IsLetter(name[0]) && Enum.TryParse(name, ignoreCase: true, out ColumnRole role) ? role
            : throw new BadOptionException(
                "--columns", $"it has '{name}'; give rate, stress, viscosity, rpm, dial, step or skip.");
        try
        {
            return new()
            {
                DecimalMark = given.GetValue(DecimalMark) switch { "point" => '.', "comma" => ',', _ => null },
                Columns = given.GetValue(Columns)?.Split(',', StringSplitOptions.TrimEntries).Select(Role).ToArray(),
                RateUnit = given.GetValue(RateUnit),
                StressUnit = given.GetValue(StressUnit),
                ViscosityUnit = given.GetValue(ViscosityUnit),
                Sheet = given.GetValue(Sheet),
                Steps = given.GetValue(Steps)?.Split(','),
                KeepStartUp = given.GetValue(KeepStartUp),
            };
        }
        catch (ArgumentException error)
        {
            throw new BadOptionException(OptionFor(error.ParamName!), error.Message);
        }
    }

    private static RheometerFile Read(string path, RheometerReader reader)
    {
        try
        {
            return reader.Read(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadOptionException($"FILE '{path}'", WithOptions(error.Message));
        }
    }

    /// <summary>The library names its own properties as remedies, and here they are options.</summary>
    private static string WithOptions(string text) => Property().Replace(text, found => OptionFor(found.Groups[1].Value));

    private static string OptionFor(string property) =>
        "--" + System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(property);

    [GeneratedRegex(@"RheometerReader\.(\w+)")]
    private static partial Regex Property();
}
