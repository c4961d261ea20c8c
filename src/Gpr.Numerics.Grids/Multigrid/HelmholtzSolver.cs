namespace Gpr.Numerics;

/// <summary>
/// The coefficients of a Helmholtz equation, where they vary, and the memory that solving it then takes.
/// </summary>
/// <param name="Capacity">a, at each unknown.</param>
/// <param name="Conductances">K, on the low and the high side of each unknown, axis by axis.</param>
/// <param name="Scratch">Three fields that solvers may share. They must stay finite.</param>
internal sealed record HelmholtzCoefficients(Field Capacity, Field[] Conductances, Field[] Scratch)
{
    /// <summary>What links to held values add to the diagonal. An unknown with no link at all stays zero.</summary>
    public Field? Anchor { get; init; }

    /// <summary>Whether the solution has no jumps, so that a plain cycle serves.</summary>
    public bool IsSmooth { get; init; }

    /// <summary>The coefficients of cell unknowns, from a conductance on each set of faces.</summary>
    public static HelmholtzCoefficients OfFaces(Field capacity, Field[] faces, Field[] scratch)
    {
        Field[] BothSides(Field low, int axis) => [low, Field<Cell>.Borrow(low, low.Grid.Block.Stride(axis))];
        return new(capacity, [.. faces.SelectMany(BothSides)], scratch);
    }
}

/// <summary>
/// Solves c a x − ∇·(K∇x) = b roughly, for cell or face unknowns; the caller repeats it on its own residual. Where a
/// and K are one, that is a multigrid cycle. Where they vary, cycles precondition conjugate gradients.
/// </summary>
internal sealed class HelmholtzSolver
{
    private const int MostCycles = 30;

    // The share of the error that conjugate gradients may leave, which is what a plain cycle does.
    private const double Reduction = 0.1;

    private readonly Multigrid? multigrid;
    private readonly Sweeper sweeper;
    private readonly FieldStorage source, solution;
    private readonly FieldStorage? volumes;
    private readonly (FieldStorage Storage, Halo Halo)? direction;

    public HelmholtzSolver(
        Unknowns unknowns, Workers workers, Field source, Field solution, Field spare, HelmholtzCoefficients? varying)
    {
        sweeper = new(unknowns.Block, workers);
        this.source = unknowns.Of(source);
        this.solution = unknowns.Of(solution);
        if (unknowns.Block.Global.Product == 0)
            return;
        if (varying is null)
        {
            multigrid = new(unknowns, workers, new(this.source, this.solution, unknowns.Of(spare), null, null));
            return;
        }

        FieldStorage[] scratch = varying.IsSmooth ? [this.source, this.solution] : [.. varying.Scratch.Select(unknowns.Of)];
        HelmholtzFields fields = new(scratch[0], scratch[1], unknowns.Of(spare), unknowns.Of(varying.Capacity), null)
        {
            Conductances = [.. varying.Conductances.Select(unknowns.Of)],
            Anchor = varying.Anchor is null ? null : unknowns.Of(varying.Anchor),
            IsSmooth = varying.IsSmooth,
        };
        multigrid = new(unknowns, workers, fields);
        if (varying.IsSmooth)
            return;
        volumes = unknowns.NewVolumes();
        direction = (scratch[2], multigrid.Finest.HaloOf(scratch[2]));
    }

    /// <summary>The cycles so far.</summary>
    public long Cycles => multigrid?.Cycles ?? 0;

    /// <summary>Takes the coefficients as they now are.</summary>
    public void UpdateCoefficients() => multigrid?.UpdateCoefficients();

    /// <summary>Forgets every solution, so that a NaN in one cannot outlive it.</summary>
    public void Clear()
    {
        multigrid?.Clear();
        solution.All.Clear();
        direction?.Storage.All.Clear();
    }

    /// <summary>Writes the solution for the source and the factor c.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Solve(double capacity, double reduction = Reduction)
    {
        if (direction is var (storage, halo))
            ConjugateGradients(multigrid!, capacity, reduction, storage, halo);
        else
            multigrid?.Cycle(capacity);
    }

    [MethodImpl(AggressiveOptimization)]
    private void ConjugateGradients(Multigrid cycles, double capacity, double reduction, FieldStorage way, Halo wayHalo)
    {
        HelmholtzFields fields = cycles.Finest.Fields;
        FieldView residual = fields.Source.View;
        FieldView estimate = fields.Solution.View;
        FieldView remainder = fields.Spare.View;
        Coefficient volume = volumes is null ? new(null) : new(volumes.View);
        source.All.CopyTo(fields.Source.All);
        solution.All.Clear();
        way.All.Clear();
        double last = double.PositiveInfinity, gained = 0;
        for (int cycle = 0; cycle < MostCycles; cycle++)
        {
            cycles.Cycle(capacity);
            double energy = sweeper.Sum(Axes.None, new Product(volume, residual, estimate)).First;
            if (energy == 0)
                return;
            sweeper.Apply(Axes.None, new Turn(way.View, estimate, energy / last));
            wayHalo.Fill();
            cycles.Finest.Residual(way);
            double length = energy / sweeper.Sum(Axes.None, new Curvature(volume, way.View, residual, remainder)).First;
            if (double.IsFinite(energy) && !(length is > 0 and < double.PositiveInfinity))
                return;
            sweeper.Apply(Axes.None, new Advance(solution.View, residual, way.View, remainder, length));

            // Each step takes length·energy from the squared error, and the next would take far less.
            gained += length * energy;
            if (!(length * energy > reduction * gained))
                return;
            last = energy;
        }
    }

    private readonly struct Product(Coefficient volume, FieldView first, FieldView second) : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i) => new(volume[i] * first[i] * second[i]);
    }

    private readonly struct Turn(FieldView way, FieldView estimate, double kept) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => way[i] = estimate[i] + kept * way[i];
    }

    /// <summary>d·Ad, where the remainder is the residual less Ad.</summary>
    private readonly struct Curvature(
        Coefficient volume, FieldView way, FieldView residual, FieldView remainder) : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i) => new(volume[i] * way[i] * (residual[i] - remainder[i]));
    }

    private readonly struct Advance(
        FieldView solution, FieldView residual, FieldView way, FieldView remainder, double length) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            solution[i] += length * way[i];
            residual[i] -= length * (residual[i] - remainder[i]);
        }
    }
}
