namespace Gpr.Numerics;

/// <summary>One fitted parameter.</summary>
/// <param name="Name">Its name in the law's constructor.</param>
/// <param name="Value">The best value.</param>
/// <param name="StandardError">
/// From the residuals and the Jacobian. It is infinite where the points do not decide the parameter.
/// </param>
public readonly record struct FittedParameter(string Name, double Value, double StandardError);

/// <summary>A flow curve fitted to measured points.</summary>
/// <param name="Law">The law, ready to simulate.</param>
/// <param name="Parameters">Its parameters, in the order of its constructor.</param>
/// <param name="RelativeResidual">The root mean square of (fitted − measured)/measured.</param>
public sealed record FlowCurveFit<TLaw>(TLaw Law, IReadOnlyList<FittedParameter> Parameters, double RelativeResidual)
    where TLaw : FlowCurveLaw
{
    private const double PoorResidual = 0.05;

    /// <summary>
    /// Why the fit should not be trusted, or null: it is over 5% off, or the points leave a parameter open.
    /// </summary>
    public string? Warning =>
        RelativeResidual > PoorResidual
            ? Invariant($"The fit is poor: it is {100 * RelativeResidual:F0}% off the points. Look at them; they may mix ")
                + "steps, or show slip, start-up or thixotropy, or the material may need another law."
            : Parameters.FirstOrDefault(
                p => p.Value > 0 && !(p.StandardError < p.Value) && p.Name != "yieldStress") is { Name: not null } open
                ? $"The points do not decide the {open.Name}; measure over more decades, or fit a simpler law."
                : null;

    /// <inheritdoc/>
    public override string ToString() =>
        string.Join(", ", Parameters.Select(p => Invariant($"{p.Name} {p.Value:G5} ± {p.StandardError:G2}")))
        + Invariant($"; residual {100 * RelativeResidual:G2}%");
}

/// <summary>
/// Least-squares fits, on relative residuals, of the built-in flow curves to measured shear rates (1/s) and stresses
/// (Pa). Both must be above zero, and there must be more points than parameters. No first guess is needed.
/// </summary>
public static class Fit
{
    /// <summary>Fits σ = ηγ̇.</summary>
    public static FlowCurveFit<Newtonian> Newtonian(IReadOnlyList<double> shearRates, IReadOnlyList<double> stresses) =>
        new CurveFitter(shearRates, stresses).Fit<Newtonian>(p => new(p[0]), data => [data.Viscosity("viscosity")]);

    /// <summary>Fits σ = κγ̇ⁿ.</summary>
    public static FlowCurveFit<PowerLaw> PowerLaw(IReadOnlyList<double> shearRates, IReadOnlyList<double> stresses) =>
        new CurveFitter(shearRates, stresses).Fit<PowerLaw>(
            p => new(p[0], p[1]), data => [data.Consistency(), CurveFitter.Index("flowIndex")]);

    /// <summary>Fits σ = σ_Y + ηγ̇.</summary>
    public static FlowCurveFit<Bingham> Bingham(IReadOnlyList<double> shearRates, IReadOnlyList<double> stresses) =>
        new CurveFitter(shearRates, stresses).Fit<Bingham>(
            p => new(p[0], p[1]), data => [data.Yield("yieldStress"), data.Viscosity("plasticViscosity")]);

    /// <summary>Fits σ = σ_Y + κγ̇ⁿ.</summary>
    public static FlowCurveFit<HerschelBulkley> HerschelBulkley(
        IReadOnlyList<double> shearRates, IReadOnlyList<double> stresses) =>
        new CurveFitter(shearRates, stresses).Fit<HerschelBulkley>(
            p => new(p[0], p[1], p[2]),
            data => [data.Yield("yieldStress"), data.Consistency(), CurveFitter.Index("flowIndex")]);

    /// <summary>Fits √σ = √σ_Y + √(ηγ̇).</summary>
    public static FlowCurveFit<Casson> Casson(IReadOnlyList<double> shearRates, IReadOnlyList<double> stresses) =>
        new CurveFitter(shearRates, stresses).Fit<Casson>(
            p => new(p[0], p[1]), data => [data.Yield("yieldStress"), data.Viscosity("plasticViscosity")]);

    /// <summary>Fits all five parameters of the Carreau-Yasuda law.</summary>
    public static FlowCurveFit<CarreauYasuda> CarreauYasuda(
        IReadOnlyList<double> shearRates, IReadOnlyList<double> stresses) =>
        new CurveFitter(shearRates, stresses).Fit<CarreauYasuda>(
            p => new(p[0], Math.Min(p[1], p[0]), p[2], p[3], p[4]),
            data =>
            [
                .. data.Plateaus(), data.Time("timeConstant"), CurveFitter.Index("flowIndex"),
                new("transitionIndex", [2, 0.7], Greatest: 20),
            ]);

    /// <summary>Fits all four parameters of the Cross law.</summary>
    public static FlowCurveFit<Cross> Cross(IReadOnlyList<double> shearRates, IReadOnlyList<double> stresses) =>
        new CurveFitter(shearRates, stresses).Fit<Cross>(
            p => new(p[0], Math.Min(p[1], p[0]), p[2], p[3]),
            data => [.. data.Plateaus(), data.Time("timeConstant"), new("rateIndex", [0.4, 0.8], Greatest: 1)]);

    /// <summary>Fits all four parameters of Papanastasiou's law.</summary>
    public static FlowCurveFit<Papanastasiou> Papanastasiou(
        IReadOnlyList<double> shearRates, IReadOnlyList<double> stresses) =>
        new CurveFitter(shearRates, stresses).Fit<Papanastasiou>(
            p => new(p[0], p[1], p[2], p[3]),
            data =>
            [
                data.Yield("plateauStress"), data.Consistency(), data.Time("growthTime"),
                CurveFitter.Index("flowIndex"),
            ]);
}
