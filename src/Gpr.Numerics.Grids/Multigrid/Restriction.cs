namespace Gpr.Numerics;

/// <summary>
/// Volume averages of a fine field in the coarse cells. A coarse cell is made by the block that holds its first child.
/// </summary>
internal sealed unsafe class Restriction : RowKernel
{
    private readonly Level fine, coarse;
    private readonly FieldStorage from, to;
    private readonly Workers workers;
    private readonly Halo? halo;
    private readonly ScratchRow scratch;
    private readonly Int3 ratio, firstCell, count;
    private readonly nint start;

    // For each axis, the second child's share of each coarse cell. Along x it is kept at the first child.
    private readonly FieldStorage[] shares;

    /// <summary>With a side, 2·axis + end, it averages over that face of each coarse cell instead.</summary>
    public Restriction(Level fine, Level coarse, FieldStorage from, FieldStorage to, Workers workers, int side = -1)
    {
        this.fine = fine;
        this.coarse = coarse;
        this.from = from;
        this.to = to;
        this.workers = workers;
        Block block = fine.Block;
        ratio = Int3.From(axis => coarse.Geometry[axis].Count < fine.Geometry[axis].Count ? 2 : 1);
        Int3 first = Int3.From(axis => (block.Start[axis] + ratio[axis] - 1) / ratio[axis]);
        count = Int3.From(axis => (block.Start[axis] + block.Cells[axis] + ratio[axis] - 1) / ratio[axis]) - first;
        firstCell = first - coarse.Block.Start;
        start = block.Offset(Int3.From(axis => first[axis] * ratio[axis]) - block.Start);
        double Share(int axis, int cell)
        {
            double share = 1 - fine.Geometry[axis].Volume(cell * ratio[axis]) / coarse.Geometry[axis].Volume(cell);
            return side == 2 * axis ? 0 : side == 2 * axis + 1 ? Math.Ceiling(share) : share;
        }

        FieldStorage SharesAlong(int axis) => FieldStorage.Line1D(count[axis], cell => Share(axis, first[axis] + cell));
        FieldStorage alongX = FieldStorage.Line1D(ratio.X * count.X, child => Share(0, first.X + child / ratio.X));
        shares = [alongX, SharesAlong(1), SharesAlong(2)];
        scratch = new(block, workers);
        bool pairIsCut = Enumerable.Range(0, 3).Any(axis => block.Cuts[axis][..^1].Any(cut => cut % ratio[axis] != 0));
        halo = pairIsCut ? fine.HaloOf(from) : null;
    }

    [MethodImpl(AggressiveOptimization)]
    public void Apply()
    {
        halo?.Fill();
        bool gathers = fine.Block.Communicator != coarse.Block.Communicator;
        if (gathers)
            to.All.Clear();
        workers.Sweep(this, coarse.Block, count with { X = count.X * ratio.X });
        if (gathers)
            fine.Block.Communicator.Sum(to.All);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        Block block = fine.Block;
        double shareY = shares[1].Origin[row.J], shareZ = shares[2].Origin[row.K];
        FieldView first = from.View + start + row.J * ratio.Y * block.StrideY + row.K * ratio.Z * block.StrideZ;
        Rows rows = new(first, shareY > 0 ? block.StrideY : 0, shareY, block.StrideZ, shareZ);
        FieldView line = scratch[row] + row.Start, shareX = shares[0].View;
        for (nint i = 0, length = row.Length; i < length; i += Wide.Count)
        {
            // One child alone keeps its bits, whatever lies beside it.
            Wide own = rows.Mean(i), share = shareX[i];
            Wide pair = (Wide.One - share) * own + share * rows.Mean(i + 1);
            line[i] = ConditionalSelect(GreaterThan(share, Wide.Zero), pair, own);
        }

        double* target = to.Origin + coarse.Block.Offset(firstCell) + row.Start, means = line.Origin;
        for (nint cell = 0, cells = count.X, step = ratio.X; cell < cells; cell++, means += step)
            target[cell] = *means;
    }

    /// <summary>The fine rows within a coarse one.</summary>
    [method: MethodImpl(AggressiveInlining)]
    private readonly struct Rows(FieldView first, nint y, double shareY, nint z, double shareZ)
    {
        private readonly Wide low = Create(1 - shareY), high = Create(shareY);

        [MethodImpl(AggressiveInlining)]
        public Wide Mean(nint i)
        {
            Wide planar = low * first[i] + high * first[i + y];
            return shareZ > 0 ? (1 - shareZ) * planar + shareZ * (low * first[i + z] + high * first[i + y + z]) : planar;
        }
    }
}
