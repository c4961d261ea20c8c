using System.Buffers;
using System.Buffers.Binary;
using System.Globalization;
using System.IO.Hashing;
using System.Text.Json;
using Microsoft.Win32.SafeHandles;

namespace Gpr.Numerics.IO;

/// <summary>
/// The start of a checkpoint: a signature, the version, the file's lengths and a JSON table of contents.
/// docs/checkpoint-format.md has the layout.
/// </summary>
internal sealed record CheckpointHeader(
    IReadOnlyDictionary<string, string> Setup, IReadOnlyDictionary<string, double> Numbers,
    IReadOnlyList<(string Name, Int3 Count)> Fields)
{
    private const uint Newest = 2;
    private const int FixedBytes = 32, LongestTable = 1 << 20;
    private const string Damaged = "it is corrupt. Use an earlier copy, or start again.";

    /// <summary>The offset of the first field, in a header that was read.</summary>
    public long Length { get; private init; }

    public uint Version { get; private init; } = Newest;

    private static ReadOnlySpan<byte> Signature => "GPRSTATE"u8;

    public static CheckpointHeader Read(SafeFileHandle file, bool verifiesData)
    {
        long length = RandomAccess.GetLength(file);
        Span<byte> start = stackalloc byte[FixedBytes];
        int present = (int)Math.Min(length, FixedBytes);
        ReadExactly(file, start[..present], 0);
        if (!Signature.StartsWith(start[..Math.Min(present, Signature.Length)]))
            throw new CheckpointException("it is not a checkpoint, or its first bytes are corrupt.");
        if (present < FixedBytes)
            throw new CheckpointException($"it is truncated, at {length} bytes. Use an earlier copy, or start again.");
        uint version = BinaryPrimitives.ReadUInt32LittleEndian(start[8..]);
        uint table = BinaryPrimitives.ReadUInt32LittleEndian(start[12..]);
        if (version > Newest)
        {
            throw new CheckpointException(
                $"it has format version {version}, which is newer than this library's {Newest}. "
                + "Update Gpr.Numerics.IO.");
        }

        bool hashMatches = XxHash64.HashToUInt64(start[..24]) == BinaryPrimitives.ReadUInt64LittleEndian(start[24..]);
        if (version == 0 || table > LongestTable || !hashMatches)
            throw new CheckpointException(Damaged);
        long expected = BinaryPrimitives.ReadInt64LittleEndian(start[16..]);
        if (length < expected)
        {
            throw new CheckpointException(
                $"it is truncated, at {length} of {expected} bytes. Use an earlier copy, or start again.");
        }

        if (length > expected || length < FixedBytes + table + sizeof(ulong))
            throw new CheckpointException(Damaged);

        ReadExactly(file, start[..sizeof(ulong)], length - sizeof(ulong));
        if (verifiesData && Checksum(file, length - sizeof(ulong)) != BinaryPrimitives.ReadUInt64LittleEndian(start))
            throw new CheckpointException("its checksum does not match, so " + Damaged);
        byte[] json = new byte[table];
        ReadExactly(file, json, FixedBytes);
        CheckpointHeader header = Parse(json) with { Length = FixedBytes + table, Version = version };
        if (header.Length + header.DataBytes + sizeof(ulong) != length)
            throw new CheckpointException(Damaged);
        return header;
    }

    /// <summary>XXH64 of the first bytes of a file.</summary>
    private static ulong Checksum(SafeFileHandle file, long length)
    {
        XxHash64 hash = new();
        byte[] buffer = new byte[Math.Min(length, 1 << 20)];
        for (long offset = 0; offset < length; offset += buffer.Length)
        {
            Span<byte> part = buffer.AsSpan(0, (int)Math.Min(buffer.Length, length - offset));
            ReadExactly(file, part, offset);
            hash.Append(part);
        }

        return hash.GetCurrentHashAsUInt64();
    }

    public static void ReadExactly(SafeFileHandle file, Span<byte> bytes, long offset)
    {
        for (int done = 0, read; done < bytes.Length; done += read)
        {
            if ((read = RandomAccess.Read(file, bytes[done..], offset + done)) == 0)
                throw new CheckpointException("it was truncated while it was being read.");
        }
    }

    /// <summary>The offset of each field, and then that of the checksum.</summary>
    public long[] Offsets(long start)
    {
        long[] offsets = [start, .. Fields.Select(entry => sizeof(double) * entry.Count.Product)];
        for (int index = 1; index < offsets.Length; index++)
            offsets[index] += offsets[index - 1];
        return offsets;
    }

    public byte[] ToBytes()
    {
        ArrayBufferWriter<byte> table = new();
        using (Utf8JsonWriter json = new(table, new() { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            json.WriteStartObject("setup");
            foreach (var (name, text) in Setup)
                json.WriteString(name, text);
            json.WriteEndObject();

            // As text, since JSON has no infinity.
            json.WriteStartObject("numbers");
            foreach (var (name, value) in Numbers)
                json.WriteString(name, Invariant($"{value}"));
            json.WriteEndObject();
            json.WriteStartObject("fields");
            foreach (var (name, count) in Fields)
            {
                json.WritePropertyName(name);
                json.WriteRawValue(Invariant($"[{count.X}, {count.Y}, {count.Z}]"));
            }

            json.WriteEndObject();
            json.WriteEndObject();
        }

        byte[] bytes = [.. Signature, .. new byte[FixedBytes - Signature.Length], .. table.WrittenSpan];
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(8), Version);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(12), table.WrittenCount);
        BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(16), bytes.Length + DataBytes + sizeof(ulong));
        BinaryPrimitives.WriteUInt64LittleEndian(bytes.AsSpan(24), XxHash64.HashToUInt64(bytes.AsSpan(0, 24)));
        return bytes;
    }

    private long DataBytes =>
        Fields.Aggregate(0L, (sum, entry) => unchecked(sum + sizeof(double) * entry.Count.Product));

    private static CheckpointHeader Parse(byte[] json)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(json);
            JsonElement.ObjectEnumerator Part(string name) => document.RootElement.GetProperty(name).EnumerateObject();
            static string Text(JsonProperty entry) => entry.Value.GetString() ?? "";
            static double Number(JsonProperty entry) => double.Parse(Text(entry), CultureInfo.InvariantCulture);
            return new(
                Part("setup").ToDictionary(entry => entry.Name, Text),
                Part("numbers").ToDictionary(entry => entry.Name, Number),
                [.. Part("fields").Select(entry => (entry.Name, Int3.From(axis => entry.Value[axis].GetInt32())))]);
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException
            or FormatException or ArgumentException or IndexOutOfRangeException)
        {
            throw new CheckpointException(Damaged);
        }
    }
}
