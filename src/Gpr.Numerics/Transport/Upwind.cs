namespace Gpr.Numerics;

/// <summary>The value that crosses a face, from the two points on each side of it.</summary>
internal interface IUpwind
{
    /// <summary>The speed times the value on the low face of point i.</summary>
    static abstract Wide Flux(Wide speed, FieldView field, nint i, nint stride);
}

/// <summary>Third-order upwind. It is linear in the field, so an iteration has no limiter to chatter on.</summary>
internal readonly struct SmoothUpwind : IUpwind
{
    [MethodImpl(AggressiveInlining)]
    public static Wide Flux(Wide speed, FieldView field, nint i, nint stride)
    {
        Wide farLow = field[i - 2 * stride], low = field[i - stride], high = field[i], farHigh = field[i + stride];
        Wide central = MultiplyAddEstimate(Create(7.0), low + high, -(farLow + farHigh));
        Wide third = MultiplyAddEstimate(Create(3.0), low - high, farHigh - farLow);
        return 1.0 / 12 * MultiplyAddEstimate(speed, central, Abs(speed) * third);
    }
}

/// <summary>The monotonised central slope, which makes no new extreme.</summary>
internal readonly struct BoundedUpwind : IUpwind
{
    [MethodImpl(AggressiveInlining)]
    public static Wide Flux(Wide speed, FieldView field, nint i, nint stride) =>
        speed * OnFace(field, i, stride, GreaterThan(speed, Wide.Zero));

    /// <summary>The value on the low face of point i.</summary>
    [MethodImpl(AggressiveInlining)]
    public static unsafe Wide OnFace(FieldView field, nint i, nint stride, Mask fromLow)
    {
        double* p = field.Origin + i;
        Wide low = Load(p - stride), high = Load(p);
        Wide own = ConditionalSelect(fromLow, low, high);
        Wide behind = ConditionalSelect(fromLow, Load(p - 2 * stride), Load(p + stride));
        return own + Limiter.HalfSlope(behind, own, ConditionalSelect(fromLow, high, low));
    }
}

/// <summary>A velocity on the faces, and what it carries out of a cell.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct FaceFlow<TSpace>(Spacings grid, Field[] velocity)
    where TSpace : struct, ISpace
{
    private readonly FieldView u = velocity[0].View, v = velocity[1].View, w = velocity[^1].View;

    /// <summary>∇·v.</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Divergence(nint i)
    {
        Wide planar = grid.InverseX * (u[i + 1] - u[i]) + grid.InverseY * (v[i + grid.StrideY] - v[i]);
        if (TSpace.IsRound)
            planar += 0.5 * grid.Radii.Inverse[i] * (u[i + 1] + u[i]);
        return TSpace.HasDepth ? planar + grid.InverseZ * (w[i + grid.StrideZ] - w[i]) : planar;
    }

    /// <summary>Σ|u|/h, on the low faces.</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Crossing(nint i)
    {
        Wide planar = grid.InverseX * Abs(u[i]) + grid.InverseY * Abs(v[i]);
        return TSpace.HasDepth ? planar + grid.InverseZ * Abs(w[i]) : planar;
    }

    /// <summary>∇·(vq).</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Outflow<TUpwind>(FieldView q, nint i)
        where TUpwind : struct, IUpwind
    {
        Wide planar = grid.InverseX * Along<TUpwind>(u, q, i, 1) + grid.InverseY * Along<TUpwind>(v, q, i, grid.StrideY);
        if (TSpace.IsRound)
            planar += 0.5 * grid.Radii.Inverse[i] * (TUpwind.Flux(u[i + 1], q, i + 1, 1) + TUpwind.Flux(u[i], q, i, 1));
        return TSpace.HasDepth ? planar + grid.InverseZ * Along<TUpwind>(w, q, i, grid.StrideZ) : planar;
    }

    [MethodImpl(AggressiveInlining)]
    private static Wide Along<TUpwind>(FieldView speed, FieldView q, nint i, nint stride)
        where TUpwind : struct, IUpwind =>
        TUpwind.Flux(speed[i + stride], q, i + stride, stride) - TUpwind.Flux(speed[i], q, i, stride);
}
