using System.Numerics.Tensors;

namespace Gpr.Numerics;

/// <summary>
/// The scheme that resolves shear waves. It chooses the stiffness and the stable step, and retries a step that fails.
/// </summary>
internal sealed class ExplicitStepper(Solver solver) : Stepper
{
    private const int MostProbes = 200, RampHalvings = 6;

    // A step that fails is retried at a quarter of its size, down to this share of the stable one.
    private const double LeastCaution = 1e-3;

    // The share of its greatest value by which a wall's speed or a force may change in a step.
    private const double DriveChange = 0.05;

    private readonly Workspace work = solver.Work;

    // A factor on the time step, lowered by a failure and slowly restored.
    private double caution = 1;

    public ExplicitStages Stages { get; } = ExplicitStages.For(solver.Work);

    public override IEnumerable<SavedField> SavedFields =>
    [
        new("previous pressure", work.Next.Pressure),
        .. work.ForcedVelocity.Select((cells, axis) => new SavedField($"forced velocity {"xyz"[axis]}", cells)),
    ];

    public override IEnumerable<SavedNumber> SavedNumbers =>
        [new("caution", () => caution, value => caution = value, SavedNumber.IsPositive)];

    public override SteadySearch NewSearch() => new WaveSearch(solver, this);

    public override void Advance(double stop, double greatestStep) => Advance(stop, greatestStep, 0);

    /// <summary>
    /// The same, with the shear speed of pseudo-time on the way to a steady state, or zero for real time.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Advance(double stop, double greatestStep, double waveSpeed)
    {
        while (true)
        {
            double step = Plan(stop, greatestStep, waveSpeed);
            StepFault fault = Stages.TryStep();
            if (fault == StepFault.None)
            {
                caution = Math.Min(1, 1.01 * caution);
                solver.Accept(step, stop);
                return;
            }

            SimulationException? failure = caution < LeastCaution ? SimulationException.Locate(solver, fault, step) : null;
            solver.Recover();
            caution = failure is null ? 0.25 * Math.Min(caution, step / work.Step.Stable) : 1;
            if (failure is not null)
                throw failure;
        }
    }

    public override void Refresh(bool strainChanged = false) => Stages.Refresh(strainChanged);

    public override void Restart() => work.Now.Pressure.Storage.All.CopyTo(work.Next.Pressure.Storage.All);

    public override void Clear()
    {
        IEnumerable<Field> next = work.Next.Named().Select(entry => entry.Field);
        Field[] written = [.. work.MomentumChange, .. work.ForcedVelocity, .. work.Stress, .. next];
        foreach (Field field in written)
            field.Storage.All.Clear();
        Stages.Equation.Reset();
    }

    public override double Unrest(Int3 cell) => Math.Abs(work.VolumeDefect.Local(cell));

    private static double StrainRatio(double waveSpeed, Stiffness stiffness) =>
        waveSpeed > 0 ? Math.Pow(waveSpeed / stiffness.ShearSpeed, 2) : 1;

    /// <summary>
    /// Sets the step in the workspace. Walls and forces that vary are probed at its end, and shorten it if they must.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private double Plan(double stop, double greatestStep, double waveSpeed)
    {
        DriveBounds before = work.Drive.Bounds;
        Stiffness stiffness = solver.Choice.For(work.Stiffness, work.Extremes.Speed, before);
        double stable = StepLimit.For(work, stiffness.ShearSpeed, StrainRatio(waveSpeed, stiffness));
        double step = solver.Fit(Math.Min(caution * stable, greatestStep), stop);
        for (int probe = 0; work.Problem.VariesInTime && probe < MostProbes; probe++)
        {
            work.Drive.MoveTo(solver.End(step, stop));
            DriveBounds after = work.Drive.Bounds;
            stiffness = solver.Choice.For(work.Stiffness, work.Extremes.Speed, after);
            stable = StepLimit.For(work, stiffness.ShearSpeed, StrainRatio(waveSpeed, stiffness));
            bool abrupt = Math.Abs(after.Speed - before.Speed) > DriveChange * stiffness.WallSpeed
                || Math.Abs(after.Force - before.Force) > DriveChange * stiffness.Force;
            if (step <= 1.05 * stable && !(abrupt && probe < RampHalvings))
                break;
            step /= 2;
        }

        if (solver.Time + step == solver.Time || !double.IsFinite(step))
            throw SimulationException.Stalled(solver, step);
        if (stiffness != work.Stiffness)
            Stiffen(stiffness);
        work.Drive.MoveTo(solver.End(step, stop));
        double growth = solver.SmoothSteps >= 2 && step < 4 * solver.LastTimeStep ? step / solver.LastTimeStep : 0;
        double strainRatio = StrainRatio(waveSpeed, stiffness);
        double lead = StepLimit.Lead(work, work.RestModulus, step, strainRatio);
        work.Step = new(step, step * strainRatio, Math.Max(stable, step), growth, lead);
        return step;
    }

    /// <summary>Changes the wave speeds and keeps the stress.</summary>
    private void Stiffen(Stiffness stiffness)
    {
        double ratio = work.Stiffness.ShearSpeed / stiffness.ShearSpeed;
        work.Stiffness = stiffness;
        solver.WarnOfSoftness();
        if (ratio == 1)
            return;
        foreach (Field<Vertex> strain in work.Now.Strain)
            TensorPrimitives.Multiply(strain.Storage.All, ratio * ratio, strain.Storage.All);
        solver.Refresh(strainChanged: work.Extremes.Strain > 0);
    }
}
