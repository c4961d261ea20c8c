namespace Gpr.Numerics.Tests;

/// <summary>Runs a <see cref="FeatureMix"/>, and keeps its accounts from public results alone.</summary>
internal sealed class MixRun : IDisposable
{
    // The first steps hold the impulse of a sudden start.
    private const int StartSteps = 2;

    private readonly FeatureMix mix;
    private readonly FlowState state;
    private readonly Side[] ends;
    private readonly Balance volume, momentum, heat;

    public MixRun(FeatureMix mix)
    {
        this.mix = mix;
        Simulation = new(mix.Grid, mix.Material, mix.Boundaries, mix.Options);
        state = Simulation.State;
        ends = mix.Boundaries.Top == Boundary.Periodic ? [] : [Side.Bottom, Side.Top];
        volume = new(
            () => state.Region(mix.Material).Volume, () => [.. ends.Select(VolumeEntering)], doubt: () => ends.Sum(CutFlow));
        momentum = new(() => state.Totals().Momentum.Y, Forces);
        heat = new(() => state.Totals().Enthalpy, HeatGains);
    }

    public Simulation Simulation { get; }

    public bool HasSettled { get; private set; } = true;

    /// <summary>The net flow through the sides, over that of the greatest speed.</summary>
    public double FlowMiss =>
        Math.Abs(ends.Sum(state.FlowRateThrough)) / (mix.Section * (mix.Speed + state.Velocity().Magnitude().Max()));

    public double VolumeMiss => mix.IsSteady ? 0 : volume.Miss(least: mix.Section * mix.Grid.Size.Y);

    public double MomentumMiss => mix.IsSteady ? momentum.SteadyMiss(LeastForce) : momentum.Miss(LeastForce * mix.Duration);

    /// <summary>A steady state may have one temperature throughout, so conduction over a kelvin is the least scale.</summary>
    public double HeatMiss => mix.Material.Thermal is not { } thermal ? 0
        : mix.IsSteady ? heat.SteadyMiss(thermal.Conductivity * mix.Section / mix.Grid.Size.Y)
        : heat.Miss();

    /// <summary>Matter at rest exchanges nothing but its weight, which the ends cancel.</summary>
    private double LeastForce => 0.1 * mix.Weight + 1e-300;

    public void Run(long mostIterations)
    {
        Simulation.AddCallback(Schedule.EverySteps(1), _ =>
        {
            if (Simulation.Iterations > mostIterations)
                throw new TimeoutException($"It has taken {Simulation.Iterations} iterations in {Simulation.Steps} steps.");
            foreach (Balance balance in mix.IsSteady || Simulation.Steps < StartSteps ? [] : new[] { volume, momentum, heat })
                balance.Note(Simulation.Time);
        });
        if (mix.IsSteady)
            HasSettled = Simulation.RunToSteadyState().IsSteady;
        else
            Simulation.RunUntil(mix.Duration);
    }

    public void Dispose() => Simulation.Dispose();

    private double[] HeatGains() =>
    [
        .. ends.Concat([Side.Left, Side.Right]).Select(side => -state.HeatFlowThrough(side)),
        .. mix.Options.Obstacles.Select(body => -state.HeatFlowInto(body)),
    ];

    /// <summary>The ends count as one with the weight, since hydrostatic pressure moves nothing.</summary>
    private double[] Forces()
    {
        // A step that ends on a switch has the drive from before it.
        double before = Simulation.Time * (1 - 1e-9);
        Totals totals = state.Totals();
        double fluid = mix.Options.Ambient is { } ambient ? state.Region(ambient).Volume : 0;
        fluid += state.Region(mix.Material).Volume;
        double lightness = (mix.Material.Thermal?.Expansion ?? 0) * totals.Enthalpy / FeatureMix.HeatCapacity;
        double weight = mix.Gravity * (totals.Mass - lightness);
        return
        [
            weight - ends.Sum(side => state.ForceOn(side).Y),
            fluid * (mix.Push(before) + state.HoldingForce),
            -state.ForceOn(Side.Left).Y,
            mix.Pull(before) ?? -state.ForceOn(Side.Right).Y,
            .. ends.Select(MomentumEntering),
            .. mix.Options.Obstacles.Select(body => -state.ForceOn(body).Y),
        ];
    }

    private double VolumeEntering(Side side)
    {
        Field<Cell> share = state.Fraction(mix.Material);
        return Entering(side, (column, row, speed) => speed > 0 && side == Side.Bottom ? 1
            : speed < 0 && side == Side.Top && mix.Options.Ambient is not null ? 0
            : share[column, row]);
    }

    /// <summary>What leaves a cell that the interface cuts may be either material.</summary>
    private double CutFlow(Side side)
    {
        Field<Cell> share = state.Fraction(mix.Material);
        bool IsCut(int column, int row) => share[column, row] is > 1e-9 and < 1 - 1e-9;
        return Math.Abs(Entering(side, (column, row, speed) => IsCut(column, row) ? Math.Sign(speed) : 0));
    }

    private double MomentumEntering(Side side)
    {
        Field<Cell> density = state.Density();
        return Entering(side, (column, row, speed) =>
            speed * (speed > 0 && side == Side.Bottom ? mix.Material.Density : density[column, row]));
    }

    /// <summary>The flux into an end, of a value that is given by the cell beside it and the speed along y.</summary>
    private double Entering(Side side, Func<int, int, double, double> value)
    {
        Field along = state.FaceVelocity().Y;
        int face = side == Side.Top ? mix.Grid.CellsY : 0, row = Math.Max(face - 1, 0);
        double Area(int column) =>
            mix.Grid.Spacing.X * (mix.Grid.IsAxisymmetric ? 2 * Math.PI * along.Position(column, 0).X : 1);
        double Flux(int column) => Area(column) * along[column, face] * value(column, row, along[column, face]);
        return (side == Side.Top ? -1 : 1) * Enumerable.Range(0, mix.Grid.CellsX).Sum(Flux);
    }
}
