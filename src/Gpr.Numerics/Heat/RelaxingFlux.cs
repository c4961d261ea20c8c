namespace Gpr.Numerics;

/// <summary>
/// The GPR model's heat flux: τ (∂q/∂t + v·∇q + (∇v)q) + q = −k∇T. A step of BDF2 makes that q = m − wk∇T, with
/// w = 1/(1 + τ/k) and m what remains of the earlier flux. So it only changes the terms of Fourier's law.
/// </summary>
internal sealed class RelaxingFlux(
    Domain domain, TimeLevels levels, ThermalSurfaces surfaces, Conductances terms, History[] past)
{
    private readonly Field[] flux = levels.Next.Heat!.Flux;
    private readonly Field[] remains = [.. terms.Faces.Select(faces => faces.Like())];
    private readonly Halo halo = domain.HaloOf(2, levels.Next.Ghosts(levels.Next.Heat!.Flux));
    private readonly double mainTime = MaterialHeat.Of(domain.Problem)[0].FluxTime;
    private readonly double ambientTime = MaterialHeat.Of(domain.Problem)[1].FluxTime;
    private double frequency;

    /// <summary>Weakens K, and adds −∇·m to the load. The cell velocity must be that of the step.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Begin(in ShearStep step, double ahead)
    {
        frequency = step.Frequency;
        foreach (History history in past)
            history.Extrapolate(ahead);
        halo.Fill();
        for (int axis = 0; axis < flux.Length; axis++)
        {
            Drift drift = new(domain.Spacings, axis, flux.Length, new(flux), new(levels.CellVelocity));
            Lag lag = new(frequency * mainTime, frequency * ambientTime, levels.Next.Fraction);
            domain.Sweeper.Apply(flux[axis].Nodes, new Remains(
                domain.Block.Stride(axis), lag, step, drift, levels.Now.Heat!.Flux[axis],
                past[axis].Rate, remains[axis], terms.Faces[axis]));
            domain.Sweeper.Apply(Axes.None, new Inflow(
                new(domain), domain.Block.Stride(axis), domain.Spacings.Inverse(axis),
                remains[axis], terms.Faces[axis], terms.Load));
        }
    }

    /// <summary>w on a link, and the inward m.</summary>
    public (double Answering, double Remembered) On(in ThermalLink link)
    {
        double main = levels.Next.Fraction?.View.Point(link.Cell) ?? 1;
        return (
            1 / (1 + frequency * (main * mainTime + (1 - main) * ambientTime)),
            link.Inward * remains[link.Side / 2].View.Point(link.Face));
    }

    /// <summary>A steady flux remembers nothing.</summary>
    public void Forget()
    {
        foreach (Field faces in remains)
            faces.Clear();
    }

    /// <summary>Sets the next flux, from the next temperature.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void End()
    {
        FieldView temperature = levels.Next.Heat!.Temperature;
        for (int axis = 0; axis < flux.Length; axis++)
        {
            domain.Sweeper.Apply(flux[axis].Nodes, new Flux(
                domain.Block.Stride(axis), domain.Spacings.Inverse(axis), remains[axis],
                terms.Faces[axis], temperature, flux[axis]));
        }

        foreach (ref ThermalLink link in surfaces.Links)
        {
            double entering = link.Load - link.Anchor * temperature.Point(link.Cell);
            flux[link.Side / 2].View.Point(link.Face) = link.Inward * entering / link.Section;
        }
    }

    /// <summary>τ/k on the faces.</summary>
    private readonly struct Lag(double main, double ambient, Field? fraction)
    {
        private readonly Scaled share = new(1, fraction);

        [MethodImpl(AggressiveInlining)]
        public Wide At(nint i, nint stride) => Create(ambient) + (main - ambient) * share.OnFace(i, stride);
    }

    /// <summary>v·∇q + (∇v)q for one component, with upwind differences of third order.</summary>
    private readonly struct Drift(Spacings grid, int component, int dimensions, VectorView flux, VectorView velocity)
    {
        [MethodImpl(AggressiveInlining)]
        public Wide At(nint i)
        {
            Wide sum = Wide.Zero;
            nint low = i - grid.Stride(component);
            FieldView own = Of(flux, component);
            for (int axis = 0; axis < dimensions; axis++)
            {
                nint stride = grid.Stride(axis);
                FieldView v = Of(velocity, axis), q = Of(flux, axis);
                Wide speed = 0.5 * (v[i] + v[low]);
                Wide carried = SmoothUpwind.Flux(speed, own, i + stride, stride) - SmoothUpwind.Flux(speed, own, i, stride);
                Wide mean = axis == component ? q[i] : 0.25 * (q[i] + q[i + stride] + q[low] + q[low + stride]);
                sum += grid.Inverse(axis) * carried + grid.Inverse(component) * mean * (v[i] - v[low]);
            }

            return sum;
        }

        [MethodImpl(AggressiveInlining)]
        private static FieldView Of(VectorView vector, int axis) => axis == 0 ? vector.X : axis == 1 ? vector.Y : vector.Z;
    }

    private readonly struct Remains(
        nint stride, Lag lag, ShearStep step, Drift drift, FieldView last, FieldView rate, FieldView remains, FieldView k)
        : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            Wide answering = Wide.One / (Wide.One + lag.At(i, stride));
            Wide moved = ConditionalSelect(GreaterThan(k[i], Wide.Zero), drift.At(i) / step.Frequency, Wide.Zero);
            remains[i] = (Wide.One - answering) * (last[i] + step.Lead * rate[i] - moved);
            k[i] *= answering;
        }
    }

    private readonly struct Inflow(Rings rings, nint stride, double inverse, FieldView remains, FieldView k, FieldView load)
        : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => load[i] += inverse * (Through(i) - Through(i + stride)) / rings.Volume(i);

        [MethodImpl(AggressiveInlining)]
        private Wide Through(nint i) =>
            ConditionalSelect(GreaterThan(k[i], Wide.Zero), rings.LowFace(i, stride) * remains[i], Wide.Zero);
    }

    private readonly struct Flux(
        nint stride, double inverse, FieldView remains, FieldView k, FieldView temperature, FieldView flux) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => flux[i] = ConditionalSelect(
            GreaterThan(k[i], Wide.Zero), remains[i] - inverse * k[i] * (temperature[i] - temperature[i - stride]),
            Wide.Zero);
    }
}
