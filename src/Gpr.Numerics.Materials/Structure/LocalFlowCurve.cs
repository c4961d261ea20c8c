namespace Gpr.Numerics;

/// <summary>A flow curve that differs from point to point with structure or temperature, in its yield stress too.</summary>
internal sealed class LocalFlowCurve<TModel> : RelaxationLaw
    where TModel : struct, IThixotropy
{
    // A formula may be 0/0 at rest, so the yield stress is taken at this rate. Less than the second figure is none.
    private const double Rest = 1e-280, LeastYield = 1e-25;

    private readonly TModel model;
    private readonly string name;

    /// <param name="model">The functions.</param>
    /// <param name="name">The name in messages.</param>
    /// <param name="initialStructure">The structure of matter that is given none, or null if there is no structure.</param>
    /// <param name="needsTemperature">Whether the functions may read the temperature.</param>
    public LocalFlowCurve(TModel model, string name, double? initialStructure, bool needsTemperature)
    {
        this.model = model;
        this.name = name;
        NeedsTemperature = needsTemperature;
        Kinetics = initialStructure is double initial ? new Kinetics<TModel>(model, this, initial) : null;
        LocalState usual = new(0, 0, Material.RoomTemperature, 0) { Structure = initialStructure ?? 0 };
        YieldStress = LawCheck.TrySample(this, Rest, usual) is > LeastYield and < 1e300 and double stress ? stress : 0;
    }

    public override double YieldStress { get; }

    internal override bool NeedsTemperature { get; }

    internal override Kinetics? Kinetics { get; }

    internal override bool YieldVaries => true;

    internal override bool IsFluid => false;

    internal override string InputName => "shear rate";

    public override string ToString() => name;

    // The search is for the stress above each lane's own yield stress.
    [MethodImpl(AggressiveOptimization)]
    [SkipLocalsInit]
    internal override void Solve(ref Batch batch)
    {
        Span<Wide> trials = stackalloc Wide[Batch.Capacity];
        for (int index = 0; index < batch.Count; index++)
        {
            ref Bundle b = ref batch[index];
            b.Yield = YieldOf(b);
            trials[index] = b.Trial;
            b.Trial -= b.Yield;
        }

        RootSearch.Solve(new Overstress(model), this, 0, ref batch);
        for (int index = 0; index < batch.Count; index++)
        {
            ref Bundle b = ref batch[index];
            b.Trial = trials[index];
            b.Stress = ConditionalSelect(GreaterThan(b.Rate, Wide.Zero), MinNative(b.Yield + b.Stress, b.Trial), b.Trial);
        }
    }

    internal override double Sample(double input, LocalState state) =>
        model.Stress(Create(input), Create(state.Structure), Create(state.Temperature))[0];

    internal override double YieldStressAt(LocalState state) =>
        CheckedSample(Rest, state) is > LeastYield and double stress ? stress : 0;

    internal override double StressAt(double shearRate, LocalState state) =>
        shearRate == 0 ? YieldStressAt(state) : CheckedSample(shearRate, state);

    internal override double RateAt(LocalState state) => state.Stress <= YieldStressAt(state)
        ? 0
        : Invert(static (law, rate, at) => law.StressAt(rate, at), state.Stress, state);

    [MethodImpl(AggressiveOptimization)]
    private Wide YieldOf(in Bundle b)
    {
        Wide stress;
        try
        {
            stress = model.Stress(Create(Rest), b.Structure, b.Temperature);
        }
        catch (Exception cause) when (cause is not OutOfMemoryException)
        {
            stress = Create(double.NaN);
        }

        // Asked about one lane at a time, the law names its fault.
        for (int lane = 0; lane < Wide.Count && !GreaterThanOrEqualAll(stress, Wide.Zero); lane++)
            stress = stress.WithElement(lane, CheckedSample(Rest, b.StateOf(lane, 0)));
        return stress;
    }

    private struct Overstress(TModel model) : ILawFunction
    {
        public static bool TakesRate => true;

        [MethodImpl(AggressiveInlining)]
        public Wide Evaluate(Wide input, in Bundle bundle, double restModulus)
        {
            Wide stress = model.Stress(MaxNative(input, Create(Rest)), bundle.Structure, bundle.Temperature);
            return ConditionalSelect(GreaterThanOrEqual(stress, Wide.Zero), Max(stress - bundle.Yield, Wide.Zero), stress);
        }
    }
}
