namespace Gpr.Numerics;

/// <summary>
/// One process's part of a grid, and the layout of every field on it. All locations share the layout: vertex (i, j, k)
/// and face (i, j, k) are the low corner and the low sides of cell (i, j, k). Rows are padded to whole SIMD vectors.
/// </summary>
internal sealed class Block
{
    public const int Ghosts = 2;

    /// <summary>Ghost layers must come from the next block, not from the one beyond it.</summary>
    public const int LeastCells = 4;

    private readonly Int3 place;
    private readonly Axes highEnds;

    /// <summary>
    /// Lays out this process's block, or places it in the fields of another, if that layout is given.
    /// </summary>
    public Block(int dimensions, int[][] cuts, Communicator communicator, Block? layout = null, int ghosts = Ghosts)
    {
        Dimensions = dimensions;
        Cuts = cuts;
        Communicator = communicator;
        Ranks = Int3.From(axis => cuts[axis].Length - 1);
        int rank = communicator.Rank;
        place = new(rank % Ranks.X, rank / Ranks.X % Ranks.Y, rank / (Ranks.X * Ranks.Y));
        Global = Int3.From(axis => cuts[axis][^1]);
        Start = Int3.From(axis => cuts[axis][place[axis]]);
        Cells = Int3.From(axis => cuts[axis][place[axis] + 1]) - Start;
        Vertices = Extent(Axes.All);
        highEnds = (Axes)Enumerable.Range(0, 3).Sum(axis => AtEnd(axis, 1) ? 1 << axis : 0);

        Int3 room = layout?.Cells ?? Cells;
        StrideY = RoundUp(Math.Max(RoundUp(room.X + 1), room.X + 1 + ghosts) + ghosts);
        nint plane = StrideY * (room.Y + 1 + 2 * ghosts);
        StrideZ = dimensions == 3 ? plane : 0;
        Origin = 2 * Wide.Count + ghosts * (StrideY + StrideZ);
        Length = (double)plane * (dimensions == 3 ? room.Z + 1 + 2 * ghosts : 1) + 4 * Wide.Count;
    }

    public int Dimensions { get; }

    /// <summary>For each axis, the global index at which each block starts, and then the cell count.</summary>
    public int[][] Cuts { get; }

    public Communicator Communicator { get; }

    public Int3 Ranks { get; }

    public Int3 Global { get; }

    public Int3 Start { get; }

    public Int3 Cells { get; }

    public Int3 Vertices { get; }

    public nint StrideY { get; }

    /// <summary>Zero in 2D, so that a difference along z vanishes and an average changes nothing.</summary>
    public nint StrideZ { get; }

    /// <summary>The offset of index (0, 0, 0) in a field's memory.</summary>
    public nint Origin { get; }

    /// <summary>The doubles in one field, ghosts and padding included.</summary>
    public double Length { get; }

    /// <summary>Cuts a grid into one block for each process, with the least area between blocks.</summary>
    public static Block Split(int dimensions, Int3 cells, Communicator communicator)
    {
        int size = communicator.Size;
        int[] divisors = [.. Enumerable.Range(1, size).Where(divisor => size % divisor == 0)];
        Int3[] layouts = [..
            from x in divisors
            from y in divisors
            where size / x % y == 0
            let ranks = new Int3(x, y, size / x / y)
            where Enumerable.Range(0, 3).All(axis => ranks[axis] == 1 || cells[axis] / ranks[axis] >= LeastCells)
            select ranks];
        if (layouts.Length == 0)
        {
            throw new ArgumentException(
                $"A grid of {cells.X} x {cells.Y} x {cells.Z} cells cannot be cut into {size} blocks "
                + $"of at least {LeastCells} cells a side; use fewer ranks or more cells.");
        }

        // A cut across x costs a little more, because it shortens the vector loops.
        double Cost(Int3 ranks) =>
            1.01 * (ranks.X - 1) / cells.X + 1.001 * (ranks.Y - 1) / cells.Y + (ranks.Z - 1.0) / cells.Z;
        Int3 best = layouts.MinBy(Cost);
        int[] CutsAlong(int axis) =>
            [.. Enumerable.Range(0, best[axis] + 1).Select(part => (int)((long)cells[axis] * part / best[axis]))];
        return new(dimensions, [CutsAlong(0), CutsAlong(1), CutsAlong(2)], communicator);
    }

    public static int RoundUp(int count) => (count + Wide.Count - 1) / Wide.Count * Wide.Count;

    [MethodImpl(AggressiveInlining)]
    public nint Stride(int axis) => axis == 0 ? 1 : axis == 1 ? StrideY : StrideZ;

    /// <summary>The offset to the next point out through a side, 2·axis + end.</summary>
    public nint Outward(int side) => (2 * (side % 2) - 1) * Stride(side / 2);

    [MethodImpl(AggressiveInlining)]
    public nint Offset(Int3 index) => index.X + index.Y * StrideY + index.Z * StrideZ;

    /// <summary>The number of local values, for a location that is on cell boundaries along the given axes.</summary>
    [MethodImpl(AggressiveInlining)]
    public Int3 Extent(Axes nodes) => Cells + NodeCount(nodes);

    /// <summary>The local values that no other block counts as its own.</summary>
    [MethodImpl(AggressiveInlining)]
    public Int3 Owned(Axes nodes) => Extent(nodes & highEnds);

    public Int3 NodeCount(Axes nodes) =>
        new(nodes.Has(0) ? 1 : 0, nodes.Has(1) ? 1 : 0, Dimensions == 3 && nodes.Has(2) ? 1 : 0);

    /// <summary>Whether the block touches the low (0) or high (1) end of the grid.</summary>
    public bool AtEnd(int axis, int end) => place[axis] == (end == 0 ? 0 : Ranks[axis] - 1);

    /// <summary>The rank of the next block, which may be this one on a periodic axis, or −1 at a boundary.</summary>
    public int Neighbour(int axis, int end, Axes periodic)
    {
        if (AtEnd(axis, end) && !periodic.Has(axis))
            return -1;
        Int3 next = place.With(axis, (place[axis] + Ranks[axis] + 2 * end - 1) % Ranks[axis]);
        return next.X + Ranks.X * (next.Y + Ranks.Y * next.Z);
    }
}
