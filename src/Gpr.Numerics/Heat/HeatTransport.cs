namespace Gpr.Numerics;

/// <summary>
/// Carries the last enthalpy, and the base that BDF2 extrapolates from it, along the paths through a step. It sweeps one
/// axis at a time, in step with the fraction if there is one.
/// </summary>
internal sealed class HeatTransport
{
    private const double BoundedCourant = 0.5, MostParts = 1000;

    private readonly Domain domain;
    private readonly TimeLevels levels;
    private readonly ThermalSurfaces surfaces;
    private readonly EnthalpyCurve curve;
    private readonly Field<Cell>[] carried, returned;
    private readonly Field<Cell>? fraction;
    private readonly Halo? fractionHalo;

    // The totals that the two began with, and this process's share of what has entered since.
    private readonly ChamberLedger[] totals;
    private readonly Measured[] entered = new Measured[2];

    // Whether what is then missing is given back evenly. Films and shores change two materials without a flux.
    private readonly bool evensOut;
    private readonly SweptHeat? swept;

    private Field[] velocity = [];
    private bool isNewRound, hasMoved;

    public HeatTransport(Domain domain, TimeLevels levels, ThermalSurfaces surfaces)
    {
        this.domain = domain;
        this.levels = levels;
        this.surfaces = surfaces;
        curve = new(domain.Problem);
        Fluxes = new(domain, levels.Next.Heat!.Temperature, surfaces);
        carried = [new(domain.Grid), new(domain.Grid)];
        totals = [new(domain.Chambers), new(domain.Chambers)];
        returned = [new(domain.Grid), new(domain.Grid)];
        fraction = domain.Problem.HasInterface ? new(domain.Grid) : null;
        fractionHalo = fraction is null ? null : domain.HaloOf(1, Domain.EvenGhosts(fraction));
        evensOut = !domain.Problem.HasTravel && (!domain.Problem.HasOpening || domain.Problem.HasInterface);
        swept = SweptHeat.For(domain, surfaces);
    }

    public EnthalpyFluxes Fluxes { get; }

    /// <summary>The enthalpy that the matter in each cell had a step ago.</summary>
    public Field<Cell> Last => carried[0];

    /// <summary>H_b.</summary>
    public Field<Cell> Base => carried[1];

    [MethodImpl(AggressiveOptimization)]
    public void Begin(double lead)
    {
        ThermalFields now = levels.Now.Heat!;
        now.Enthalpy.CopyTo(Last);
        domain.Sweeper.Apply(Axes.None, new LinearSum(1, now.Enthalpy, lead, now.EnthalpyRate, Base));
        hasMoved = false;
    }

    /// <summary>Carries them with the next velocity, where there is one material.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Carry(double step, long count)
    {
        Field[] faces = levels.Next.Velocity;
        double crossing = domain.Grid.Dimensions == 3 ? Crossing<Space3D>(faces)
            : domain.Grid.IsAxisymmetric ? Crossing<RoundSpace>(faces)
            : Crossing<Space2D>(faces);
        if (crossing == 0 && !domain.Problem.HasTravel)
            return;
        long parts = (long)Math.Clamp(Math.Ceiling(step * crossing / BoundedCourant), 1, MostParts);
        int axes = domain.Grid.Dimensions;
        Follow(faces);
        for (long part = 0; part < parts; part++)
        {
            BeginRound();
            for (int turn = 0; turn < axes; turn++)
                Sweep((count + part) % 2 == 0 ? turn : axes - 1 - turn, step / parts);
        }
    }

    /// <summary>Takes the velocity of the sweeps to come.</summary>
    public void Follow(Field[] carrier)
    {
        velocity = carrier;
        hasMoved = true;
        Fluxes.Solid?.Find(levels.Now, carrier);
        KeepFraction(levels.Now);
        Array.Clear(entered);
        for (int index = 0; (evensOut || swept is not null) && index < carried.Length; index++)
        {
            Span<Measured> contents = totals[index].Open();
            for (int chamber = 0; chamber < contents.Length; chamber++)
                contents[chamber] = Total(domain.Chambers[chamber], carried[index], levels.Now);
        }
    }

    /// <summary>Comes before each round of sweeps, over which the divergence that is given back cancels.</summary>
    public void BeginRound() => isNewRound = true;

    /// <summary>
    /// Moves them along an axis. With two materials that comes after the fraction's sweep, and has its flux.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Sweep(int axis, double time, Field<Cell>? mainFlux = null)
    {
        for (int index = 0; index < carried.Length; index++)
        {
            Fluxes.Split(carried[index], fraction);
            if (domain.Solids is not null)
                Fluxes.Join(fraction, carried[index]);
            if (isNewRound)
                Fluxes.Join(fraction, returned[index], rounds: true);
            Passing passing = new(domain, axis, time, velocity[axis], fraction, mainFlux);
            entered[index] += Fluxes.Add(passing, returned[index], carried[index]);
        }

        isNewRound = false;
        KeepFraction(levels.Next);
    }

    /// <summary>
    /// Follows any change of the fraction since, and fills the cells that an obstacle is about to uncover.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void End()
    {
        for (int index = 0; hasMoved && (fraction is not null || domain.Solids is not null)
            && index < carried.Length; index++)
        {
            Fluxes.Split(carried[index], fraction);
            if (fraction is null)
                Fluxes.Join(null, carried[index]);
            else
                Fluxes.Rejoin(fraction, levels.Next.Fraction!, carried[index]);
        }
    }

    /// <summary>
    /// Gives back what that, and the divergence that a velocity has left, changed of the totals. The surfaces have moved.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Restore()
    {
        for (int index = 0; hasMoved && (evensOut || swept is not null) && index < carried.Length; index++)
        {
            for (int chamber = 0; chamber < totals[index].Count; chamber++)
            {
                var (cells, total) = totals[index][chamber];
                Restore(cells, carried[index], total, chamber == 0 ? Gathered(entered[index]) : default);
            }
        }
    }

    /// <summary>The sums of an enthalpy and of ρc over a chamber, in cells.</summary>
    public Measured Total(Chamber chamber, Field<Cell> enthalpy, StateFields state) => ExactSum.Of(
        domain.Sweeper,
        domain.Grid.CellCount,
        new Content(curve, new(state.Fraction), new(domain), chamber, surfaces.Volume, enthalpy));

    /// <summary>Sets the rate at which the next flow changes the enthalpy of a state that is steady.</summary>
    public void Convect(Field<Cell> rate)
    {
        StateFields next = levels.Next;
        Fluxes.Solid?.Find(next, next.Velocity);
        Fluxes.Split(next);
        Measured entering = default;
        for (int axis = 0; axis < domain.Grid.Dimensions; axis++)
            entering += Fluxes.Add(new(domain, axis, null, next.Velocity[axis]), next.Heat!.Enthalpy, rate);
        for (int index = 0; swept is not null && index < domain.Chambers.Count; index++)
        {
            Chamber chamber = domain.Chambers[index];
            Measured missing = index == 0 ? Gathered(entering) : default;
            missing.First -= Total(chamber, rate, next).First;
            swept.Return(chamber, next.Heat!.Enthalpy, null, missing, rate);
        }
    }

    private void Restore(Chamber chamber, Field<Cell> enthalpy, Measured total, Measured gained)
    {
        StateFields next = levels.Next;
        swept?.Return(chamber, enthalpy, next.Fraction, Missing(), enthalpy);
        if (!evensOut || total.Second == 0)
            return;
        double rise = Missing().First / total.Second;
        domain.Sweeper.Apply(Axes.None, new Warm(curve, new(next.Fraction), chamber, rise, enthalpy));

        Measured Missing()
        {
            Measured present = Total(chamber, enthalpy, next);
            return total + new Measured(gained.First - present.First, gained.Second - present.Second);
        }
    }

    private Measured Gathered(Measured own) => new(domain.Sweeper.Sum(own.First), domain.Sweeper.Sum(own.Second));

    private double Crossing<TSpace>(Field[] faces)
        where TSpace : struct, ISpace =>
        domain.Sweeper.Greatest(Axes.None, new Courant<TSpace>(domain.Spacings, new(faces))).First;

    private void KeepFraction(StateFields state)
    {
        state.Fraction?.CopyTo(fraction!);
        fractionHalo?.Fill();
    }

    private readonly struct Content(
        EnthalpyCurve curve, Coefficient fraction, Rings rings, Chamber chamber, FieldView volume, FieldView enthalpy)
        : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i)
        {
            Wide weight = chamber[i] * rings.Volume(i) * volume[i];
            return new(weight * enthalpy[i], weight * curve.SensibleCapacity(fraction[i]));
        }
    }

    private readonly struct Warm(EnthalpyCurve curve, Coefficient fraction, Chamber chamber, double rise, FieldView enthalpy)
        : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i) => enthalpy[i] += rise * chamber[i] * curve.SensibleCapacity(fraction[i]);
    }
}
