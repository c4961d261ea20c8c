namespace Gpr.Numerics;

/// <summary>What a simulation will allocate in each process, known before it does.</summary>
internal static class MemoryBudget
{
    /// <summary>The bytes at the peak, which is in a run to steady state.</summary>
    public static double Bytes(Problem problem, int components)
    {
        int strain = components == 3 ? 5 : 3, distortion = problem.KeepsRotation ? (components == 3 ? 9 : 5) : 0;
        int state = 2 + components + strain + distortion + (problem.KeepsRotation ? 1 : 0) + (problem.Options.InitialConditions.Temperature is null ? 0 : 1);
        if (problem.IsImplicit)
            return sizeof(double) * problem.Grid.Block.Length * (2 * state + ImplicitFields(problem, components, strain));
        int derived = 2 * components + (components == 3 ? 6 : 3) + 1 + (problem.KeepsRotation ? (components == 3 ? 12 : 6) : 0);
        int optional = (problem.DensityVaries ? 13 : components) + (problem.Options.BodyForce.Function is null ? 0 : components);
        const double Multigrid = 1.5;
        return sizeof(double) * problem.Grid.Block.Length * (2 * state + derived + optional + Multigrid + 2 * components + strain);
    }

    private static double ImplicitFields(Problem problem, int components, int strain)
    {
        // A multigrid's coarse levels add up to this share of a field.
        const double Coarse = 0.5;
        int unknowns = components + strain + 1, sides = 2 * problem.Grid.Dimensions;
        double fields = 1 + components + (components == 3 ? 6 : 3);
        fields += 3 * components + 4 + 3 * Coarse * (components + 1); // The iteration.
        fields += unknowns + components + (problem.IsRigid ? 0 : strain); // The history.
        fields += 4 * unknowns + components; // The search.
        fields += problem.KeepsRotation ? (components == 3 ? 12 : 6) : 0;
        fields += problem.Options.BodyForce.Function is null ? 0 : components;
        fields += problem.Options.InitialConditions.Temperature is null ? 0 : 1 + components;
        fields += problem.ViscosityVaries ? 3 : 0;
        fields += problem.CoefficientsVary ? 3 + components * (1 + sides) * (1 + Coarse) : 0;
        return fields + (problem.DensityVaries ? 4 + sides / 2 + (1 + sides) * Coarse : 0);
    }

    public static void Require(Problem problem, int components)
    {
        double needed = Bytes(problem, components), available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (needed > available)
        {
            throw new InsufficientMemoryException(
                Invariant($"grid has {problem.Grid}, which needs {needed / 1e9:G3} GB in each process, and {available / 1e9:G3} GB is available; use fewer cells, or more machines with MPI."));
        }
    }
}
