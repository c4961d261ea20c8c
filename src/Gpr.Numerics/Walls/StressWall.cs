namespace Gpr.Numerics;

/// <summary>
/// This process's part of a wall whose shear stress is given, or follows a slip law. The velocity of the matter on it is
/// then an unknown: u + w, with u that of the next cell. The state holds w.
/// </summary>
internal sealed class StressWall
{
    private readonly Side side;
    private readonly Boundary boundary;
    private readonly Grid grid;
    private readonly bool isPlanar;
    private readonly SidePoint[] faces;
    private readonly nint[] withMargin;
    private readonly Vector3D[] toCorners;
    private readonly nint outward, toCell;

    public StressWall(Domain domain, int side)
    {
        this.side = (Side)side;
        boundary = domain.Problem.Sides[side];
        grid = domain.Grid;
        isPlanar = domain.Components == 2;
        Axis = side / 2;
        Sign = 2 * (side % 2) - 1;
        Components = [.. Enumerable.Range(0, domain.Components).Where(component => component != Axis)];
        outward = Sign * domain.Block.Stride(Axis);
        toCell = Math.Min(-outward, 0);
        faces = SidePoint.On(domain.Problem, side, (Axes)(1 << Axis), reach: 0);
        withMargin = [.. SidePoint.On(domain.Problem, side, (Axes)(1 << Axis), reach: 1).Select(face => face.Offset)];
        Given = new Vector3D[faces.Length];

        Int3[] corners = [.. default(Int3).Until(new Int3(2, 2, grid.Dimensions - 1).With(Axis, 1))];
        Corners = [.. corners.Select(domain.Block.Offset)];
        toCorners = [.. corners.Select(corner =>
            (grid.Position(corner, Axes.All) - grid.Position(default, Axes.None)).With(Axis, 0))];
        IEnumerable<int> along = Enumerable.Range(0, grid.Dimensions).Where(axis => axis != Axis);
        Reach = Spacing / 2 / (1 + 2 * along.Sum(axis => Math.Pow(Spacing / grid.Spacing[axis], 2)));
        SlipLength = domain.Problem.SlipLength(Axis, side % 2) + Spacing / 2 - Reach;
    }

    public int Axis { get; }

    /// <summary>−1 at the low end, and 1 at the high one.</summary>
    public int Sign { get; }

    /// <summary>The components along it.</summary>
    public int[] Components { get; }

    /// <summary>The offsets from a face to its vertices.</summary>
    public nint[] Corners { get; }

    public SlipLaw? Slip => boundary.Slip;

    public double Spacing => grid.Spacing[Axis];

    /// <summary>
    /// The d of the stiffness r/d that the iteration gives w. It is less than half a cell, since w also stretches the
    /// wall.
    /// </summary>
    public double Reach { get; }

    /// <summary>
    /// The ℓ of the stiffness r/ℓ that it gives the slip law. The viscous correction has the two in series.
    /// </summary>
    public double SlipLength { get; }

    /// <summary>a = ℓ/(ℓ + d): the share of a correction to u that the matter on the wall follows.</summary>
    public double Following => 1 / (1 + Reach / SlipLength);

    /// <summary>
    /// At each face: the wall's velocity U under a slip law, and otherwise the stress with which the wall pulls.
    /// </summary>
    public Vector3D[] Given { get; }

    public nint Face(int index) => faces[index].Offset;

    public nint Cell(int index) => faces[index].Offset + toCell;

    /// <summary>The part along the wall of a vector that has a field for each component.</summary>
    public Vector3D Read(ReadOnlySpan<Field?> fields, nint offset)
    {
        Vector3D value = default;
        foreach (int component in Components)
            value = value.With(component, fields[component]!.View.Point(offset));
        return value;
    }

    public void Write(ReadOnlySpan<Field?> fields, nint offset, Vector3D value)
    {
        foreach (int component in Components)
            fields[component]!.View.Point(offset) = value[component];
    }

    /// <summary>This wall's fields among those of all walls.</summary>
    public ReadOnlySpan<Field?> Own(Field?[] fields) => fields.AsSpan(3 * Axis, 3);

    /// <summary>The divergence of a stress within the wall, at a face.</summary>
    public Vector3D Stretching(StressField stress, int index)
    {
        Vector3D sum = default;
        for (int corner = 0; corner < Corners.Length; corner++)
        {
            nint vertex = Face(index) + Corners[corner];
            for (int axis = 0; axis < grid.Dimensions; axis++)
            {
                double weight = 4 * toCorners[corner][axis] / (Corners.Length * grid.Spacing[axis] * grid.Spacing[axis]);
                foreach (int component in Components)
                    sum = sum.With(component, sum[component] + weight * stress[component, axis].View.Point(vertex));
            }
        }

        return sum;
    }

    /// <summary>
    /// w less its mean around each vertex of a face, weighted by the vertex's share of the penalty. Smoothing by it then
    /// exerts no net force. The ghosts of w must be filled.
    /// </summary>
    public Vector3D Roughness(StateFields state, int index, Field? shares)
    {
        ReadOnlySpan<Field?> slips = Own(state.WallSlip);
        Vector3D sum = default;
        double weights = 0;
        foreach (nint corner in Corners)
        {
            double share = shares?.View.Point(Face(index) + corner) ?? 1;
            foreach (nint back in Corners)
                sum += share * Read(slips, Face(index) + corner - back);
            weights += share * Corners.Length;
        }

        return Read(slips, Face(index)) - 1 / weights * sum;
    }

    public void Update(double time, ref DriveBounds bounds)
    {
        for (int index = 0; index < faces.Length; index++)
        {
            Vector3D position = faces[index].Position;
            Given[index] = Slip is null ? TractionOn(position, time) : boundary.VelocityAt(position, time).With(Axis, 0);
            bounds.Stress = Math.Max(bounds.Stress, Slip is null ? Given[index].Length : 0);
            foreach (int component in Components)
                bounds.Mark(Given[index][component]);
        }
    }

    /// <summary>Adds w to the ghosts of a velocity in the cells or on the faces. The ghosts of w must be filled.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void AddToGhosts(Field[] velocity, StateFields state, int layers)
    {
        foreach (int component in Components)
        {
            FieldView slip = Own(state.WallSlip)[component]!.View, first = velocity[component].View + toCell + outward;
            nint behind = velocity[component].Nodes.Has(component) ? grid.Block.Stride(component) : 0;
            foreach (nint face in withMargin)
            {
                double mean = (slip.Point(face) + slip.Point(face - behind)) / 2;
                first.Point(face) += 2 * mean;
                if (layers > 1)
                    first.Point(face + outward) += 6 * mean;
            }
        }
    }

    // The stress on a face is the mean of its vertices, so the given one is too. Otherwise a sharp one could not be met.
    private Vector3D TractionOn(Vector3D face, double time)
    {
        Vector3D sum = default;
        foreach (Vector3D toCorner in toCorners)
        {
            Vector3D stress = boundary.Traction!(face + toCorner, time);
            string? remedy = !stress.IsFinite ? "give finite components"
                : Math.Abs(stress[Axis]) > 1e-9 * stress.Length ? "give one along the wall, or use Boundary.PressureInlet"
                : stress.Z != 0 && isPlanar ? "set SimulationOptions.OutOfPlaneMotion to allow motion along z"
                : null;
            if (remedy is not null)
            {
                string where = Invariant($"at {face + toCorner} and time {time:G10}");
                throw new ArgumentException($"boundaries.{side} has stress {stress} {where}; {remedy}.");
            }

            sum += stress;
        }

        return 1.0 / toCorners.Length * sum.With(Axis, 0);
    }
}
