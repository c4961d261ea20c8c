namespace Gpr.Numerics;

/// <summary>
/// How density, modulus and the penalty viscosity vary from place to place. Where viscosity spans decades, r is each
/// vertex's own secant at a typical shear rate. A field that would be uniform is null.
/// </summary>
internal sealed class PenaltyShape
{
    // Relaxing against a viscosity this many times the typical one imposes the shear rate.
    private const double Unyielding = 1e6, LeastShare = 1e-12;

    /// <summary>Corrections use this many times the greatest r around. With less, they overshoot.</summary>
    public const double Margin = 2;

    private readonly Domain domain;
    private readonly StateFields next;
    private readonly Magnitudes magnitudes;
    private readonly Field<Vertex>? bound;
    private readonly Halo? cellHalo, vertexHalo;

    // Each material's share of the penalty, and how that varies within it.
    private readonly double[] materialShares = [1, 1];
    private readonly Field<Vertex>?[] materialShapes;
    private readonly RelaxationLaw[] laws;

    public PenaltyShape(Domain domain, StateFields next, Magnitudes magnitudes, ShearFields fields)
    {
        this.domain = domain;
        this.next = next;
        this.magnitudes = magnitudes;
        Problem problem = domain.Problem;
        Grid grid = domain.Grid;
        laws = [.. problem.Materials.Select(own => own.FlowLaw)];
        VolumeRatio = problem.IsDilated ? new(grid) : null;
        Modulus = problem.IsDilated ? new(grid) : null;
        materialShapes = [.. problem.Materials.Select(own => problem.LawVaries(own) ? new Field<Vertex>(grid) : null)];
        if (problem.ViscosityVaries)
        {
            Share = problem.HasInterface ? new(grid) : materialShapes[0];
            bound = new(grid);
            CellBound = new(grid);
            cellHalo = domain.HaloOf(1, Domain.EvenGhosts(CellBound));
            vertexHalo = domain.HaloOf(1, Domain.EvenGhosts(bound));
        }

        Field[] NewFields(int count) => [.. Enumerable.Range(0, count).Select(_ => new Field<Cell>(grid))];
        HelmholtzCoefficients NewCoefficients() =>
            new(new Field<Cell>(grid), NewFields(2 * grid.Dimensions), fields.SearchScratch)
            {
                Anchor = problem.HasObstacles ? new Field<Cell>(grid) : null,
                IsSmooth = !problem.CoefficientsVary,
            };
        Viscous = problem.CoefficientsVary || problem.HasObstacles ? domain.ForComponents(_ => NewCoefficients()) : null;
    }

    /// <summary>ρ in the cells.</summary>
    public Scaled Density => next.CellDensity;

    /// <summary>ρ/ρ₀ on the vertices.</summary>
    public Field<Vertex>? VolumeRatio { get; }

    /// <summary>The modulus over ρ₀c_s².</summary>
    public Field<Vertex>? Modulus { get; }

    /// <summary>Each vertex's share of the penalty.</summary>
    public Field<Vertex>? Share { get; }

    /// <summary>The share that corrections use, in the cells.</summary>
    public Field<Cell>? CellBound { get; }

    /// <summary>The coefficients of each component's Helmholtz equation.</summary>
    public HelmholtzCoefficients[]? Viscous { get; }

    /// <summary>1/k of the step under way, against whose inertia a frozen body must be held together.</summary>
    public double Frequency { get; set; }

    public FrozenBodies Frozen { get; set; }

    public double Smallest { get; private set; } = 1;

    public double Greatest { get; private set; } = 1;

    /// <summary>The least share that a vertex has of its own material's penalty.</summary>
    public double Softest { get; private set; } = 1;

    public LocalLaw LawOf(int material) =>
        new(domain.Problem.Materials[material], magnitudes.ModulusOf(material), new(VolumeRatio), new(next.Temperature))
        {
            Law = laws[material],
            Structure = next.Constituents[material].Structure?.View,
            Solid = next.Constituents[material].Frozen?.AtVertices.View,
        };

    /// <summary>A material's penalty at each vertex, given the greatest.</summary>
    public Scaled PenaltyOf(int material, double penalty) =>
        new(materialShares[material] * penalty, materialShapes[material]);

    /// <summary>Follows the next density and temperature.</summary>
    /// <param name="typical">The shear rate, the secant viscosity that counts as a share of one, and the time for which
    /// strain lasts.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Update<TSpace>(in TypicalShear typical)
        where TSpace : struct, ISpace
    {
        Sweeper sweeper = domain.Sweeper;
        Corners<TSpace> corners = new(domain.Grid);
        if (VolumeRatio is not null && Modulus is not null)
        {
            FieldView density = next.Density.View - corners.ToVertices;
            sweeper.Apply(Axes.All, new Compression<TSpace>(
                corners, density, 1 / domain.Problem.Material.Density, VolumeRatio.View, Modulus.View));
        }

        if (Share is not null && bound is not null && CellBound is not null)
        {
            UpdateMaterials(typical);
            if (next.Constituents[0].Share is { } main)
                sweeper.Apply(Axes.All, new MixedShare(main, PenaltyOf(0, 1), PenaltyOf(1, 1), Share));
            if (domain.Problem.HasJumps)
            {
                // The equation of each correction links only the faces that a vertex's stress depends on. With a wider
                // bound, a skin of air would never converge.
                sweeper.Apply(Axes.All, new LinearSum(Margin, Share, 0, Share, bound));
            }
            else
            {
                sweeper.Apply(Axes.None, new GreatestCorner(domain.Spacings, Share.View, 1, CellBound.View));
                cellHalo?.Fill();
                sweeper.Apply(
                    Axes.All, new GreatestCorner(domain.Spacings, CellBound.View - corners.ToVertices, Margin, bound.View));
            }

            Measured range = sweeper.Greatest(Axes.All, new Range(Share.View));
            Greatest = range.First;
            Smallest = 1 / range.Second;
            vertexHalo?.Fill();
            sweeper.Apply(Axes.None, new CornerMean<TSpace>(corners, bound.View, CellBound.View));
            cellHalo?.Fill();
        }

        for (int component = 0; component < Viscous?.Length; component++)
            UpdateViscous(component, Viscous[component]);
    }

    [MethodImpl(AggressiveOptimization)]
    private void UpdateMaterials(in TypicalShear typical)
    {
        double softest = double.PositiveInfinity;
        for (int material = 0; material < materialShapes.Length; material++)
        {
            materialShares[material] = typical.Share(material);
            if (materialShapes[material] is not { } shape)
            {
                softest = Math.Min(softest, 1);
                continue;
            }

            Scaled solid = new(magnitudes.ModulusOf(material) * typical[material].Memory, Modulus);
            Secant secant = new(typical.Rate, typical[material].Viscosity, solid, shape);
            Material own = domain.Problem.Materials[material];
            if (domain.Problem.CurveVaries(own))
                domain.Sweeper.SumRows(Axes.All, new LawSweep<Secant>(LawOf(material) with { Law = own.Law }, secant));
            else
                domain.Sweeper.Apply(Axes.All, new Fill(1, shape));
            if (next.Constituents[material].Frozen is { } frozen)
            {
                double held = Math.Min(Frozen.Penalty(typical[material].Viscosity, own.Density * Frequency), solid.Scale);
                domain.Sweeper.Apply(Axes.All, new Freeze(frozen.AtVertices, typical[material].Viscosity / held, shape));
            }

            softest = Math.Min(softest, 1 / domain.Sweeper.Greatest(Axes.All, new Range(shape)).Second);
        }

        Softest = softest;
    }

    [MethodImpl(AggressiveOptimization)]
    private void UpdateViscous(int component, HelmholtzCoefficients coefficients)
    {
        Sweeper sweeper = domain.Sweeper;
        Spacings grid = domain.Spacings;
        Axes nodes = next.Velocity[component].Nodes;
        nint stride = grid.Stride(component);
        sweeper.Apply(nodes, new PairMean(Density.Shape, -stride, 0, coefficients.Capacity.View));
        for (int side = 0; side < coefficients.Conductances.Length; side++)
        {
            // Along itself a component couples through a cell, and across through an edge.
            int axis = side / 2;
            nint beyond = side % 2 * grid.Stride(axis);
            FieldView conductance = coefficients.Conductances[side].View;
            nint edge = axis == component ? 0 : grid.Stride(3 - axis - component);
            if (axis == component)
                sweeper.Apply(nodes, new PairMean(new(CellBound), beyond - stride, beyond - stride, conductance));
            else if (domain.Problem.HasJumps)
                sweeper.Apply(nodes, new EdgeMean(bound!.View + beyond, edge, stride, conductance));
            else
                sweeper.Apply(nodes, new PairMean(new(bound), beyond, beyond + edge, conductance));
        }

        if (domain.Solids is not { } solids || coefficients.Anchor is not { } anchor)
            return;
        anchor.Clear();
        sweeper.Apply(nodes, new ClearPinned(solids.View, stride, coefficients.Capacity));
        for (int side = 0; side < coefficients.Conductances.Length; side++)
        {
            LinkWeight weight = new(domain, side, component);
            sweeper.Apply(nodes, new Anchoring(
                solids.View, stride, domain.Block.Outward(side), weight, coefficients.Conductances[side], anchor));
        }
    }

    /// <summary>A pinned face has no equation. Its link to a free one holds that to zero.</summary>
    private readonly struct Anchoring(
        SolidView solid, nint stride, nint toNeighbour, LinkWeight weight, FieldView conductance, FieldView anchor)
        : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            Wide link = solid.Opening(i, stride) * conductance[i];
            conductance[i] = solid.Opening(i + toNeighbour, stride) * link;
            anchor[i] += weight[i] * (link - conductance[i]);
        }
    }

    private readonly struct Compression<TSpace>(
        Corners<TSpace> corners,
        FieldView density,
        double restVolume,
        FieldView volumeRatio,
        FieldView modulus) : ILaneKernel
        where TSpace : struct, ISpace
    {
        // The padding may hold anything, and must give a modulus that can be divided by.
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            Wide ratio = restVolume * corners.Mean(density, i);
            ratio = ConditionalSelect(GreaterThan(ratio, Wide.Zero), ratio, Wide.One);
            volumeRatio[i] = ratio;
            modulus[i] = Elasticity.Modulus(ratio, 1);
        }
    }

    /// <summary>σ/γ̇ at the typical rate, in series with the elasticity, over the typical viscosity.</summary>
    private readonly struct Secant(double rate, double viscosity, Scaled solid, FieldView share) : ILawKernel
    {
        public static double StrainTolerance => 0;

        [MethodImpl(AggressiveInlining)]
        public void Pose(nint i, Mask inside, ref Bundle bundle)
        {
            bundle.Stiffness = Create(Unyielding * viscosity);
            bundle.Trial = bundle.Stress = ConditionalSelect(inside, rate * bundle.Stiffness, Wide.Zero);
            bundle.Rate = Create(rate);
            bundle.Unsettled = inside;
        }

        [MethodImpl(AggressiveInlining)]
        public Measures Take(nint i, in Bundle bundle)
        {
            Wide value = Wide.One / (Create(rate * viscosity) / bundle.Stress + viscosity * solid.Inverse(i));
            share[i] = ConditionalSelect(GreaterThan(value, Create(LeastShare)), value, Create(LeastShare));
            return default;
        }
    }

    /// <summary>The solid is in series with the melt.</summary>
    private readonly struct Freeze(FieldView solid, double softness, FieldView share) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => share[i] = Wide.One / ((Wide.One - solid[i]) / share[i] + softness * solid[i]);
    }

    private readonly struct MixedShare(FieldView share, Scaled main, Scaled ambient, FieldView mixed) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => mixed[i] = share[i] * main[i] + (Wide.One - share[i]) * ambient[i];
    }

    private readonly struct GreatestCorner(Spacings grid, FieldView values, double factor, FieldView result) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => result[i] = factor * Max(InPlane(i), InPlane(i + grid.StrideZ));

        [MethodImpl(AggressiveInlining)]
        private Wide InPlane(nint i) =>
            Max(Max(values[i], values[i + 1]), Max(values[i + grid.StrideY], values[i + grid.StrideY + 1]));
    }

    /// <summary>
    /// The mean over an edge and its two neighbours, with the weights that a vertex's shear rate gives them.
    /// </summary>
    private readonly struct EdgeMean(FieldView vertices, nint edge, nint stride, FieldView mean) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => mean[i] = 0.125 * (Ends(i - stride) + 2 * Ends(i) + Ends(i + stride));

        [MethodImpl(AggressiveInlining)]
        private Wide Ends(nint i) => vertices[i] + vertices[i + edge];
    }

    private readonly struct PairMean(Coefficient values, nint first, nint second, FieldView mean) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => mean[i] = 0.5 * (values[i + first] + values[i + second]);
    }
}

/// <summary>The greatest value of a positive field, and the inverse of its least.</summary>
internal readonly struct Range(FieldView values) : IMeasuringKernel
{
    [MethodImpl(AggressiveInlining)]
    public Measures At(nint i) => new(values[i], Wide.One / values[i]);
}
