namespace Gpr.Numerics;

/// <summary>Values between the points of a field, from this process's part of it and its ghosts.</summary>
internal static class Interpolation
{
    /// <summary>
    /// The local index of the cell that holds a position, and the position's place in it from 0 to 1.
    /// </summary>
    public static (Int3 Cell, Vector3D Fraction) Locate(Grid grid, Vector3D position)
    {
        double depth = grid.Dimensions == 3 ? position.Z / grid.Spacing.Z : 0;
        Vector3D scaled = new((position.X - grid.InnerRadius) / grid.Spacing.X, position.Y / grid.Spacing.Y, depth);
        Int3 cell = Int3.From(axis => Math.Clamp((int)scaled[axis], 0, grid.Cells[axis] - 1));
        return (cell - grid.Block.Start, scaled - new Vector3D(cell.X, cell.Y, cell.Z));
    }

    [MethodImpl(AggressiveOptimization)]
    public static double Linear(Field field, Vector3D position)
    {
        var (i, x) = Split(field, position, 0);
        var (j, y) = Split(field, position, 1);
        var (k, z) = Split(field, position, 2);
        Block block = field.Grid.Block;
        double value = InBox(field.View + block.Offset(new(i, j, k)), block, x, y, z);
        GC.KeepAlive(field);
        return value;
    }

    /// <summary>The value in the box whose low corner is a view's origin, at a place from 0 to 1 along each axis.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double InBox(FieldView corner, Block block, double x, double y, double z)
    {
        double back = InSquare(corner, block.StrideY, x, y);
        return z == 0 ? back : Mix(back, InSquare(corner + block.StrideZ, block.StrideY, x, y), z);
    }

    /// <summary>The local index of the point below a position along an axis, and the weight of the next.</summary>
    [MethodImpl(AggressiveInlining)]
    public static (int Below, double Weight) Split(Field field, Vector3D position, int axis)
    {
        if (axis >= field.Grid.Dimensions)
            return (0, 0);
        double distance = position[axis] - field.Grid.Edge(axis, 0);
        double index = distance / field.Grid.Spacing[axis] - (field.Nodes.Has(axis) ? 0 : 0.5);
        double below = Math.Floor(index);
        return ((int)below - field.Grid.Block.Start[axis], index - below);
    }

    [MethodImpl(AggressiveInlining)]
    private static double InSquare(FieldView corner, nint row, double x, double y) =>
        Mix(Mix(corner.Point(0), corner.Point(1), x), Mix(corner.Point(row), corner.Point(row + 1), x), y);

    // A weight of zero may fall on padding, which can hold anything.
    [MethodImpl(AggressiveInlining)]
    private static double Mix(double low, double high, double weight) =>
        weight == 0 ? low : low + weight * (high - low);
}
