namespace Gpr.Numerics;

/// <summary>
/// Probes among obstacles. Values in the cut cells are rough, so near a surface they are taken along its normal from three
/// points further out, and the velocity from the surface too.
/// </summary>
/// <param name="solver">The solver.</param>
/// <param name="solids">Its obstacles.</param>
/// <param name="interpolate">The plain probe.</param>
internal sealed class SurfaceProbe(Solver solver, SolidMap solids, Func<Vector3D[], PointState[]> interpolate)
{
    // A point no deeper than this share of a cell is on the surface.
    private const double Skin = 0.01;

    // The distances of the three points from the surface, in cells.
    private static readonly double[] Stations = [1.5, 2.75, 4];

    private readonly Grid grid = solver.Problem.Grid;

    public PointState[] Sample(Vector3D[] positions)
    {
        Normal[] normals = [.. positions.Select(NormalThrough)];
        PointState[] plain = interpolate([.. positions, .. normals.SelectMany(normal => normal.Outer)]);
        PointState[] states = plain[..positions.Length];
        for (int point = 0, next = positions.Length; point < states.Length; next += normals[point++].Outer.Length)
        {
            Normal normal = normals[point];
            states[point] = normal.Height < -Skin ? InBody(states[point], normal.Body)
                : normal.Outer.Length > 0 ? NearSurface(states[point], normal, plain.AsSpan(next, Stations.Length))
                : states[point];
        }

        return states;
    }

    /// <summary>The weight of one of three nodes in the parabola through them.</summary>
    private static double Weight(ReadOnlySpan<double> nodes, int node, double at)
    {
        double first = nodes[(node + 1) % 3], second = nodes[(node + 2) % 3];
        return (at - first) * (at - second) / ((nodes[node] - first) * (nodes[node] - second));
    }

    private Normal NormalThrough(Vector3D position)
    {
        position = grid.Dimensions == 3 ? position : position with { Z = 0 };
        var (index, distance) = solids.Nearest(position);
        Vector3D slope = solver.Problem.Bodies[index].Slope(position, solids.Poses[index]), spacing = grid.Spacing;
        double perCell = new Vector3D(slope.X * spacing.X, slope.Y * spacing.Y, slope.Z * spacing.Z).Length;
        double height = distance / (perCell > 0 ? perCell : grid.LeastSpacing);

        // The distance is also zero where two parts abut, or a body ends on a side.
        Vector3D outside = position + 5 * Skin * perCell / slope.Dot(slope) * slope;
        if (Math.Abs(height) <= Skin && !(grid.Contains(Wrapped(outside)) && solids.Nearest(outside).Distance > 0))
            return new(index, IsJoint(position) ? -1 : 0, position, []);
        if (!(perCell > 0 && height is >= -Skin && height < Stations[0]))
            return new(index, height, position, []);

        // In a narrow gap there is no room for the points.
        Vector3D step = perCell / slope.Dot(slope) * slope, foot = position - height * step;
        Vector3D[] outer = [.. Stations.Select(station => Wrapped(foot + station * step))];
        bool hasRoom = outer.All(point => grid.Contains(point) && solids.Nearest(point).Distance > perCell);
        return new(index, height, foot, hasRoom ? outer : []);
    }

    private bool IsJoint(Vector3D position) => default(Int3).Until(new(2, 2, grid.Dimensions - 1))
        .Select(corner => position + 10 * Skin * (grid.Position(corner, Axes.All) - grid.Position(default, Axes.None)))
        .Select(Wrapped)
        .Where(grid.Contains)
        .All(point => solids.Nearest(point).Distance < 0);

    private Vector3D Wrapped(Vector3D position)
    {
        for (int axis = 0; axis < grid.Dimensions; axis++)
        {
            if (solver.Problem.Periodic.Has(axis))
                position =
                    position.With(axis, position[axis] - grid.Size[axis] * Math.Floor(position[axis] / grid.Size[axis]));
        }

        return position;
    }

    private Vector3D VelocityOf(int body, Vector3D position) =>
        solver.Drive.Bodies[body].At(solver.Problem.Bodies[body].Arm(position, solids.Poses[body]));

    private PointState InBody(PointState plain, int body) => plain with
    {
        IsInObstacle = true,
        IsYielded = false,
        Velocity = VelocityOf(body, grid.Dimensions == 3 ? plain.Position : plain.Position with { Z = 0 }),
        Pressure = double.NaN,
        Stress = default,
        VelocityGradient = default,
        RelaxationTime = double.PositiveInfinity,
    };

    private PointState NearSurface(PointState plain, Normal normal, ReadOnlySpan<PointState> outer)
    {
        PointState state = plain with { Velocity = default, Pressure = 0, Stress = default, VelocityGradient = default };
        bool conducts = solver.Problem.Conducts;
        state = conducts ? state with { Temperature = 0 } : state;
        ReadOnlySpan<double> fromSurface = [0, Stations[0], Stations[1]];
        ReadOnlySpan<Vector3D> velocities = [VelocityOf(normal.Body, normal.Foot), outer[0].Velocity, outer[1].Velocity];
        for (int node = 0; node < outer.Length; node++)
        {
            double weight = Weight(Stations, node, normal.Height);
            state = state with
            {
                Velocity = state.Velocity + Weight(fromSurface, node, normal.Height) * velocities[node],
                Pressure = state.Pressure + weight * outer[node].Pressure,
                Temperature = state.Temperature + (conducts ? weight * outer[node].Temperature : 0),
                Stress = state.Stress + weight * outer[node].Stress,
                VelocityGradient = state.VelocityGradient + weight * outer[node].VelocityGradient,
            };
        }

        return state;
    }

    /// <summary>The nearest body, a point's height above it in cells, its foot, and the points to take it from.</summary>
    private readonly record struct Normal(int Body, double Height, Vector3D Foot, Vector3D[] Outer);
}
