namespace Gpr.Numerics;

/// <summary>The mode that the corner stencil cannot see.</summary>
internal static class Checkerboard
{
    /// <summary>
    /// δ_a² δ_b² of a field, summed over the planes. It vanishes where the field varies along one axis only.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static Wide At<TSpace>(FieldView field, nint i, nint strideY, nint strideZ)
        where TSpace : struct, ISpace
    {
        Wide planar = InPlane(field + i, 1, strideY);
        return TSpace.HasDepth ? planar + (InPlane(field + i, 1, strideZ) + InPlane(field + i, strideY, strideZ)) : planar;
    }

    /// <summary>δ_a δ_b over the square that two offsets span.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Wide OnSquare(FieldView field, nint i, nint a, nint b) =>
        field[i] - field[i + a] - (field[i + b] - field[i + a + b]);

    /// <summary>δ_a² δ_b² in the plane of two strides.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Wide InPlane(FieldView centre, nint a, nint b)
    {
        FieldView low = centre - b, high = centre + b;
        Wide corners = low[-a] + low[a] + (high[-a] + high[a]), edges = low[0] + high[0] + (centre[-a] + centre[a]);
        return MultiplyAddEstimate(Create(-2.0), edges, MultiplyAddEstimate(Create(4.0), centre[0], corners));
    }
}
