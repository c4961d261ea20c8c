namespace Gpr.Numerics;

/// <summary>result = a x + b y.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct LinearSum(double a, FieldView x, double b, FieldView y, FieldView result) : ILaneKernel
{
    [MethodImpl(AggressiveInlining)]
    public void At(nint i) => result[i] = a * x[i] + b * y[i];
}

[method: MethodImpl(AggressiveInlining)]
internal readonly struct Copy(FieldView source, FieldView target) : ILaneKernel
{
    [MethodImpl(AggressiveInlining)]
    public void At(nint i) => target[i] = source[i];
}

/// <summary>A copy that measures the weighted square of what it changes.</summary>
internal readonly struct Move(FieldView source, FieldView target, Coefficient weight) : IMeasuringKernel
{
    [MethodImpl(AggressiveInlining)]
    public Measures At(nint i)
    {
        Wide change = source[i] - target[i];
        target[i] = source[i];
        return new(weight[i] * (change * change));
    }
}

[method: MethodImpl(AggressiveInlining)]
internal readonly struct Fill(double value, FieldView target) : ILaneKernel
{
    [MethodImpl(AggressiveInlining)]
    public void At(nint i) => target[i] = Create(value);
}

/// <summary>A number times the mean over the corners of each box.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct CornerMean<TSpace>(Corners<TSpace> corners, FieldView values, FieldView mean, double scale = 1)
    : ILaneKernel
    where TSpace : struct, ISpace
{
    [MethodImpl(AggressiveInlining)]
    public void At(nint i) => mean[i] = scale * corners.Mean(values, i);
}

/// <summary>It measures |q|.</summary>
internal readonly struct Magnitude(FieldView values) : IMeasuringKernel
{
    [MethodImpl(AggressiveInlining)]
    public Measures At(nint i) => new(Abs(values[i]));
}
