using System.Runtime.CompilerServices;
using static Gpr.Numerics.Mpi.Native;

namespace Gpr.Numerics.Mpi;

/// <summary>Exchanges and reductions on a private copy of an MPI communicator.</summary>
/// <remarks>
/// A rank that leaves its program early would make the others wait for ever. So each tells the next, as it leaves, how
/// many operations it took part in, and a rank that waits on a later one ends the job.
/// </remarks>
internal sealed unsafe class MpiCommunicator : Communicator
{
    private const int Downward = 1, Upward = 2, Farewell = 3;

    private readonly Abi abi;
    private nint handle;

    // The operations so far, and those of the rank before this one once it has left.
    private readonly double[] counts = GC.AllocateArray<double>(2, pinned: true);
    private nint farewell;
    private bool watchesFarewell;

    public MpiCommunicator(Abi abi, nint communicator, bool watchesExits)
    {
        this.abi = abi;
        Check(MPI_Comm_dup(communicator, ref handle));
        Check(MPI_Comm_rank(handle, out int rank));
        Check(MPI_Comm_size(handle, out int size));
        Rank = rank;
        Size = size;

        nint machine = 0;
        Check(MPI_Comm_split_type(handle, abi.SharedMemory, 0, abi.InfoNull, ref machine));
        Check(MPI_Comm_size(machine, out int neighbours));
        double[] allowed = CoreShare.Allowed(), sharers = [.. allowed];
        Reduce(sharers, abi.Sum, machine);
        Check(MPI_Comm_free(ref machine));
        RanksOnMachine = neighbours;
        DefaultThreads = CoreShare.Threads(allowed, sharers, Environment.ProcessorCount, Launcher.Own.CoresPerTask);

        watchesFarewell = watchesExits && size > 1;
        nint request = 0;
        if (watchesFarewell)
        {
            int previous = (rank + size - 1) % size;
            Check(MPI_Irecv(Unsafe.AsPointer(ref counts[1]), 1, abi.Double, previous, Farewell, handle, &request));
        }

        farewell = request;
    }

    public override int Rank { get; }

    public override int Size { get; }

    public override int DefaultThreads { get; }

    public override int RanksOnMachine { get; }

    public bool HasRanksOf(nint communicator)
    {
        Check(MPI_Comm_compare(handle, communicator, out int likeness));
        return likeness == Congruent;
    }

    public void Free() => _ = MPI_Comm_free(ref handle);

    public override void Sum(Span<double> values) => Reduce(values, abi.Sum, handle);

    public override void Max(Span<double> values) => Reduce(values, abi.Max, handle);

    public override void Broadcast(Span<byte> bytes, int source)
    {
        nint request = 0;
        fixed (byte* data = bytes)
        {
            Check(MPI_Ibcast(data, bytes.Length, abi.Byte, source, handle, &request));
            Wait(1, &request);
        }
    }

    public override ReadOnlySpan<double> Gather(ReadOnlySpan<double> own, ref double[] buffer)
    {
        double[] sizes = new double[Size];
        sizes[Rank] = own.Length;
        Sum(sizes);
        int[] lengths = [.. sizes.Select(size => (int)size)], starts = new int[Size + 1];
        for (int rank = 0; rank < Size; rank++)
            starts[rank + 1] = starts[rank] + lengths[rank];
        int total = Rank == 0 ? starts[Size] : 0;
        buffer = buffer.Length < total ? new double[total] : buffer;
        nint request = 0;
        fixed (double* sent = own, received = buffer)
        fixed (int* length = lengths, start = starts)
        {
            Check(MPI_Igatherv(sent, own.Length, abi.Double, received, length, start, abi.Double, 0, handle, &request));
            Wait(1, &request);
        }

        return buffer.AsSpan(0, total);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Exchange(
        int lowRank, int highRank, ReadOnlySpan<double> toLow, ReadOnlySpan<double> toHigh,
        Span<double> fromLow, Span<double> fromHigh)
    {
        nint* requests = stackalloc nint[] { 0, 0, 0, 0 };
        int low = lowRank < 0 ? abi.NoProcess : lowRank, high = highRank < 0 ? abi.NoProcess : highRank;
        fixed (double* down = toLow, up = toHigh, below = fromLow, above = fromHigh)
        {
            Check(MPI_Irecv(below, fromLow.Length, abi.Double, low, Upward, handle, requests));
            Check(MPI_Irecv(above, fromHigh.Length, abi.Double, high, Downward, handle, requests + 1));
            Check(MPI_Isend(down, toLow.Length, abi.Double, low, Downward, handle, requests + 2));
            Check(MPI_Isend(up, toHigh.Length, abi.Double, high, Upward, handle, requests + 3));
            Wait(4, requests);
        }
    }

    public override void Abort(Exception error)
    {
        if (Size > 1)
            Abort(error.ToString(), 1);
    }

    public void Abort(string message, int exitCode)
    {
        Console.Error.WriteLine($"error on rank {Rank} of {Size}: {message}");

        // The launcher must forward the message before it ends the job.
        Thread.Sleep(200);
        Check(MPI_Abort(handle, exitCode));
    }

    /// <summary>Says farewell to the next rank, and waits for that of the one before.</summary>
    public void Leave()
    {
        if (Size == 1)
            return;
        nint* requests = stackalloc nint[] { farewell, 0 };
        watchesFarewell = false;
        int next = (Rank + 1) % Size;
        Check(MPI_Isend(Unsafe.AsPointer(ref counts[0]), 1, abi.Double, next, Farewell, handle, requests + 1));
        Wait(2, requests);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reduce(Span<double> values, nint operation, nint communicator)
    {
        nint request = 0;
        fixed (double* data = values)
        {
            Check(MPI_Iallreduce(abi.InPlace, data, values.Length, abi.Double, operation, communicator, &request));
            Wait(1, &request);
        }
    }

    // Yielding keeps more ranks than cores moving.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Wait(int count, nint* requests)
    {
        counts[0] += watchesFarewell ? 1 : 0;
        for (int spins = 1, done = 0; ; spins++)
        {
            while (done < count && IsDone(requests + done))
                done++;
            if (done == count)
                return;
            if (spins % 32 == 0)
                Thread.Yield();
            if (spins % 1024 == 0 && watchesFarewell && PreviousRankLeftEarly())
            {
                Abort(
                    $"Rank {(Rank + Size - 1) % Size} left the program while the others were still at work. "
                    + "Every rank must make the same calls.",
                    exitCode: 1);
            }
        }
    }

    private bool PreviousRankLeftEarly()
    {
        nint request = farewell;
        bool hasLeft = IsDone(&request);
        farewell = request;
        return hasLeft && counts[1] < counts[0];
    }

    private bool IsDone(nint* request)
    {
        int done;
        Check(MPI_Test(request, &done, abi.IgnoreStatus));
        return done != 0;
    }
}
