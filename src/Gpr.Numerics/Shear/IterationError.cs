namespace Gpr.Numerics;

/// <summary>
/// How far the velocity of a step in time still is from the end of its iteration, judged by the changes so far.
/// </summary>
internal struct IterationError
{
    // What a first change is multiplied by, when no contraction has been seen. Extrapolation would keep up any noise
    // that a single iteration is allowed to leave.
    private const double Unknown = 1000, LeastGain = 1e-4;

    // Changes that go on for longer than this without sliding are a swing about the solution.
    private const int LongestTail = 100;

    private double lastWork;

    public int Count { get; private set; }

    /// <summary>The root mean square of the velocity's error.</summary>
    public double Velocity { get; private set; }

    /// <summary>The part of it that inertia will carry into later steps.</summary>
    public double Lasting { get; private set; }

    /// <summary>The last change over the one before it, or zero after the first.</summary>
    public double Contraction { get; private set; }

    /// <summary>Takes in an iteration.</summary>
    /// <param name="change">What it changed.</param>
    /// <param name="softness">The least tangent viscosity over the penalty.</param>
    public void Observe(in ShearChange change, double softness)
    {
        // A geometric series; or, where the changes fall like 1/n² or slower, n times the last.
        double ratio = Contraction = Count == 0 ? 0 : Math.Sqrt(change.Work / lastWork);
        double tail = Math.Min(++Count, LongestTail);
        double remaining = Count == 1 ? Unknown : ratio < 1 ? Math.Min(ratio / (1 - ratio), tail) : tail;
        lastWork = change.Work;

        // Matter that slides on a soft layer hardly moves, however wrong it is: a mode loses only the share of its error
        // that its true stiffness is of the one that corrections assume.
        double stiffness = change.InertialWork + Math.Min(softness, 1) * change.ViscousWork;
        double gain = stiffness > 0 ? Math.Max(stiffness / (change.InertialWork + change.ViscousWork), LeastGain) : 1;
        double sliding = (1 / gain - 1) * Math.Sqrt(change.Velocity);
        Velocity = Math.Max(remaining * change.Size, sliding);
        Lasting = stiffness > 0 ? sliding * change.InertialWork / stiffness : 0;
    }
}
