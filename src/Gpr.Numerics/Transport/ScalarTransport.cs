namespace Gpr.Numerics;

/// <summary>
/// Carries the density and the temperature with the next face velocity: limited upwind fluxes and Heun's method, in as
/// many parts as keep them bounded. It is of second order if the velocity is that of the middle of the step.
/// </summary>
internal abstract class ScalarTransport
{
    public static ScalarTransport? For(Workspace work) =>
        !work.Problem.CarriesScalars ? null
        : work.Grid.Dimensions == 3 ? new Specialised<Space3D>(work)
        : new Specialised<Space2D>(work);

    /// <summary>Moves the next fields on by a time.</summary>
    public abstract void Advance(double time);

    /// <summary>Fills the ghosts of the next fields.</summary>
    public abstract void FillGhosts();

    private sealed class Specialised<TSpace> : ScalarTransport
        where TSpace : struct, ISpace
    {
        // The sum of the Courant numbers up to which the limiter keeps a field within its bounds.
        private const double BoundedCourant = 0.5;
        private const int MostParts = 1000;

        private readonly Workspace work;
        private readonly Field[] dualVelocity;
        private readonly Carried[] carried;

        public Specialised(Workspace work)
        {
            this.work = work;
            StateFields next = work.Next;
            dualVelocity = next.Temperature is null ? [] : work.NewFaceVelocity();
            Carried Carry(Field field, Func<int, int, GhostRule> rule)
            {
                Field half = field.Like();
                return new(field, work.HaloOf(2, [new(field, rule)]), half, work.HaloOf(2, [new(half, rule)]));
            }

            carried =
            [
                .. work.Problem.DensityVaries ? [Carry(next.Density, work.Problem.DensityRule)] : Array.Empty<Carried>(),
                .. next.Temperature is { } temperature
                    ? [Carry(temperature, (_, _) => GhostRule.Even)]
                    : Array.Empty<Carried>(),
            ];
        }

        private Field[] Velocity => work.Next.Velocity;

        [MethodImpl(AggressiveOptimization)]
        public override void Advance(double time)
        {
            Spacings grid = work.Spacings;
            double crossing = 0;
            for (int axis = 0; axis < work.Grid.Dimensions; axis++)
            {
                Field faces = Velocity[axis];
                crossing += grid.Inverse(axis) * work.Sweeper.Greatest(faces.Nodes, new Magnitude(faces.View)).First;
                Int3 dualFaces = work.Block.Vertices + work.Block.NodeCount(faces.Nodes);
                if (dualVelocity.Length > 0)
                    work.Sweeper.Apply(dualFaces, new DualFace(new(work.Grid), faces.View, dualVelocity[axis].View));
            }

            int parts = (int)Math.Min(Math.Ceiling(time * crossing / BoundedCourant), MostParts);
            for (int part = 0; part < parts; part++)
            {
                foreach (Carried scalar in carried)
                    Heun(scalar, time / parts);
            }
        }

        public override void FillGhosts()
        {
            foreach (Carried scalar in carried)
                scalar.Ghosts.Fill();
        }

        [MethodImpl(AggressiveOptimization)]
        private void Heun(Carried scalar, double step)
        {
            Axes nodes = scalar.Field.Nodes;
            FaceFlow<TSpace> flow = new(work.Spacings, nodes == Axes.None ? Velocity : dualVelocity);
            FieldView field = scalar.Field.View, half = scalar.Half.View;
            double intensive = nodes == Axes.None ? 0 : 1;
            work.Sweeper.Apply(nodes, new EulerStep(flow, intensive, step, field, 0, field, half));
            scalar.HalfGhosts.Fill();
            work.Sweeper.Apply(nodes, new EulerStep(flow, intensive, step, half, 0.5, field, field));
            scalar.Ghosts.Fill();
        }

        private sealed record Carried(Field Field, Halo Ghosts, Field Half, Halo HalfGhosts);

        /// <summary>
        /// The mix of an earlier value and q − Δt ∇·(vq). A density is conserved. An intensive quantity gets q∇·v
        /// back, so that what divergence is left cannot change it.
        /// </summary>
        [method: MethodImpl(AggressiveInlining)]
        private readonly struct EulerStep(
            FaceFlow<TSpace> flow,
            double intensive,
            double step,
            FieldView q,
            double earlierShare,
            FieldView earlier,
            FieldView result) : ILaneKernel
        {
            [MethodImpl(AggressiveInlining)]
            public void At(nint i)
            {
                Wide moved = q[i] - step * (flow.Outflow<BoundedUpwind>(q, i) - intensive * q[i] * flow.Divergence(i));
                result[i] = earlierShare * earlier[i] + (1 - earlierShare) * moved;
            }
        }

        /// <summary>
        /// The velocity on the low face of the box around a vertex: the mean of the faces around that.
        /// </summary>
        private readonly struct DualFace(Corners<TSpace> corners, FieldView faces, FieldView dual) : ILaneKernel
        {
            [MethodImpl(AggressiveInlining)]
            public void At(nint i) => dual[i] = corners.Mean(faces - corners.ToVertices, i);
        }

        private readonly struct Magnitude(FieldView values) : IMeasuringKernel
        {
            [MethodImpl(AggressiveInlining)]
            public Measures At(nint i) => new(Abs(values[i]));
        }
    }
}
