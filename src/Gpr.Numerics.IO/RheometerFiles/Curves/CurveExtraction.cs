using System.Text.RegularExpressions;

namespace Gpr.Numerics.IO;

/// <summary>
/// Makes a flow curve of each step that sweeps the shear rate, and of each run of steps that hold one rate each.
/// </summary>
internal sealed partial class CurveExtraction(RheometerReader reader, Notes notes)
{
    private readonly List<MeasuredFlowCurve> curves = [];
    private readonly List<Step> holds = [];

    public List<MeasuredFlowCurve> Curves(List<Step> steps)
    {
        RequireChosen(steps);

        // A calibration oil is the sample if there is no other.
        static bool Calibrates(Step step) => step.Table.IsCalibration || Preamble.NamesCalibration(step.Name);
        bool hasSample = steps.Any(step => !Calibrates(step) && step.Readings.Count > 0);
        foreach (Step step in steps)
        {
            string? fault = reader.Steps is { } chosen ? (chosen.Any(name => Names(name, step)) ? null : "was not chosen")
                : step.Oscillates ? "is an oscillation"
                : hasSample && Calibrates(step) ? "is a calibration"
                : OtherTest().IsMatch(TextDecoding.Fold(step.Name)) ? "is by its name no flow sweep"
                : null;
            fault ??= step.Readings.Count == 0 ? "has no readings" : null;
            if (fault is not null)
                Skip(step, fault);
            else if (reader.Steps is not [_] && (Sweeps.IsHold(step) || Hold().IsMatch(TextDecoding.Fold(step.Name))))
                AddHold(step);
            else
                AddSweep(step);
        }

        EndHolds();
        return curves;
    }

    private static bool Names(string name, Step step) =>
        name.Trim().All(char.IsAsciiDigit)
            ? name.Trim() == Invariant($"{step.Number}")
            : name.Trim().Equals(step.Name, StringComparison.OrdinalIgnoreCase);

    private void RequireChosen(List<Step> steps)
    {
        if (reader.Steps?.FirstOrDefault(name => !steps.Any(step => Names(name, step))) is { } missing)
        {
            throw new RheometerFileException(
                default,
                $"There is no step '{missing}'. Give {Remedy.Steps} some of: {string.Join("; ", steps.Take(30))}.");
        }
    }

    private void AddSweep(Step step)
    {
        EndHolds();
        List<Reading> readings = Sweeps.Steady(step.Readings);
        if (Sweeps.Fault(readings) is { } fault
            && (reader.Steps is null || readings.DistinctBy(own => own.Rate).Count() < Sweeps.LeastRates))
        {
            Skip(step, fault);
            return;
        }

        if (readings.Count < step.Readings.Count)
            notes.Add(
                step.Start, $"where {step} stays at a rate, took only the mean of the last quarter of those readings.");
        int loading = reader.KeepStartUp ? 0 : Sweeps.StartUp(readings);
        if (loading > 0)
        {
            notes.Add(
                step.Start,
                Invariant($"left out the first {loading} readings of {step}, below {readings[loading].Rate:G3} 1/s, ")
                + $"where the sample seems not to flow yet. {Remedy.KeepStartUp} keeps them.");
        }

        Add(step, $"{step}", readings[loading..]);
    }

    /// <summary>Holds belong together while only the numbers in their names differ.</summary>
    private void AddHold(Step step)
    {
        static string Stem(Step own) => string.Concat(own.Name.Where(char.IsLetter));
        if (holds is [.., var last]
            && (last.Sample != step.Sample || Stem(last) != Stem(step) || last.Table.Value.Index != step.Table.Value.Index))
            EndHolds();
        holds.Add(step);
    }

    private void EndHolds()
    {
        List<Reading> readings = [.. holds.Select(hold => Sweeps.Settled(hold.Readings))];
        if (holds.Count > 0 && Sweeps.Fault(readings) is null)
        {
            Step first = holds[0];
            string name = first.Sample != "" ? first.Sample : first.Table.Name;
            Add(first with { Name = name }, $"the last quarter of each of the steps {first.Number} to {holds[^1].Number}",
                readings);
        }
        else
        {
            holds.ForEach(hold => Skip(hold, "holds one shear rate"));
        }

        holds.Clear();
    }

    private void Add(Step step, string source, List<Reading> readings) => curves.Add(
        new(step.Name, [.. readings.Select(reading => reading.Rate)], [.. readings.Select(reading => reading.Stress)])
        {
            Source = $"{readings[0].Place} to {readings[^1].Place.Line}: {readings.Count} readings of {source}, "
                + $"from {step.Table.Rate} and {step.Table.Value}.",
        });

    private void Skip(Step step, string fault) => notes.Add(step.Start, $"skipped {step}, which {fault}.");

    [GeneratedRegex(
        @"^(?!.*(?:flow|ramp|curve))[\W\d]*"
        + @"(?:pre[ -]?shear|creep|stress (?:relaxation|growth)|oscillat\w+|(?:amplitude|frequency) sweep)\b")]
    private static partial Regex OtherTest();

    [GeneratedRegex(@"^(?:flow )?peak hold[\W\d]*$")]
    private static partial Regex Hold();
}
