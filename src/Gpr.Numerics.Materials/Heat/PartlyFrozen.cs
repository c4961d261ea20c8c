namespace Gpr.Numerics;

/// <summary>1/τ = (1 − c)/τ_f, with the solid fraction c of each point.</summary>
internal sealed class PartlyFrozen(RelaxationLaw inner) : ModifiedLaw(inner)
{
    internal override bool Freezes => true;

    internal override bool IsFluid => false;

    public override string ToString() => Inner.ToString();

    [MethodImpl(AggressiveOptimization)]
    [SkipLocalsInit]
    internal override void Solve(ref Batch batch)
    {
        Span<Wide> saved = stackalloc Wide[2 * Batch.Capacity];
        for (int index = 0; index < batch.Count; index++)
        {
            ref Bundle b = ref batch[index];
            saved[2 * index] = b.Trial;
            saved[2 * index + 1] = b.Stiffness;
            Mask flows = LessThan(b.Solid, Wide.One);
            Wide liquid = ConditionalSelect(flows, Wide.One - b.Solid, Wide.One);
            b.Trial = ConditionalSelect(flows, b.Trial, Wide.Zero);
            b.Stiffness *= liquid;
            b.Rate /= liquid;
        }

        Inner.Solve(ref batch);
        for (int index = 0; index < batch.Count; index++)
        {
            ref Bundle b = ref batch[index];
            b.Trial = saved[2 * index];
            b.Stiffness = saved[2 * index + 1];
            b.Stress = ConditionalSelect(LessThan(b.Solid, Wide.One), b.Stress, b.Trial);
            b.Rate *= Wide.One - b.Solid;
        }
    }

    internal override double YieldStressAt(LocalState state) =>
        state.Solid < 1 ? Inner.YieldStressAt(state) : double.PositiveInfinity;

    internal override double RateAt(LocalState state) => state.Solid < 1 ? (1 - state.Solid) * Inner.RateAt(state) : 0;

    internal override double RateSlope(LocalState state, double flowRate) =>
        state.Solid < 1 ? (1 - state.Solid) * Inner.RateSlope(state, flowRate / (1 - state.Solid)) : 0;

    internal override double StressAt(double shearRate, LocalState state) =>
        state.Solid < 1 ? Inner.StressAt(shearRate / (1 - state.Solid), state) : double.PositiveInfinity;

    internal override double RelaxationTime(LocalState state, double flowRate) => state.Solid < 1
        ? Inner.RelaxationTime(state, flowRate / (1 - state.Solid)) / (1 - state.Solid)
        : double.PositiveInfinity;
}
