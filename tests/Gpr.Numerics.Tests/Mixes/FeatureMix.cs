using static System.FormattableString;

namespace Gpr.Numerics.Tests;

/// <summary>A small seeded flow along y, in any units, that mixes the features with default settings.</summary>
internal sealed class FeatureMix
{
    public const double Cool = 300, Start = 310, Warm = 320, HeatCapacity = 1000;

    private readonly Random random;
    private readonly Drive drive;
    private readonly double length, density, viscous, stress, conductivity;
    private readonly bool isRound, isSwitched, conducts, melts, isMixed, isMirrored;
    private readonly List<string> words = [];

    public FeatureMix(int seed)
    {
        random = new(seed);
        length = random.Decades(1e-6, 1e3);
        Speed = length * random.Decades(1e-3, 1e3);
        density = random.Decades(1, 1e4);
        double reynolds = random.Decades(1e-9, 1e3), bingham = Chance(0.35) ? 0 : random.Decades(0.01, 1e4);
        double index = Chance(0.5) ? 1 : random.Between(0.3, 1.4), peclet = random.Decades(0.1, 100);
        drive = (Drive)random.Next(8);
        words.Add(Invariant($"seed {seed}: {drive}, Re {reynolds:G2}, Bi {bingham:G2}, n {index:F1}, L {length:G2}"));
        viscous = density * Speed * Speed / reynolds;

        // A wall's stress works against a boundary layer, and any other drive against the whole inertia.
        stress = viscous * (bingham + 4 + (drive == Drive.Stress ? Math.Sqrt(reynolds) : reynolds));
        isRound = Chance(0.3, "round");
        isMirrored = !isRound && Chance(0.3, "mirrored");
        isMixed = Chance(drive == Drive.Weight ? 0.5 : 0.25, "mixed");
        conducts = Chance(drive == Drive.Weight && !isMixed ? 1 : 0.6, Invariant($"Pe {peclet:G2}"));

        // Frozen matter would leave no flow for a given speed to have.
        melts = conducts && drive is Drive.Force or Drive.Pressure && Chance(0.4, "melts");
        IsSteady = !isMixed && Chance(0.2, "steady");
        isSwitched = !IsSteady && drive != Drive.Weight && Chance(0.35, "switched");

        Material paste = new(density, Law(bingham, index));
        Material? ambient = isMixed ? Thin() : null;
        double crossing = TimeToCross(paste, ambient);
        Duration = random.Between(0.1, 0.3) * crossing;
        conductivity = density * HeatCapacity * length * length / (crossing * peclet);
        Material = paste with { Temperature = Start, Thermal = conducts ? Thermal() : null };
        ThermalProperties insulating = new(conductivity * random.Decades(0.03, 1), HeatCapacity);
        ambient = ambient is null ? null : ambient with { Temperature = Start, Thermal = conducts ? insulating : null };
        int across = random.Next(12, 20), along = random.Next(14, 24);
        Grid = isRound
            ? Grid.Axisymmetric(length, 1.2 * length, across, along)
            : Grid.Rectangle(length, 1.2 * length, across, along);
        Boundaries = Sides();
        Vector3D level = new(0, random.Between(0.3, 0.8) * length), tilt = new(random.Between(-0.4, 0.4), 1);
        Options = Quiet with
        {
            Obstacles = Chance(0.4) ? [Body()] : [],
            Ambient = ambient,
            Fill = isMixed ? Shape.HalfSpace(level, tilt) : null,
            BodyForce = Force(),
        };
    }

    private enum Drive { Wall, Force, Inflow, Pressure, Stress, FlowRate, Outflow, Weight }

    public string Name => string.Join(", ", words);

    public Grid Grid { get; }

    public Material Material { get; }

    public Boundaries Boundaries { get; }

    public SimulationOptions Options { get; }

    public double Duration { get; }

    public double Speed { get; }

    /// <summary>Whether to search for the steady state, and not to run in time.</summary>
    public bool IsSteady { get; }

    /// <summary>Whether a flux enters, so that the temperature has no upper bound.</summary>
    public bool IsHeatedByFlux { get; private set; }

    /// <summary>Whether a body crosses cells.</summary>
    public bool IsTowed { get; private set; }

    public double Section => isRound ? Math.PI * length * length : length;

    /// <summary>The acceleration along y, at which buoyancy is about as strong as the other drives.</summary>
    public double Gravity => drive == Drive.Weight ? -(isMixed ? 4 : 400) * stress / (density * length) : 0;

    /// <summary>About the weight that drives the flow.</summary>
    public double Weight => drive == Drive.Weight ? 4 * stress * Section : 0;

    /// <summary>The force along y of a right wall whose stress is given.</summary>
    public double? Pull(double time) =>
        drive == Drive.Stress ? Switch(time) * stress * Grid.Size.Y * (isRound ? 2 * Math.PI * length : 1) : null;

    /// <summary>The force on each volume along y.</summary>
    public double Push(double time) => drive == Drive.Force ? Switch(time) * 2 * stress / length : 0;

    private bool Chance(double share, string? word = null)
    {
        bool isSo = random.NextDouble() < share;
        if (isSo && word is not null)
            words.Add(word);
        return isSo;
    }

    private double Switch(double time) => isSwitched && time > Duration / 2 ? 0.3 : 1;

    private RelaxationLaw Law(double bingham, double index)
    {
        double yieldStress = viscous * bingham, consistency = viscous / Math.Pow(Speed / length, index);
        RelaxationLaw law = Chance(0.35, "ages")
            ? RelaxationLaw.Houska(
                yieldStress / 2, yieldStress / 2, consistency / 2, index, buildUp: random.Decades(0.1, 100) * Speed / length,
                breakDown: random.Decades(0.1, 10), structureConsistency: consistency / 2)
            : new HerschelBulkley(yieldStress, consistency, index);
        return conducts && Chance(0.5, "softens") ? law.WithArrheniusShift(5e4, Cool) : law;
    }

    private ThermalProperties Thermal() => new(conductivity, HeatCapacity)
    {
        Melting = melts ? new(304, Chance(0.5) ? 304 : 307, 2e4) : null,
        Expansion = drive == Drive.Weight && !isMixed ? 1e-3 : 0,
    };

    private Material Thin() =>
        new(random.Decades(1e-3, 1) * density, new Newtonian(random.Decades(1e-3, 1) * viscous * length / Speed));

    /// <summary>A given stress may drive what is thin or broken down far faster than the nominal speed.</summary>
    private double TimeToCross(Material paste, Material? ambient)
    {
        // Beside a mirror one wall bears the whole drive.
        double onWall = isMirrored && drive != Drive.Stress ? 2 * stress : stress;
        double Driven(Material own) => length * Math.Sqrt(own.Density / stress)
            + 1 / (own with { Structure = 0, Temperature = Warm }).ShearRate(onWall);
        double time = length / Speed;
        if (drive is Drive.Force or Drive.Pressure or Drive.Stress or Drive.Weight)
            time = Math.Min(time, Driven(paste));
        return ambient is not null && drive is Drive.Force or Drive.Stress ? Math.Min(time, Driven(ambient)) : time;
    }

    private BodyForce Force() => drive switch
    {
        Drive.Force when !isSwitched => BodyForce.PerVolume(new Vector3D(0, Push(0))),
        Drive.Force => BodyForce.PerVolume((_, time) => new(0, Push(time))),
        Drive.FlowRate when !isSwitched => BodyForce.HoldingFlowRate(Axis.Y, Speed * Section),
        Drive.FlowRate => BodyForce.HoldingFlowRate(Axis.Y, time => Switch(time) * Speed * Section),
        Drive.Weight => BodyForce.Gravity(new(0, Gravity)),
        _ => BodyForce.None,
    };

    private Boundaries Sides()
    {
        Boundaries sides = Boundaries.Walls with { Left = isRound ? Boundary.FreeSlip : LeftWall(), Right = RightWall() };
        Boundary stream = isSwitched
            ? Boundary.Inflow((_, time) => new(0, Switch(time) * Speed))
            : Boundary.Inflow(new Vector3D(0, Speed));
        Boundary inlet = isSwitched
            ? Boundary.PressureInlet((_, time) => Switch(time) * 2.4 * stress)
            : Boundary.PressureInlet(2.4 * stress);
        return drive switch
        {
            Drive.Force or Drive.FlowRate => sides.PeriodicAlong(Axis.Y),
            Drive.Inflow => sides with { Bottom = stream, Top = Boundary.Outlet() },
            Drive.Outflow when Chance(0.5, "balanced") => sides with { Bottom = stream, Top = stream },
            Drive.Outflow => sides with { Bottom = Boundary.PressureInlet(0), Top = stream },
            Drive.Pressure => sides with { Bottom = inlet, Top = Boundary.Outlet() },
            _ => sides,
        };
    }

    private Boundary LeftWall()
    {
        Boundary wall = isMirrored ? Boundary.FreeSlip : Boundary.NoSlip;
        IsHeatedByFlux = conducts && Chance(0.2, "flux");
        return IsHeatedByFlux ? wall.WithHeatFlux(conductivity * (Warm - Start) / length) : wall;
    }

    private Boundary RightWall()
    {
        double slipLength = !melts && Chance(0.15, "slip length") ? random.Decades(0.01, 1) * length : 0;
        Boundary wall = drive switch
        {
            Drive.Wall when !isSwitched => Boundary.Wall(new Vector3D(0, Speed), slipLength),
            Drive.Stress when !isSwitched => Boundary.StressDrivenWall(new Vector3D(0, stress)),
            Drive.Wall => Boundary.Wall((_, time) => new(0, Switch(time) * Speed), slipLength),
            Drive.Stress => Boundary.StressDrivenWall((_, time) => new(0, Switch(time) * stress)),
            _ when !melts && Chance(0.2, "slip law") => Boundary.NoSlip.WithSlip(stress / 10, stress / Speed),
            _ => Boundary.Wall(slipLength: slipLength),
        };
        return !conducts ? wall
            : Chance(0.6) ? wall.WithTemperature(Cool)
            : wall.WithHeatTransfer(10 * conductivity / length, Cool);
    }

    private Obstacle Body()
    {
        Vector3D centre = length * new Vector3D(isRound ? 0 : random.Between(0.45, 0.55), random.Between(0.5, 0.6));
        Obstacle body = new(Shape.Disc(centre, random.Between(0.2, 0.25) * length));
        words.Add("body");
        IsTowed = !melts && !IsSteady && Chance(1.0 / 3, "towed");
        if (IsTowed)
            body = body.Moving(new Vector3D(0, Speed / 2));
        else if (!melts && Chance(0.5, "spinning"))
            body = body.Spinning(centre, Speed / length);
        return conducts && Chance(0.5, "warm") ? body.WithTemperature(Warm) : body;
    }
}
