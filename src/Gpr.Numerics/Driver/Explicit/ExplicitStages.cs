namespace Gpr.Numerics;

/// <summary>One explicit step, as its stages in order. The kernels are specialised once, here, for the grid and the motion.</summary>
internal abstract class ExplicitStages
{
    /// <summary>The equation of state, where density varies.</summary>
    public abstract PressureClosure? Closure { get; }

    /// <summary>Convect; solve for the pressure; transport and relax the distortion.</summary>
    public abstract IStage[] Stages { get; }

    public abstract PressureEquation Equation { get; }

    public static ExplicitStages For(Workspace work) => work.Problem.DensityVaries ? For<VariableDensity>(work) : For<UniformDensity>(work);

    /// <summary>Takes the workspace's step. After a fault the state is untouched, and <see cref="Refresh"/> must follow.</summary>
    public abstract StepFault TryStep();

    /// <summary>Recomputes ghosts, stress and extremes from the state, after it was set, restored or changed.</summary>
    public abstract void Refresh(bool strainChanged = false);

    private static ExplicitStages For<TDensity>(Workspace work)
        where TDensity : struct, IDensity =>
        work.Grid.Dimensions == 3 ? new Specialised<Space3D, GeneralMotion, TDensity>(work)
        : work.Components == 3 ? new Specialised<Space2D, GeneralMotion, TDensity>(work)
        : new Specialised<Space2D, PlanarMotion, TDensity>(work);

    private sealed class Specialised<TSpace, TMotion, TDensity> : ExplicitStages
        where TSpace : struct, ISpace
        where TMotion : struct, IMotion
        where TDensity : struct, IDensity
    {
        private readonly Workspace work;
        private readonly FaceGhosts faceGhosts;
        private readonly DistortionUpdate<TSpace, TMotion, TDensity> distortion;
        private readonly Workspace.NextHalo cellHalo;

        public Specialised(Workspace work)
        {
            CellAverages<TSpace, TMotion> averages = new(work);
            (this.work, faceGhosts, distortion, Equation) = (work, new(work), new(work, averages), new PressureEquation<TSpace, TDensity>(work));
            Closure = TDensity.Varies ? PressureClosure.For(work, Equation) : null;
            IStage pressure = Closure is null
                ? new Projection<TSpace>(work, Equation, averages, faceGhosts)
                : new PressureSolve<TSpace, TMotion>(work, Equation, Closure, averages, faceGhosts);
            Stages = [new Convection<TSpace, TMotion, TDensity>(work, faceGhosts), pressure, distortion];
            cellHalo = work.HaloOfNext(1, next => [.. work.DensityGhosts(next.CarrierDensity), new(next.Pressure, work.Problem.PressureRule)]);
        }

        public override PressureClosure? Closure { get; }

        public override IStage[] Stages { get; }

        public override PressureEquation Equation { get; }

        [MethodImpl(AggressiveOptimization)]
        public override StepFault TryStep()
        {
            foreach (IStage stage in Stages)
            {
                if (stage.Run() is not StepFault.None and var fault)
                    return fault;
            }

            work.Swap();
            work.Ledger?.Total += work.EnergyGain;
            work.Extremes = distortion.Extremes;
            return StepFault.None;
        }

        // The kernels work on the next state, so the present one takes its place for a moment.
        public override void Refresh(bool strainChanged = false)
        {
            work.Swap();
            cellHalo.Fill();
            faceGhosts.Fill();
            distortion.Derive(strainChanged);
            work.Swap();
            work.Extremes = distortion.Extremes;
        }
    }
}
