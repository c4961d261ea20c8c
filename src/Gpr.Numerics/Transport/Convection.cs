namespace Gpr.Numerics;

/// <summary>The explicit stage: convection, stress and body force.</summary>
internal sealed class Convection<TSpace, TMotion, TDensity>(Workspace work, FaceGhosts faceGhosts) : IStage
    where TSpace : struct, ISpace
    where TMotion : struct, IMotion
    where TDensity : struct, IDensity
{
    private readonly Predictor<TSpace, TDensity> predictor = new(work);
    private readonly Fluxes<TSpace, TMotion, TDensity> fluxes = new(work);
    private readonly FaceMomentum<TSpace, TDensity> momentum = new(work);

    private readonly Workspace.NextHalo predicted = work.HaloOfNext(2, next =>
        [.. work.VelocityGhosts(next.HalfVelocity), .. work.DensityGhosts(next.HalfDensity), .. Workspace.EvenGhosts(work.Energies?.CellElastic)]);

    private readonly Workspace.NextHalo convected = work.HaloOfNext(1, next =>
        [.. work.DensityGhosts(next.CarrierDensity), new(next.Pressure, work.Problem.PressureRule), .. Workspace.EvenGhosts(work.MomentumChange)]);

    [MethodImpl(AggressiveOptimization)]
    public StepFault Run()
    {
        work.SweepCells(predictor);
        work.EnergyGain = work.Ledger?.Gain() ?? 0;
        predicted.Fill();
        work.Drive.AddToCells(work.Next.HalfVelocity, layers: 2);
        work.SweepCells(fluxes);
        convected.Fill();
        work.SweepVertices(momentum);
        faceGhosts.Fill();
        return StepFault.None;
    }
}

/// <summary>Sets the next face velocity on and beyond the boundaries.</summary>
internal sealed class FaceGhosts(Workspace work)
{
    private readonly Workspace.NextHalo halo = work.HaloOfNext(1, next =>
        next.Velocity.Select((field, component) => new HaloField(field, (axis, end) => work.Problem.FilterRule(component, axis, end))));

    [MethodImpl(AggressiveOptimization)]
    public void Fill()
    {
        halo.Fill();
        work.Drive.AddToFaces(work.Next.Velocity);
    }
}
