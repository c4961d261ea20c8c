namespace Gpr.Numerics;

/// <summary>
/// The velocity, its corner gradient, the density and the modulus along one row of vertices. They go to scratch rows,
/// which the kernels fused after this one read.
/// </summary>
/// <remarks>The gradient is that of the cell-averaged velocity. A more compact one is unstable in a stressed plug.</remarks>
internal sealed class Kinematics<TSpace, TMotion>(Workspace work) : RowKernel
    where TSpace : struct, ISpace
    where TMotion : struct, IMotion
{
    // Four rows for each component (its value and three derivatives), then the volume ratio, the modulus and g.
    private const int VolumeRow = 12, ModulusRow = 13, MeanMetricRow = 14;

    private readonly Corners<TSpace> corners = new(work.Grid);
    private readonly ScratchRows scratch = new(work.Block, work.Workers, 15);

    [MethodImpl(AggressiveInlining)]
    public FieldView Velocity(in Row row, int component) => scratch[row, 4 * component];

    /// <summary>ρ/ρ₀. It is 1 in the padding.</summary>
    [MethodImpl(AggressiveInlining)]
    public FieldView VolumeRatio(in Row row) => scratch[row, VolumeRow];

    [MethodImpl(AggressiveInlining)]
    public FieldView Modulus(in Row row) => scratch[row, ModulusRow];

    [MethodImpl(AggressiveInlining)]
    public GradientView Gradient(in Row row) => new(scratch, row);

    /// <summary>Computes g along a row of strain. In a loop of its own, its rare slow path costs the callers' loops no registers.</summary>
    [MethodImpl(AggressiveOptimization)]
    public FieldView MeanMetric(in Row row, StrainView<TMotion> strains)
    {
        FieldView result = scratch[row, MeanMetricRow];
        nint end = row.End;
        Wide greatest = Wide.Zero;
        for (nint i = row.Start; i < end; i += Wide.Count)
        {
            SymmetricLanes<TMotion> strain = strains.Read(i);
            Wide squared = strain.NormSquared;
            result[i] = Elasticity.MeanMetricSeries(squared, strain.Determinant);
            greatest = MaxNative(greatest, squared);
        }

        for (nint i = row.Start; Elasticity.IsLarge(greatest) && i < end; i += Wide.Count)
        {
            SymmetricLanes<TMotion> strain = strains.Read(i);
            result[i] = Elasticity.MeanMetric(strain.NormSquared, strain.Determinant);
        }

        return result;
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        Corners<TSpace> stencil = corners;
        nint end = row.End;
        for (int component = 0; component < (TMotion.LeavesPlane ? 3 : 2); component++)
        {
            FieldView cells = work.CellVelocity[component].View - stencil.ToVertices;
            FieldView mean = scratch[row, 4 * component], x = scratch[row, 4 * component + 1], y = scratch[row, 4 * component + 2], z = scratch[row, 4 * component + 3];
            for (nint i = row.Start; i < end; i += Wide.Count)
            {
                CornerValue value = stencil.At(cells, i);
                mean[i] = value.Mean;
                x[i] = value.X;
                y[i] = value.Y;
                if (TSpace.HasDepth)
                    z[i] = value.Z;
            }
        }

        FieldView density = work.Next.Density.View - stencil.ToVertices, volume = VolumeRatio(row), modulus = Modulus(row);
        double restVolume = 1 / work.Problem.Material.Density, restModulus = work.RestModulus;
        if (!work.Problem.DensityVaries)
        {
            // The scratch rows keep these constants from one row to the next.
            for (nint i = row.Start; !row.FollowsLast && i < end; i += Wide.Count)
            {
                volume[i] = Wide.One;
                modulus[i] = Create(restModulus);
            }

            return;
        }

        for (nint i = row.Start; i < end; i += Wide.Count)
        {
            Wide ratio = ConditionalSelect(row.Inside(i), restVolume * stencil.Mean(density, i), Wide.One);
            volume[i] = ratio;
            modulus[i] = Elasticity.Modulus(ratio, restModulus);
        }
    }

    internal readonly struct GradientView
    {
        private readonly FieldView xx, xy, xz, yx, yy, yz, zx, zy, zz;

        [MethodImpl(AggressiveInlining)]
        public GradientView(ScratchRows rows, in Row row)
        {
            (xx, xy, yx, yy) = (rows[row, 1], rows[row, 2], rows[row, 5], rows[row, 6]);
            if (TMotion.LeavesPlane)
                (zx, zy) = (rows[row, 9], rows[row, 10]);
            if (TSpace.HasDepth)
                (xz, yz, zz) = (rows[row, 3], rows[row, 7], rows[row, 11]);
        }

        [MethodImpl(AggressiveInlining)]
        public unsafe MatrixLanes<TMotion> Read(nint i)
        {
            MatrixLanes<TMotion> gradient = default;
            gradient.XX = Load(xx.Origin + i);
            gradient.XY = Load(xy.Origin + i);
            gradient.YX = Load(yx.Origin + i);
            gradient.YY = Load(yy.Origin + i);
            if (TMotion.LeavesPlane)
            {
                gradient.ZX = Load(zx.Origin + i);
                gradient.ZY = Load(zy.Origin + i);
            }

            if (TSpace.HasDepth)
            {
                gradient.XZ = Load(xz.Origin + i);
                gradient.YZ = Load(yz.Origin + i);
                gradient.ZZ = Load(zz.Origin + i);
            }

            return gradient;
        }
    }
}
