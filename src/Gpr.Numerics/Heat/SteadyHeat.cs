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
    // Newton's steps towards a given enthalpy, where a front makes them inexact.
    private const int MeltingRounds = 30;

    private readonly Domain domain;
    private readonly TimeLevels levels;
    private readonly Magnitudes magnitudes;
    private readonly Heat heat;
    private readonly MaterialHeat material;
    private readonly SteadyError estimate;
    private readonly Field<Cell> temperature;
    private readonly ChamberBalance balance;

    public SteadyHeat(Domain domain, TimeLevels levels, Magnitudes magnitudes, Heat heat)
    {
        this.domain = domain;
        this.levels = levels;
        this.magnitudes = magnitudes;
        this.heat = heat;
        material = MaterialHeat.Of(domain.Problem)[0];
        temperature = levels.Next.Heat!.Temperature;
        balance = new(domain, levels, heat);
        estimate = new(domain, [temperature], "search heat");
        Swings = new(domain, temperature);
    }

    public SwingDamping Swings { get; }

    public IEnumerable<SavedField> SavedFields => [.. estimate.SavedFields, Swings.SavedField];

    public IEnumerable<SavedNumber> SavedNumbers => [.. estimate.SavedNumbers, Swings.SavedNumber, .. balance.Saved];

    /// <inheritdoc cref="ChamberBalance.Surplus"/>
    public double Surplus => balance.Surplus;

    public void Begin(double inherited)
    {
        estimate.Inherited = inherited;
        balance.Begin();
        heat.Sources.MoveTo(0);
    }

    /// <summary>Takes in an iteration, and gives the root-mean-square error over the range of temperature.</summary>
    public double Judge(double count)
    {
        estimate.Observe(count);
        Swings.Observe(count, estimate.Drift / heat.Range);
        return Math.Max(estimate.Drift / heat.Range, 0.1 * balance.Imbalance);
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
        balance.NoteSources();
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
        balance.Weigh(mode);
        conduction.Correct();
        domain.Sweeper.Apply(
            Axes.None, new TemperatureRise(heat.Surfaces.Volume, Chamber.Whole, new(1, conduction.Change), temperature));
        Swings.Apply();
        Complete();
        for (int round = 0; balance.AnyFloats && round < (material.Melts ? MeltingRounds : 1); round++)
        {
            balance.KeepContents();
            Complete();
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
