namespace Gpr.Numerics;

/// <summary>
/// A step failed, and failed again when retried smaller. The simulation still holds its last good state, which can be
/// read and saved.
/// </summary>
public sealed class SimulationException : Exception
{
    private const string Frozen =
        "If frozen matter covers any cell of an inflow, or joins walls that move apart, no flow exists. "
        + "Keep the wall warm beside the inflow, or drive the flow by pressure or stress.";

    private SimulationException(string message, double time, Vector3D position)
        : base(message)
    {
        Time = time;
        Position = position;
    }

    /// <summary>The time of the last good state.</summary>
    public double Time { get; }

    /// <summary>Where the step failed.</summary>
    public Vector3D Position { get; }

    /// <summary>Finds the worst place in a step that has just failed.</summary>
    internal static SimulationException Locate(Solver solver, StepFault fault, double step)
    {
        StateFields next = solver.Levels.Next;
        IEquationOfState? equation = solver.Problem.Material.EquationOfState;
        double Badness(Int3 cell)
        {
            if (fault == StepFault.TooCold)
                return -next.Heat!.Temperature.Local(cell);
            double density = next.CarrierDensity.Local(cell), defect = solver.Stepper.Unrest(cell);
            if (!(density > 0 && double.IsFinite(defect)))
                return double.MaxValue;
            double pressure = solver.Problem.ReferencePressure + next.Pressure.Local(cell);
            bool exists = equation is null || equation.SoundSpeed(density, pressure) > 0;
            return !exists ? double.MaxValue : fault == StepFault.Negative ? -next.Density.Local(cell) : defect;
        }

        Vector3D position = Worst(solver.Levels.Now.Density, Badness);
        string what = fault switch
        {
            StepFault.Negative => "Density or pressure left the range of the equation of state",
            StepFault.NotFinite => "The state stopped being finite",
            StepFault.ShearDiverged => "The iteration of implicit shear did not converge",
            StepFault.HeatDiverged => "The iteration of heat conduction did not converge",
            StepFault.TooCold => "The temperature fell to 0 K or below",
            _ => "The pressure iteration did not converge",
        };
        string remedy = fault == StepFault.TooCold
            ? "Temperatures are in K; weaken any heat flux or source that cools it. "
                + "A search may also end so if friction heats without bound; then use RunUntil."
            : fault is StepFault.ShearDiverged or StepFault.NotFinite && solver.Problem.Melts
            ? Frozen
            : solver.Problem.IsRigid
            ? "Check the law, smooth the walls, forces and initial conditions, or use more cells."
            : equation is null
            ? "Raise the shear speed or leave it out, smooth the walls, forces and initial conditions, or use more cells."
            : "Raise the pressure, weaken the jumps in the initial conditions, or check the equation of state there.";
        string retried = step > 0 ? Invariant($", even with the time step cut to {step:G3}") : "";
        string when = Invariant($"at time {solver.Time} (step {solver.Steps + 1})");
        return new($"{what} near {position} {when}{retried}. {remedy}", solver.Time, position);
    }

    internal static SimulationException Stalled(Solver solver, double step)
    {
        Vector3D position = Worst(
            solver.Levels.Now.Density,
            cell => solver.Levels.CellVelocity.Sum(velocity => Math.Abs(velocity.Local(cell))));
        return new(
            Invariant($"The time step fell to {step:G3} at time {solver.Time}, ")
            + Invariant($"with a speed of {solver.Magnitudes.Extremes.Speed:G3} near {position} and an elastic ")
            + Invariant($"strain of up to {solver.Magnitudes.Extremes.Strain:G3}. ")
            + (solver.Problem.Melts ? Frozen : "Raise the shear speed or leave it out, or weaken what drives the flow."),
            solver.Time, position);
    }

    private static Vector3D Worst(Field cells, Func<Int3, double> badness)
    {
        Communicator ranks = cells.Grid.Communicator;
        Int3 worst = cells.Indices.MaxBy(badness);
        bool isWorst = ranks.Max(badness(worst)) == badness(worst);
        bool isMine = ranks.Max(isWorst ? ranks.Rank : -1) == ranks.Rank;
        Vector3D position = isMine ? cells.LocalPosition(worst) : default;
        return new(ranks.Sum(position.X), ranks.Sum(position.Y), ranks.Sum(position.Z));
    }
}
