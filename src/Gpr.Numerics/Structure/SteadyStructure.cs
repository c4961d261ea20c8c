namespace Gpr.Numerics;

/// <summary>
/// Leads the structure to its steady state beside the flow. Each vertex takes its own step, as long as transport allows,
/// with the kinetics implicit.
/// </summary>
internal sealed class SteadyStructure
{
    // Transport is measured over this share of the time in which matter crosses a cell.
    private const double ProbeCourant = 0.02;

    // A vertex goes at most this share of the way to its equilibrium, so that the flow can follow.
    private const double Approach = 0.5;

    private readonly Domain domain;
    private readonly TimeLevels levels;
    private readonly Magnitudes magnitudes;
    private readonly Ageing ageing;
    private readonly Field<Vertex> structure, before;
    private readonly SteadyError estimate;
    private double updates, imbalance;

    public SteadyStructure(Domain domain, TimeLevels levels, Magnitudes magnitudes, Ageing ageing)
    {
        this.domain = domain;
        this.levels = levels;
        this.magnitudes = magnitudes;
        this.ageing = ageing;
        structure = levels.Next.Constituents[0].Structure!;
        before = new(domain.Grid);
        estimate = new(domain, [structure], "search structure", domain.Solids?.Shearing);
    }

    /// <summary>The root-mean-square error, over the greatest structure.</summary>
    public double Error => Math.Max(estimate.Drift, imbalance) / Math.Max(
        domain.Sweeper.Greatest(Axes.All, new Magnitude(structure)).First, 1e-3);

    public IEnumerable<SavedField> SavedFields => estimate.SavedFields;

    public IEnumerable<SavedNumber> SavedNumbers =>
    [
        .. estimate.SavedNumbers,
        new("search structure updates", () => updates, value => updates = value),
        new("search structure imbalance", () => imbalance, value => imbalance = value),
    ];

    [MethodImpl(AggressiveOptimization)]
    public void Correct(bool isCarried)
    {
        StateFields next = levels.Next;
        isCarried &= magnitudes.CrossingRate > 0;
        double probe = isCarried ? ProbeCourant / magnitudes.CrossingRate : double.PositiveInfinity;
        structure.CopyTo(before);
        if (isCarried)
            ageing.Transport.Continue(next.Velocity, 0, probe);
        KineticInputs inputs = new(next.Constituents[0], next.Temperature, domain.Solids?.Shearing);
        Measured sums = domain.Sweeper.SumRows(Axes.All, new Update(
            inputs, domain.Spacings, new(domain), new(levels.CellVelocity), isCarried, 1 / probe, before, structure));
        ageing.Extend();

        // A step of no length gives inflows their values back.
        if (isCarried)
            ageing.Transport.Continue(next.Velocity, 0, 0);

        // Where matter circles, slow kinetics change it too little for a drift to show.
        bool circles = isCarried && !domain.Problem.HasOpening;
        imbalance = circles && sums.Second > 0 ? 0.1 * Math.Abs(sums.First) / sums.Second : 0;
        estimate.Observe(++updates);
    }

    /// <summary>It measures the residual, and the stiffness of the kinetics.</summary>
    private readonly struct Update(
        KineticInputs inputs,
        Spacings grid,
        Box box,
        VectorView velocity,
        bool isCarried,
        double perProbe,
        FieldView before,
        FieldView structure) : IMeasuringRow
    {
        [MethodImpl(AggressiveOptimization)]
        public Measured Run(in Row row, nint counted)
        {
            Tally<Summing> tally = new();
            for (nint i = row.Start; i < row.End; i += Wide.Count)
            {
                Mask isOwn = GreaterThan(inputs.Share(i, row.Inside(i)), Wide.Zero);
                if (isOwn == Mask.Zero)
                    continue;
                var (s, rate, temperature) = inputs.Read(i, isOwn, before);
                s = Kinetics.Admissible(s);
                var (change, slope) = inputs.Kinetics.Linearise(rate, s, temperature);
                Wide residual = change + perProbe * (structure[i] - before[i]);
                Wide step = residual / (Crossing(i) + Abs(slope) / Approach + Create(1e-200));

                // It stops at one on its way up, where a user's function may end.
                Wide ceiling = ConditionalSelect(LessThan(s, Wide.One), Wide.One, Min(2 * s, Create(Kinetics.Unbounded)));
                structure[i] = ConditionalSelect(isOwn, Clamp(s + step, 0.1 * s, Max(ceiling, s)), before[i]);
                Mask counts = isOwn & LessThan(s, Create(Kinetics.Unbounded));
                tally.Add(
                    new(ConditionalSelect(counts, residual, Wide.Zero), ConditionalSelect(counts, Abs(slope), Wide.Zero)),
                    i,
                    counted);
            }

            return tally.Result;
        }

        [MethodImpl(AggressiveInlining)]
        private Wide Crossing(nint i)
        {
            Wide greatest = Wide.Zero;
            for (int corner = 0; isCarried && corner < box.Corners; corner++)
            {
                nint cell = i - box[corner];
                Wide planar = grid.InverseX * Abs(velocity.X[cell]) + grid.InverseY * Abs(velocity.Y[cell]);
                greatest = Max(greatest, grid.StrideZ == 0 ? planar : planar + grid.InverseZ * Abs(velocity.Z[cell]));
            }

            return greatest / ImplicitFlow.ConvectiveCourant;
        }
    }
}
