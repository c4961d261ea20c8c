using System.Globalization;
using System.Xml.Linq;

namespace Gpr.Numerics.IO;

/// <summary>
/// Output that attaches to a run as a scheduled callback. After a restart each goes on with the files that are there,
/// from the restart's time. A file that another program holds gives a warning, and the run goes on.
/// </summary>
public static class Recording
{
    /// <summary>Writes a .vti file each time, and the .pvd file that lists them for ParaView.</summary>
    /// <param name="simulation">The run.</param>
    /// <param name="path">The .pvd file. The images go beside it, named after it and the step.</param>
    /// <param name="schedule">When to write.</param>
    /// <param name="fields">What to write. The default is <see cref="VtkImage.Of"/>.</param>
    public static void RecordVtk(
        this Simulation simulation, string path, Schedule schedule, Func<Simulation, VtkImage>? fields = null)
    {
        static IEnumerable<XElement> DataSets(string file) => XDocument.Load(file).Descendants("DataSet");
        List<XElement>? listed = null;
        Attach(simulation, path, schedule, () =>
        {
            listed ??= [.. Earlier(simulation, path, DataSets, entry => (string?)entry.Attribute("timestep"))];
            string image = Numbered(Path.ChangeExtension(path, ".vti"), simulation);
            (fields ?? VtkImage.Of)(simulation).Save(image);
            XAttribute time = new("timestep", simulation.Time);
            listed.Add(new("DataSet", time, new XAttribute("file", Path.GetFileName(image))));
            XElement collection = new("Collection", listed);
            XElement root =
                new("VTKFile", new XAttribute("type", "Collection"), new XAttribute("version", "1.0"), collection);
            XDocument index = new(root);
            AtomicFile.WriteOnRoot(path, simulation.Grid.Communicator, index.Save);
        });
    }

    /// <summary>
    /// Appends a CSV line for each probe each time: the time, and then the columns of
    /// <see cref="Csv.Write(string, IEnumerable{PointState})"/>.
    /// </summary>
    public static void RecordProbes(
        this Simulation simulation, string path, Schedule schedule, params IReadOnlyList<Vector3D> positions)
    {
        ArgumentNullException.ThrowIfNull(positions);
        RecordPoints(simulation, path, schedule, state => [.. positions.Select(state.At)]);
    }

    /// <summary>Appends the points of a line each time, as <see cref="RecordProbes"/> does.</summary>
    public static void RecordLine(
        this Simulation simulation, string path, Schedule schedule, Vector3D start, Vector3D end, int count) =>
        RecordPoints(simulation, path, schedule, state => state.Along(start, end, count));

    /// <summary>
    /// Keeps one checkpoint up to date. With <see cref="Schedule.AfterEvery"/> that changes no result.
    /// </summary>
    public static void RecordCheckpoints(this Simulation simulation, string path, Schedule schedule) =>
        Attach(simulation, path, schedule, () => Checkpoint.Save(simulation, path));

    internal static void Attach(Simulation simulation, string path, Schedule schedule, Action write)
    {
        ArgumentNullException.ThrowIfNull(simulation);
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        simulation.AddCallback(schedule, _ => Patiently(simulation, write));
    }

    private static void Patiently(Simulation simulation, Action write)
    {
        try
        {
            write();
        }
        catch (FileInUseException error)
        {
            simulation.Solver.Warn(error.KeptPath, error.Message);
        }
    }

    /// <summary>A path with the step in its name.</summary>
    internal static string Numbered(string path, Simulation simulation) => Path.Join(
        Path.GetDirectoryName(path),
        Invariant($"{Path.GetFileNameWithoutExtension(path)}-{simulation.Steps:D8}{Path.GetExtension(path)}"));

    private static void RecordPoints(
        Simulation simulation, string path, Schedule schedule, Func<FlowState, IReadOnlyList<PointState>> sample)
    {
        ArgumentNullException.ThrowIfNull(simulation);

        // A position outside the domain is refused now, not hours into the run.
        sample(simulation.State);
        GrowingCsv? file = null;
        Attach(simulation, path, schedule, () =>
        {
            string Line(PointState point) => $"{Csv.Numbers([simulation.Time])},{Csv.StateLine(point)}";
            file ??= new(
                path,
                simulation.Grid.Communicator,
                [$"time,{Csv.StateHeader}", .. Earlier(simulation, path, CompleteLines, FirstCell)]);
            file.Append(sample(simulation.State).Select(Line));
        });
    }

    /// <summary>The lines of a file that a spreadsheet may hold, and any that were waiting for it.</summary>
    private static List<string> CompleteLines(string file)
    {
        static IEnumerable<string> Lines(string own)
        {
            using StreamReader reader = new(File.Open(own, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
            return reader.ReadToEnd().ReplaceLineEndings("\n").Split('\n');
        }

        List<string> lines = [.. Lines(file)];
        if (File.Exists(AtomicFile.Beside(file)))
            lines.AddRange([.. Lines(AtomicFile.Beside(file)).Except(lines)]);
        return lines.FindAll(line => line.Count(',') == Csv.StateHeader.Count(',') + 1 && !line.EndsWith(','));
    }

    private static string FirstCell(string line) => line[..line.IndexOf(',', StringComparison.Ordinal)];

    /// <summary>The entries of an existing file from before a restart.</summary>
    internal static IEnumerable<T> Earlier<T>(
        Simulation simulation, string path, Func<string, IEnumerable<T>> read, Func<T, string?> time)
    {
        if (simulation.RestartTime is not double restart || !simulation.Grid.IsRoot || !File.Exists(path))
            return [];
        return read(path).Where(entry =>
            double.TryParse(time(entry), CultureInfo.InvariantCulture, out double value)
            && value <= restart && value < simulation.Time);
    }
}
