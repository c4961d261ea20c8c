namespace Gpr.Numerics;

/// <summary>A force, and its moment about some point.</summary>
internal readonly record struct Load(Vector3D Force, Vector3D Torque)
{
    public static Load operator +(Load a, Load b) => new(a.Force + b.Force, a.Torque + b.Torque);

    /// <summary>The sum over all processes, and round any axis.</summary>
    public Load Total(Grid grid)
    {
        Span<double> sums = [Force.X, Force.Y, Force.Z, Torque.X, Torque.Y, Torque.Z];
        grid.Communicator.Sum(sums);
        return new(grid.Resultant(new(sums[0], sums[1], sums[2])), grid.Resultant(new(sums[3], sums[4], sums[5])));
    }
}

/// <summary>
/// What the material puts on the obstacles, from the balance of momentum: all that stress and pressure give to the pinned
/// faces. Pressure in the cut cells is rough, but this sum is not.
/// </summary>
internal sealed class BodyLoads(Domain domain, TimeLevels levels, Drive drive, Magnitudes magnitudes)
{
    private readonly SolidMap solids = domain.Solids!;
    private readonly Grid grid = domain.Grid;
    private readonly Block block = domain.Block;
    private readonly PresentStress stresses = new(domain, levels, magnitudes);

    /// <summary>The load on one body, with its moment about a point.</summary>
    /// <param name="body">The body.</param>
    /// <param name="about">The point.</param>
    /// <param name="level">What to add to the stored pressure of a cell, if anything.</param>
    public Load On(int body, Vector3D about, Func<nint, double>? level = null)
    {
        Load sum = default;
        foreach (Int3 cell in solids.Surface)
        {
            nint offset = block.Offset(cell);
            if (!domain.Problem.HasTravel && !Touches(offset, body))
                continue;
            Vector3D centre = domain.Problem.Bodies[body].Arm(grid.Position(block.Start + cell, Axes.None), about);
            Vector3D pull = stresses.Divergence(cell);
            double pressure = levels.Now.Pressure.View.Point(offset) + (level?.Invoke(offset) ?? 0);
            pressure = solids.Wet.View.Point(offset) > 0 ? grid.VolumeShare(cell) * pressure : 0;
            Vector3D own = default;
            for (int side = 0; side < 2 * domain.Components; side++)
            {
                int axis = side / 2;
                nint stride = -block.Outward(side);
                if (!solids.View.IsPinned(offset, stride))
                    continue;
                int owner = solids.Distance.Owner(offset, stride);
                Seal seal = Seal.At(domain.Problem, solids, owner, cell.With(axis, cell[axis] + side % 2), axis);
                double area = owner == body ? seal.Swept : seal.Barrel == body ? 1 - seal.Swept : 0;
                double push = axis < grid.Dimensions ? (2 * (side % 2) - 1) * pressure / grid.Spacing[axis] : 0;
                own = own.With(axis, own[axis] + area * push + (owner == body ? pull[axis] / 2 : 0));
            }

            own += solids.Distance.Owner(offset) == body ? StaircaseWeight(cell, body) : default;
            sum += new Load(own, centre.Cross(own));
        }

        for (int side = 0; side < domain.Problem.Sides.Length; side++)
        {
            if (!domain.Problem.Periodic.Has(side / 2) && block.AtEnd(side / 2, side % 2))
                sum += OnSide(body, about, side, level);
        }

        return new Load(grid.CellVolume * sum.Force, grid.CellVolume * sum.Torque).Total(grid);
    }

    /// <summary>The power that the moving bodies give to the material.</summary>
    public double Power()
    {
        double power = 0;
        for (int index = 0; index < solids.Poses.Length; index++)
        {
            RigidMotion motion = drive.Bodies[index];
            if (motion == default)
                continue;
            Load load = On(index, domain.Problem.Bodies[index].Obstacle.Centre + solids.Poses[index].Shift);
            power -= load.Force.Dot(motion.Velocity) + load.Torque.Dot(motion.Spin);
        }

        return power;
    }

    /// <summary>
    /// The stress on the faces of a side that a body covers is the body's. So is the pressure on what it covers besides
    /// whole faces, which does no work.
    /// </summary>
    private Load OnSide(int body, Vector3D about, int side, Func<nint, double>? level)
    {
        int axis = side / 2, outward = 2 * (side % 2) - 1;
        Int3 layer = block.Cells.With(axis, 1);
        Load sum = default;
        for (int number = 0; number < layer.Product; number++)
        {
            Int3 cell = layer.Unfold(number).With(axis, side % 2 * (block.Cells[axis] - 1));
            nint offset = block.Offset(cell);
            if (solids.Distance.Owner(offset) != body)
                continue;
            Vector3D face = grid.OnSide(grid.Position(block.Start + cell, Axes.None), side);
            bool isPinned = solids.View.IsPinned(offset, -block.Outward(side));
            Vector3D traction = isPinned ? -1 * StressOnSide(cell, side) : default;
            if (level is not null && Footprint.Share(grid, solids, face, side) - (isPinned ? 1 : 0) is not 0 and var lack)
                traction += Vector3D.Along(
                    (Axis)axis, lack * grid.VolumeShare(face.X) * solids.PressureBeside(cell, levels.Now.Pressure, level));
            traction = outward / grid.Spacing[axis] * traction;
            sum += new Load(traction, domain.Problem.Bodies[body].Arm(face, about).Cross(traction));
        }

        return sum;
    }

    /// <summary>σ·e on a cell's face, times its share of the area.</summary>
    private Vector3D StressOnSide(Int3 cell, int side)
    {
        int axis = side / 2;
        Int3 corners = new Int3(2, 2, grid.Dimensions - 1).With(axis, 1);
        Vector3D sum = default;
        for (int number = 0; number < corners.Product; number++)
        {
            Int3 vertex = cell + corners.Unfold(number).With(axis, side % 2);
            if (solids.Shearing.Local(vertex) == 0)
                continue;
            Matrix3 stress = stresses.At(vertex);
            sum += grid.VolumeShare(vertex, Axes.All) * new Vector3D(stress[0, axis], stress[1, axis], stress[2, axis]);
        }

        return 1.0 / corners.Product * sum;
    }

    private bool Touches(nint cell, int body)
    {
        bool touches = solids.Distance.Owner(cell) == body;
        for (int side = 0; side < 2 * grid.Dimensions; side++)
            touches |= solids.Distance.Owner(cell, block.Outward(side)) == body;
        return touches;
    }

    /// <summary>
    /// Weight and inertia of the fluid that the pinned faces stand for, less those of the solid that the free ones do.
    /// </summary>
    private Vector3D StaircaseWeight(Int3 cell, int body)
    {
        Vector3D arm = domain.Problem.Bodies[body].Arm(grid.Position(block.Start + cell, Axes.None), solids.Poses[body]);
        Vector3D acceleration = domain.Problem.Options.BodyForce.Acceleration - drive.Bodies.Acceleration(body, arm);
        BodyForce given = domain.Problem.Options.BodyForce;
        nint offset = block.Offset(cell);
        Vector3D weight = default;
        for (int axis = 0; axis < domain.Components; axis++)
        {
            nint stride = block.Stride(axis);
            double pinned =
                (solids.View.IsPinned(offset, stride) ? 0.5 : 0) + (solids.View.IsPinned(offset, -stride) ? 0.5 : 0);
            double force = (drive.Force?[axis].View.Point(offset) ?? given.Uniform[axis])
                + acceleration[axis] * levels.Now.Density.View.Point(offset)
                + (axis == given.FlowAxis ? levels.Now.HoldingForce : 0);
            weight = weight.With(axis, (pinned - 1 + solids.FluidShare(offset)) * force);
        }

        return grid.VolumeShare(cell) * weight;
    }
}
