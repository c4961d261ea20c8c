namespace Gpr.Numerics;

/// <summary>
/// A material's own part of a state. Two materials each keep their strain, so no stress passes between them.
/// </summary>
/// <param name="Index">0 for the simulation's material, and 1 for the ambient one.</param>
/// <param name="Material">The material.</param>
/// <param name="IsRigid">Whether its elastic strain is negligible.</param>
/// <param name="Strain">The strain D of <see cref="Elasticity"/>.</param>
/// <param name="FlowRate">The rate of irreversible shear in the last step.</param>
/// <param name="Share">Its share of each vertex, if there is another material.</param>
internal sealed record Constituent(
    int Index, Material Material, bool IsRigid, Field<Vertex>[] Strain, Field<Vertex> FlowRate, Field<Vertex>? Share)
{
    /// <summary>Its structure, if it is thixotropic.</summary>
    public Field<Vertex>? Structure { get; init; }

    public FrozenShare? Frozen { get; init; }

    /// <summary>Its stress at one vertex.</summary>
    [MethodImpl(AggressiveOptimization)]
    public Matrix3 StressAt(nint vertex, Wide modulus) => Strain.Length == 5
        ? Elasticity.Stress(new StrainView<GeneralMotion>(Strain).Read(vertex), modulus).ToMatrix().Lane(0)
        : Elasticity.Stress(new StrainView<PlanarMotion>(Strain).Read(vertex), modulus).ToMatrix().Lane(0);

    public double ShareAt(nint vertex) => Share?.View.Point(vertex) ?? 1;
}
