namespace Gpr.Numerics;

/// <summary>Keeps the books of each chamber's heat as a whole, in a search for a steady state.</summary>
internal sealed class ChamberBalance(Domain domain, TimeLevels levels, Heat heat)
{
    // An even rise meets this share of the cells' capacity. With less it shakes a viscosity that depends on it.
    private const double EvenCapacity = 0.25;

    private readonly MaterialHeat material = MaterialHeat.Of(domain.Problem)[0];
    private readonly Field<Cell> temperature = levels.Next.Heat!.Temperature;

    // The size of its sources, whether nothing holds its temperature, and the enthalpy that then does.
    private readonly (double Sources, bool Floats, double Content)[] books = new (double, bool, double)[domain.Chambers.Count];

    public IEnumerable<SavedNumber> Saved => books.Select((_, index) => new SavedNumber(
        index == 0 ? "search enthalpy" : Invariant($"search enthalpy {index}"),
        () => books[index].Content,
        value => books[index].Content = value,
        double.IsFinite));

    /// <summary>The greatest power that an insulated chamber gains for ever, if that is more than its error.</summary>
    public double Surplus { get; private set; }

    /// <summary>The greatest share of the heat that passes through which a chamber still gains.</summary>
    public double Imbalance { get; private set; }

    public bool AnyFloats => Array.Exists(books, book => book.Floats);

    public void Begin()
    {
        for (int index = 0; index < books.Length; index++)
            books[index].Content = heat.Transport.Total(domain.Chambers[index], levels.Now.Heat!.Enthalpy, levels.Now).First;
    }

    /// <summary>Measures the load, before the surfaces add to it.</summary>
    public void NoteSources()
    {
        for (int index = 0; index < books.Length; index++)
        {
            Size size = new(new(domain), domain.Chambers[index], heat.Terms.Load);
            books[index].Sources = domain.Sweeper.Sum(Axes.None, size).First;
        }
    }

    /// <summary>Judges the net gain in the residual of each chamber, and balances those that are closed.</summary>
    /// <param name="mode">The least eigenvalue of −∇² that is reckoned with.</param>
    public void Weigh(double mode)
    {
        Imbalance = Surplus = 0;
        for (int index = 0; index < books.Length; index++)
        {
            Chamber chamber = domain.Chambers[index];
            Measured sums = domain.Sweeper.Sum(Axes.None, new Budget(
                new(domain), chamber, heat.Conduction.Residual, heat.Surfaces.Volume,
                heat.Terms.Anchor, heat.Conduction.Capacity));
            if (sums.Second == 0)
                continue;
            bool isClosed = !domain.Chambers.IsOpen(index), floats = books[index].Floats = isClosed && sums.Third == 0;
            double gross = books[index].Sources + Exchanged(chamber), gain = Math.Abs(sums.First);
            double floor = 1e-3 * material.LiquidConductivity * mode * heat.Range * sums.Second;
            if (!floats)
                Imbalance = Math.Max(Imbalance, gain / (gross + floor));
            else if (gain > 1e-3 * gross + floor)
                Surplus = Math.MaxMagnitude(Surplus, sums.First * domain.Grid.CellVolume);
            if (isClosed)
                Balance(chamber, sums, floats);
        }
    }

    /// <summary>
    /// One of Newton's steps towards the enthalpy that each floating chamber began with. A front takes latent heat over the
    /// range of temperature.
    /// </summary>
    public void KeepContents()
    {
        bool isPartial = heat.Effects.Hottest >= material.Solidus && heat.Effects.Coldest <= material.Liquidus;
        double width = Math.Max(heat.Effects.Hottest - heat.Effects.Coldest, material.Liquidus - material.Solidus);
        double latent = isPartial ? material.Latent / (material.LiquidCapacity * (width + 1e-300)) : 0;
        for (int index = 0; index < books.Length; index++)
        {
            if (!books[index].Floats)
                continue;
            Measured total = heat.Transport.Total(domain.Chambers[index], levels.Next.Heat!.Enthalpy, levels.Next);
            Raise(domain.Chambers[index], (books[index].Content - total.First) / (total.Second * (1 + latent)));
        }
    }

    /// <summary>
    /// Takes the net gain out of the residual. The temperature rises evenly until the surfaces pass it on, for which a
    /// circling core would otherwise need thousands of corrections.
    /// </summary>
    private void Balance(Chamber chamber, in Measured sums, bool floats)
    {
        Field<Cell> loss = floats ? heat.Surfaces.Volume : heat.Terms.Anchor;
        double rise = sums.First / (floats ? sums.Second : sums.Third + EvenCapacity * sums.Fourth);
        domain.Sweeper.Apply(Axes.None, new Relief(chamber, rise, loss, heat.Conduction.Residual));
        if (!floats)
            Raise(chamber, rise);
    }

    private void Raise(Chamber chamber, double rise) =>
        domain.Sweeper.Apply(Axes.None, new TemperatureRise(heat.Surfaces.Volume, chamber, new(rise, null), temperature));

    /// <summary>The sum of the sizes of the heat flows through the surfaces.</summary>
    private double Exchanged(Chamber chamber)
    {
        double sum = 0;
        foreach (ref ThermalLink link in heat.Surfaces.Links)
        {
            if (!chamber.Holds(link.Cell))
                continue;
            sum += link.Ring * Math.Abs(link.Load - link.Anchor * temperature.View.Point(link.Cell));
            double speed = heat.Surfaces.IsOpen(link) ? levels.Next.Velocity[link.Side / 2].View.Point(link.Face) : 0;
            sum += 0.01 * link.Ring * link.Area * Math.Abs(speed) * material.LiquidCapacity * heat.Range;
        }

        return domain.Sweeper.Sum(sum);
    }

    private readonly struct Size(Rings rings, Chamber chamber, FieldView values) : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i) => new(chamber[i] * rings.Volume(i) * Abs(values[i]));
    }

    private readonly struct Budget(
        Rings rings, Chamber chamber, FieldView residual, FieldView volume, FieldView anchor, FieldView capacity)
        : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i)
        {
            Wide ring = chamber[i] * rings.Volume(i);
            return new(ring * residual[i], ring * volume[i], ring * anchor[i], ring * capacity[i]);
        }
    }

    private readonly struct Relief(Chamber chamber, double rise, FieldView loss, FieldView residual) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => residual[i] -= rise * chamber[i] * loss[i];
    }
}

/// <summary>Adds to the temperature of a chamber's cells that hold heat.</summary>
internal readonly struct TemperatureRise(FieldView volume, Chamber chamber, Scaled rise, FieldView temperature) : ILaneKernel
{
    [MethodImpl(AggressiveInlining)]
    public void At(nint i) =>
        temperature[i] += ConditionalSelect(GreaterThan(chamber[i] * volume[i], Wide.Zero), rise[i], Wide.Zero);
}
