namespace Gpr.Numerics;

/// <summary>
/// Finds a steady state by steps in time, where a front meets a stream. In an iteration the solid would grow faster than
/// the flow could go around it.
/// </summary>
internal sealed class SteadyMarch(Solver solver, ImplicitStepper stepper) : SteadySearch
{
    // Drifts are counted in ticks of this share of the time in which heat crosses the gap.
    private const double TickShare = 0.005;

    // A front that still moves after this many times its own time swings for ever, if only within a cell.
    private const double Patience = 100;

    private readonly SteadyError flow = new(solver.Domain, solver.Levels.Next.Velocity);
    private readonly SteadyError heat =
        new(solver.Domain, [solver.Levels.Next.Heat!.Enthalpy], "search heat", solver.Heat!.Surfaces.Volume);

    private double steps, elapsed, error = double.PositiveInfinity;

    public override long Steps => (long)steps;

    public override double Error => error;

    public override long DefaultStepLimit => elapsed > Patience * FrontTime ? 5000 : 200_000;

    public override IEnumerable<SavedField> SavedFields => [.. flow.SavedFields, .. heat.SavedFields];

    public override IEnumerable<SavedNumber> SavedNumbers =>
    [
        new("search steps", () => steps, value => steps = value, value => value is >= 0 and < 1e18),
        new("search error", () => error, value => error = value, SavedNumber.IsNotNegative),
        new("search time", () => elapsed, value => elapsed = value),
        .. flow.SavedNumbers,
        .. heat.SavedNumbers,
    ];

    private Material Material => solver.Problem.Material;

    /// <summary>The enthalpy that a volume takes to cross the range of temperature.</summary>
    private double Sensible => Material.Density * Material.Thermal!.HeatCapacity * stepper.Flow.Heat!.Range;

    /// <summary>The same, if it also melts.</summary>
    private double Content => Sensible + Material.Density * Material.Thermal!.Melting!.LatentHeat;

    private double FrontTime => solver.Problem.ConductionTime * Content / Sensible;

    public static bool Suits(Problem problem)
    {
        bool isStirred = problem.Sides.Any(side => side.Moves) || problem.Bodies.Any(body => body.Moves)
            || (problem.Options.BodyForce.Acceleration == default && problem.Options.BodyForce != BodyForce.None)
            || problem.Periodic != Axes.None;
        return problem.Melts && (problem.IsBuoyant || problem.HasOpening || (isStirred && !problem.IsLayered));
    }

    public override void Step()
    {
        solver.Advance();
        steps++;
        elapsed += solver.LastTimeStep;
        double ticks = elapsed / (TickShare * solver.Problem.ConductionTime);
        flow.Observe(ticks);
        heat.Observe(ticks);

        // Steps resolve a flow that has frozen only against the speed that it had.
        FlowScales scales = stepper.Flow.Scales;
        bool rests = solver.Magnitudes.Speed < scales.RestSpeed;
        double speed = Math.Max(scales.TypicalSpeed, rests ? solver.Magnitudes.Stiffness.Speed : 0);
        error = Math.Max(flow.Drift == 0 ? 0 : flow.Drift / speed, heat.Drift / Content);
    }

    public override void Finish() => solver.Warn("top-heavy", HeatChecks.OfRest(solver));
}
