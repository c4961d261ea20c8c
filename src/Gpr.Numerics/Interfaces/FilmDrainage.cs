namespace Gpr.Numerics;

/// <summary>
/// Lets a thin fluid out from between a wall and a stiff material that rolls onto it. A film that shares its vertices with
/// that material cannot flow away, and a front would ride on it (Liu, Balmforth, Hormozi and Hewitt 2016).
/// </summary>
/// <remarks>
/// A covered cell at a wall fills as fast as matter moves there, so nothing happens at rest. That volume comes from the
/// rest of the interface in proportion to its stretching, so a plug keeps its shape. A film that buoyancy holds at its
/// wall fills only where the flow is stronger than a cell's weight, or that weight would empty it again and drive a pump.
/// </remarks>
internal sealed class FilmDrainage<TSpace>
    where TSpace : struct, ISpace
{
    // A film fills while matter moves by the inverse of this many cells, or stretches by the inverse of the second figure.
    private const double Haste = 10, Stretch = 100;

    // A cell begins to cover its neighbour at this fraction, and does so in full at the second.
    private const double Touching = 0.4, Covering = 0.6;

    // The stiff material's viscosity is at least this many times the other's.
    private const double Contrast = 10;

    private readonly Domain domain;
    private readonly Field<Cell> fraction, isAtWall, isAway, gain, offer;
    private readonly Field[] velocity;
    private readonly Immersion? immersion;
    private readonly Halo awayHalo;

    // Along each axis, the rate of crossing cells that overcomes buoyancy. It points to the side whose cover needs it.
    private Vector3D leastRates;
    private (long Map, int Stiff) mapped = (-1, 0);

    public FilmDrainage(Domain domain, Field<Cell> fraction, Field[] velocity, Immersion? immersion)
    {
        this.domain = domain;
        this.fraction = fraction;
        this.velocity = velocity;
        this.immersion = immersion;
        isAtWall = new(domain.Grid);
        isAway = new(domain.Grid);
        gain = new(domain.Grid);
        offer = new(domain.Grid);
        awayHalo = domain.HaloOf(1, Domain.EvenGhosts(isAway));
    }

    /// <summary>Drains a fraction whose ghosts are filled, after a step.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Apply(double step, in TypicalShear typical)
    {
        int stiff = typical.Main.Viscosity > typical.Ambient.Viscosity ? 0 : 1;
        if (typical[stiff].Viscosity < Contrast * typical[1 - stiff].Viscosity)
            return;
        if (mapped != (domain.Solids?.Version ?? 0, stiff))
            FindWalls(stiff);
        Cover cover = new(domain.Spacings, fraction, stiff, isAtWall, isAway, leastRates);
        for (int index = 0; index < domain.Chambers.Count; index++)
        {
            Measured sums = domain.Sweeper.PreciseSum(
                Axes.None, new Survey(domain.Spacings, step, new(velocity), cover, domain.Chambers[index], gain, offer));
            double volume = (1 - 2 * stiff) * Math.Min(sums.First, sums.Second);
            if (volume != 0)
                domain.Sweeper.Apply(Axes.None, new Trade(volume / sums.First, gain, volume / sums.Second, offer, fraction));
        }
    }

    /// <summary>A wall that the stiff material does not wet keeps its film, and a plane of symmetry is no wall.</summary>
    private void FindWalls(int stiff)
    {
        mapped = (domain.Solids?.Version ?? 0, stiff);
        Problem problem = domain.Problem;
        Block block = domain.Block;
        bool IsWetted(double angle) => (stiff == 0 ? angle : Math.PI - angle) <= Math.PI / 2;
        bool IsSolid(nint cell) => immersion?.IsOpen.View.Point(cell) is 0;
        Material cover = problem.Materials[stiff];
        Vector3D weight = (cover.Density - problem.Materials[1 - stiff].Density) * problem.Options.BodyForce.Acceleration;
        for (int axis = 0; axis < block.Dimensions; axis++)
        {
            double stress = Math.Abs(weight[axis]) * domain.Grid.Spacing[axis];
            double rate = stress > cover.Law.YieldStress ? cover.ShearRate(stress) : 0;
            leastRates = leastRates.With(axis, Math.CopySign(rate, weight[axis]));
        }

        for (int number = 0; number < block.Cells.Product; number++)
        {
            Int3 cell = block.Cells.Unfold(number);
            nint offset = block.Offset(cell);
            bool touches = false;
            for (int side = 0; side < problem.Sides.Length; side++)
            {
                bool isLast = block.AtEnd(side / 2, side % 2) && cell[side / 2] == side % 2 * (block.Cells[side / 2] - 1);
                touches |= isLast && problem.Sides[side].Holds && IsWetted(problem.ContactAngleOn(side));
                touches |= IsSolid(offset + block.Outward(side))
                    && IsWetted(problem.ContactAngleOn(problem.Bodies[domain.Solids!.Distance.Owner(offset)]));
            }

            isAtWall.View.Point(offset) = !IsSolid(offset) && touches ? 1 : 0;
            isAway.View.Point(offset) = !IsSolid(offset) && !touches ? 1 : 0;
        }

        awayHalo.Fill();
    }

    /// <summary>The stiff material in a cell, and in the cells that cover it.</summary>
    private readonly struct Cover(
        Spacings grid, FieldView fraction, int material, FieldView isAtWall, FieldView isAway, Vector3D leastRates)
    {
        public readonly FieldView IsAway = isAway;

        [MethodImpl(AggressiveInlining)]
        public Wide Own(nint i) => material == 0 ? fraction[i] : Wide.One - fraction[i];

        /// <summary>The most that a neighbour away from the wall holds. It is zero for a cell that is at none.</summary>
        [MethodImpl(AggressiveInlining)]
        public Wide Over(nint i, Wide rate)
        {
            Wide most = Wide.Zero;
            for (int side = 0; side < (TSpace.HasDepth ? 6 : 4); side++)
            {
                nint other = i + (2 * (side % 2) - 1) * grid.Stride(side / 2);
                Mask prevails = GreaterThanOrEqual(rate, Create((2 * (side % 2) - 1) * leastRates[side / 2]));
                most = MaxNative(most, ConditionalSelect(prevails, IsAway[other] * Own(other), Wide.Zero));
            }

            return isAtWall[i] * most;
        }
    }

    /// <summary>
    /// What each covered cell would gain, and each cell away from the walls can give. It measures both volumes.
    /// </summary>
    private readonly struct Survey(
        Spacings grid, double step, VectorView velocity, Cover cover, Chamber chamber, FieldView gain, FieldView offer)
        : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i)
        {
            Wide rate = new Courant<TSpace>(grid, velocity).At(i).First, own = cover.Own(i), over = cover.Over(i, rate);
            Wide covered = Clamp((over - Create(Touching)) / (Covering - Touching), Wide.Zero, Wide.One);
            Wide way = MinNative(Haste * step * rate, Wide.One);
            gain[i] = chamber[i] * way * covered * MaxNative(over - own, Wide.Zero);
            Wide stretch = MinNative(Stretch * step * Stretching(i), Wide.One);
            offer[i] = chamber[i] * cover.IsAway[i] * stretch * own * (Wide.One - own);
            return new(grid.Radii.Weighted<TSpace>(gain[i], i), grid.Radii.Weighted<TSpace>(offer[i], i));
        }

        [MethodImpl(AggressiveInlining)]
        private Wide Stretching(nint i)
        {
            Wide planar = grid.InverseX * Abs(velocity.X[i + 1] - velocity.X[i])
                + grid.InverseY * Abs(velocity.Y[i + grid.StrideY] - velocity.Y[i]);
            return TSpace.HasDepth ? planar + grid.InverseZ * Abs(velocity.Z[i + grid.StrideZ] - velocity.Z[i]) : planar;
        }
    }

    private readonly struct Trade(double gained, FieldView gain, double given, FieldView offer, FieldView fraction)
        : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => fraction[i] += gained * gain[i] - given * offer[i];
    }
}
