using System.Runtime.InteropServices;
using static Gpr.Numerics.Mpi.Native;

namespace Gpr.Numerics.Mpi;

/// <summary>The life of MPI in this process: its library, its start and end, and the copies of communicators.</summary>
internal static unsafe class MpiSession
{
    private static readonly List<MpiCommunicator> Copies = [];
    private static Abi? loaded;

    public static Abi Abi => loaded ??= Load();

    public static bool IsStarted
    {
        get
        {
            _ = Abi;
            Check(MPI_Initialized(out int started));
            return started != 0;
        }
    }

    /// <summary>A private copy of a communicator. Those of the same ranks share one, and all go when MPI ends.</summary>
    public static MpiCommunicator Copy(nint communicator, bool watchesExits = false)
    {
        if (Copies.Find(copy => copy.HasRanksOf(communicator)) is { } known)
            return known;
        if (Copies.Count == 0)
        {
            // MPI_Finalize begins by deleting the attributes of MPI_COMM_SELF.
            Check(MPI_Comm_create_keyval(&CopyNothing, &FreeCopies, out int key, 0));
            Check(MPI_Comm_set_attr(Abi.Self, key, 0));
        }

        Copies.Add(new(Abi, communicator, watchesExits));
        return Copies[^1];
    }

    /// <summary>Starts MPI, and ends it with the program. One thread must do both, so it has its own.</summary>
    public static MpiCommunicator Start()
    {
        if (Launcher.Own.IsOpenMpi && !Abi.IsOpenMpi)
            RequireMatch(1);
        if (Launcher.Own.IsOnOneMachine)
            SetDefault("UCX_TLS", "self,sm");
        TaskCompletionSource<int> started = new();
        TaskCompletionSource ending = new();
        Thread keeper = new(() =>
        {
            started.SetResult(MPI_Init_thread(0, 0, Serialized, out int provided) == 0 ? provided : -1);
            ending.Task.Wait();
            _ = MPI_Finalize();
        });
        keeper.IsBackground = true;
        keeper.Start();
        if (started.Task.Result < Serialized)
            throw new MpiException("MPI did not start with MPI_THREAD_SERIALIZED. Use a library that is built for threads.");

        MpiCommunicator ranks = Copy(Abi.World, watchesExits: true);
        AppDomain.CurrentDomain.UnhandledException += (_, failure) => ranks.Abort((Exception)failure.ExceptionObject);
        AppDomain.CurrentDomain.ProcessExit += (_, _) =>
        {
            Check(MPI_Finalized(out int ended));
            if (ended != 0)
                return;
            ranks.Leave();
            ending.SetResult();
            keeper.Join();
        };
        return ranks;
    }

    public static void RequireMatch(int ranks)
    {
        if (Launcher.Own.Mismatch(ranks) is { } mismatch)
            throw new MpiException(mismatch);
    }

    private static Abi Load()
    {
        // UCX would otherwise take the signals that .NET turns into exceptions, as would Open MPI. They read this as they
        // load.
        SetDefault("UCX_HANDLE_ERRORS", "none");
        SetDefault("UCX_ERROR_SIGNALS", "");
        SetDefault("OMPI_MCA_opal_signal", "");
        return Abi.Load(Launcher.Own);
    }

    [UnmanagedCallersOnly]
    private static int CopyNothing(nint communicator, int key, nint state, nint value, nint copy, int* isCopied) =>
        *isCopied = 0;

    [UnmanagedCallersOnly]
    private static int FreeCopies(nint communicator, int key, nint value, nint state)
    {
        Copies.ForEach(copy => copy.Free());
        Copies.Clear();
        return 0;
    }
}
