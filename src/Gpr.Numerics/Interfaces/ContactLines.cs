namespace Gpr.Numerics;

/// <summary>
/// The pull of surface tension on what the interface ends on. With n the normal into the matter, and g the slope of the
/// fraction along the surface, it is γ (sin θ |g| n + cos θ g) on each area.
/// </summary>
internal sealed class ContactLines(Domain domain, StateFields state)
{
    private readonly Problem problem = domain.Problem;
    private readonly Grid grid = domain.Grid;

    /// <summary>The traction on a side, beside one of its cells.</summary>
    public Vector3D OnSide(int side, Int3 cell) => problem.Options.SurfaceTension == 0 || problem.Periodic.Has(side / 2)
        ? default
        : Traction(cell, Vector3D.Along((Axis)(side / 2), 1 - 2 * (side % 2)), problem.ContactAngleOn(side));

    /// <summary>The load on a body, whose surface is spread over the cells within one spacing of it.</summary>
    public Load OnBody(int body, Vector3D about)
    {
        if (problem.Options.SurfaceTension == 0)
            return default;
        DistanceField distance = domain.Solids!.Distance;
        Load sum = default;
        foreach (Int3 cell in distance.Values.Indices.Where(cell => distance.Owner(grid.Block.Offset(cell)) == body))
        {
            Vector3D slope = Slope(distance.Values, cell);
            double width = new Vector3D(slope.X * grid.Spacing.X, slope.Y * grid.Spacing.Y, slope.Z * grid.Spacing.Z).Length;
            double area = slope.Length / width * (1 - Math.Abs(distance.Values.Local(cell)) / width);
            if (!(area > 0))
                continue;
            Vector3D traction = Traction(cell, 1 / slope.Length * slope, problem.ContactAngleOn(problem.Bodies[body]));
            Vector3D force = area * grid.VolumeShare(cell) * grid.CellVolume * traction;
            sum += new Load(force, problem.Bodies[body].Arm(distance.Values.LocalPosition(cell), about).Cross(force));
        }

        return sum.Total(grid);
    }

    private Vector3D Traction(Int3 cell, Vector3D normal, double angle)
    {
        Vector3D slope = Slope(state.Fraction!, cell);
        Vector3D along = slope - slope.Dot(normal) * normal;
        return problem.Options.SurfaceTension * (Math.Sin(angle) * along.Length * normal + Math.Cos(angle) * along);
    }

    private Vector3D Slope(Field field, Int3 cell)
    {
        double Along(int axis) => axis >= grid.Dimensions ? 0
            : (field.Local(cell.With(axis, cell[axis] + 1)) - field.Local(cell.With(axis, cell[axis] - 1)))
                / (2 * grid.Spacing[axis]);
        return new(Along(0), Along(1), Along(2));
    }
}
