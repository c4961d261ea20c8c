namespace Gpr.Numerics;

// What happens when the drive changes: by a switch, a captured variable or a new set-up.
internal sealed partial class Solver
{
    // The sampling step of the run under way.
    private double samplingStep;

    /// <summary>A solver with this state and clock, under another drive. This one is left as it is.</summary>
    public Solver Under(Boundaries boundaries, BodyForce force)
    {
        SimulationOptions options = Problem.Options with { BodyForce = force };
        Problem changed = new(Problem.Grid, Problem.Material, boundaries, options, Levels.Now.Temperature is not null);
        Solver next = Start(changed, Domain.Components, Time);
        foreach (Declared declared in Levels.Now.Declared)
        {
            if (next.Levels.Now.Declared.FirstOrDefault(entry => entry.Name == declared.Name) is { } target)
                declared.Field.CopyTo(target.Field);
        }

        Levels.Now.Poses.CopyTo(next.Levels.Now.Poses, 0);
        next.Steps = Steps;
        next.LastTimeStep = LastTimeStep;
        next.Levels.TotalEnergy = Levels.TotalEnergy;
        next.Magnitudes.Stiffness = Magnitudes.Stiffness;
        next.Restart();
        next.Stepper.Succeed(Stepper, opensAnew: changed.HasOutlet && !HasSameOpenings(changed));
        next.Rescale(next.Magnitudes.Extremes.Speed);
        Warnings.AddRange(next.Warnings);
        next.Warnings = Warnings;
        return next;
    }

    /// <summary>Reads the user's functions again, and says whether the drive is not what it was.</summary>
    public bool ReadDrive()
    {
        Domain.Reading++;
        bool hasChanged = Drive.ReadAgain(Time) | Heat?.ReadAgain(Time) is true;
        if (hasChanged)
            Refresh();
        return hasChanged;
    }

    /// <summary>The same, after the clock was set, so that what has changed is no switch.</summary>
    public void ReadDriveAfresh()
    {
        Domain.Reading++;
        Drive.ReadAgain(Time);
        Switches.Note(Time);
    }

    /// <summary>Forgets the scales of earlier drives, and starts from the present one and a speed.</summary>
    public void Rescale(double speed)
    {
        Stiffness bare = Magnitudes.Stiffness with { Speed = speed, WallSpeed = 0, Force = 0, Stress = 0 };
        Stiffness chosen = Choice.For(bare, speed, Drive.Bounds);
        Stiffen(chosen with
        {
            ShearSpeed = Math.Max(chosen.ShearSpeed, Magnitudes.Extremes.Strain > 0 ? bare.ShearSpeed : 0),
        });
    }

    private bool HasSameOpenings(Problem other) => other.Sides.Zip(Problem.Sides).All(
        pair => pair.First == pair.Second || pair.First.Kind != BoundaryKind.Outlet);

    private void StepInTime(double stop, double sampling)
    {
        DriveChange change = Switches.ChangeAt(Time);
        if (change.IsHidden)
            ReadDrive();
        if (change.IsJump)
        {
            Stepper.Restart();
            SmoothSteps = 0;
        }

        samplingStep = sampling;
        stop = Switches.EventBefore(stop, Time);
        double longest = Switches.LongestStep(Time, stop, reach: 2 * LastTimeStep, sampling);
        Stepper.Advance(stop, Math.Min(longest, Problem.Options.MaxTimeStep));
    }

    private void WarnOfImbalance()
    {
        if (Drive.Balance.IsNoticeable && !HasWarned("balance"))
            Warn("balance", Drive.Balance.Warning(Time));
    }
}
