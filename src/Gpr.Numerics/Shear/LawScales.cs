namespace Gpr.Numerics;

/// <summary>How one material resists the typical shear.</summary>
/// <param name="Viscosity">σ/γ̇ at that rate where the material is stiffest, in series with its elasticity.</param>
/// <param name="Memory">The time for which elastic strain builds up: k in a step. It is infinite for a rigid
/// material.</param>
/// <param name="Filter">The bound on the filter's viscosity. It is about the best penalty, and does not depend on the
/// one in use.</param>
/// <param name="LeastTangent">The least dσ/dγ̇ from slow shear across the gap to the fastest across a cell. Nothing is
/// damped by less.</param>
/// <param name="IsLinear">Whether one viscosity holds at every rate and place. It is then the best penalty.</param>
internal readonly record struct Resistance(
    double Viscosity, double Memory, double Filter, double LeastTangent, bool IsLinear);

/// <summary>
/// The viscosities of one material's melt, over the ranges of temperature and structure that the flow has.
/// </summary>
internal sealed class LawScales
{
    /// <summary>The shares above yield of a stress whose flow is rest, and of one that slides a plug.</summary>
    public const double RestOverstress = 1e-6, SlidingOverstress = 1e-3;

    private readonly Problem problem;
    private readonly Magnitudes magnitudes;
    private readonly int index;
    private readonly Material material;

    // The corners of those ranges, and the one with the greatest yield stress.
    private readonly LocalState[] corners = new LocalState[4];
    private int count = 1;
    private LocalState firmest;

    public LawScales(Problem problem, Magnitudes magnitudes, int index)
    {
        this.problem = problem;
        this.magnitudes = magnitudes;
        this.index = index;
        material = problem.Materials[index];
        corners[0] = material.StateAt(0);
        if (!material.Law.YieldVaries)
            FindYield();
    }

    /// <summary>The greatest yield stress.</summary>
    public double YieldStress { get; private set; }

    /// <summary>The shear rate at a stress just above that, or zero for a fluid or a solid.</summary>
    public double RestRate { get; private set; }

    /// <summary>The same at a stress that slides a plug.</summary>
    public double SlidingRate { get; private set; }

    private ReadOnlySpan<LocalState> Corners => corners.AsSpan(0, count);

    public void Span(double coldest, double hottest, double loosest, double firmestStructure)
    {
        count = 0;
        for (int corner = 0; corner < corners.Length; corner++)
        {
            LocalState state = material.StateAt(0) with
            {
                Temperature = corner % 2 == 0 ? coldest : hottest,
                Structure = corner < 2 ? loosest : firmestStructure,
            };
            if (!Corners.Contains(state))
                corners[count++] = state;
        }

        if (material.Law.YieldVaries)
            FindYield();
    }

    public Resistance At(double rate, double memory)
    {
        if (material.Law.YieldVaries && firmest == default)
            FindYield();
        bool isRigid = material.ShearSpeed is null;
        memory = isRigid ? double.PositiveInfinity : memory;
        double secant = Secant(rate, memory), tangent = 0, least = SlipTangent(rate * problem.Gap);
        double slow = 0.1 * rate, fast = rate * problem.Gap / problem.Grid.LeastSpacing;
        foreach (LocalState state in Corners)
        {
            tangent = Math.Max(tangent, Tangent(rate, state));
            least = Math.Min(least, Math.Min(Tangent(slow, state), Tangent(fast, state)));
        }

        double filter = Math.Min(secant, 2 * Math.Sqrt(secant * Math.Max(tangent, 1e-6 * secant)));
        bool isLinear = isRigid && !problem.CurveVaries(material) && Math.Abs(least - secant) < 1e-6 * secant;
        return new(secant, memory, double.IsFinite(material.Law.YieldStress) ? filter : secant, least, isLinear);
    }

    /// <summary>
    /// σ/γ̇ where the material is stiffest, in series with its elasticity. An inviscid fluid gets a trace.
    /// </summary>
    public double Secant(double rate, double memory)
    {
        double flowing = 0;
        foreach (LocalState state in Corners)
            flowing = Math.Max(flowing, material.Law.StressAt(rate, state) / rate);
        double trace = 1e-9 * material.Density * rate * problem.Grid.LeastSpacing * problem.Grid.LeastSpacing;
        return 1 / (1 / Math.Max(flowing, trace) + 1 / (magnitudes.ModulusOf(index) * memory));
    }

    /// <summary>The greatest share by which the stress at a rate changes for each kelvin.</summary>
    public double Softening(double rate)
    {
        double greatest = 0;
        foreach (LocalState state in Corners)
        {
            double rise = 1e-4 * state.Temperature, stress = material.Law.StressAt(rate, state);
            double slope =
                Math.Abs(material.Law.StressAt(rate, state with { Temperature = state.Temperature + rise }) / stress - 1);
            greatest = Math.Max(greatest, double.IsFinite(slope) ? slope / rise : 0);
        }

        return greatest;
    }

    /// <summary>The shear rate of the firmest matter, at a stress that exceeds its yield stress by so much.</summary>
    public double RateAboveYield(double excess) =>
        double.IsFinite(YieldStress) ? material.Law.RateAt(firmest with { Stress = YieldStress + excess }) : 0;

    private void FindYield()
    {
        YieldStress = -1;
        foreach (LocalState state in Corners)
        {
            if (material.Law.YieldStressAt(state) is var own && own > YieldStress)
                (YieldStress, firmest) = (own, state);
        }

        bool yields = YieldStress is > 0 and < double.PositiveInfinity;
        RestRate = yields ? Math.Max(RateAboveYield(RestOverstress * YieldStress), 1e-60) : 0;
        SlidingRate = yields ? Math.Max(RateAboveYield(SlidingOverstress * YieldStress), 1e-60) : 0;
    }

    /// <summary>The viscosity that would resist sliding as little as the slip laws do, at a speed.</summary>
    private double SlipTangent(double speed)
    {
        double least = double.PositiveInfinity;
        for (int side = 0; side < problem.Sides.Length; side++)
        {
            if (problem.Sides[side].Slip is { } law)
                least = Math.Min(least, law.Tangent(speed) * problem.SlipLength(side / 2, side % 2));
        }

        return least;
    }

    private double Tangent(double rate, LocalState state)
    {
        double slope = (material.Law.StressAt(2 * rate, state) - material.Law.StressAt(rate, state)) / rate;
        return slope is >= 0 and < double.PositiveInfinity ? slope : 0;
    }
}
