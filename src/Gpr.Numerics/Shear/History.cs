namespace Gpr.Numerics;

/// <summary>The pasts of the unknowns of a step.</summary>
internal sealed class Histories
{
    public Histories(Domain domain, TimeLevels levels)
    {
        History Of(Field now, bool keepsCurvature)
        {
            string name = levels.Now.NameOf(now);
            return new(domain.Sweeper, name, now, levels.Next[name].Field, keepsCurvature);
        }

        // An interface renews the stress of the vertices that it passes, so there a rigid material's past is no guide.
        History[] OfStrain(Constituent own) => own.IsRigid && own.Share is not null
            ? []
            : [.. own.Strain.Select(entry => Of(entry, keepsCurvature: !own.IsRigid))];
        Velocity = [.. levels.Now.Velocity.Select(faces => Of(faces, keepsCurvature: true))];
        Strain = [.. levels.Now.Constituents.Select(OfStrain)];
        Pressure = Of(levels.Now.Pressure, keepsCurvature: false);
        ThermalFields? heat = levels.Now.Heat;
        Temperature = heat is null ? null : Of(heat.Temperature, keepsCurvature: true);
        Friction = heat?.Friction is { } friction ? Of(friction, keepsCurvature: false) : null;
        HeatFlux = [.. heat?.Flux.Select(faces => Of(faces, keepsCurvature: false)) ?? []];
        FlowRate = [.. levels.Now.Constituents.Select(own => own.Structure is null ? null : Of(own.FlowRate, false))];
        History?[] optional = [Temperature, Friction, .. FlowRate];
        All = [.. Velocity, .. Strain.SelectMany(entries => entries), Pressure, .. HeatFlux, .. optional.OfType<History>()];
    }

    public History[] Velocity { get; }

    /// <summary>The entries of each material's strain.</summary>
    public History[][] Strain { get; }

    public History Pressure { get; }

    public History? Temperature { get; }

    public History? Friction { get; }

    public History[] HeatFlux { get; }

    /// <summary>The rate of flow of each material that is thixotropic.</summary>
    public History?[] FlowRate { get; }

    public History[] All { get; }
}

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
    public void Extrapolate(double time) => sweeper.Apply(now.Nodes, new LinearSum(1, now, time, Rate, next));

    /// <summary>The weighted sums of the squared rate and of the squared curvature.</summary>
    public Measured Trend(Field? weight) => sweeper.Sum(now.Nodes, new Squares(Rate, Curvature!, new(weight)));

    /// <summary>The same where a field at the same location is above zero. Elsewhere the values stay.</summary>
    public void ExtrapolateWhere(Field positive, double time) =>
        sweeper.Apply(now.Nodes, new Conditional(positive.View, now.View, time, Rate.View, next.View));

    /// <summary>Takes that back on the faces between cells that are all but frozen.</summary>
    public void HoldFrozen(Field<Cell> frozen, nint stride) =>
        sweeper.Apply(now.Nodes, new Held(frozen, stride, now, next));

    /// <summary>The same for a field that is never negative, and that stays at zero where it is.</summary>
    public void ExtrapolateAboveZero(double time) => sweeper.Apply(now.Nodes, new AboveZero(now, time, Rate, next));

    /// <summary>
    /// The sums of the squared distance of the next values from the parabola through the last three, and of their
    /// squares, each with a weight.
    /// </summary>
    public Measured Departure(double step, double lastStep, Coefficient weight) => Curvature is null
        ? default
        : sweeper.Sum(now.Nodes, new FromParabola(Foreseen(step, lastStep), weight, next.View));

    /// <summary>The sum of that distance, at each point from the nearer of this parabola and another past's.</summary>
    public Measured Departure(History other, double step, double lastStep, Coefficient weight) => sweeper.Sum(
        now.Nodes, new FromNearer(Foreseen(step, lastStep), other.Foreseen(step, lastStep), weight, next.View));

    /// <summary>Takes in the next values.</summary>
    public void Record(double step, double lastStep)
    {
        if (Curvature is null)
            sweeper.Apply(now.Nodes, new LinearSum(1 / step, next.View, -1 / step, now.View, Rate.View));
        else
            sweeper.Apply(now.Nodes,
                new Differences(now.View, next.View, 1 / step, 1 / (step + lastStep), Rate.View, Curvature.View));
    }

    private Parabola Foreseen(double step, double lastStep) =>
        new(now.View, Rate.View, Curvature!.View, step, step * (step + lastStep));

    private readonly struct Squares(FieldView rate, FieldView curvature, Coefficient weight) : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i) => new(weight[i] * (rate[i] * rate[i]), weight[i] * (curvature[i] * curvature[i]));
    }

    private readonly struct Conditional(
        FieldView positive, FieldView now, double time, FieldView rate, FieldView next) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) =>
            next[i] = now[i] + ConditionalSelect(GreaterThan(positive[i], Wide.Zero), time * rate[i], Wide.Zero);
    }

    private readonly struct Held(FieldView frozen, nint stride, FieldView now, FieldView next) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) =>
            next[i] = ConditionalSelect(GreaterThan(frozen[i] + frozen[i - stride], Create(1.98)), now[i], next[i]);
    }

    private readonly struct AboveZero(FieldView now, double time, FieldView rate, FieldView next) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => next[i] = Max(now[i] + time * rate[i], Wide.Zero);
    }

    private readonly struct Parabola(FieldView now, FieldView rate, FieldView curvature, double step, double bend)
    {
        [MethodImpl(AggressiveInlining)]
        public Wide DistanceOf(Wide value, nint i) => value - now[i] - step * rate[i] - bend * curvature[i];
    }

    private readonly struct FromNearer(Parabola first, Parabola second, Coefficient weight, FieldView next)
        : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i)
        {
            Wide distance = MinNative(Abs(first.DistanceOf(next[i], i)), Abs(second.DistanceOf(next[i], i)));
            return new(weight[i] * (distance * distance));
        }
    }

    private readonly struct FromParabola(Parabola parabola, Coefficient weight, FieldView next) : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i)
        {
            Wide distance = parabola.DistanceOf(next[i], i);
            return new(weight[i] * (distance * distance), weight[i] * (next[i] * next[i]));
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
