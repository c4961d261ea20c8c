using System.Text.RegularExpressions;
using static Gpr.Numerics.IO.NumberFormat;
using static Gpr.Numerics.IO.Sheet;

namespace Gpr.Numerics.IO;

/// <summary>Finds each header of a sheet, with its unit row, its title and its rows.</summary>
internal sealed partial class TableFinder(Sheet sheet, RheometerReader reader, Notes notes)
{
    private readonly string[] lines = sheet.Lines;
    private readonly Preamble preamble = new(sheet);
    private int next;

    public IEnumerable<Table> Find()
    {
        for (int titlesFrom = 0, count = 1; next < lines.Length;)
        {
            if (Header.At(sheet, next++) is not { } header)
                continue;
            ReadUnits(header);
            List<Row> rows = ReadRows(header);
            foreach (Table table in Tables(header, rows, titlesFrom, count++))
                yield return table;
            titlesFrom = next = rows is [.., var last] ? last.Line + 1 : header.Line + 1;
        }
    }

    private IEnumerable<Table> Tables(Header header, List<Row> rows, int titlesFrom, int count)
    {
        bool HasNumbers(int column) => rows.Count == 0 || rows.Any(row => LooksNumeric(Cell(row.Cells, column)));
        string[] above = header.Line > titlesFrom ? Split(lines[header.Line - 1], header.Separator) : [];
        header.TakeOtherUnits(above, rows.FirstOrDefault()?.Cells ?? []);
        var pairs = header.Pairs(
            sheet, preamble, reader, column => HasNumbers(column) || rows.All(row => column >= row.Cells.Length));
        string title = preamble.Title(titlesFrom, header.Line, header.Separator) ?? $"curve {count}";
        foreach (
            int column in header.ColumnsOf(Quantity.Stress).Except(pairs.Select(pair => pair.Value.Index)).Where(HasNumbers))
        {
            notes.Add(
                sheet.At(header.Line),
                $"left out column {column + 1}, '{header.Names[column]}'. {Remedy.Columns} can take it.");
        }

        int[] steps = header.ColumnsOf(Quantity.Step), samples = header.ColumnsOf(Quantity.Sample);
        int[] oscillating = header.ColumnsOf(Quantity.Oscillation);
        int time = pairs.Count == 1 ? header.ColumnsOf(Quantity.Time).DefaultIfEmpty(-1).First() : -1, start = 0;
        foreach (var (rate, value, viscosity) in pairs)
        {
            // A curve beside others has its name above its own columns.
            int end = Math.Max(Math.Max(rate.Index, value.Index), viscosity) + 1;
            string? own = above.Take(start..end).LastOrDefault(cell => cell != "");
            string name =
                pairs.Count == 1 ? title : own ?? header.LabelOf(value.Index) ?? $"{title}, column {value.Index + 1}";
            start = end;
            Table table = new(name, sheet.At(header.Line), header.Separator, rate, value)
            {
                IsCalibration = preamble.IsCalibration(titlesFrom, header.Line, header.Separator),
                TimeUnit = time < 0 ? null : header.FactorOf(time),
            };
            table.Rows.AddRange(rows
                .Where(row => Cell(row.Cells, rate.Index) + Cell(row.Cells, value.Index) != "")
                .Select(row => new TableRow(sheet.At(row.Line), Cell(row.Cells, rate.Index), Cell(row.Cells, value.Index))
                {
                    Labels = [row.Title, .. steps.Select(column => Cell(row.Cells, column))],
                    Sample = Cell(row.Cells, samples.FirstOrDefault(-1)),
                    Time = Cell(row.Cells, time),
                    Viscosity = Cell(row.Cells, viscosity),
                    Oscillates = oscillating.Any(column => IsNotZero(Cell(row.Cells, column))),
                }));
            table.NoteUnits(notes);
            yield return table;
        }
    }

    /// <summary>Units may stand in a row of their own, after empty ones and ones that only remark on some column.</summary>
    private void ReadUnits(Header header)
    {
        int[] measured = header.Measured;
        for (int line = next; line < lines.Length && Header.At(sheet, line) is null; line++)
        {
            string[] cells = Split(lines[line], header.Separator);
            string[] own = [.. measured.Select(column => Cell(cells, column)).Where(cell => !IsMissing(cell))];
            if (own.Any(LooksNumeric) || (own.Length == 0 && cells.Length <= measured[0] && cells.Any(cell => cell != "")))
                return;
            bool isKnown =
                own.Any(cell => Enum.GetValues<Quantity>().Any(any => Units.Factor(any, Units.Normal(cell)) is not null));
            if (!isKnown && own.Length < 2)
                continue;
            header.TakeUnits(cells, line);
            next = line + 1;
            if (isKnown)
                return;
        }
    }

    /// <summary>
    /// Reads until text starts another part of the file. Empty rows, and one line of text between rows, do not end a
    /// table. That line names the rows after it.
    /// </summary>
    private List<Row> ReadRows(Header header)
    {
        List<Row> rows = [];
        int[] measured = header.Measured;
        string[] Own(string[] cells) => [.. measured.Select(column => Cell(cells, column))];
        string title = "";
        for (bool followsText = false; next < lines.Length && Header.At(sheet, next) is null; next++)
        {
            string[] cells = Split(lines[next], header.Separator), own = Own(cells);
            if (cells.All(cell => cell == "") || lines[next].TrimStart().StartsWith('#'))
                continue;
            if (own.Any(LooksNumeric) && cells.FirstOrDefault(cell => NoReading().IsMatch(cell)) is { } label)
            {
                notes.Add(sheet.At(next), $"left out the row of '{label}'.");
                continue;
            }

            if (own.Any(LooksNumeric) && !IsRemark(cells, own))
            {
                RequireWidth(header, cells);
                rows.Add(new(next, cells, title));
                followsText = false;
                continue;
            }

            // Rows of another kind of step in the same table have numbers, but none in these columns.
            bool hasEntries = rows.Count == 0 || cells.Any(LooksNumeric) || own.Any(cell => cell != "");
            if (own.All(IsMissing) && hasEntries && cells.Length > measured[1])
                continue;
            if (followsText || cells.Count(cell => cell.Any(char.IsLetter)) > 1 || cells[0].EndsWith(':'))
            {
                if (next + 1 < lines.Length && Own(Split(lines[next + 1], header.Separator)).Count(LooksNumeric) > 1)
                {
                    notes.Add(
                        sheet.At(next),
                        $"this text ends the table of line {header.Line + 1}, "
                        + "so the numbers after it are not read. If they belong to it, remove the line.");
                }

                break;
            }

            title = string.Join(' ', cells).Trim();
            followsText = true;
        }

        return rows;
    }

    /// <summary>Whether a row is a label with a number, such as a fitted yield stress under the table.</summary>
    private static bool IsRemark(string[] cells, string[] own) =>
        own.Count(LooksNumeric) == 1 && cells[0].Count(char.IsLetter) > 1
            && !IsMissing(cells[0]) && !cells[0].Any(char.IsAsciiDigit)
        && (own.Contains(cells[0]) || cells[0].EndsWith(':'));

    private void RequireWidth(Header header, string[] cells)
    {
        int width = header.Names.Length;
        if (cells.Skip(width).Any(cell => cell != "") || (header.Separator == ' ' && cells.Length != width))
        {
            // Other separators leave no doubt, and a workbook may have anything beside its table.
            if (header.Separator is not (',' or ' '))
                return;
            throw new RheometerFileException(
                sheet.At(next),
                $"It has {cells.Length} cells, and the header on line {header.Line + 1} has {width}. If decimal commas "
                + $"split the numbers, save the file with semicolons. Otherwise say what they hold with {Remedy.Columns}.");
        }
    }

    // A statistic under a table, or a mud's gel strength.
    [GeneratedRegex(
        @"^(?:mean|average|avg|sd|std|st\.? ?dev|standard deviation)\W*$"
        + @"|gel strength|\d ?(?:s|sec|min)\.? gel|gel\W+\d+ ?(?:s|sec|min)\b",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NoReading();

    private sealed record Row(int Line, string[] Cells, string Title);
}
