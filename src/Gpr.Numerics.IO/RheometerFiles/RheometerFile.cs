namespace Gpr.Numerics.IO;

/// <summary>
/// A rheometer file is too large, has no flow curve, or can be read in more than one way. The message gives the cause
/// and the remedy.
/// </summary>
public sealed class RheometerFileException : IOException
{
    internal RheometerFileException(Place place, string message, Exception? cause = null)
        : base(place == default ? message : $"{place}: {message}", cause) => Line = place.Line;

    /// <summary>The line or row at fault, counted from 1, or 0 for the file as a whole.</summary>
    public int Line { get; }
}

/// <summary>One measured flow curve, in the file's order.</summary>
/// <param name="Name">The name of its step, or the title above it.</param>
/// <param name="ShearRates">In 1/s.</param>
/// <param name="Stresses">In Pa.</param>
public sealed record MeasuredFlowCurve(string Name, IReadOnlyList<double> ShearRates, IReadOnlyList<double> Stresses)
{
    /// <summary>The step, lines, columns and units that it was read from.</summary>
    public string Source { get; init; } = "";
}

/// <summary>
/// The flow curves in a rheometer's export: text, a workbook or RheoML. A <see cref="RheometerReader"/> can be told what
/// the file does not say.
/// </summary>
public sealed class RheometerFile
{
    internal RheometerFile(List<MeasuredFlowCurve> curves, IReadOnlyList<string> notes)
    {
        FlowCurves = curves;
        Notes = notes;
    }

    /// <summary>The steps that sweep the shear rate. There is at least one.</summary>
    public IReadOnlyList<MeasuredFlowCurve> FlowCurves { get; }

    /// <summary>
    /// What was left out or assumed, with its line: readings that are not positive, steps that are no flow curve,
    /// missing units.
    /// </summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>Reads a file of up to 16 MiB.</summary>
    /// <param name="path">The file.</param>
    /// <param name="decimalMark">
    /// '.' or ',', for a file whose numbers, such as 1,250, do not show which it uses.
    /// </param>
    /// <exception cref="RheometerFileException">The content is refused.</exception>
    /// <exception cref="IOException">The file could not be read.</exception>
    public static RheometerFile Read(string path, char? decimalMark = null) => ReaderFor(decimalMark).Read(path);

    /// <summary>Reads a stream of up to 16 MiB.</summary>
    /// <param name="stream">The content.</param>
    /// <param name="decimalMark">'.' or ',', for a file whose numbers do not show which it uses.</param>
    /// <inheritdoc cref="Read(string, char?)" path="/exception"/>
    public static RheometerFile Read(Stream stream, char? decimalMark = null) => ReaderFor(decimalMark).Read(stream);

    private static RheometerReader ReaderFor(char? decimalMark) =>
        new() { DecimalMark = RheometerReader.Checked(decimalMark, nameof(decimalMark)) };
}
