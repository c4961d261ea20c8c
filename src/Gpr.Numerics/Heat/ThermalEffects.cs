namespace Gpr.Numerics;

/// <summary>
/// What the flow sees of the next temperature: its values and the solid fractions on the vertices, and buoyancy.
/// </summary>
internal sealed class ThermalEffects
{
    // A box that is heated from the side bears this share of Δρ g L as shear stress, at most.
    private const double StressShare = 1.0 / 16;

    private readonly Domain domain;
    private readonly TimeLevels levels;
    private readonly Drive drive;
    private readonly ThermalSurfaces surfaces;
    private readonly Conductances terms;
    private readonly Field<Cell> temperature;
    private readonly Field<Cell>[] solids;

    // The temperature of the surface beside a cell, and where there are obstacles how much of one that has.
    private readonly Field<Cell> surface;
    private readonly Field<Cell>? linked;
    private readonly Halo halo, surfaceHalo;
    private readonly Halo? vertexHalo;
    private readonly (int Side, SidePoint[] Layer)[] heatedSides;

    public ThermalEffects(Domain domain, TimeLevels levels, Drive drive, ThermalSurfaces surfaces, Conductances terms)
    {
        this.domain = domain;
        this.levels = levels;
        this.drive = drive;
        this.surfaces = surfaces;
        this.terms = terms;
        temperature = levels.Next.Heat!.Temperature;
        solids = [.. levels.Next.Constituents.Select(own => own.Frozen?.InCells).OfType<Field<Cell>>()];
        halo = domain.HaloOf(1, Domain.EvenGhosts([temperature, .. solids]));
        Field[] onVertices = [.. levels.Next.Constituents.Select(own => own.Frozen?.AtVertices).OfType<Field>()];
        vertexHalo = onVertices.Length > 0 ? domain.HaloOf(1, Domain.EvenGhosts(onVertices)) : null;
        surface = new(domain.Grid);
        linked = domain.Solids is null ? null : new(domain.Grid);
        surfaceHalo = domain.HaloOf(1, Domain.EvenGhosts(linked is null ? [surface] : [surface, linked]));
        heatedSides =
        [
            .. domain.Problem.SidesWhere(side => side.Contact.IsGiven || side.Admits)
                .Select(side => (side, SidePoint.On(domain.Problem, side, Axes.None, reach: 1))),
        ];
    }

    /// <summary>The least temperature of the fluid and of the surfaces.</summary>
    public double Coldest { get; private set; }

    public double Hottest { get; private set; }

    /// <summary>The range between those and the surroundings.</summary>
    public double Range { get; private set; }

    /// <summary>The heat that enters through a link, per volume of its cell.</summary>
    public double Entering(ref ThermalLink link)
    {
        if (levels.Next.Heat!.Flux is { Length: > 0 } flux && link.Coefficient > 0)
            return link.Inward * link.Section * flux[link.Side / 2].View.Point(link.Face);
        terms.Connect(ref link);
        return link.Load - link.Anchor * temperature.View.Point(link.Cell);
    }

    /// <summary>The temperature at the end of a link.</summary>
    public double OnSurface(ref ThermalLink link) => double.IsInfinity(link.Coefficient) ? link.Outside
        : link.Coefficient == 0 && link.Flux == 0 ? temperature.View.Point(link.Cell)
        : temperature.View.Point(link.Cell) + Entering(ref link) / terms.Along(link);

    [MethodImpl(AggressiveOptimization)]
    public void Derive()
    {
        halo.Fill();
        if (linked is not null)
            FillObstacles(surface, linked);
        foreach (var (side, layer) in heatedSides)
            FillSide(side, layer);
        StateFields next = levels.Next;
        Problem problem = domain.Problem;
        Weight conducting =
            new(problem.Material.Thermal!.Conductivity, problem.Materials[^1].Thermal!.Conductivity, next.Fraction);
        domain.Sweeper.Apply(Axes.All, new Around(new(domain), conducting, temperature, next.Temperature!));
        foreach (Constituent own in next.Constituents)
        {
            if (own.Frozen is not { } frozen)
                continue;
            Weight present = new(own.Index == 0 ? 1 : 0, own.Index, next.Fraction);
            domain.Sweeper.Apply(Axes.All, new Around(new(domain), present, frozen.InCells, frozen.AtVertices));
            domain.Sweeper.Apply(Axes.All, new Set(frozen.AtVertices));
        }

        vertexHalo?.Fill();
        MeasureRange();
        if (levels.Lightness is { } lightness)
            Lift(lightness);
    }

    /// <summary>In obstacles a cell has the mean temperature of the surface beside it, and further in the material's own.</summary>
    private void FillObstacles(Field<Cell> sums, Field<Cell> areas)
    {
        sums.Clear();
        areas.Clear();
        foreach (ref ThermalLink link in surfaces.Links)
        {
            if (link.Owner < domain.Problem.Sides.Length)
                continue;
            double weight = link.Section, total = areas.View.Point(link.Cell) += weight;
            sums.View.Point(link.Cell) += weight / total * (OnSurface(ref link) - sums.View.Point(link.Cell));
        }

        surfaceHalo.Fill();
        domain.Sweeper.Apply(Axes.None, new WetMean(domain.Spacings, areas, sums));
        domain.Sweeper.Apply(Axes.None, new InObstacles(surfaces.Volume, sums, domain.Problem.Material.Temperature, temperature));
        foreach (Field<Cell> solid in solids)
            domain.Sweeper.Apply(Axes.None, new WetMean(domain.Spacings, surfaces.Volume, solid));
        halo.Fill();
    }

    /// <summary>
    /// A ghost continues the line from its cell through the side. A halo passes the side's values along it.
    /// </summary>
    private void FillSide(int side, SidePoint[] layer)
    {
        foreach (SidePoint point in layer)
            surface.View.Point(point.Offset) = 0;
        foreach (ref ThermalLink link in surfaces.Links)
        {
            if (link.Owner == side)
                surface.View.Point(link.Cell) = OnSurface(ref link);
        }

        surfaceHalo.Fill();
        nint outward = domain.Block.Outward(side);
        foreach (SidePoint point in layer)
        {
            if (surface.View.Point(point.Offset) is not 0 and double wall)
                temperature.View.Point(point.Offset + outward) = 2 * wall - temperature.View.Point(point.Offset);
        }
    }

    private void MeasureRange()
    {
        Measured range = domain.Sweeper.Greatest(Axes.None, new Bounds(surfaces.Volume, temperature));
        Span<double> greatest = [range.First, range.Second, range.First, range.Second];
        foreach (ref ThermalLink link in surfaces.Links)
        {
            double own = OnSurface(ref link), outside = link.Coefficient > 0 ? link.Outside : own;
            greatest[0] = Math.Max(greatest[0], own);
            greatest[1] = Math.Max(greatest[1], -own);
            greatest[2] = Math.Max(greatest[2], Math.Max(own, outside));
            greatest[3] = Math.Max(greatest[3], -Math.Min(own, outside));
        }

        domain.Grid.Communicator.Max(greatest);
        Hottest = greatest[0];
        Coldest = -greatest[1];
        Range = greatest[2] + greatest[3];
    }

    private void Lift(Field<Cell> lightness)
    {
        Problem problem = domain.Problem;
        Vector3D gravity = problem.Options.BodyForce.Acceleration;
        Expanding main = new(problem.Material), ambient = new(problem.Materials[^1]);
        domain.Sweeper.Apply(Axes.None, new Lightening(main, ambient, new(levels.Next.Fraction), temperature, lightness));

        // Where matter can flow along gravity, its mean temperature drives it too.
        bool isOpen = false;
        for (int axis = 0; axis < 3; axis++)
            isOpen |= gravity[axis] != 0 && problem.IsOpen(axis);
        double Spread(Expanding own) => Math.Abs(own.PerKelvin)
            * (isOpen ? Math.Max(Hottest, own.Reference) - Math.Min(Coldest, own.Reference) : Hottest - Coldest);
        drive.Buoyancy = Math.Max(Spread(main), Spread(ambient)) * gravity.Length;
        drive.BuoyantStress = StressShare * drive.Buoyancy * problem.Gap;
    }

    private readonly struct Weight(double main, double ambient, Field? fraction)
    {
        private readonly Coefficient share = new(fraction);

        public Wide this[nint i]
        {
            [MethodImpl(AggressiveInlining)]
            get => main * share[i] + ambient * (Wide.One - share[i]);
        }
    }

    /// <summary>The weighted mean of the cells around each vertex.</summary>
    private readonly struct Around(Box box, Weight weight, FieldView cells, FieldView mean) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            Wide sum = Wide.Zero, weights = Wide.Zero;
            for (int corner = 0; corner < box.Corners; corner++)
            {
                Wide own = weight[i - box[corner]];
                sum += own * cells[i - box[corner]];
                weights += own;
            }

            mean[i] = ConditionalSelect(GreaterThan(weights, Wide.Zero), sum / weights, Wide.Zero);
        }
    }

    /// <summary>
    /// A solid at its melting point would creep by the least error of its enthalpy, so a trace of melt is none.
    /// </summary>
    private readonly struct Set(FieldView solid) : ILaneKernel
    {
        private const double Trace = 1e-3;

        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => solid[i] = MinNative((1 + Trace) * solid[i], Wide.One);
    }

    private readonly struct InObstacles(FieldView volume, FieldView surface, double inner, FieldView temperature) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => temperature[i] = ConditionalSelect(
            GreaterThan(volume[i], Wide.Zero),
            temperature[i],
            ConditionalSelect(GreaterThan(surface[i], Wide.Zero), surface[i], Create(inner)));
    }

    /// <summary>It measures T and −T in the fluid.</summary>
    private readonly struct Bounds(FieldView volume, FieldView temperature) : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i)
        {
            Mask holds = GreaterThan(volume[i], Wide.Zero);
            Wide none = Create(double.NegativeInfinity);
            return new(ConditionalSelect(holds, temperature[i], none), ConditionalSelect(holds, -temperature[i], none));
        }
    }

    /// <summary>ρ₀β(T − T₀).</summary>
    private readonly struct Expanding(Material material)
    {
        public readonly double PerKelvin = material.Density * material.Thermal!.Expansion, Reference = material.Temperature;

        [MethodImpl(AggressiveInlining)]
        public Wide At(Wide temperature) => PerKelvin * (temperature - Create(Reference));
    }

    private readonly struct Lightening(
        Expanding main, Expanding ambient, Coefficient fraction, FieldView temperature, FieldView lightness) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) =>
            lightness[i] = fraction[i] * main.At(temperature[i]) + (Wide.One - fraction[i]) * ambient.At(temperature[i]);
    }
}
