namespace Gpr.Numerics;

/// <summary>The next velocity in the cells, and the extremes of the cell fields that bound the next time step.</summary>
internal sealed class CellAverages<TSpace, TMotion>(Workspace work) : RowKernel
    where TSpace : struct, ISpace
    where TMotion : struct, IMotion
{
    private readonly RowValues speeds = new(work.Block.Cells), crossings = new(work.Block.Cells);
    private readonly RowValues lightest = new(work.Block.Cells), heaviest = new(work.Block.Cells), jumps = new(work.Block.Cells);

    /// <summary>The extremes over all processes, given this one's greatest squared strain.</summary>
    [MethodImpl(AggressiveOptimization)]
    public Extremes Gather(double squaredStrain)
    {
        double density = work.Problem.Material.Density;
        bool varies = work.Problem.DensityVaries;
        Span<double> greatest =
            [speeds.Max(), crossings.Max(), squaredStrain, varies ? lightest.Max() : -density, varies ? heaviest.Max() : density, varies ? jumps.Max() : 0];
        work.Grid.Communicator.Max(greatest);
        return new(Math.Sqrt(greatest[0]), greatest[1], Math.Sqrt(greatest[2]), -greatest[3], greatest[4], work.Problem.IsCompressible ? greatest[5] : 0);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        Field[] faces = work.Next.Velocity;
        FieldView u = faces[0].View, v = faces[1].View, w = faces[^1].View;
        FieldView cellU = work.CellVelocity[0].View, cellV = work.CellVelocity[1].View, cellW = work.CellVelocity[^1].View;
        Vector3D spacing = work.Grid.Spacing;
        Wide perX = Create(1 / spacing.X), perY = Create(1 / spacing.Y), perZ = Create(1 / spacing.Z), fastest = Wide.Zero, quickest = Wide.Zero;
        nint strideY = work.Block.StrideY, strideZ = work.Block.StrideZ, end = row.End;
        for (nint i = row.Start; i < end; i += Wide.Count)
        {
            Wide x = 0.5 * (u[i] + u[i + 1]), y = 0.5 * (v[i] + v[i + strideY]);
            Wide squares = x * x + y * y, crossing = perX * Abs(x) + perY * Abs(y);
            cellU[i] = x;
            cellV[i] = y;
            if (TMotion.LeavesPlane)
            {
                Wide z = 0.5 * (w[i] + w[i + strideZ]);
                cellW[i] = z;
                squares += z * z;
                if (TSpace.HasDepth)
                    crossing += perZ * Abs(z);
            }

            if (i + Wide.Count > end)
            {
                squares = ConditionalSelect(row.Inside(i), squares, Wide.Zero);
                crossing = ConditionalSelect(row.Inside(i), crossing, Wide.Zero);
            }

            fastest = MaxNative(fastest, squares);
            quickest = MaxNative(quickest, crossing);
        }

        speeds.SetMax(row, fastest);
        crossings.SetMax(row, quickest);
        if (work.Problem.DensityVaries)
            MeasureDensity(row);
    }

    [MethodImpl(AggressiveOptimization)]
    private void MeasureDensity(in Row row)
    {
        FieldView density = work.Next.Density.View, pressure = work.Next.Pressure.View;
        Wide least = Create(double.PositiveInfinity), greatest = Wide.Zero, sharpest = Wide.Zero;
        for (nint i = row.Start; i < row.End; i += Wide.Count)
        {
            Mask inside = row.Inside(i);
            Wide own = pressure[i], jump = Wide.Zero;
            for (int axis = 0; axis < (TSpace.HasDepth ? 3 : 2); axis++)
                jump = MaxNative(jump, MaxNative(Abs(pressure[i + work.Block.Stride(axis)] - own), Abs(pressure[i - work.Block.Stride(axis)] - own)));
            least = ConditionalSelect(inside, MinNative(least, density[i]), least);
            greatest = ConditionalSelect(inside, MaxNative(greatest, density[i]), greatest);
            sharpest = ConditionalSelect(inside, MaxNative(sharpest, jump / density[i]), sharpest);
        }

        lightest.SetMax(row, -least);
        heaviest.SetMax(row, greatest);
        jumps.SetMax(row, sharpest);
    }
}
