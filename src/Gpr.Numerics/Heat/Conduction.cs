namespace Gpr.Numerics;

/// <summary>Solves V(H − H_b)/k = ∇·(K∇T) + load − anchor·T for the next enthalpy, where T follows from H.</summary>
/// <remarks>
/// Multigrid gives Newton's change of temperature, which becomes one of enthalpy, so no cell can jump over its latent heat.
/// Each cell then solves its own equation exactly, with its neighbours held.
/// </remarks>
internal sealed class Conduction
{
    private const int MostIterations = 200;

    // It ends on a change below the first share of the step's own, or the second of the range of temperature.
    private const double StepShare = 3e-3, RangeShare = 1e-6;

    // A capacity of this many times its links holds a cell's temperature well enough.
    private const double Holding = 100;

    private readonly Domain domain;
    private readonly TimeLevels levels;
    private readonly Conductances terms;
    private readonly Field<Cell> volume;
    private readonly EnthalpyCurve curve;
    private readonly HelmholtzSolver solver;
    private readonly Halo halo;

    public Conduction(Domain domain, TimeLevels levels, Conductances terms, Field<Cell> volume)
    {
        this.domain = domain;
        this.levels = levels;
        this.terms = terms;
        this.volume = volume;
        curve = new(domain.Problem);
        Residual = new(domain.Grid);
        Capacity = new(domain.Grid);
        Change = new(domain.Grid);
        Unknowns insulated = new(domain.Grid, Axes.None, domain.Problem.Periodic, (_, _) => double.PositiveInfinity);
        Field[] scratch = [Change.Like(), Change.Like(), Change.Like()];
        var coefficients = HelmholtzCoefficients.OfFaces(Capacity, terms.Faces, scratch) with { Anchor = terms.Anchor };
        solver = new(insulated, domain.Workers, Residual, Change, Change.Like(), coefficients);
        halo = domain.HaloOf(1, levels.Next.Ghosts(levels.Next.Heat!.Temperature));
    }

    public Field<Cell> Residual { get; }

    public Field<Cell> Capacity { get; }

    /// <summary>δT.</summary>
    public Field<Cell> Change { get; }

    /// <summary>Solves (capacity + anchor − ∇·K∇) δT = residual, roughly.</summary>
    public void Correct(bool isNew = true)
    {
        if (isNew)
            solver.UpdateCoefficients();
        solver.Solve(1);
    }

    public void Clear() => solver.Clear();

    public void FillGhosts() => halo.Fill();

    /// <summary>Sets the next temperature and solid fractions from the next enthalpy.</summary>
    public void FollowEnthalpy() => Raise(Chamber.Whole, 0);

    /// <summary>Iterates from a next enthalpy that the temperature follows, and says whether that converged.</summary>
    /// <param name="frequency">1/k.</param>
    /// <param name="start">H_b.</param>
    /// <param name="range">The range of temperature that errors are measured against.</param>
    [MethodImpl(AggressiveOptimization)]
    public bool Solve(double frequency, Field<Cell> start, double range)
    {
        StateFields next = levels.Next;
        ThermalFields heat = next.Heat!;
        Sweeper sweeper = domain.Sweeper;
        Balance balance = new(new(domain, terms, heat.Temperature), volume, frequency, start, heat.Enthalpy);
        Coefficient fraction = new(next.Fraction);
        double least = domain.Grid.CellCount * Math.Pow(Math.Max(RangeShare * range, 1e-13 * curve.Reference), 2);
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            sweeper.Apply(Axes.None, new Linearise(curve, fraction, balance, Residual, Capacity));
            Correct(isNew: iteration == 0 || domain.Problem.Melts);
            Measured squares = sweeper.Sum(Axes.None, new Advance(
                curve, fraction, balance, Capacity, Change, levels.Now.Heat!.Temperature, new(next)));
            halo.Fill();
            if (domain.Problem.Melts)
            {
                squares.First += sweeper.Sum(Axes.None, new Settle(curve, fraction, balance, Change)).First;
                Change.CopyTo(heat.Enthalpy);
                FollowEnthalpy();
            }

            if (!double.IsFinite(squares.First))
                return false;
            if (squares.First > Math.Max(least, StepShare * StepShare * squares.Second))
                continue;

            // What the iteration has left must not make or lose heat.
            for (int index = 0; index < domain.Chambers.Count; index++)
            {
                Chamber chamber = domain.Chambers[index];
                Imbalance imbalance = new(curve, fraction, balance, new(domain), chamber, terms.Anchor);
                Measured left = ExactSum.Of(sweeper, domain.Grid.CellCount, imbalance);
                Raise(chamber, left.Second > 0 ? left.First / left.Second : 0);
            }

            return true;
        }

        return false;
    }

    /// <summary>Gives a chamber ρc times a rise, and lets the temperature and the solid fractions follow.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Raise(Chamber chamber, double rise)
    {
        StateFields next = levels.Next;
        domain.Sweeper.Apply(Axes.None, new Shift(curve, new(next.Fraction), chamber, rise, next.Heat!.Enthalpy, new(next)));
        halo.Fill();
    }

    /// <summary>A cell's equation.</summary>
    private readonly struct Balance(Heating heating, FieldView volume, double frequency, FieldView start, FieldView enthalpy)
    {
        public readonly FieldView Enthalpy = enthalpy;

        /// <summary>V/k.</summary>
        [MethodImpl(AggressiveInlining)]
        public Wide Inertia(nint i) => frequency * volume[i];

        [MethodImpl(AggressiveInlining)]
        public Mask Holds(nint i) => GreaterThan(volume[i], Wide.Zero);

        [MethodImpl(AggressiveInlining)]
        public (Wide Residual, Wide Diagonal) At(nint i)
        {
            var (gain, diagonal) = heating.At(i);
            return (ConditionalSelect(Holds(i), gain - Inertia(i) * (Enthalpy[i] - start[i]), Wide.Zero), diagonal);
        }
    }

    private readonly struct Linearise(
        EnthalpyCurve curve, Coefficient fraction, Balance balance, FieldView residual, FieldView capacity) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            (residual[i], Wide diagonal) = balance.At(i);
            Wide own = balance.Inertia(i) * curve.At(balance.Enthalpy[i], fraction[i]).Capacity;
            capacity[i] = MinNative(own, Holding * (diagonal + balance.Inertia(i) * curve.SensibleCapacity(fraction[i])));
        }
    }

    /// <summary>H gains dH/dT δT. It measures the squares of δT, and of the change of T in the whole step.</summary>
    private readonly struct Advance(
        EnthalpyCurve curve,
        Coefficient fraction,
        Balance balance,
        FieldView capacity,
        FieldView change,
        FieldView before,
        PhaseView phases) : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i)
        {
            FieldView enthalpy = balance.Enthalpy;
            Mask holds = balance.Holds(i);
            enthalpy[i] += ConditionalSelect(holds, capacity[i] * change[i] / balance.Inertia(i), Wide.Zero);
            CellPhase phase = curve.At(enthalpy[i], fraction[i]);
            phases.Write(i, phase);
            Wide whole = phase.Temperature - before[i];
            return new(
                ConditionalSelect(holds, change[i] * change[i], Wide.Zero),
                ConditionalSelect(holds, whole * whole, Wide.Zero));
        }
    }

    /// <summary>
    /// The enthalpy that solves a cell's own equation. It measures the square of the change of temperature.
    /// </summary>
    private readonly struct Settle(EnthalpyCurve curve, Coefficient fraction, Balance balance, FieldView result)
        : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i)
        {
            var (residual, diagonal) = balance.At(i);
            Wide enthalpy = balance.Enthalpy[i], inertia = balance.Inertia(i);
            Wide rise = curve.At(enthalpy, fraction[i]).Temperature - Create(curve.Reference);
            CellPhase phase = curve.Solve(inertia, diagonal, inertia * enthalpy + diagonal * rise + residual, fraction[i]);
            result[i] = ConditionalSelect(balance.Holds(i), phase.Enthalpy, enthalpy);
            Wide change = ConditionalSelect(balance.Holds(i), phase.Temperature - Create(curve.Reference) - rise, Wide.Zero);
            return new(change * change);
        }
    }

    /// <summary>It measures the residual, and by how much that falls if all cells gain a kelvin.</summary>
    private readonly struct Imbalance(
        EnthalpyCurve curve, Coefficient fraction, Balance balance, Rings rings, Chamber chamber, FieldView anchor)
        : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i) => new(
            chamber[i] * rings.Volume(i) * balance.At(i).Residual,
            chamber[i] * rings.Volume(i) * (balance.Inertia(i) * curve.SensibleCapacity(fraction[i]) + anchor[i]));
    }

    private readonly struct Shift(
        EnthalpyCurve curve, Coefficient fraction, Chamber chamber, double rise, FieldView enthalpy, PhaseView phases)
        : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            enthalpy[i] += rise * chamber[i] * curve.SensibleCapacity(fraction[i]);
            phases.Write(i, curve.At(enthalpy[i], fraction[i]));
        }
    }
}
