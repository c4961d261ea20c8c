namespace Gpr.Numerics;

/// <summary>
/// How firmly the iteration holds frozen matter together. A high r settles its stress soonest, but corrections resist
/// turning as much as strain, so a body that turns needs a low one.
/// </summary>
/// <param name="Turns">Whether frozen matter turns far more than it strains, or has not moved yet.</param>
/// <param name="Size">Its length.</param>
internal readonly record struct FrozenBodies(bool Turns, double Size)
{
    // Turning counts once its square is this many times that of straining, and it is this share of the flow's speed.
    private const double TurningRatio = 5, LeastTurning = 1e-4;

    // r is this many times the melt's, plus a share of the ρL²/k that the body's inertia amounts to.
    private const double MeltRatio = 30, TurningShare = 0.05, HeldShare = 30;

    /// <summary>Whether they get the low r even if they do not turn.</summary>
    public bool IsLoose { get; init; }

    /// <summary>From the sums over the rigid vertices of the squared shear rate, the squared vorticity and one.</summary>
    public static FrozenBodies From(in Measured sums, Problem problem, double speed)
    {
        double share = sums.Third / problem.Grid.CellCount;
        double size = Math.Min(problem.Gap, problem.LongestSide * Math.Pow(share, 1.0 / problem.Grid.Dimensions));
        bool turns =
            sums.Second >= TurningRatio * sums.First && size * Math.Sqrt(sums.Second / sums.Third) >= LeastTurning * speed;

        // A crust, however thin, must hold against the inertia of all the melt.
        return new(turns, turns ? Math.Max(size, problem.Grid.LeastSpacing) : problem.Gap);
    }

    /// <summary>Their r, given the melt's and ρ/k.</summary>
    public double Penalty(double melt, double inertia) =>
        MeltRatio * melt + (Turns || IsLoose ? TurningShare : HeldShare) * inertia * Size * Size;

    /// <summary>One where a vertex and its neighbours are rigid. Single ones come loose at a front, and spin.</summary>
    internal readonly struct Rigid(Spacings grid, StateFields state)
    {
        private readonly FieldView? main = state.Constituents[0].Frozen?.AtVertices.View;
        private readonly FieldView? ambient = state.Constituents[^1].Frozen?.AtVertices.View;

        [MethodImpl(AggressiveInlining)]
        public Wide At(nint i) => Floor(Solid(i) * Beside(i, 1) * Beside(i, grid.StrideY) * Beside(i, grid.StrideZ));

        [MethodImpl(AggressiveInlining)]
        private Wide Beside(nint i, nint stride) => Solid(i - stride) * Solid(i + stride);

        [MethodImpl(AggressiveInlining)]
        private Wide Solid(nint i) => MaxNative(main?[i] ?? Wide.Zero, ambient?[i] ?? Wide.Zero);
    }
}
