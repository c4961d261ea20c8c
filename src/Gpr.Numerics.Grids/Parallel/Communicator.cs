namespace Gpr.Numerics;

/// <summary>
/// The processes that share a grid. Every process must make the same calls in the same order. This base is one process
/// alone.
/// </summary>
internal class Communicator
{
    public static Communicator Serial { get; } = new();

    public virtual int Rank => 0;

    public virtual int Size => 1;

    /// <summary>This process's share of the machine's cores.</summary>
    public virtual int DefaultThreads => Environment.ProcessorCount;

    /// <summary>The processes that share this machine's memory.</summary>
    public virtual int RanksOnMachine => 1;

    /// <summary>The values of all processes in their order, on the first. It may keep them in the buffer.</summary>
    public virtual ReadOnlySpan<double> Gather(ReadOnlySpan<double> own, ref double[] buffer) => own;

    /// <summary>Replaces each value by its sum over the processes.</summary>
    public virtual void Sum(Span<double> values)
    {
    }

    /// <summary>Replaces each value by its maximum over the processes. NaN is not allowed.</summary>
    public virtual void Max(Span<double> values)
    {
    }

    /// <summary>Gives every process the bytes that one of them holds.</summary>
    public virtual void Broadcast(Span<byte> bytes, int source)
    {
    }

    /// <summary>Swaps ghost layers with the two neighbours along an axis. A rank of −1 is no neighbour.</summary>
    public virtual void Exchange(
        int lowRank, int highRank, ReadOnlySpan<double> toLow, ReadOnlySpan<double> toHigh,
        Span<double> fromLow, Span<double> fromHigh)
    {
    }

    /// <summary>
    /// Ends every process because of an error that only this one knows of. Alone, the error just goes to the caller.
    /// </summary>
    public virtual void Abort(Exception error)
    {
    }

    public double Sum(double value)
    {
        Sum(new Span<double>(ref value));
        return value;
    }

    /// <summary>The maximum over the processes, with NaN counted as infinity.</summary>
    public double Max(double value)
    {
        value = double.IsNaN(value) ? double.PositiveInfinity : value;
        Max(new Span<double>(ref value));
        return value;
    }

    public bool Any(bool value) => Max(value ? 1 : 0) > 0;

    /// <summary>The text of the first process that has one.</summary>
    public string? First(string? text)
    {
        if (Size == 1)
            return text;
        int source = (int)-Max(text is null ? -Size : -Rank);
        if (source == Size)
            return null;
        byte[] bytes = Rank == source ? System.Text.Encoding.UTF8.GetBytes(text ?? "") : [];
        Array.Resize(ref bytes, (int)Max(bytes.Length));
        Broadcast(bytes, source);
        return System.Text.Encoding.UTF8.GetString(bytes);
    }
}
