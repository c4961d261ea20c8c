using System.IO.Hashing;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace Gpr.Numerics.IO;

/// <summary>
/// Writes one file from its start to its end on the first process, to which the others send their parts in slabs. After an
/// error it goes on receiving, so that no process is left waiting.
/// </summary>
/// <param name="stream">The file, on the first process.</param>
/// <param name="ranks">The processes.</param>
internal sealed class FileSink(FileStream? stream, Communicator ranks)
{
    // A slab has about this many values. Each piece of it is sent after its place and its length.
    private const int SlabLength = 1 << 17, Preface = 2;

    private readonly XxHash64 hash = new();
    private readonly List<double> pieces = [];
    private double[] slab = [], received = [];
    private Exception? failure;

    /// <summary>The checksum of the bytes that were given, and not of those that a disk gives back.</summary>
    public ulong Checksum => hash.GetCurrentHashAsUInt64();

    /// <summary>The place of a local index in the whole field, with x running fastest.</summary>
    public static long GlobalIndex(Field field, Int3 local)
    {
        Int3 index = field.Grid.Block.Start + local;
        return index.X + (long)field.CountX * (index.Y + (long)field.CountY * index.Z);
    }

    public void Use(Action<Stream> write)
    {
        try
        {
            if (stream is null)
                return;
            BufferedStream buffered = new(stream, 1 << 16);
            write(buffered);
            buffered.Flush();
        }
        catch (Exception error) when (AtomicFile.IsOfFiles(error))
        {
            failure = error;
        }
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        if (stream is null || failure is not null)
            return;
        try
        {
            hash.Append(bytes);
            stream.Write(bytes);
        }
        catch (Exception error) when (AtomicFile.IsOfFiles(error))
        {
            failure = error;
        }
    }

    /// <summary>Writes the values of some components, interleaved, in their global order.</summary>
    public void Write(IReadOnlyList<Field> components)
    {
        Field first = components[0];
        long points = (long)first.CountX * Math.Max(SlabLength / (first.CountX * components.Count), 1);
        using IEnumerator<Int3> rows = first.OwnedRows.GetEnumerator();
        bool hasRow = rows.MoveNext();
        for (long start = 0; start < first.Count.Product; start += points)
        {
            pieces.Clear();
            for (; hasRow && GlobalIndex(first, rows.Current) < start + points; hasRow = rows.MoveNext())
                Pack(components, rows.Current, GlobalIndex(first, rows.Current) - start);
            ReadOnlySpan<double> all = ranks.Gather(CollectionsMarshal.AsSpan(pieces), ref received);
            if (stream is not null)
                Unpack(all, (int)Math.Min(points, first.Count.Product - start) * components.Count);
        }
    }

    /// <summary>Throws any error, or else puts the file on the disk and closes it.</summary>
    public void Finish()
    {
        if (failure is not null)
            ExceptionDispatchInfo.Throw(failure);
        stream?.Flush(flushToDisk: true);
        stream?.Dispose();
    }

    private void Pack(IReadOnlyList<Field> components, Int3 row, long place)
    {
        int length = components[0].OwnedRow(row).Length * components.Count;
        pieces.AddRange(place * components.Count, length);
        CollectionsMarshal.SetCount(pieces, pieces.Count + length);
        Span<double> line = CollectionsMarshal.AsSpan(pieces)[^length..];
        for (int component = 0; component < components.Count; component++)
        {
            Span<double> values = components[component].OwnedRow(row);
            for (int i = 0; i < values.Length; i++)
                line[i * components.Count + component] = values[i];
        }
    }

    private void Unpack(ReadOnlySpan<double> all, int length)
    {
        slab = slab.Length < length ? new double[length] : slab;
        for (; !all.IsEmpty; all = all[(Preface + (int)all[1])..])
            all.Slice(Preface, (int)all[1]).CopyTo(slab.AsSpan((int)all[0]));
        Write(MemoryMarshal.AsBytes(slab.AsSpan(0, length)));
    }
}
