namespace Gpr.Numerics;

/// <summary>
/// A GPR material: a density, a shear speed, a relaxation law and, if it is compressible, an equation of state.
/// </summary>
public sealed record Material
{
    internal const double RoomTemperature = 293.15;

    private static readonly ConditionalWeakTable<RelaxationLaw, PartlyFrozen> FrozenLaws = [];

    /// <summary>
    /// A material that is rigid where it has not yielded. A simulation chooses a shear speed that makes it so.
    /// </summary>
    /// <param name="density">ρ₀, in kg/m³.</param>
    /// <param name="law">How it flows.</param>
    /// <exception cref="ArgumentException">
    /// The law is given as τ, which means nothing without a shear speed.
    /// </exception>
    public Material(double density, RelaxationLaw law)
    {
        ArgumentNullException.ThrowIfNull(law);
        if (law.NeedsShearSpeed)
        {
            throw new ArgumentException(
                $"law is '{law}', whose flow depends on the shear modulus; give the material a shearSpeed.",
                nameof(law));
        }

        Density = Require.Positive(density);
        Law = law;
    }

    /// <summary>A material with its own elasticity.</summary>
    /// <param name="density">ρ₀, in kg/m³.</param>
    /// <param name="shearSpeed">c_s, in m/s. The shear modulus is ρ₀c_s².</param>
    /// <param name="law">How it flows.</param>
    public Material(double density, double shearSpeed, RelaxationLaw law)
    {
        ArgumentNullException.ThrowIfNull(law);
        Density = Require.Positive(density);
        ShearSpeed = Require.Positive(shearSpeed);
        Law = law;
        bool modulusFits = double.IsNormal(density * shearSpeed * shearSpeed);
        Require.That(modulusFits, shearSpeed, "a speed whose modulus ρc² fits a double", nameof(shearSpeed));
    }

    /// <summary>
    /// Air at 20 °C and one atmosphere, taken as incompressible: 1.204 kg/m³, 1.81e-5 Pa·s, 0.0257 W/(m·K) and
    /// 1005 J/(kg·K). It expands as an ideal gas.
    /// </summary>
    public static Material Air { get; } =
        new(1.204, new Newtonian(1.81e-5)) { Thermal = new(0.0257, 1005) { Expansion = 1 / RoomTemperature } };

    /// <summary>ρ₀, the density at rest, in kg/m³.</summary>
    public double Density { get; }

    /// <summary>c_s, in m/s, or null where a simulation chooses it.</summary>
    public double? ShearSpeed { get; }

    /// <summary>How it flows.</summary>
    public RelaxationLaw Law { get; }

    /// <summary>
    /// The equation of state. With none, a simulation chooses a sound speed that makes the material incompressible.
    /// </summary>
    public IEquationOfState? EquationOfState { get; init; }

    /// <summary>The temperature, in K, where nothing else sets one. The default is 293.15.</summary>
    public double Temperature { get; init => field = Require.Positive(value, nameof(Temperature)); } = RoomTemperature;

    /// <summary>How it conducts, stores heat and melts. Without this, temperature is only carried along.</summary>
    public ThermalProperties? Thermal { get; init; }

    /// <summary>
    /// The structure of a thixotropic material where nothing else sets one. The default is 1, and for Roussel's model 0.
    /// </summary>
    public double Structure
    {
        get => GivenStructure ?? Law.Kinetics?.InitialStructure ?? 0;
        init => GivenStructure = Require.Between(value, 0, 1e100, nameof(Structure));
    }

    /// <summary>ρ₀c_s², in Pa.</summary>
    /// <exception cref="InvalidOperationException">The material has no shear speed of its own.</exception>
    public double ShearModulus => ShearSpeed is double speed
        ? Density * speed * speed
        : throw new InvalidOperationException(
            "This material leaves its shear speed to a simulation; give it a shearSpeed to use it without one.");

    /// <summary>The law, with the solid fraction in it if the material melts.</summary>
    internal RelaxationLaw FlowLaw => Thermal?.Melting is null ? Law : FrozenLaws.GetValue(Law, static law => new(law));

    private double? GivenStructure { get; init; }

    /// <summary>The elastic stress σ = −ρc_s² G G′, in Pa, with G = AᵀA and ρ = ρ₀ det A.</summary>
    public Matrix3 Stress(Matrix3 distortion)
    {
        Matrix3 metric = distortion.Transpose() * distortion;
        Matrix3 product = metric * metric.Deviator();
        return -0.5 * ShearModulus * distortion.Determinant * (product + product.Transpose());
    }

    /// <summary>The elastic energy per unit mass, c_s² G′:G′/4, in J/kg.</summary>
    public double ElasticEnergy(Matrix3 distortion) =>
        0.5 * ShearModulus / Density * Math.Pow((distortion.Transpose() * distortion).Deviator().Norm, 2);

    /// <summary>
    /// The law's stress, in Pa, in steady shear at small elastic strain. A structure is at equilibrium, and nothing is
    /// frozen.
    /// </summary>
    public double ShearStress(double shearRate) => Law.Kinetics is null
        ? Law.StressAt(Require.NonNegative(shearRate), StateAt(0))
        : new EquilibriumCurve(this).Stress(Require.NonNegative(shearRate));

    /// <summary>The law's shear rate, in 1/s, under a steady stress. Of a thixotropic law's it is the greatest.</summary>
    public double ShearRate(double stress) => Law.Kinetics is null
        ? Law.RateAt(StateAt(Require.NonNegative(stress)))
        : new EquilibriumCurve(this).Rate(Require.NonNegative(stress));

    /// <summary>What <see cref="Structure"/> becomes in a time at rest, or in steady shear.</summary>
    /// <param name="time">In s. Infinity gives the equilibrium, or 1e6 if the structure grows for ever.</param>
    /// <param name="shearRate">In 1/s.</param>
    public double StructureAfter(double time, double shearRate = 0)
    {
        Require.That(time >= 0, time, "zero or more, or infinity", nameof(time));
        Require.NonNegative(shearRate);
        return Law.Kinetics?.Advance(Structure, shearRate, Temperature, time) ?? Structure;
    }

    /// <summary>τ, in s, at a stress.</summary>
    public double RelaxationTime(double stress)
    {
        double rate = ShearRate(stress);
        return rate > 0
            ? 6 * stress / (ShearModulus * rate)
            : Law.RelaxationTime(StateAt(stress) with { ShearModulus = ShearModulus }, 0);
    }

    /// <inheritdoc/>
    public override string ToString() =>
        Invariant($"{Law}; density {Density}; shear speed {(object?)ShearSpeed ?? "automatic"}; ")
        + Invariant($"{(object?)EquationOfState ?? "incompressible"}");

    // Without a shear speed the material is rigid: its modulus is as good as infinite.
    internal LocalState StateAt(double stress) =>
        new(stress, Density, Temperature, ShearSpeed is null ? 1e200 : ShearModulus) { Structure = Structure };
}
