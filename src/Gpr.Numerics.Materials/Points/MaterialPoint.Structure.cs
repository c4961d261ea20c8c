namespace Gpr.Numerics;

// Points of a thixotropic material, for which the host also keeps a structure.
public sealed partial class MaterialPoint
{
    /// <summary>Advances one point and its structure, which starts from <see cref="Material.Structure"/>.</summary>
    /// <param name="distortion">A, updated in place.</param>
    /// <param name="structure">s, updated in place. A law with no structure leaves it alone.</param>
    /// <param name="velocityGradient">L, with L.XY = ∂u/∂y. With zero the point only relaxes and ages.</param>
    /// <param name="timeStep">Δt, in s.</param>
    /// <param name="temperature">The temperature, in K, if it is not the material's.</param>
    /// <exception cref="RheologyException">The law failed. The point is unchanged.</exception>
    public PointResponse AdvanceWithStructure(
        ref Matrix3 distortion, ref double structure, Matrix3 velocityGradient, double timeStep, double? temperature = null)
    {
        PointResponse response = default;
        ReadOnlySpan<double> temperatures = [temperature ?? Material.Temperature];
        Run(new(ref distortion), [velocityGradient], timeStep, new(ref response), [], temperatures, new(ref structure));
        return response;
    }

    /// <summary>The same for many points, in SIMD lanes.</summary>
    /// <param name="distortions">A for each point, updated in place.</param>
    /// <param name="structures">s for each point, updated in place.</param>
    /// <param name="velocityGradients">L for each point.</param>
    /// <param name="timeStep">Δt, in s.</param>
    /// <param name="responses">Receives the stress, τ and flow of each point.</param>
    /// <param name="tangents">If given, receives ∂σ/∂L of each point, with its structure held.</param>
    /// <param name="temperatures">The temperature of each point, in K, or nothing for the material's.</param>
    /// <exception cref="RheologyException">The law failed. Points before the faulty one may have advanced.</exception>
    public void AdvanceWithStructures(
        Span<Matrix3> distortions, Span<double> structures, ReadOnlySpan<Matrix3> velocityGradients, double timeStep,
        Span<PointResponse> responses, Span<StressTangent> tangents = default, ReadOnlySpan<double> temperatures = default)
    {
        RequireLength(structures.Length, distortions.Length, nameof(structures));
        if (!tangents.IsEmpty)
            RequireLength(tangents.Length, distortions.Length, nameof(tangents));
        Run(distortions, velocityGradients, timeStep, responses, tangents, temperatures, structures);
    }

    /// <summary>Leaves the structure that the flow of the step gives.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void Age(Kinetics kinetics, in Bundle bundle, double timeStep, Span<double> structures)
    {
        Wide aged = kinetics.Advance(Gather(structures, 0, 0), bundle.FlowRate, bundle.Temperature, timeStep);
        for (int lane = 0; lane < Math.Min(Wide.Count, structures.Length); lane++)
            structures[lane] = aged[lane];
    }

    private void RequireStructures(ReadOnlySpan<double> structures, int points)
    {
        if (law.Kinetics is not null && structures.Length < points)
        {
            throw new InvalidOperationException(
                $"The law '{law}' is thixotropic, so each point needs its own structure; use AdvanceWithStructure.");
        }

        foreach (double structure in structures)
            Require.Between(structure, 0, 1e100);
    }

    /// <summary>Poses the step again, with the structure that the flow at the old one would end it with.</summary>
    [MethodImpl(AggressiveOptimization)]
    private unsafe void Foresee(Kinetics kinetics, Batch batch, PointStep* steps, double timeStep)
    {
        Relaxation.Relax(batch, law, timeStep, Tolerance);
        for (int index = 0; index < batch.Count; index++)
        {
            ref Bundle bundle = ref batch[index];
            bundle.Structure = kinetics.Advance(bundle.Structure, bundle.FlowRate, bundle.Temperature, timeStep);
            steps[index].Pose(ref bundle, Material);
        }
    }
}
