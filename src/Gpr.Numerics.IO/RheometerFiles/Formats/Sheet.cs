using nietras.SeparatedValues;

namespace Gpr.Numerics.IO;

/// <summary>The lines of a text, or the rows of any other format with tabs between their cells.</summary>
internal sealed record Sheet(string Name, string[] Lines)
{
    /// <summary>A space stands for runs of two or more, as in aligned columns.</summary>
    public static readonly char[] Separators = ['\t', ';', ',', '|', ' '];

    /// <summary>Where it all stands, if its lines are not those of the file.</summary>
    public Place? Origin { get; init; }

    public static string Join(IEnumerable<string> cells)
    {
        static string Plain(string cell) =>
            cell.ReplaceLineEndings(" ").Replace('\t', ' ').Replace("\"", "''", StringComparison.Ordinal);
        return string.Join('\t', cells.Select(Plain)).TrimEnd('\t');
    }

    public static string Cell(string[] cells, int column) => column >= 0 && column < cells.Length ? cells[column] : "";

    public static string[] Split(string line, char separator)
    {
        if (separator == ' ')
            return line.Split("  ", StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        if (!line.Contains('"', StringComparison.Ordinal))
            return line.Split(separator, StringSplitOptions.TrimEntries);

        // A quote within a cell, as in G" or a 2" cone, opens nothing.
        if (line.Count('"') % 2 == 1)
            return [.. line.Split(separator, StringSplitOptions.TrimEntries).Select(cell => cell.Trim('"'))];
        using SepReader reader = Sep.New(separator)
            .Reader(options => options with { HasHeader = false, Unescape = true, Trim = SepTrim.All })
            .FromText(line);
        reader.MoveNext();
        string[] cells = new string[reader.Current.ColCount];
        for (int index = 0; index < cells.Length; index++)
            cells[index] = reader.Current[index].ToString().TrimStart('=').Trim('"').Trim();
        return cells;
    }

    /// <summary>The place of a line, counted from 0.</summary>
    public Place At(int line) => Origin ?? new(line + 1, Name == "" ? null : Name);
}
