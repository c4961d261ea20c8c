namespace Gpr.Numerics;

/// <summary>
/// Holds the interface of a yield-stress material that has stopped under a drive that never changes. What speed is left is
/// the iteration's error, by which a heap would creep in ever longer steps.
/// </summary>
/// <remarks>The way that is left is about the speed times the time so far, and falls as long as the speed is real.</remarks>
internal sealed class Standstill(Problem problem, Magnitudes magnitudes, FlowScales scales)
{
    // It stops below the first share of the greatest speed, and would go on above the second.
    private const double StoppedShare = 1e-6, WakingShare = 1e-3;

    // Air may still swirl at this share. A wind that blows on is no standstill.
    private const double BreezeShare = 0.01;

    // It has at most this many cells left to go, or its step took so many iterations that the rest is beyond them.
    private const double LeftCells = 0.1, HopelessIterations = 1200;

    // Below this share of its own speed it has also stopped, once the way that is left has grown by this factor again.
    private const double TailShare = 1e-5, Regrowth = 4;

    // It is worth a warning if this many cells are left.
    private const double NoticedCells = 0.5;

    private readonly bool canStop = !problem.VariesInTime && !problem.CarriesScalars && !problem.Evolves && problem.IsRigid
        && problem.Firmest.Law.YieldStress > 0;

    // The least way that was left in that tail, in cells; or zero before it.
    private double leastLeft;

    public bool Holds { get; private set; }

    public SavedNumber[] Saved =>
    [
        new("standstill", () => Holds ? 1 : 0, value => Holds = value > 0),
        new("least way left", () => leastLeft, value => leastLeft = value),
    ];

    public void Restart()
    {
        Holds = false;
        leastLeft = 0;
    }

    /// <summary>Takes in a step that stands.</summary>
    public void Observe(Solver solver, Interface surface, double greatestSpeed, int iterations)
    {
        double elapsed = solver.Time - solver.StartTime;
        if (!canStop || magnitudes.Drive.Speed > 0 || elapsed < scales.NaturalTime())
            return;
        double speed = surface.PrevailingSpeed(), left = speed * elapsed / problem.Grid.LeastSpacing;
        bool isCalm = magnitudes.Speed < BreezeShare * greatestSpeed;
        if (Holds)
        {
            if (!isCalm || speed > WakingShare * greatestSpeed)
                Restart();
            return;
        }

        bool isInTail = speed < TailShare * Math.Min(magnitudes.Stiffness.Speed, problem.Gap / scales.NaturalTime());
        leastLeft = !isInTail ? 0 : leastLeft > 0 ? Math.Min(leastLeft, left) : left;
        bool isSpent = speed < StoppedShare * greatestSpeed && (left < LeftCells || iterations > HopelessIterations);
        Holds = isCalm && (isSpent || (isInTail && left > Regrowth * leastLeft));
        if (Holds && (isInTail ? leastLeft : left) > NoticedCells)
        {
            solver.Warn("standstill", Invariant($"At time {solver.Time:G3} matter is too slow to follow, and is held. ")
                + Invariant($"Given ages it would go {speed * elapsed:G2} or more further. ")
                + "For its final shape, use a flow index of 1 with the same yield stress.");
        }
    }
}
