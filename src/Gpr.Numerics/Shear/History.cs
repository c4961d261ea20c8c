namespace Gpr.Numerics;

/// <summary>
/// A field's past, as Newton's divided differences in time. They give BDF2 its base, a first guess and an error.
/// </summary>
internal sealed class History(Sweeper sweeper, string name, Field now, Field next, bool keepsCurvature)
{
    /// <summary>The mean rate of change in the last step.</summary>
    public Field Rate { get; } = now.Like();

    /// <summary>The second divided difference, where the error of a step is judged by this field.</summary>
    public Field? Curvature { get; } = keepsCurvature ? now.Like() : null;

    public IEnumerable<SavedField> Saved =>
        Curvature is null ? [new($"{name} rate", Rate)] : [new($"{name} rate", Rate), new($"{name} curvature", Curvature)];

    /// <summary>Sets the next values to the present ones, carried on at their rate for a time.</summary>
    /// <returns>The sum of the squared rates.</returns>
    public double Extrapolate(double time) =>
        sweeper.Sum(now.Nodes, new Extrapolated(now.View, time, Rate.View, next.View)).First;

    /// <summary>The same where a field at the same location is above zero. Elsewhere the values stay.</summary>
    public void ExtrapolateWhere(Field positive, double time) =>
        sweeper.Apply(now.Nodes, new Conditional(positive.View, now.View, time, Rate.View, next.View));

    /// <summary>
    /// The sums of the squared distance of the next values from the parabola through the last three, and of their
    /// squares.
    /// </summary>
    public Measured Departure(double step, double lastStep) => Curvature is null
        ? default
        : sweeper.Sum(now.Nodes,
            new FromParabola(now.View, Rate.View, Curvature.View, step, step * (step + lastStep), next.View));

    /// <summary>Takes in the next values.</summary>
    public void Record(double step, double lastStep)
    {
        if (Curvature is null)
            sweeper.Apply(now.Nodes, new LinearSum(1 / step, next.View, -1 / step, now.View, Rate.View));
        else
            sweeper.Apply(now.Nodes,
                new Differences(now.View, next.View, 1 / step, 1 / (step + lastStep), Rate.View, Curvature.View));
    }

    private readonly struct Extrapolated(FieldView now, double time, FieldView rate, FieldView next) : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i)
        {
            next[i] = now[i] + time * rate[i];
            return new(rate[i] * rate[i]);
        }
    }

    private readonly struct Conditional(
        FieldView positive, FieldView now, double time, FieldView rate, FieldView next) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) =>
            next[i] = now[i] + ConditionalSelect(GreaterThan(positive[i], Wide.Zero), time * rate[i], Wide.Zero);
    }

    private readonly struct FromParabola(
        FieldView now, FieldView rate, FieldView curvature, double step, double bend, FieldView next) : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i)
        {
            Wide distance = next[i] - now[i] - step * rate[i] - bend * curvature[i];
            return new(distance * distance, next[i] * next[i]);
        }
    }

    private readonly struct Differences(
        FieldView now,
        FieldView next,
        double perStep,
        double perTwoSteps,
        FieldView rate,
        FieldView curvature) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            Wide newRate = perStep * (next[i] - now[i]);
            curvature[i] = perTwoSteps * (newRate - rate[i]);
            rate[i] = newRate;
        }
    }
}
