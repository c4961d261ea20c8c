namespace Gpr.Numerics;

/// <summary>Solves ds/dt = f(γ̇, s, T) at a constant rate and temperature, however stiff it is.</summary>
/// <remarks>
/// A step follows the exponential of the linearised equation, so kinetics that are linear in s take one exact step.
/// Others take as many as keep them near their line. A lane's result does not depend on its neighbours.
/// </remarks>
/// <param name="law">The law, for messages.</param>
/// <param name="initialStructure">The structure of matter that is given none.</param>
internal abstract class Kinetics(RelaxationLaw law, double initialStructure)
{
    /// <summary>Structure that grows for ever counts as this when it is at equilibrium.</summary>
    public const double Unbounded = 1e6;

    private const double Tolerance = 1e-6, Nudge = 1e-6, Least = 1e-9, RoundOff = 1e-12;
    private const int MostSteps = 20_000, FewSteps = 8;

    public double InitialStructure => initialStructure;

    /// <summary>The structure after a time.</summary>
    /// <exception cref="RheologyException">The kinetics threw, or gave no finite number.</exception>
    [MethodImpl(AggressiveOptimization)]
    public Wide Advance(Wide structure, Wide rate, Wide temperature, double time, double ceiling = 1e100)
    {
        Wide s = Admissible(structure), left = Create(time), step = left;
        for (int steps = 0; steps < MostSteps; steps++)
        {
            var (change, slope) = Linearise(rate, s, temperature);
            Wide lasting = Lasting(slope, step);
            Wide next = Clamp(s + lasting * change, Wide.Zero, Create(ceiling));
            Wide miss = lasting * (Trial(rate, next, temperature) - change - slope * (next - s));
            Wide allowed = Tolerance * (Max(s, next) + Create(Least));

            // NaN is a step that has left the range of the user's function.
            Mask goes = GreaterThan(left, Wide.Zero), isGood = goes & LessThanOrEqual(Abs(miss), allowed);
            Mask isStuck = AndNot(LessThanOrEqual(Abs(next - s), RoundOff * s), isGood);
            Mask touches = steps < FewSteps ? Mask.Zero : Touches(rate, s, temperature, change);
            isStuck |= touches;
            s = ConditionalSelect(AndNot(isGood, touches), next, s);
            left = ConditionalSelect(isStuck, Wide.Zero, ConditionalSelect(isGood, left - step, left));
            if (!GreaterThanAny(left, Wide.Zero))
                return s;
            Wide growth = ConditionalSelect(LessThan(8 * Abs(miss), allowed), Create(2.0), Wide.One);
            step = Min(left, ConditionalSelect(isGood, growth * step, 0.5 * Min(lasting, step)));
        }

        throw Fault("changes too roughly to follow", rate, s, temperature, GreaterThan(left, Wide.Zero), null);
    }

    /// <summary>The same for one point. An infinite time gives the equilibrium that it comes to.</summary>
    public double Advance(double structure, double rate, double temperature, double time) => double.IsFinite(time)
        ? Advance(Create(structure), Create(rate), Create(temperature), time)[0]
        : Advance(Create(structure), Create(rate), Create(temperature), 1e30, Math.Max(Unbounded, structure))[0];

    /// <summary>f and ∂f/∂s. The difference goes the way that s does, unless the function ends there.</summary>
    [MethodImpl(AggressiveOptimization)]
    public (Wide Change, Wide Slope) Linearise(Wide rate, Wide structure, Wide temperature)
    {
        Wide change = Trial(rate, structure, temperature);
        Mask isFinite = LessThan(Abs(change), Create(double.PositiveInfinity));
        if (isFinite != Mask.AllBitsSet)
            throw Fault(
                Invariant($"is {change[LaneMath.FirstLane(~isFinite)]}"), rate, structure, temperature, ~isFinite, null);
        Wide nudge = ConditionalSelect(LessThan(change, Wide.Zero), -Nudge * structure, Nudge * (structure + Create(0.01)));
        Wide slope = (Trial(rate, structure + nudge, temperature) - change) / nudge;
        return (change, ConditionalSelect(LessThan(Abs(slope), Create(double.PositiveInfinity)), slope, Wide.Zero));
    }

    /// <summary>Takes back what round-off in transport has put below zero, or above one.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Wide Admissible(Wide structure) =>
        ConditionalSelect(LessThan(structure, Create(1 + Least)), Clamp(structure, Wide.Zero, Wide.One), structure);

    protected abstract Wide Change(Wide rate, Wide structure, Wide temperature);

    /// <summary>(e^(Jt) − 1)/J: the time for which the first rate of change would have to last.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Wide Lasting(Wide slope, Wide time)
    {
        Wide x = slope * time;
        Wide series = time * (Wide.One + x * (Create(0.5) + x * (Create(1.0 / 6) + 1.0 / 24 * x)));
        Mask isShort = LessThan(Abs(x), Create(1e-2));
        return isShort == Mask.AllBitsSet
            ? series
            : ConditionalSelect(isShort, series, (Exp(Clamp(x, Create(-50.0), Create(50.0))) - Wide.One) / slope);
    }

    /// <summary>
    /// Whether s is at a double root, as kinetics of second order have. No difference finds the slope there.
    /// </summary>
    private Mask Touches(Wide rate, Wide s, Wide temperature, Wide change)
    {
        Wide bend = Trial(rate, (1 + Nudge) * s, temperature) + Trial(rate, (1 - Nudge) * s, temperature) - 2 * change;
        return LessThan(Abs(change), 4 * Abs(bend));
    }

    private Wide Trial(Wide rate, Wide structure, Wide temperature)
    {
        try
        {
            return Change(rate, structure, temperature);
        }
        catch (Exception cause) when (cause is not OutOfMemoryException)
        {
            string fault = $"threw {cause.GetType().Name} ({cause.Message}) on a vector with these values";
            throw Fault(fault, rate, structure, temperature, Mask.AllBitsSet, cause);
        }
    }

    private RheologyException Fault(string fault, Wide rate, Wide structure, Wide temperature, Mask lanes, Exception? cause)
    {
        int lane = LaneMath.FirstLane(lanes);
        string message =
            Invariant($"The change of structure in the kinetics of '{law}' {fault} at shear rate {rate[lane]}, ")
            + Invariant($"structure {structure[lane]} and temperature {temperature[lane]}. Make it a finite number there.");
        return new(message, law, rate[lane], cause);
    }
}

internal sealed class Kinetics<TModel>(TModel model, RelaxationLaw law, double initialStructure)
    : Kinetics(law, initialStructure)
    where TModel : struct, IThixotropy
{
    [MethodImpl(AggressiveOptimization)]
    protected override Wide Change(Wide rate, Wide structure, Wide temperature) =>
        model.Change(rate, structure, temperature);
}
