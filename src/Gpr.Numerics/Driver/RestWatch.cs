namespace Gpr.Numerics;

/// <summary>Judges whether a flow in real time has come to rest.</summary>
/// <remarks>
/// A yield-stress flow slows like 1/t², so the way that is left is about its speed times the time so far. Any flow is
/// slow at first, and a wave at each turn, so that must hold for a while, and late enough.
/// </remarks>
internal sealed class RestWatch(Simulation simulation, double tolerance)
{
    // It is late enough after so many of its natural times, or after one if it has slowed to this share. Air may rush
    // through an inlet long before anything else moves.
    private const double SlowShare = 0.01, NaturalTimes = 100, MostNaturalTimes = 1e6;

    // Its temperature may still change by this share of the range, in as long again.
    private const double HeatShare = 0.01;

    // The time grows by this factor while it rests.
    private const double Wait = 1.25;

    /// <summary>An estimate from 0 to 1, by the decades that the speed has lost.</summary>
    public double Progress => Solver.Magnitudes.Speed > 0
        ? Math.Clamp(
            Math.Log(Solver.Magnitudes.Speed / Solver.Magnitudes.Stiffness.Speed) / Math.Log(SlowShare * tolerance), 0, 1)
        : 0;

    public bool IsAtRest => Solver.RestingSince > 0 && Elapsed >= Wait * Solver.RestingSince && Error <= tolerance;

    // A callback may change the drive, and with it the Solver.
    private Solver Solver => simulation.Solver;

    /// <summary>The way that matter may yet go, over the gap.</summary>
    private double Error => Speed * Elapsed / Solver.Problem.Gap;

    private double Speed => Solver.Stepper switch
    {
        ImplicitStepper { Control.Standstill.Holds: true } => 0,
        ImplicitStepper { Flow.Interface: { } surface } =>
            Math.Max(surface.PrevailingSpeed(), Solver.Magnitudes.Drive.Speed),
        _ => Solver.Magnitudes.Speed,
    };

    private double Elapsed => Solver.Time - Solver.StartTime;

    /// <summary>Takes in a step.</summary>
    public void Observe()
    {
        IReadOnlyList<double> events = Solver.Problem.Options.EventTimes;

        // Matter that stands may yet melt, soften or rise.
        bool isHeating = Solver.Problem.HeatActs && Solver.Heat!.Pace() * Elapsed > HeatShare;
        bool rests = Error <= tolerance && !isHeating && IsLate() && (events.Count == 0 || Solver.Time > events[^1]);
        Solver.RestingSince = !rests ? 0 : Solver.RestingSince > 0 ? Solver.RestingSince : Elapsed;
    }

    private bool IsLate()
    {
        Stiffness scales = Solver.Magnitudes.Stiffness;
        bool hasSlowed = Speed <= SlowShare * scales.Speed;
        double natural = FlowScales.NaturalTime(Solver.Problem, scales);
        if (Solver.Problem.HeatActs && Elapsed < Solver.Problem.ConductionTime / 10)
            return false;
        if (!scales.IsDriven || !double.IsFinite(natural))
            return hasSlowed || !scales.IsDriven;

        // Matter that thins strongly flows very slowly near its yield stress, and yet goes far.
        double marginal = FlowScales.NaturalTime(Solver.Problem, scales, share: 1 / NaturalTimes);
        return Elapsed > (hasSlowed ? natural : Math.Clamp(marginal, NaturalTimes * natural, MostNaturalTimes * natural));
    }
}
