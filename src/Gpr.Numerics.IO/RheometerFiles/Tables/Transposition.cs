using System.Text.RegularExpressions;
using static Gpr.Numerics.IO.NumberFormat;

namespace Gpr.Numerics.IO;

/// <summary>Turns tables whose readings run along their rows upright, one curve to a sheet.</summary>
internal static partial class Transposition
{
    private const int LeastReadings = 4;

    public static IEnumerable<Sheet> Of(Sheet sheet) => AlongRows(sheet).Concat(OfMudReport(sheet));

    /// <summary>Rows that start with a speed such as "600 rpm", and have a dial reading for each sample.</summary>
    private static IEnumerable<Sheet> OfMudReport(Sheet sheet)
    {
        foreach (char separator in Sheet.Separators)
        {
            var rows = sheet.Lines.Index()
                .Where(line => line.Item.Contains(separator, StringComparison.Ordinal))
                .Select(line => (line.Index, Cells: Sheet.Split(line.Item, separator)))
                .ToList();
            var speeds = rows.FindAll(row => SpeedIn(Sheet.Cell(row.Cells, 0)) != "" && row.Cells.Skip(1).Any(LooksNumeric));
            string[] names = rows.FirstOrDefault(
                row => row.Cells.Length > 1 && row.Cells.Length == speeds.FirstOrDefault().Cells?.Length).Cells ?? [];
            for (int column = 1; speeds.Count >= LeastReadings && column < speeds[0].Cells.Length; column++)
            {
                string name = names == speeds[0].Cells ? "" : Sheet.Cell(names, column);
                IEnumerable<string> lines =
                    speeds.Select(row => Sheet.Join([SpeedIn(row.Cells[0]), Sheet.Cell(row.Cells, column)]));
                if (speeds.Count(row => LooksNumeric(Sheet.Cell(row.Cells, column))) >= LeastReadings)
                    yield return new(
                        name, [.. Geometry(sheet), "RPM\tDial reading", .. lines])
                    { Origin = sheet.At(speeds[0].Index) };
            }
        }
    }

    private static string[] Geometry(Sheet sheet) =>
        new Preamble(sheet).OtherGeometry() is int line ? [sheet.Lines[line]] : [];

    private static string SpeedIn(string cell) =>
        cell.Length > 40 ? "" : DialHeader().Match(TextDecoding.Fold(cell)).Groups["speed"].Value;

    private static IEnumerable<Sheet> AlongRows(Sheet sheet)
    {
        string[] geometry = Geometry(sheet);
        for (int line = 0, taken = 0; line < sheet.Lines.Length; line++)
        {
            if (Rates(sheet.Lines[line]) is not var (separator, rates))
                continue;
            Row? RowAt(int own) => Row.Of(Sheet.Split(sheet.Lines[own], separator), rates.First);

            // Values follow their rates, unless the line above has some that no earlier rates have taken.
            bool isAbove = line > taken && RowAt(line - 1)?.Quantity is Quantity.Stress or Quantity.Dial;
            int[] lines = isAbove
                ? [line - 1]
                : [.. Enumerable.Range(line + 1, sheet.Lines.Length - line - 1)
                    .TakeWhile(own => Rates(sheet.Lines[own]) is null)];
            taken = Math.Max(line, lines.LastOrDefault()) + 1;
            bool hasStress = lines.Any(own => RowAt(own)?.Quantity == Quantity.Stress);
            foreach (int own in lines)
            {
                if (RowAt(own) is { } row && HeaderOf(row, rates, hasStress) is { } header)
                    yield return new(row.Sample, [.. geometry, .. Upright(rates, row, header)]) { Origin = sheet.At(own) };
            }
        }
    }

    /// <summary>
    /// What a row of values is called. Those under a viscometer's speeds may be named only for their samples.
    /// </summary>
    private static string? HeaderOf(Row row, Row rates, bool hasStress) => row.Quantity switch
    {
        Quantity.Stress or Quantity.Dial => row.Header,
        Quantity.Viscosity when !hasStress => row.Header,
        Quantity.Other when rates.Quantity == Quantity.Speed => "Dial reading",
        _ => null,
    };

    private static IEnumerable<string> Upright(Row rates, Row values, string header) =>
        rates.Numbers.Zip(values.Numbers, (rate, value) => Sheet.Join([rate, value]))
            .Prepend(Sheet.Join([rates.Header, header]));

    /// <summary>A row of shear rates or rotor speeds, which may be headers such as θ600 or "300 rpm".</summary>
    private static (char Separator, Row Row)? Rates(string line)
    {
        foreach (char separator in Sheet.Separators.Where(
            separator => line.Count(separator) >= LeastReadings - 1 && line.Any(char.IsLetter)))
        {
            string[] cells = Sheet.Split(line, separator);
            if (Row.Of(cells) is { Quantity: Quantity.ShearRate or Quantity.Speed } row)
                return (separator, row);
            string[] speeds = [.. cells.Select(SpeedIn)];
            int first = Array.FindIndex(speeds, speed => speed != "");
            if (speeds.Count(speed => speed != "") >= LeastReadings)
                return (separator,
                    new(Quantity.Speed, "RPM", "", first, [.. speeds.Skip(first).TakeWhile(speed => speed != "")]));
        }

        return null;
    }

    [GeneratedRegex(
        @"^(?:(?:θ|φ|theta|r|dr|fann|dial(?: reading)?)[ _@]*(?:at )?(?<speed>\d+)(?: ?rpm)?"
        + @"|(?<speed>\d+) ?rpm(?: reading)?)$")]
    private static partial Regex DialHeader();

    /// <summary>Text that names a quantity, its unit and its sample, and numbers from a column on.</summary>
    private sealed record Row(Quantity Quantity, string Header, string Sample, int First, string[] Numbers)
    {
        public static Row? Of(string[] cells, int? from = null)
        {
            int first = from ?? Array.FindIndex(cells, LooksNumeric);
            if (first < 0 || cells.Skip(first).Count(LooksNumeric) < LeastReadings)
                return null;
            string[] texts = [.. cells.Take(first).Where(cell => cell != "")];
            int named =
                Array.FindIndex(texts, text => ColumnNames.Parse(text).Quantity is not (Quantity.Other or Quantity.Sample));
            string header = named < 0 ? "" : string.Join(' ', texts[named..]);
            string sample = string.Join(' ', named < 0 ? texts : texts[..named]);
            return new(named < 0 ? Quantity.Other : ColumnNames.Parse(texts[named]).Quantity,
                header, sample, first, cells[first..]);
        }
    }
}
