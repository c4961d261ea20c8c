namespace Gpr.Numerics;

/// <summary>
/// One iteration of implicit shear on the next state, by the alternating direction method of multipliers: relax the
/// stress, diffuse the residual of momentum, and project. The stress stays an unknown, so it converges for any c_s.
/// </summary>
internal abstract class ShearIteration
{
    public abstract PenaltyShape Shape { get; }

    public static ShearIteration For(Workspace work, History[] velocity, History[] strain) =>
        work.Grid.Dimensions == 3 ? new Specialised<Space3D, GeneralMotion>(work, velocity, strain)
        : work.Components == 3 ? new Specialised<Space2D, GeneralMotion>(work, velocity, strain)
        : new Specialised<Space2D, PlanarMotion>(work, velocity, strain);

    public abstract ShearChange Run(in ShearStep step);

    /// <summary>Takes up the next density and temperature.</summary>
    public abstract void UpdateCoefficients(in TypicalShear typical);

    /// <summary>
    /// Gives a rigid material its present stress again, once the next density has changed its modulus.
    /// </summary>
    public abstract void KeepStress();

    /// <summary>
    /// Fills the ghosts and the cell velocity of a next state that was set from outside the iteration.
    /// </summary>
    public abstract void Complete();

    /// <summary>The extremes of the next state.</summary>
    public abstract Extremes Measure();

    /// <summary>
    /// Gives the next state the pressure that bears all it can of the body force. Slow flows are lost in its errors
    /// otherwise.
    /// </summary>
    public abstract void BalancePressure();

    /// <summary>Removes the divergence of the next velocity, to round-off.</summary>
    public abstract void Project();

    /// <summary>Clears what a failed step left behind.</summary>
    public abstract void Clear();

    private sealed class Specialised<TSpace, TMotion> : ShearIteration
        where TSpace : struct, ISpace
        where TMotion : struct, IMotion
    {
        private const int MostCycles = 40;

        private readonly Workspace work;
        private readonly ShearFields fields;
        private readonly Corners<TSpace> corners;
        private readonly Field<Vertex>[] strainRate;
        private readonly ViscousCorrection<TSpace> viscous;
        private readonly PressureCorrection<TSpace> pressure;
        private readonly CellAverages<TSpace, TMotion> averages;
        private readonly FaceGhosts faceGhosts;
        private readonly Halo cellHalo, strainHalo;

        // An outlet's pressure is the whole normal stress on it. A rigid plug could hang on any that was added.
        private readonly Halo? outletHalo;

        public Specialised(Workspace work, History[] velocity, History[] strain)
        {
            this.work = work;
            fields = new(work);
            corners = new(work.Grid);
            strainRate = [.. strain.Select(history => (Field<Vertex>)history.Rate)];
            Shape = new(work, fields);
            viscous = new(work, fields, Shape, velocity);
            pressure = new(work, fields, Shape);
            averages = new(work);
            faceGhosts = new(work);
            cellHalo = work.HaloOf(
                2, [.. work.VelocityGhosts(work.CellVelocity), new(work.Next.Pressure, work.Problem.PressureRule)]);
            strainHalo = work.HaloOf(2, work.StrainGhosts(work.Next.Strain));
            HaloField NormalStress(int axis) => new(work.StressEntry(axis, axis), work.Problem.PressureChangeRule);
            if (work.Problem.IsRigid && work.Problem.OutletPressures.Length > 0)
                outletHalo = work.HaloOf(0, Enumerable.Range(0, work.Grid.Dimensions).Select(NormalStress));
        }

        public override PenaltyShape Shape { get; }

        [MethodImpl(AggressiveOptimization)]
        public override ShearChange Run(in ShearStep step)
        {
            Measured stress = work.Problem.IsRigid ? RelaxRigid(step) : RelaxElastic(step);
            outletHalo?.Fill();
            double convection = viscous.FindResidual(step);
            viscous.Solve(step);
            Measured velocity = pressure.Apply(step);
            Complete();

            double perCell = 1.0 / work.Grid.CellCount, inertial = step.Damping * velocity.Third;
            return new(
                Velocity: perCell * velocity.First,
                Speed: perCell * velocity.Second,
                InertialWork: perCell * inertial,
                ViscousWork: perCell * Math.Abs(step.Penalty * velocity.Fourth - inertial),
                StressWork: perCell * stress.First,
                Stress: perCell * stress.Second,
                StressShare: stress.Fourth > 0 ? Math.Sqrt(stress.Third / stress.Fourth) : 0,
                Convection: perCell * convection);
        }

        public override void UpdateCoefficients(in TypicalShear typical)
        {
            if (!work.Problem.CoefficientsVary)
                return;
            Shape.Update<TSpace>(typical);
            viscous.UpdateCoefficients();
            pressure.UpdateCoefficients();
        }

        public override void KeepStress() => work.Sweeper.Apply(Axes.All, new ChangedModulus(
            corners,
            before: work.Now.Density.View - corners.ToVertices,
            after: work.Next.Density.View - corners.ToVertices,
            strain: new(work.Next.Strain)));

        [MethodImpl(AggressiveOptimization)]
        public override void Complete()
        {
            faceGhosts.Fill();
            work.SweepCells(averages);
            cellHalo.Fill();
            work.Drive.AddToCells(work.CellVelocity, layers: 2);
        }

        [MethodImpl(AggressiveOptimization)]
        public override Extremes Measure() =>
            averages.Gather(work.Sweeper.Greatest(Axes.All, new SquaredStrain(new(work.Next.Strain))).First);

        public override void BalancePressure()
        {
            foreach (Field stress in work.Stress)
                stress.Storage.All.Clear();
            fields.FilterViscosity.Storage.All.Clear();
            double last = double.PositiveInfinity;
            for (int cycle = 0; cycle < MostCycles; cycle++)
            {
                viscous.FindResidual(new() { Penalty = 1 });
                double change = pressure.Balance();
                Complete();
                if (!(change > 0 && change < 0.5 * last))
                    return;
                last = change;
            }
        }

        public override void Project()
        {
            for (int cycle = 0; cycle < MostCycles; cycle++)
            {
                Measured sums = pressure.Project();
                Complete();
                if (!(sums.First > 1e-24 * sums.Second))
                    return;
            }
        }

        public override void Clear()
        {
            viscous.Clear();
            pressure.Clear();
        }

        [MethodImpl(AggressiveOptimization)]
        private Measured RelaxRigid(in ShearStep step)
        {
            RigidRelaxation<TSpace, TMotion> relaxation = new(
                gradient: new(corners, work.CellVelocity),
                modulus: new(work.RestModulus, Shape.Modulus),
                penalty: new(step.Penalty, Shape.Share),
                strain: new(work.Next.Strain),
                flowRate: work.Next.FlowRate.View,
                filter: Filter(step),
                reflected: new(work.Stress));
            return work.Sweeper.SumRows(Axes.All, new LawSweep<RigidRelaxation<TSpace, TMotion>>(Shape.Law, relaxation));
        }

        [MethodImpl(AggressiveOptimization)]
        private Measured RelaxElastic(in ShearStep step)
        {
            PenaltyTime time = new(step.Frequency, new(work.RestModulus, Shape.Modulus), new(step.Penalty, Shape.Share));
            StrainView<TMotion> strain = new(work.Next.Strain);
            strainHalo.Fill();
            work.Sweeper.Apply(Axes.All, new ElasticTrial<TSpace, TMotion>(
                velocity: new(corners, work.CellVelocity),
                grid: work.Spacings,
                time,
                step.Lead,
                last: new(work.Now.Strain),
                lastRate: new(strainRate),
                strain,
                trial: new(work.Stress)));
            ElasticRelaxation<TMotion> relaxation =
                new(time, strain, work.Next.FlowRate.View, Filter(step), new(work.Stress));
            return work.Sweeper.SumRows(Axes.All, new LawSweep<ElasticRelaxation<TMotion>>(Shape.Law, relaxation));
        }

        private BoundedSecant Filter(in ShearStep step) =>
            new(step.Filter, step.SolidFilter, new(Shape.Share), fields.FilterViscosity.View);

        private readonly struct ChangedModulus(
            Corners<TSpace> corners, FieldView before, FieldView after, StrainView<TMotion> strain) : ILaneKernel
        {
            [MethodImpl(AggressiveInlining)]
            public void At(nint i)
            {
                Wide ratio = corners.Mean(before, i) / corners.Mean(after, i);
                ratio = ConditionalSelect(GreaterThan(ratio, Wide.Zero), ratio, Wide.One);
                strain.Write(i, strain.Read(i).Times(Elasticity.Modulus(ratio, 1)));
            }
        }

        private readonly struct SquaredStrain(StrainView<TMotion> strain) : IMeasuringKernel
        {
            [MethodImpl(AggressiveInlining)]
            public Measures At(nint i) => new(strain.Read(i).NormSquared);
        }
    }
}
