using System.Globalization;
using System.Text.RegularExpressions;

namespace Gpr.Numerics.IO;

/// <summary>
/// The decimal mark of a file, decided once from all its numbers. Where they allow both marks, it asks.
/// </summary>
internal sealed partial class NumberFormat(char decimalMark)
{
    public static NumberFormat Of(List<Table> tables, char? given)
    {
        if (given is char mark)
            return new(mark);
        (Place Place, string Text)? point = null, comma = null, either = null;
        foreach (TableRow row in tables.SelectMany(table => table.Rows))
        {
            foreach (string text in (ReadOnlySpan<string>)[row.Rate, row.Value, row.Viscosity])
            {
                double? withPoint = Parse(text, '.'), withComma = Parse(text, ',');
                if (withComma is null && withPoint is not null)
                    point ??= (row.Place, text);
                else if (withPoint is null && withComma is not null)
                    comma ??= (row.Place, text);
                else if (withPoint != withComma)
                    either ??= (row.Place, text);
            }
        }

        if (point is var (pointPlace, pointText) && comma is var (commaPlace, commaText))
        {
            throw new RheometerFileException(
                pointPlace.Line > commaPlace.Line ? pointPlace : commaPlace,
                $"'{pointText}' on line {pointPlace.Line} has a decimal point "
                + $"and '{commaText}' on line {commaPlace.Line} a decimal comma. Use one mark throughout.");
        }

        // Commas that separate cells leave the point as the mark.
        if (point is null && comma is null && either is var (line, unclear)
            && (unclear.Contains(',', StringComparison.Ordinal) || tables.Any(table => table.Separator != ',')))
        {
            throw new RheometerFileException(
                line,
                $"The mark in '{unclear}' could be a decimal mark or could group thousands, "
                + $"and no other number shows which. State the decimal mark with {Remedy.DecimalMark}.");
        }

        return new(comma is null ? '.' : ',');
    }

    public static bool LooksNumeric(string text) => (Parse(text, '.') ?? Parse(text, ',')) is not null;

    public static bool IsNotZero(string text) => (Parse(text, '.') ?? Parse(text, ',')) is not (null or 0);

    /// <summary>Whether a cell is one of the usual ways to say that there is no reading.</summary>
    public static bool IsMissing(string text) =>
        text.Trim('-', '–', '—', '.', '?', '*', ' ').ToUpperInvariant()
            is "" or "NAN" or "NA" or "N/A" or "#N/A" or "#NV" or "NULL" or "NONE"
            or "INF" or "INFINITY" or "∞" or "#DIV/0!" or "INVALID";

    /// <summary>The number in a cell, or null if it has no reading.</summary>
    public double? Read(string text, Place line)
    {
        if (IsMissing(text))
            return null;
        return Parse(text, decimalMark) ?? throw new RheometerFileException(
            line, $"'{text}' is not a number with the decimal mark '{decimalMark}'. Correct it or empty the cell.");
    }

    public double? TryRead(string text) => Parse(text, decimalMark);

    private static double? Parse(string text, char mark)
    {
        if (text.Length is 0 or > 60)
            return null;
        string plain = text
            .Replace('−', '-').Replace('\u00A0', ' ').Replace('\u202F', ' ').Replace('’', '\'')
            .TrimStart('\'');
        plain = mark == '.' ? plain : plain.Replace('.', '\0').Replace(',', '.').Replace('\0', ',');
        if (!Number().IsMatch(plain))
            return null;
        string ungrouped = Grouping().Replace(plain, "");
        bool isNumber = double.TryParse(ungrouped, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        return isNumber && double.IsFinite(value) ? value : null;
    }

    [GeneratedRegex(
        @"^[+-]?(?:(?:[0-9]+|[1-9][0-9]{0,2}(?:[, '][0-9]{3})+(?![eE]))(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?$")]
    private static partial Regex Number();

    [GeneratedRegex("[, ']")]
    private static partial Regex Grouping();
}
