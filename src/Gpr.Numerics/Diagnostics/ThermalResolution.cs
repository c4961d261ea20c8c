namespace Gpr.Numerics;

/// <summary>Warns where the heat flow through a surface is more than the grid resolves.</summary>
internal static class ThermalResolution
{
    private const double LeastCells = 4, GoodCells = 10;

    // The Péclet numbers of a cell at which a surface that crosses cells, or slides along itself, errs by about 3%.
    private const double CrossingPeclet = 2, SlidingPeclet = 50;

    // A frozen cell whose opposite faces differ by this share of the greatest speed is not rigid.
    private const double StretchingShare = 0.05;

    public static void Check(Solver solver)
    {
        if (solver.Heat is not { } heat)
            return;
        solver.Warn("thermal layer", OfLayers(solver, heat));
        solver.Warn("swept heat", OfMotion(solver));
        solver.Warn("crust", OfCrust(solver));
    }

    /// <summary>A layer is as thick as the range of temperature over the slope. Each link counts by its heat flow.</summary>
    private static string? OfLayers(Solver solver, Heat heat)
    {
        double flows = 0, drops = 0;
        foreach (ref ThermalLink link in heat.Surfaces.Links)
        {
            if (heat.Surfaces.IsOpen(link))
                continue;
            double flow = Math.Abs(heat.Effects.Entering(ref link));
            flows += link.Ring * flow;
            drops += link.Ring * flow * flow / heat.Terms.Along(
                link) * solver.Problem.Grid.Spacing[link.Side / 2] / link.Length;
        }

        double cells = heat.Range * solver.Domain.Sweeper.Sum(flows) / solver.Domain.Sweeper.Sum(drops);
        return cells < LeastCells
            ? Invariant(
                $"The thermal layer at the surfaces is under-resolved: it is about {cells:G2} cells thick, so heat flows ")
                + Invariant($"may be several percent off. Use cells {Math.Ceiling(GoodCells / cells)} times as fine.")
            : null;
    }

    /// <summary>The vertices cannot see a velocity that alternates along a crust of one cell.</summary>
    private static string? OfCrust(Solver solver)
    {
        StateFields now = solver.Levels.Now;
        if (!solver.Problem.IsRigid || now.Constituents[0].Frozen?.InCells is not { } frozen)
            return null;
        double greatest = 0;
        foreach (Int3 cell in frozen.Indices.Where(cell => frozen.Local(cell) * (now.Fraction?.Local(cell) ?? 1) > 0.99))
        {
            for (int axis = 0; axis < frozen.Grid.Dimensions && solver.VolumeShare(cell) > 0; axis++)
            {
                Field faces = now.Velocity[axis];
                greatest = Math.Max(greatest, Math.Abs(faces.Local(cell.With(axis, cell[axis] + 1)) - faces.Local(cell)));
            }
        }

        double share = frozen.Grid.Communicator.Max(greatest) / ((ImplicitStepper)solver.Stepper).Flow.Scales.TypicalSpeed;
        return share > StretchingShare
            ? Invariant($"A crust is too thin for these cells to keep it rigid: it gives way at {100 * share:F0}% of the ")
                + "greatest speed, and the force on its wall may be far off. Give it three cells or more."
            : null;
    }

    private static string? OfMotion(Solver solver)
    {
        Problem problem = solver.Problem;
        ThermalProperties thermal = problem.Material.Thermal!;
        double perSpeed = problem.Grid.LeastSpacing * problem.Material.Density * thermal.HeatCapacity / thermal.Conductivity;
        foreach (Body body in problem.Bodies.Where(body => body.Moves && body.Obstacle.Contact.IsGiven))
        {
            RigidMotion motion = body.MotionAt(solver.Time);
            double inPlane = problem.Grid.IsAxisymmetric ? 0 : body.Reach * motion.Spin.Length;
            Vector3D velocity = problem.Grid.Dimensions == 3 ? motion.Velocity : motion.Velocity.With(2, 0);
            double excess =
                perSpeed * Math.Max(body.TravelSpeed(motion) / CrossingPeclet, (velocity.Length + inPlane) / SlidingPeclet);
            if (excess > 1)
            {
                return $"{body.Name} moves too fast for these cells to resolve the heat beside it, so its temperature "
                    + Invariant($"or heat flow may be far off. Use cells {Math.Ceiling(excess)} times as fine.");
            }
        }

        return null;
    }
}
