using System.Runtime.InteropServices;

namespace Gpr.Numerics.Mpi;

/// <summary>
/// The part of MPI that is used. A handle that is returned must start as zero, since MPICH fills only half.
/// </summary>
internal static unsafe partial class Native
{
    public const string Library = "mpi";
    public const int Serialized = 2, Congruent = 1;

    /// <summary>Sets a default in the process's own environment, which .NET's copy does not reach.</summary>
    public static void SetDefault(string name, string value)
    {
        if (!OperatingSystem.IsWindows())
            _ = setenv(name, value, 0);
    }

    public static void Check(int code)
    {
        if (code != 0)
            throw new MpiException($"An MPI call failed with error code {code}.");
    }

    [LibraryImport(Library)]
    public static partial int MPI_Initialized(out int flag);

    [LibraryImport(Library)]
    public static partial int MPI_Finalized(out int flag);

    [LibraryImport(Library)]
    public static partial int MPI_Init_thread(nint count, nint arguments, int required, out int provided);

    [LibraryImport(Library)]
    public static partial int MPI_Finalize();

    [LibraryImport(Library)]
    public static partial int MPI_Abort(nint communicator, int code);

    [LibraryImport(Library)]
    public static partial nint MPI_Comm_f2c(int communicator);

    [LibraryImport(Library)]
    public static partial int MPI_Comm_dup(nint communicator, ref nint copy);

    [LibraryImport(Library)]
    public static partial int MPI_Comm_compare(nint first, nint second, out int result);

    [LibraryImport(Library)]
    public static partial int MPI_Comm_rank(nint communicator, out int rank);

    [LibraryImport(Library)]
    public static partial int MPI_Comm_size(nint communicator, out int size);

    [LibraryImport(Library)]
    public static partial int MPI_Comm_split_type(nint communicator, int kind, int key, nint info, ref nint part);

    [LibraryImport(Library)]
    public static partial int MPI_Comm_free(ref nint communicator);

    [LibraryImport(Library)]
    public static partial int MPI_Comm_create_keyval(
        delegate* unmanaged<nint, int, nint, nint, nint, int*, int> copy,
        delegate* unmanaged<nint, int, nint, nint, int> delete,
        out int key,
        nint state);

    [LibraryImport(Library)]
    public static partial int MPI_Comm_set_attr(nint communicator, int key, nint value);

    [LibraryImport(Library)]
    public static partial int MPI_Iallreduce(
        nint send, void* receive, int count, nint type, nint operation, nint communicator, nint* request);

    [LibraryImport(Library)]
    public static partial int MPI_Ibcast(void* buffer, int count, nint type, int root, nint communicator, nint* request);

    [LibraryImport(Library)]
    public static partial int MPI_Igatherv(
        void* send, int count, nint type, void* receive, int* counts, int* starts, nint receivedType, int root,
        nint communicator, nint* request);

    [LibraryImport(Library)]
    public static partial int MPI_Isend(
        void* buffer, int count, nint type, int destination, int tag, nint communicator, nint* request);

    [LibraryImport(Library)]
    public static partial int MPI_Irecv(
        void* buffer, int count, nint type, int source, int tag, nint communicator, nint* request);

    [LibraryImport(Library)]
    public static partial int MPI_Test(nint* request, int* done, nint status);

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int setenv(string name, string value, int overwrite);
}
