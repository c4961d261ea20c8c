namespace Gpr.Numerics.Mpi;

/// <summary>MPI is missing, was started wrongly, or failed. The message gives the remedy.</summary>
public sealed class MpiException : Exception
{
    internal MpiException(string message)
        : base(message)
    {
    }
}

/// <summary>
/// Splits a grid over MPI ranks. A simulation on such a grid runs in parallel, and every rank must then make the same
/// calls.
/// </summary>
public static class MpiGrid
{
    private static readonly Lock Gate = new();

    /// <summary>
    /// Splits a grid over all ranks of the job. Unless the host has started MPI, this starts it, ends it when the
    /// program ends, and ends every rank if one fails.
    /// </summary>
    /// <exception cref="MpiException">
    /// There is no MPI library, or the job was started by another library's launcher.
    /// </exception>
    /// <exception cref="ArgumentException">The grid cannot give each rank a block of four cells a side.</exception>
    public static Grid SplitOverMpi(this Grid grid)
    {
        ArgumentNullException.ThrowIfNull(grid);
        lock (Gate)
        {
            MpiCommunicator ranks = MpiSession.IsStarted ? MpiSession.Copy(MpiSession.Abi.World) : MpiSession.Start();
            MpiSession.RequireMatch(ranks.Size);
            return Split(grid, ranks);
        }
    }

    /// <summary>Splits a grid over a communicator of a host that has started MPI, and will end it.</summary>
    /// <param name="grid">The whole grid.</param>
    /// <param name="communicator">
    /// MPICH's MPI_Comm, or a Fortran handle. It is duplicated, so the host's own messages are safe.
    /// </param>
    /// <inheritdoc cref="SplitOverMpi(Grid)" path="/exception"/>
    public static Grid SplitOverMpi(this Grid grid, int communicator) =>
        Split(grid, () => MpiSession.Abi.IsOpenMpi ? Native.MPI_Comm_f2c(communicator) : communicator);

    /// <summary>The same for Open MPI's MPI_Comm, which is an address.</summary>
    /// <inheritdoc cref="SplitOverMpi(Grid)" path="/exception"/>
    public static Grid SplitOverMpi(this Grid grid, nint communicator) => Split(grid, () => communicator);

    private static Grid Split(Grid grid, Func<nint> communicator)
    {
        ArgumentNullException.ThrowIfNull(grid);
        lock (Gate)
        {
            if (MpiSession.IsStarted)
                return Split(grid, MpiSession.Copy(communicator()));
            throw new MpiException(
                "A communicator was given, but MPI has not been initialised. "
                + "Call MPI_Init first, or leave the communicator out.");
        }
    }

    private static Grid Split(Grid grid, MpiCommunicator ranks) =>
        grid.With(Block.Split(grid.Dimensions, grid.Cells, ranks));
}
