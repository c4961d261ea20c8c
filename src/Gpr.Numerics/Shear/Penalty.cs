namespace Gpr.Numerics;

/// <summary>
/// Chooses the penalty viscosity r. Too high a one leaves the velocity creeping towards its end, and too low a one the
/// stress, so r moves until the iteration changes both alike.
/// </summary>
/// <remarks>
/// In a plug the error swings between velocity and stress, and an r that followed the swing would feed it. So each time
/// that r turns back, it waits twice as long before its next move.
/// </remarks>
internal sealed class Penalty
{
    private const double LeastWindow = Extrapolation.Cycle, GreatestMove = 10, Balanced = 2;

    // What is left of the wait after a step in time.
    private const double Forgiveness = 0.9;

    private double stressWork, viscousWork, samples, window = LeastWindow, direction;

    /// <summary>r, or zero before the first iteration.</summary>
    public double Value { get; set; }

    public IEnumerable<SavedNumber> Saved =>
    [
        new("penalty", () => Value, value => Value = value),
        new("penalty stress work", () => stressWork, value => stressWork = value),
        new("penalty viscous work", () => viscousWork, value => viscousWork = value),
        new("penalty samples", () => samples, value => samples = value),
        new("penalty window", () => window, value => window = value),
        new("penalty direction", () => direction, value => direction = value, double.IsFinite),
    ];

    /// <summary>Brings r within bounds, of which the lower comes first.</summary>
    public void Limit(double least, double greatest) => Value = Math.Max(least, Math.Min(Value, greatest));

    /// <summary>Forgets the iterations so far, but keeps r.</summary>
    public void Forget()
    {
        stressWork = viscousWork = samples = direction = 0;
        window = LeastWindow;
    }

    /// <summary>Notes that the equation has moved on by a step.</summary>
    public void Age() => window = Math.Max(LeastWindow, Forgiveness * window);

    /// <summary>Takes in an iteration that did not converge, and may move r at the end of a window of them.</summary>
    public void Observe(in ShearChange change)
    {
        stressWork += change.StressWork;
        viscousWork += change.ViscousWork;
        if (++samples < window)
            return;
        double imbalance = Math.Sqrt(stressWork / viscousWork);
        stressWork = viscousWork = samples = 0;

        // Frozen matter does no work that counts, so where all is frozen there is nothing to go by.
        if (!(imbalance is > Balanced or (> 0 and < 1 / Balanced)))
            return;
        Value *= Math.Clamp(Math.Sqrt(imbalance), 1 / GreatestMove, GreatestMove);
        window *= direction * (imbalance - 1) < 0 ? 2 : 1;
        direction = Math.Sign(imbalance - 1);
    }
}
