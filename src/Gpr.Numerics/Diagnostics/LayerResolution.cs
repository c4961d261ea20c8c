namespace Gpr.Numerics;

/// <summary>Warns where the layer that shears between a wall and a plug is too thin for the grid.</summary>
/// <remarks>
/// The layer is m = (σ₀ − σ_Y)/(σ₀ − σ₁) cells thick, with σ₀ the stress on the wall and σ₁ that a cell away. It errs
/// in speed by up to 1/(4m²), or by a factor 1/m if it is thinner than a cell. Each point counts by its shear rate.
/// </remarks>
internal static class LayerResolution
{
    private const string Topic = "layer";
    private const double LeastCells = 3, GoodCells = 10;

    // The layer must give this share of the greatest speed, and the flow must have this share of its greatest so far.
    private const double LeastShare = 0.1;

    // Beside a free surface matter also stretches, and a layer matters only if it gives this much of the speed.
    private const double SurfaceShare = 0.5;

    // A plug at rest can hold a stress a little above yield. So a layer under this many cells needs a drive that can flow.
    private const double RestingCells = 0.05;

    // Every layer is thin at a corner, so this share of a wall is left out at each end.
    private const double CornerShare = 0.1;

    public static void Check(Solver solver, bool isSteady)
    {
        Problem problem = solver.Problem;
        Magnitudes magnitudes = solver.Magnitudes;
        bool hasStopped = !isSteady && magnitudes.Speed < LeastShare * magnitudes.Stiffness.Speed;
        if (problem.Material.Law.YieldStress is 0 or double.PositiveInfinity || hasStopped || solver.HasWarned(Topic))
            return;
        CheckObstacles(solver, isSteady);
        WallShear[] walls = [.. Enumerable.Range(0, problem.Grid.Dimensions).Select(axis => Across(solver, axis))];
        WallShear worst = walls.MaxBy(wall => wall.ThinRates);
        bool isMostShear = walls.Sum(wall => wall.ThinRates) > walls.Sum(wall => wall.Rates) / 2;
        bool flows = worst.Cells > RestingCells || solver.Choice.Flows(default(Stiffness).Widened(0, magnitudes.Drive));
        if (!isMostShear || !flows || !Matters(solver, worst.Speed))
            return;

        // Where the speed is given, a layer that is too thick carries too little stress above yield.
        double cells = magnitudes.Drive.Speed > 0 && worst.Cells < 1 ? Math.Sqrt(worst.Cells) : worst.Cells;
        int present = problem.Grid.Cells[worst.Axis];
        double needed = Math.Ceiling(present * GoodCells / cells);
        string when = isSteady ? "" : Invariant($" at time {solver.Time:G6}");
        solver.Warn(Topic, $"The sheared layer at the walls is under-resolved{when}: "
            + Invariant($"it is about {cells:G2} cells thick, so speeds or stresses there may be far off. ")
            + Invariant($"Use about {needed:F0} cells along {"xyz"[worst.Axis]} in place of {present}."));
    }

    private static bool Matters(Solver solver, double speed) =>
        speed > (solver.Problem.HasInterface ? SurfaceShare : LeastShare) * solver.Magnitudes.Speed;

    /// <summary>
    /// Stress is rough in cut cells, so this goes by the share s of all shear that is within a cell of an obstacle. In a
    /// layer of m cells, s = 1 − (1 − 1/m)².
    /// </summary>
    private static void CheckObstacles(Solver solver, bool isSteady)
    {
        if (solver.Domain.Solids is not { } solids)
            return;
        Grid grid = solver.Problem.Grid;
        VertexValues values = new(solver);
        Int3[] corners = values.Corners;
        Span<double> sums = [0, 0, 0, 0, 0];
        foreach (Int3 vertex in default(Int3).Until(grid.Block.Owned(Axes.All)))
        {
            double rate = solids.Shearing.Local(vertex) * solver.Levels.Now.FlowRate.Local(vertex);
            double height = corners.Average(corner => solids.Distance.Values.Local(vertex - corner)) / grid.LeastSpacing;
            double nearness = solids.Shearing.Local(vertex) > 0 ? Math.Clamp(1.5 - height, 0, 1) : 0;
            sums[0] += rate;
            sums[1] += nearness * rate;
            sums[2] += nearness * rate * rate;
            if (nearness == 0 || solids.Shearing.Local(vertex) <= SolidMap.LeastShare)
                continue;
            sums[3] += nearness;
            sums[4] += nearness * values.Stress(vertex).Deviator().Norm;
        }

        grid.Communicator.Sum(sums);
        double cells = 1 / (1 - Math.Sqrt(Math.Max(1 - sums[1] / sums[0], 0)));
        double meanRate = sums[2] / sums[1], speed = meanRate * cells * grid.LeastSpacing;
        double slidingRate = ((ImplicitStepper)solver.Stepper).Flow.Scales.SlidingRate;
        bool flows = solver.Magnitudes.Drive.Speed > 0 || meanRate > slidingRate;
        if (isSteady && !flows && !solver.Problem.Material.FlowLaw.IsLocal)
            CheckRest(solver, stress: sums[4] / sums[3]);
        if (!(cells < LeastCells && flows && Matters(solver, speed)))
            return;
        solver.Warn(Topic, "The sheared layer on the obstacles is under-resolved: "
            + Invariant($"it is at most about {cells:G2} cells thick, so speeds or stresses there may be far off. ")
            + Invariant($"Use at least {GoodCells / cells:F0} times as many cells along each axis."));
    }

    /// <summary>Across a gap H the stress falls by 2h/H of itself in a cell, and a thinner layer may not show.</summary>
    private static void CheckRest(Solver solver, double stress)
    {
        Problem problem = solver.Problem;
        double share = stress / problem.Material.Law.YieldStress;
        if (!(share > 1 - 2 * problem.Grid.LeastSpacing / problem.Gap))
            return;
        solver.Warn(Topic, Invariant($"The matter is at rest, but beside the obstacles it bears {100 * share:F0}% of its ")
            + "yield stress. A sheared layer there would be under-resolved, so it may in truth creep; use more cells.");
    }

    private static WallShear Across(Solver solver, int axis)
    {
        Problem problem = solver.Problem;
        Grid grid = problem.Grid;
        VertexValues values = new(solver);
        bool IsAtCorner(Int3 vertex) => Enumerable.Range(0, grid.Dimensions).Any(along => along != axis
            && !problem.Periodic.Has(along)
            && Math.Abs((double)vertex[along] / grid.Cells[along] - 0.5) > 0.5 - CornerShare);
        double rates = 0, thinRates = 0, thinCells = 0, thinSpeeds = 0;
        for (int side = 2 * axis; side < 2 * axis + 2; side++)
        {
            if (problem.Sides[side].Kind != BoundaryKind.Wall || double.IsInfinity(problem.Sides[side].SlipLength))
                continue;
            foreach (SidePoint point in SidePoint.On(problem, side, (Axes)(1 << axis), reach: 0))
            {
                Int3 wall = point.Inside - grid.Block.Start, inner = wall.With(axis, wall[axis] + 1 - 2 * (side % 2));
                double rate = solver.Levels.Now.FlowRate.Local(wall);
                bool isMixed = solver.Levels.Now.Constituents[0].ShareAt(grid.Block.Offset(inner)) < 0.99;
                if (rate == 0 || isMixed || IsAtCorner(point.Inside))
                    continue;
                double stress = values.Stress(wall).Deviator().Norm, yieldStress = values.YieldStress(wall);
                double cells = (stress - yieldStress) / (stress - values.Stress(inner).Deviator().Norm);
                rates += rate;
                if (!(stress > yieldStress && cells is > 0 and < LeastCells))
                    continue;
                thinRates += rate;
                thinCells += rate * cells;
                thinSpeeds += rate * rate * Math.Max(cells, 1) * grid.Spacing[axis] / 2;
            }
        }

        Span<double> sums = [rates, thinRates, thinCells, thinSpeeds];
        grid.Communicator.Sum(sums);
        return new(axis, Rates: sums[0], ThinRates: sums[1], Cells: sums[2] / sums[1], Speed: sums[3] / sums[1]);
    }

    /// <summary>
    /// The summed shear rates on the walls across an axis, those where the layer is thin, and there its mean m and the
    /// mean speed across it.
    /// </summary>
    private readonly record struct WallShear(int Axis, double Rates, double ThinRates, double Cells, double Speed);
}
