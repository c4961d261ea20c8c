namespace Gpr.Numerics;

/// <summary>
/// Gives the vertices just outside a material the strain or the structure of those inside, so that it travels with the
/// surface. A vertex with no share bears none of its stress.
/// </summary>
internal sealed class VertexExtension
{
    /// <summary>The share from which a vertex has a strain of its own.</summary>
    public const double OwnShare = 0.05;

    private readonly Domain domain;
    private readonly Constituent constituent;
    private readonly Field<Vertex>[] fields;
    private readonly Field<Vertex> known, reached;
    private readonly Halo halo;

    public VertexExtension(Domain domain, Constituent constituent, Field<Vertex>[] fields)
    {
        this.fields = fields;
        this.domain = domain;
        this.constituent = constituent;
        known = new(domain.Grid);
        reached = new(domain.Grid);
        halo = domain.HaloOf(1, Domain.EvenGhosts([known, .. fields]));
    }

    /// <summary>The share of the vertices that the material all but fills, and zero at the others.</summary>
    public Field<Vertex> Interior()
    {
        domain.Sweeper.Apply(Axes.All, new Owned(new(constituent.Share), 1 - OwnShare, new(null), 0, reached));
        return reached;
    }

    [MethodImpl(AggressiveOptimization)]
    public void Apply()
    {
        // A vertex with the least fluid has a stress, but no rate of flow that a structure could follow.
        double leastFluid = fields == constituent.Strain ? 0 : SolidMap.LeastShare;
        domain.Sweeper.Apply(
            Axes.All, new Owned(new(constituent.Share), 0, new(domain.Solids?.Shearing), leastFluid, known));
        for (int layer = 0; layer < Block.Ghosts; layer++)
        {
            halo.Fill();
            foreach (Field<Vertex> entry in fields)
                domain.Sweeper.Apply(Axes.All, new WetMean(domain.Spacings, known, entry));
            domain.Sweeper.Apply(Axes.All, new Spread(domain.Spacings, known, reached));
            reached.CopyTo(known);
        }
    }

    private readonly struct Owned(Coefficient share, double least, Coefficient shearing, double leastFluid, FieldView weight)
        : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => weight[i] = ConditionalSelect(
            GreaterThan(share[i], Create(least)) & GreaterThan(shearing[i], Create(leastFluid)),
            share[i] * shearing[i],
            Wide.Zero);
    }
}
