namespace Gpr.Numerics;

/// <summary>
/// Finds the part of a surface that one link stands for. It reaches halfway to the next link, or else to where its face
/// ends, so edges that lie between the cells' centres keep the area right.
/// </summary>
internal readonly struct SurfacePatch(Problem problem, SolidMap solids)
{
    private const int Bisections = 14;

    // In cells: a point within the first is on a surface, and a link keeps the second away from an edge.
    private const double Skin = 2e-3, Margin = 1e-2;

    // A normal that turns by 25° within this share of a cell, on either hand, marks an edge.
    private const double EdgeCosine = 0.9, EdgeShare = 0.2;

    // The way there follows a tangent, so it misleads where the face turns by more than 5°.
    private const double FlatCosine = 0.996;

    // A link that grazes its face stands for little of it, and the next one is far away.
    private const double GrazingCosine = 0.02;

    private readonly Grid grid = problem.Grid;

    /// <summary>Where a link along an axis enters a body. Beside an edge, the linear estimate misses that.</summary>
    public Vector3D Crossing(int body, int axis, Vector3D start, Vector3D end, Vector3D estimate)
    {
        double skin = Skin * grid.LeastSpacing;
        bool grazes = problem.Bodies[body].Distance(end, solids.Poses[body]) > -skin;
        if (!grazes && Math.Abs(problem.Bodies[body].Distance(estimate, solids.Poses[body])) < skin)
            return estimate;
        Vector3D inwards = grazes ? -Margin * grid.LeastSpacing * Normal(body, end).With(axis, 0) : default;
        if (IsFluid(end + inwards) || !IsFluid(start + inwards))
            return estimate;
        return start + inwards + Reach(null, start + inwards, end - start) * (end - start);
    }

    /// <summary>The unit normal of a body, or zero on a ridge of its distance.</summary>
    public Vector3D Normal(int body, Vector3D position) =>
        Facet.Unit(problem.Bodies[body].Slope(position, solids.Poses[body]), default);

    /// <summary>The section of a patch across its link, over that of a cell.</summary>
    /// <param name="body">The body that it lies on, or none for a side, which bodies may cover.</param>
    /// <param name="axis">The link's axis.</param>
    /// <param name="position">The link's end.</param>
    /// <param name="normal">The normal there.</param>
    public double Section(int? body, int axis, Vector3D position, Vector3D normal)
    {
        if (Math.Abs(normal[axis]) < GrazingCosine || (body is null && !IsFluid(position)))
            return 1;
        double section = 1;
        for (int along = 0; along < grid.Dimensions; along++)
        {
            if (along == axis)
                continue;
            Vector3D across = Vector3D.Along((Axis)along, grid.Spacing[along]);
            Vector3D tangent = across.With(axis, -across.Dot(normal) / normal[axis]);
            double width = 0;
            for (int sign = -1; sign <= 1; sign += 2)
            {
                Rim? rim = body is int own
                    ? FindEdge(new(own, normal), axis, position, sign * tangent)
                    : FindCover(position, sign * tangent);
                width += rim is var (reach, beyond) && Bounds(normal.Cross(beyond), axis, along) ? reach : 0.5;
            }

            section *= width;
        }

        return section;
    }

    /// <summary>In space a slanting edge ends both rows and columns. It counts for those that it crosses more.</summary>
    private bool Bounds(Vector3D edge, int axis, int along)
    {
        int other = 3 - axis - along;
        double favour = along < other ? 1.001 : 1 / 1.001;
        return grid.Dimensions == 2
            || favour * Math.Abs(edge[other]) / grid.Spacing[other] > Math.Abs(edge[along]) / grid.Spacing[along];
    }

    private Rim? FindCover(Vector3D position, Vector3D way)
    {
        if (Overshoot(position + way) != default || IsFluid(position + way))
            return null;
        double reach = Reach(null, position, way);
        return new(reach, FaceUnder(position + reach * way).Normal);
    }

    /// <summary>The tip of a corner can cross the next line of centres between two of them, and so have no link.</summary>
    private Rim? FindEdge(Face face, int axis, Vector3D position, Vector3D way)
    {
        bool goesOn = face.Continues(FaceUnder(position + (1 - Skin) * way));
        if (goesOn && (HasLink(face, axis, position + way) || face.Continues(FaceUnder(position + 2 * way))))
            return null;
        double reach = goesOn ? 1 + Reach(face, position + way, way) : Reach(face, position, way);
        double window = EdgeShare * grid.LeastSpacing / way.Length;
        Face before = FaceUnder(position + Math.Max(reach - window, 0) * way);
        Face beyond = FaceUnder(position + (reach + window) * way);
        return before.Continues(beyond) || before.Normal.Dot(face.Normal) < FlatCosine ? null : new(reach, beyond.Normal);
    }

    /// <summary>Whether a point of a face lies between a centre in the body and one in the fluid.</summary>
    private bool HasLink(Face face, int axis, Vector3D point)
    {
        double step = Math.CopySign(grid.Spacing[axis], face.Normal[axis]), first = grid.Edge(axis, 0) + step / 2;
        double inner = first + step * Math.Floor((point[axis] - first) / step + Skin);
        if (IsFluid(point.With(axis, inner)))
            inner -= step;
        return !IsFluid(point.With(axis, inner)) && IsFluid(point.With(axis, inner + step));
    }

    /// <summary>The share of a way along which a face, or else the fluid, goes on.</summary>
    private double Reach(Face? face, Vector3D start, Vector3D way)
    {
        double share = 0.5;
        for (int round = 0; round < Bisections; round++)
        {
            Vector3D point = start + share * way;
            share += Math.ScaleB(face?.Continues(FaceUnder(point)) ?? IsFluid(point) ? 0.25 : -0.25, -round);
        }

        return share;
    }

    private bool IsFluid(Vector3D point) => DistanceField.Biased(solids.Nearest(point).Distance, grid) > 0;

    /// <summary>The nearest body's face, or the side that a point lies beyond.</summary>
    private Face FaceUnder(Vector3D point)
    {
        int body = solids.Nearest(point).Body;
        Vector3D overshoot = Overshoot(point);
        return overshoot == default ? new(body, Normal(body, point)) : new(-1, Facet.Unit(overshoot, default));
    }

    /// <summary>How far a point lies beyond the sides that are not periodic.</summary>
    private Vector3D Overshoot(Vector3D point)
    {
        Vector3D inside = point;
        for (int axis = 0; axis < grid.Dimensions; axis++)
        {
            if (!problem.Periodic.Has(axis))
                inside = inside.With(axis, Math.Clamp(point[axis], grid.Edge(axis, 0), grid.Edge(axis, 1)));
        }

        return point - inside;
    }

    private readonly record struct Face(int Body, Vector3D Normal)
    {
        public bool Continues(Face other) => other.Body == Body && other.Normal.Dot(Normal) > EdgeCosine;
    }

    /// <summary>Where a patch ends, as a share of the way to the next link, and the normal of what lies beyond.</summary>
    private readonly record struct Rim(double Reach, Vector3D Beyond);
}
