namespace Gpr.Numerics.IO;

/// <summary>The cells of one row that matter.</summary>
internal sealed record TableRow(Place Place, string Rate, string Value)
{
    /// <summary>Its entries in the columns that name steps.</summary>
    public string[] Labels { get; init; } = [];

    public string Sample { get; init; } = "";

    public string Time { get; init; } = "";

    /// <summary>A viscosity beside a stress.</summary>
    public string Viscosity { get; init; } = "";

    public bool Oscillates { get; init; }
}

/// <summary>A column with a quantity.</summary>
/// <param name="Index">Its place from the left, from 0.</param>
/// <param name="Quantity">What it holds.</param>
/// <param name="Header">Its name as it was written.</param>
/// <param name="Factor">The size of its unit in SI, or null if nothing states one.</param>
internal sealed record Column(int Index, Quantity Quantity, string Header, double? Factor)
{
    public double Size => Factor ?? Quantity switch
    {
        Quantity.Speed => Units.RatePerRpm,
        Quantity.Dial => Units.StressPerDegree,
        _ => 1,
    };

    public override string ToString()
    {
        string unit = Quantity switch
        {
            Quantity.ShearRate or Quantity.Speed => "1/s",
            Quantity.Viscosity => "Pa·s",
            _ => "Pa",
        };
        return Invariant($"column {Index + 1}{(Header == "" ? "" : $" '{Header}'")} in units of {Size:G5} {unit}");
    }
}

/// <summary>The rows of one shear rate and one stress, viscosity or dial reading.</summary>
internal sealed record Table(string Name, Place Header, char Separator, Column Rate, Column Value)
{
    private const int Most = 10_000;

    public List<TableRow> Rows { get; } = [];

    public bool IsCalibration { get; init; }

    /// <summary>The seconds in a unit of its time, if that is known.</summary>
    public double? TimeUnit { get; init; }

    public static IEnumerable<Table> Limited(IEnumerable<Table> tables) => tables.Select((table, index) => index < Most
        ? table
        : throw new RheometerFileException(
            table.Header, $"The file has more than the limit of {Most} tables. Export fewer steps."));

    /// <summary>Says which units were assumed.</summary>
    public void NoteUnits(Notes notes)
    {
        foreach (Column column in new[] { Rate, Value }.Where(column => column.Factor is null))
        {
            string name = $"column {column.Index + 1}" + (column.Header == "" ? "" : $", '{column.Header}',");
            string taken = column.Quantity is Quantity.Speed or Quantity.Dial
                ? Invariant($"is taken to be an oilfield viscometer's, in units of {column.Size}")
                : "has no unit, so it is taken to be in SI units";
            notes.Add(Header, $"{name} {taken}. If not, give {Remedy.Unit(column.Quantity)}.");
        }
    }
}
