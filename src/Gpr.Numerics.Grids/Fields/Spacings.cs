namespace Gpr.Numerics;

/// <summary>
/// What a stencil needs of a grid: the offset to the next point along each axis, and one over the distance to it.
/// </summary>
internal readonly struct Spacings(Grid grid)
{
    public readonly nint StrideY = grid.Block.StrideY, StrideZ = grid.Block.StrideZ;
    public readonly double InverseX = 1 / grid.Spacing.X, InverseY = 1 / grid.Spacing.Y, InverseZ = 1 / grid.Spacing.Z;
    public readonly Radii Radii = grid.Radii;

    /// <summary>The points of the square or cube around one, with that one.</summary>
    public int Neighbours => StrideZ == 0 ? 9 : 27;

    [MethodImpl(AggressiveInlining)]
    public nint ToNeighbour(int number) => number % 3 - 1 + (number / 3 % 3 - 1) * StrideY + (number / 9 - 1) * StrideZ;

    [MethodImpl(AggressiveInlining)]
    public nint Stride(int axis) => axis == 0 ? 1 : axis == 1 ? StrideY : StrideZ;

    [MethodImpl(AggressiveInlining)]
    public double Inverse(int axis) => axis == 0 ? InverseX : axis == 1 ? InverseY : InverseZ;
}

/// <summary>A number over the spacing along each axis, such as Δt/h.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct OverSpacing(double value, Grid grid)
{
    public readonly Wide X = Create(value / grid.Spacing.X);
    public readonly Wide Y = Create(value / grid.Spacing.Y);
    public readonly Wide Z = Create(value / grid.Spacing.Z);
}

/// <summary>The components of a vector. Where there are only two, Z must not be used.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct VectorView(FieldView x, FieldView y, FieldView z)
{
    public readonly FieldView X = x, Y = y, Z = z;

    [MethodImpl(AggressiveInlining)]
    public VectorView(Field[] components)
        : this(components[0], components[1], components[^1])
    {
    }
}
