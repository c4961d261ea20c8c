namespace Gpr.Numerics;

/// <summary>The speed that a step's errors are measured against, and the error that its iteration may leave.</summary>
internal sealed class Accuracy(Problem problem, Drive drive, Magnitudes magnitudes, FlowScales scales, Standstill standstill)
{
    // An iteration may leave this share of the speed for each of its iterations, up to twenty. What takes longer to
    // remove is held by stiff modes, which keep no memory of it, and later steps go on removing it.
    private const double IterationShare = 1e-4, MostShares = 20;

    // Of an error that inertia may keep it can leave this much of a share. If it is real sliding the penalty soon falls
    // and removes it, so after this many iterations the bound widens.
    private const double LastingShares = 0.4, Patience = 40;

    // A step that changes the flow by less than this may leave less in proportion, or many short steps would add up.
    private const double FullChange = 0.01, LeastProportion = 0.02;

    // The stress of flowing matter may still be changing by this many shares. Elastic stress keeps its errors, and
    // gets fewer.
    private const double StressShares = 10, ElasticShares = 0.05;

    // A bound on the step asks for accuracy. While iterations contract this well, they then go on to this much of a share.
    private const double FastContraction = 0.7, Polish = 0.02;

    // Errors are never measured against less than this share of the speeds just past or just ahead.
    private const double NearbyShare = 0.2, Memory = 0.99, ErrorMemory = 0.7, GreatestRise = 100;
    private const int Probes = 8;

    // With no boundary moving, a plug is at rest below this share of its greatest speed, and below the speed at which
    // a stress a little above yield would slide it on one cell.
    private const double StoppedShare = 0.002;

    // With an interface, errors are never measured against more than this many cells in a step; at a standstill, than
    // this share of the greatest speed.
    private const double DriftCells = 0.1, HeldShare = 1e-4;

    // After this many iterations that speed grows, up to this share of the greatest.
    private const double VergePatience = 80, VergeShare = 0.05;

    // Two materials count as having had this share of the speed that they would have with no yield stress.
    private const double NaturalShare = 0.02;

    private double recentSpeed, recentError, expectedSpeed, expectedUntil;

    public IEnumerable<SavedNumber> Saved =>
    [
        new("recent speed", () => recentSpeed, value => recentSpeed = value),
        new("recent error", () => recentError, value => recentError = value),
        new("expected speed", () => expectedSpeed, value => expectedSpeed = value),
        new("expected until", () => expectedUntil, value => expectedUntil = value),
    ];

    /// <summary>
    /// The speed below which this flow is not resolved. The penalty must suit at least that speed, or a stress above
    /// yield would move matter too slowly to be noticed.
    /// </summary>
    public double LeastSpeed => Math.Max(RestSpeed, NearbyShare * Math.Max(recentSpeed, expectedSpeed));

    /// <summary>
    /// The speed beside which matter is at rest. A heap that stands is as much so as one that has slumped.
    /// </summary>
    public double GreatestSpeed =>
        Math.Max(magnitudes.Stiffness.Speed, problem.HasInterface ? NaturalShare * problem.Gap / scales.NaturalTime() : 0);

    private double SlidingSpeed => problem.Grid.LeastSpacing * scales.SlidingRate;

    private double RestSpeed => SlidingSpeed == 0 || magnitudes.Drive.Speed > 0
        ? 0
        : Math.Max(StoppedShare * GreatestSpeed, magnitudes.Stiffness.WallSpeed > 0 ? 0 : OnsetSpeed);

    private double OnsetSpeed => Math.Min(SlidingSpeed, scales.GainedSpeed(LawScales.SlidingOverstress));

    /// <summary>Forgets what it has foreseen.</summary>
    public void Restart() => expectedUntil = 0;

    /// <summary>Looks at the boundaries' speed up to a time, unless it has already.</summary>
    public void Foresee(double time, double until)
    {
        if (time < expectedUntil || !problem.SpeedsVary || !double.IsFinite(until))
            return;
        expectedSpeed = 0;
        expectedUntil = until;
        for (int probe = 1; probe <= Probes; probe++)
        {
            drive.MoveTo(double.Lerp(time, until, (double)probe / Probes));
            expectedSpeed = Math.Max(expectedSpeed, magnitudes.Drive.Speed);
        }

        drive.MoveTo(time);
    }

    /// <summary>
    /// Notes the root-mean-square speed of a step that stands, and the error that its iteration left.
    /// </summary>
    public void Remember(double speed, double error)
    {
        recentSpeed = Math.Max(speed, Memory * recentSpeed);
        recentError = Math.Max(error, ErrorMemory * recentError);
    }

    /// <summary>
    /// How far the errors of this iteration and the last ones may put a state from the parabola through them.
    /// </summary>
    public double Noise(double error) => error + recentError;

    /// <summary>The root-mean-square speed, unless the flow is only starting, or stopping, or round-off.</summary>
    /// <param name="step">The step's equation.</param>
    /// <param name="change">Its last iteration.</param>
    /// <param name="stepsInSight">The time until someone looks at the result, in steps like this one.</param>
    public double Speed(in ShearStep step, in ShearChange change, double stepsInSight)
    {
        // A force that starts a flow will have made it faster by then.
        double speed = Math.Sqrt(change.Speed), wallSpeed = magnitudes.Drive.Speed;
        bool isStarting = wallSpeed == 0 && magnitudes.Extremes.Speed >= magnitudes.Stiffness.Speed;
        double ahead = isStarting ? Math.Min((speed - recentSpeed) * stepsInSight, GreatestRise * speed) : 0;
        double nearby = Math.Max(Math.Max(recentSpeed, scales.TypicalSpeed), Math.Max(expectedSpeed, ahead));
        double roundOff = scales.RoundOffSpeed(step, change) / (IterationShare * LeastProportion);
        double least = Math.Max(RestSpeed, wallSpeed > 0 ? Math.Min(roundOff, wallSpeed) : roundOff);
        return Math.Max(speed, Math.Max(NearbyShare * nearby, least));
    }

    /// <summary>Whether an iteration may stop.</summary>
    /// <param name="error">Its error.</param>
    /// <param name="change">Its last change.</param>
    /// <param name="step">Its equation.</param>
    /// <param name="speed">The speed that errors are measured against.</param>
    /// <param name="moved">The root-mean-square change of velocity that is expected in the step.</param>
    public bool IsMet(in IterationError error, in ShearChange change, in ShearStep step, double speed, double moved)
    {
        if (change.Work == 0)
            return true;

        if (problem.HasInterface)
            speed = BesideInterface(speed, Math.Sqrt(change.Speed), step, error.Count);

        // Errors add up only where matter moves enough for them to matter.
        double transit = scales.TypicalSpeed / (step.Frequency * problem.Gap);
        double proportion = Math.Clamp(Math.Max(moved / speed, transit) / FullChange, LeastProportion, 1);
        proportion = Math.Sqrt(change.Speed) < NearbyShare * speed ? 1 : proportion;

        bool polishes = double.IsFinite(problem.Options.MaxTimeStep) && error.Contraction < FastContraction;
        double share = (polishes ? Polish : 1) * IterationShare;
        double lastingShares = LastingShares * proportion * Math.Max(1, Math.Pow(error.Count / Patience, 2));
        double stressShare = (problem.IsRigid ? StressShares : ElasticShares) * share;

        // The change of stress stands for a shear rate that the law does not yet agree with. While stress builds up
        // against inertia that is all that shows, and it is an error of the velocity across at least one cell.
        double mismatch = Math.Sqrt(change.StressWork / step.Penalty);
        double velocityError = Math.Max(error.Velocity, mismatch * problem.Grid.LeastSpacing);

        // A stress that vanishes has no scale of its own, so that rate may serve for it too.
        return (change.StressShare <= stressShare || StressShares * mismatch * problem.Gap <= stressShare * speed)
            && velocityError <= Math.Min(error.Count * proportion, MostShares) * share * speed
            && error.Lasting <= lastingShares * share * speed;
    }

    /// <summary>
    /// An interface keeps the way that an error moves it, and a heap would creep by that in long steps. But matter on the
    /// verge of yield converges without end, on a speed that hardly moves it, so there the bound widens.
    /// </summary>
    private double BesideInterface(double speed, double found, in ShearStep step, int iterations)
    {
        double greatest = GreatestSpeed, widening = Math.Max(1, Math.Pow(iterations / VergePatience, 2));
        double ceiling = standstill.Holds ? HeldShare * greatest : DriftCells * problem.Grid.LeastSpacing * step.Frequency;
        double widened = Math.Min(widening * Math.Min(speed, ceiling), VergeShare * greatest);
        return Math.Max(Math.Max(found, Math.Min(speed, ceiling)), widened);
    }
}
