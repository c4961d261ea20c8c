namespace Gpr.Numerics.Mpi;

/// <summary>What the environment says of the program that started this process.</summary>
/// <param name="variable">The value of a variable, or null.</param>
internal sealed class Launcher(Func<string, string?> variable)
{
    public static Launcher Own { get; } = new(Environment.GetEnvironmentVariable);

    /// <summary>Whether it speaks only to Open MPI, or by the PMIx that Open MPI is sure to have.</summary>
    public bool PrefersOpenMpi => IsOpenMpi || (variable("PMIX_RANK") is not null && Count("PMI_SIZE") == 0);

    public bool IsOpenMpi => Count("OMPI_COMM_WORLD_SIZE") > 0;

    /// <summary>Whether it is known to have put every rank on this machine.</summary>
    public bool IsOnOneMachine => Count("PMI_SIZE") > 0 && Count("PMI_SIZE") == Count("MPI_LOCALNRANKS");

    public int CoresPerTask => Count("SLURM_CPUS_PER_TASK");

    /// <summary>
    /// Why MPI has another count of ranks than the launcher, or null. Under a launcher that it does not know, MPI makes each
    /// process a job of its own.
    /// </summary>
    public string? Mismatch(int ranks)
    {
        // An mpiexec within a Slurm job has its own count.
        var (announced, remedy) =
            IsOpenMpi
                ? (Count("OMPI_COMM_WORLD_SIZE"), "Use Open MPI's library with its launcher, or mpiexec.mpich with MPICH's.")
            : Count("PMI_SIZE") > 0
                ? (Count("PMI_SIZE"), "Use the library's own launcher. If this is it, as Ubuntu 24.04's MPICH "
                + "may have it, use Open MPI and mpiexec.openmpi.")
            : (Count("SLURM_STEP_NUM_TASKS"), "Use srun --mpi=pmi2 with MPICH, or --mpi=pmix with Open MPI.");
        return ranks == 1 && announced > 1
            ? $"The launcher started {announced} processes, but MPI sees only one. {remedy}" : null;
    }

    private int Count(string name) => int.TryParse(variable(name), out int count) ? count : 0;
}
