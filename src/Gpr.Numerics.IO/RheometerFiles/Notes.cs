namespace Gpr.Numerics.IO;

/// <summary>A line of a text, or a row of a workbook's sheet, counted from 1.</summary>
internal readonly record struct Place(int Line, string? Sheet)
{
    public override string ToString() => Sheet is null ? $"Line {Line}" : $"Sheet '{Sheet}', row {Line}";
}

/// <summary>What the reader left out or assumed.</summary>
internal sealed class Notes
{
    private const int Most = 1000;

    public List<string> Lines { get; } = [];

    public void Add(Place place, string text)
    {
        string line = Lines.Count < Most ? $"{place}: {text}" : "There are more notes than these.";
        if (Lines.Count <= Most && Lines.LastOrDefault() != line)
            Lines.Add(line);
    }
}
