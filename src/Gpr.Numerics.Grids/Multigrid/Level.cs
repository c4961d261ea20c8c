namespace Gpr.Numerics;

/// <summary>One grid of a multigrid hierarchy, and the sweeps on it.</summary>
internal abstract class Level : RowKernel
{
    private readonly Workers workers;
    private readonly Halo solutionHalo, spareHalo;

    // Chebyshev weights, which damp the modes that a coarser grid cannot hold: eigenvalues of D⁻¹A from 1/dimensions to
    // 2.
    private readonly double firstWeight, secondWeight;

    protected Level(Block block, LevelAxis[] axes, Workers workers, HelmholtzFields fields)
    {
        Block = block;
        Geometry = axes;
        this.workers = workers;
        Fields = fields;
        Periodic = (Axes)Enumerable.Range(0, 3).Sum(axis => axes[axis].Periodic ? 1 << axis : 0);
        solutionHalo = HaloOf(fields.Solution);
        spareHalo = HaloOf(fields.Spare);
        double least = 0.96 / block.Dimensions;
        double spread = (2 - least) * Math.Sqrt(0.5);
        firstWeight = 2 / (2 + least + spread);
        secondWeight = 2 / (2 + least - spread);
        if (fields.Resistivity is not null)
        {
            HaloField resistivity = new(fields.Resistivity, Axes.None, (_, _) => GhostRule.Even);
            ResistivityHalo = new(block, workers, Periodic, 1, [resistivity]);
        }

        Low = Lines((axis, cell) => axis.Coupling(cell, -1));
        High = Lines((axis, cell) => axis.Coupling(cell, 1));
        Anchor = Lines((axis, cell) => axis.Anchor(cell));
        Diagonal = Lines((axis, cell) => axis.Coupling(cell, -1) + axis.Coupling(cell, 1) + axis.Anchor(cell));
    }

    protected enum Pass
    {
        /// <summary>A Jacobi sweep from x = 0.</summary>
        Start,
        Smooth,
        Residual,
    }

    public Block Block { get; }

    public LevelAxis[] Geometry { get; }

    public HelmholtzFields Fields { get; }

    public Axes Periodic { get; }

    public Halo? ResistivityHalo { get; }

    protected FieldStorage[] Low { get; }

    protected FieldStorage[] High { get; }

    protected FieldStorage[] Anchor { get; }

    protected FieldStorage[] Diagonal { get; }

    protected FieldView Input { get; private set; }

    protected FieldView Output { get; private set; }

    protected Pass Mode { get; private set; }

    protected double Weight { get; private set; }

    protected double Capacity { get; private set; }

    public static Level For(Block block, LevelAxis[] axes, Workers workers, HelmholtzFields fields) =>
        (block.Dimensions, fields.Conductances.Length) switch
        {
            (2, 0) => new PlainLevel<Space2D>(block, axes, workers, fields),
            (2, _) => new ConductingLevel<Space2D>(block, axes, workers, fields),
            (_, 0) => new PlainLevel<Space3D>(block, axes, workers, fields),
            _ => new ConductingLevel<Space3D>(block, axes, workers, fields),
        };

    public Halo HaloOf(FieldStorage storage) => new(Block, workers, Periodic, 1, [new(storage, Axes.None, null)]);

    /// <summary>Two sweeps from zero, which leave the residual in the spare field.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Descend(double capacity)
    {
        Capacity = capacity;
        Sweep(Pass.Start, Fields.Source, Fields.Spare, firstWeight);
        spareHalo.Fill();
        Sweep(Pass.Smooth, Fields.Spare, Fields.Solution, secondWeight);
        solutionHalo.Fill();
        Sweep(Pass.Residual, Fields.Solution, Fields.Spare, 0);
    }

    /// <summary>Two more sweeps, after the coarse correction.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Ascend()
    {
        solutionHalo.Fill();
        Sweep(Pass.Smooth, Fields.Solution, Fields.Spare, firstWeight);
        spareHalo.Fill();
        Sweep(Pass.Smooth, Fields.Spare, Fields.Solution, secondWeight);
    }

    /// <summary>Solves a level of one cell exactly, and with it the constant mode, unless that is free.</summary>
    public void SolveSingleCell(double capacity)
    {
        Capacity = capacity;
        if (capacity == 0 && Fields.Anchor is null && Geometry[0].IsInsulated
            && Geometry[1].IsInsulated && Geometry[2].IsInsulated)
            Fields.Solution.All.Clear();
        else
            Sweep(Pass.Start, Fields.Source, Fields.Solution, 1);
    }

    /// <summary>
    /// Leaves b − Ax in the spare field, for any x whose halo is filled, with the last cycle's capacity.
    /// </summary>
    public void Residual(FieldStorage x) => Sweep(Pass.Residual, x, Fields.Spare, 0);

    public void FillSolutionHalo() => solutionHalo.Fill();

    /// <summary>A value for each of this block's cells along each axis.</summary>
    protected FieldStorage[] Lines(Func<LevelAxis, int, double> value) =>
    [
        .. Geometry.Select((along, axis) =>
            FieldStorage.Line1D(Block.Cells[axis], cell => value(along, Block.Start[axis] + cell))),
    ];

    [MethodImpl(AggressiveInlining)]
    private void Sweep(Pass mode, FieldStorage input, FieldStorage output, double weight)
    {
        Mode = mode;
        Input = input.View;
        Output = output.View;
        Weight = weight;
        workers.Sweep(this, Block, Block.Cells);
    }
}
