namespace Gpr.Numerics;

/// <summary>Where a cell is on its <see cref="EnthalpyCurve"/>.</summary>
internal struct CellPhase
{
    /// <summary>T, H, and dH/dT, which is vast where matter melts at one temperature.</summary>
    public Wide Temperature, Enthalpy, Capacity;

    /// <summary>The solid fraction of each material.</summary>
    public Wide Solid, AmbientSolid;
}

/// <summary>
/// The enthalpy of a cell whose materials share one temperature. It is a broken line with a knot at each solidus and
/// liquidus, and is upright where those coincide.
/// </summary>
internal readonly struct EnthalpyCurve
{
    public readonly double Reference;

    private readonly Knots knots;
    private readonly int count;
    private readonly Pair coldCapacity, hotCapacity;

    public EnthalpyCurve(Problem problem)
    {
        MaterialHeat[] heats = MaterialHeat.Of(problem);
        Reference = problem.Material.Temperature;
        coldCapacity = new(heats[0].SolidCapacity, heats[1].SolidCapacity);
        hotCapacity = new(heats[0].LiquidCapacity, heats[1].LiquidCapacity);

        // Each temperature is a knot with the solid side of what melts just there, and one with the liquid side.
        IEnumerable<double> temperatures = heats.Where(heat => heat.Melts)
            .SelectMany(heat => new[] { heat.Solidus, heat.Liquidus })
            .DefaultIfEmpty(Reference)
            .Order();
        Knot At(double temperature, bool isPast)
        {
            double Solid(MaterialHeat heat) => isPast && temperature >= heat.Liquidus ? 0 : heat.SolidAt(temperature);
            double Enthalpy(MaterialHeat heat) => heat.Enthalpy(temperature, Solid(heat));
            return new(
                temperature - problem.Material.Temperature,
                new(Enthalpy(heats[0]), Enthalpy(heats[1])),
                new(Solid(heats[0]), Solid(heats[1])));
        }

        foreach (Knot knot in temperatures.SelectMany(at => new[] { At(at, false), At(at, true) }).Distinct())
            knots[count++] = knot;
    }

    /// <summary>ρc of the liquids.</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide SensibleCapacity(Wide fraction) => hotCapacity.Mix(fraction);

    [MethodImpl(AggressiveInlining)]
    public CellPhase At(Wide enthalpy, Wide fraction) => Solve(Wide.One, Wide.Zero, enthalpy, fraction);

    /// <summary>The point at which aH + b(T − T₀) has a value.</summary>
    [MethodImpl(AggressiveInlining)]
    public CellPhase Solve(Wide a, Wide b, Wide value, Wide fraction)
    {
        Wide low = knots[0].Enthalpy.Mix(fraction), reached = a * low + knots[0].Rise * b;
        Wide capacity = coldCapacity.Mix(fraction);
        Wide under = MinNative(value - reached, Wide.Zero) / (a * capacity + b);
        Wide rise = Create(knots[0].Rise) + under, enthalpy = low + capacity * under;
        Wide solid = Create(knots[0].Solid.Main), ambientSolid = Create(knots[0].Solid.Ambient);
        for (int index = 1; index < count; index++)
        {
            Knot last = knots[index - 1], knot = knots[index];
            Wide high = knot.Enthalpy.Mix(fraction), next = a * high + knot.Rise * b;
            Wide share = MinNative(MaxNative(value - reached, Wide.Zero) / (next - reached + Create(1e-200)), Wide.One);
            rise += (knot.Rise - last.Rise) * share;
            enthalpy += (high - low) * share;
            solid = ConditionalSelect(GreaterThan(value, reached), Between(last.Solid.Main, knot.Solid.Main, share), solid);
            ambientSolid = ConditionalSelect(
                GreaterThan(value, reached), Between(last.Solid.Ambient, knot.Solid.Ambient, share), ambientSolid);
            capacity =
                ConditionalSelect(GreaterThan(value, reached), (high - low) / (knot.Rise - last.Rise + 1e-100), capacity);
            low = high;
            reached = next;
        }

        Wide hot = hotCapacity.Mix(fraction), over = MaxNative(value - reached, Wide.Zero) / (a * hot + b);
        return new()
        {
            Temperature = Create(Reference) + (rise + over),
            Enthalpy = enthalpy + hot * over,
            Capacity = ConditionalSelect(GreaterThan(value, reached), hot, capacity),
            Solid = solid,
            AmbientSolid = ambientSolid,
        };
    }

    [MethodImpl(AggressiveInlining)]
    private static Wide Between(double low, double high, Wide share) => Create(low) + (high - low) * share;

    private readonly record struct Pair(double Main, double Ambient)
    {
        [MethodImpl(AggressiveInlining)]
        public Wide Mix(Wide fraction) => Main * fraction + Ambient * (Wide.One - fraction);
    }

    private readonly record struct Knot(double Rise, Pair Enthalpy, Pair Solid);

    [InlineArray(4)]
    private struct Knots
    {
        private Knot first;
    }
}

/// <summary>Writes the temperature and the solid fractions of a state.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct PhaseView(StateFields state)
{
    public readonly FieldView Temperature = state.Heat!.Temperature;

    private readonly FieldView? solid = state.Constituents[0].Frozen?.InCells.View;
    private readonly FieldView? ambientSolid = state.Constituents is [_, var ambient] ? ambient.Frozen?.InCells.View : null;

    [MethodImpl(AggressiveInlining)]
    public void Write(nint i, in CellPhase phase)
    {
        FieldView temperature = Temperature;
        temperature[i] = phase.Temperature;
        if (solid is { } own)
            own[i] = phase.Solid;
        if (ambientSolid is { } other)
            other[i] = phase.AmbientSolid;
    }
}
