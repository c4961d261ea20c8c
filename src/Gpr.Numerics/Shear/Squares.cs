namespace Gpr.Numerics;

/// <summary>How the four squares around a face count in the filter.</summary>
internal interface ISquares
{
    /// <summary>Whether each has its own viscosity. Otherwise they take the least of the face's vertices.</summary>
    static virtual bool HasViscosity => false;

    /// <summary>The sum of δ_a δ_b over the squares in the plane of two strides.</summary>
    Wide Twist(FieldView field, nint i, nint a, nint b);

    /// <summary>A value, or zero where a face's neighbour along its own axis is pinned.</summary>
    Wide WhereFree(Wide value, nint i);
}

internal readonly struct AllSquares : ISquares
{
    [MethodImpl(AggressiveInlining)]
    public Wide Twist(FieldView field, nint i, nint a, nint b) => Checkerboard.InPlane(field + i, a, b);

    [MethodImpl(AggressiveInlining)]
    public Wide WhereFree(Wide value, nint i) => value;
}

/// <summary>A square with a pinned corner is left out, so that nothing acts across an obstacle's surface.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct FreeSquares(SolidView solid, nint along) : ISquares
{
    [MethodImpl(AggressiveInlining)]
    public Wide Twist(FieldView field, nint i, nint a, nint b) =>
        Of(field, i, a, b) + Of(field, i, -a, b) + Of(field, i, a, -b) + Of(field, i, -a, -b);

    [MethodImpl(AggressiveInlining)]
    public Wide WhereFree(Wide value, nint i) =>
        value & AsVectorDouble(solid.IsFree(i - along, along) & solid.IsFree(i + along, along));

    /// <summary>δ_a δ_b over one square.</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Of(FieldView field, nint i, nint a, nint b)
    {
        Mask isFree = solid.IsFree(i + a, along) & solid.IsFree(i + b, along) & solid.IsFree(i + a + b, along);
        return Checkerboard.OnSquare(field, i, a, b) & AsVectorDouble(isFree);
    }
}

/// <summary>
/// Where viscosity jumps at an interface, each square has the mean of the vertices around its centre. Then a stiff material
/// holds every face that its stress depends on.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct WeightedSquares(Spacings grid, int component, FieldView viscosity, SolidView? solid) : ISquares
{
    private readonly nint along = grid.Stride(component), diagonal = 1 + grid.StrideY + grid.StrideZ;
    private readonly FreeSquares free = new(solid ?? default, grid.Stride(component));
    private readonly bool hasSolid = solid is not null;

    public static bool HasViscosity => true;

    [MethodImpl(AggressiveInlining)]
    public Wide Twist(FieldView field, nint i, nint a, nint b)
    {
        // With b across the face's own axis, the two squares on each side of it share a vertex.
        (a, b) = b == along ? (b, a) : (a, b);
        nint depth = diagonal - a - b == along ? 0 : diagonal - a - b;
        return 0.25 * (Side(field, i, a, b, i + b, depth) + Side(field, i, a, -b, i, depth));
    }

    [MethodImpl(AggressiveInlining)]
    public Wide WhereFree(Wide value, nint i) => hasSolid ? free.WhereFree(value, i) : value;

    [MethodImpl(AggressiveInlining)]
    private Wide Side(FieldView field, nint i, nint a, nint b, nint vertex, nint depth)
    {
        Wide own = Edge(vertex, depth), ahead = Edge(vertex + a, depth);
        Wide high = a == along ? own + ahead : 2 * ahead;
        Wide low = a == along ? own + Edge(vertex - a, depth) : 2 * own;
        return hasSolid
            ? high * free.Of(field, i, a, b) + low * free.Of(field, i, -a, b)
            : high * Checkerboard.OnSquare(field, i, a, b) + low * Checkerboard.OnSquare(field, i, -a, b);
    }

    [MethodImpl(AggressiveInlining)]
    private Wide Edge(nint vertex, nint depth) => viscosity[vertex] + viscosity[vertex + depth];
}
