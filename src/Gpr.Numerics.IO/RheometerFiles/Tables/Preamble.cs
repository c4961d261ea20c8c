using System.Text.RegularExpressions;

namespace Gpr.Numerics.IO;

/// <summary>What the text above a table says of it: its title, and units that its columns lack.</summary>
internal sealed partial class Preamble(Sheet sheet)
{
    private const int MostLines = 50;

    private readonly Dictionary<Quantity, (string Unit, int Line)> units = [];
    private Preamble? whole;
    private int read;

    /// <summary>The name in a "Result:" line, or else the nearest line that holds one cell of text.</summary>
    public string? Title(int from, int header, char separator)
    {
        string[][] above = Above(from, header, separator);
        static bool IsTitle(string text) =>
            text is not (['[', .., ']'] or ['s' or 'S', _, _, '=', ..]) && text.Any(char.IsLetter)
            && !UnitWord().IsMatch(TextDecoding.Fold(text));
        return above.FirstOrDefault(cells => cells.Length == 2 && NameLabel().IsMatch(TextDecoding.Fold(cells[0])))?[1]
            ?? above.FirstOrDefault(cells => cells.Length == 1 && IsTitle(cells[0]))?[0].Trim('-', '=', '*', '#', ':', ' ')
            ?? (sheet.Name == "" ? null : sheet.Name);
    }

    /// <summary>Whether a heading calls the table a calibration. An entry such as a date of calibration does not.</summary>
    public bool IsCalibration(int from, int header, char separator) => Above(from, header, separator).Take(12).Any(
        cells => cells is [var text] && !text.TrimEnd(':').Any(letter => letter is ':' or '=') && NamesCalibration(text));

    public static bool NamesCalibration(string text) => Calibration().IsMatch(TextDecoding.Fold(text));

    /// <summary>
    /// The unit that was last stated for a quantity above a line, or else below it. Lines are asked for in their order.
    /// </summary>
    public (string Unit, int Line)? Unit(Quantity quantity, int header) =>
        Above(quantity, header) ?? (whole ??= new(sheet)).Above(quantity, sheet.Lines.Length);

    /// <summary>A line that names a viscometer's rotor, bob or spring other than R1, B1 and F1.</summary>
    public int? OtherGeometry() =>
        Array.FindIndex(sheet.Lines, 0, Math.Min(sheet.Lines.Length, MostLines), Geometry().IsMatch) is >= 0 and int line
            ? line : null;

    private (string Unit, int Line)? Above(Quantity quantity, int header)
    {
        for (; read < header; read++)
        {
            if (sheet.Lines[read] is { Length: > 0 and < 200 } line && !char.IsAsciiDigit(line[0]))
                Read(TextDecoding.Fold(line));
        }

        return units.TryGetValue(quantity, out var stated) ? stated : null;
    }

    private string[][] Above(int from, int header, char separator) =>
    [
        .. Enumerable.Range(from, header - from)
            .Reverse()
            .Take(MostLines)
            .Select(line => Sheet.Split(sheet.Lines[line], separator).Where(cell => cell != "").ToArray())
            .Where(cells => cells.Length > 0),
    ];

    private void Read(string line)
    {
        string[] parts = line.Split(
            ['\t', ';', ',', ':', '=', '"'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        if (parts.Length == 0)
            return;

        // As in "Note: stress in dyn/cm2".
        foreach (
            Heading said in parts.Where(part => part.Contains(" in ", StringComparison.Ordinal)).Select(ColumnNames.Parse))
        {
            if (!said.IsSymbol && Units.Factor(said.Quantity, said.Unit) is not null)
                units[said.Quantity] = (said.Unit, read);
        }

        Heading heading = ColumnNames.Parse(UnitWord().Replace(parts[0], "").Trim());
        if (!UnitWord().IsMatch(parts[0]))
        {
            // As in "Stress in dyn/cm2". With a number it is a setting.
            string unit = parts is [_, var second] ? Units.Normal(second) : heading.Unit;
            if (parts.Length <= 2 && Units.Factor(heading.Quantity, unit) is not null)
                units[heading.Quantity] = (unit, read);
        }
        else if (heading.Quantity != Quantity.Other && (heading.Unit != "" || parts.Length > 1))
        {
            units[heading.Quantity] = (heading.Unit != "" ? heading.Unit : Units.Normal(parts[1]), read);
        }
        else if (UnitWord().Replace(parts[0], "").Trim('#', ' ') == "")
        {
            // As in "Units: 1/s, dyn/cm2", or "Units: stress in dyn/cm2".
            foreach (string unit in parts.Skip(1).Select(part => ColumnNames.Parse(part).Unit ?? Units.Normal(part)))
            {
                foreach (Quantity quantity in Enum.GetValues<Quantity>().Where(own => Units.Factor(own, unit) is not null))
                    units[quantity] = (unit, read);
            }
        }
    }

    [GeneratedRegex(
        @"\b(?:units?(?: of| for)?|einheit(?:en)?|unites?(?: de)?|unidad(?:es?)?(?: de)?|unita(?: di)?|единиц[аы])\b|単位|单位")]
    private static partial Regex UnitWord();

    [GeneratedRegex(@"^(?:result(?:at|ado)?|ergebnis|risultato|результат|結果|结果|step name|name|テスト)[:\s]*$")]
    private static partial Regex NameLabel();

    [GeneratedRegex(
        @"^(?!.*(?:\b(?:date|last|due|factor|constant|on|by)\b|\d{4})).*(?:[ck]alibr|etalonn|taratura|калибр|校正|校准|标定)")]
    private static partial Regex Calibration();

    [GeneratedRegex(
        @"^(?=.{0,200}$)(?=.*(?:spring|bob|rotor)).*"
        + @"(?:\b(?:f(?:0\.\d|[2-9]|10)|(?:r\d)?b[2-9]|r[2-9])(?![\d.])|spring factor\W+[02-9])",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Geometry();
}
