namespace Gpr.Numerics;

/// <summary>
/// The fraction among obstacles. The flow carries it through a staircase of cells, and the cells behind those take the
/// values beside them. The volume between the true surfaces is then restored, along the whole interface of each
/// chamber.
/// </summary>
internal sealed class Immersion
{
    private readonly Domain domain;
    private readonly SolidMap solids;
    private readonly Field<Cell> fraction, room, known, reached;
    private readonly Halo fractionHalo, openHalo, knownHalo;
    private readonly Strides level;
    private readonly ChamberLedger volumes;
    private long mapVersion;

    public Immersion(Domain domain, SolidMap solids, Field<Cell> fraction)
    {
        this.domain = domain;
        this.solids = solids;
        this.fraction = fraction;
        level = LevelStrides(domain);
        volumes = new(domain.Chambers);
        IsOpen = new(domain.Grid);
        room = new(domain.Grid);
        known = new(domain.Grid);
        reached = new(domain.Grid);
        fractionHalo = domain.HaloOf(1, Domain.EvenGhosts(fraction));
        openHalo = domain.HaloOf(2, Domain.EvenGhosts(IsOpen));
        knownHalo = domain.HaloOf(1, Domain.EvenGhosts(known));
    }

    /// <summary>1 in the cells that matter passes through, which takes two free faces.</summary>
    public Field<Cell> IsOpen { get; }

    /// <summary>Notes the material's volumes, over the mean volume of a cell.</summary>
    public void Begin()
    {
        FollowMap();
        Span<Measured> contents = volumes.Open();
        for (int index = 0; index < contents.Length; index++)
            contents[index] = domain.Sweeper.PreciseSum(Axes.None, new Content(domain.Chambers[index], room, fraction));
    }

    /// <summary>Extends the fraction into the obstacles where they now are, and gives it those volumes.</summary>
    /// <param name="entered">What has come through the sides.</param>
    /// <param name="missing">What the last step left.</param>
    /// <returns>What it still lacks. That is dropped if it could pass to another chamber.</returns>
    [MethodImpl(AggressiveOptimization)]
    public double Restore(double entered, double missing)
    {
        FollowMap();
        fractionHalo.Fill();
        domain.Sweeper.Apply(Axes.None, new LevelMean(level, IsOpen, fraction, known));
        knownHalo.Fill();
        for (int layer = 0; layer < Block.Ghosts; layer++)
        {
            fractionHalo.Fill();
            domain.Sweeper.Apply(Axes.None, new WetMean(domain.Spacings, known, fraction));
            domain.Sweeper.Apply(Axes.None, new Spread(domain.Spacings, known, reached));
            reached.CopyTo(known);
            knownHalo.Fill();
        }

        if (volumes.Count == 1)
            return Restore(Chamber.Whole, missing + volumes[0].Total.First + entered);
        for (int index = 0; index < volumes.Count; index++)
            Restore(volumes[index].Chamber, volumes[index].Total.First + (index == 0 ? entered : 0));
        return 0;
    }

    [MethodImpl(AggressiveOptimization)]
    public void FollowMap()
    {
        if (mapVersion == solids.Version)
            return;
        mapVersion = solids.Version;
        Block block = domain.Block;
        for (int number = 0; number < block.Cells.Product; number++)
        {
            Int3 cell = block.Cells.Unfold(number);
            nint offset = block.Offset(cell);
            int free = 0;
            for (int side = 0; side < 2 * block.Dimensions; side++)
                free += solids.View.IsPinned(offset, block.Outward(side)) ? 0 : 1;
            IsOpen.View.Point(offset) = free >= 2 ? 1 : 0;
            room.View.Point(offset) = domain.Grid.VolumeShare(cell) * solids.FluidShare(offset);
        }

        openHalo.Fill();
    }

    private double Restore(Chamber chamber, double volume)
    {
        Measured sums = domain.Sweeper.PreciseSum(Axes.None, new Content(chamber, room, fraction));
        double restored = Math.Clamp(volume - sums.First, -sums.Second, sums.Second);
        if (sums.Second > 0)
            domain.Sweeper.Apply(Axes.None, new Shift(chamber, restored / sums.Second, fraction));
        return volume - sums.First - restored;
    }

    /// <summary>The strides along the axes that lie across gravity. Zero stands for none.</summary>
    private static Strides LevelStrides(Domain domain)
    {
        Vector3D gravity = domain.Problem.Options.BodyForce.Acceleration;
        int down = CutPlane.MainAxis(gravity);
        nint Stride(int axis) => gravity[down] == 0 || axis >= domain.Grid.Dimensions ? 0 : domain.Block.Stride(axis);
        return new(Stride((down + 1) % 3), Stride((down + 2) % 3));
    }

    private readonly record struct Strides(nint First, nint Second);

    /// <summary>
    /// A solid cell takes the mean of the open ones on its level, and is then known. Values from above or below would tilt
    /// a level surface at the shore, and what crossed its cells would drive a current.
    /// </summary>
    private readonly struct LevelMean(Strides level, FieldView isOpen, FieldView fraction, FieldView known) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            var (a, b) = level;
            Wide count = isOpen[i - a] + isOpen[i + a] + isOpen[i - b] + isOpen[i + b];
            Wide sum = Open(i - a) + Open(i + a) + Open(i - b) + Open(i + b);
            Mask takes = AndNot(GreaterThan(count, Wide.Zero), GreaterThan(isOpen[i], Wide.Zero));
            fraction[i] = ConditionalSelect(takes, sum / count, fraction[i]);
            known[i] = ConditionalSelect(takes, Wide.One, isOpen[i]);
        }

        [MethodImpl(AggressiveInlining)]
        private Wide Open(nint i) => ConditionalSelect(GreaterThan(isOpen[i], Wide.Zero), fraction[i], Wide.Zero);
    }

    /// <summary>It measures the volume, and what a shift of one would add.</summary>
    private readonly struct Content(Chamber chamber, FieldView room, FieldView fraction) : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i)
        {
            Wide volume = chamber[i] * room[i] * fraction[i];
            return new(volume, volume * (Wide.One - fraction[i]));
        }
    }

    private readonly struct Shift(Chamber chamber, double shift, FieldView fraction) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => fraction[i] += shift * chamber[i] * fraction[i] * (Wide.One - fraction[i]);
    }
}

/// <summary>The greatest of a point's value and those of its neighbours along the axes.</summary>
internal readonly struct Spread(Spacings grid, FieldView values, FieldView greatest) : ILaneKernel
{
    [MethodImpl(AggressiveInlining)]
    public void At(nint i) =>
        greatest[i] = MaxNative(MaxNative(Along(i, 1), Along(i, grid.StrideY)), Along(i, grid.StrideZ));

    [MethodImpl(AggressiveInlining)]
    private Wide Along(nint i, nint stride) => MaxNative(values[i], MaxNative(values[i - stride], values[i + stride]));
}
