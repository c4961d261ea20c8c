namespace Gpr.Numerics;

/// <summary>
/// At a boundary, ghost = factor·mirror + constant. Near is the factor of the first layer and Far of the second.
/// </summary>
/// <remarks>For a value on the boundary itself, an odd rule also sets that value to zero.</remarks>
internal readonly record struct GhostRule(double Near, double Far, double Constant = 0)
{
    public static GhostRule Even => new(1, 1);

    public static GhostRule Odd => new(-1, -1);
}

/// <summary>
/// A field's memory, the axes along which it sits on cell boundaries, and its rule at each axis and end, if it has one.
/// </summary>
internal sealed record HaloField(FieldStorage Storage, Axes Nodes, Func<int, int, GhostRule>? Rule)
{
    public HaloField(Field field, Func<int, int, GhostRule> rule)
        : this(field.Storage, field.Nodes, rule)
    {
    }

    /// <summary>Then changes so many layers of ghosts, where a boundary's value varies along it.</summary>
    public Action<FieldView, int>? Finish { get; init; }
}

/// <summary>
/// Fills the ghost layers of some fields from boundaries, periodic images and other processes. Axes go in order, which
/// fills the corners too.
/// </summary>
internal sealed unsafe class Halo
{
    private readonly Block block;
    private readonly Workers workers;
    private readonly int width;
    private readonly HaloField[] fields;
    private readonly AxisFill[] axes;

    public Halo(Block block, Workers workers, Axes periodic, int width, IEnumerable<HaloField> fields)
    {
        this.block = block;
        this.workers = workers;
        this.width = width;
        this.fields = [.. fields];
        axes = [.. Enumerable.Range(0, block.Dimensions)
            .Select(axis => new AxisFill(this, axis, periodic))
            .Where(fill => fill.HasWork)];
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Fill()
    {
        foreach (AxisFill axis in axes)
            axis.Fill();
        for (int index = 0; width > 0 && index < fields.Length; index++)
            fields[index].Finish?.Invoke(fields[index].Storage.View, width);
    }

    /// <summary>to[i] = factor·from[i] + constant, for every offset i of one layer.</summary>
    private readonly struct Copy(double* to, double* from, double factor, double constant)
    {
        public readonly double* To = to, From = from;
        public readonly double Factor = factor, Constant = constant;
    }

    private sealed class AxisFill : RowKernel
    {
        private readonly Halo halo;
        private readonly int axis, lowRank, highRank;
        private readonly Copy[] copies;

        // The first index and the extent of one layer. Axes that are already filled are taken with their ghosts.
        private readonly Int3 first, extent;
        private readonly double[] messages = [];

        public AxisFill(Halo halo, int axis, Axes periodic)
        {
            this.halo = halo;
            this.axis = axis;
            Block block = halo.block;
            first = Int3.From(other => other < axis ? -halo.width : 0);
            extent = Int3.From(other => other == axis ? 1 : block.Vertices[other] - 2 * first[other]);
            lowRank = block.Neighbour(axis, 0, periodic);
            highRank = block.Neighbour(axis, 1, periodic);
            copies = [.. halo.fields.SelectMany(Copies)];
            if (block.Ranks[axis] > 1)
            {
                int length = (int)(4 * extent.Product * halo.fields.Length * (halo.width + 1));
                messages = GC.AllocateArray<double>(length, pinned: true);
            }
        }

        public bool HasWork => copies.Length + messages.Length > 0;

        [MethodImpl(AggressiveOptimization)]
        public void Fill()
        {
            // Along x the work is shared as the rows are, so that each thread touches only what it has in cache.
            if (copies.Length > 0)
                halo.workers.Sweep(this, halo.block, axis == 0 ? halo.block.Vertices : extent);
            if (messages.Length > 0)
                Exchange();
        }

        [MethodImpl(AggressiveOptimization)]
        public override void Run(in Row row)
        {
            nint start = row.Start, end = row.End;
            if (axis == 0)
            {
                foreach (ref readonly Copy copy in copies.AsSpan())
                    copy.To[start] = copy.Factor * copy.From[start] + copy.Constant;
                return;
            }

            foreach (Copy copy in copies)
            {
                nint i = start;
                for (; i + Wide.Count <= end; i += Wide.Count)
                    (copy.Factor * Load(copy.From + i) + Create(copy.Constant)).Store(copy.To + i);
                for (; i < end; i++)
                    copy.To[i] = copy.Factor * copy.From[i] + copy.Constant;
            }
        }

        // Layers go outwards, so that a block thinner than its halo reads ghosts that are already filled.
        private List<Copy> Copies(HaloField field)
        {
            List<Copy> list = [];
            int cells = halo.block.Cells[axis];
            int node = field.Nodes.Has(axis) ? 1 : 0;
            bool wraps = lowRank >= 0 && halo.block.Ranks[axis] == 1;
            for (int layer = 1 - node; layer <= halo.width; layer++)
            {
                int low = -layer, high = cells - 1 + node + layer;
                if (wraps && layer > 0)
                    list.Add(new(Layer(field, low), Layer(field, low + cells), 1, 0));
                if (wraps)
                    list.Add(new(Layer(field, high), Layer(field, high - cells), 1, 0));
                for (int end = 0; end < 2; end++)
                {
                    bool hasNeighbour = (end == 0 ? lowRank : highRank) >= 0;
                    if (hasNeighbour || field.Rule?.Invoke(axis, end) is not GhostRule rule)
                        continue;
                    if (layer == 0 && rule.Near != -1)
                        continue;
                    double factor = layer == 0 ? 0 : layer == 1 ? rule.Near : rule.Far;
                    int ghost = end == 0 ? low : high;
                    int mirror = end == 0 ? layer - 1 + node : cells - layer;
                    list.Add(new(Layer(field, ghost), Layer(field, mirror), factor, rule.Constant));
                }
            }

            return list;
        }

        private double* Layer(HaloField field, int index) =>
            field.Storage.Origin + halo.block.Offset(first.With(axis, index));

        [MethodImpl(AggressiveOptimization)]
        private void Exchange()
        {
            int quarter = messages.Length / 4, cells = halo.block.Cells[axis];
            int downward = Transfer(0, 0, includesNode: true, pack: true, lowRank);
            int upward = Transfer(quarter, cells - halo.width, includesNode: false, pack: true, highRank);
            halo.block.Communicator.Exchange(
                lowRank, highRank, messages.AsSpan(0, downward), messages.AsSpan(quarter, upward),
                messages.AsSpan(2 * quarter, upward), messages.AsSpan(3 * quarter, downward));
            Transfer(2 * quarter, -halo.width, includesNode: false, pack: false, lowRank);
            Transfer(3 * quarter, cells, includesNode: true, pack: false, highRank);
        }

        /// <summary>Moves layers into or out of a message, and gives its length.</summary>
        [MethodImpl(AggressiveOptimization)]
        private int Transfer(int start, int firstLayer, bool includesNode, bool pack, int rank)
        {
            int position = start;
            foreach (HaloField field in halo.fields)
            {
                Int3 box = extent.With(axis, halo.width + (includesNode && field.Nodes.Has(axis) ? 1 : 0));
                if (rank < 0)
                {
                    position += (int)box.Product;
                    continue;
                }

                double* corner = Layer(field, firstLayer);
                for (int k = 0; k < box.Z; k++)
                {
                    for (int j = 0; j < box.Y; j++, position += box.X)
                    {
                        Span<double> line = new(corner + j * halo.block.StrideY + k * halo.block.StrideZ, box.X);
                        Span<double> part = messages.AsSpan(position, box.X);
                        (pack ? line : part).CopyTo(pack ? part : line);
                    }
                }
            }

            return position - start;
        }
    }
}
