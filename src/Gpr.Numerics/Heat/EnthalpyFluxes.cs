namespace Gpr.Numerics;

/// <summary>
/// The enthalpy that the flow takes through the faces along an axis. Each material's goes with its own volume, so air
/// never has to hold the heat of a paste; and latent heat goes with the <see cref="SolidMotion"/>.
/// </summary>
internal sealed class EnthalpyFluxes
{
    private readonly Domain domain;
    private readonly ThermalSurfaces surfaces;
    private readonly EnthalpyCurve curve;
    private readonly MaterialHeat[] heats;

    // For each material, e and c of its own part of each cell.
    private readonly Field<Cell>[] sensible;
    private readonly Field<Cell>?[] solid;
    private readonly Field<Cell>[] parts;
    private readonly Field<Cell> flux;
    private readonly Halo halo;

    // The temperature, if obstacles are heated.
    private readonly Field<Cell>? surfaceTemperature;

    public EnthalpyFluxes(Domain domain, Field<Cell> temperature, ThermalSurfaces surfaces)
    {
        surfaceTemperature = domain.Problem.Options.Obstacles.Any(obstacle => obstacle.Contact.IsGiven) ? temperature : null;
        this.domain = domain;
        this.surfaces = surfaces;
        curve = new(domain.Problem);
        heats = MaterialHeat.Of(domain.Problem)[..domain.Problem.Materials.Length];
        sensible = [.. heats.Select(_ => new Field<Cell>(domain.Grid))];
        solid = [.. heats.Select(heat => heat.Melts ? new Field<Cell>(domain.Grid) : null)];
        parts = [.. sensible, .. solid.OfType<Field<Cell>>()];
        flux = new(domain.Grid);
        halo = domain.HaloOf(2, Domain.EvenGhosts(parts));
        Solid = domain.Problem.Melts ? new(domain) : null;
    }

    public SolidMotion? Solid { get; }

    /// <summary>Shares an enthalpy between the materials. In obstacles they take the values beside them.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Split(Field<Cell> enthalpy, Field<Cell>? fraction)
    {
        for (int material = 0; material < heats.Length; material++)
        {
            domain.Sweeper.Apply(Axes.None, new Parts(
                curve, heats[material], material, new(fraction), enthalpy, sensible[material], solid[material]?.View));
        }

        Extend();
    }

    /// <summary>The same for one material whose solid fraction is given, so that it need not follow the curve.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Split(StateFields state)
    {
        domain.Sweeper.Apply(Axes.None, new SensibleOf(heats[0], state.Heat!.Temperature, sensible[0]));
        state.Constituents[0].Frozen?.InCells.CopyTo(solid[0]!);
        Extend();
    }

    /// <summary>Gives cells the enthalpy of the parts, in these shares or in those rounded to whole cells.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Join(Field<Cell>? fraction, Field<Cell> enthalpy, bool rounds = false) => domain.Sweeper.Apply(
        Axes.None, new Whole(new(fraction), rounds, Specific(0), Specific(heats.Length - 1), enthalpy));

    /// <summary>The same after the fraction has changed without a flux, as when a film drains.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Rejoin(Field<Cell> before, Field<Cell> after, Field<Cell> enthalpy) =>
        domain.Sweeper.Apply(Axes.None, new Exchanged(domain.Spacings, before, after, Specific(0), Specific(1), enthalpy));

    /// <summary>Adds what each cell gains along an axis in a time, with its share of the divergence given back.</summary>
    /// <param name="passing">The volumes that cross the faces.</param>
    /// <param name="returned">The enthalpy of what the divergence gives back.</param>
    /// <param name="result">What is added to.</param>
    /// <returns>This process's sums of the enthalpy, and of ρc, that enter through the sides.</returns>
    [MethodImpl(AggressiveOptimization)]
    public Measured Add(in Passing passing, Field<Cell> returned, Field<Cell> result)
    {
        Axes faces = (Axes)(1 << passing.Axis);
        for (int material = 0; material < heats.Length; material++)
        {
            FieldView? lag = Solid?.Lag[passing.Axis].View;
            Coefficient fluid = new(surfaceTemperature is null ? null : surfaces.Volume);
            domain.Sweeper.Apply(faces, new Crossing(passing, material, Specific(material), lag, fluid, flux));
        }

        Measured entered = default;
        foreach (ref ThermalLink link in surfaces.Links)
        {
            if (link.Side / 2 != passing.Axis || !surfaces.IsOpen(link))
                continue;
            double volume = link.Inward * passing.All(link.Face)[0];
            if (volume > 0)
                flux.View.Point(link.Face) = Entering(passing, link);
            entered.First += link.Inward * flux.View.Point(link.Face);
            for (int material = 0; material < heats.Length; material++)
                entered.Second += link.Inward * passing.Of(material, link.Face)[0] * heats[material].LiquidCapacity;
        }

        domain.Sweeper.Apply(Axes.None, new Gain(passing, flux, returned, result));
        return entered;
    }

    private double Entering(in Passing passing, in ThermalLink link)
    {
        double sum = 0;
        for (int material = 0; material < heats.Length; material++)
            sum += passing.Of(material, link.Face)[0] * heats[material].Enthalpy(surfaces.Entering(link, material));
        return sum;
    }

    private void Extend()
    {
        halo.Fill();
        if (domain.Solids is null)
            return;
        foreach (Field<Cell> part in parts)
            domain.Sweeper.Apply(Axes.None, new WetMean(domain.Spacings, surfaces.Volume, part));
        for (int material = 0; surfaceTemperature is not null && material < heats.Length; material++)
        {
            domain.Sweeper.Apply(Axes.None, new WallLine(
                domain.Spacings, heats[material], surfaces.Volume, domain.Solids.Distance.Values,
                surfaceTemperature, sensible[material]));
        }

        halo.Fill();
    }

    private OwnHeat Specific(int material) => new(sensible[material], heats[material].Latent, solid[material]?.View)
    {
        IsSharp = heats[material].Solidus == heats[material].Liquidus,
    };

    /// <summary>h = e − Λc.</summary>
    private readonly record struct OwnHeat(FieldView Sensible, double Latent, FieldView? Solid)
    {
        /// <summary>Whether c jumps at a front. A drifting solid whose edge spread would turn to mush.</summary>
        public bool IsSharp { get; init; }

        public Wide this[nint i]
        {
            [MethodImpl(AggressiveInlining)]
            get => Solid is { } frozen ? Sensible[i] - Latent * frozen[i] : Sensible[i];
        }
    }

    private readonly struct Parts(
        EnthalpyCurve curve,
        MaterialHeat heat,
        int material,
        Coefficient fraction,
        FieldView enthalpy,
        FieldView sensible,
        FieldView? solid) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            CellPhase phase = curve.At(enthalpy[i], fraction[i]);
            sensible[i] = heat.Sensible(phase.Temperature);
            if (solid is { } frozen)
                frozen[i] = material == 0 ? phase.Solid : phase.AmbientSolid;
        }
    }

    private readonly struct SensibleOf(MaterialHeat heat, FieldView temperature, FieldView sensible) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => sensible[i] = heat.Sensible(temperature[i]);
    }

    private readonly struct Whole(Coefficient fraction, bool rounds, OwnHeat main, OwnHeat ambient, FieldView enthalpy)
        : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            Wide share =
                rounds ? ConditionalSelect(GreaterThan(fraction[i], Create(0.5)), Wide.One, Wide.Zero) : fraction[i];
            enthalpy[i] = share * main[i] + (Wide.One - share) * ambient[i];
        }
    }

    /// <summary>What a cell gains comes from its own kind nearby. At the cell's temperature it might freeze for nothing.</summary>
    private readonly struct Exchanged(
        Spacings grid, FieldView before, FieldView after, OwnHeat main, OwnHeat ambient, FieldView enthalpy) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            Wide gain = after[i] - before[i], sum = Wide.Zero, weight = Wide.Zero;
            Mask gainsMain = GreaterThan(gain, Wide.Zero);
            enthalpy[i] = after[i] * main[i] + (Wide.One - after[i]) * ambient[i];
            if (gain == Wide.Zero)
                return;
            for (int around = 0; around < grid.Neighbours; around++)
            {
                nint other = i + grid.ToNeighbour(around);
                Wide share = ConditionalSelect(gainsMain, before[other], Wide.One - before[other]);
                sum += share * ConditionalSelect(gainsMain, main[other] - main[i], ambient[other] - ambient[i]);
                weight += share;
            }

            enthalpy[i] += ConditionalSelect(GreaterThan(Abs(gain) * weight, Wide.Zero), Abs(gain) * sum / weight, Wide.Zero);
        }
    }

    private readonly struct Crossing(
        Passing passing, int material, OwnHeat heat, FieldView? lag, Coefficient fluid, FieldView flux)
        : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            Wide volume = passing.Of(material, i), carried = Carried(heat.Sensible, i, volume);
            if (lag is { } behind && heat.Solid is { } solid)
            {
                Wide both = MinNative(passing.Share(material, i), passing.Share(material, i - passing.Stride));
                Wide own = volume + both * passing.At(behind[i], i);
                carried -= heat.Latent * Carried(solid, i, own, heat.IsSharp && !passing.IsRate);
            }

            flux[i] = material == 0 ? carried : flux[i] + carried;
        }

        /// <summary>The share of the donor that stays scales its slope, as in Lax and Wendroff's flux.</summary>
        [MethodImpl(AggressiveInlining)]
        private Wide Carried(FieldView q, nint i, Wide volume, bool isSharp = false)
        {
            nint low = i - passing.Stride;
            Mask fromLow = GreaterThan(volume, Wide.Zero);
            Wide own = ConditionalSelect(fromLow, q[low], q[i]), ahead = ConditionalSelect(fromLow, q[i], q[low]);
            Wide behind = ConditionalSelect(fromLow, q[low - passing.Stride], q[i + passing.Stride]);
            Wide had = ConditionalSelect(fromLow, passing.Volume(material, low), passing.Volume(material, i));
            Wide staying = passing.IsRate ? Wide.One : MaxNative(had - Abs(volume), Wide.Zero) / (had + Create(1e-200));
            Wide slope = isSharp ? Limiter.SharpHalfSlope(behind, own, ahead) : Limiter.SmoothHalfSlope(behind, own, ahead);

            // Only the first cell of an obstacle is on the line from the fluid.
            if (fluid.Varies)
            {
                Mask isFluid = GreaterThan(ConditionalSelect(fromLow, fluid[low], fluid[i]), Wide.Zero);
                slope = ConditionalSelect(isFluid, slope, 0.5 * (ahead - own));
            }

            return volume * (own + staying * slope);
        }
    }

    private readonly struct Gain(Passing passing, FieldView flux, FieldView returned, FieldView result) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            nint high = i + passing.Stride;
            Wide net = flux[i] - returned[i] * passing.All(i) - (flux[high] - returned[i] * passing.All(high));
            result[i] += net / passing.Rings.Volume(i);
        }
    }
}

/// <summary>The volumes that cross the low faces along an axis in a time, over the mean volume of a cell.</summary>
/// <param name="domain">The domain.</param>
/// <param name="axis">The axis.</param>
/// <param name="time">The time, or null for a rate.</param>
/// <param name="velocity">The velocity on those faces.</param>
/// <param name="fraction">The main material's share of each cell before, if there are two.</param>
/// <param name="mainFlux">The volume of it that crosses, if so.</param>
internal readonly struct Passing(
    Domain domain, int axis, double? time, FieldView velocity, Field? fraction = null, Field? mainFlux = null)
{
    public readonly int Axis = axis;
    public readonly nint Stride = domain.Block.Stride(axis);
    public readonly Rings Rings = new(domain);
    public readonly bool IsRate = time is null;

    private readonly double scale = (time ?? 1) * domain.Spacings.Inverse(axis);
    private readonly Coefficient main = new(fraction), mainVolume = new(mainFlux);

    [MethodImpl(AggressiveInlining)]
    public Wide At(Wide speed, nint i) => scale * Rings.LowFace(i, Stride) * speed;

    [MethodImpl(AggressiveInlining)]
    public Wide All(nint i) => At(velocity[i], i);

    [MethodImpl(AggressiveInlining)]
    public Wide Of(int material, nint i) => !main.Varies ? All(i) : material == 0 ? mainVolume[i] : All(i) - mainVolume[i];

    [MethodImpl(AggressiveInlining)]
    public Wide Share(int material, nint i) => material == 0 ? main[i] : Wide.One - main[i];

    [MethodImpl(AggressiveInlining)]
    public Wide Volume(int material, nint i) => Abs(Rings.Volume(i)) * Share(material, i);
}
