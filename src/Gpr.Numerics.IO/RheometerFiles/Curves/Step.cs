namespace Gpr.Numerics.IO;

/// <summary>A shear rate and a stress in SI units, and the time in the file's own unit, if it is known.</summary>
internal readonly record struct Reading(Place Place, double Rate, double Stress, double? Time);

/// <summary>The readings of a table between two changes of its labels, of its kind of test, or of its clock.</summary>
internal sealed record Step(
    int Number, string Name, string Sample, Table Table, Place Start, bool Oscillates, List<Reading> Readings)
{
    private const string Unusable = "missing, negative, zero or out of range";

    // The speeds of an oilfield viscometer include one of these. Other viscometers with a dial have other constants.
    private static readonly double[] OilfieldSpeeds = [300, 600];

    public static List<Step> Split(List<Table> tables, NumberFormat format, Notes notes)
    {
        List<Step> steps = [];
        foreach (Table table in tables)
        {
            RequireUnits(table, format);
            string[] samples = Carried(table.Rows.Select(row => row.Sample));
            string[][] labels = [.. Enumerable.Range(0, table.Rows.FirstOrDefault()?.Labels.Length ?? 0)
                .Select(column => Carried(table.Rows.Select(row => row.Labels[column].Split('|')[0].Trim())))];
            double? clock = null;
            foreach (var (index, row) in table.Rows.Index())
            {
                string name =
                    string.Join(' ', labels.Prepend(samples).Select(column => column[index]).Where(label => label != ""));
                name = name == "" ? table.Name : name;
                double? time = format.TryRead(row.Time);
                if (index == 0 || name != steps[^1].Name || row.Oscillates != steps[^1].Oscillates || time < clock)
                    steps.Add(new(steps.Count + 1, name, samples[index], table, row.Place, row.Oscillates, []));
                clock = time;
                double? rate = table.Rate.Size * format.Read(row.Rate, row.Place);
                double? stress = table.Value.Size * format.Read(
                    row.Value, row.Place) * (table.Value.Quantity == Quantity.Viscosity ? rate : 1);
                if (rate is > 1e-30 and < 1e30 && stress is > 1e-30 and < 1e30)
                    steps[^1].Readings.Add(new(row.Place, rate.Value, stress.Value, time));
                else if (!row.Oscillates)
                    notes.Add(row.Place, $"dropped the reading '{row.Rate}', '{row.Value}', which is {Unusable}.");
            }
        }

        return [.. steps.SelectMany(step => step.Repeats()).Select((step, index) => step with { Number = index + 1 })];
    }

    public override string ToString() => $"step {Number}, '{Name}'";

    /// <summary>Its sweeps, if its rate keeps going back to the start with nothing else to tell them apart.</summary>
    private IEnumerable<Step> Repeats()
    {
        int[] starts = [0, .. Sweeps.Restarts(Readings), Readings.Count];
        return starts.Length == 2 ? [this] : starts.Zip(starts.Skip(1)).Select((part, index) => this with
        {
            Name = $"{Name}, sweep {index + 1}",
            Start = Readings[part.First].Place,
            Readings = Readings[part.First..part.Second],
        });
    }

    /// <summary>An empty cell continues the label above. One that differs on every row only numbers the points.</summary>
    private static string[] Carried(IEnumerable<string> cells)
    {
        string[] labels = [.. cells];
        for (int row = 1; row < labels.Length; row++)
            labels[row] = labels[row] == "" ? labels[row - 1] : labels[row];
        bool numbersPoints = labels.Length > 1 && labels.Zip(labels.Skip(1)).All(pair => pair.First != pair.Second);
        return numbersPoints ? [.. labels.Select(_ => "")] : labels;
    }

    /// <summary>Refuses a table whose units were assumed, and whose own numbers speak against them.</summary>
    private static void RequireUnits(Table table, NumberFormat format)
    {
        if (table.Rate is { Quantity: Quantity.Speed, Factor: null, Header: not "" }
            && !table.Rows.Any(row => OilfieldSpeeds.Contains(format.TryRead(row.Rate) ?? 0)))
        {
            throw new RheometerFileException(
                table.Header,
                "The speeds include neither 300 nor 600 rpm, so this may be no oilfield viscometer. " + Remedy.Viscometer);
        }

        if (table.Value is not { Quantity: Quantity.Stress, Factor: null })
            return;
        double[] ratios = [.. table.Rows
            .Select(row => format.TryRead(
                row.Viscosity) * format.TryRead(row.Rate) * table.Rate.Size / format.TryRead(row.Value) ?? 0)
            .Where(ratio => ratio is > 0 and < double.PositiveInfinity)
            .Order()];
        if (ratios.Length > 0 && ratios[ratios.Length / 2] is not ((> 0.8 and < 1.25) or (> 800 and < 1250)) and var middle)
        {
            throw new RheometerFileException(
                table.Header,
                Invariant(
                    $"'{table.Value.Header}' has no unit, and is not in Pa: viscosity times rate is {middle:G3} times it. ")
                + $"Give the unit with {Remedy.Unit(Quantity.Stress)}.");
        }
    }
}
