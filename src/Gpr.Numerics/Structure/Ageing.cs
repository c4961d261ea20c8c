namespace Gpr.Numerics;

/// <summary>
/// What thixotropy adds to a step, after Strang: the kinetics for half of it at the last rate of flow, transport, and the
/// other half at the new rate. The iteration sees the structure for a foreseen rate, and the rate that it finds corrects
/// that.
/// </summary>
internal sealed class Ageing
{
    // The error of a corrected structure is about the first share of the correction, and the second of the warming.
    private const double CorrectionShare = 0.25, WarmingShare = 0.1;

    private readonly Domain domain;
    private readonly TimeLevels levels;
    private readonly Part[] parts;

    // What the step's change of temperature does to the second half, as a share of the structure.
    private double warming;

    public Ageing(Domain domain, TimeLevels levels, Histories past)
    {
        this.domain = domain;
        this.levels = levels;
        Transport = ScalarTransport.Of(domain, levels, carriage => carriage.HasKinetics)!;
        Part PartOf(Constituent own) => new(
            own,
            Carried: new(domain.Grid),
            past.FlowRate[own.Index]!,
            Extension: own.Share is null && domain.Solids is null ? null : new(domain, own, [own.Structure!]));
        parts = [.. levels.Next.Constituents.Where(own => own.Structure is not null).Select(PartOf)];
    }

    public ScalarTransport Transport { get; }

    /// <summary>Gives the vertices outside a material the structure of those inside, for transport to read.</summary>
    public void Extend()
    {
        foreach (Part part in parts)
            part.Extension?.Apply();
    }

    /// <summary>The first half, and transport with the next velocity unless the flow carries nothing.</summary>
    public void Carry(double start, double step, bool isCarried)
    {
        foreach (Part part in parts)
            React(part.Own, levels.Now.Constituents[part.Own.Index].Structure!, step / 2, levels.Now);
        Extend();
        if (isCarried)
            Transport.Continue(levels.Next.Velocity, start, step);
        foreach (Part part in parts)
            part.Own.Structure!.CopyTo(part.Carried);
    }

    /// <summary>The second half, at the rate of flow that its past gives for a time ahead.</summary>
    public void Foresee(double step, double ahead)
    {
        warming = 0;
        foreach (Part part in parts)
        {
            part.Rate.ExtrapolateAboveZero(ahead);
            bool warms = part.Own.Material.Law.NeedsTemperature && levels.Now.Temperature is not null;
            if (warms)
                React(part.Own, part.Carried, step / 2, levels.Now);
            double change = React(part.Own, part.Carried, step / 2, levels.Next);
            warming = warms ? Math.Max(warming, change) : warming;
        }

        Extend();
    }

    /// <summary>The second half again, at the rate that the iteration has found. It gives the error of the step.</summary>
    /// <param name="step">The step.</param>
    /// <param name="followsJump">Whether the rate has jumped, so that the first half had the wrong one.</param>
    public double Correct(double step, bool followsJump)
    {
        double error = 0;
        foreach (Part part in parts)
            error = Math.Max(error, React(part.Own, part.Carried, step / 2, levels.Next));
        Extend();
        return Math.Max((followsJump ? 1 : CorrectionShare) * error, WarmingShare * warming);
    }

    /// <summary>
    /// Follows the kinetics at a state's temperature, and gives the share by which the result has changed.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private double React(Constituent own, Field<Vertex> from, double time, StateFields heated)
    {
        KineticInputs inputs = new(own, heated.Temperature, domain.Solids?.Shearing);
        Measured sums = domain.Sweeper.SumRows(Axes.All, new Reaction(inputs, time, from, own.Structure!));
        return sums.First > 0 ? Math.Sqrt(sums.First / (sums.Second + 1e-6 * sums.Third)) : 0;
    }

    private sealed record Part(Constituent Own, Field<Vertex> Carried, History Rate, VertexExtension? Extension);

    /// <summary>It measures the squares of the change of the result and of the result itself, and the material.</summary>
    private readonly struct Reaction(KineticInputs inputs, double time, FieldView from, FieldView result) : IMeasuringRow
    {
        [MethodImpl(AggressiveOptimization)]
        public Measured Run(in Row row, nint counted)
        {
            Tally<Summing> tally = new();
            for (nint i = row.Start; i < row.End; i += Wide.Count)
            {
                Wide share = inputs.Share(i, row.Inside(i));
                Mask isOwn = GreaterThan(share, Wide.Zero);
                if (isOwn == Mask.Zero)
                    continue;
                var (structure, rate, temperature) = inputs.Read(i, isOwn, from);
                Wide next = ConditionalSelect(isOwn, inputs.Kinetics.Advance(structure, rate, temperature, time), from[i]);
                Wide change = next - result[i];
                result[i] = next;
                tally.Add(new(share * change * change, share * next * next, share), i, counted);
            }

            return tally.Result;
        }
    }
}

/// <summary>What a material's kinetics read at the vertices.</summary>
internal readonly struct KineticInputs(Constituent own, Field<Vertex>? temperature, Field<Vertex>? shearing)
{
    private readonly Coefficient share = new(own.Share), local = new(temperature);
    private readonly Laminate laminate = new(shearing);
    private readonly FieldView flowRate = own.FlowRate;
    private readonly double uniform = own.Material.Temperature;

    public Kinetics Kinetics { get; } = own.Material.Law.Kinetics!;

    /// <summary>The material's share of the lanes that are inside a row and in the fluid.</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Share(nint i, Mask inside) => ConditionalSelect(inside & laminate.HasFluid(i), share[i], Wide.Zero);

    /// <summary>The other lanes repeat one of these, so that a user's function sees no value that the flow lacks.</summary>
    [MethodImpl(AggressiveInlining)]
    public (Wide Structure, Wide Rate, Wide Temperature) Read(nint i, Mask lanes, FieldView structure)
    {
        int first = LaneMath.FirstLane(lanes);
        Wide Own(Wide values) => ConditionalSelect(lanes, values, Create(values[first]));
        return (Own(structure[i]), Own(flowRate[i]), local.Varies ? Own(local[i]) : Create(uniform));
    }
}
