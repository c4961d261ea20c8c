namespace Gpr.Numerics;

/// <summary>The speed that a step's errors are measured against, and the error that its iteration may leave.</summary>
internal sealed class Accuracy(Workspace work, FlowScales scales)
{
    // An iteration may leave this share of the speed for each of its iterations, up to twenty. What takes longer to
    // remove is held by stiff modes, which keep no memory of it, and later steps go on removing it.
    private const double IterationShare = 1e-4, MostShares = 20;

    // Of an error that inertia keeps it may leave this much of a share, however long that takes.
    private const double LastingShares = 0.7;

    // A step that changes the flow by less than this may leave less in proportion, or many short steps would add up.
    private const double FullChange = 0.01, LeastProportion = 0.02;

    // The stress of flowing matter may still be changing by this many shares. Elastic stress keeps its errors, and gets fewer.
    private const double StressShares = 10, ElasticShares = 0.3;

    // A bound on the step asks for accuracy. While iterations contract this well, they then go on to this much of a share.
    private const double FastContraction = 0.7, Polish = 0.02;

    // Errors are never measured against less than this share of the speeds just past or just ahead.
    private const double NearbyShare = 0.2, Memory = 0.99;
    private const int Probes = 8;

    private double recentSpeed, expectedSpeed, expectedUntil;

    public IEnumerable<SavedNumber> Saved =>
    [
        new("recent speed", () => recentSpeed, value => recentSpeed = value),
        new("expected speed", () => expectedSpeed, value => expectedSpeed = value),
        new("expected until", () => expectedUntil, value => expectedUntil = value),
    ];

    /// <summary>Looks at the boundaries' speed up to a time, unless it has already. It moves the drive.</summary>
    public void Foresee(double time, double until)
    {
        if (time < expectedUntil || !work.Problem.BoundariesVary || !double.IsFinite(until))
            return;
        expectedSpeed = 0;
        expectedUntil = until;
        for (int probe = 1; probe <= Probes; probe++)
        {
            work.Drive.MoveTo(double.Lerp(time, until, (double)probe / Probes));
            expectedSpeed = Math.Max(expectedSpeed, work.Drive.Bounds.Speed);
        }

        work.Drive.MoveTo(time);
    }

    /// <summary>Notes the root-mean-square speed after a step that stands.</summary>
    public void Remember(double speed) => recentSpeed = Math.Max(speed, Memory * recentSpeed);

    /// <summary>The root-mean-square speed, unless the flow is only starting, or stopping, or round-off.</summary>
    public double Speed(in ShearStep step, in ShearChange change)
    {
        double nearby = NearbyShare * Math.Max(Math.Max(recentSpeed, expectedSpeed), scales.TypicalSpeed);
        return Math.Max(Math.Max(Math.Sqrt(change.Speed), nearby), scales.RoundOffSpeed(step, change) / (IterationShare * LeastProportion));
    }

    /// <summary>Whether an iteration may stop.</summary>
    /// <param name="error">Its error.</param>
    /// <param name="change">Its last change.</param>
    /// <param name="step">Its equation.</param>
    /// <param name="moved">The root-mean-square change of velocity that is expected in the step.</param>
    public bool IsMet(in IterationError error, in ShearChange change, in ShearStep step, double moved)
    {
        double speed = Speed(step, change), gap = work.Problem.Gap;
        double proportion = Math.Max(moved / speed, scales.TypicalSpeed / (step.Frequency * gap)) / FullChange;
        proportion = Math.Clamp(proportion, LeastProportion, 1);
        bool polishes = double.IsFinite(work.Problem.Options.MaxTimeStep) && error.Contraction < FastContraction;
        double share = (polishes ? Polish : 1) * IterationShare, stressShare = (work.Problem.IsRigid ? StressShares : ElasticShares) * share;

        // A stress that vanishes has no scale of its own, so the shear rate that its change stands for may serve.
        bool stressSettled = change.StressShare <= stressShare
            || StressShares * Math.Sqrt(change.StressWork / step.Penalty) * gap <= stressShare * speed;
        return stressSettled
            && error.Velocity <= Math.Min(error.Count * proportion, MostShares) * share * speed
            && error.Lasting <= LastingShares * proportion * share * speed;
    }
}
