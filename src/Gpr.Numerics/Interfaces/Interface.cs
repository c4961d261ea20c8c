namespace Gpr.Numerics;

/// <summary>
/// What two materials add to a step. The fraction and the momentum move first, with the velocity of the middle of the
/// step, and the iteration then finds the flow for the interface where it has come to lie.
/// </summary>
internal abstract class Interface
{
    public static Interface? For(Domain domain, TimeLevels levels, Drive drive) =>
        !domain.Problem.HasInterface ? null
        : domain.Grid.Dimensions == 3 ? new Specialised<Space3D>(domain, levels, drive)
        : domain.Grid.IsAxisymmetric ? new Specialised<RoundSpace>(domain, levels, drive)
        : new Specialised<Space2D>(domain, levels, drive);

    /// <inheritdoc cref="MomentumTransport{TSpace}.Velocity"/>
    public abstract Field[] CarriedVelocity { get; }

    /// <inheritdoc cref="MomentumTransport{TSpace}.Paths"/>
    public abstract History[] Paths { get; }

    public abstract Tension? Tension { get; }

    public abstract IEnumerable<SavedNumber> Saved { get; }

    /// <summary>A material's volume over the area of the interface.</summary>
    public abstract double Thickness(int material);

    /// <summary>
    /// The greatest speed, without that of a material which hardly counts. Air swirls on long after a heap stops.
    /// </summary>
    public abstract double PrevailingSpeed();

    /// <summary>Above zero at the vertices that an elastic material fills, where its strain changes smoothly.</summary>
    public abstract Field<Vertex>? Interior(Constituent constituent);

    /// <summary>Sets the prominence, by how much each material resists the typical shear.</summary>
    public abstract void Weigh(in TypicalShear typical);

    /// <summary>
    /// Moves the fraction and the momentum with the next velocity, which is that of the middle of the step.
    /// </summary>
    /// <param name="start">The start of the step.</param>
    /// <param name="step">Its length.</param>
    /// <param name="count">The steps so far, which turn the order of the axes.</param>
    /// <param name="typical">The shear at the start.</param>
    /// <param name="isHeld">Whether all is at a standstill, so that nothing moves.</param>
    /// <param name="heat">The enthalpy that goes with them, if heat is conducted.</param>
    public abstract void Carry(
        double start, double step, long count, in TypicalShear typical, bool isHeld, HeatTransport? heat);

    /// <summary>Ends that, once the obstacles are where the step leaves them.</summary>
    public abstract void Settle();

    /// <summary>Gives the next state all that follows from its fraction.</summary>
    public abstract void Derive();

    /// <summary>Notes what a step that stands leaves for the next.</summary>
    public abstract void Record(double step, double lastStep);

    private sealed class Specialised<TSpace> : Interface
        where TSpace : struct, ISpace
    {
        // The sum of the Courant numbers up to which sweeps keep the fraction within its bounds.
        private const double BoundedCourant = 0.5, MostParts = 1000;

        // A material counts in full if it resists at least this share as much as the other.
        private const double FullShare = 0.1;

        private readonly Domain domain;
        private readonly TimeLevels levels;
        private readonly Field<Cell> fraction;
        private readonly Field[] carrier;
        private readonly Solenoidal solenoidal;
        private readonly FractionTransport<TSpace> volumes;
        private readonly MomentumTransport<TSpace> momentum;
        private readonly Immersion? immersion;
        private readonly FilmDrainage<TSpace> films;
        private readonly VertexExtension?[] strains;
        private readonly Halo fractionHalo, densityHalo, shareHalo;

        // The material that this process has let in during the step.
        private double entered;

        // What the cut cells had no room to restore, before this step and after it.
        private double missing, stillMissing;

        // The volumes of the two materials in cells, the area between them, and how much each counts.
        private Measured sizes;
        private readonly double[] weights = [1, 1];

        public Specialised(Domain domain, TimeLevels levels, Drive drive)
        {
            this.domain = domain;
            this.levels = levels;
            StateFields next = levels.Next;
            fraction = next.Fraction!;
            carrier = [.. next.Velocity.Take(domain.Grid.Dimensions).Select(faces => faces.Like())];
            solenoidal = new(domain, carrier);
            volumes = new(domain, fraction, carrier);
            momentum = new(domain, levels, drive, carrier);
            immersion = domain.Solids is { } solids ? new(domain, solids, fraction) : null;
            films = new(domain, fraction, carrier, immersion);
            Tension = domain.Problem.Options.SurfaceTension > 0 ? new(domain, fraction, immersion) : null;
            strains =
                [.. next.Constituents.Select(own => own.IsRigid ? null : new VertexExtension(domain, own, own.Strain))];
            fractionHalo = domain.HaloOf(2, next.Ghosts(fraction));
            densityHalo = domain.HaloOf(2, next.Ghosts(next.Density));
            shareHalo = domain.HaloOf(2, next.Ghosts(next.Constituents.Select(own => own.Share)));
        }

        public override Field[] CarriedVelocity => momentum.Velocity;

        public override History[] Paths => momentum.Paths;

        public override Tension? Tension { get; }

        public override IEnumerable<SavedNumber> Saved =>
        [
            new("missing volume", () => missing, value => missing = value, double.IsFinite),
            new("weight", () => weights[0], value => weights[0] = value, SavedNumber.IsPositive),
            new("ambient weight", () => weights[1], value => weights[1] = value, SavedNumber.IsPositive),
        ];

        public override double Thickness(int material) =>
            (material == 0 ? sizes.First : sizes.Second) / (sizes.Third + 1e-300);

        public override Field<Vertex>? Interior(Constituent constituent) => strains[constituent.Index]?.Interior();

        public override double PrevailingSpeed()
        {
            Prevailing speed =
                new(levels.Now.Fraction!, weights[0], weights[1], new(levels.CellVelocity), domain.Components);
            return Math.Sqrt(domain.Sweeper.Greatest(Axes.None, speed).First);
        }

        public override void Weigh(in TypicalShear typical)
        {
            Problem problem = domain.Problem;
            for (int material = 0; material < weights.Length; material++)
            {
                double inertial = problem.Materials[material].Density * typical.Rate * problem.Gap * problem.Gap;
                weights[material] = inertial + typical[material].Viscosity;
            }

            double full = FullShare * Math.Max(weights[0], weights[1]);
            foreach (ref double weight in weights.AsSpan())
                weight = Math.Min(weight / full, 1);
            SpreadProminence();
        }

        [MethodImpl(AggressiveOptimization)]
        public override void Carry(
            double start, double step, long count, in TypicalShear typical, bool isHeld, HeatTransport? heat)
        {
            for (int axis = 0; axis < carrier.Length; axis++)
            {
                if (isHeld)
                    carrier[axis].Clear();
                else
                    levels.Next.Velocity[axis].CopyTo(carrier[axis]);
            }

            solenoidal.Project();
            double crossing = domain.Sweeper.Greatest(Axes.None, new Courant<TSpace>(domain.Spacings, new(carrier))).First;
            long parts = (long)Math.Clamp(Math.Ceiling(step * crossing / BoundedCourant), 1, MostParts);
            entered = 0;
            immersion?.Begin();
            momentum.Begin(start);
            heat?.Follow(carrier);
            for (long part = 0; part < parts; part++)
            {
                volumes.Begin();
                heat?.BeginRound();
                for (int turn = 0; turn < carrier.Length; turn++)
                {
                    int axis = (count + part) % 2 == 0 ? turn : carrier.Length - 1 - turn;
                    entered += volumes.Sweep(axis, step / parts);
                    fractionHalo.Fill();
                    momentum.Sweep(axis, step / parts, volumes.Flux, fraction);
                    heat?.Sweep(axis, step / parts, volumes.Flux);
                }
            }

            films.Apply(step, typical);
        }

        public override void Settle()
        {
            stillMissing = immersion?.Restore(domain.Grid.Communicator.Sum(entered), missing) ?? 0;
            Derive();
        }

        [MethodImpl(AggressiveOptimization)]
        public override void Derive()
        {
            StateFields next = levels.Next;
            Corners<TSpace> corners = new(domain.Grid);
            fractionHalo.Fill();
            Coefficient isOpen = new(immersion?.IsOpen);
            immersion?.FollowMap();
            sizes = domain.Sweeper.Sum(
                Axes.None, new Mixture(new(domain.Problem), domain.Spacings, isOpen, fraction, next.Density));
            SpreadProminence();
            densityHalo.Fill();
            domain.Sweeper.Apply(Axes.All, new VertexShares<TSpace>(
                corners, domain.Spacings, fraction, next.Constituents[0].Share!, next.Constituents[1].Share!));
            shareHalo.Fill();
            Tension?.Update();
        }

        [MethodImpl(AggressiveOptimization)]
        public override void Record(double step, double lastStep)
        {
            momentum.Record(step, lastStep);
            missing = stillMissing;
            foreach (VertexExtension? strain in strains)
                strain?.Apply();
        }

        // Faces read the cell above them, so this reaches one layer into the ghosts.
        private void SpreadProminence()
        {
            double mean = (weights[0] * sizes.First + weights[1] * sizes.Second) / (sizes.First + sizes.Second);
            domain.Sweeper.Apply(Axes.All, new Blend(fraction, weights[0] / mean, weights[1] / mean, levels.Prominence!));
        }

        private readonly struct Prevailing(
            FieldView fraction, double main, double ambient, VectorView velocity, int components)
            : IMeasuringKernel
        {
            [MethodImpl(AggressiveInlining)]
            public Measures At(nint i)
            {
                Wide squares = velocity.X[i] * velocity.X[i] + velocity.Y[i] * velocity.Y[i];
                squares += components == 3 ? velocity.Z[i] * velocity.Z[i] : Wide.Zero;
                Wide weight = main * fraction[i] + ambient * (Wide.One - fraction[i]);
                return new(ConditionalSelect(GreaterThan(weight, Create(0.5)), squares, Wide.Zero));
            }
        }

        private readonly struct Blend(FieldView fraction, double main, double ambient, FieldView result) : ILaneKernel
        {
            [MethodImpl(AggressiveInlining)]
            public void At(nint i) => result[i] = main * fraction[i] + ambient * (Wide.One - fraction[i]);
        }

        /// <summary>The density. It measures each material's volume, and the area between them.</summary>
        private readonly struct Mixture(
            Densities densities, Spacings grid, Coefficient isOpen, FieldView fraction, FieldView density) : IMeasuringKernel
        {
            [MethodImpl(AggressiveInlining)]
            public Measures At(nint i)
            {
                density[i] = densities.Of(fraction[i], Wide.One);
                Wide x = Slope(i, 0), y = Slope(i, 1), z = Slope(i, 2), area = SquareRoot(x * x + y * y + z * z);
                return new(isOpen[i] * fraction[i], isOpen[i] * (Wide.One - fraction[i]), isOpen[i] * area);
            }

            [MethodImpl(AggressiveInlining)]
            private Wide Slope(nint i, int axis) =>
                0.5 * grid.Inverse(axis) * (fraction[i + grid.Stride(axis)] - fraction[i - grid.Stride(axis)]);
        }
    }
}
