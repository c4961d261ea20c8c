using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Gpr.Samples;

/// <summary>
/// The folder of a scenario's files, and its summary. Under MPI only the first rank prints and writes tables.
/// </summary>
internal sealed class Output
{
    private static readonly Option<string?> Folder =
        new("--out") { Description = "Where to write (out/SCENARIO)", HelpName = "DIR" };
    private static readonly Option<bool> NoPlots = Options.Flag("--no-plots", "Skip the PNG files");
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    private readonly string folder;
    private readonly bool plots;
    private readonly List<string> written = [];

    public Output(ParseResult given)
    {
        folder = given.GetValue(Folder) ?? Path.Join("out", given.CommandResult.Command.Name);
        plots = !given.GetValue(NoPlots);
        try
        {
            Directory.CreateDirectory(folder);
            File.Create(PathOf(Path.GetRandomFileName()), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadOptionException(
                "--out", $"cannot write in '{folder}'; give a folder that can be written. {error.Message}");
        }
    }

    public static Option[] All => [Folder, NoPlots];

    public JsonObject Summary { get; } = [];

    public bool IsRoot { get; set; } = true;

    public string PathOf(string name) => Path.Join(folder, name);

    public void Say(string text)
    {
        if (IsRoot)
            Console.WriteLine(text);
    }

    /// <summary>Prints a number and puts it in the summary.</summary>
    public void Report(string name, double value, string remark = "")
    {
        Summary[name] = double.IsFinite(value) ? value : null;
        Say($"{name} = {value:G6} {remark}".TrimEnd());
    }

    /// <summary>Writes a file in which every rank takes part.</summary>
    public void Write(string name, Action<string> write)
    {
        try
        {
            write(PathOf(name));
        }
        catch (FileInUseException error)
        {
            Say($"warning: {error.Message}");
            name = Path.GetFileName(error.KeptPath);
        }

        if (!written.Contains(name))
            written.Add(name);
    }

    /// <summary>Reports a value, and how far it is from a reference if there is one.</summary>
    public void Compare(string name, double value, double? reference)
    {
        bool isKnown = reference is not (null or 0);
        Report(name, value, isKnown ? $"(reference: {reference:G6}, {value / reference - 1:+0.00%;-0.00%})" : "");
    }

    public void Table<T>(string name, IEnumerable<T> rows, params (string Name, Func<T, double> Value)[] columns)
    {
        if (IsRoot)
            Write(name, path => Csv.Write(path, rows, columns));
    }

    public void Picture(string name, Action<string> draw)
    {
        if (plots)
            Write(name, draw);
    }

    public void Chart(string name, ChartOptions options, params IEnumerable<Series> series)
    {
        if (IsRoot)
            Picture(name, path => Figures.SaveChart(path, options, series));
    }

    public void Finish()
    {
        if (IsRoot)
            Write("summary.json", path => File.WriteAllText(path, Summary.ToJsonString(Indented) + "\n"));
        Say($"Wrote in {folder}: {string.Join(", ", written)}");
    }
}
