namespace Gpr.Numerics;

/// <summary>The heat that arises within the cells: the user's source, and friction.</summary>
internal sealed class HeatSources
{
    private readonly Domain domain;
    private readonly TimeLevels levels;
    private readonly Magnitudes magnitudes;
    private readonly Field<Cell> volume;
    private readonly Field<Cell>? source;
    private readonly Field<Vertex>? dissipation;
    private (double Time, int Reading, long Map) read;

    public HeatSources(Domain domain, TimeLevels levels, Magnitudes magnitudes, Field<Cell> volume)
    {
        this.domain = domain;
        this.levels = levels;
        this.magnitudes = magnitudes;
        this.volume = volume;
        source = domain.Problem.Options.HeatSource is null ? null : new(domain.Grid);
        dissipation = domain.Problem.Options.FrictionalHeating ? new(domain.Grid) : null;
    }

    /// <summary>A hash of this process's values of the source.</summary>
    public ulong Hash { get; private set; }

    /// <summary>Reads the user's function just before a time.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void MoveTo(double time)
    {
        if (source is null || domain.Problem.Options.HeatSource?.Power is not { } power)
            return;
        var wanted = (power.VariesInTime ? time : 0, domain.Reading, domain.Solids?.Version ?? 0);
        if (read == wanted)
            return;
        read = default;
        DriveBounds values = default;
        for (int number = 0; number < domain.Block.Cells.Product; number++)
        {
            Int3 cell = domain.Block.Cells.Unfold(number);
            values.Mark(source.Local(cell) =
                volume.Local(cell) > 0 ? power.At(source.LocalPosition(cell), Switches.Before(time)) : 0);
        }

        Hash = values.Hash;
        read = wanted;
    }

    /// <summary>Sets a load to the source and the next friction.</summary>
    public void Set(Field<Cell> load) => domain.Sweeper.Apply(Axes.None, new Total(
        volume,
        new(levels.Next.Fraction),
        new(source is null ? 0 : 1, source),
        new(dissipation is null ? 0 : 1, levels.Next.Heat!.Friction),
        load));

    /// <summary>Sets the next friction: ‖σ′‖ times the rate of irreversible shear. Elastic work is no heat.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void FindFriction()
    {
        if (dissipation is null)
            return;
        dissipation.Clear();
        foreach (Constituent own in levels.Next.Constituents)
        {
            if (domain.Components == 3)
                Dissipate<GeneralMotion>(own, dissipation);
            else
                Dissipate<PlanarMotion>(own, dissipation);
        }

        if (domain.Solids is { } solids)
            domain.Sweeper.Apply(
                Axes.All, new ForFluidCells(new(domain), solids.Shearing, solids.Distance.Values, dissipation));
        domain.Sweeper.Apply(Axes.None, new OfCorners(new(domain), dissipation, levels.Next.Heat!.Friction!));
    }

    private void Dissipate<TMotion>(Constituent own, Field<Vertex> sum)
        where TMotion : struct, IMotion => domain.Sweeper.Apply(Axes.All, new Dissipation<TMotion>(
            new(own.Share), magnitudes.ModulusOf(own.Index), new(own.Strain), own.FlowRate, sum));

    private readonly struct Total(FieldView volume, Coefficient fraction, Scaled source, Scaled friction, FieldView load)
        : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => load[i] = ConditionalSelect(
            GreaterThan(volume[i], Wide.Zero), volume[i] * fraction[i] * source[i] + MaxNative(friction[i], Wide.Zero),
            Wide.Zero);
    }

    private readonly struct Dissipation<TMotion>(
        Coefficient share, double modulus, StrainView<TMotion> strain, FieldView flowRate, FieldView sum) : ILaneKernel
        where TMotion : struct, IMotion
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            SymmetricLanes<TMotion> stress = Elasticity.Stress(strain.Read(i), Create(modulus));
            sum[i] += share[i] * flowRate[i] * SquareRoot(stress.ToMatrix().SymmetricDeviator(Create(0.5)).NormSquared);
        }
    }

    /// <summary>
    /// Only the fluid of a cut vertex dissipates, and all of that goes to the cells around it that hold heat.
    /// </summary>
    private readonly struct ForFluidCells(Box box, FieldView shearing, FieldView distance, FieldView dissipation)
        : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            Wide fluid = Wide.Zero;
            for (int corner = 0; corner < box.Corners; corner++)
                fluid += ConditionalSelect(GreaterThan(distance[i - box[corner]], Wide.Zero), Wide.One, Wide.Zero);
            dissipation[i] *= box.Corners * shearing[i] / MaxNative(fluid, Wide.One);
        }
    }

    private readonly struct OfCorners(Box box, FieldView vertices, FieldView mean) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            Wide sum = Wide.Zero;
            for (int corner = 0; corner < box.Corners; corner++)
                sum += vertices[i + box[corner]];
            mean[i] = sum / box.Corners;
        }
    }
}
