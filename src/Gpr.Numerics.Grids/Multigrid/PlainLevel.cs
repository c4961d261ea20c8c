namespace Gpr.Numerics;

/// <summary>x ← x + ω (b − Ax)/diag A. Boundaries have zero weights, so their ghosts only need to be finite.</summary>
internal sealed unsafe class PlainLevel<TSpace>(Block block, LevelAxis[] axes, Workers workers, HelmholtzFields fields)
    : Level(block, axes, workers, fields)
    where TSpace : struct, ISpace
{
    private readonly InverseDiagonal[] inverses =
        [.. Enumerable.Range(0, workers.Count).Select(_ => new InverseDiagonal(block.Cells.X))];

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        if (Fields.Resistivity is not null && Fields.Capacity is not null)
        {
            RunVariable(row, Fields.Capacity.View, Fields.Resistivity.View);
            return;
        }

        FieldView b = Fields.Source.View + row.Start, next = Output + row.Start, diagonalX = Diagonal[0].View;
        double across = Capacity + Diagonal[1].Origin[row.J] + (TSpace.HasDepth ? Diagonal[2].Origin[row.K] : 0);
        nint length = row.Length;
        if (Mode == Pass.Residual)
        {
            Stencil stencil = new(this, row);
            Wide diagonal = Create(across);
            for (nint i = 0; i < length; i += Wide.Count)
                next[i] = stencil.Add(b[i], i) - (diagonal + diagonalX[i]) * stencil.X[i];
        }
        else if (Mode == Pass.Start)
        {
            FieldView inverse = inverses[row.Worker].For(across, diagonalX);
            Wide weight = Create(Weight);
            for (nint i = 0; i < length; i += Wide.Count)
                next[i] = weight * inverse[i] * b[i];
        }
        else
        {
            FieldView inverse = inverses[row.Worker].For(across, diagonalX);
            Stencil stencil = new(this, row);
            Wide weight = Create(Weight), rest = Create(1 - Weight);
            for (nint i = 0; i < length; i += Wide.Count)
                next[i] = MultiplyAddEstimate(weight * inverse[i], stencil.Add(b[i], i), rest * stencil.X[i]);
        }

        row.SetPadding(Output, 0);
    }

    [MethodImpl(AggressiveOptimization)]
    private void RunVariable(in Row row, FieldView capacity, FieldView resistivity)
    {
        FieldView x = Input, b = Fields.Source.View, next = Output;
        FieldView lowX = Low[0].View - row.Start, highX = High[0].View - row.Start;
        FieldView anchorX = Anchor[0].View - row.Start;
        Wide lowY = Create(Low[1].Origin[row.J]), highY = Create(High[1].Origin[row.J]);
        Wide lowZ = Create(Low[2].Origin[row.K]), highZ = Create(High[2].Origin[row.K]);
        Wide anchor = Create(Anchor[1].Origin[row.J] + Anchor[2].Origin[row.K]);
        for (nint i = row.Start; i < row.End; i += Wide.Count)
        {
            Wide own = resistivity[i];
            Wide sum = b[i];
            Wide diagonal = capacity[i] + (anchor + anchorX[i]) / own;
            Couple(lowX[i], highX[i], x, resistivity, i, 1, ref sum, ref diagonal);
            Couple(lowY, highY, x, resistivity, i, Block.StrideY, ref sum, ref diagonal);
            if (TSpace.HasDepth)
                Couple(lowZ, highZ, x, resistivity, i, Block.StrideZ, ref sum, ref diagonal);
            Wide value = Mode switch
            {
                Pass.Start => Weight * b[i] / diagonal,
                Pass.Smooth => x[i] + Weight * (sum / diagonal - x[i]),
                _ => sum - diagonal * x[i],
            };
            next[i] = ConditionalSelect(row.Inside(i), value, Wide.Zero);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Couple(
        Wide low, Wide high, FieldView x, FieldView resistivity, nint i, nint stride, ref Wide sum, ref Wide diagonal)
    {
        low = 2 * low / (resistivity[i] + resistivity[i - stride]);
        high = 2 * high / (resistivity[i] + resistivity[i + stride]);
        sum += low * x[i - stride] + high * x[i + stride];
        diagonal += low + high;
    }

    /// <summary>The neighbours of a row, by offsets from its start.</summary>
    private readonly struct Stencil
    {
        public readonly FieldView X;

        private readonly FieldView lowX, highX, south, north, back, front;
        private readonly Wide lowY, highY, lowZ, highZ;

        [MethodImpl(AggressiveInlining)]
        public Stencil(PlainLevel<TSpace> level, in Row row)
        {
            X = level.Input + row.Start;
            lowX = level.Low[0].View;
            highX = level.High[0].View;
            south = X - level.Block.StrideY;
            north = X + level.Block.StrideY;
            lowY = Create(level.Low[1].Origin[row.J]);
            highY = Create(level.High[1].Origin[row.J]);
            if (!TSpace.HasDepth)
                return;
            back = X - level.Block.StrideZ;
            front = X + level.Block.StrideZ;
            lowZ = Create(level.Low[2].Origin[row.K]);
            highZ = Create(level.High[2].Origin[row.K]);
        }

        [MethodImpl(AggressiveInlining)]
        public Wide Add(Wide sum, nint i)
        {
            sum = MultiplyAddEstimate(lowX[i], X[i - 1], MultiplyAddEstimate(highX[i], X[i + 1], sum));
            sum = MultiplyAddEstimate(lowY, south[i], MultiplyAddEstimate(highY, north[i], sum));
            return TSpace.HasDepth ? MultiplyAddEstimate(lowZ, back[i], MultiplyAddEstimate(highZ, front[i], sum)) : sum;
        }
    }
}
