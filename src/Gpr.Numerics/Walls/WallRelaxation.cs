namespace Gpr.Numerics;

/// <summary>
/// A <see cref="StressWall"/> in the iteration of implicit shear. The matter on it has no mass, so the reflected stress t
/// on the wall must equal λ: the given stress, or that of the slip law.
/// </summary>
/// <remarks>
/// The law is relaxed like the material's, λ⁺ + κ u(λ⁺) = λ + κ (u_wall − U), with κ = r/ℓ, and is reflected too.
/// The wall's velocity also stretches its vertices, so their stress acts back on it: the excess is e = t − λ + (h/2) ∇·σ
/// within the wall. Without that term a sliding plug swings for ever. Eliminating u_wall from the viscous correction
/// gives δu_wall = a δu + a d e/r, and the force (t − λ − (1 − a) e)/h on the next cell.
/// </remarks>
internal sealed class WallRelaxation(Domain domain, TimeLevels levels, Drive drive, ShearFields fields, PenaltyShape shape)
{
    // The vertices cannot see a w that alternates along the wall. Friction holds it, and under a given stress this does.
    private const double SmoothingShare = 0.5;

    private readonly Vector3D[][] forces = [.. drive.Walls.Select(wall => new Vector3D[wall.Given.Length])];
    private readonly Vector3D[][] smoothing = [.. drive.Walls.Select(wall => new Vector3D[wall.Given.Length])];

    /// <summary>Moves λ, begins to move w, and gives the work of each change.</summary>
    [MethodImpl(AggressiveOptimization)]
    public WallChange Relax(double penalty)
    {
        WallChange work = default;
        for (int index = 0; index < forces.Length; index++)
        {
            StressWall wall = drive.Walls[index];
            for (int face = 0; wall.Slip is null && face < forces[index].Length; face++)
                smoothing[index][face] = SmoothingShare * wall.Roughness(levels.Next, face, shape.Share);
            for (int face = 0; face < forces[index].Length; face++)
                forces[index][face] = Relax(wall, face, penalty, smoothing[index][face], ref work);
        }

        Sweeper ranks = domain.Sweeper;
        return forces.Length > 0 ? new(ranks.Sum(work.OfStress), ranks.Sum(work.OfVelocity), ranks.Sum(work.Sliding)) : work;
    }

    public void AddForces()
    {
        for (int index = 0; index < forces.Length; index++)
        {
            StressWall wall = drive.Walls[index];
            for (int face = 0; face < forces[index].Length; face++)
            {
                nint cell = wall.Cell(face);
                wall.Write(fields.CellForce, cell, wall.Read(fields.CellForce, cell) + forces[index][face]);
            }
        }
    }

    /// <summary>Ends the iteration's change of w, once the cells have their new velocity.</summary>
    public void Follow()
    {
        foreach (StressWall wall in drive.Walls)
        {
            ReadOnlySpan<Field?> slips = wall.Own(levels.Next.WallSlip);
            for (int face = 0; wall.Slip is not null && face < wall.Given.Length; face++)
            {
                Vector3D cell = wall.Read(levels.CellVelocity, wall.Cell(face));
                wall.Write(slips, wall.Face(face), wall.Read(slips, wall.Face(face)) - (1 - wall.Following) * cell);
            }
        }
    }

    public void Clear()
    {
        foreach (Vector3D[] onWall in forces)
            Array.Clear(onWall);
    }

    [MethodImpl(AggressiveOptimization)]
    private Vector3D Relax(
        StressWall wall,
        int index,
        double greatestPenalty,
        Vector3D roughness,
        ref WallChange work)
    {
        nint face = wall.Face(index);
        double penalty = greatestPenalty * (shape.Share is { } share ? Mean(wall, share, face) : 1);
        Vector3D stress = default;
        foreach (int component in wall.Components)
            stress = stress.With(component, -wall.Sign * Mean(wall, fields.Reflected[component, wall.Axis], face));

        ReadOnlySpan<Field?> slips = wall.Own(levels.Next.WallSlip), frictions = wall.Own(levels.Next.WallFriction);
        Vector3D slip = wall.Read(slips, face), wanted = -1 * wall.Given[index];
        Vector3D cell = wall.Read(levels.CellVelocity, wall.Cell(index));
        if (wall.Slip is { } law)
        {
            double stiffness = penalty / wall.SlipLength;
            Vector3D sliding = cell + slip - wall.Given[index];
            Vector3D friction = wall.Read(frictions, face);
            Vector3D change = stiffness * (sliding - law.Velocity(friction + stiffness * sliding, stiffness));
            wall.Write(frictions, face, friction + change);
            wanted = friction + 2 * change;
            work.OfStress += change.Length * change.Length / (stiffness * wall.Spacing);
        }

        Vector3D excess = stress - wanted + wall.Spacing / 2 * wall.Stretching(fields.Reflected, index);
        Vector3D move = wall.Following * wall.Reach / penalty * excess - roughness;
        wall.Write(slips, face, slip + move + (1 - wall.Following) * cell);
        work.OfVelocity += penalty * move.Length * move.Length / (wall.Reach * wall.Spacing);

        // Where an obstacle covers the wall nothing holds w, and it means nothing.
        bool isClear = domain.Solids is not { } solids || Mean(wall, solids.Shearing, face) == 1;
        work.Sliding += wall.Slip is null && isClear ? slip.Dot(slip) : 0;
        return 1 / wall.Spacing * (stress - wanted - (1 - wall.Following) * excess);
    }

    private static double Mean(StressWall wall, Field vertices, nint face)
    {
        double sum = 0;
        foreach (nint corner in wall.Corners)
            sum += vertices.View.Point(face + corner);
        return sum / wall.Corners.Length;
    }
}

/// <summary>Sums over the faces of the walls.</summary>
/// <param name="OfStress">The work of the change of λ.</param>
/// <param name="OfVelocity">That of the change of w.</param>
/// <param name="Sliding">w², where the stress is given.</param>
internal record struct WallChange(double OfStress, double OfVelocity, double Sliding);
