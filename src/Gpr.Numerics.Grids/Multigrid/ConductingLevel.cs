namespace Gpr.Numerics;

/// <summary>A level with a capacity in each cell and a conductance on each face, which may jump by decades.</summary>
internal sealed unsafe class ConductingLevel<TSpace> : Level
    where TSpace : struct, ISpace
{
    // The weight of each end's conductance in the diagonal: its neighbour's, or that of the boundary beyond it.
    private readonly FieldStorage[] lowTotal, highTotal;
    private readonly FieldView[] faces;
    private readonly FieldStorage zeros;

    public ConductingLevel(Block block, LevelAxis[] axes, Workers workers, HelmholtzFields fields)
        : base(block, axes, workers, fields)
    {
        lowTotal = Lines((axis, cell) => axis.Coupling(cell, -1) + axis.Anchor(cell, -1));
        highTotal = Lines((axis, cell) => axis.Coupling(cell, 1) + axis.Anchor(cell, 1));
        faces = [.. fields.Conductances.Select(side => side.View)];
        zeros = FieldStorage.Line1D(block.Cells.X);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        FieldView x = Input + row.Start, next = Output + row.Start, source = Fields.Source.View + row.Start;
        Stencil stencil = new(this, row);
        Wide weight = Create(Weight);
        nint length = row.Length;
        if (Mode == Pass.Start)
        {
            for (nint i = 0; i < length; i += Wide.Count)
            {
                Wide diagonal = stencil.Diagonal(i);
                next[i] = WhereLinked(diagonal, weight * source[i] / diagonal);
            }
        }
        else
        {
            bool smooths = Mode == Pass.Smooth;
            for (nint i = 0; i < length; i += Wide.Count)
            {
                Wide diagonal = stencil.Diagonal(i), residual = stencil.Add(source[i], x, i) - diagonal * x[i];
                next[i] = WhereLinked(diagonal, smooths ? MultiplyAddEstimate(weight / diagonal, residual, x[i]) : residual);
            }
        }

        row.SetPadding(Output, 0);
    }

    [MethodImpl(AggressiveInlining)]
    private static Wide WhereLinked(Wide diagonal, Wide value) =>
        AndNot(value, AsVectorDouble(LessThanOrEqual(diagonal, Wide.Zero)));

    /// <summary>The coefficients of a row, by offsets from its start.</summary>
    [method: MethodImpl(AggressiveInlining)]
    private readonly struct Stencil(ConductingLevel<TSpace> level, in Row row)
    {
        private readonly FieldView west = level.faces[0] + row.Start, east = level.faces[1] + row.Start;
        private readonly FieldView south = level.faces[2] + row.Start, north = level.faces[3] + row.Start;
        private readonly FieldView back = level.faces[^2] + row.Start, front = level.faces[^1] + row.Start;
        private readonly FieldView capacity = level.Fields.Capacity!.View + row.Start;
        private readonly FieldView anchor = level.Fields.Anchor is { } held ? held.View + row.Start : level.zeros.View;
        private readonly FieldView lowX = level.Low[0].View, highX = level.High[0].View;
        private readonly FieldView lowTotalX = level.lowTotal[0].View, highTotalX = level.highTotal[0].View;
        private readonly Weights y = new(level, 1, row.J), z = TSpace.HasDepth ? new(level, 2, row.K) : default;
        private readonly nint strideY = level.Block.StrideY, strideZ = level.Block.StrideZ;
        private readonly Wide scale = Create(level.Capacity);

        [MethodImpl(AggressiveInlining)]
        public Wide Diagonal(nint i)
        {
            Wide sum = MultiplyAddEstimate(scale, capacity[i], anchor[i]);
            sum = MultiplyAddEstimate(lowTotalX[i], west[i], MultiplyAddEstimate(highTotalX[i], east[i], sum));
            sum = MultiplyAddEstimate(y.LowTotal, south[i], MultiplyAddEstimate(y.HighTotal, north[i], sum));
            return TSpace.HasDepth
                ? MultiplyAddEstimate(z.LowTotal, back[i], MultiplyAddEstimate(z.HighTotal, front[i], sum))
                : sum;
        }

        [MethodImpl(AggressiveInlining)]
        public Wide Add(Wide sum, FieldView x, nint i)
        {
            sum = MultiplyAddEstimate(lowX[i] * west[i], x[i - 1], sum);
            sum = MultiplyAddEstimate(highX[i] * east[i], x[i + 1], sum);
            sum = MultiplyAddEstimate(y.Low * south[i], x[i - strideY], sum);
            sum = MultiplyAddEstimate(y.High * north[i], x[i + strideY], sum);
            if (!TSpace.HasDepth)
                return sum;
            sum = MultiplyAddEstimate(z.Low * back[i], x[i - strideZ], sum);
            return MultiplyAddEstimate(z.High * front[i], x[i + strideZ], sum);
        }
    }

    [method: MethodImpl(AggressiveInlining)]
    private readonly struct Weights(ConductingLevel<TSpace> level, int axis, int cell)
    {
        public readonly Wide Low = Create(level.Low[axis].Origin[cell]);
        public readonly Wide High = Create(level.High[axis].Origin[cell]);
        public readonly Wide LowTotal = Create(level.lowTotal[axis].Origin[cell]);
        public readonly Wide HighTotal = Create(level.highTotal[axis].Origin[cell]);
    }
}
