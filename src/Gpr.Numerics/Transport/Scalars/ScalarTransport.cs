namespace Gpr.Numerics;

/// <summary>
/// Carries the scalars that are declared with a <see cref="Carriage"/>: limited upwind fluxes and Heun's method, in as
/// many parts as keep them bounded. It is of second order if the velocity is that of the middle of the step.
/// </summary>
internal abstract class ScalarTransport
{
    /// <summary>The transport of the passive scalars, or of density and temperature.</summary>
    public static ScalarTransport? For(Domain domain, TimeLevels levels, bool passive) =>
        Of(domain, levels, carriage => carriage.IsPassive == passive && !carriage.HasKinetics);

    /// <summary>The transport of the scalars of one kind. It is null if there are none.</summary>
    public static ScalarTransport? Of(Domain domain, TimeLevels levels, Func<Carriage, bool> isOfKind) =>
        !levels.Now.Declared.Any(entry => entry.Carriage is { } carriage && isOfKind(carriage)) ? null
        : domain.Grid.Dimensions == 3 ? new Specialised<Space3D>(domain, levels, isOfKind)
        : domain.Grid.IsAxisymmetric ? new Specialised<RoundSpace>(domain, levels, isOfKind)
        : new Specialised<Space2D>(domain, levels, isOfKind);

    /// <summary>The place of each scalar among the declared fields.</summary>
    public abstract int[] Scalars { get; }

    /// <summary>Sets the next scalars, or just one of them, to the present ones moved on by a time.</summary>
    public abstract void Advance(Field[] velocity, double start, double time, int? only = null);

    /// <summary>Moves the next scalars on by a further time.</summary>
    public abstract void Continue(Field[] velocity, double start, double time);

    /// <summary>Fills the ghosts of the next scalars.</summary>
    public abstract void FillGhosts();

    private sealed class Specialised<TSpace> : ScalarTransport
        where TSpace : struct, ISpace
    {
        // The sum of the Courant numbers up to which the limiter keeps a field within its bounds.
        private const double BoundedCourant = 0.5;

        private readonly Domain domain;
        private readonly TimeLevels levels;
        private readonly CarriedScalar<TSpace>[] scalars;
        private readonly TimeLevels.NextHalo ghosts;

        // The velocity on the faces of the boxes around the vertices, if a scalar lives there.
        private readonly Field[] dualVelocity;

        // Scalars that act on the flow are carried by a velocity that may yet turn out to be wild.
        private readonly double mostParts;

        public Specialised(Domain domain, TimeLevels levels, Func<Carriage, bool> isOfKind)
        {
            this.domain = domain;
            this.levels = levels;
            bool IsCarried(Declared entry) => entry.Carriage is { } carriage && isOfKind(carriage);
            Declared[] carried = [.. levels.Now.Declared.Where(IsCarried)];
            Field<Cell> value = new(domain.Grid), half = new(domain.Grid);
            bool changes = carried.Any(entry => entry.Carriage is { Diffusivity: > 0 } or { Source: not null });
            Diffusion<TSpace>? diffusion = changes ? new(domain, spare: half) : null;
            scalars =
            [
                .. levels.Now.Declared.Index()
                    .Where(entry => IsCarried(entry.Item))
                    .Select(entry => new CarriedScalar<TSpace>(domain, entry.Index, entry.Item, value, half, diffusion)),
            ];
            Scalars = [.. scalars.Select(scalar => scalar.Place)];
            ghosts = levels.HaloOfNext(2, next => next.Declared.Where(IsCarried).Select(entry => entry.Ghosts));
            dualVelocity = carried.Any(entry => entry.Field.Nodes == Axes.All) ? domain.NewFaceVelocity() : [];
            mostParts = carried[0].Carriage!.IsPassive ? long.MaxValue : 1000;
        }

        public override int[] Scalars { get; }

        public override void Advance(Field[] velocity, double start, double time, int? only = null) =>
            Carry(levels.Now, velocity, start, time, only);

        public override void Continue(Field[] velocity, double start, double time) =>
            Carry(levels.Next, velocity, start, time, only: null);

        public override void FillGhosts() => ghosts.Fill();

        [MethodImpl(AggressiveOptimization)]
        private void Carry(StateFields from, Field[] velocity, double start, double time, int? only)
        {
            double crossing = 0, speed = 0;
            for (int axis = 0; axis < domain.Grid.Dimensions; axis++)
            {
                Field faces = velocity[axis];
                double fastest = domain.Sweeper.Greatest(faces.Nodes, new Magnitude(faces)).First;
                speed = Math.Max(speed, fastest);

                // The ring on the axis has twice the outer area for its volume.
                crossing += (TSpace.IsRound && axis == 0 ? 2 : 1) * domain.Spacings.Inverse(axis) * fastest;
                Int3 dualFaces = domain.Block.Vertices + domain.Block.NodeCount(faces.Nodes);
                Corners<TSpace> corners = new(domain.Grid);
                FieldView around = faces.View - corners.ToVertices;
                if (dualVelocity.Length > 0)
                    domain.Sweeper.Apply(dualFaces, new CornerMean<TSpace>(corners, around, dualVelocity[axis]));
            }

            foreach (CarriedScalar<TSpace> scalar in scalars)
            {
                double rate = Math.Max(crossing / BoundedCourant, 1 / scalar.LongestPart(speed));
                long parts = (long)Math.Clamp(Math.Ceiling(time * rate), 1, mostParts);
                Field now = from.Declared[scalar.Place].Field, next = levels.Next.Declared[scalar.Place].Field;
                if (only is null || only == scalar.Place)
                    scalar.Advance(
                        now, next, now.Nodes == Axes.None ? velocity : dualVelocity, start, time / parts, parts);
            }

            ghosts.Fill();
        }
    }
}
