namespace Gpr.Numerics;

/// <summary>Iterates the equation of one step in time until it is accurate enough, and keeps its weights fit.</summary>
internal sealed class Convergence(Solver solver, ImplicitFlow flow, StepControl control, Accuracy accuracy)
{
    private const int MostIterations = 2000, QuietIterations = 4;

    // An iteration that moves for longer is swinging in a plug. Its penalty is lowered, so that the filter damps that.
    private const int ManyIterations = 60;

    // A step's scales come down to this many times its speed, once they are the square of that above it.
    private const double Headroom = 4;

    // Iterations stir a parallel flow by less than this share. What the user gave is never taken for such noise.
    private const double ParallelNoise = 1e-6;

    /// <summary>A pattern is taken to change by this share in a step, and to be at least the second of the flow.</summary>
    public const double PatternTurn = 0.3, LeastPattern = 0.01;

    private readonly Domain domain = solver.Domain;
    private readonly Magnitudes magnitudes = solver.Magnitudes;

    // Corrections resist the turning and bending of a body with a free surface, which are therefore slow to converge.
    private readonly Extrapolation? extrapolation =
        solver.Problem.HasJumps ? new(solver.Domain, solver.Levels, solver.Magnitudes) : null;

    /// <summary>
    /// Iterates to the end, unless the flow turns out not to be parallel and the step is too long for that.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public Solution? Run(ShearStep equation, TypicalShear typical, double step, double stepsInSight, double moved)
    {
        double density = magnitudes.Extremes.GreatestDensity;

        // Beyond its own Courant number, explicit convection converges only while ρU²k < 2r.
        double beyond = flow.BeyondCourant(equation);
        double convective = beyond * density * magnitudes.Speed * magnitudes.Speed / (2 * equation.Frequency);

        // A plug, or the stiff core of a thinning fluid, must be held together against its inertia.
        double inertial = typical.IsLinear
            ? 0
            : density * equation.Frequency * domain.Problem.Gap * domain.Grid.LeastSpacing;
        for (IterationError error = default; error.Count < MostIterations;)
        {
            Accelerate(ref error, equation, typical);
            double least = Math.Max(flow.Convects ? convective : 0, flow.LeastPenalty(typical));
            double greatest = ImplicitFlow.GreatestPenalty(typical) * Math.Min(1, (double)ManyIterations / error.Moving);
            flow.Penalty.Limit(least, greatest + inertial);

            // A wave along an outlet is twice as stiff as corrections assume, and in a plug it may grow.
            equation.IsCautious = error.Count > ManyIterations && domain.Problem.HasOutlet && !domain.Problem.ViscosityVaries;
            ShearChange change = flow.Iterate(ref equation, typical);
            if (!change.IsFinite)
                return new Solution(StepFault.NotFinite);
            bool isGiven = solver.Steps == 0 && error.Count == 0;
            flow.NoticeConvection(change, isGiven ? 0 : ParallelNoise * Math.Sqrt(change.Speed));
            double softness = typical.LeastTangent / (equation.Penalty * flow.Iteration.Shape.Softest);
            bool mayTurn = domain.Problem.HasInterface || flow.Iteration.Shape.Frozen.Turns;
            error.Observe(change, mayTurn ? softness * flow.Iteration.Straining() : softness);
            if (equation.Convects != flow.Convects && !control.Allows(step, typical))
                return null;

            // A wall that slides on a weak film is slow to converge. Then its speed counts, as a lid's always does.
            double sliding = error.Count > ManyIterations ? Math.Sqrt(change.Sliding) : 0;
            double speed = Math.Max(accuracy.Speed(equation, change, stepsInSight), sliding);
            if (equation.Convects == flow.Convects && accuracy.IsMet(error, change, equation, speed, moved))
                return new Solution(StepFault.None, change, StepSpeed(speed, moved), error.Velocity, error.Count);
            if (error.Count > 1)
                flow.Penalty.Observe(change);

            // A thin crust that is held so firmly is more than multigrid can follow.
            if (error.Count == 2 * ManyIterations && domain.Problem.Melts)
            {
                flow.Iteration.Shape.Frozen = flow.Iteration.Shape.Frozen with { IsLoose = true };
                typical = flow.Prepare(1 / equation.Frequency, typical.Rate * domain.Problem.Gap);
            }

            // Matter that yields in this step may soon be decades faster than the scales were.
            double found = Math.Sqrt(change.Speed), assumed = typical.Rate * domain.Problem.Gap;
            if (found > assumed)
                typical = flow.Prepare(1 / equation.Frequency, 2 * found);

            // With two materials an early iterate may be far too fast, and a heap that was expected to flow may stand.
            double slow = Math.Max(Headroom * Math.Max(found, accuracy.LeastSpeed), flow.Scales.TypicalSpeed);
            if (domain.Problem.HasInterface && slow > 0 && Headroom * slow < assumed)
                typical = flow.Prepare(1 / equation.Frequency, slow, guesses: false);
        }

        return new Solution(StepFault.ShearDiverged);
    }

    /// <summary>
    /// Extrapolates in cycles, each after a few iterations in which the fast modes die away. That can pump a slow mode, such
    /// as the pressure of air in a wedge, and then it stops. A frozen body does not converge without it.
    /// </summary>
    private void Accelerate(ref IterationError error, in ShearStep equation, in TypicalShear typical)
    {
        int phase = error.Count % (QuietIterations + Extrapolation.Cycle);
        if (extrapolation is not null && error.Count > 0 && phase == 0 && (domain.Problem.Melts || !error.EndCycle()))
        {
            extrapolation.Apply(magnitudes.Extremes.GreatestDensity * equation.Damping, equation.Penalty, typical);
            flow.Iteration.Complete();
        }

        if (phase >= QuietIterations)
            extrapolation?.Sample(phase - QuietIterations);
    }

    /// <summary>
    /// The speed that a step's own error is measured against. With no wall to hold it, a flow may ride on any uniform
    /// stream, so only the part of it that changes counts.
    /// </summary>
    private double StepSpeed(double speed, double moved) =>
        domain.Problem.SlowestShear > 0 || domain.Problem.HasInterface
            ? speed
            : Math.Clamp(moved / PatternTurn, LeastPattern * speed, speed);
}

/// <summary>How a step's iteration ended.</summary>
/// <param name="Fault">What went wrong, if anything.</param>
/// <param name="Change">Its last iteration.</param>
/// <param name="ReferenceSpeed">The speed that errors are measured against.</param>
/// <param name="Error">The root-mean-square error that is left in the velocity.</param>
/// <param name="Iterations">How many it took.</param>
internal readonly record struct Solution(
    StepFault Fault, ShearChange Change = default, double ReferenceSpeed = 0, double Error = 0, int Iterations = 0);
