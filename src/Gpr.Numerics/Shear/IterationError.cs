namespace Gpr.Numerics;

/// <summary>
/// How far the velocity of a step in time still is from the end of its iteration, judged by the changes so far.
/// </summary>
internal struct IterationError
{
    // What a first change is multiplied by, when no contraction has been seen. Extrapolation would keep up any noise
    // that a single iteration is allowed to leave.
    private const double Unknown = 1000, LeastGain = 1e-4;

    // Stress may be creeping after this many iterations.
    private const double CreepOnset = 60;

    // Changes that go on for longer than this without sliding are a swing about the solution.
    private const int LongestTail = 100;

    // From this many iterations on, a change of this many times the least so far shows a mode that is growing.
    private const double GrowthOnset = 300, Growth = 4;

    private double lastWork, leastWork;
    private bool hasGrown;

    public int Count { get; private set; }

    /// <summary>The iterations in which stress did more than creep.</summary>
    public int Moving { get; private set; }

    /// <summary>The root mean square of the velocity's error.</summary>
    public double Velocity { get; private set; }

    /// <summary>The part of it that inertia will carry into later steps.</summary>
    public double Lasting { get; private set; }

    /// <summary>The last change over the one before it, or zero after the first.</summary>
    public double Contraction { get; private set; }

    /// <summary>Takes in the end of a cycle of extrapolation, and says whether the cycles have ever made it diverge.</summary>
    public bool EndCycle()
    {
        leastWork = Count <= CreepOnset ? lastWork : Math.Min(leastWork, lastWork);
        return hasGrown |= Count > GrowthOnset && lastWork > Growth * leastWork;
    }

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
        Moving += change.IsCreeping ? 0 : 1;

        // Matter that slides on a soft layer hardly moves, however wrong it is: a mode loses only the share of its error
        // that its true stiffness is of the one that corrections assume.
        double stiffness = change.InertialWork + Math.Min(softness, 1) * change.ViscousWork;
        double gain = stiffness > 0 ? Math.Max(stiffness / (change.InertialWork + change.ViscousWork), LeastGain) : 1;
        double sliding = (1 / gain - 1) * Math.Sqrt(change.Velocity);

        // In a plug that walls hold on all sides, stress can creep for thousands of iterations and balance itself. It
        // moves nothing meanwhile, so in a long iteration its changes cease to add up.
        double fading = Math.Min(1, Math.Pow(CreepOnset / Count, 4));
        double ofStress = Math.Max(fading * remaining, Math.Min(remaining, 1)) * change.Size;
        Velocity = Math.Max(Math.Max(remaining * Math.Sqrt(change.Velocity), ofStress), sliding);
        Lasting = stiffness > 0 ? sliding * change.InertialWork / stiffness : 0;
    }
}
