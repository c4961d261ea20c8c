namespace Gpr.Numerics;

/// <summary>Sizes implicit steps by an estimate of their error, within the bounds that the flow sets.</summary>
internal sealed class StepControl(Problem problem, Magnitudes magnitudes, ImplicitFlow flow)
{
    // The error allowed in one step, over the root-mean-square speed.
    private const double Tolerance = 3e-4;

    /// <summary>BDF2 errs by this share of the new state's distance from the parabola through the last three.</summary>
    public const double ErrorShare = 2.0 / 11;

    // Below this Rayleigh number conduction damps buoyancy before it can overshoot.
    private const double DampedRayleigh = 100;

    // The first steps have no estimate, and are this share of the time in sight. So is a step over a jump in the drive.
    private const double StartShare = 1e-3;

    // A step's distance from that parabola stays under this where viscosity forgives it, so that it follows the drive.
    private const double FollowedShare = 0.02;

    private const double Growth = 2, Rejection = 3, Safety = 0.9, Forgetting = 0.9;

    private const double CarriedCourant = 0.45, BriskCourant = 0.15, StartCourant = 0.002;

    // A step in which an interface slows to this share may move it by the second share of a cell.
    private const double StoppingShare = 1.0 / 3, StoppingCourant = 0.01;

    // Matter moves at most this share of the gap in a step, unless viscosity masters convection. Longer steps need so
    // many more iterations that they gain nothing.
    private const double GapShare = 0.05;

    // Pinning or freeing a face is a small jump, which no step resolves and which spoils the estimate of three. Those
    // steps grow slowly, until a surface crosses this share of a cell in one.
    private const double TravelCourant = 0.3, BlindGrowth = 1.25, BlindSteps = 3;

    // While matter sets, the flow's error counts as at most this share of what is allowed, so steps hardly grow.
    private const double SettingShare = 0.6;

    // A step is erratic if it leaves its parabola by the first share of its own change, though it is within the second of
    // what is surely stable.
    private const double ErraticShare = 0.5, SafeShare = 0.01;

    // The step that the error asks for, or zero at a start; and the longest of the recent ones.
    private double wanted, usual;
    private double blindSteps;

    // The share of the recent steps that were erratic.
    private double erratic;

    // Where matter freezes, the last step in which it crossed cells briskly; and the steps that a setting still spoils.
    private double lastBrisk, settingSteps;

    public InterfaceLimit InterfaceLimit { get; } = new(problem, magnitudes, flow.Scales);

    public Standstill Standstill { get; } = new(problem, magnitudes, flow.Scales);

    /// <summary>Whether an obstacle has pinned or freed a face in the step under way.</summary>
    public bool HasSwitched { get; set; }

    /// <summary>
    /// Whether a vertex is becoming rigid, or ceasing to be. That is an impact, which no step resolves.
    /// </summary>
    public bool HasSet { get; set; }

    public IEnumerable<SavedNumber> Saved =>
    [
        new("wanted step", () => wanted, value => wanted = value),
        new("usual step", () => usual, value => usual = value),
        new("blind steps", () => blindSteps, value => blindSteps = value) { Default = 0 },
        new("setting steps", () => settingSteps, value => settingSteps = value) { Default = 0 },
        new("erratic share", () => erratic, value => erratic = value) { Default = 0 },
        new("brisk step", () => lastBrisk, value => lastBrisk = value) { Default = 0 },
        .. problem.HasInterface ? Standstill.Saved : [],
    ];

    public void Restart()
    {
        wanted = usual = lastBrisk = erratic = 0;
        Standstill.Restart();
    }

    /// <summary>The step to try, given the time until someone looks at the result.</summary>
    public double Propose(double inSight, double greatest, in TypicalShear typical)
    {
        double limit = Math.Min(Math.Min(greatest, FlowLimit(typical)), CarriedCourant / magnitudes.Drive.TravelRate);
        if (!double.IsFinite(inSight))
            limit = Math.Min(limit, Math.Max(1 / typical.Rate, problem.Conducts ? problem.ConductionTime : 0));
        if (wanted > 0)
            return Math.Min(wanted, limit);
        if (problem.HasInterface)
            limit = Math.Min(limit, flow.Scales.NaturalTime() / StartShare);
        limit = Math.Min(limit, problem.ConductionTime);
        double viscousTime = problem.Material.Density * problem.Gap * problem.Gap / typical.Viscosity;
        return StartShare * Math.Min(Math.Min(limit, CrossingTime(1)), double.IsFinite(inSight) ? inSight : viscousTime);
    }

    /// <summary>
    /// The longest step in which fields may be carried. Density is carried explicitly, so either inertia or viscosity must
    /// keep buoyancy from overshooting.
    /// </summary>
    public double CarryingLimit(in TypicalShear typical, bool hasInertia)
    {
        Extremes extremes = magnitudes.Extremes;
        double courant = CrossingTime(CarriedCourant);
        bool isGravity = problem.Options.BodyForce.Acceleration != default;
        double acceleration = magnitudes.Drive.Force / (isGravity ? problem.Material.Density : extremes.LeastDensity);
        double weight = (extremes.GreatestDensity - extremes.LeastDensity) * acceleration;
        if (weight == 0)
            return courant;
        double inertial =
            0.5 * Math.Sqrt(problem.Grid.LeastSpacing * (extremes.GreatestDensity + extremes.LeastDensity) / weight);
        return Math.Min(courant, Math.Max(hasInertia ? inertial : 0, 2 * typical.LeastTangent / (weight * problem.Gap)));
    }

    /// <summary>
    /// Notes a step's distance from its parabola, and its change. While most steps are erratic tension chatters, as that
    /// of a bubble within one cell does. No step resolves that, so it counts only as it does while matter sets.
    /// </summary>
    public void NoteCourse(double step, double distance, double moved, in TypicalShear typical)
    {
        bool isSafe = step < SafeShare * InterfaceLimit.Least(flow.Interface!, typical);
        bool isErratic = isSafe && distance > ErraticShare * moved;
        erratic = Forgetting * erratic + (1 - Forgetting) * (isErratic ? 1 : 0);
    }

    /// <summary>Judges a step whose iteration has converged, and sizes the next try.</summary>
    /// <param name="step">Its size.</param>
    /// <param name="departure">The distance from the parabola, over the speed; or zero where there is none yet.</param>
    /// <param name="lasting">The share of an error that outlasts the step.</param>
    /// <param name="changing">The relative error of the temperature or the structure.</param>
    public Verdict Judge(double step, double departure, double lasting, double changing)
    {
        double setting = HasSet ? BlindSteps : settingSteps;
        departure = setting > 0 || erratic > 0.5 ? Math.Min(departure, SettingShare * Tolerance / ErrorShare) : departure;
        double excess = Math.Max(ErrorShare * departure * lasting, changing) / Tolerance;
        double blind = HasSwitched ? BlindSteps : blindSteps, travelling = TravelCourant / magnitudes.Drive.TravelRate;
        excess = blind > 0 ? Math.Min(excess, Rejection) : excess;

        double brisk = BriskStep();
        excess = step <= BlindGrowth * brisk ? Math.Min(excess, Rejection) : excess;
        if (excess > Rejection && step > StartShare * usual)
        {
            wanted = Math.Max(step * Math.Max(0.1, Safety / Math.Cbrt(excess)), brisk);
            return Verdict.TooLong;
        }

        // A step that was cut short to land on a time says little against the size that was wanted.
        double following = Math.Max(0.5, Math.Cbrt(FollowedShare / departure));
        double factor = excess > Rejection ? 1 : Math.Min(Safety / Math.Cbrt(excess), following);
        wanted = Math.Min(Growth, factor) * step;
        wanted = blind > 0 ? Math.Max(wanted, Math.Min(BlindGrowth * step, travelling)) : wanted;
        wanted = Math.Max(wanted, Math.Min(Growth * step, brisk));
        blindSteps = Math.Max(blind - 1, 0);
        settingSteps = Math.Max(setting - 1, 0);

        // Steps that chase the noise of a crust would shrink without end, if they could make that usual.
        double counted = problem.Melts ? Math.Min(1, Math.Pow(step / (10 * StartShare * usual), 2)) : 1;
        usual = Math.Max(step, Math.Pow(Forgetting, counted) * usual);
        lastBrisk = problem.Melts && step > CrossingTime(BriskCourant / 2) ? step : lastBrisk;
        return excess > Rejection ? Verdict.Jump : Verdict.Good;
    }

    /// <summary>Whether a step is within the bounds that the flow sets, or near enough to be worth finishing.</summary>
    public bool Allows(double step, in TypicalShear typical) => step <= Growth * FlowLimit(typical);

    /// <summary>
    /// Whether a step has ended far faster or slower than the velocity that moved its interface, and if so sizes the next
    /// try. After a jump that velocity is from before it. A heap that has been moved past its end would stay there.
    /// </summary>
    public bool IsOutrun(double step, double crossingRate, int smoothSteps)
    {
        double courant = smoothSteps == 0 ? StartCourant : CarriedCourant, before = magnitudes.Extremes.CrossingRate;
        bool isOutrun = step * (crossingRate - before) > courant;
        bool hasOvershot = crossingRate < StoppingShare * before && step * before > StoppingCourant;
        if (Standstill.Holds || !(isOutrun || hasOvershot))
            return false;
        wanted = isOutrun ? courant / (2 * crossingRate) : step / 4;
        return true;
    }

    /// <summary>Notes a step that failed.</summary>
    public void Shorten(double step) => wanted = step / 4;

    /// <summary>
    /// The least step of an interface or a frozen body that has been crossing cells. Its contacts change the flow at once,
    /// and no step resolves that.
    /// </summary>
    private double BriskStep()
    {
        double recent = problem.HasJumps && usual > CrossingTime(BriskCourant / 2) ? usual : lastBrisk;
        return Math.Min(CrossingTime(BriskCourant), recent / Forgetting);
    }

    private double CrossingTime(double courant) => courant / magnitudes.CrossingRate;

    /// <summary>
    /// Heat is carried before its buoyancy acts, so inertia, viscosity or conduction must keep that from overshooting. The
    /// secant viscosity grows without bound as a yield-stress flow stops.
    /// </summary>
    private double BuoyancyLimit(in TypicalShear typical)
    {
        double weight = magnitudes.Buoyancy, viscous = 2 * typical.Viscosity / (weight * problem.Gap);
        if (weight == 0 || flow.Layering.Holds || 2 * problem.ConductionTime < DampedRayleigh * viscous)
            return double.PositiveInfinity;
        return Math.Max(Math.Sqrt(problem.Grid.LeastSpacing * problem.Material.Density / weight), viscous);
    }

    private double FlowLimit(in TypicalShear typical) => Math.Min(MotionLimit(typical), BuoyancyLimit(typical));

    private double MotionLimit(in TypicalShear typical)
    {
        if (Standstill.Holds)
            return double.PositiveInfinity;
        if (flow.Interface is { } surface)
            return Math.Min(CrossingTime(CarriedCourant), InterfaceLimit.For(surface, typical));
        if (problem.CarriesScalars || (problem.Evolves ? !flow.Layering.Holds : !problem.IsRigid))
            return CarryingLimit(typical, hasInertia: true);
        double speed = magnitudes.Speed, transit = Math.Max(CrossingTime(CarriedCourant), GapShare * problem.Gap / speed);
        double viscous = flow.Convects
            ? typical.Filter / (problem.Material.Density * speed * speed)
            : double.PositiveInfinity;
        return problem.KeepsRotation ? transit : Math.Max(transit, viscous);
    }
}

internal enum Verdict
{
    Good,

    /// <summary>It must be taken again, shorter.</summary>
    TooLong,

    /// <summary>
    /// It is short, and still far off, so the drive has jumped. It stands, but nothing is extrapolated from it.
    /// </summary>
    Jump,
}
