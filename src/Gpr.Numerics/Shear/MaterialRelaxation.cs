namespace Gpr.Numerics;

/// <summary>
/// The first stage of an iteration, which leaves the reflected stress and the filter's viscosity. Two materials relax
/// apart against the same velocity, each with its own penalty, and their stresses are mixed by their shares.
/// </summary>
internal sealed class MaterialRelaxation<TSpace, TMotion>
    where TSpace : struct, ISpace
    where TMotion : struct, IMotion
{
    private readonly Domain domain;
    private readonly TimeLevels levels;
    private readonly Magnitudes magnitudes;
    private readonly PenaltyShape shape;
    private readonly PinnedVelocity? pinned;
    private readonly Corners<TSpace> corners;
    private readonly Part[] parts;

    public MaterialRelaxation(
        Domain domain,
        TimeLevels levels,
        Magnitudes magnitudes,
        ShearFields fields,
        PenaltyShape shape,
        PinnedVelocity? pinned,
        History[][] strain)
    {
        this.domain = domain;
        this.levels = levels;
        this.magnitudes = magnitudes;
        this.shape = shape;
        this.pinned = pinned;
        corners = new(domain.Grid);
        Part PartOf(Constituent own) => new(
            own,
            Rate: [.. strain[own.Index].Select(history => (Field<Vertex>)history.Rate)],
            Ghosts: domain.HaloOf(2, levels.Next.Ghosts(own.Strain)),
            Reflected: own.Index == 0 ? fields.Reflected : new(domain.Components, () => new(domain.Grid)),
            Filter: own.Index == 0 ? fields.FilterViscosity : new(domain.Grid));
        parts = [.. levels.Next.Constituents.Select(PartOf)];
    }

    /// <summary>Relaxes, and gives the sums of <see cref="StressChange"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public Measured Apply(in ShearStep step)
    {
        Measured change = default;
        foreach (Part part in parts)
            change += part.Own.IsRigid ? RelaxRigid(step, part) : RelaxElastic(step, part);
        if (parts is [var main, var ambient])
        {
            domain.Sweeper.Apply(Axes.All, new Mixture(
                main.Own.Share!, new(main.Reflected), main.Filter, new(ambient.Reflected), ambient.Filter));
        }

        return change;
    }

    [MethodImpl(AggressiveOptimization)]
    private Measured RelaxRigid(in ShearStep step, Part part) => Sweep(part, new RigidRelaxation<TSpace, TMotion>(
        gradient: new(corners, domain.Spacings.Radii, levels.CellVelocity),
        modulus: new(magnitudes.ModulusOf(part.Own.Index), shape.Modulus),
        penalty: shape.PenaltyOf(part.Own.Index, step.Penalty),
        laminate: new(domain.Solids?.Shearing),
        trial: new(part.Reflected.Entries),
        strain: new(part.Own.Strain),
        flowRate: part.Own.FlowRate.View,
        solid: part.Own.Frozen?.AtVertices.View,
        filter: Filter(step, part),
        reflected: new(part.Reflected)));

    [MethodImpl(AggressiveOptimization)]
    private Measured RelaxElastic(in ShearStep step, Part part)
    {
        int index = part.Own.Index;
        Scaled modulus = new(magnitudes.ModulusOf(index), shape.Modulus);
        PenaltyTime time = new(step.Frequency, modulus, shape.PenaltyOf(index, step.Penalty), new(domain.Solids?.Shearing));
        StrainView<TMotion> strain = new(part.Own.Strain), trial = new(part.Reflected.Entries);
        part.Ghosts.Fill();
        domain.Sweeper.Apply(Axes.All, new ElasticTrial<TSpace, TMotion>(
            velocity: new(corners, domain.Spacings.Radii, levels.CellVelocity),
            grid: domain.Spacings,
            time,
            share: new(part.Own.Share),
            pinned?.Spin ?? default,
            step.Lead,
            last: new(levels.Now.Constituents[index].Strain),
            lastRate: new(part.Rate),
            strain,
            trial));
        return Sweep(
            part,
            new ElasticRelaxation<TMotion>(time, trial, strain, part.Own.FlowRate, Filter(step, part), new(part.Reflected)));
    }

    [MethodImpl(AggressiveOptimization)]
    private Measured Sweep<TKernel>(Part part, TKernel kernel)
        where TKernel : struct, ILawKernel => part.Own.Share is { } share
        ? domain.Sweeper.SumRows(Axes.All, new LawSweep<Within<TKernel>>(shape.LawOf(part.Own.Index), new(share, kernel)))
        : domain.Sweeper.SumRows(Axes.All, new LawSweep<TKernel>(shape.LawOf(part.Own.Index), kernel));

    private BoundedSecant Filter(in ShearStep step, Part part)
    {
        Scaled share = shape.PenaltyOf(part.Own.Index, 1);
        return new(share.Scale * step.Filter, share.Scale * step.SolidFilter, share.Shape, part.Filter.View);
    }

    private sealed record Part(
        Constituent Own, Field<Vertex>[] Rate, Halo Ghosts, StressField Reflected, Field<Vertex> Filter);

    /// <summary>A kernel on the vertices where a material is, with its measures in proportion to the share.</summary>
    private readonly struct Within<TKernel>(FieldView share, TKernel kernel) : ILawKernel
        where TKernel : struct, ILawKernel
    {
        private readonly TKernel inner = kernel;

        public static double StrainTolerance => TKernel.StrainTolerance;

        [MethodImpl(AggressiveInlining)]
        public void Pose(nint i, Mask inside, ref Bundle bundle) =>
            Unsafe.AsRef(in inner).Pose(i, inside & GreaterThan(share[i], Wide.Zero), ref bundle);

        [MethodImpl(AggressiveInlining)]
        public Measures Take(nint i, in Bundle bundle)
        {
            Measures whole = Unsafe.AsRef(in inner).Take(i, bundle);
            Wide own = share[i];
            return new(own * whole.First, own * whole.Second, own * whole.Third, own * whole.Fourth);
        }
    }

    /// <summary>fσ₁ + (1 − f)σ₂. Mixed rates would let a plug creep along its surface.</summary>
    private readonly struct Mixture(
        FieldView share, StressView<TMotion> stress, FieldView filter, StressView<TMotion> ambient, FieldView ambientFilter)
        : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            Wide own = share[i], other = Wide.One - own;
            stress.Write(i, SymmetricLanes<TMotion>.Combine(own, stress.Read(i), other, ambient.Read(i)));
            filter[i] = own * filter[i] + other * ambientFilter[i];
        }
    }
}
