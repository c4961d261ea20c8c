namespace Gpr.Numerics;

/// <summary>At a vertex that has never flowed, the strain is that of the compatibly transported distortion.</summary>
internal sealed class SolidStrain<TMotion>(Workspace work) : RowKernel
    where TMotion : struct, IMotion
{
    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        StrainView<TMotion> strain = new(work.Next.Strain);
        DistortionView<TMotion> distortion = new(work.Next.Distortion);
        FieldView hasFlowed = work.Now.HasFlowed!.View;
        for (nint i = row.Start; i < row.End; i += Wide.Count)
        {
            Mask solid = row.Inside(i) & LessThan(hasFlowed[i], Wide.One);
            if (solid == Mask.Zero)
                continue;
            MatrixLanes<TMotion> a = distortion.Read(i);
            Wide scale = LaneMath.CubeRoot(ConditionalSelect(solid, a.Determinant, Wide.One));
            strain.Write(i, SymmetricLanes<TMotion>.Select(solid, Elasticity.Strain(a, scale), strain.Read(i)));
        }
    }
}

/// <summary>
/// Where a vertex has flowed, keeps only the rotation of the transported distortion, and takes the stretch from the
/// relaxed strain and the volume from the density. Doing so in a solid would create curl, unless it creeps anyway or is rigid.
/// </summary>
internal sealed class RestoreDistortion<TSpace, TMotion>(Workspace work, Kinematics<TSpace, TMotion> kinematics) : RowKernel
    where TSpace : struct, ISpace
    where TMotion : struct, IMotion
{
    private readonly bool creeps = work.Problem.Material.Law.Creeps || work.Problem.IsRigid;

    /// <summary>Set while a strain that was changed from outside is written back to every vertex.</summary>
    public bool Everywhere { get; set; }

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        StrainView<TMotion> strain = new(work.Next.Strain);
        DistortionView<TMotion> distortion = new(work.Next.Distortion);
        FieldView hasFlowed = work.Next.HasFlowed!.View, hadFlowed = Everywhere ? hasFlowed : work.Now.HasFlowed!.View;
        FieldView rate = work.Next.FlowRate.View, volume = kinematics.VolumeRatio(row);
        for (nint i = row.Start; i < row.End; i += Wide.Count)
        {
            Mask flowed = GreaterThan(hadFlowed[i] + rate[i], Wide.Zero), rebuilt = row.Inside(i) & (creeps || Everywhere ? Mask.AllBitsSet : flowed);
            hasFlowed[i] = ConditionalSelect(flowed, Wide.One, Wide.Zero);
            if (rebuilt == Mask.Zero)
                continue;
            MatrixLanes<TMotion> a = distortion.Read(i), usable = MatrixLanes<TMotion>.Select(rebuilt, a, MatrixLanes<TMotion>.Identity);
            distortion.Write(i, MatrixLanes<TMotion>.Select(rebuilt, Elasticity.WithStrain(usable, strain.Read(i), LaneMath.CubeRoot(volume[i])), a));
        }
    }
}
