namespace Gpr.Numerics;

/// <summary>
/// The velocity of what is frozen. In a cell at the front, the melt streams past a solid that goes with the body behind it.
/// If latent heat went with the melt, the stream would wash the front away.
/// </summary>
/// <remarks>A face takes the velocity of those beside it, by how much more viscous the solid fraction makes them.</remarks>
internal sealed class SolidMotion
{
    private const double LeastLiquid = 1e-6;

    private readonly Domain domain;
    private readonly Field<Cell> frozen;
    private readonly Halo halo;

    public SolidMotion(Domain domain)
    {
        this.domain = domain;
        frozen = new(domain.Grid);
        Lag = [.. Enumerable.Range(0, domain.Grid.Dimensions).Select(axis => Field.OnFaces(domain.Grid, axis))];
        Velocity = [.. Lag.Select(faces => faces.Like())];
        halo = domain.HaloOf(2, Domain.EvenGhosts([frozen, .. Velocity]));
    }

    /// <summary>The velocity of the flow, with its ghosts.</summary>
    public Field[] Velocity { get; }

    /// <summary>The solid's velocity less that.</summary>
    public Field[] Lag { get; }

    /// <summary>The share of each cell that is frozen, with its ghosts.</summary>
    public Field<Cell> FrozenShare(StateFields state)
    {
        frozen.Clear();
        foreach (Constituent own in state.Constituents)
        {
            if (own.Frozen is { } share)
                domain.Sweeper.Apply(Axes.None, new Frozen(new(state.Fraction, own.Index), share.InCells, frozen));
        }

        halo.Fill();
        return frozen;
    }

    [MethodImpl(AggressiveOptimization)]
    public void Find(StateFields state, Field[] velocity)
    {
        for (int axis = 0; axis < Lag.Length; axis++)
            velocity[axis].CopyTo(Velocity[axis]);
        FrozenShare(state);
        for (int axis = 0; axis < Lag.Length; axis++)
        {
            domain.Sweeper.Apply(Lag[axis].Nodes, new Following(domain.Spacings, axis, frozen, Velocity[axis], Lag[axis]));
            domain.Solids?.Block(Lag[axis], axis);
        }
    }

    private readonly struct Frozen(Portion portion, FieldView solid, FieldView sum) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => sum[i] += portion[i] * solid[i];
    }

    private readonly struct Following(Spacings grid, int axis, FieldView frozen, FieldView velocity, FieldView lag)
        : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            Wide own = Firmness(i), weights = own, sum = Wide.Zero;
            for (int beside = 0; beside < 6; beside++)
            {
                nint stride = grid.Stride(beside / 2);
                if (stride == 0)
                    continue;
                nint other = beside % 2 == 0 ? i - stride : i + stride;
                Wide weight = MaxNative(Firmness(other) - own, Wide.Zero);
                weights += weight;
                sum += weight * (velocity[other] - velocity[i]);
            }

            lag[i] = sum / weights;
        }

        [MethodImpl(AggressiveInlining)]
        private Wide Firmness(nint i) =>
            Wide.One / (Create(1 + LeastLiquid) - MaxNative(frozen[i], frozen[i - grid.Stride(axis)]));
    }
}
