namespace Gpr.Numerics;

/// <summary>
/// Estimates how far an iterate is from the steady velocity. The way that it has lately come shows a slow drift, and the
/// last change over its gain shows a soft mode that hardly moves however wrong it is.
/// </summary>
/// <param name="domain">The domain.</param>
/// <param name="velocity">The velocity, or another field of which only the drift is wanted.</param>
/// <param name="name">What its names in a checkpoint begin with.</param>
/// <param name="weight">How much each point counts. Within obstacles a field may drift for ever.</param>
internal sealed class SteadyError(Domain domain, Field[] velocity, string name = "search", Field? weight = null)
{
    // A window is a quarter of the search so far. An error that falls like 1/n is then four times the way covered in it.
    private const int LeastWindow = 6, WindowShare = 4;
    private const double LeastWays = 1.5;

    // A mode with less gain than this is assumed to show in the measured one. The filter gives a checkerboard some too.
    private const double LeastAssumedGain = 1e-3, LeastMeasuredGain = 1e-6, CheckerboardShare = 0.2;

    private readonly Field[] anchor = [.. velocity.Select(field => field.Like())];
    private double windowStart, windowEnd, lastWay;
    private double lastInertialWork, lastViscousWork;

    /// <summary>The root-mean-square error by the way covered in the last window.</summary>
    public double Drift { get; private set; } = double.PositiveInfinity;

    /// <summary>
    /// The iterations that the starting state has behind it. What error they left is at least that slow.
    /// </summary>
    public double Inherited { get; set; }

    public IEnumerable<SavedField> SavedFields =>
        anchor.Select((faces, axis) => new SavedField(Invariant($"{name} anchor {axis}"), faces));

    public IEnumerable<SavedNumber> SavedNumbers =>
    [
        new($"{name} drift", () => Drift, value => Drift = value, SavedNumber.IsNotNegative),
        new($"{name} window end", () => windowEnd, value => windowEnd = value),
        new($"{name} window start", () => windowStart, value => windowStart = value),
        new($"{name} inherited", () => Inherited, value => Inherited = value),
        new($"{name} way", () => lastWay, value => lastWay = value),
        new($"{name} inertial work", () => lastInertialWork, value => lastInertialWork = value),
        new($"{name} viscous work", () => lastViscousWork, value => lastViscousWork = value),
    ];

    /// <summary>Takes in an iteration, after so many.</summary>
    public void Observe(double count)
    {
        if (count >= windowEnd)
            EndWindow(count);
    }

    /// <summary>Takes in an iteration, and gives the root-mean-square error by its change alone.</summary>
    /// <param name="count">The iterations so far.</param>
    /// <param name="change">What this one changed.</param>
    /// <param name="leastGain">The least share of its error that any smooth mode can lose in an iteration.</param>
    public double Observe(double count, in ShearChange change, double leastGain)
    {
        Observe(count);

        // The stress answers the last change of velocity, with a stiffness that is the gain's share of the assumed one.
        double assumed = lastInertialWork + lastViscousWork;
        double gain = assumed > 0 ? Math.Sqrt(change.StressWork * lastViscousWork) / assumed : 1;
        gain = Math.Clamp(gain, Math.Max(CheckerboardShare * leastGain, LeastMeasuredGain), 1);
        lastInertialWork = change.InertialWork;
        lastViscousWork = change.ViscousWork;
        return change.Work == 0
            ? 0
            : Math.Max(change.Size / gain, Math.Sqrt(change.Velocity) / Math.Max(leastGain, LeastAssumedGain));
    }

    private void EndWindow(double count)
    {
        double squares = 0;
        for (int axis = 0; axis < anchor.Length; axis++)
            squares += domain.Sweeper.Sum(anchor[axis].Nodes, new Move(velocity[axis], anchor[axis], new(weight))).First;
        double way = Math.Sqrt(squares / domain.Grid.CellCount), ratio = way / lastWay;
        double slowness = Math.Max(1, Inherited / (WindowShare * (count - windowStart)));
        if (windowEnd > 0)
            Drift = slowness * way * (ratio < 1 ? Math.Clamp(ratio / (1 - ratio), LeastWays, WindowShare) : WindowShare);
        lastWay = windowEnd > 0 ? way : 0;
        windowStart = count;
        windowEnd = count + Math.Max(LeastWindow, Math.Floor(count / WindowShare));
    }
}
