namespace Gpr.Numerics;

/// <summary>
/// What a stencil needs of a grid: the offset to the next point along each axis, and one over the distance to it.
/// </summary>
internal readonly struct Spacings(Grid grid)
{
    public readonly nint StrideY = grid.Block.StrideY, StrideZ = grid.Block.StrideZ;
    public readonly double InverseX = 1 / grid.Spacing.X, InverseY = 1 / grid.Spacing.Y, InverseZ = 1 / grid.Spacing.Z;

    [MethodImpl(AggressiveInlining)]
    public nint Stride(int axis) => axis == 0 ? 1 : axis == 1 ? StrideY : StrideZ;

    [MethodImpl(AggressiveInlining)]
    public double Inverse(int axis) => axis == 0 ? InverseX : axis == 1 ? InverseY : InverseZ;
}

/// <summary>result = a x + b y.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct LinearSum(double a, FieldView x, double b, FieldView y, FieldView result) : ILaneKernel
{
    [MethodImpl(AggressiveInlining)]
    public void At(nint i) => result[i] = a * x[i] + b * y[i];
}
