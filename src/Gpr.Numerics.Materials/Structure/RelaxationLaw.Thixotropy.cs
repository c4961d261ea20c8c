using System.Diagnostics.CodeAnalysis;

namespace Gpr.Numerics;

// Laws with a structure s, which builds up at rest and breaks down in shear.
public abstract partial class RelaxationLaw
{
    /// <summary>Houska's model: σ = σ_Y + sσ₁ + (κ + sκ₁)γ̇ⁿ, and ds/dt = a(1 − s) − bsγ̇ᵐ. It starts from s = 1.</summary>
    /// <param name="yieldStress">σ_Y, in Pa.</param>
    /// <param name="structureStress">σ₁, in Pa.</param>
    /// <param name="consistency">κ, in Pa·sⁿ.</param>
    /// <param name="flowIndex">n.</param>
    /// <param name="buildUp">a, in 1/s.</param>
    /// <param name="breakDown">b, in sᵐ⁻¹.</param>
    /// <param name="structureConsistency">κ₁, in Pa·sⁿ.</param>
    /// <param name="breakDownIndex">m.</param>
    public static RelaxationLaw Houska(
        double yieldStress,
        double structureStress,
        double consistency,
        double flowIndex,
        double buildUp,
        double breakDown,
        double structureConsistency = 0,
        double breakDownIndex = 1)
    {
        HouskaModel model = new(
            Require.NonNegative(yieldStress),
            Require.NonNegative(structureStress),
            Require.Positive(consistency),
            Require.NonNegative(structureConsistency),
            Require.Positive(flowIndex),
            Require.NonNegative(buildUp),
            Require.NonNegative(breakDown),
            Require.Positive(breakDownIndex));
        return new LocalFlowCurve<HouskaModel>(model, model.ToString(), initialStructure: 1, needsTemperature: false);
    }

    /// <summary>
    /// Roussel's model of fresh concrete: σ = (1 + s)σ_Y + κγ̇ⁿ, and ds/dt = 1/θ − αsγ̇. It starts from s = 0, and at rest
    /// its yield stress rises by σ_Y/θ each second.
    /// </summary>
    /// <param name="yieldStress">σ_Y, in Pa.</param>
    /// <param name="consistency">κ, in Pa·sⁿ.</param>
    /// <param name="flocculationTime">θ, in s.</param>
    /// <param name="breakDown">α, with no unit.</param>
    /// <param name="flowIndex">n.</param>
    public static RelaxationLaw Roussel(
        double yieldStress, double consistency, double flocculationTime, double breakDown, double flowIndex = 1)
    {
        RousselModel model = new(
            Require.Positive(yieldStress),
            Require.Positive(consistency),
            Require.Positive(flowIndex),
            Require.Positive(flocculationTime),
            Require.NonNegative(breakDown));
        return new LocalFlowCurve<RousselModel>(model, model.ToString(), initialStructure: 0, needsTemperature: false);
    }

    /// <summary>A thixotropic law from two functions of shear rate and structure. It starts from s = 1.</summary>
    /// <param name="stress">σ(γ̇, s). It must not fall as the rate rises.</param>
    /// <param name="change">ds/dt, which may be stiff. The structure is kept from falling below zero.</param>
    /// <param name="name">The name in messages. It defaults to the source text of the stress.</param>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "The functions of the two overloads take different arguments.")]
    public static RelaxationLaw Thixotropic(
        Func<double, double, double> stress,
        Func<double, double, double> change,
        [CallerArgumentExpression(nameof(stress))] string name = "")
    {
        ArgumentNullException.ThrowIfNull(stress);
        ArgumentNullException.ThrowIfNull(change);
        LambdaModel model = new((rate, s, _) => stress(rate, s), (rate, s, _) => change(rate, s));
        return new LocalFlowCurve<LambdaModel>(model, name, initialStructure: 1, needsTemperature: false);
    }

    /// <summary>The same, from functions of shear rate, structure and temperature.</summary>
    /// <inheritdoc cref="Thixotropic(Func{double, double, double}, Func{double, double, double}, string)"/>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "The functions of the two overloads take different arguments.")]
    public static RelaxationLaw Thixotropic(
        Func<double, double, double, double> stress,
        Func<double, double, double, double> change,
        [CallerArgumentExpression(nameof(stress))] string name = "")
    {
        ArgumentNullException.ThrowIfNull(stress);
        ArgumentNullException.ThrowIfNull(change);
        return new LocalFlowCurve<LambdaModel>(new(stress, change), name, initialStructure: 1, needsTemperature: true);
    }

    /// <summary>A thixotropic law that takes whole SIMD vectors. It starts from s = 1.</summary>
    public static RelaxationLaw Thixotropic<TModel>(TModel model)
        where TModel : struct, IThixotropy =>
        new LocalFlowCurve<TModel>(model, typeof(TModel).Name, initialStructure: 1, needsTemperature: true);
}
