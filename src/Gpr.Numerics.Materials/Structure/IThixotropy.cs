namespace Gpr.Numerics;

/// <summary>
/// A thixotropic model as a struct that takes whole SIMD vectors. Pass it to
/// <see cref="RelaxationLaw.Thixotropic{TModel}(TModel)"/>. The structure is zero or more, and the temperature is in K.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1716", Justification = "Structure is the rheologist's word.")]
public interface IThixotropy
{
    /// <summary>
    /// The shear stress in each lane. It must not fall as the rate rises; its value at zero is the yield stress.
    /// </summary>
    Wide Stress(Wide shearRate, Wide structure, Wide temperature);

    /// <summary>ds/dt in each lane, in 1/s.</summary>
    Wide Change(Wide shearRate, Wide structure, Wide temperature);
}

/// <summary>σ = σ_Y + sσ₁ + (κ + sκ₁)γ̇ⁿ, and ds/dt = a(1 − s) − bsγ̇ᵐ (Houska 1981).</summary>
internal readonly record struct HouskaModel(
    double YieldStress,
    double StructureStress,
    double Consistency,
    double StructureConsistency,
    double FlowIndex,
    double BuildUp,
    double BreakDown,
    double BreakDownIndex) : IThixotropy
{
    [MethodImpl(AggressiveInlining)]
    public Wide Stress(Wide shearRate, Wide structure, Wide temperature) =>
        Create(YieldStress) + StructureStress * structure
        + (Create(Consistency) + StructureConsistency * structure) * LaneMath.PowUnlessOne(shearRate, FlowIndex);

    [MethodImpl(AggressiveInlining)]
    public Wide Change(Wide shearRate, Wide structure, Wide temperature) =>
        BuildUp * (Wide.One - structure) - BreakDown * structure * LaneMath.PowUnlessOne(shearRate, BreakDownIndex);

    public override string ToString() =>
        Invariant($"Houska, yield stress {YieldStress} + {StructureStress} s, ")
        + Invariant($"consistency {Consistency} + {StructureConsistency} s, flow index {FlowIndex}, ")
        + Invariant($"build-up {BuildUp}, break-down {BreakDown} with index {BreakDownIndex}");
}

/// <summary>σ = (1 + s)σ_Y + κγ̇ⁿ, and ds/dt = 1/θ − αsγ̇ (Roussel 2006).</summary>
internal readonly record struct RousselModel(
    double YieldStress, double Consistency, double FlowIndex, double FlocculationTime, double BreakDown) : IThixotropy
{
    [MethodImpl(AggressiveInlining)]
    public Wide Stress(Wide shearRate, Wide structure, Wide temperature) =>
        YieldStress * (Wide.One + structure) + Consistency * LaneMath.PowUnlessOne(shearRate, FlowIndex);

    [MethodImpl(AggressiveInlining)]
    public Wide Change(Wide shearRate, Wide structure, Wide temperature) =>
        Create(1 / FlocculationTime) - BreakDown * structure * shearRate;

    public override string ToString() =>
        Invariant($"Roussel, yield stress {YieldStress}, consistency {Consistency}, flow index {FlowIndex}, ")
        + Invariant($"flocculation time {FlocculationTime}, break-down {BreakDown}");
}

/// <summary>A user's two functions of shear rate, structure and temperature.</summary>
internal readonly struct LambdaModel(
    Func<double, double, double, double> stress, Func<double, double, double, double> change)
    : IThixotropy
{
    public Wide Stress(Wide shearRate, Wide structure, Wide temperature) =>
        EachLane(stress, shearRate, structure, temperature);

    public Wide Change(Wide shearRate, Wide structure, Wide temperature) =>
        EachLane(change, shearRate, structure, temperature);

    [MethodImpl(AggressiveOptimization)]
    private static unsafe Wide EachLane(Func<double, double, double, double> function, Wide rate, Wide structure, Wide heat)
    {
        double* values = (double*)&rate;
        for (int lane = 0; lane < Wide.Count; lane++)
            values[lane] = function(values[lane], structure[lane], heat[lane]);
        return rate;
    }
}
