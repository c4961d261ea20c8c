namespace Gpr.Numerics;

/// <summary>The part of a state that conducted heat adds.</summary>
/// <param name="Enthalpy">H per volume, counted from the simulation's material at its own temperature.</param>
/// <param name="EnthalpyRate">Its mean rate of change along the paths in the last step.</param>
/// <param name="Temperature">T in the cells. That on the vertices follows from it.</param>
/// <param name="Friction">The power per volume that flow dissipates, if that heats.</param>
/// <param name="Flux">q on the faces, if it has a relaxation time.</param>
internal sealed record ThermalFields(
    Field<Cell> Enthalpy, Field<Cell> EnthalpyRate, Field<Cell> Temperature, Field<Cell>? Friction, Field[] Flux);

/// <summary>How much of a material that melts is frozen.</summary>
/// <param name="InCells">The solid fraction of its own part of each cell.</param>
/// <param name="AtVertices">The same where the law reads it.</param>
internal sealed record FrozenShare(Field<Cell> InCells, Field<Vertex> AtVertices);

/// <summary>A material's share of each cell. With no second material, the first has all.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Portion(Field? fraction, int material)
{
    private readonly Coefficient main = new(fraction);

    public Wide this[nint i]
    {
        [MethodImpl(AggressiveInlining)]
        get => material == 0 ? main[i] : Wide.One - main[i];
    }
}

/// <summary>The volume of each cell and the area of each face, over the mean. They vary on an axisymmetric grid.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Rings(Domain domain)
{
    private readonly Coefficient share = domain.Grid.IsAxisymmetric ? new(domain.Spacings.Radii.Share) : new(null);
    private readonly double halfStep = domain.Spacings.Radii.HalfStep;

    [MethodImpl(AggressiveInlining)]
    public Wide Volume(nint i) => share[i];

    [MethodImpl(AggressiveInlining)]
    public Wide LowFace(nint i, nint stride) => share[i] - Create(stride == 1 ? halfStep : 0);
}

/// <summary>The offsets from a cell to its corners, and so back from a vertex to the cells around it.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Box(Domain domain)
{
    public readonly int Corners = 1 << domain.Grid.Dimensions;

    private readonly nint y = domain.Block.StrideY, z = domain.Block.StrideZ;

    public nint this[int corner]
    {
        [MethodImpl(AggressiveInlining)]
        get => (corner & 1) + (corner >> 1 & 1) * y + (corner >> 2) * z;
    }
}
