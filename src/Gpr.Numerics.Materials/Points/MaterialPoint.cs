using Lanes = Gpr.Numerics.MatrixLanes<Gpr.Numerics.GeneralMotion>;

namespace Gpr.Numerics;

/// <summary>
/// The GPR material for another solver, with no grid. The host keeps one distortion A for each of its points, starting
/// from the identity, and carries it along with the matter. Calls allocate nothing and are safe from many threads.
/// </summary>
/// <remarks>
/// A step is implicit and stable for any Δt/τ. Elastic deformation and rotation are exact for a velocity gradient that
/// is constant in the step; relaxation is first order in Δt; steady stress at small elastic strain does not depend on
/// Δt.
/// </remarks>
public sealed partial class MaterialPoint
{
    private const double Tolerance = 1e-11;

    private readonly double modulus;
    private readonly RelaxationLaw law;

    /// <summary>Makes the update for a material that has a shear speed.</summary>
    public MaterialPoint(Material material)
    {
        ArgumentNullException.ThrowIfNull(material);
        if (material.ShearSpeed is null)
        {
            throw new ArgumentException(
                "material has no shear speed; give it a shearSpeed, such that ρc² is 100 or more times the stress.",
                nameof(material));
        }

        Material = material;
        modulus = material.ShearModulus;
        law = material.FlowLaw;
    }

    /// <summary>The material.</summary>
    public Material Material { get; }

    /// <summary>Advances one point.</summary>
    /// <param name="distortion">A, updated in place.</param>
    /// <param name="velocityGradient">L, with L.XY = ∂u/∂y. With zero the point only relaxes.</param>
    /// <param name="timeStep">Δt, in s.</param>
    /// <param name="temperature">The temperature, in K, if it is not the material's.</param>
    /// <exception cref="RheologyException">The law failed. The distortion is unchanged.</exception>
    public PointResponse Advance(
        ref Matrix3 distortion, Matrix3 velocityGradient, double timeStep, double? temperature = null)
    {
        PointResponse response = default;
        ReadOnlySpan<double> temperatures = [temperature ?? Material.Temperature];
        Advance(new(ref distortion), [velocityGradient], timeStep, new(ref response), temperatures);
        return response;
    }

    /// <summary>
    /// Advances one point, and gives the derivative of its new stress by the velocity gradient. An implicit host tries
    /// each gradient on a copy of the old distortion, and keeps the last.
    /// </summary>
    /// <param name="distortion">A, updated in place.</param>
    /// <param name="velocityGradient">L, with L.XY = ∂u/∂y.</param>
    /// <param name="timeStep">Δt, in s.</param>
    /// <param name="tangent">Receives ∂σ/∂L of this very step, so that Newton's method converges quadratically.</param>
    /// <param name="temperature">The temperature, in K, if it is not the material's.</param>
    /// <exception cref="RheologyException">The law failed. The distortion is unchanged.</exception>
    public PointResponse AdvanceWithTangent(
        ref Matrix3 distortion,
        Matrix3 velocityGradient,
        double timeStep,
        out StressTangent tangent,
        double? temperature = null)
    {
        PointResponse response = default;
        tangent = default;
        ReadOnlySpan<double> temperatures = [temperature ?? Material.Temperature];
        Run(new(ref distortion), [velocityGradient], timeStep, new(ref response), new(ref tangent), temperatures);
        return response;
    }

    /// <summary>The same for many points, in SIMD lanes.</summary>
    /// <param name="distortions">A for each point, updated in place.</param>
    /// <param name="velocityGradients">L for each point.</param>
    /// <param name="timeStep">Δt, in s.</param>
    /// <param name="responses">Receives the stress, τ and flow of each point.</param>
    /// <param name="tangents">Receives ∂σ/∂L of each point.</param>
    /// <param name="temperatures">The temperature of each point, in K, or nothing for the material's.</param>
    /// <exception cref="RheologyException">The law failed. Points before the faulty one may have advanced.</exception>
    public void AdvanceWithTangents(
        Span<Matrix3> distortions, ReadOnlySpan<Matrix3> velocityGradients, double timeStep,
        Span<PointResponse> responses, Span<StressTangent> tangents, ReadOnlySpan<double> temperatures = default)
    {
        RequireLength(tangents.Length, distortions.Length, nameof(tangents));
        Run(distortions, velocityGradients, timeStep, responses, tangents, temperatures);
    }

    /// <summary>Advances many points in SIMD lanes. Each gets the bits that it would get alone.</summary>
    /// <param name="distortions">A for each point, updated in place.</param>
    /// <param name="velocityGradients">L for each point.</param>
    /// <param name="timeStep">Δt, in s.</param>
    /// <param name="responses">Receives the stress, τ and flow of each point.</param>
    /// <param name="temperatures">The temperature of each point, in K, or nothing for the material's.</param>
    /// <exception cref="RheologyException">The law failed. Points before the faulty one may have advanced.</exception>
    public void Advance(
        Span<Matrix3> distortions, ReadOnlySpan<Matrix3> velocityGradients, double timeStep,
        Span<PointResponse> responses, ReadOnlySpan<double> temperatures = default) =>
        Run(distortions, velocityGradients, timeStep, responses, tangents: [], temperatures);

    [MethodImpl(AggressiveOptimization)]
    private void Run(
        Span<Matrix3> distortions, ReadOnlySpan<Matrix3> velocityGradients, double timeStep,
        Span<PointResponse> responses, Span<StressTangent> tangents, ReadOnlySpan<double> temperatures,
        Span<double> structures = default)
    {
        Require.Positive(timeStep);
        RequireStructures(structures, distortions.Length);
        RequireLength(velocityGradients.Length, distortions.Length, nameof(velocityGradients));
        RequireLength(responses.Length, distortions.Length, nameof(responses));
        if (!temperatures.IsEmpty)
            RequireLength(temperatures.Length, distortions.Length, nameof(temperatures));
        for (int point = 0; point < distortions.Length; point++)
        {
            if (distortions[point].Determinant is not (> 0 and < double.PositiveInfinity))
            {
                throw new ArgumentException(
                    $"distortions[{point}] is {distortions[point]}; "
                    + "give a finite matrix with a positive determinant, such as Matrix3.Identity.",
                    nameof(distortions));
            }

            if (!double.IsFinite(velocityGradients[point].Norm * timeStep))
            {
                throw new ArgumentException(
                    $"velocityGradients[{point}] is {velocityGradients[point]}; give finite entries.",
                    nameof(velocityGradients));
            }

            if (!temperatures.IsEmpty)
                Require.Positive(temperatures[point], nameof(temperatures));
        }

        for (int first = 0; first < distortions.Length; first += Batch.Capacity * Wide.Count)
        {
            int count = Math.Min(Batch.Capacity * Wide.Count, distortions.Length - first);
            AdvanceBatch(
                distortions.Slice(first, count), velocityGradients.Slice(first, count), timeStep,
                responses.Slice(first, count),
                tangents.IsEmpty ? default : tangents.Slice(first, count),
                temperatures.IsEmpty ? default : temperatures.Slice(first, count),
                structures.IsEmpty ? default : structures.Slice(first, count));
        }
    }

    private static void RequireLength(int length, int points, string name)
    {
        if (length == points)
            return;
        throw new ArgumentException($"{name} has {length} entries for {points} distortions; give one for each.", name);
    }

    // Spare lanes repeat the last point, so that a law never sees an input that the host did not give.
    [MethodImpl(AggressiveOptimization)]
    private static unsafe void Gather(ReadOnlySpan<Matrix3> matrices, int first, Lanes* lanes)
    {
        for (int lane = 0; lane < Wide.Count; lane++)
        {
            Matrix3 matrix = matrices[Math.Min(first + lane, matrices.Length - 1)];
            for (int entry = 0; entry < 9; entry++)
                ((double*)lanes)[entry * Wide.Count + lane] = ((double*)&matrix)[entry];
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static unsafe Wide Gather(ReadOnlySpan<double> values, int first, double fallback)
    {
        Wide lanes = Create(fallback);
        for (int lane = 0; lane < Wide.Count && !values.IsEmpty; lane++)
            ((double*)&lanes)[lane] = values[Math.Min(first + lane, values.Length - 1)];
        return lanes;
    }

    [MethodImpl(AggressiveOptimization)]
    [SkipLocalsInit]
    private unsafe void AdvanceBatch(
        Span<Matrix3> distortions, ReadOnlySpan<Matrix3> gradients, double timeStep,
        Span<PointResponse> responses, Span<StressTangent> tangents, ReadOnlySpan<double> temperatures,
        Span<double> structures)
    {
        int vectors = (distortions.Length + Wide.Count - 1) / Wide.Count;
        byte* memory = stackalloc byte[Batch.Bytes];
        PointStep* steps = stackalloc PointStep[Batch.Capacity];
        RelaxationSlope* firstSlopes = stackalloc RelaxationSlope[tangents.IsEmpty ? 0 : Batch.Capacity];
        Batch batch = new(memory, modulus);
        batch.Reset(vectors);
        for (int index = 0; index < vectors; index++)
        {
            Unsafe.SkipInit(out Lanes distortion);
            Unsafe.SkipInit(out Lanes gradient);
            Gather(distortions, index * Wide.Count, &distortion);
            Gather(gradients, index * Wide.Count, &gradient);
            batch[index].Temperature = Gather(temperatures, index * Wide.Count, Material.Temperature);
            batch[index].Structure = Gather(structures, index * Wide.Count, 0);
            batch[index].Solid = SolidFraction(batch[index].Temperature);
            steps[index].Predict(distortion, gradient, timeStep);
            steps[index].Pose(ref batch[index], Material);
        }

        if (law.Kinetics is { } foreseen)
            Foresee(foreseen, batch, steps, timeStep);
        Relaxation.Relax(batch, law, timeStep, Tolerance);
        for (int index = 0; index < vectors; index++)
        {
            if (!tangents.IsEmpty)
                firstSlopes[index] = new(Material, steps[index].EulerTrial, batch[index], timeStep);
            steps[index].Blend(ref batch[index], timeStep);
        }

        Relaxation.Relax(batch, law, timeStep, Tolerance);
        for (int index = 0; index < vectors; index++)
        {
            int first = index * Wide.Count;
            if (!tangents.IsEmpty)
            {
                RelaxationSlope lastSlope = new(Material, steps[index].Trial, batch[index], timeStep);
                PointTangent.Find(steps[index], firstSlopes[index], lastSlope, timeStep, tangents[first..]);
            }

            if (law.Kinetics is { } kinetics)
                Age(kinetics, batch[index], timeStep, structures[first..]);
            Finish(steps[index], batch[index], distortions[first..], responses[first..]);
        }
    }

    private Wide SolidFraction(Wide temperature)
    {
        Wide solid = Wide.Zero;
        for (int lane = 0; lane < Wide.Count && Material.Thermal?.Melting is { } melting; lane++)
            solid = solid.WithElement(lane, melting.SolidFractionAt(temperature[lane]));
        return solid;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Finish(in PointStep step, in Bundle bundle, Span<Matrix3> distortions, Span<PointResponse> responses)
    {
        SymmetricLanes<GeneralMotion> strain = bundle.Relaxed(step.Trial);
        Mask untouched = GreaterThanOrEqual(step.Weight, Wide.One) & GreaterThanOrEqual(bundle.Kept, Wide.One);
        Lanes distortion = step.Distortion;
        if (untouched != Mask.AllBitsSet)
        {
            Lanes relaxed = Elasticity.WithStrain(step.Distortion, strain, LaneMath.CubeRoot(step.Volume));
            distortion = Lanes.Select(untouched, step.Distortion, relaxed);
        }

        Lanes stress = Elasticity.Stress(strain, bundle.Modulus).ToMatrix();
        Wide norm = SquareRoot(stress.SymmetricDeviator(Create(0.5)).NormSquared);
        for (int lane = 0; lane < Math.Min(Wide.Count, distortions.Length); lane++)
        {
            if (!double.IsFinite(norm[lane]))
            {
                throw new ArithmeticException(
                    Invariant($"The stress overflowed in a step that strains a point by {step.Increment[lane]}; ")
                    + "take a smaller timeStep.");
            }

            double rate = bundle.FlowRate[lane];
            LocalState state = bundle.StateOf(lane, modulus) with { Stress = norm[lane] };
            distortions[lane] = distortion.Lane(lane);
            responses[lane] = new()
            {
                Stress = stress.Lane(lane),
                RelaxationTime = law.RelaxationTime(state, rate),
                FlowRate = rate,
                IsFlowing =
                    rate > 0 || law.IsFluid || (law.IsLocal && !law.NeedsShearSpeed && law.YieldStressAt(state) == 0),
            };
        }
    }
}
