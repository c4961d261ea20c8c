namespace Gpr.Numerics;

// Laws made from a user's function, or from another law.
public abstract partial class RelaxationLaw
{
    /// <summary>A law from shear stress as a function of shear rate. Its value at zero is the yield stress.</summary>
    /// <param name="stress">σ(γ̇). It must not fall as the rate rises.</param>
    /// <param name="name">The name in messages. It defaults to the source text of the function.</param>
    public static FlowCurveLaw FromFlowCurve(
        Func<double, double> stress, [CallerArgumentExpression(nameof(stress))] string name = "")
    {
        ArgumentNullException.ThrowIfNull(stress);
        return new CustomFlowCurve<CurveLambda>(new(stress), name);
    }

    /// <summary>A law from a flow curve that takes whole SIMD vectors. It runs as fast as a built-in one.</summary>
    public static FlowCurveLaw FromFlowCurve<TCurve>(TCurve curve)
        where TCurve : struct, IFlowCurve => new CustomFlowCurve<CurveStruct<TCurve>>(new(curve), typeof(TCurve).Name);

    /// <summary>
    /// A law from shear stress as a function of shear rate and temperature. Its yield stress may vary too.
    /// </summary>
    /// <param name="stress">σ(γ̇, T), with T in K. It must not fall as the rate rises.</param>
    /// <param name="name">The name in messages. It defaults to the source text of the function.</param>
    public static RelaxationLaw FromThermalFlowCurve(
        Func<double, double, double> stress, [CallerArgumentExpression(nameof(stress))] string name = "")
    {
        ArgumentNullException.ThrowIfNull(stress);
        LambdaModel model = new((rate, _, temperature) => stress(rate, temperature), (_, _, _) => 0);
        return new LocalFlowCurve<LambdaModel>(model, name, initialStructure: null, needsTemperature: true);
    }

    /// <summary>A law from shear rate as a function of shear stress.</summary>
    /// <param name="shearRate">γ̇(σ): zero up to the yield stress, and never falling.</param>
    /// <param name="name">The name in messages. It defaults to the source text of the function.</param>
    public static RelaxationLaw FromShearRate(
        Func<double, double> shearRate, [CallerArgumentExpression(nameof(shearRate))] string name = "")
    {
        ArgumentNullException.ThrowIfNull(shearRate);
        return new CustomRateLaw<RateLambda>(new(shearRate), name, givesTime: false);
    }

    /// <summary>A law from shear rate as a function of stress that takes whole SIMD vectors.</summary>
    public static RelaxationLaw FromShearRate<TCurve>(TCurve curve)
        where TCurve : struct, IShearRateCurve =>
        new CustomRateLaw<RateStruct<TCurve>>(new(curve), typeof(TCurve).Name, givesTime: false);

    /// <summary>A law from τ as a function of the local state. The material needs a shear speed of its own.</summary>
    /// <param name="relaxationTime">
    /// τ, in s; infinity where matter is solid. Stress over τ must not fall as the stress rises.
    /// </param>
    /// <param name="name">The name in messages. It defaults to the source text of the function.</param>
    public static RelaxationLaw FromRelaxationTime(
        Func<LocalState, double> relaxationTime, [CallerArgumentExpression(nameof(relaxationTime))] string name = "")
    {
        ArgumentNullException.ThrowIfNull(relaxationTime);
        return new CustomRateLaw<TimeLambda>(new(relaxationTime), name, givesTime: true);
    }

    /// <summary>A law from τ as a function of the local state that takes whole SIMD vectors.</summary>
    public static RelaxationLaw FromRelaxationTime<TLaw>(TLaw law)
        where TLaw : struct, IRelaxationTime =>
        new CustomRateLaw<TimeStruct<TLaw>>(new(law), typeof(TLaw).Name, givesTime: true);

    /// <summary>
    /// This law with a finite τ below yield, so that the solid creeps. Just above yield the creep rate holds until the
    /// flow overtakes it, which keeps the law monotone. Creep does not count as yielding.
    /// </summary>
    /// <param name="solidRelaxationTime">τ_s, in s. Infinity, which every law has by default, changes nothing.</param>
    public RelaxationLaw WithSolidRelaxationTime(double solidRelaxationTime) =>
        double.IsFinite(Require.PositiveOrInfinite(solidRelaxationTime))
            ? new SolidCreep(this, solidRelaxationTime)
            : this;

    /// <summary>A mixture of this fluid with a solid: 1/τ = c/τ_s + (1 − c)/τ_f.</summary>
    /// <param name="solidFraction">The solid's mass fraction c, from 0 to 1.</param>
    /// <param name="solidRelaxationTime">τ_s, in s.</param>
    public RelaxationLaw MixedWithSolid(double solidFraction, double solidRelaxationTime = double.PositiveInfinity) =>
        new SolidMixture(this, Require.Between(solidFraction, 0, 1), Require.PositiveOrInfinite(solidRelaxationTime));

    /// <summary>
    /// This law with τ multiplied by a_T = exp((E/R)(1/T − 1/T₀)), so that σ(γ̇, T) = σ(a_T γ̇). The yield stress
    /// stays.
    /// </summary>
    /// <param name="activationEnergy">E, in J/mol.</param>
    /// <param name="referenceTemperature">T₀, in K, at which this law holds as it is.</param>
    public RelaxationLaw WithArrheniusShift(double activationEnergy, double referenceTemperature) =>
        new TemperatureShift<ArrheniusShift>(
            this, new(Require.Finite(activationEnergy), Require.Positive(referenceTemperature)));

    /// <summary>
    /// This law with τ multiplied by the Williams-Landel-Ferry factor, log₁₀ a_T = −C₁(T − T₀)/(C₂ + T − T₀).
    /// At and below T₀ − C₂ matter is solid.
    /// </summary>
    /// <param name="c1">C₁, with no unit.</param>
    /// <param name="c2">C₂, in K.</param>
    /// <param name="referenceTemperature">T₀, in K, at which this law holds as it is.</param>
    public RelaxationLaw WithWlfShift(double c1, double c2, double referenceTemperature) =>
        new TemperatureShift<WlfShift>(
            this, new(Require.Positive(c1), Require.Positive(c2), Require.Positive(referenceTemperature)));

    /// <summary>
    /// Samples the law's own function, 50 points a decade, for errors, NaN, negative values and falling ranges. A
    /// thixotropic law and its kinetics are sampled at the structures 0, ½ and 1.
    /// </summary>
    /// <param name="from">The lowest input: a shear rate for a flow curve, a stress for the other forms.</param>
    /// <param name="to">The highest input.</param>
    /// <param name="state">
    /// The density, temperature and modulus for a law that reads them. The default is 1000 kg/m³, 293.15 K and 1 MPa.
    /// </param>
    public LawCheck Check(double from = 1e-8, double to = 1e8, LocalState? state = null)
    {
        LocalState sampled = state ?? new LocalState(0, 1000, Material.RoomTemperature, 1e6);
        LawCheck At(double structure) =>
            LawCheck.Run(this, Require.Positive(from), Require.Above(to, from), sampled with { Structure = structure });
        return Kinetics is null ? At(0) : new[] { At(0), At(0.5), At(1) }.MinBy(check => check.Passed)!;
    }
}
