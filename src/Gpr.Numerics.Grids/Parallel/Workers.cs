using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace Gpr.Numerics;

/// <summary>
/// Persistent threads that share the rows of a sweep; the caller is one of them. Each keeps about the same rows from sweep
/// to sweep, for its cache's sake, but the caller takes over a share whose thread is slow to wake.
/// </summary>
internal sealed class Workers : IDisposable
{
    // Below this a share costs more to hand over than to do.
    private const int LeastShare = 2000;
    private const int SpinsBeforeSleep = 20_000;
    private const int Idle = 0, Ready = 1, Taken = 2;

    private readonly Share[] shares;
    private readonly RowSplit split;
    private RowKernel? kernel;
    private Block? block;
    private Int3 extent;
    private int shareCount;

    /// <summary>Starts as many threads as a block of this size can use, up to a limit.</summary>
    public Workers(int threads, Block block)
    {
        shares = new Share[SharesFor(block.Vertices, threads)];
        split = new(shares.Length);
        for (int index = 0; index < shares.Length; index++)
        {
            shares[index] = new();
            if (index > 0)
                Start(new(this), shares[index], index);
        }
    }

    /// <summary>Sleeping threads do not keep their owner alive, so they also end if it is never disposed.</summary>
    ~Workers() => End();

    public int Count => shares.Length;

    /// <summary>Runs a kernel on every row of an extent, and rethrows the error of the first row that fails.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Sweep(RowKernel kernel, Block block, Int3 extent)
    {
        int count = SharesFor(extent, shares.Length);
        if (count == 1)
        {
            RunRows(kernel, block, extent, 0, extent.Y * extent.Z, 0);
            return;
        }

        this.kernel = kernel;
        this.block = block;
        this.extent = extent;
        shareCount = count;
        for (int index = 1; index < count; index++)
        {
            Interlocked.Exchange(ref shares[index].State, Ready);
            if (shares[index].Sleeping)
                shares[index].Wake();
        }

        RunShare(0);
        for (int index = 1; index < count; index++)
            TryTake(index);
        for (int index = 1; index < count; index++)
        {
            for (int spins = 1; Volatile.Read(ref shares[index].State) != Idle; spins++)
                Pause(spins);
        }

        this.kernel = null;
        if (count == shares.Length)
        {
            for (int index = 0; index < count; index++)
                split.Add(index, shares[index].Ticks);
            split.EndSweep();
        }

        Exception? first = null;
        for (int index = count - 1; index >= 0; index--)
        {
            if (shares[index].Error is not null)
            {
                first = shares[index].Error;
                shares[index].Error = null;
            }
        }

        if (first is not null)
            ExceptionDispatchInfo.Throw(first);
    }

    public void Dispose()
    {
        End();
        GC.SuppressFinalize(this);
    }

    private static void Start(WeakReference<Workers> owner, Share share, int index) =>
        new Thread(() => Serve(owner, share, index)) { IsBackground = true, Name = "Gpr worker" }.Start();

    private static void Serve(WeakReference<Workers> owner, Share share, int index)
    {
        while (Work(owner, index))
        {
            share.Sleeping = true;
            Interlocked.MemoryBarrier();
            lock (share)
            {
                if (Volatile.Read(ref share.State) != Ready && !share.HasEnded)
                    Monitor.Wait(share);
            }

            share.Sleeping = false;
        }
    }

    /// <summary>
    /// Takes a share whenever it is ready, until none has been for a while. It says whether more may come.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static bool Work(WeakReference<Workers> owner, int index)
    {
        if (!owner.TryGetTarget(out Workers? workers))
            return false;
        Share share = workers.shares[index];
        for (int spins = 1; spins < SpinsBeforeSleep && !share.HasEnded; spins++)
        {
            if (workers.TryTake(index))
                spins = 0;
            else
                Pause(spins);
        }

        return !share.HasEnded;
    }

    private void End()
    {
        foreach (Share share in shares ?? [])
        {
            share.HasEnded = true;
            share.Wake();
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static int SharesFor(Int3 extent, int threads) =>
        (int)Math.Clamp(Math.Min(extent.Product / LeastShare, (long)extent.Y * extent.Z), 1, threads);

    [MethodImpl(AggressiveOptimization)]
    private static void RunRows(RowKernel kernel, Block block, Int3 extent, int first, int last, int worker)
    {
        if (first == last)
            return;
        Row row = new() { Worker = worker, J = first % extent.Y, K = first / extent.Y };
        for (row.Index = first; row.Index < last; row.Index++)
        {
            row.Start = row.J * block.StrideY + row.K * block.StrideZ;
            row.End = row.Start + extent.X;
            kernel.Run(row);
            row.FollowsLast = ++row.J < extent.Y;
            if (!row.FollowsLast)
            {
                row.J = 0;
                row.K++;
            }
        }
    }

    // Yielding now and then keeps a machine with more threads than cores moving.
    [MethodImpl(AggressiveInlining)]
    private static void Pause(int spins)
    {
        if (spins % 256 == 0)
            Thread.Yield();
        else
            Thread.SpinWait(1);
    }

    [MethodImpl(AggressiveOptimization)]
    private bool TryTake(int index)
    {
        ref int state = ref shares[index].State;
        if (Volatile.Read(ref state) != Ready || Interlocked.CompareExchange(ref state, Taken, Ready) != Ready)
            return false;
        RunShare(index);
        Volatile.Write(ref state, Idle);
        return true;
    }

    [MethodImpl(AggressiveOptimization)]
    private void RunShare(int index)
    {
        long rows = extent.Y * extent.Z;
        long start = Stopwatch.GetTimestamp();
        try
        {
            int first = split.First(index, shareCount, rows), last = split.First(index + 1, shareCount, rows);
            RunRows(kernel!, block!, extent, first, last, index);
            shares[index].Ticks = Stopwatch.GetTimestamp() - start;
        }
        catch (Exception error)
        {
            shares[index].Error = error;
        }
    }

    // Spread out so that two shares never sit in one cache line.
    [StructLayout(LayoutKind.Explicit)]
    private sealed class Share
    {
        [FieldOffset(64)]
        public int State;

        [FieldOffset(68)]
        public volatile bool Sleeping;

        [FieldOffset(69)]
        public volatile bool HasEnded;

        [FieldOffset(72)]
        public long Ticks;

        [FieldOffset(136)]
        public Exception? Error;

        public void Wake()
        {
            lock (this)
                Monitor.Pulse(this);
        }
    }
}
