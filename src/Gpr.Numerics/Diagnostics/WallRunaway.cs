namespace Gpr.Numerics;

/// <summary>
/// Warns where a wall with a given stress slides on a film so weak that the iteration has not caught up with its speed.
/// </summary>
internal static class WallRunaway
{
    private const double LeastShare = 0.9;

    public static void Check(Solver solver, FlowState state)
    {
        if (!solver.Problem.IsImplicit || solver.SmoothSteps == 0)
            return;
        foreach (int side in solver.Problem.SidesWhere(boundary => boundary.Traction is not null))
        {
            if (state.BorneShare((Side)side) is < LeastShare and var share)
            {
                solver.Warn("runaway", Invariant($"The matter on boundaries.{(Side)side} bears only {100 * share:F0}% ")
                    + "of the given stress, so the wall slides far faster than is shown. The rest of the flow has the "
                    + "whole stress. Lower the stress, or give the wall a speed.");
            }
        }
    }
}
