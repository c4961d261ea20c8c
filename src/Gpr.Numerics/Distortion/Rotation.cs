namespace Gpr.Numerics;

/// <summary>
/// The full distortion of the curl-preserving scheme, under implicit shear. It follows the flow and does not act on it.
/// </summary>
internal sealed class Rotation(Workspace work, Action prepare, RowKernel advance, RowKernel rebuild)
{
    private const double Courant = 0.3;

    private readonly Halo ghosts = work.HaloOf(2, Workspace.EvenGhosts(work.Next.Distortion));

    public static Rotation? For(Workspace work) =>
        !work.Problem.KeepsRotation ? null
        : work.Grid.Dimensions == 3 ? For<Space3D, GeneralMotion>(work)
        : work.Components == 3 ? For<Space2D, GeneralMotion>(work)
        : For<Space2D, PlanarMotion>(work);

    /// <summary>
    /// Carries the distortion of both states through a step, with the next velocity, and gives it the next strain.
    /// </summary>
    public void Advance(double step)
    {
        double crossing = Math.Max(work.Extremes.CrossingRate, work.Drive.Bounds.CrossingRate);
        double parts = Math.Max(1, Math.Ceiling(step * crossing / Courant)), part = step / parts;
        work.Step = new(part, part, part, 0, 0);
        for (int index = 0; index < parts; index++)
        {
            prepare();
            work.SweepVertices(advance);
            ghosts.Fill();
            for (int entry = 0; entry < work.Next.Distortion.Length; entry++)
                work.Next.Distortion[entry]?.Storage.All.CopyTo(work.Now.Distortion[entry]!.Storage.All);
        }
    }

    /// <summary>Gives the next distortion the next strain, and keeps its rotation.</summary>
    public void Rebuild()
    {
        work.SweepVertices(rebuild);
        ghosts.Fill();
    }

    public void FillGhosts() => ghosts.Fill();

    private static Rotation For<TSpace, TMotion>(Workspace work)
        where TSpace : struct, ISpace
        where TMotion : struct, IMotion
    {
        Kinematics<TSpace, TMotion> kinematics = new(work);
        CompatibleTransport<TSpace, TMotion> compatible = new(work, kinematics);
        return new(
            work,
            compatible.Prepare,
            new FusedKernel(kinematics, compatible, new RestoreDistortion<TSpace, TMotion>(work, kinematics)),
            new FusedKernel(kinematics, new RestoreDistortion<TSpace, TMotion>(work, kinematics) { Everywhere = true }));
    }
}
