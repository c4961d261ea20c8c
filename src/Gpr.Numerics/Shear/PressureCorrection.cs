namespace Gpr.Numerics;

/// <summary>
/// ∇·(w∇φ) = d = ∇·(v + δv); v ← v + δv − w∇φ; p ← p + (ρ/k + c) wφ − r d. The last line inverts the pressure's own
/// equation in each of its limits: inertia, the drag c of walls on a long channel, and viscosity.
/// </summary>
internal sealed class PressureCorrection<TSpace>
    where TSpace : struct, ISpace
{
    // The weight 1/ρ fails in creeping flow, so even with no wall there is a drag of this many times r/L².
    private const double LeastDrag = 0.03;

    // A free surface frees a layer of most of the drag that the same depth has in a full channel.
    private const double SurfaceDrag = 0.2;

    private readonly Domain domain;
    private readonly StateFields next;
    private readonly ShearFields fields;
    private readonly PenaltyShape shape;
    private readonly Coefficient prominence;

    // With two materials c is each cell's own, so that a stiff one sees a free surface and the air follows it.
    private readonly Field<Cell>? dragShape;
    private readonly HelmholtzSolver solver;
    private readonly Halo correctionHalo, potentialHalo;

    // w on the faces, where density varies or some are pinned, and the ratio and the map that it was last found for.
    private readonly Field[]? mobility;
    private double mobilityDrag = double.NaN;
    private long mapVersion;

    public PressureCorrection(
        Domain domain, StateFields next, ShearFields fields, PenaltyShape shape, Coefficient prominence)
    {
        this.prominence = prominence;
        dragShape = domain.Problem.HasJumps ? shape.CellBound : null;
        this.domain = domain;
        this.next = next;
        this.fields = fields;
        this.shape = shape;
        Problem problem = domain.Problem;
        mobility = problem.DensityVaries || problem.HasObstacles || problem.Melts
            ? [.. Enumerable.Range(0, domain.Grid.Dimensions).Select(axis => Field.OnFaces(domain.Grid, axis))]
            : null;
        HelmholtzCoefficients? varying =
            mobility is null ? null : HelmholtzCoefficients.OfFaces(next.Density, mobility, fields.SearchScratch);
        solver = new(
            problem.PressureUnknowns(), domain.Workers, fields.Contraction, fields.Potential, fields.Spare, varying);
        correctionHalo = domain.HaloOf(0, domain.VelocityGhosts(fields.Correction));
        potentialHalo = domain.HaloOf(1, [new(fields.Potential, problem.PressureChangeRule)]);
    }

    /// <summary>Applies the velocity correction, less its divergence, and measures what that changed.</summary>
    /// <returns>The sums of |δv|², |v|², ρ|δv|², and δv times the residual.</returns>
    [MethodImpl(AggressiveOptimization)]
    public Measured Apply(in ShearStep step)
    {
        // As densities: the drag where the material is stiffest bounds w, and the one where it is softest is safe for p.
        double drag = domain.Problem.WallDrag * step.Penalty / step.Damping;
        double floor = LeastDrag / (domain.Problem.Gap * domain.Problem.Gap) * step.Penalty / step.Damping;
        double greatest = Math.Max(drag, floor) * (dragShape is null ? shape.Greatest : 1);

        // Within a free surface an even pressure expands matter along every axis, and r d then overshoots by their number.
        double viscous = dragShape is null ? 1 : 2.0 / (1 + (TSpace.HasDepth || TSpace.IsRound ? 3 : 2));
        FindPotential(1, greatest);
        domain.Sweeper.Apply(Axes.None, new PressureUpdate(
            potential: fields.Potential.View,
            contraction: fields.Contraction.View,
            density: shape.Density,
            damping: step.Damping,
            leastDrag: new(drag * (dragShape is null ? shape.Smallest : SurfaceDrag), dragShape),
            isWeighted: mobility is not null,
            greatestDrag: new(greatest, dragShape),
            unit: domain.Problem.Material.Density + greatest,
            penalty: new(viscous * step.Penalty, shape.CellBound),
            pressure: next.Pressure.View));
        return CorrectVelocity();
    }

    /// <summary>
    /// Removes the divergence of the velocity alone, as an impulse would, and gives the sums of |δv|² and |v|².
    /// </summary>
    public Measured Project()
    {
        foreach (Field correction in fields.Correction)
            correction.Clear();
        FindPotential(1, 0);
        return CorrectVelocity();
    }

    /// <summary>
    /// Lets the pressure bear what it can of the residual, taken as a force, and gives the sum of δp².
    /// </summary>
    public double Balance()
    {
        for (int axis = 0; axis < domain.Grid.Dimensions; axis++)
        {
            domain.Sweeper.Apply(fields.Residual[axis].Nodes, new Acceleration(
                fields.Residual[axis].View, shape.Density, domain.Block.Stride(axis), fields.Correction[axis].View));
            domain.Solids?.Block(fields.Correction[axis], axis);
        }

        FindPotential(0, 0);
        foreach (Field correction in fields.Correction)
            correction.Clear();
        return domain.Sweeper.Sum(Axes.None,
            new Increase(domain.Problem.Material.Density, fields.Potential.View, next.Pressure.View)).First;
    }

    /// <summary>Notes that the density has changed.</summary>
    public void UpdateCoefficients() => mobilityDrag = double.NaN;

    public void Clear() => solver.Clear();

    [MethodImpl(AggressiveOptimization)]
    private void FindPotential(double velocityShare, double drag)
    {
        Spacings grid = domain.Spacings;
        long version = domain.Solids?.Version ?? 0;
        drag = domain.Problem.DensityVaries || domain.Problem.Melts ? drag : 0;
        if (mobility is not null && (drag != mobilityDrag || version != mapVersion))
        {
            for (int axis = 0; axis < mobility.Length; axis++)
            {
                Scaled local = new(drag, dragShape);
                domain.Sweeper.Apply(mobility[axis].Nodes, new Mobility(
                    shape.Density, grid.Stride(axis), local, domain.Problem.Material.Density + drag, mobility[axis].View));
                domain.Solids?.Block(mobility[axis], axis);
            }

            solver.UpdateCoefficients();
            mobilityDrag = drag;
            mapVersion = version;
        }

        correctionHalo.Fill();
        domain.Sweeper.Apply(Axes.None, new Contraction(
            new(grid, next.Velocity), velocityShare, new(grid, fields.Correction), fields.Contraction.View));
        domain.Solids?.Reconcile(fields.Contraction);
        solver.Solve(0);
        potentialHalo.Fill();
    }

    [MethodImpl(AggressiveOptimization)]
    private Measured CorrectVelocity()
    {
        Spacings grid = domain.Spacings;
        Measured total = default;
        for (int axis = 0; axis < domain.Components; axis++)
        {
            Field velocity = next.Velocity[axis];
            Scaled weight = new(grid.Inverse(axis), axis < domain.Grid.Dimensions ? mobility?[axis] : null);
            total += domain.Sweeper.Sum(velocity.Nodes, new VelocityUpdate(
                grid.Radii,
                correction: fields.Correction[axis].View,
                potential: fields.Potential.View,
                stride: grid.Stride(axis),
                mobility: weight,
                density: shape.Density,
                prominence,
                residual: fields.Residual[axis].View,
                velocity: velocity.View));
        }

        return total;
    }

    /// <summary>w = (ρ₀ + drag)/(ρ + drag).</summary>
    [method: MethodImpl(AggressiveInlining)]
    private readonly struct Mobility(
        Scaled density, nint stride, Scaled drag, double unit, FieldView mobility) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => mobility[i] = Create(unit) / (density.OnFace(i, stride) + drag.OnFace(i, stride));
    }

    /// <summary>−d.</summary>
    [method: MethodImpl(AggressiveInlining)]
    private readonly struct Contraction(
        FaceFlow<TSpace> velocity, double share, FaceFlow<TSpace> correction, FieldView result) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => result[i] = -share * velocity.Divergence(i) - correction.Divergence(i);
    }

    [method: MethodImpl(AggressiveInlining)]
    private readonly struct PressureUpdate(
        FieldView potential,
        FieldView contraction,
        Scaled density,
        double damping,
        Scaled leastDrag,
        bool isWeighted,
        Scaled greatestDrag,
        double unit,
        Scaled penalty,
        FieldView pressure) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            Wide resistance = damping * (density[i] + leastDrag[i]);
            if (isWeighted)
                resistance *= Create(unit) / (density[i] + greatestDrag[i]);
            pressure[i] += resistance * potential[i] + penalty[i] * contraction[i];
        }
    }

    [method: MethodImpl(AggressiveInlining)]
    private readonly struct VelocityUpdate(
        Radii radii,
        FieldView correction,
        FieldView potential,
        nint stride,
        Scaled mobility,
        Scaled density,
        Coefficient prominence,
        FieldView residual,
        FieldView velocity) : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i)
        {
            Wide change = correction[i] - mobility[i] * (potential[i] - potential[i - stride]);
            Wide next = velocity[i] + change;
            velocity[i] = next;
            Wide weighted = radii.Weighted<TSpace>(change, i, atNodes: stride == 1);
            Wide inertial = density.OnFace(i, stride) * weighted * change;
            return new(prominence[i] * (change * change), prominence[i] * (next * next), inertial, weighted * residual[i]);
        }
    }

    [method: MethodImpl(AggressiveInlining)]
    private readonly struct Acceleration(FieldView force, Scaled density, nint stride, FieldView result) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => result[i] = force[i] / density.OnFace(i, stride);
    }

    [method: MethodImpl(AggressiveInlining)]
    private readonly struct Increase(double scale, FieldView potential, FieldView pressure) : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i)
        {
            Wide change = scale * potential[i], next = pressure[i] + change;
            pressure[i] = next;
            return new(change * change);
        }
    }
}
