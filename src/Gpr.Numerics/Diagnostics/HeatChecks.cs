namespace Gpr.Numerics;

/// <summary>Warnings of results that heat or structure make doubtful. Each is null if there is no cause.</summary>
internal static class HeatChecks
{
    // Between free surfaces convection starts at this Rayleigh number, and between any walls later.
    private const double LeastRayleigh = 657;

    // Below this Péclet number nothing counts as moving.
    private const double RestPeclet = 0.1;

    public static string? OfSlip(Problem problem) => problem.Options.FrictionalHeating && problem.Sides.Any(
        side => side.Slip is not null || side.SlipLength is > 0 and < double.PositiveInfinity)
        ? "FrictionalHeating leaves out the work of slip along a wall; if that matters, give it to the wall as a heat flux."
        : null;

    public static string? OfSurplus(double power) => power == 0
        ? null
        : Invariant($"The temperature has no steady state: the matter gains {power:G3} W, and no surface that it touches ")
            + "takes that away. "
            + "What was found is the pattern that rises or falls as a whole. Give a surface a temperature, or use RunUntil.";

    /// <summary>Conduction through a fluid that is lighter below is steady, but may not be stable.</summary>
    public static string? OfRest(Solver solver)
    {
        Problem problem = solver.Problem;
        if (!problem.IsBuoyant || problem.Material.Law.YieldStress > 0
            || solver.Magnitudes.Speed * problem.ConductionTime > RestPeclet * problem.Gap)
            return null;

        double rate = 1 / problem.ConductionTime;
        double viscosity = ((ImplicitStepper)solver.Stepper).Flow.Scales.Secant(0, rate, double.PositiveInfinity);
        double rayleigh = TopHeaviness(solver) * problem.Gap * problem.Gap * problem.ConductionTime / viscosity;
        return rayleigh > LeastRayleigh
            ? Invariant($"The fluid is at rest but lighter below, at a Rayleigh number of about {rayleigh:G2}, ")
                + "so it may be unstable. To find any convection, give an initial temperature that varies sideways."
            : null;
    }

    /// <summary>Where the flow curve at equilibrium falls, matter may stand or flow at one stress.</summary>
    public static string? OfHistory(Solver solver)
    {
        double rate = solver.Magnitudes.Speed / solver.Problem.Grid.LeastSpacing;
        return solver.Problem.Ages && rate > 0 && new EquilibriumCurve(solver.Problem.Material).FallsBelow(rate)
            ? "The flow curve at equilibrium falls as the rate rises, so where matter flows depends on its history. "
                + "This is one steady state, reached from the present structure; use RunUntil to follow a history."
            : null;
    }

    /// <summary>The mean of g·∇(ρ₀βT), where that is positive in a liquid.</summary>
    private static double TopHeaviness(Solver solver)
    {
        Grid grid = solver.Problem.Grid;
        Vector3D gravity = solver.Problem.Options.BodyForce.Acceleration;
        Field<Cell> lightness = solver.Levels.Lightness!;
        double Slope(Int3 cell, int axis) => cell[axis] == 0
            ? 0
            : (lightness.Local(cell) - lightness.Local(cell.With(axis, cell[axis] - 1))) / grid.Spacing[axis];
        double Unstable(Int3 cell) =>
            Math.Max(Enumerable.Range(0, grid.Dimensions).Sum(axis => gravity[axis] * Slope(cell, axis)), 0);
        bool IsLiquid(Int3 cell) => !(solver.Levels.Now.Constituents[0].Frozen?.InCells.Local(cell) > 0)
            && !(solver.Domain.Solids?.Distance.Values.Local(cell) < 2 * grid.LeastSpacing);
        return grid.Communicator.Sum(default(Int3).Until(grid.Block.Cells).Where(IsLiquid).Sum(Unstable)) / grid.CellCount;
    }
}
