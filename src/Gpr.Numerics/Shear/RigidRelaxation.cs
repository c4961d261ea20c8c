namespace Gpr.Numerics;

/// <summary>
/// σ⁺ + r γ̇(‖σ⁺‖) σ⁺/‖σ⁺‖ = σ + r ε(v): the relaxation of a material so stiff that its elastic strain takes up no motion.
/// It leaves the reflected stress 2σ⁺ − σ.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct RigidRelaxation<TSpace, TMotion>(
    VertexGradient<TSpace, TMotion> gradient,
    Scaled modulus,
    Scaled penalty,
    Laminate laminate,
    StrainView<TMotion> trial,
    StrainView<TMotion> strain,
    FieldView flowRate,
    FieldView? solid,
    BoundedSecant filter,
    StressView<TMotion> reflected) : ILawKernel
    where TSpace : struct, ISpace
    where TMotion : struct, IMotion
{
    public static double StrainTolerance => 0;

    [MethodImpl(AggressiveInlining)]
    public void Pose(nint i, Mask inside, ref Bundle bundle)
    {
        SymmetricLanes<TMotion> rate = gradient.Read(i).SymmetricDeviator(Wide.One);
        var own = SymmetricLanes<TMotion>.Combine(-modulus[i], strain.Read(i), penalty[i], rate);
        Wide stiffness = penalty[i];
        if (laminate.IsCut)
        {
            own = SymmetricLanes<TMotion>.Select(laminate.Bears(i), own, default);
            stiffness *= laminate[i];
        }

        trial.Write(i, own);
        bundle.Trial = bundle.Stress = ConditionalSelect(inside, SquareRoot(own.NormSquared), Wide.Zero);
        bundle.Stiffness = ConditionalSelect(inside, stiffness, Wide.One);
        bundle.Rate = flowRate[i];
        bundle.Unsettled = inside;
    }

    [MethodImpl(AggressiveInlining)]
    public Measures Take(nint i, in Bundle bundle)
    {
        Mask loaded = GreaterThan(bundle.Trial, Wide.Zero);
        Wide kept = ConditionalSelect(loaded, bundle.Stress / bundle.Trial, Wide.Zero);
        SymmetricLanes<TMotion> stress = trial.Read(i).Times(kept);
        SymmetricLanes<TMotion> change = stress.Plus(strain.Read(i).Times(modulus[i]));
        reflected.Write(i, stress.Plus(change));
        strain.Write(i, stress.Times(-modulus.Inverse(i)));
        flowRate[i] = bundle.Rate;
        filter.Write(i, bundle.Stress, bundle.Rate);

        // What is frozen has so high an r that a change of its stress moves nothing.
        Wide liquid = solid is { } frozen ? Wide.One - frozen[i] : Wide.One;
        return StressChange.Measure(
            change.NormSquared, stress.NormSquared, liquid * penalty.Inverse(i), liquid * bundle.Rate);
    }
}

/// <summary>How relaxation measures what it did.</summary>
internal static class StressChange
{
    /// <summary>‖σ⁺ − σ‖² and ‖σ⁺‖², over r and then times the weight that says where the stress is definite.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Measures Measure(Wide change, Wide stress, Wide inversePenalty, Wide definite) =>
        new(inversePenalty * change, inversePenalty * stress, definite * change, definite * stress);
}

/// <summary>
/// Keeps the filter's viscosity at each vertex: σ/γ̇ up to a bound, and another value where matter is solid.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct BoundedSecant(double bound, double solid, Coefficient shape, FieldView viscosity)
{
    [MethodImpl(AggressiveInlining)]
    public void Write(nint i, Wide stress, Wide rate) =>
        viscosity[i] = ConditionalSelect(
            GreaterThan(rate, Wide.Zero), MinNative(stress / rate, bound * shape[i]), solid * shape[i]);
}
