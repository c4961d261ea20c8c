namespace Gpr.Numerics;

/// <summary>The force that removes a checkerboard, which the corner stencil cannot see.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct FaceFilter<TSpace, TSquares>(
    Spacings grid, int component, FilterWeights weights, FieldView viscosity, TSquares squares)
    where TSpace : struct, ISpace
    where TSquares : unmanaged, ISquares
{
    private readonly nint along = grid.Stride(component), y = grid.StrideY, z = grid.StrideZ;
    private readonly FieldView first = viscosity + grid.Stride((component + 1) % 3);
    private readonly FieldView second = viscosity + grid.Stride((component + 2) % 3);
    private readonly FieldView across = viscosity + (1 + grid.StrideY + grid.StrideZ - grid.Stride(component));

    [MethodImpl(AggressiveInlining)]
    public Wide Of(FieldView velocity, nint i)
    {
        Wide least = MinNative(MinNative(viscosity[i], first[i]), MinNative(second[i], across[i]));
        Wide bend = 2 * velocity[i] - (velocity[i - along] + velocity[i + along]);
        Wide alternation = weights.Alternating * squares.WhereFree(bend, i);
        Wide checkered = weights.XY * squares.Twist(velocity, i, 1, y);
        if (TSpace.HasDepth)
            checkered += weights.XZ * squares.Twist(velocity, i, 1, z) + weights.YZ * squares.Twist(velocity, i, y, z);
        return TSquares.HasViscosity ? checkered + least * alternation : least * (checkered + alternation);
    }
}

/// <summary>The filter's force over the viscosity, for a checkerboard in each plane and for an alternation.</summary>
internal readonly struct FilterWeights(Problem problem)
{
    // The filter's force is this share of η δx²δy² v/h² in each plane, with h the lesser spacing in that plane.
    private const double FilterShare = 0.06;

    // In cells longer than the gap, a component that alternates along itself is no checkerboard, and hardly strains.
    // This share of the walls' drag, times η δ²v, damps it. In shorter cells that term vanishes with h².
    private const double AlternationShare = 0.1;

    public readonly double XY = InPlane(problem.Grid.Spacing.X, problem.Grid.Spacing.Y);
    public readonly double XZ = InPlane(problem.Grid.Spacing.X, problem.Grid.Spacing.Z);
    public readonly double YZ = InPlane(problem.Grid.Spacing.Y, problem.Grid.Spacing.Z);
    public readonly double Alternating = AlternationShare * problem.SlowestShear;

    private static double InPlane(double first, double second) => FilterShare / Math.Pow(Math.Min(first, second), 2);
}
