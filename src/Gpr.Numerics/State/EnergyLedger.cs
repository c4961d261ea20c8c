namespace Gpr.Numerics;

/// <summary>What the energy equation needs besides the state, where density varies.</summary>
internal sealed class EnergyFields(Grid grid, Field spare)
{
    /// <summary>σ:∇v.</summary>
    public Field<Vertex> StressPower { get; } = new(grid);

    /// <summary>ρE_e.</summary>
    public Field<Vertex> Elastic { get; } = new(grid);

    public Field<Cell> CellElastic { get; } = new(grid);

    /// <summary>Energy before the work of pressure. It borrows memory that the predictor has done with.</summary>
    public Field<Cell> Convected { get; } = Field<Cell>.Borrow(spare);
}

/// <summary>The energy equation summed over the domain, which is all that a material of uniform density needs of it.</summary>
internal sealed class EnergyLedger(Workspace work)
{
    /// <summary>Δt v·(∇·σ + f), summed along each row of cells.</summary>
    public RowValues ForceWork { get; } = new(work.Block.Cells);

    /// <summary>σ:∇v along each row of vertices, by the trapezoidal rule.</summary>
    public RowValues StressPower { get; } = new(work.Block.Vertices);

    /// <summary>This process's share of the total energy.</summary>
    public double Total { get; set; }

    /// <summary>The energy that the step now under way adds, once its predictor has run.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double Gain()
    {
        double gain = ForceWork.Sum() + work.Step.Time * StressPower.Sum();
        for (int side = 0; side < work.Problem.Sides.Length; side++)
        {
            if (work.Problem.Sides[side].Kind is BoundaryKind.Inflow or BoundaryKind.Outlet && work.Block.AtEnd(side / 2, side % 2))
                gain -= work.Step.Time * Outflow(side / 2, side % 2) / work.Grid.Spacing[side / 2];
        }

        return gain * work.Grid.CellVolume;
    }

    /// <summary>The work of pressure and the kinetic energy that leave through an open side.</summary>
    [MethodImpl(AggressiveOptimization)]
    private double Outflow(int axis, int end)
    {
        Int3 extent = work.Block.Cells.With(axis, 1);
        double sum = 0;
        for (int index = 0; index < extent.Product; index++)
        {
            Int3 face = new Int3(index % extent.X, index / extent.X % extent.Y, index / (extent.X * extent.Y)).With(axis, end * work.Block.Cells[axis]);
            Int3 below = face.With(axis, face[axis] - 1);
            double energy = (work.Now.Pressure.Local(face) + work.Now.Pressure.Local(below)) / 2;
            foreach (Field<Cell> velocity in work.CellVelocity)
                energy += work.Problem.Material.Density * Math.Pow(velocity.Local(face) + velocity.Local(below), 2) / 8;
            sum += (2 * end - 1) * work.Now.Velocity[axis].Local(face) * energy;
        }

        return sum;
    }
}
