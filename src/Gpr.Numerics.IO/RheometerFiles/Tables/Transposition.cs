using System.Text.RegularExpressions;
using static Gpr.Numerics.IO.NumberFormat;

namespace Gpr.Numerics.IO;

/// <summary>Turns tables whose readings run along their rows upright, one curve to a sheet.</summary>
internal static partial class Transposition
{
    private const int LeastReadings = 4;

    public static IEnumerable<Sheet> Of(Sheet sheet)
    {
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
                    yield return Upright(rates, row, header) with { Origin = sheet.At(own) };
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

    private static Sheet Upright(Row rates, Row values, string header) => new(
        values.Sample,
        [Sheet.Join([rates.Header, header]),
            .. rates.Numbers.Zip(values.Numbers, (rate, value) => Sheet.Join([rate, value]))]);

    /// <summary>A row of shear rates or rotor speeds, which may be headers such as θ600 or "300 rpm".</summary>
    private static (char Separator, Row Row)? Rates(string line)
    {
        foreach (char separator in Sheet.Separators.Where(
            separator => line.Count(separator) >= LeastReadings - 1 && line.Any(char.IsLetter)))
        {
            string[] cells = Sheet.Split(line, separator);
            if (Row.Of(cells) is { Quantity: Quantity.ShearRate or Quantity.Speed } row)
                return (separator, row);
            string[] speeds = [.. cells.Select(cell => DialHeader().Match(TextDecoding.Fold(cell)).Groups["speed"].Value)];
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
