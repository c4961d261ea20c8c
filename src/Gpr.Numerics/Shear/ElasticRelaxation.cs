namespace Gpr.Numerics;

/// <summary>
/// The trial strain of an elastic material, D + k′ ((D_b − D)/k − v·∇D − (ĜL + LᵀĜ)′), with 1/k′ = 1/k + G/r. Relaxing
/// it for the time k′ is the model's own step, with the penalty in series with the elasticity.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct ElasticTrial<TSpace, TMotion>(
    VertexGradient<TSpace, TMotion> velocity,
    Spacings grid,
    PenaltyTime time,
    Coefficient share,
    VectorView spin,
    double lead,
    StrainView<TMotion> last,
    StrainView<TMotion> lastRate,
    StrainView<TMotion> strain,
    StrainView<TMotion> trial) : ILaneKernel
    where TSpace : struct, ISpace
    where TMotion : struct, IMotion
{
    [MethodImpl(AggressiveInlining)]
    public void At(nint i)
    {
        SymmetricLanes<TMotion> own = strain.Read(i);
        Wide step = time[i], recall = time.Frequency * step;
        Wide meanMetric = Elasticity.MeanMetric(own.NormSquared, own.Determinant);
        var recalled = SymmetricLanes<TMotion>.Combine(recall, last.Read(i), lead * recall, lastRate.Read(i));
        MatrixLanes<TMotion> gradient = velocity.Read(i);
        if (time.Laminate.IsCut)
            gradient = InFluid(gradient, i);
        var stretched = Elasticity.Stretching(own, meanMetric, gradient, step);
        trial.Write(i, own.Times(Wide.One - recall).Plus(recalled).Plus(stretched));
        for (int axis = 0; axis < (TSpace.HasDepth ? 3 : 2); axis++)
            Carry(i, grid.Stride(axis), step * velocity.Mean(axis, i) * (grid.Inverse(axis) / 12));
        if (time.Laminate.IsCut)
            trial.Write(i, SymmetricLanes<TMotion>.Select(time.Laminate.Bears(i), trial.Read(i), default));
    }

    /// <summary>The gradient in the fluid of a laminate, Ω + (L − Ω)/θ, with Ω the spin of the body.</summary>
    [MethodImpl(AggressiveInlining)]
    private MatrixLanes<TMotion> InFluid(in MatrixLanes<TMotion> l, nint i)
    {
        Wide gain = Wide.One / time.Laminate[i], excess = gain - Wide.One;
        Wide x = excess * spin.X[i], y = excess * spin.Y[i], z = excess * spin.Z[i];
        return new()
        {
            XX = gain * l.XX,
            XY = gain * l.XY + z,
            XZ = gain * l.XZ - y,
            YX = gain * l.YX - z,
            YY = gain * l.YY,
            YZ = gain * l.YZ + x,
            ZX = gain * l.ZX + y,
            ZY = gain * l.ZY - x,
            ZZ = gain * l.ZZ,
        };
    }

    /// <summary>
    /// The strain at a neighbour. In a body or the other material there is none, and the vertex's own stands for it.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private SymmetricLanes<TMotion> Beside(nint i, nint offset)
    {
        if (!time.Laminate.IsCut && !share.Varies)
            return strain.Read(i + offset);
        Mask hasOwn = time.Laminate.HasFluid(i + offset) & GreaterThan(share[i + offset], Create(VertexExtension.OwnShare));
        return SymmetricLanes<TMotion>.Select(hasOwn, strain.Read(i + offset), strain.Read(i));
    }

    /// <summary>Third-order upwind differences along one axis, from a twelfth of the Courant number.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Carry(nint i, nint stride, Wide twelfth)
    {
        Wide size = Abs(twelfth);
        var far = SymmetricLanes<TMotion>.Combine(
            -twelfth - size, Beside(i, -2 * stride), twelfth - size, Beside(i, 2 * stride));
        var near = SymmetricLanes<TMotion>.Combine(
            4 * size + 8 * twelfth, Beside(i, -stride), 4 * size - 8 * twelfth, Beside(i, stride));
        trial.Write(i, trial.Read(i).Plus(far).Plus(near).Plus(strain.Read(i).Times(-6 * size)));
    }
}

/// <summary>Relaxes the trial strain, and leaves the reflected stress 2σ⁺ − σ.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct ElasticRelaxation<TMotion>(
    PenaltyTime time,
    StrainView<TMotion> trial,
    StrainView<TMotion> strain,
    FieldView flowRate,
    BoundedSecant filter,
    StressView<TMotion> reflected) : ILawKernel
    where TMotion : struct, IMotion
{
    public static double StrainTolerance => 1e-9;

    [MethodImpl(AggressiveInlining)]
    public void Pose(nint i, Mask inside, ref Bundle bundle)
    {
        var own = SymmetricLanes<TMotion>.Select(inside, trial.Read(i), default);
        trial.Write(i, own);
        bundle.Load(own);
        bundle.Modulus = ConditionalSelect(inside, time.Modulus[i], Wide.One);
        bundle.TimeStep = ConditionalSelect(inside, time[i], Wide.One);
        bundle.FlowRate = ConditionalSelect(inside, flowRate[i], Wide.Zero);
    }

    [MethodImpl(AggressiveInlining)]
    public Measures Take(nint i, in Bundle bundle)
    {
        SymmetricLanes<TMotion> relaxed = bundle.Relaxed(trial.Read(i));
        SymmetricLanes<TMotion> stress = Elasticity.Stress(relaxed, bundle.Modulus);
        SymmetricLanes<TMotion> change = stress.Plus(Elasticity.Stress(strain.Read(i), -bundle.Modulus));
        reflected.Write(i, stress.Plus(change));
        strain.Write(i, relaxed);
        flowRate[i] = bundle.FlowRate;
        filter.Write(i, bundle.Stress, bundle.FlowRate);
        return StressChange.Measure(change.NormSquared, stress.NormSquared, time.Penalty.Inverse(i), Wide.One);
    }
}

/// <summary>k′ = 1/(1/k + G/(θr)) at each vertex.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct PenaltyTime(double frequency, Scaled modulus, Scaled penalty, Laminate laminate)
{
    public readonly double Frequency = frequency;
    public readonly Scaled Modulus = modulus, Penalty = penalty;
    public readonly Laminate Laminate = laminate;

    public Wide this[nint i]
    {
        [MethodImpl(AggressiveInlining)]
        get
        {
            Wide viscosity = Laminate.IsCut ? Laminate[i] * Penalty[i] : Penalty[i];
            return viscosity / (Frequency * viscosity + Modulus[i]);
        }
    }
}
