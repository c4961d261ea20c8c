namespace Gpr.Numerics;

/// <summary>The shear that stands for the whole flow. Its viscosities are those of the stiffer material.</summary>
/// <param name="Rate">The typical shear rate.</param>
/// <param name="Main">How the simulation's material resists it.</param>
/// <param name="Ambient">The same for the ambient material, or again for the only one.</param>
internal readonly record struct TypicalShear(double Rate, Resistance Main, Resistance Ambient)
{
    public int Stiffer => Ambient.Filter > Main.Filter ? 1 : 0;

    public double Viscosity => this[Stiffer].Viscosity;

    public double Memory => this[Stiffer].Memory;

    public double Filter => this[Stiffer].Filter;

    /// <summary>The least tangent, with each material's scaled as its penalty is.</summary>
    public double LeastTangent => Math.Min(Main.LeastTangent / Share(0), Ambient.LeastTangent / Share(1));

    public bool IsLinear => Main.IsLinear && Ambient.IsLinear;

    public Resistance this[int material] => material == 0 ? Main : Ambient;

    /// <summary>A material's share of the penalty.</summary>
    public double Share(int material) => this[material].Filter / Filter;
}

/// <summary>
/// The speeds and viscosities of the present flow, against which errors are measured and steps are sized.
/// </summary>
internal sealed class FlowScales(Domain domain, TimeLevels levels, Magnitudes magnitudes)
{
    // Motion below this share of the greatest so far is rest.
    private const double RestShare = 1e-3;

    private readonly Problem problem = domain.Problem;
    private readonly Material material = domain.Problem.Firmest;
    private readonly LawScales[] laws =
        [.. domain.Problem.Materials.Select((_, index) => new LawScales(domain.Problem, magnitudes, index))];

    private double thermalRest;

    /// <summary>The time by which someone will look at the flow. It is infinite for a steady state.</summary>
    public double Horizon { get; set; }

    /// <summary>
    /// The speed that counts as rest. A solid's is measured against the speed at which its strain would ring.
    /// </summary>
    public double RestSpeed
    {
        get
        {
            double ringing = double.IsFinite(material.Law.YieldStress)
                ? 0
                : magnitudes.Stiffness.ShearSpeed * magnitudes.Extremes.Strain;
            double creeping = magnitudes.Drive.Speed > 0
                ? 0
                : Math.Max(Math.Min(Firmest.RestRate * problem.Gap, GainedSpeed(LawScales.RestOverstress)), thermalRest);
            return Math.Max(RestShare * Math.Max(magnitudes.Stiffness.Speed, ringing), creeping);
        }
    }

    /// <inheritdoc cref="LawScales.SlidingRate"/>
    public double SlidingRate => Firmest.SlidingRate;

    private LawScales Firmest => laws[^1].YieldStress > laws[0].YieldStress ? laws[^1] : laws[0];

    public double TypicalSpeed => Math.Max(magnitudes.Speed, RestSpeed);

    /// <summary>
    /// The speed that a plug gains by the horizon under a stress a share above yield, if only inertia resists.
    /// </summary>
    public double GainedSpeed(double overstress) =>
        Firmest.RestRate > 0 ? overstress * Firmest.YieldStress * Horizon / (material.Density * problem.Gap) : 0;

    /// <inheritdoc cref="NaturalTime(Problem, Stiffness, double)"/>
    public double NaturalTime() => NaturalTime(problem, magnitudes.Stiffness);

    /// <summary>
    /// The time in which a share of the drive would move matter by the gap, if no yield stress held it. With no drive it is
    /// infinite.
    /// </summary>
    public static double NaturalTime(Problem problem, Stiffness scales, double share = 1)
    {
        double stress = share * (scales.Force * problem.Gap + scales.Stress), longest = 0;
        foreach (Material own in problem.Materials)
        {
            double rate = double.IsFinite(own.Law.YieldStress) ? own.ShearRate(own.Law.YieldStress + stress) : 0;
            longest = Math.Max(longest, problem.Gap * Math.Sqrt(own.Density / stress) + (rate > 0 ? 1 / rate : 0));
        }

        return longest;
    }

    /// <summary>Takes up the ranges of the next temperature and structure.</summary>
    public void MeasureMaterials()
    {
        foreach (Constituent own in levels.Next.Constituents)
        {
            Field<Vertex>? temperature = own.Material.Law.NeedsTemperature ? levels.Next.Temperature : null;
            if (temperature is null && own.Structure is null)
                continue;
            Measured range = domain.Sweeper.Greatest(Axes.All, new Spans(
                new(own.Share),
                new(domain.Solids?.Shearing),
                new(temperature is null ? own.Material.Temperature : 1, temperature),
                new(own.Structure is null ? 0 : 1, own.Structure)));
            if (range.First > 0)
                laws[own.Index].Span(-range.Second, range.First, Math.Max(-range.Fourth, 0), range.Third);
        }

        // What is frozen or stratified is at rest once its motion is nothing beside both conduction and its drive.
        if (problem.Melts || problem.IsBuoyant)
        {
            double stress = problem.DrivingStress(magnitudes.Drive.Force, magnitudes.Drive.Stress);
            double driven = stress > 0 ? Math.Min(laws[0].RateAboveYield(stress), laws[^1].RateAboveYield(stress)) : 0;
            thermalRest = RestShare * problem.Gap * Math.Min(1 / problem.ConductionTime, driven);
        }
    }

    /// <summary>The typical shear, of a flow that is taken to have at least the given speed.</summary>
    /// <param name="memory">The time for which elastic strain builds up.</param>
    /// <param name="leastSpeed">That speed.</param>
    /// <param name="guesses">Whether matter at rest is taken to be about to flow as a channel would.</param>
    public TypicalShear Typical(double memory, double leastSpeed = 0, bool guesses = true)
    {
        double rate = Math.Max(TypicalSpeed, leastSpeed) / problem.Gap;
        if (guesses && magnitudes.Speed == 0 && DrivenRate() is > 0 and double driven)
            rate = Math.Max(rate, driven);
        rate = rate > 0 ? Math.Max(rate, 1e-100) : 1;
        Resistance main = laws[0].At(rate, memory);
        return new(rate, main, laws.Length > 1 ? laws[1].At(rate, memory) : main);
    }

    /// <inheritdoc cref="LawScales.Secant"/>
    public double Secant(int material, double rate, double memory) => laws[material].Secant(rate, memory);

    /// <inheritdoc cref="LawScales.Softening"/>
    public double Softening(double rate) => laws[0].Softening(rate);

    /// <summary>The speed that round-off in the pressure and the stress gives.</summary>
    public double RoundOffSpeed(in ShearStep step, in ShearChange change)
    {
        double pressureDrop = 2 * magnitudes.Drive.Stress * problem.LongestSide / problem.Gap;
        double force = magnitudes.Drive.Force + (pressureDrop + Math.Sqrt(change.Stress * step.Penalty)) / problem.Gap;
        double inertia = magnitudes.Extremes.LeastDensity * step.Damping;
        return 1e-13 * force / (inertia + step.Penalty / (problem.Gap * problem.Gap));
    }

    /// <summary>
    /// A quarter of the shear rate at the walls of a channel under this force, or zero if it would not flow.
    /// </summary>
    private double DrivenRate()
    {
        double stress = problem.DrivingStress(magnitudes.Drive.Force, magnitudes.Drive.Stress);
        double sheared = double.PositiveInfinity;
        foreach (Material own in problem.Materials)
            sheared = Math.Min(sheared, stress > 0 ? own.ShearRate(stress) : 0);
        double rate = sheared < 1e100 ? sheared / 4 : 0;
        foreach (Boundary side in problem.Sides)
            rate = Math.Max(rate, (side.Slip?.Speed(stress, stiffness: 0) ?? 0) / problem.Gap);
        return rate;
    }

    /// <summary>It measures T, −T, s and −s where a material is.</summary>
    private readonly struct Spans(Coefficient share, Coefficient fluid, Scaled temperature, Scaled structure)
        : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i)
        {
            Mask isThere = GreaterThan(share[i] * fluid[i], Wide.Zero);
            Wide none = Create(double.NegativeInfinity), heat = temperature[i], built = Kinetics.Admissible(structure[i]);
            return new(
                ConditionalSelect(isThere, heat, none),
                ConditionalSelect(isThere, -heat, none),
                ConditionalSelect(isThere, built, none),
                ConditionalSelect(isThere, -built, none));
        }
    }
}
