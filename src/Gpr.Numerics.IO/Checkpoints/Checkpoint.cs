using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Gpr.Numerics.IO;

/// <summary>A checkpoint is truncated, corrupt, from a newer version, or from another set-up. The message says which.</summary>
public sealed class CheckpointException : IOException
{
    internal CheckpointException(string message)
        : base(message)
    {
    }
}

/// <summary>Saves and restores a run. A resumed run ends on the same bits as an unbroken one, with any number of threads.</summary>
public static class Checkpoint
{
    /// <summary>Writes the state atomically: a full disk or a kill leaves the last good file.</summary>
    /// <exception cref="IOException">It could not be written.</exception>
    public static void Save(Simulation simulation, string path)
    {
        ArgumentNullException.ThrowIfNull(simulation);
        (string Name, Field Field)[] fields = [.. RunState.Fields(simulation, simulation.Search)];
        byte[] head = new CheckpointHeader(SetupDescription.Of(simulation), RunState.Numbers(simulation), [.. fields.Select(entry => (entry.Name, entry.Field.Count))]).ToBytes();
        long[] offsets = Offsets(head.Length, fields);
        AtomicFile.Write(
            path, simulation.Grid.Communicator,
            file =>
            {
                for (int index = 0; index < fields.Length; index++)
                    AtomicFile.WriteFields(file, offsets[index], [fields[index].Field]);
            },
            file =>
            {
                RandomAccess.Write(file, head, 0);
                RandomAccess.Write(file, BitConverter.GetBytes(CheckpointHeader.Checksum(file, offsets[^1])), offsets[^1]);
            });
    }

    /// <summary>Puts a saved state into a simulation with the same set-up. The threads and ranks may differ. If the file is refused, the simulation is unchanged.</summary>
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
        SteadyStateSearch? search = null;
        (string Name, Field Field)[] fields = [];
        string? reason = null;
        try
        {
            header = CheckpointHeader.Read(file, verifiesData: simulation.Grid.IsRoot);
            SetupDescription.RequireSame(header.Setup, SetupDescription.Of(simulation));
            search = RunState.Check(header.Numbers) ? new(simulation.Solver) : null;
            fields = [.. RunState.Fields(simulation, search)];
            if (!header.Fields.SequenceEqual(fields.Select(entry => (entry.Name, entry.Field.Count))))
                throw new CheckpointException("it holds other fields than this set-up has. Restore it into the set-up that wrote it.");
        }
        catch (CheckpointException refusal)
        {
            reason = refusal.Message;
        }

        if (ranks.First(reason) is string agreed)
            throw new CheckpointException($"The checkpoint '{path}' is refused: {agreed}");

        long[] offsets = Offsets(header!.Length, fields);
        for (int index = 0; index < fields.Length; index++)
            ReadField(file, offsets[index], fields[index].Field);
        RunState.Resume(simulation, search, header.Numbers);
    }

    private static long[] Offsets(long start, (string Name, Field Field)[] fields)
    {
        long[] offsets = [start, .. fields.Select(entry => sizeof(double) * entry.Field.Count.Product)];
        for (int index = 1; index < offsets.Length; index++)
            offsets[index] += offsets[index - 1];
        return offsets;
    }

    private static void ReadField(SafeFileHandle file, long offset, Field field)
    {
        Int3 extent = field.Grid.Block.Extent(field.Nodes);
        foreach (Int3 row in default(Int3).Until(extent with { X = 1 }))
            CheckpointHeader.ReadExactly(file, MemoryMarshal.AsBytes(field.Line(row, extent.X)), offset + sizeof(double) * AtomicFile.GlobalIndex(field, row));
    }
}
