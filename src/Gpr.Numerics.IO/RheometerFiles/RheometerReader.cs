namespace Gpr.Numerics.IO;

/// <summary>What a column of a rheometer file holds.</summary>
public enum ColumnRole
{
    /// <summary>Nothing that is wanted.</summary>
    Skip,

    /// <summary>The shear rate.</summary>
    Rate,

    /// <summary>The shear stress.</summary>
    Stress,

    /// <summary>The viscosity.</summary>
    Viscosity,

    /// <summary>The rotor speed of an oilfield viscometer, at 1.7023 1/s for each rpm.</summary>
    Rpm,

    /// <summary>Its dial reading, at 0.511 Pa for each degree.</summary>
    Dial,

    /// <summary>The name or number of the step that a row belongs to.</summary>
    Step,
}

/// <summary>Reads rheometer files. What is not set here, it finds in the file.</summary>
public sealed record RheometerReader
{
    private const int Limit = 16 << 20;

    /// <summary>'.' or ',', for a file whose numbers, such as 1,250, do not show which it uses.</summary>
    public char? DecimalMark { get; init => field = Checked(value, nameof(DecimalMark)); }

    /// <summary>
    /// What the columns hold, in place of their names. The list repeats across a table, once for each curve.
    /// </summary>
    public IReadOnlyList<ColumnRole>? Columns
    {
        get; init => field = value is null
        ? null : Checked([.. value], nameof(Columns));
    }

    /// <summary>The unit of shear rate or rotor speed, in place of the file's: a name, or its size in 1/s.</summary>
    public string? RateUnit { get; init => field = Units.Checked(Quantity.ShearRate, value, nameof(RateUnit)); }

    /// <summary>The unit of stress or of a dial, in place of the file's: a name, or its size in Pa.</summary>
    public string? StressUnit { get; init => field = Units.Checked(Quantity.Stress, value, nameof(StressUnit)); }

    /// <summary>The unit of viscosity, in place of the file's: a name, or its size in Pa·s.</summary>
    public string? ViscosityUnit { get; init => field = Units.Checked(Quantity.Viscosity, value, nameof(ViscosityUnit)); }

    /// <summary>The one sheet of a workbook to read, by its name or its number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>
    /// The steps to take, even if they look like no flow curve, by their names or by their numbers in the notes.
    /// </summary>
    public IReadOnlyList<string>? Steps { get; init => field = value is { Count: > 0 } ? [.. value] : null; }

    /// <summary>Keeps the first readings of a sweep, where the sample seems not to flow yet.</summary>
    public bool KeepStartUp { get; init; }

    /// <summary>Reads a file of up to 16 MiB.</summary>
    /// <exception cref="RheometerFileException">The content is refused.</exception>
    /// <exception cref="IOException">The file could not be read.</exception>
    public RheometerFile Read(string path)
    {
        using FileStream stream = File.OpenRead(path);
        return Read(stream);
    }

    /// <summary>Reads a stream of up to 16 MiB.</summary>
    /// <inheritdoc cref="Read(string)" path="/exception"/>
    public RheometerFile Read(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        byte[] content = Content(stream);
        if (Workbook.Is(content))
            return Read(Workbook.Sheets(content, Sheet));
        if (Sheet is not null)
            throw new RheometerFileException(
                default, $"This is no workbook, so it has no sheets. Leave {Remedy.Sheet} out.");

        // The right legacy encoding is the one in which names and units make sense.
        RheometerFileException? first = null;
        foreach (string text in TextDecoding.Readings(content))
        {
            try
            {
                return Read(RheoMl.Is(text) ? RheoMl.Sheets(text) : [new("", TextDecoding.Lines(text))]);
            }
            catch (RheometerFileException error)
            {
                first = first is null || (first.Line == 0 && error.Line > 0) ? error : first;
            }
        }

        throw first!;
    }

    internal static char? Checked(char? mark, string name) => mark is null or '.' or ','
        ? mark
        : throw new ArgumentOutOfRangeException(name, $"{name} is '{mark}'; give '.' or ','.");

    internal string? UnitOf(Quantity quantity) => quantity switch
    {
        Quantity.ShearRate or Quantity.Speed => RateUnit,
        Quantity.Viscosity => ViscosityUnit,
        _ => StressUnit,
    };

    private static ColumnRole[] Checked(ColumnRole[] roles, string name)
    {
        int rates = roles.Count(role => role is ColumnRole.Rate or ColumnRole.Rpm);
        int values = roles.Count(role => role is ColumnRole.Stress or ColumnRole.Viscosity or ColumnRole.Dial);
        return rates == 1 && values >= 1 && roles.All(Enum.IsDefined)
            ? roles
            : throw new ArgumentException(
                $"Columns is '{string.Join(',', roles)}'; give one rate or rpm, and a stress, a viscosity or a dial.",
                name);
    }

    private static byte[] Content(Stream stream)
    {
        using MemoryStream content = new();
        byte[] buffer = new byte[1 << 16];
        bool tooLarge = stream.CanSeek && stream.Length - stream.Position > Limit;
        for (int read; !tooLarge && (read = stream.Read(buffer)) > 0; tooLarge = content.Length > Limit)
            content.Write(buffer, 0, read);
        return tooLarge
            ? throw new RheometerFileException(
                default, "The file is larger than the limit of 16 MiB. Export only the flow sweeps.")
            : content.ToArray();
    }

    private RheometerFile Read(List<Sheet> sheets)
    {
        Notes notes = new();
        List<Table> tables = [.. Table.Limited(sheets.SelectMany(sheet => Tables(sheet, notes)))];
        if (tables.Count == 0)
        {
            throw new RheometerFileException(
                default,
                Columns is null
                    ? "No header names both a shear rate and a shear stress or viscosity. "
                        + $"Say what the columns hold with {Remedy.Columns}, such as rate,stress."
                    : $"No row has numbers in the columns that {Remedy.Columns} names. Name all, with skip.");
        }

        List<Step> steps = Step.Split(tables, NumberFormat.Of(tables, DecimalMark), notes);
        if (steps.Count == 0)
        {
            throw new RheometerFileException(
                tables[0].Header,
                $"No rows of plain numbers follow this header. Take any further down with {Remedy.Columns}.");
        }

        List<MeasuredFlowCurve> curves = new CurveExtraction(this, notes).Curves(steps);
        if (curves.Count > 0)
            return new(curves, notes.Lines);
        string remedy = Steps is null
            ? $"Export a flow sweep, or take a step of four or more rates with {Remedy.Steps}."
            : $"A curve needs four or more rates, so give {Remedy.Steps} another step, or several holds.";
        throw new RheometerFileException(
            tables[0].Header, string.Join(' ', ["No step sweeps the shear rate.", .. notes.Lines.TakeLast(3), remedy]));
    }

    private List<Table> Tables(Sheet sheet, Notes notes)
    {
        List<Table> Found(Sheet own) => Columns is null
            ? [.. Table.Limited(new TableFinder(own, this, notes).Find())]
            : [.. Table.Limited(new GivenColumns(own, this, notes).Find())];
        List<Table> tables = Found(sheet);
        if (tables.Count == 0 && Columns is null)
            tables = [.. Table.Limited(Transposition.Of(sheet).SelectMany(Found))];
        if (tables.Count == 0 && sheet.Name != "")
            notes.Add(sheet.At(0), $"skipped '{sheet.Name}', which has no table of shear rate and stress.");
        return tables;
    }
}
