namespace Gpr.Numerics;

/// <summary>
/// What conducted heat adds to a step. Enthalpy is carried with the velocity of the middle of the step and then conducted,
/// and the iteration finds the flow for the temperature that results.
/// </summary>
internal sealed class Heat
{
    // Errors are measured against this share of the range of temperature, and that is at least the second share of the
    // widest so far.
    private const double RangeShare = 0.2, PastShare = 0.05;

    // A viscosity grows without bound as its vertex sets, and steps would shrink with the time left. They look this many
    // ahead.
    private const double SettingSteps = 30;

    private readonly Domain domain;
    private readonly TimeLevels levels;
    private readonly Drive drive;
    private readonly Histories past;
    private double lowest, highest;

    public Heat(Domain domain, TimeLevels levels, Drive drive, Magnitudes magnitudes, Histories past)
    {
        this.domain = domain;
        this.levels = levels;
        this.drive = drive;
        this.past = past;
        Surfaces = new(domain);
        Terms = new(domain, levels, Surfaces);
        Sources = new(domain, levels, magnitudes, Surfaces.Volume);
        Transport = new(domain, levels, Surfaces);
        Conduction = new(domain, levels, Terms, Surfaces.Volume);
        Effects = new(domain, levels, drive, Surfaces, Terms);
        Flux = past.HeatFlux.Length > 0 ? new(domain, levels, Surfaces, Terms, past.HeatFlux) : null;
    }

    public ThermalSurfaces Surfaces { get; }

    public Conductances Terms { get; }

    public HeatSources Sources { get; }

    public HeatTransport Transport { get; }

    public Conduction Conduction { get; }

    public ThermalEffects Effects { get; }

    public RelaxingFlux? Flux { get; }

    /// <summary>The difference of temperature that errors are measured against.</summary>
    public double Range => Math.Max(Math.Max(Effects.Range, PastShare * (highest - lowest)), 1e-9 * Effects.Hottest);

    public IEnumerable<SavedNumber> Saved =>
    [
        new("lowest temperature", () => lowest, value => lowest = value),
        new("highest temperature", () => highest, value => highest = value),
    ];

    /// <summary>Gives the present state the enthalpy of each material at its initial temperature.</summary>
    public void Start()
    {
        StateFields now = levels.Now;
        MaterialHeat[] heats = MaterialHeat.Of(domain.Problem);
        InitialValues initial = new(domain.Problem);
        Field<Cell> enthalpy = now.Heat!.Enthalpy;
        double Of(int material, Vector3D at) => heats[material].Enthalpy(initial.TemperatureOf(material, at));
        enthalpy.Set(cell =>
        {
            Vector3D at = domain.Solids?.InFluid(enthalpy.LocalPosition(cell)) ?? enthalpy.LocalPosition(cell);
            return now.Fraction?.Local(cell) is double main ? main * Of(0, at) + (1 - main) * Of(1, at) : Of(0, at);
        });
        levels.Revert();
        Conduction.FollowEnthalpy();
        levels.Commit();
    }

    /// <summary>Reads the user's functions again, and says whether any value has changed.</summary>
    public bool ReadAgain(double time)
    {
        var before = (Surfaces.Hash, Sources.Hash);
        Surfaces.MoveTo(time);
        Sources.MoveTo(time);
        return domain.Grid.Communicator.Any((Surfaces.Hash, Sources.Hash) != before);
    }

    /// <summary>Gives the next state all that follows from its temperature.</summary>
    public void Derive()
    {
        Surfaces.MoveTo(drive.Time);
        Effects.Derive();
    }

    /// <summary>Conducts what has been carried, once obstacles and the interface are where the step leaves them.</summary>
    /// <param name="equation">The step's equation.</param>
    /// <param name="ahead">The time by which the past may be extrapolated.</param>
    [MethodImpl(AggressiveOptimization)]
    public StepFault Conduct(in ShearStep equation, double ahead)
    {
        ThermalFields next = levels.Next.Heat!;
        Transport.End();
        Surfaces.MoveTo(drive.Time);
        Sources.MoveTo(drive.Time);
        Transport.Restore();

        // The first guess goes on along the paths at the last rate.
        double onward = equation.Lead > 0 ? ahead / equation.Lead : 0;
        domain.Sweeper.Apply(Axes.None, new LinearSum(1 - onward, Transport.Last, onward, Transport.Base, next.Enthalpy));
        Conduction.FollowEnthalpy();
        past.Friction?.Extrapolate(ahead);
        Sources.Set(Terms.Load);
        Terms.SetFaces();
        Flux?.Begin(equation, ahead);
        Terms.AddLinks(Flux);
        if (!Conduction.Solve(equation.Frequency, Transport.Base, Range))
            return StepFault.HeatDiverged;
        Flux?.End();
        Effects.Derive();
        return Effects.Coldest > 0 ? StepFault.None : StepFault.TooCold;
    }

    /// <summary>The distance of the next temperature from the parabola through the last three, over its scale.</summary>
    public double Departure(double step, double lastStep)
    {
        double squares = past.Temperature!.Departure(step, lastStep, new(levels.Prominence ?? Surfaces.Volume)).First;
        return Math.Max(Math.Sqrt(squares / domain.Grid.CellCount) - Kink(), 0) / (RangeShare * Range);
    }

    /// <summary>Whether a vertex has ceased to be rigid in this step, or has become so, or soon will.</summary>
    public bool HasSet()
    {
        bool hasSet = false;
        foreach (Constituent own in levels.Next.Constituents)
        {
            if (own.Frozen?.AtVertices is { } next && levels.Now.Constituents[own.Index].Frozen?.AtVertices is { } now)
                hasSet |= domain.Sweeper.Greatest(Axes.All, new Setting(now, next)).First > 0;
        }

        return hasSet;
    }

    /// <summary>The root-mean-square rate at which the enthalpy changes, over ρc times the range.</summary>
    public double Pace()
    {
        Field rate = levels.Now.Heat!.EnthalpyRate;
        double capacity = MaterialHeat.Of(domain.Problem)[0].LiquidCapacity;
        return Math.Sqrt(domain.Sweeper.Sum(Axes.None, new Squares(Surfaces.Volume, rate)).First / domain.Grid.CellCount)
            / (capacity * Range);
    }

    /// <summary>Notes what a step that stands leaves for the next.</summary>
    public void Record(double step)
    {
        ThermalFields next = levels.Next.Heat!;
        domain.Sweeper.Apply(
            Axes.None, new LinearSum(1 / step, next.Enthalpy, -1 / step, Transport.Last, next.EnthalpyRate));
        Sources.FindFriction();
        lowest = lowest > 0 ? Math.Min(lowest, Effects.Coldest) : Effects.Coldest;
        highest = Math.Max(highest, Effects.Hottest);
    }

    /// <summary>
    /// How far the temperature leaves its parabola as cells start or finish melting. That is an error of the grid, and no
    /// reason for shorter steps. It is the latent heat of the step, but no more than a jump across one cell.
    /// </summary>
    private double Kink()
    {
        double kink = 0;
        foreach (Constituent own in levels.Next.Constituents)
        {
            if (own.Frozen?.InCells is not { } next)
                continue;
            Field<Cell> now = levels.Now.Constituents[own.Index].Frozen!.InCells;
            double squares = domain.Sweeper.Sum(Axes.None, new SquaredChange(Surfaces.Volume, now, next)).First;
            ThermalProperties thermal = own.Material.Thermal!;
            kink += thermal.Melting!.LatentHeat / thermal.HeatCapacity * Math.Sqrt(squares / domain.Grid.CellCount);
        }

        return Math.Min(kink, RangeShare * Range * domain.Grid.LeastSpacing / domain.Problem.Gap);
    }

    private readonly struct Setting(FieldView now, FieldView next) : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i)
        {
            Wide ahead = MinNative(next[i] + SettingSteps * MaxNative(next[i] - now[i], Wide.Zero), Wide.One);
            return new(Abs(Floor(ahead) - Floor(now[i])));
        }
    }

    private readonly struct SquaredChange(FieldView weight, FieldView now, FieldView next) : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i) => new(weight[i] * (next[i] - now[i]) * (next[i] - now[i]));
    }

    private readonly struct Squares(FieldView weight, FieldView values) : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i) => new(weight[i] * values[i] * values[i]);
    }
}
