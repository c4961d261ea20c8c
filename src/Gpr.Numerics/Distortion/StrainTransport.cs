namespace Gpr.Numerics;

/// <summary>
/// Carries the strain along and stretches it with the new velocity: G ← G − Δt (v·∇G + GL + LᵀG), less its volume.
/// The rotation of A is left out. It winds up to the grid scale in a fluid, and errors in it would turn into stress.
/// </summary>
internal sealed class StrainTransport<TSpace, TMotion>(Workspace work, Kinematics<TSpace, TMotion> kinematics) : RowKernel
    where TSpace : struct, ISpace
    where TMotion : struct, IMotion
{
    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        Field<Vertex>[] now = work.Now.Strain, next = work.Next.Strain;
        Advect(row, now[0].View, now[1].View, now[2].View, next[0].View, next[1].View, next[2].View);
        if (TMotion.LeavesPlane)
            Advect(row, now[3].View, now[4].View, default, next[3].View, next[4].View, default);
        if (work.Now.Temperature is { } temperature)
            Advect(row, temperature.View, default, default, work.Next.Temperature!.View, default, default);
        Stretch(row);
    }

    /// <summary>Up to three fields, which share the weights.</summary>
    [MethodImpl(AggressiveOptimization)]
    private unsafe void Advect(in Row row, FieldView first, FieldView second, FieldView third, FieldView nextFirst, FieldView nextSecond, FieldView nextThird)
    {
        Vector3D spacing = work.Grid.Spacing;
        double step = work.Step.Strain / 12;
        FieldView u = kinematics.Velocity(row, 0), v = kinematics.Velocity(row, 1), w = kinematics.Velocity(row, 2);
        Wide perX = Create(step / spacing.X), perY = Create(step / spacing.Y), perZ = Create(step / spacing.Z);
        nint strideY = work.Block.StrideY, strideZ = work.Block.StrideZ;
        for (nint i = row.Start, end = row.End; i < end; i += Wide.Count)
        {
            Wide alongX = perX * u[i], alongY = perY * v[i], alongZ = TSpace.HasDepth ? perZ * w[i] : default;
            Wide total = TSpace.HasDepth ? Abs(alongX) + Abs(alongY) + Abs(alongZ) : Abs(alongX) + Abs(alongY);
            Wide spread = MultiplyAddEstimate(Create(72.0), total, Create(4.0)), own = MultiplyAddEstimate(total, Create(2.0) - 2 * spread, Wide.One);
            Upwind x = new(alongX, spread), y = new(alongY, spread), z = TSpace.HasDepth ? new(alongZ, spread) : default;
            nextFirst[i] = Sum(first.Origin + i, own, x, y, z, strideY, strideZ);
            if (second.Origin != null)
                nextSecond[i] = Sum(second.Origin + i, own, x, y, z, strideY, strideZ);
            if (third.Origin != null)
                nextThird[i] = Sum(third.Origin + i, own, x, y, z, strideY, strideZ);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static unsafe Wide Sum(double* p, Wide own, in Upwind x, in Upwind y, in Upwind z, nint strideY, nint strideZ)
    {
        Wide sum = MultiplyAddEstimate(own, Load(p), x.Apply(p, 1)) + y.Apply(p, strideY);
        return TSpace.HasDepth ? sum + z.Apply(p, strideZ) : sum;
    }

    // The padding gets no strain, so that it costs the kernels that follow nothing.
    [MethodImpl(AggressiveOptimization)]
    private void Stretch(in Row row)
    {
        StrainView<TMotion> now = new(work.Now.Strain), next = new(work.Next.Strain);
        var gradient = kinematics.Gradient(row);
        FieldView meanMetric = kinematics.MeanMetric(row, now);
        Wide step = Create(work.Step.Strain);
        nint i = row.Start;
        for (nint end = row.End; i < end; i += Wide.Count)
            next.Write(i, next.Read(i).Plus(Elasticity.Stretching(now.Read(i), meanMetric[i], gradient.Read(i), step)));
        i -= Wide.Count;
        next.Write(i, SymmetricLanes<TMotion>.Select(row.Inside(i), next.Read(i), default));
    }

    /// <summary>
    /// The weights of the four neighbours in a third-order upwind difference, from a twelfth of the Courant number. The
    /// spread holds a second difference that makes up for the growth that a forward Euler step would give.
    /// </summary>
    private readonly struct Upwind
    {
        private readonly Wide farBelow, below, above, farAbove;

        [MethodImpl(AggressiveInlining)]
        public Upwind(Wide twelfth, Wide spread)
        {
            Wide size = Abs(twelfth), even = size * spread, odd = 8 * twelfth;
            farBelow = -twelfth - size;
            below = even + odd;
            above = even - odd;
            farAbove = twelfth - size;
        }

        [MethodImpl(AggressiveInlining)]
        public unsafe Wide Apply(double* p, nint stride) => MultiplyAddEstimate(
            farBelow, Load(p - 2 * stride), MultiplyAddEstimate(below, Load(p - stride), MultiplyAddEstimate(above, Load(p + stride), farAbove * Load(p + 2 * stride))));
    }
}
