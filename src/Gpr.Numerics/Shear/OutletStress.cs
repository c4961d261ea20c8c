namespace Gpr.Numerics;

/// <summary>An outlet's pressure is the whole normal stress on it. A rigid plug could hang on any that was added.</summary>
internal sealed class OutletStress(Problem problem)
{
    private readonly (int Axis, nint Vertex)[] cleared =
    [
        .. from side in problem.SidesWhere(side => side.Kind == BoundaryKind.Outlet)
           let block = problem.Grid.Block
           let layer = side % 2 * block.Cells[side / 2]
           where block.AtEnd(side / 2, side % 2)
           from vertex in default(Int3).With(side / 2, layer).Until(block.Vertices.With(side / 2, layer + 1))
           where IsCleared(problem, side, vertex)
           select (side / 2, block.Offset(vertex)),
    ];

    /// <summary>
    /// Whether a local vertex on a side bears no normal stress besides the pressure. A crust keeps it where it meets its
    /// wall: without that hold, one of a single cell alternates along the wall, and the outlet feeds that.
    /// </summary>
    public static bool IsCleared(Problem problem, int side, Int3 vertex)
    {
        Grid grid = problem.Grid;
        bool IsOn(int wall) => grid.Block.Start[wall / 2] + vertex[wall / 2] == wall % 2 * grid.Cells[wall / 2];
        static bool Sticks(Boundary wall) => wall is { Kind: BoundaryKind.Wall, SlipLength: 0, IsStressWall: false };
        return problem.Sides[side].Kind == BoundaryKind.Outlet && problem.IsImplicit
            && (problem.IsRigid || problem.HasInterface) && !(problem.Melts && problem.SidesWhere(Sticks).Any(IsOn));
    }

    [MethodImpl(AggressiveOptimization)]
    public void Clear(StressField stress)
    {
        foreach (var (axis, vertex) in cleared)
            stress[axis, axis].View.Point(vertex) = 0;
    }
}
