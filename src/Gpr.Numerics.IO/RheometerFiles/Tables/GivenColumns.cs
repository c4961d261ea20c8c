using static Gpr.Numerics.IO.NumberFormat;
using static Gpr.Numerics.IO.Sheet;

namespace Gpr.Numerics.IO;

/// <summary>Finds the blocks of numbers in a sheet whose columns the user has named.</summary>
internal sealed class GivenColumns(Sheet sheet, RheometerReader reader, Notes notes)
{
    // The lines above a block that may hold its names and units.
    private const int HeadLines = 4;

    private readonly IReadOnlyList<ColumnRole> roles = reader.Columns!;
    private readonly Preamble preamble = new(sheet);

    public IEnumerable<Table> Find()
    {
        // Spaces go before commas, which may be decimal marks.
        char separator = "\t;| ,".MaxBy(own => sheet.Lines.Count(line => IsData(Cells(line, own))));
        List<(int Line, string[] Cells)> head = [], block = [];
        for (int line = 0; line <= sheet.Lines.Length; line++)
        {
            string[] cells = line < sheet.Lines.Length ? Cells(sheet.Lines[line], separator) : ["end"];
            bool isEmpty = cells.All(cell => cell == "");
            if (IsData(cells) || (block.Count > 0 && !isEmpty && cells.All(cell => IsMissing(cell) || LooksNumeric(cell))))
            {
                block.Add((line, cells));
                continue;
            }

            // Some files have an empty line after every row.
            if (block.Count > 0 && (!isEmpty || (block is [.., var before, var last] && last.Line == before.Line + 1)))
            {
                foreach (Table table in Tables(head, block, separator))
                    yield return table;
                block = [];
                head = isEmpty ? head : [];
            }

            if (!isEmpty)
                head = [.. head.TakeLast(HeadLines - 1), (line, cells)];
        }
    }

    private static string[] Cells(string line, char separator) => separator == ' '
        ? line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        : Split(line, separator);

    private static Quantity QuantityOf(ColumnRole role) => role switch
    {
        ColumnRole.Rate => Quantity.ShearRate,
        ColumnRole.Stress => Quantity.Stress,
        ColumnRole.Viscosity => Quantity.Viscosity,
        ColumnRole.Rpm => Quantity.Speed,
        ColumnRole.Dial => Quantity.Dial,
        _ => Quantity.Other,
    };

    private bool IsData(string[] cells) => cells.Length >= 2 && Groups(cells.Length, column => cells[column] == "").Any(
        group => group.Where((_, index) => QuantityOf(roles[index]) != Quantity.Other)
            .Count(column => LooksNumeric(cells[column])) >= 2);

    /// <summary>The columns of each repeat of the roles. An empty column can only be skipped.</summary>
    private IEnumerable<int[]> Groups(int width, Func<int, bool> isEmpty)
    {
        int needed = roles.Index().Last(role => role.Item != ColumnRole.Skip).Index + 1;
        List<int> group = [];
        for (int column = 0; column < width; column++)
        {
            if (QuantityOf(roles[group.Count]) == Quantity.Other || !isEmpty(column))
                group.Add(column);
            if (group.Count == roles.Count || (column == width - 1 && group.Count >= needed))
            {
                yield return [.. group];
                group.Clear();
            }
        }
    }

    private IEnumerable<Table> Tables(
        List<(int Line, string[] Cells)> head, List<(int Line, string[] Cells)> block, char separator)
    {
        int width = block.Max(row => row.Cells.Length);
        foreach (int[] group in Groups(width, column => block.All(row => Cell(row.Cells, column) == "")))
        {
            Column[] columns =
                [.. group.Select((column, index) => Describe(column, QuantityOf(roles[index]), head, block[0].Line))];
            Column rate = columns.First(column => column.Quantity is Quantity.ShearRate or Quantity.Speed);
            int[] steps = [.. group.Where((_, index) => roles[index] == ColumnRole.Step)];
            foreach (Column value in columns.Where(column => column != rate && column.Quantity != Quantity.Other))
            {
                Table table = new(Name(head, group, value), sheet.At(block[0].Line), separator, rate, value);
                table.Rows.AddRange(block
                    .Select(
                        row => new TableRow(sheet.At(row.Line), Cell(row.Cells, rate.Index), Cell(row.Cells, value.Index))
                        {
                            Labels = [.. steps.Select(column => Cell(row.Cells, column))],
                        })
                    .Where(row => LooksNumeric(row.Rate) || LooksNumeric(row.Value)));
                table.NoteUnits(notes);
                yield return table;
            }
        }
    }

    /// <summary>The nearest text above the columns that is no name of a quantity, no unit, and more than a letter.</summary>
    private static string Name(List<(int Line, string[] Cells)> head, int[] group, Column value)
    {
        static bool IsName(string cell) => cell.Count(char.IsLetter) > 1 && ColumnNames.Parse(cell) == default
            && Enum.GetValues<Quantity>().All(any => Units.Factor(any, ColumnNames.UnitIn(cell)) is null);
        return Enumerable.Reverse(head)
            .Where(
                row => row.Cells.All(cell => ColumnNames.Parse(cell).Quantity is not (Quantity.ShearRate or Quantity.Speed)))
            .SelectMany(row => group.Prepend(value.Index).Select(column => Cell(row.Cells, column)))
            .FirstOrDefault(IsName, $"column {value.Index + 1}");
    }

    private Column Describe(int column, Quantity quantity, List<(int Line, string[] Cells)> head, int line)
    {
        // A merged cell has its text in the first of its columns.
        static string Merged(string[] cells, int own) => cells.Take(own + 1).LastOrDefault(cell => cell != "", "");
        string[] above = [.. head
            .Where(row => !row.Cells.Any(LooksNumeric))
            .Select(row => Cell(row.Cells, column))
            .Where(cell => cell.Any(char.IsLetter))];
        double? Stated(string cell) => Units.Factor(quantity, ColumnNames.Parse(cell).Unit ?? ColumnNames.UnitIn(cell), cell)
            ?? Units.Factor(quantity, Units.Normal(cell.Split(' ', '_')[^1]), cell);
        IEnumerable<string> headers = head.Select(row => Merged(row.Cells, column)).Concat(above);
        double? factor = reader.UnitOf(quantity) is { } given && quantity != Quantity.Other
            ? Units.Given(quantity, given)
            : headers.Select(Stated).LastOrDefault(size => size > 0)
                ?? (preamble.Unit(quantity, line) is var (unit, at) ? Units.Factor(quantity, unit, sheet.Lines[at]) : null);
        return new(column, quantity, above.LastOrDefault(""), factor > 0 ? factor : null);
    }
}
