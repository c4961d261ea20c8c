namespace Gpr.Numerics;

/// <summary>
/// Gives the relaxation time τ, and so decides how matter flows. The viscosity is η = ρ₀c_s²τ/6, and τ = ∞ is elastic.
/// Laws are immutable, and are called from many threads at once. Units are SI in these docs; any consistent set works.
/// </summary>
public abstract partial class RelaxationLaw
{
    private protected RelaxationLaw()
    {
    }

    /// <summary>An elastic solid: τ = ∞.</summary>
    public static RelaxationLaw Elastic { get; } = new ConstantRelaxationTime(double.PositiveInfinity);

    /// <summary>
    /// The stress below which the law gives no flow, in Pa. Zero for a fluid, and for a law given as τ. Where it depends on
    /// structure or temperature, it is that at the law's initial structure and 293.15 K.
    /// </summary>
    public abstract double YieldStress { get; }

    /// <summary>
    /// Whether the flow curve depends on c_s, which is then physical and cannot be left to the solver.
    /// </summary>
    internal virtual bool NeedsShearSpeed => false;

    /// <summary>Whether the law reads density or temperature.</summary>
    internal virtual bool NeedsTemperature => false;

    /// <summary>How its structure changes, if it has one.</summary>
    internal virtual Kinetics? Kinetics => null;

    /// <summary>Whether it reads the solid fraction.</summary>
    internal virtual bool Freezes => false;

    /// <summary>Whether the yield stress depends on structure or temperature.</summary>
    internal virtual bool YieldVaries => false;

    /// <summary>Whether it reads anything but the stress.</summary>
    internal bool IsLocal => NeedsTemperature || YieldVaries || Freezes;

    /// <summary>Whether strain relaxes below yield too.</summary>
    internal virtual bool Creeps => false;

    /// <summary>Whether matter counts as yielded even at rest.</summary>
    internal virtual bool IsFluid => YieldStress == 0;

    /// <summary>What the law's own function takes, for messages.</summary>
    internal virtual string InputName => "stress";

    /// <summary>The law's name and parameters.</summary>
    public abstract override string ToString();

    /// <summary>
    /// Solves Stress + Stiffness·γ̇(Stress) = Trial in each bundle. Rate gets the part of γ̇ that is flow, not creep.
    /// </summary>
    internal abstract void Solve(ref Batch batch);

    /// <summary>
    /// An upper bound on both σ/γ̇ and dσ/dγ̇ at every rate. A finite one allows the viscous time step.
    /// </summary>
    internal virtual double GreatestViscosity(double restModulus) => double.PositiveInfinity;

    internal virtual double YieldStressAt(LocalState state) => YieldStress;

    /// <summary>The shear rate of steady flow at the state's stress, creep included.</summary>
    internal abstract double RateAt(LocalState state);

    /// <summary>
    /// dγ̇/dσ at the state's stress, creep included. The flow rate is the one that relaxation found there.
    /// </summary>
    internal virtual double RateSlope(LocalState state, double flowRate)
    {
        double stress = Math.Max(state.Stress, 1e-30 * state.ShearModulus), yieldStress = YieldStressAt(state);
        if (stress <= yieldStress)
            return 0;
        double step = 1e-4 * (stress - yieldStress);
        double rise = RateAt(state with { Stress = stress + step }) - RateAt(state with { Stress = stress - step });
        return rise / (2 * step);
    }

    /// <summary>The stress of steady flow at a shear rate.</summary>
    internal virtual double StressAt(double shearRate, LocalState state) =>
        Invert(static (law, stress, at) => law.RateAt(at with { Stress = stress }), shearRate, state);

    /// <summary>
    /// τ = 6σ/(ρ₀c_s²γ̇). A flow rate that relaxation has just found saves inverting the law; give zero if there is
    /// none.
    /// </summary>
    internal virtual double RelaxationTime(LocalState state, double flowRate)
    {
        if (flowRate > 0 && state.Stress > 0)
            return 6 * state.Stress / (state.ShearModulus * flowRate);
        if (YieldStressAt(state) > 0)
            return double.PositiveInfinity;

        // At rest τ is the limit of vanishing stress.
        double stress = Math.Max(state.Stress, 1e-30 * state.ShearModulus);
        return 6 * stress / (state.ShearModulus * RateAt(state with { Stress = stress }));
    }

    /// <summary>The law's own function, unchecked.</summary>
    internal virtual double Sample(double input, LocalState state) => RateAt(state with { Stress = input });

    internal double CheckedSample(double input, LocalState state)
    {
        double output;
        try
        {
            output = Sample(input, state);
        }
        catch (Exception cause) when (cause is not RheologyException)
        {
            throw new RheologyException(this, input, $"threw {cause.GetType().Name} ({cause.Message})", cause, Where(state));
        }

        if (output >= 0)
            return output;
        string fault = double.IsNaN(output) ? "gave NaN" : "gave a negative value";
        throw new RheologyException(this, input, fault, null, Where(state));
    }

    private string Where(LocalState state) =>
        (Kinetics is null ? "" : Invariant($", structure {state.Structure}"))
        + (NeedsTemperature ? Invariant($", temperature {state.Temperature}") : "");

    /// <summary>
    /// The least input at which a rising function exceeds a value, by bisection on the bits of a double.
    /// </summary>
    private protected double Invert(
        Func<RelaxationLaw, double, LocalState, double> function, double value, LocalState state = default)
    {
        double high = 1e-30;
        while (high < 1e100 && !(function(this, high, state) > value))
            high *= 16;
        if (high >= 1e100)
            return double.PositiveInfinity;

        long below = high > 1e-30 ? BitConverter.DoubleToInt64Bits(high / 16) : 0;
        long above = BitConverter.DoubleToInt64Bits(high);
        while (above - below > 1)
        {
            long middle = below + (above - below) / 2;
            if (function(this, BitConverter.Int64BitsToDouble(middle), state) > value)
                above = middle;
            else
                below = middle;
        }

        return BitConverter.Int64BitsToDouble(below);
    }
}
