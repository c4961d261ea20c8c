namespace Gpr.Numerics.IO;

/// <summary>A line that names a shear rate and a stress, with its unit row. It pairs the columns of each curve.</summary>
internal sealed class Header
{
    private readonly Heading[] headings;
    private string[] unitRow = [];
    private int unitLine;

    private Header(int line, char separator, string[] names, Heading[] headings)
    {
        Line = unitLine = line;
        Separator = separator;
        Names = names;
        this.headings = headings;
    }

    public int Line { get; }

    public char Separator { get; }

    public string[] Names { get; }

    /// <summary>The columns that may hold a curve's numbers.</summary>
    public int[] Measured =>
        [.. Enumerable.Range(0, Names.Length)
            .Where(column => headings[column].Quantity is >= Quantity.ShearRate and <= Quantity.Dial)];

    public static Header? At(Sheet sheet, int line)
    {
        string text = sheet.Lines[line];
        if (text.Count(char.IsLetter) < 2 || text.Count(char.IsAsciiDigit) > text.Length / 3)
            return null;
        foreach (char separator in Sheet.Separators.Where(text.Contains))
        {
            string[] cells = Sheet.Split(text, separator);
            Heading[] headings = [.. cells.Select(ColumnNames.Parse)];
            bool Has(params Quantity[] wanted) => headings.Any(heading => wanted.Contains(heading.Quantity));
            if (Has(Quantity.ShearRate) ? Has(Quantity.Stress, Quantity.Viscosity, Quantity.Dial) : Has(Quantity.Speed)
                && Has(Quantity.Dial))
                return new(line, separator, cells, headings);
        }

        return null;
    }

    public void TakeUnits(string[] cells, int line) => (unitRow, unitLine) = (cells, line);

    /// <summary>
    /// Takes units that stand above the names, or in a column of their own, for the columns that have none.
    /// </summary>
    public void TakeOtherUnits(string[] above, string[] firstRow)
    {
        string Own(int column)
        {
            bool isBeside = Sheet.Cell(Names, column + 1).ToUpperInvariant() is "UNIT" or "UNITS";
            string cell = isBeside ? Sheet.Cell(firstRow, column + 1) : Sheet.Cell(above, column);
            bool isUnit = isBeside || Units.Factor(headings[column].Quantity, Units.Normal(cell)) is not null;
            return UnitOf(column) == "" && isUnit ? cell : Sheet.Cell(unitRow, column);
        }

        unitRow = [.. Enumerable.Range(0, Names.Length).Select(Own)];
    }

    public string? LabelOf(int column) => headings[column].Label is "" ? null : headings[column].Label;

    public int[] ColumnsOf(Quantity quantity) =>
        [.. Enumerable.Range(0, Names.Length).Where(column => headings[column].Quantity == quantity)];

    public double? FactorOf(int column) => Units.Factor(headings[column].Quantity, UnitOf(column));

    /// <summary>The columns of each curve, with any viscosity that stands beside its stress.</summary>
    /// <param name="sheet">Its sheet.</param>
    /// <param name="preamble">The text above it.</param>
    /// <param name="reader">The units that the user gave.</param>
    /// <param name="hasNumbers">Whether a column has any.</param>
    public List<(Column Rate, Column Value, int Viscosity)> Pairs(
        Sheet sheet, Preamble preamble, RheometerReader reader, Func<int, bool> hasNumbers)
    {
        int[] Likely(Quantity quantity) => Likeliest(quantity, hasNumbers);
        int[] rates = Likely(Quantity.ShearRate), viscosities = Likely(Quantity.Viscosity);
        int[] values = rates.Length == 0 ? [] : Likely(Quantity.Stress);
        bool IsStated(int column) => UnitOf(column) != "" || reader.UnitOf(headings[column].Quantity) is not null
            || preamble.Unit(headings[column].Quantity, Line) is not null;
        bool isViscosityBetter = values.Length == viscosities.Length && values.Length > 0
            && ((!IsStated(values[0]) && IsStated(viscosities[0]))
                || (!values.Any(hasNumbers) && viscosities.Any(hasNumbers)));
        values = rates.Length > 0 && (values.Length == 0 || isViscosityBetter) ? viscosities : values;
        values = values.Length > 0 ? values : Likely(Quantity.Dial);
        rates = rates.Length > 0 ? rates : Likely(Quantity.Speed);
        if (rates.Length == 0 || values.Length == 0)
            return [];
        RequirePairs(sheet, rates, values);

        Column Of(int column) =>
            new(column, headings[column].Quantity, Names[column], Factor(sheet, preamble, reader, column));
        int Beside(int index) => values != viscosities && values.Length == viscosities.Length ? viscosities[index] : -1;
        return [.. values.Select(
            (value, index) => (Of(rates[Math.Min(index, rates.Length - 1)]), Of(value), Beside(index)))];
    }

    private string UnitOf(int column) =>
        Sheet.Cell(unitRow, column) is not "" and var cell ? Units.Normal(cell) : headings[column].Unit;

    /// <summary>
    /// A symbol with another quantity's unit is that one, as γ in % is. Of the rest, those with numbers go first, then those
    /// with no remark in the place of a unit, then full names, and then those with no label.
    /// </summary>
    private int[] Likeliest(Quantity quantity, Func<int, bool> hasNumbers)
    {
        bool IsPlain(int column) => headings[column].Unit == "" || Units.Factor(quantity, headings[column].Unit) is not null;
        bool HasLabel(int column) => headings[column].Label is { Length: > 0 } label && !label.All(char.IsAsciiDigit);
        bool Fits(int column) => !headings[column].IsSymbol || UnitOf(column) == "" || FactorOf(column) is not null;
        return [.. ColumnsOf(quantity)
            .Where(Fits)
            .GroupBy(column => (hasNumbers(column), IsPlain(column), !headings[column].IsSymbol, !HasLabel(column)))
            .MaxBy(equals => equals.Key) ?? Enumerable.Empty<int>()];
    }

    /// <summary>Curves stand side by side, or share their rate and have one name for their values.</summary>
    private void RequirePairs(Sheet sheet, int[] rates, int[] values)
    {
        bool alternate = rates.Length == values.Length && Enumerable.Range(1, rates.Length - 1).All(
            index => Math.Max(rates[index - 1], values[index - 1]) < Math.Min(rates[index], values[index]));
        if (alternate || (rates.Length == 1 && values.All(value => headings[value].Name == headings[values[0]].Name)))
            return;
        int[] same = rates.Length > 1 ? rates : values;
        throw new RheometerFileException(
            sheet.At(Line),
            $"Columns {same[0] + 1} and {same[1] + 1}, '{Names[same[0]]}' and '{Names[same[1]]}', hold the same quantity. "
            + $"Say which to take with {Remedy.Columns}.");
    }

    private double? Factor(Sheet sheet, Preamble preamble, RheometerReader reader, int column)
    {
        Quantity quantity = headings[column].Quantity;
        if (reader.UnitOf(quantity) is { } given)
            return Units.Given(quantity, given);
        var (unit, line, asWritten) =
            Sheet.Cell(unitRow, column) is not "" and var cell ? (UnitOf(column), unitLine, cell)
            : UnitOf(column) == "" && preamble.Unit(quantity, Line) is var (stated, above)
                ? (stated, above, sheet.Lines[above])
            : (UnitOf(column), Line, Names[column]);
        if (quantity is Quantity.Speed or Quantity.Dial && preamble.OtherGeometry() is int other)
        {
            throw new RheometerFileException(
                sheet.At(other),
                "This is not the usual rotor, bob or spring. "
                + Remedy.Viscometer);
        }

        if (unit == "")
            return null;
        return Units.Factor(quantity, unit, asWritten) switch
        {
            null => throw new RheometerFileException(
                sheet.At(line),
                $"The unit '{unit}' of '{Names[column]}' is not known. Give it with {Remedy.Unit(quantity)}."),
            double.NaN => throw new RheometerFileException(
                sheet.At(line), $"The unit of '{asWritten}' could be mPa or MPa. Say which with {Remedy.Unit(quantity)}."),
            _ when quantity is Quantity.Speed or Quantity.Dial => null,
            double factor => factor,
        };
    }
}
