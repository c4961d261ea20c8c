namespace Gpr.Numerics;

/// <summary>
/// What steps in time and a search for a steady state share: the iteration, its weights, and the two states. Iterations
/// work on the next state, which becomes the present one only when it is good.
/// </summary>
internal sealed class ImplicitFlow
{
    // Explicit convection converges in an iteration up to this k·Σ|u|/h, whatever the viscosity.
    public const double ConvectiveCourant = 0.4;

    /// <summary>The strain that a rigid material is given, whenever it has outgrown ten times that.</summary>
    public const double StiffenedStrain = 1e-9;

    private const double RigidStrain = 10 * StiffenedStrain;

    // The filter's viscosity is stable up to this many times r, and damps enough down to r over the second figure.
    private const double FilterRatio = 3.3, PenaltyRatio = 7;

    /// <summary>Convection below this share of v²/h is what round-off leaves in a long step.</summary>
    public const double RoundOff = 1e-9;

    private readonly Domain domain;
    private readonly TimeLevels levels;
    private readonly Magnitudes magnitudes;

    public ImplicitFlow(Domain domain, TimeLevels levels, Drive drive, Magnitudes magnitudes)
    {
        this.domain = domain;
        this.levels = levels;
        this.magnitudes = magnitudes;
        Past = new(domain, levels);
        Interface = Interface.For(domain, levels, drive);
        Iteration = ShearIteration.For(domain, levels, drive, magnitudes, Past, Interface);
        Transport = ScalarTransport.For(domain, levels, passive: false);
        Scales = new(domain, levels, magnitudes);
        Heat = domain.Problem.Conducts ? new(domain, levels, drive, magnitudes, Past) : null;
        Ageing = domain.Problem.Ages ? new(domain, levels, Past) : null;
        Layering = new(domain, levels, magnitudes);
    }

    public Histories Past { get; }

    public Interface? Interface { get; }

    public ShearIteration Iteration { get; }

    public ScalarTransport? Transport { get; }

    public Heat? Heat { get; }

    public Ageing? Ageing { get; }

    public Layering Layering { get; }

    public FlowScales Scales { get; }

    public Penalty Penalty { get; } = new();

    /// <summary>Whether the flow is other than parallel.</summary>
    public bool Convects { get; private set; }

    /// <summary>
    /// The most iterations that a coarser grid took for the state that this one started from, or zero.
    /// </summary>
    public long InheritedIterations { get; private set; }

    /// <summary>Whether a search has needed <see cref="SwingDamping"/>, as one on a finer grid then will.</summary>
    public bool Swings { get; set; }

    /// <summary>The iterations so far, with those of steps that were taken again.</summary>
    public long Iterations { get; private set; }

    public IEnumerable<SavedNumber> Saved =>
    [
        .. Penalty.Saved,
        .. Interface?.Saved ?? [],
        .. Heat?.Saved ?? [],
        new("iterations", () => Iterations, value => Iterations = (long)value),
        new("convects", () => Convects ? 1 : 0, value => Convects = value > 0),
    ];

    /// <summary>Starts with what the same flow has shown on a coarser grid, whose r suited only its last errors.</summary>
    public void TakeOver(ImplicitFlow coarse)
    {
        InheritedIterations = Math.Max(coarse.InheritedIterations, coarse.Iterations);
        Convects = coarse.Convects;
        Swings = coarse.Swings;
    }

    /// <summary>Goes on from the same flow under another drive.</summary>
    public void Succeed(ImplicitFlow earlier)
    {
        Iterations = earlier.Iterations;
        Convects = earlier.Convects;
    }

    /// <summary>
    /// Takes up the next density and temperature, and gives the shear that the weights are scaled by.
    /// </summary>
    public TypicalShear Prepare(double memory, double leastSpeed = 0, bool guesses = true)
    {
        Scales.MeasureMaterials();
        TypicalShear typical = Scales.Typical(memory, leastSpeed, guesses);
        Iteration.UpdateCoefficients(typical);
        Interface?.Weigh(typical);
        if (Penalty.Value == 0)
            Penalty.Value = Scales.Secant(typical.Stiffer, 3 * typical.Rate, typical.Memory);
        return typical;
    }

    /// <summary>
    /// The least r beside which the filter, which is explicit, is stable. A flow in layers has no checkerboard.
    /// </summary>
    public double LeastPenalty(in TypicalShear typical) =>
        typical.IsLinear ? typical.Viscosity
        : !Convects && domain.Problem.IsLayered ? 1e-12 * typical.Viscosity : typical.Filter / FilterRatio;

    /// <summary>The greatest r. Beyond it the filter no longer damps what inexact solves excite in a plug.</summary>
    public static double GreatestPenalty(in TypicalShear typical) =>
        (typical.IsLinear ? 1 : PenaltyRatio) * typical.Filter;

    /// <summary>The share of a step that lies beyond the Courant number of explicit convection.</summary>
    public double BeyondCourant(in ShearStep step) =>
        Interface is null ? Math.Max(1 - ConvectiveCourant * step.Frequency / magnitudes.CrossingRate, 0) : 0;

    /// <summary>Runs one iteration.</summary>
    [MethodImpl(AggressiveOptimization)]
    public ShearChange Iterate(ref ShearStep step, in TypicalShear typical)
    {
        step.Penalty = Penalty.Value;
        step.Filter = Math.Min(typical.Filter, FilterRatio * step.Penalty);
        step.SolidFilter = step.Filter
            + (domain.Problem.Firmest.Law.IsFluid ? 0 : Math.Max(step.Penalty - GreatestPenalty(typical), 0));
        step.Convects = Convects;
        Iterations++;
        return Iteration.Run(step);
    }

    /// <summary>
    /// Starts to convect once that term is more than a velocity's own error, and its round-off, would give.
    /// </summary>
    public void NoticeConvection(in ShearChange change, double noise)
    {
        double speed = Math.Sqrt(change.Speed);
        Convects |= Math.Sqrt(change.Convection) > speed * (noise + RoundOff * speed) / domain.Grid.LeastSpacing;
    }

    /// <summary>Carries the present density and temperature with the next velocity.</summary>
    public void Carry(double start, double time)
    {
        Transport?.Advance(levels.Next.Velocity, start, time);
        if (domain.Problem.IsRigid && domain.Problem.IsDilated)
            Iteration.KeepStress();
    }

    /// <summary>Stops convecting once the flow has become parallel to round-off.</summary>
    public void ForgetConvection(in ShearChange change) =>
        Convects &= Math.Sqrt(change.Convection) > RoundOff * change.Speed / domain.Grid.LeastSpacing;

    /// <summary>Starts the next state from the present one, and derives the rest from that.</summary>
    public void Revert()
    {
        levels.Revert();
        Transport?.FillGhosts();
        domain.Solids?.Place(levels.Next.Poses);
        Interface?.Derive();
        Heat?.Derive();
        Iteration.Complete();
        magnitudes.Extremes = Iteration.Measure();
    }

    /// <summary>Widens the greatest speeds and force so far to those of the present state.</summary>
    public void NoteGreatestSpeeds() =>
        magnitudes.Stiffness = magnitudes.Stiffness.Widened(magnitudes.Speed, magnitudes.Drive);

    /// <summary>
    /// Raises a rigid material's c_s where its strain is no longer negligible. The stress is kept, and since the factor is
    /// a power of two no other bit changes.
    /// </summary>
    public void KeepRigid()
    {
        double strain = magnitudes.Extremes.Strain;
        if (!levels.Now.Constituents[0].IsRigid || !(strain > RigidStrain))
            return;
        double factor = Math.ScaleB(1, Math.ILogB(strain / StiffenedStrain) / 2 + 1);
        double shearSpeed = factor * magnitudes.Stiffness.ShearSpeed;
        double soundSpeed = Math.Max(magnitudes.Stiffness.SoundSpeed, StiffnessChoice.SoundRatio * shearSpeed);
        magnitudes.Stiffness = magnitudes.Stiffness with { ShearSpeed = shearSpeed, SoundSpeed = soundSpeed };
        ScaleStrain(1 / (factor * factor));
    }

    private void ScaleStrain(double ratio)
    {
        for (int entry = 0; entry < levels.Now.Strain.Length; entry++)
        {
            levels.Now.Strain[entry].Scale(ratio);
            levels.Next.Strain[entry].Scale(ratio);
        }

        foreach (History history in Past.Strain[0])
            history.Rate.Scale(ratio);
        magnitudes.Extremes = magnitudes.Extremes with { Strain = ratio * magnitudes.Extremes.Strain };
    }
}
