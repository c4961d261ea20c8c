namespace Gpr.Numerics;

/// <summary>A law built on another. It rescales the other's equation, so it costs no second search.</summary>
internal abstract class ModifiedLaw(RelaxationLaw inner) : RelaxationLaw
{
    public override double YieldStress => Inner.YieldStress;

    internal override bool NeedsShearSpeed => Inner.NeedsShearSpeed;

    internal override bool NeedsTemperature => Inner.NeedsTemperature;

    internal override Kinetics? Kinetics => Inner.Kinetics;

    internal override bool YieldVaries => Inner.YieldVaries;

    internal override bool Creeps => Inner.Creeps;

    internal override bool IsFluid => Inner.IsFluid;

    internal override string InputName => Inner.InputName;

    protected RelaxationLaw Inner { get; } = inner;

    internal override double Sample(double input, LocalState state) => Inner.Sample(input, state);

    internal override double YieldStressAt(LocalState state) =>
        YieldVaries && double.IsFinite(YieldStress) ? Inner.YieldStressAt(state) : YieldStress;
}

/// <summary>γ̇ = max(γ̇_f, min(σ, σ_Y)/η_s).</summary>
internal sealed class SolidCreep(RelaxationLaw inner, double solidTime) : ModifiedLaw(inner)
{
    internal override bool Creeps => true;

    public override string ToString() => Invariant($"{Inner}, solid relaxation time {solidTime}");

    [MethodImpl(AggressiveOptimization)]
    internal override void Solve(ref Batch batch)
    {
        Inner.Solve(ref batch);
        double fluidity = 6 / (batch.RestModulus * solidTime);
        for (int index = 0; index < batch.Count; index++)
        {
            ref Bundle b = ref batch[index];
            Wide creep = fluidity * b.Stiffness;
            Wide yieldStress = YieldVaries && double.IsFinite(YieldStress) ? b.Yield : Create(YieldStress);
            Wide crept = MaxNative(b.Trial / (Wide.One + creep), b.Trial - yieldStress * creep);
            b.Rate = ConditionalSelect(LessThan(crept, b.Stress), Wide.Zero, b.Rate);
            b.Stress = MinNative(crept, b.Stress);
        }
    }

    internal override double RateAt(LocalState state) =>
        Math.Max(Inner.RateAt(state), 6 * Math.Min(state.Stress, YieldStressAt(state)) / (state.ShearModulus * solidTime));

    internal override double RateSlope(LocalState state, double flowRate) =>
        flowRate > 0 || YieldStressAt(state) == 0 ? Inner.RateSlope(state, flowRate)
        : state.Stress < YieldStressAt(state) ? 6 / (state.ShearModulus * solidTime)
        : 0;

    internal override double RelaxationTime(LocalState state, double flowRate) =>
        flowRate > 0 || YieldStressAt(state) == 0 ? Inner.RelaxationTime(state, flowRate) : solidTime;
}

/// <summary>1/τ = c/τ_s + (1 − c)/τ_f.</summary>
internal sealed class SolidMixture(RelaxationLaw inner, double solidFraction, double solidTime) : ModifiedLaw(inner)
{
    public override double YieldStress => solidFraction == 1 ? double.PositiveInfinity : Inner.YieldStress;

    internal override bool NeedsShearSpeed => solidFraction == 1 || double.IsFinite(solidTime) || Inner.NeedsShearSpeed;

    internal override bool Creeps => double.IsFinite(solidTime) || Inner.Creeps;

    internal override bool IsFluid => solidFraction < 1 && Inner.IsFluid;

    private RelaxationLaw Fluid => solidFraction == 1 ? Elastic : Inner;

    private double FluidFraction => solidFraction == 1 ? 1 : 1 - solidFraction;

    public override string ToString() =>
        Invariant($"{Inner}, mixed with {solidFraction} of a solid of relaxation time {solidTime}");

    [MethodImpl(AggressiveOptimization)]
    [SkipLocalsInit]
    internal override void Solve(ref Batch batch)
    {
        Span<Wide> saved = stackalloc Wide[2 * Batch.Capacity];
        double fluidity = 6 * solidFraction / (batch.RestModulus * solidTime);
        for (int index = 0; index < batch.Count; index++)
        {
            ref Bundle b = ref batch[index];
            saved[2 * index] = b.Trial;
            saved[2 * index + 1] = b.Stiffness;
            Wide share = Wide.One / (Wide.One + fluidity * b.Stiffness);
            b.Trial *= share;
            b.Stiffness *= FluidFraction * share;
            b.Rate /= FluidFraction;
        }

        Fluid.Solve(ref batch);
        for (int index = 0; index < batch.Count; index++)
        {
            ref Bundle b = ref batch[index];
            b.Trial = saved[2 * index];
            b.Stiffness = saved[2 * index + 1];
            b.Rate *= FluidFraction;
        }
    }

    internal override double RateAt(LocalState state) =>
        FluidFraction * Fluid.RateAt(state) + 6 * solidFraction * state.Stress / (state.ShearModulus * solidTime);

    internal override double RateSlope(LocalState state, double flowRate) =>
        FluidFraction * Fluid.RateSlope(state, flowRate / FluidFraction)
            + 6 * solidFraction / (state.ShearModulus * solidTime);

    internal override double RelaxationTime(LocalState state, double flowRate) =>
        1 / (solidFraction / solidTime + FluidFraction / Fluid.RelaxationTime(state, flowRate / FluidFraction));
}

internal interface IShiftFactor
{
    /// <summary>ln a_T.</summary>
    Wide Logarithm(Wide temperature);
}

internal readonly struct ArrheniusShift(double activationEnergy, double reference) : IShiftFactor
{
    private const double GasConstant = 8.31446261815324;

    [MethodImpl(AggressiveInlining)]
    public Wide Logarithm(Wide temperature) =>
        activationEnergy / GasConstant * (Wide.One / temperature - Create(1 / reference));

    public override string ToString() => Invariant($"Arrhenius shift of {activationEnergy} J/mol from {reference} K");
}

internal readonly struct WlfShift(double c1, double c2, double reference) : IShiftFactor
{
    private const double LogOfTen = 2.302585092994046;

    [MethodImpl(AggressiveInlining)]
    public Wide Logarithm(Wide temperature)
    {
        Wide rise = temperature - Create(reference);
        return -LogOfTen * c1 * rise / MaxNative(Create(c2) + rise, Wide.Zero);
    }

    public override string ToString() => Invariant($"WLF shift with C1 {c1} and C2 {c2} from {reference} K");
}

/// <summary>τ(σ, T) = a_T τ(σ).</summary>
internal sealed class TemperatureShift<TShift>(RelaxationLaw inner, TShift shift) : ModifiedLaw(inner)
    where TShift : struct, IShiftFactor
{
    internal override bool NeedsTemperature => true;

    public override string ToString() => $"{Inner}, {shift}";

    [MethodImpl(AggressiveOptimization)]
    [SkipLocalsInit]
    internal override void Solve(ref Batch batch)
    {
        Span<Wide> factors = stackalloc Wide[Batch.Capacity];
        for (int index = 0; index < batch.Count; index++)
        {
            ref Bundle b = ref batch[index];
            Wide factor = factors[index] = Factor(b.Temperature);
            b.Stiffness /= factor;
            b.Rate *= factor;
        }

        Inner.Solve(ref batch);
        for (int index = 0; index < batch.Count; index++)
        {
            ref Bundle b = ref batch[index];
            b.Stiffness *= factors[index];
            b.Rate /= factors[index];
        }
    }

    internal override double RateAt(LocalState state) => Inner.RateAt(state) / Factor(state);

    internal override double RateSlope(LocalState state, double flowRate) =>
        Inner.RateSlope(state, flowRate * Factor(state)) / Factor(state);

    internal override double StressAt(double shearRate, LocalState state) =>
        Inner.StressAt(shearRate * Factor(state), state);

    internal override double RelaxationTime(LocalState state, double flowRate) =>
        Factor(state) * Inner.RelaxationTime(state, flowRate * Factor(state));

    private double Factor(LocalState state) => Factor(Create(state.Temperature))[0];

    // e^200 is solid on any clock, and leaves room in a double for the rest of the equation.
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private Wide Factor(Wide temperature) =>
        Exp(ClampNative(shift.Logarithm(temperature), Create(-200.0), Create(200.0)));
}
