using static System.FormattableString;

namespace Gpr.Numerics.Tests;

/// <summary>A small seeded flow along y, in any units, that mixes the features with default settings.</summary>
internal sealed class FeatureMix
{
    public const double Cool = 300, Warm = 320;

    private readonly Random random;
    private readonly double length, speed, density, stress;
    private readonly bool isRound, isSwitched;
    private readonly int drive;

    public FeatureMix(int seed)
    {
        random = new(seed);
        length = random.Decades(1e-6, 1e3);
        speed = length * random.Decades(1e-3, 1e3);
        density = random.Decades(1, 1e4);
        double reynolds = random.Decades(1e-9, 1e3), bingham = Chance(0.35) ? 0 : random.Decades(0.01, 1e4);
        double index = Chance(0.5) ? 1 : random.Between(0.3, 1.4), viscous = density * speed * speed / reynolds;
        (isRound, isSwitched, drive) = (Chance(0.3), Chance(0.3), random.Next(5));
        stress = viscous * (bingham + 4) + density * speed * speed;
        Duration = random.Between(0.1, 0.3) * length / speed;

        bool ages = Chance(0.35), conducts = Chance(0.6), isMixed = Chance(0.25);
        bool melts = conducts && drive is 1 or 3 && Chance(0.4);
        double consistency = viscous / Math.Pow(speed / length, index);
        RelaxationLaw law = ages
            ? RelaxationLaw.Houska(
                viscous * bingham / 2, viscous * bingham / 2, consistency / 2, index,
                random.Decades(0.1, 100) * speed / length, random.Decades(0.1, 10), structureConsistency: consistency / 2)
            : new HerschelBulkley(viscous * bingham, consistency, index);
        double peclet = random.Decades(0.1, 100), conductivity = density * 1000 * speed * length / peclet;
        Material = new(density, conducts && Chance(0.5) ? law.WithArrheniusShift(5e4, Cool) : law)
        {
            Temperature = 310,
            Thermal = conducts
                ? new(conductivity, 1000) { Melting = melts ? new(304, Chance(0.5) ? 304 : 307, 2e4) : null } : null,
        };
        double lighter = random.Decades(1e-3, 1), thinner = random.Decades(1e-3, 1);
        Material ambient = new(lighter * density, new Newtonian(thinner * viscous * length / speed))
        {
            Temperature = 310,
            Thermal = conducts ? new(conductivity * random.Decades(0.03, 1), 1000) : null,
        };
        int across = random.Next(12, 20), along = random.Next(14, 24);
        Grid = isRound
            ? Grid.Axisymmetric(length, 1.2 * length, across, along) : Grid.Rectangle(length, 1.2 * length, across, along);
        Boundaries = Sides(conducts, melts);
        Options = Quiet with
        {
            Obstacles = Chance(0.4) ? [Body(conducts, isStill: melts)] : [],
            Ambient = isMixed ? ambient : null,
            Fill = isMixed
                ? Shape.HalfSpace(new(0, random.Between(0.3, 0.8) * length), new(random.Between(-0.4, 0.4), 1)) : null,
            BodyForce =
                drive == 1 ? BodyForce.PerVolume((_, time) => new(0, Switch(time) * 2 * stress / length)) : BodyForce.None,
        };
        Name = Invariant(
            $"seed {seed}: drive {drive}, Re {reynolds:G2}, Bi {bingham:G2}, n {index:F1}, L {length:G2}, Pe {peclet:G2}")
            + string.Concat(
                isRound ? ", round" : "", isSwitched ? ", switched" : "", ages ? ", ages" : "", conducts ? ", conducts" : "",
                melts ? ", melts" : "", isMixed ? ", mixed" : "",
                string.Concat(Options.Obstacles.Select(body => $", {body}")));
    }

    public string Name { get; }

    public Grid Grid { get; }

    public Material Material { get; }

    public Boundaries Boundaries { get; }

    public SimulationOptions Options { get; }

    public double Duration { get; }

    public double Speed => speed;

    private bool Chance(double share) => random.NextDouble() < share;

    private double Switch(double time) => isSwitched && time >= Duration / 2 ? 0.3 : 1;

    /// <summary>A sliding wall, a force, an inflow, a pressure, or a wall with a given stress.</summary>
    private Boundaries Sides(bool conducts, bool melts)
    {
        Boundary wall = drive switch
        {
            0 => Boundary.Wall((_, time) => new(0, Switch(time) * speed)),
            4 => Boundary.StressDrivenWall((_, time) => new(0, Switch(time) * stress)),
            _ => !melts && Chance(0.2) ? Boundary.NoSlip.WithSlip(stress / 10, stress / speed) : Boundary.NoSlip,
        };
        Boundaries sides = Boundaries.Walls with
        {
            Left = isRound || Chance(0.3) ? Boundary.FreeSlip : Boundary.NoSlip,
            Right = !conducts ? wall
                : Chance(0.6) ? wall.WithTemperature(Cool)
                : wall.WithHeatTransfer(10 * Material.Thermal!.Conductivity / length, Cool),
        };
        return drive switch
        {
            1 => sides.PeriodicAlong(Axis.Y),
            2 => sides with { Bottom = Boundary.Inflow((_, time) => new(0, Switch(time) * speed)), Top = Boundary.Outlet() },
            3 => sides with
            {
                Bottom = Boundary.PressureInlet((_, time) => Switch(time) * 2.4 * stress),
                Top = Boundary.Outlet()
            },
            _ => sides,
        };
    }

    private Obstacle Body(bool conducts, bool isStill)
    {
        Vector3D centre = length * new Vector3D(isRound ? 0 : random.Between(0.45, 0.55), random.Between(0.5, 0.6));
        Obstacle body = new(Shape.Disc(centre, random.Between(0.2, 0.25) * length));
        int motion = isStill ? 0 : random.Next(3);
        body = motion == 1 ? body.Moving(new Vector3D(0, speed / 2)) : motion == 2
            ? body.Spinning(centre, speed / length) : body;
        return conducts && Chance(0.5) ? body.WithTemperature(Warm) : body;
    }
}
