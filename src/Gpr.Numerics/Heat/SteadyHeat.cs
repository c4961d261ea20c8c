namespace Gpr.Numerics;

/// <summary>
/// Leads the temperature to its steady state beside the flow. Each correction solves for conduction, with just the capacity
/// in each cell that keeps convection and buoyancy stable.
/// </summary>
/// <remarks>
/// A front is where the temperature passes the melting point, so the solid fraction follows from that across one cell.
/// </remarks>
internal sealed class SteadyHeat
{
    // An even rise meets this share of the cells' capacity. With less it shakes a viscosity that depends on it.
    private const double EvenCapacity = 0.25;

    private readonly Domain domain;
    private readonly TimeLevels levels;
    private readonly Magnitudes magnitudes;
    private readonly Heat heat;
    private readonly MaterialHeat material;
    private readonly SteadyError estimate;
    private readonly Field<Cell> temperature;

    // For each chamber: the size of its sources, whether nothing holds its temperature, and the enthalpy that then does.
    private readonly (double Sources, bool Floats, double Content)[] chambers;

    public SteadyHeat(Domain domain, TimeLevels levels, Magnitudes magnitudes, Heat heat)
    {
        this.domain = domain;
        this.levels = levels;
        this.magnitudes = magnitudes;
        this.heat = heat;
        material = MaterialHeat.Of(domain.Problem)[0];
        temperature = levels.Next.Heat!.Temperature;
        chambers = new (double, bool, double)[domain.Chambers.Count];
        estimate = new(domain, [temperature], "search heat");
        Swings = new(domain, temperature);
    }

    public SwingDamping Swings { get; }

    public IEnumerable<SavedField> SavedFields => [.. estimate.SavedFields, Swings.SavedField];

    public IEnumerable<SavedNumber> SavedNumbers =>
    [
        .. estimate.SavedNumbers,
        Swings.SavedNumber,
        .. chambers.Select((_, index) => new SavedNumber(
            index == 0 ? "search enthalpy" : Invariant($"search enthalpy {index}"),
            () => chambers[index].Content,
            value => chambers[index].Content = value,
            double.IsFinite)),
    ];

    /// <summary>The greatest power that an insulated chamber gains for ever, if that is more than its error.</summary>
    public double Surplus { get; private set; }

    /// <summary>The greatest share of the heat that passes through which a chamber as a whole still gains.</summary>
    private double Imbalance { get; set; }

    public void Begin(double inherited)
    {
        estimate.Inherited = inherited;
        for (int index = 0; index < chambers.Length; index++)
            chambers[index].Content = heat.Transport.Total(domain.Chambers[index], levels.Now.Heat!.Enthalpy, levels.Now).First;
        heat.Sources.MoveTo(0);
    }

    /// <summary>Takes in an iteration, and gives the root-mean-square error over the range of temperature.</summary>
    public double Judge(double count)
    {
        estimate.Observe(count);
        Swings.Observe(count, estimate.Drift / heat.Range);
        return Math.Max(estimate.Drift / heat.Range, 0.1 * Imbalance);
    }

    /// <summary>Corrects the next temperature for the next flow.</summary>
    /// <param name="inertia">The ρ/k of the flow's corrections.</param>
    /// <param name="viscosity">Their viscosity in each cell.</param>
    /// <param name="softening">The share of the friction that a kelvin takes away.</param>
    /// <param name="mode">The least eigenvalue of −∇² that is reckoned with.</param>
    /// <param name="isCarried">Whether the flow moves heat at all.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Correct(double inertia, Scaled viscosity, double softening, double mode, bool isCarried)
    {
        StateFields next = levels.Next;
        Conduction conduction = heat.Conduction;
        Conductances terms = heat.Terms;
        heat.Sources.FindFriction();
        heat.Sources.Set(terms.Load);
        for (int index = 0; index < chambers.Length; index++)
            chambers[index].Sources = domain.Sweeper.Sum(Axes.None, new Size(new(domain), domain.Chambers[index], terms.Load)).First;
        terms.SetFaces();
        terms.AddLinks(null);
        conduction.Residual.Clear();
        if (isCarried)
            heat.Transport.Convect(conduction.Residual);

        Lifting least = new(material, magnitudes.Buoyancy / domain.Problem.Gap, inertia, viscosity, mode);
        Damping damping = new(domain.Spacings, material, isCarried, least, new(next.Velocity));
        domain.Sweeper.Apply(Axes.None, new Residual(
            new(domain, terms, temperature), heat.Surfaces.Volume, damping,
            new(2 * softening, next.Heat!.Friction), conduction.Residual, conduction.Capacity));
        Imbalance = Surplus = 0;
        for (int index = 0; index < chambers.Length; index++)
            Weigh(index, mode);
        conduction.Correct();
        domain.Sweeper.Apply(Axes.None, new Rise(Chamber.Whole, heat.Surfaces.Volume, 1, new(conduction.Change), temperature));
        Swings.Apply();
        Complete();
        for (int index = 0; index < chambers.Length; index++)
        {
            if (chambers[index].Floats)
                KeepContent(domain.Chambers[index], chambers[index].Content);
        }
    }

    /// <summary>
    /// Gives the next state the solid fraction and the enthalpy of its temperature, and what the flow sees.
    /// </summary>
    public void Complete()
    {
        StateFields next = levels.Next;
        heat.Flux?.Forget();
        if (material.Melts)
            heat.Effects.Derive();
        domain.Sweeper.Apply(Axes.None, new Phases(
            domain.Spacings, material, temperature, next.Constituents[0].Frozen?.InCells.View, next.Heat!.Enthalpy));
        if (heat.Flux is { } flux)
        {
            heat.Conduction.FillGhosts();
            heat.Terms.SetFaces();
            heat.Terms.AddLinks(null);
            flux.End();
        }

        heat.Effects.Derive();
    }

    /// <summary>Judges a chamber's net gain, and balances it if the chamber is closed.</summary>
    private void Weigh(int index, double mode)
    {
        Chamber chamber = domain.Chambers[index];
        Measured sums = domain.Sweeper.Sum(Axes.None, new Budget(
            new(domain), chamber, heat.Conduction.Residual, heat.Surfaces.Volume, heat.Terms.Anchor, heat.Conduction.Capacity));
        if (sums.Second == 0)
            return;
        bool isClosed = !domain.Chambers.IsOpen(index), floats = isClosed && sums.Third == 0;
        double gross = chambers[index].Sources + Exchanged(chamber), gain = Math.Abs(sums.First);
        double floor = 1e-3 * material.LiquidConductivity * mode * heat.Range * sums.Second;
        chambers[index].Floats = floats;
        if (!floats)
            Imbalance = Math.Max(Imbalance, gain / (gross + floor));
        else if (gain > 1e-3 * gross + floor)
            Surplus = Math.MaxMagnitude(Surplus, sums.First * domain.Grid.CellVolume);
        if (isClosed)
            Balance(chamber, sums, floats);
    }

    /// <summary>
    /// Takes the net gain out of the residual. The temperature rises evenly until the surfaces pass it on, for which a
    /// circling core would otherwise need thousands of corrections.
    /// </summary>
    private void Balance(Chamber chamber, in Measured sums, bool floats)
    {
        Field<Cell> residual = heat.Conduction.Residual, loss = floats ? heat.Surfaces.Volume : heat.Terms.Anchor;
        double rise = sums.First / (floats ? sums.Second : sums.Third + EvenCapacity * sums.Fourth);
        domain.Sweeper.Apply(Axes.None, new Relief(chamber, rise, loss, residual));
        if (!floats)
            domain.Sweeper.Apply(Axes.None, new Rise(chamber, heat.Surfaces.Volume, rise, new(null), temperature));
    }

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

    /// <summary>Newton's step, in which a front takes latent heat over the range of temperature.</summary>
    private void KeepContent(Chamber chamber, double content)
    {
        StateFields next = levels.Next;
        for (int round = 0; round < (material.Melts ? 30 : 1); round++)
        {
            Measured total = heat.Transport.Total(chamber, next.Heat!.Enthalpy, next);
            bool isPartial = heat.Effects.Hottest >= material.Solidus && heat.Effects.Coldest <= material.Liquidus;
            double width = Math.Max(heat.Effects.Hottest - heat.Effects.Coldest, material.Liquidus - material.Solidus);
            double latent = isPartial ? material.Latent / (material.LiquidCapacity * (width + 1e-300)) : 0;
            double rise = (content - total.First) / (total.Second * (1 + latent));
            domain.Sweeper.Apply(Axes.None, new Rise(chamber, heat.Surfaces.Volume, rise, new(null), temperature));
            Complete();
        }
    }

    private readonly struct Size(Rings rings, Chamber chamber, FieldView values) : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i) => new(chamber[i] * rings.Volume(i) * Abs(values[i]));
    }

    /// <summary>
    /// The capacity that keeps buoyancy from overshooting: ρc times the rate at which it turns the softest mode over, less
    /// what conduction damps. A mode spans stiff and soft matter, so it meets the geometric mean of their viscosities.
    /// </summary>
    private readonly struct Lifting(MaterialHeat material, double weight, double inertia, Scaled viscosity, double mode)
    {
        [MethodImpl(AggressiveInlining)]
        public Wide At(nint i)
        {
            Wide resistance = Create(inertia) + mode * SquareRoot(viscosity.Scale * viscosity[i]);
            Wide turning = Create(material.LiquidCapacity * weight) / resistance;
            return MaxNative(turning - Create(material.LiquidConductivity * mode), Wide.Zero);
        }
    }

    /// <summary>
    /// Explicit convection converges with a capacity of ρc u²/α, or of its Courant number if that is less.
    /// </summary>
    private readonly struct Damping(Spacings grid, MaterialHeat material, bool isCarried, Lifting least, VectorView velocity)
    {
        [MethodImpl(AggressiveInlining)]
        public Wide At(nint i)
        {
            if (!isCarried)
                return least.At(i);
            Wide x = Speed(velocity.X, i, 1), y = Speed(velocity.Y, i, grid.StrideY);
            Wide z = grid.StrideZ == 0 ? Wide.Zero : Speed(velocity.Z, i, grid.StrideZ);
            Wide crossing = (grid.InverseX * x + grid.InverseY * y + grid.InverseZ * z) / ImplicitFlow.ConvectiveCourant;
            double capacity = Math.Max(material.LiquidCapacity, material.SolidCapacity);
            Wide diffusive =
                capacity / Math.Min(material.LiquidConductivity, material.SolidConductivity) * (x * x + y * y + z * z);
            return least.At(i) + capacity * MinNative(crossing, diffusive);
        }

        [MethodImpl(AggressiveInlining)]
        private static Wide Speed(FieldView faces, nint i, nint stride) => MaxNative(Abs(faces[i]), Abs(faces[i + stride]));
    }

    /// <summary>The melting range, or the change of temperature across a cell if that is more.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Wide FrontWidth(Spacings grid, in MaterialHeat material, FieldView temperature, nint i)
    {
        Wide x = temperature[i + 1] - temperature[i - 1], y = temperature[i + grid.StrideY] - temperature[i - grid.StrideY];
        Wide z = temperature[i + grid.StrideZ] - temperature[i - grid.StrideZ];
        double range = Math.Max(material.Liquidus - material.Solidus, 1e-9 * material.Solidus);
        return MaxNative(0.5 * SquareRoot(x * x + y * y + z * z), Create(range));
    }

    /// <summary>It adds conduction to convection, and sets the capacity.</summary>
    private readonly struct Residual(
        Heating heating, FieldView volume, Damping damping, Scaled softening, FieldView residual, FieldView capacity)
        : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            Mask holds = GreaterThan(volume[i], Wide.Zero);
            residual[i] = ConditionalSelect(holds, volume[i] * residual[i] + heating.At(i).Gain, Wide.Zero);
            capacity[i] = ConditionalSelect(holds, volume[i] * damping.At(i) + softening[i], Wide.Zero);
        }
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

    private readonly struct Rise(Chamber chamber, FieldView volume, double scale, Coefficient change, FieldView temperature)
        : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) =>
            temperature[i] += ConditionalSelect(GreaterThan(chamber[i] * volume[i], Wide.Zero), scale * change[i], Wide.Zero);
    }

    private readonly struct Phases(
        Spacings grid, MaterialHeat material, FieldView temperature, FieldView? solid, FieldView enthalpy)
        : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            enthalpy[i] = material.Sensible(temperature[i]);
            if (solid is not { } frozen)
                return;
            double middle = Math.Max((material.Solidus + material.Liquidus) / 2, (1 + 1e-9) * material.Solidus);
            Wide above = (temperature[i] - Create(middle)) / FrontWidth(grid, material, temperature, i);
            frozen[i] = Clamp(Create(0.5) - above, Wide.Zero, Wide.One);
            enthalpy[i] -= material.Latent * frozen[i];
        }
    }
}
