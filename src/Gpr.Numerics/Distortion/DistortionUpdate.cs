namespace Gpr.Numerics;

/// <summary>
/// The stage on the vertices: transport, relaxation and stress, fused into one sweep. The two schemes differ only in the
/// kernels listed here. It comes after the pressure, because with the old velocity an elastic solid diverges.
/// </summary>
internal sealed class DistortionUpdate<TSpace, TMotion, TDensity> : IStage
    where TSpace : struct, ISpace
    where TMotion : struct, IMotion
    where TDensity : struct, IDensity
{
    private readonly Workspace work;
    private readonly CellAverages<TSpace, TMotion> averages;
    private readonly VertexStress<TSpace, TMotion, TDensity> stress;
    private readonly CompatibleTransport<TSpace, TMotion>? compatible;
    private readonly RestoreDistortion<TSpace, TMotion>? restore;
    private readonly RowKernel step, derive, rebuild;
    private readonly Workspace.NextHalo cellHalo, vertexHalo;

    public DistortionUpdate(Workspace work, CellAverages<TSpace, TMotion> averages)
    {
        (this.work, this.averages) = (work, averages);
        Kinematics<TSpace, TMotion> kinematics = new(work);
        RowKernel transport = new StrainTransport<TSpace, TMotion>(work, kinematics), relax = new Relax<TSpace, TMotion>(work, kinematics);
        stress = new(work, kinematics);
        rebuild = derive = new FusedKernel(kinematics, stress);
        if (work.Problem.KeepsRotation)
        {
            (compatible, restore) = (new(work, kinematics), new(work, kinematics));
            step = new FusedKernel(kinematics, transport, compatible, new SolidStrain<TMotion>(work), relax, restore, stress);
            rebuild = new FusedKernel(kinematics, restore, stress);
        }
        else
        {
            step = new FusedKernel(kinematics, transport, relax, stress);
        }

        cellHalo = work.HaloOfNext(1, next => [.. work.VelocityGhosts(work.CellVelocity), .. work.DensityGhosts(next.Density)]);
        vertexHalo = work.HaloOfNext(2, next =>
        [
            .. work.StrainGhosts(next.Strain),
            .. Workspace.EvenGhosts(next.Distortion.Append(next.Temperature)),
        ]);
    }

    /// <summary>The extremes of the state that was last completed.</summary>
    public Extremes Extremes { get; private set; }

    [MethodImpl(AggressiveOptimization)]
    public StepFault Run()
    {
        FillCellGhosts();
        compatible?.Prepare();
        Complete(step);
        return Extremes.LeastDensity <= 0 ? StepFault.Negative : double.IsFinite(Extremes.Strain + Extremes.Speed) ? StepFault.None : StepFault.NotFinite;
    }

    /// <summary>Derives everything else from the next state, with the bits that the step which led to it gave.</summary>
    /// <param name="strainChanged">Whether the strain was changed from outside, so that a full distortion must follow it.</param>
    public void Derive(bool strainChanged)
    {
        work.SweepCells(averages);
        FillCellGhosts();
        restore?.Everywhere = true;
        Complete(strainChanged ? rebuild : derive);
        restore?.Everywhere = false;
    }

    private void FillCellGhosts()
    {
        cellHalo.Fill();
        work.Drive.AddToCells(work.CellVelocity, layers: 1);
    }

    private void Complete(RowKernel kernel)
    {
        work.SweepVertices(kernel);
        vertexHalo.Fill();
        Extremes = averages.Gather(stress.SquaredStrains.Max());
    }
}
