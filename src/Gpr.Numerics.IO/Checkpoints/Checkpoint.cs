using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Gpr.Numerics.IO;

/// <summary>
/// A checkpoint is truncated, corrupt, from a newer version, or from another set-up. The message says which.
/// </summary>
public sealed class CheckpointException : IOException
{
    internal CheckpointException(string message)
        : base(message)
    {
    }
}

/// <summary>
/// Saves and restores a run. A resumed run ends on the same bits as an unbroken one, with any number of threads.
/// </summary>
public static class Checkpoint
{
    /// <summary>Writes the state atomically: a full disk or a kill leaves the last good file.</summary>
    /// <exception cref="IOException">It could not be written.</exception>
    public static void Save(Simulation simulation, string path)
    {
        ArgumentNullException.ThrowIfNull(simulation);
        RunState state = new(simulation);
        IReadOnlyList<SavedField> fields = state.Fields;
        Dictionary<string, double> numbers = state.Numbers.ToDictionary(number => number.Name, number => number.Get());
        CheckpointHeader header = new(SetupComparison.TextOf(state), numbers, Contents(state));
        byte[] head = header.ToBytes();
        AtomicFile.Write(path, simulation.Grid.Communicator, file =>
        {
            file.Write(head);
            foreach (SavedField saved in fields)
                file.Write([saved.Field]);
            file.Write(BitConverter.GetBytes(file.Checksum));
        });
    }

    /// <summary>
    /// Puts a saved state into a simulation with the same set-up. The threads and ranks may differ. If the file is
    /// refused, the simulation is unchanged.
    /// </summary>
    /// <exception cref="CheckpointException">The file is refused.</exception>
    /// <exception cref="IOException">It could not be read.</exception>
    public static void Restore(Simulation simulation, string path)
    {
        ArgumentNullException.ThrowIfNull(simulation);
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        Communicator ranks = simulation.Grid.Communicator;
        if (ranks.Any(!File.Exists(path)))
            throw new FileNotFoundException($"There is no checkpoint at '{path}'.", path);
        using SafeFileHandle file = File.OpenHandle(path);
        CheckpointHeader? header = null;
        RunState? state = null;
        string? reason = null;
        try
        {
            header = CheckpointHeader.Read(file, verifiesData: simulation.Grid.IsRoot);
            state = PlacesFor(header, simulation);
        }
        catch (CheckpointException refusal)
        {
            reason = refusal.Message;
        }

        if (ranks.First(reason) is string agreed)
            throw new CheckpointException($"The checkpoint '{path}' is refused: {agreed}");

        long[] offsets = header!.Offsets(header.Length);
        Dictionary<string, long> starts = header.Fields.Select(entry => entry.Name).Zip(offsets).ToDictionary();
        foreach (var (name, field) in state!.Fields)
            ReadField(file, starts[name], field);
        state.Resume(header.Numbers);
    }

    private static (string Name, Int3 Count)[] Contents(RunState state) =>
        [.. state.Fields.Select(entry => (entry.Name, entry.Field.Count))];

    /// <summary>Where a file's contents go, unless they are not those of this set-up.</summary>
    private static RunState PlacesFor(CheckpointHeader header, Simulation simulation)
    {
        string[] names = [.. header.Fields.Select(entry => entry.Name)];
        RunState state = RunState.For(simulation, header.Version, header.Numbers.Keys, names);
        SetupComparison.RequireSame(header.Setup, SetupComparison.TextOf(state));
        foreach (SavedNumber number in state.Numbers)
        {
            if (!number.Allows(header.Numbers.GetValueOrDefault(number.Name, number.Default ?? double.NaN)))
            {
                throw new CheckpointException(
                    $"its '{number.Name}' is missing or out of range, so it is corrupt. "
                    + "Use an earlier copy, or start again.");
            }
        }

        var needed = header.Fields.Where(entry => !state.Ignores(entry.Name)).ToHashSet();
        needed.SymmetricExceptWith(Contents(state));
        IEnumerable<string> repeated = names.CountBy(name => name).Where(name => name.Value > 1).Select(name => name.Key);
        if (needed.Select(entry => entry.Name).Concat(repeated).FirstOrDefault() is not { } other)
            return state;
        throw new CheckpointException(
            $"it holds other fields than this set-up has: they differ in '{other}'. "
            + "Restore it into the set-up that wrote it.");
    }

    private static void ReadField(SafeFileHandle file, long offset, Field field)
    {
        Int3 extent = field.Grid.Block.Extent(field.Nodes);
        foreach (Int3 row in default(Int3).Until(extent with { X = 1 }))
        {
            Span<byte> bytes = MemoryMarshal.AsBytes(field.Line(row, extent.X));
            CheckpointHeader.ReadExactly(file, bytes, offset + sizeof(double) * FileSink.GlobalIndex(field, row));
        }
    }
}
