namespace Gpr.Numerics;

/// <summary>
/// One iteration of implicit shear on the next state, by the alternating direction method of multipliers: relax the
/// stress, diffuse the residual of momentum, and project. The stress stays an unknown, so it converges for any c_s.
/// </summary>
internal abstract class ShearIteration
{
    public abstract PenaltyShape Shape { get; }

    public static ShearIteration For(
        Domain domain, TimeLevels levels, Drive drive, Magnitudes magnitudes, Histories past, Interface? surface)
    {
        ShearIteration With<TSpace, TMotion>()
            where TSpace : struct, ISpace
            where TMotion : struct, IMotion =>
            new Specialised<TSpace, TMotion>(domain, levels, drive, magnitudes, past, surface);

        return domain.Grid.Dimensions == 3 ? With<Space3D, GeneralMotion>()
            : domain.Grid.IsAxisymmetric && domain.Components == 3 ? With<RoundSpace, GeneralMotion>()
            : domain.Grid.IsAxisymmetric ? With<RoundSpace, PlanarMotion>()
            : domain.Components == 3 ? With<Space2D, GeneralMotion>()
            : With<Space2D, PlanarMotion>();
    }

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

    /// <summary>
    /// The share of the next velocity's gradient that strains matter, up to one. Corrections resist all of it, so a
    /// body that turns or bends loses only that share of its error in an iteration.
    /// </summary>
    public abstract double Straining();

    /// <summary>Tells the shape of the penalty how frozen matter moves in the next state.</summary>
    public abstract void MeasureFrozen(double speed);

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

        private readonly Domain domain;
        private readonly TimeLevels levels;
        private readonly Drive drive;
        private readonly ShearFields fields;
        private readonly Corners<TSpace> corners;
        private readonly MaterialRelaxation<TSpace, TMotion> relaxation;
        private readonly ViscousCorrection<TSpace> viscous;
        private readonly PressureCorrection<TSpace> pressure;
        private readonly CellAverages<TSpace, TMotion> averages;
        private readonly FaceGhosts faceGhosts;
        private readonly WallGhosts wallGhosts;
        private readonly PinnedVelocity? pinned;
        private readonly WallRelaxation walls;
        private readonly HeldFlowCorrection<TSpace>? heldFlow;
        private readonly Halo cellHalo;
        private readonly OutletStress outlets;

        // The map of the obstacles that the coefficients are for.
        private long mapVersion;

        public Specialised(
            Domain domain, TimeLevels levels, Drive drive, Magnitudes magnitudes, Histories past, Interface? surface)
        {
            this.domain = domain;
            this.levels = levels;
            this.drive = drive;
            fields = new(domain);
            corners = new(domain.Grid);
            Shape = new(domain, levels.Next, magnitudes, fields);
            walls = new(domain, levels, drive, fields, Shape);
            viscous = new(domain, levels, drive, fields, Shape, walls, past.Velocity, surface);
            heldFlow = HeldFlowCorrection<TSpace>.For(domain, levels.Next, drive, fields, viscous.Solve);
            pressure = new(domain, levels.Next, fields, Shape, new(levels.Prominence));
            averages = new(domain, levels);
            faceGhosts = new(levels, drive);
            wallGhosts = new(levels, drive);
            pinned = domain.Solids is { } solids ? new(domain, levels, drive.Bodies, solids) : null;
            cellHalo = domain.HaloOf(
                2, [.. domain.VelocityGhosts(levels.CellVelocity), .. levels.Next.Ghosts(levels.Next.Pressure)]);
            relaxation = new(domain, levels, magnitudes, fields, Shape, pinned, past.Strain);
            outlets = new(domain.Problem);
        }

        public override PenaltyShape Shape { get; }

        [MethodImpl(AggressiveOptimization)]
        public override ShearChange Run(in ShearStep step)
        {
            Measured stress = relaxation.Apply(step);
            outlets.Clear(fields.Reflected);
            WallChange wallWork = walls.Relax(step.Penalty);
            ShearStep correction = step with { Penalty = (step.IsCautious ? PenaltyShape.Margin : 1) * step.Penalty };
            double capacity = Shape.Density.Scale * step.Damping / correction.Penalty;
            heldFlow?.FindResponse(capacity);
            double convection = viscous.FindResidual(correction);
            for (int component = 0; component < domain.Components; component++)
                viscous.Solve(component, capacity);
            heldFlow?.Apply(correction.Penalty);
            Measured velocity = pressure.Apply(correction);
            Average();
            walls.Follow();
            FillGhosts();

            double perCell = 1.0 / domain.Grid.CellCount, inertial = step.Damping * velocity.Third;
            return new(
                Velocity: perCell * velocity.First,
                Speed: perCell * velocity.Second,
                InertialWork: perCell * inertial,
                ViscousWork: perCell * (Math.Abs(correction.Penalty * velocity.Fourth - inertial) + wallWork.OfVelocity),
                StressWork: perCell * (stress.First + wallWork.OfStress),
                Stress: perCell * stress.Second,
                StressShare: stress.Fourth > 0 ? Math.Sqrt(stress.Third / stress.Fourth) : 0,
                Convection: perCell * convection,
                Sliding: perCell * wallWork.Sliding);
        }

        public override void UpdateCoefficients(in TypicalShear typical)
        {
            long version = domain.Solids?.Version ?? 0;
            if (!domain.Problem.CoefficientsVary && version == mapVersion)
                return;
            mapVersion = version;
            Shape.Update<TSpace>(typical);
            viscous.UpdateCoefficients();
            pressure.UpdateCoefficients();
            heldFlow?.Forget();
        }

        public override void KeepStress() => domain.Sweeper.Apply(Axes.All, new ChangedModulus(
            corners,
            before: levels.Now.Density.View - corners.ToVertices,
            after: levels.Next.Density.View - corners.ToVertices,
            strain: new(levels.Next.Strain)));

        [MethodImpl(AggressiveOptimization)]
        public override void Complete()
        {
            pinned?.Apply();
            Average();
            FillGhosts();
        }

        [MethodImpl(AggressiveOptimization)]
        public override Extremes Measure() =>
            averages.Gather(domain.Sweeper.Greatest(Axes.All, new SquaredStrain(new(levels.Next.Strain))).First);

        [MethodImpl(AggressiveOptimization)]
        public override double Straining()
        {
            VertexGradient<TSpace, TMotion> gradient = new(corners, domain.Spacings.Radii, levels.CellVelocity);
            Measured sums = domain.Sweeper.Sum(Axes.All, new StrainAndTurn(gradient, new(Shape.Share)));
            return sums.Second > sums.First ? 2 * sums.First / (sums.First + sums.Second) : 1;
        }

        [MethodImpl(AggressiveOptimization)]
        public override void MeasureFrozen(double speed)
        {
            if (!domain.Problem.Melts)
                return;
            VertexGradient<TSpace, TMotion> gradient = new(corners, domain.Spacings.Radii, levels.CellVelocity);
            WhereRigid kernel = new(new(gradient, new(null)), new(domain.Spacings, levels.Next));
            Shape.Frozen = FrozenBodies.From(domain.Sweeper.Sum(Axes.All, kernel), domain.Problem, speed);
        }

        public override void BalancePressure()
        {
            foreach (Field stress in fields.Reflected.Entries)
                stress.Clear();
            fields.FilterViscosity.Clear();
            walls.Clear();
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
            heldFlow?.Forget();
        }

        private void Average()
        {
            faceGhosts.Fill();
            pinned?.RestoreSides();
            domain.SweepCells(averages);
        }

        private void FillGhosts()
        {
            cellHalo.Fill();
            drive.AddToCells(levels.CellVelocity, layers: 2);
            wallGhosts.AddToCells(layers: 2);
            pinned?.RestoreGhosts();
        }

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

        /// <summary>
        /// It measures the squares of the shear rate and of the vorticity. In simple shear they are the same.
        /// </summary>
        private readonly struct StrainAndTurn(VertexGradient<TSpace, TMotion> gradient, Coefficient weight)
            : IMeasuringKernel
        {
            [MethodImpl(AggressiveInlining)]
            public Measures At(nint i)
            {
                MatrixLanes<TMotion> l = gradient.Read(i);
                Wide x = l.YZ - l.ZY, y = l.ZX - l.XZ, z = l.XY - l.YX;
                return new(weight[i] * l.SymmetricDeviator(Wide.One).NormSquared, weight[i] * (x * x + y * y + z * z));
            }
        }

        private readonly struct WhereRigid(StrainAndTurn motion, FrozenBodies.Rigid rigid) : IMeasuringKernel
        {
            [MethodImpl(AggressiveInlining)]
            public Measures At(nint i)
            {
                Measures squares = motion.At(i);
                Wide weight = rigid.At(i);
                return new(weight * squares.First, weight * squares.Second, weight);
            }
        }

        private readonly struct SquaredStrain(StrainView<TMotion> strain) : IMeasuringKernel
        {
            [MethodImpl(AggressiveInlining)]
            public Measures At(nint i) => new(strain.Read(i).NormSquared);
        }
    }
}
