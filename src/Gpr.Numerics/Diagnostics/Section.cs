namespace Gpr.Numerics;

/// <summary>One layer of the fraction, gathered from all processes, and the interface in it by marching squares.</summary>
internal sealed class Section
{
    private readonly Problem problem;
    private readonly Grid grid;
    private readonly int layer;
    private readonly double[] fractions, distances;

    /// <param name="problem">The problem.</param>
    /// <param name="layer">The layer's global index along z.</param>
    /// <param name="fraction">The fraction in a local cell.</param>
    /// <param name="distance">Its distance from any obstacle.</param>
    public Section(Problem problem, int layer, Func<Int3, double> fraction, Func<Int3, double> distance)
    {
        this.problem = problem;
        this.layer = layer;
        grid = problem.Grid;
        fractions = Gathered(fraction);
        distances = Gathered(distance);
    }

    public List<IReadOnlyList<Vector3D>> Lines()
    {
        Dictionary<Link, Link> following = [];
        for (int row = -1; row < grid.CellsY; row++)
            JoinRow(row, following);
        HashSet<Link> ends = [.. following.Values];
        List<IReadOnlyList<Vector3D>> lines = [];
        foreach (Link start in following.Keys.OrderBy(ends.Contains).ToArray())
        {
            List<Link> links = [start];
            while (following.Remove(links[^1], out Link next))
                links.Add(next);
            lines.AddRange(InFluid([.. links.Select(Crossing)]));
        }

        return lines;
    }

    private double[] Gathered(Func<Int3, double> value)
    {
        Block block = grid.Block;
        double[] whole = new double[grid.CellsX * grid.CellsY];
        int own = layer - block.Start.Z;
        bool isHere = own >= 0 && own < block.Cells.Z;
        foreach (Int3 cell in isHere ? new Int3(0, 0, own).Until(block.Cells with { Z = own + 1 }) : [])
            whole[Place(block.Start + cell)] = value(cell);
        grid.Communicator.Sum(whole);
        return whole;
    }

    private int Place(Int3 cell)
    {
        int Folded(int axis) => problem.Periodic.Has(axis)
            ? (cell[axis] + 2 * grid.Cells[axis]) % grid.Cells[axis]
            : Math.Clamp(cell[axis], 0, grid.Cells[axis] - 1);
        return Folded(0) + grid.CellsX * Folded(1);
    }

    private double Fraction(Int3 cell) => fractions[Place(cell)];

    /// <summary>Joins the squares whose corners are not all alike.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void JoinRow(int row, Dictionary<Link, Link> following)
    {
        int low = Place(new(0, row, 0)), high = Place(new(0, row + 1, 0));
        int Filled(int column) => (fractions[low + column] >= 0.5 ? 1 : 0) + (fractions[high + column] >= 0.5 ? 1 : 0);
        for (int column = -1; column < grid.CellsX; column++)
        {
            if (column < 0 || column == grid.CellsX - 1 || (Filled(column) + Filled(column + 1)) % 4 != 0)
                Join(new(column, row, 0), following);
        }
    }

    /// <summary>Going round a square anticlockwise, a line runs from where the material ends to where it began.</summary>
    private void Join(Int3 square, Dictionary<Link, Link> following)
    {
        Int3[] corners = [square, square + new Int3(1, 0, 0), square + new Int3(1, 1, 0), square + new Int3(0, 1, 0)];
        bool IsFilled(int corner) => Fraction(corners[corner % 4]) >= 0.5;
        for (int last = 4; last < 8; last++)
        {
            if (!IsFilled(last) || IsFilled(last + 1))
                continue;
            int first = last;
            while (IsFilled(first - 1))
                first--;
            following[new(corners[last % 4], corners[(last + 1) % 4])] = new(corners[first % 4], corners[(first - 1) % 4]);
        }
    }

    /// <summary>Where the interface crosses a link, by the planes in its two cells, and the clearance there.</summary>
    private (Vector3D Point, double Clearance) Crossing(Link link)
    {
        Int3 way = link.Empty - link.Filled;
        double sum = 0.5e-9, total = 1e-9;
        foreach (Int3 cell in new[] { link.Filled, link.Empty })
        {
            double Column(int i, int j, Int3 along) => Fraction(cell + new Int3(i, j, 0) - along)
                + 2 * Fraction(cell + new Int3(i, j, 0)) + Fraction(cell + new Int3(i, j, 0) + along);
            Vector3D outward = new(
                Column(-1, 0, new(0, 1, 0)) - Column(1, 0, new(0, 1, 0)),
                Column(0, -1, new(1, 0, 0)) - Column(0, 1, new(1, 0, 0)));
            if (!(outward.X * way.X + outward.Y * way.Y > 0))
                continue;
            CutPlane plane = CutPlane.Holding(Fraction(cell), outward);
            double distance = (plane.Level - 0.5) / (plane.Normal.X * way.X + plane.Normal.Y * way.Y);
            double weight = Fraction(cell) * (1 - Fraction(cell));
            sum += weight * (distance + (cell == link.Empty ? 1 : 0));
            total += weight;
        }

        double share = Math.Clamp(sum / total, 0, 1);
        Vector3D Centre(Int3 cell) => grid.Position(cell with { Z = layer }, Axes.None);
        Vector3D point = Centre(link.Filled) + share * (Centre(link.Empty) - Centre(link.Filled));
        for (int axis = 0; axis < 2; axis++)
            point = point.With(axis, Math.Clamp(point[axis], grid.Edge(axis, 0), grid.Edge(axis, 1)));
        return (point, double.Lerp(distances[Place(link.Filled)], distances[Place(link.Empty)], share));
    }

    /// <summary>The parts of a line that lie outside the obstacles.</summary>
    private static IEnumerable<Vector3D[]> InFluid((Vector3D Point, double Clearance)[] line)
    {
        // A closed line that enters an obstacle starts there.
        if (line[0] == line[^1] && Array.FindIndex(line, at => at.Clearance <= 0) is > 0 and int hidden)
            line = [.. line[hidden..], .. line[1..(hidden + 1)]];
        List<Vector3D> part = [];
        for (int index = 0; index < line.Length; index++)
        {
            var (point, clearance) = line[index];
            var (before, lastClearance) = line[Math.Max(index - 1, 0)];
            if (clearance > 0 != lastClearance > 0)
                part.Add(before + lastClearance / (lastClearance - clearance) * (point - before));
            if (clearance > 0)
                part.Add(point);
            if (clearance > 0 && index < line.Length - 1)
                continue;
            if (part.Distinct().Count() > 1)
                yield return [.. part];
            part.Clear();
        }
    }

    /// <summary>Two neighbouring cells, of which only the first is half full or more.</summary>
    private readonly record struct Link(Int3 Filled, Int3 Empty);
}
