namespace Gpr.Numerics;

/// <summary>
/// The parts of the fluid that obstacles seal off from each other. Each keeps its own heat and its own volume of each
/// material. All that reach an opening count as one, the first.
/// </summary>
internal sealed class Chambers(Domain domain)
{
    private readonly List<int> ofPockets = new(64);
    private Labels? labels;

    public int Count { get; private set; } = 1;

    /// <summary>Rises whenever the chambers are no longer those of the last map, as when a valve shuts.</summary>
    public long Layout { get; private set; }

    public Chamber this[int index] => Count == 1 ? Chamber.Whole : new(labels!.Spread, index);

    public bool IsOpen(int index) => index == 0 && domain.Problem.HasOpening;

    /// <summary>Takes up the pockets of a new map.</summary>
    public void Find(Pockets pockets, Field<Cell> wet)
    {
        int last = Count;
        Number(pockets);
        bool isKept = Count == last;
        if (Count > 1)
        {
            labels ??= new(domain);
            isKept &= !domain.Grid.Communicator.Any(Label(pockets, wet, labels.Wet));
            labels.Extend();
        }

        Layout += isKept ? 0 : 1;
    }

    private void Number(Pockets pockets)
    {
        Block block = domain.Block;
        Span<double> openings = pockets.NewSums(1);
        for (int side = 0; side < domain.Problem.Sides.Length && pockets.Count > 0; side++)
        {
            if (!domain.Problem.Sides[side].IsOpen || !block.AtEnd(side / 2, side % 2))
                continue;
            Int3 layer = block.Cells.With(side / 2, 1);
            for (int number = 0; number < layer.Product; number++)
            {
                nint cell = block.Offset(layer.Unfold(number).With(side / 2, side % 2 * (block.Cells[side / 2] - 1)));
                if (pockets[cell] != Pockets.None && !domain.Solids!.View.IsPinned(cell, -block.Outward(side)))
                    openings[pockets[cell]]++;
            }
        }

        domain.Grid.Communicator.Sum(openings);
        int count = domain.Problem.HasOpening ? 1 : 0;
        ofPockets.Clear();
        foreach (double faces in openings)
            ofPockets.Add(faces > 0 ? 0 : count++);
        Count = Math.Max(count, 1);
    }

    /// <summary>Labels the wet cells, and says whether any has changed its chamber.</summary>
    private bool Label(Pockets pockets, Field<Cell> wet, Field<Cell> result)
    {
        Block block = domain.Block;
        bool hasChanged = false;
        for (int number = 0; number < block.Cells.Product; number++)
        {
            nint cell = block.Offset(block.Cells.Unfold(number));
            int label = wet.View.Point(cell) == 0 ? 0 : 1 + (pockets[cell] == Pockets.None ? 0 : ofPockets[pockets[cell]]);
            hasChanged |= label * result.View.Point(cell) > 0 && label != result.View.Point(cell);
            result.View.Point(cell) = label;
        }

        return hasChanged;
    }

    /// <summary>One more than each cell's chamber.</summary>
    private sealed class Labels
    {
        private readonly Domain domain;
        private readonly Halo halo;

        public Labels(Domain domain)
        {
            this.domain = domain;
            Wet = new(domain.Grid);
            Spread = new(domain.Grid);
            halo = domain.HaloOf(1, Domain.EvenGhosts(Wet));
        }

        /// <summary>It is zero in dry cells.</summary>
        public Field<Cell> Wet { get; }

        /// <summary>A dry cell may hold a sliver of fluid. It goes with a wet one beside it, or with the first.</summary>
        public Field<Cell> Spread { get; }

        public void Extend()
        {
            halo.Fill();
            domain.Sweeper.Apply(Axes.None, new Adopt(domain.Spacings, Wet, Spread));
        }
    }

    private readonly struct Adopt(Spacings grid, FieldView own, FieldView result) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            Wide beside = MaxNative(Plane(i), MaxNative(Plane(i - grid.StrideZ), Plane(i + grid.StrideZ)));
            result[i] = ConditionalSelect(GreaterThan(own[i], Wide.Zero), own[i], MaxNative(beside, Wide.One));
        }

        [MethodImpl(AggressiveInlining)]
        private Wide Plane(nint i) => MaxNative(Line(i), MaxNative(Line(i - grid.StrideY), Line(i + grid.StrideY)));

        [MethodImpl(AggressiveInlining)]
        private Wide Line(nint i) => MaxNative(own[i], MaxNative(own[i - 1], own[i + 1]));
    }
}

/// <summary>One in the cells of a chamber, and zero in the rest.</summary>
internal readonly struct Chamber(Field? labels, int index)
{
    private readonly Coefficient label = new(labels);

    public static Chamber Whole => new(null, 0);

    public Wide this[nint i]
    {
        [MethodImpl(AggressiveInlining)]
        get => ConditionalSelect(IsZero(label[i] - Create(index + 1.0)), Wide.One, Wide.Zero);
    }

    public bool Holds(nint cell) => this[cell][0] > 0;
}
