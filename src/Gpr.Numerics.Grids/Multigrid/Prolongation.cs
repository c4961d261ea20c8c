using System.Runtime.Intrinsics;

namespace Gpr.Numerics;

/// <summary>Adds the coarse solution to the fine one, by linear interpolation.</summary>
/// <remarks>Where conductances jump, that would leak across them. There each cell takes its parent's value.</remarks>
internal sealed unsafe class Prolongation : RowKernel
{
    private readonly Level fine, coarse;
    private readonly Workers workers;
    private readonly ScratchRow scratch;
    private readonly bool halvesX;

    // For each axis and fine cell: its parent, the parent's neighbour on its side, and their weights.
    private readonly (int Parent, int Neighbour)[][] sources;
    private readonly FieldStorage[] own, other;

    public Prolongation(Level fine, Level coarse, Workers workers)
    {
        this.fine = fine;
        this.coarse = coarse;
        this.workers = workers;
        halvesX = coarse.Geometry[0].Count < fine.Geometry[0].Count;
        sources = new (int, int)[3][];
        own = new FieldStorage[3];
        other = new FieldStorage[3];
        bool interpolates = fine.Fields.Conductances.Length == 0 || fine.Fields.IsSmooth;
        for (int axis = 0; axis < 3; axis++)
        {
            int count = fine.Block.Cells[axis];
            bool halves = coarse.Geometry[axis].Count < fine.Geometry[axis].Count;
            sources[axis] = new (int, int)[count];
            own[axis] = FieldStorage.Line1D(count);
            other[axis] = FieldStorage.Line1D(count);
            for (int cell = 0; cell < count; cell++)
            {
                int global = fine.Block.Start[axis] + cell;
                int parent = halves ? global / 2 : global;
                int step = 2 * (global % 2) - 1;
                (own[axis].Origin[cell], other[axis].Origin[cell]) = halves && interpolates
                    ? coarse.Geometry[axis].Interpolation(parent, step, fine.Geometry[axis].Centre(global))
                    : (1, 0);
                parent -= coarse.Block.Start[axis];
                sources[axis][cell] = (parent, other[axis].Origin[cell] > 0 ? parent + step : parent);
            }
        }

        scratch = new(fine.Block, workers);
    }

    [MethodImpl(AggressiveOptimization)]
    public void Apply()
    {
        coarse.FillSolutionHalo();
        workers.Sweep(this, fine.Block, fine.Block.Cells);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        // Along x the fine cells go in pairs that lie between the same two coarse centres. The first pair may start at
        // −1.
        int lead = halvesX ? 1 - fine.Block.Start.X % 2 : 0;
        nint length = row.Length;
        nint needed = halvesX ? (length + lead + 3) / 2 : length;
        var (parentY, neighbourY) = sources[1][row.J];
        var (parentZ, neighbourZ) = sources[2][row.K];
        Wide ownY = Create(own[1].Origin[row.J]), otherY = Create(other[1].Origin[row.J]);
        double ownZ = own[2].Origin[row.K], otherZ = other[2].Origin[row.K];
        Int3 firstParent = new(sources[0][0].Parent - lead, parentY, parentZ);
        FieldView first = coarse.Fields.Solution.View + coarse.Block.Offset(firstParent);
        FieldView second = first + (neighbourY - parentY) * coarse.Block.StrideY;
        FieldView line = scratch[row] + row.Start;
        nint z = (neighbourZ - parentZ) * coarse.Block.StrideZ;
        for (nint i = 0; i < needed; i += Wide.Count)
        {
            Wide value = ownY * first[i] + otherY * second[i];
            line[i] = ownZ < 1 ? ownZ * value + otherZ * (ownY * first[i + z] + otherY * second[i + z]) : value;
        }

        FieldView target = fine.Fields.Solution.View + row.Start;
        if (!halvesX)
        {
            for (nint i = 0; i < length; i += Wide.Count)
                target[i] += line[i];
            return;
        }

        double* result = target.Origin, pair = line.Origin;
        double* ownX = own[0].Origin, otherX = other[0].Origin;
        nint cell = -lead;
        for (; Vector256.IsHardwareAccelerated && cell + 2 < length; cell += 4, pair += 2)
        {
            Vector256<double> parents = Vector256.Load(pair);
            Vector256<double> near = Vector256.Shuffle(parents, Vector256.Create(0, 1, 1, 2L));
            Vector256<double> far = Vector256.Shuffle(parents, Vector256.Create(1, 0, 2, 1L));
            Vector256<double> withOwn = Vector256.Load(result + cell) + Vector256.Load(ownX + cell) * near;
            (withOwn + Vector256.Load(otherX + cell) * far).Store(result + cell);
        }

        for (; cell < length; cell += 2, pair++)
        {
            Vector128<double> parents = Vector128.Load(pair);
            Vector128<double> swapped = Vector128.Shuffle(parents, Vector128.Create(1, 0L));
            Vector128<double> withOwn = Vector128.Load(result + cell) + Vector128.Load(ownX + cell) * parents;
            (withOwn + Vector128.Load(otherX + cell) * swapped).Store(result + cell);
        }
    }
}
