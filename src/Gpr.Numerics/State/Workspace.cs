namespace Gpr.Numerics;

/// <summary>What the stages of a step share: the two states, the fields derived from them, and the step's parameters.</summary>
internal sealed class Workspace : IDisposable
{
    private readonly StateFields[] states;

    public Workspace(Problem problem, int components)
    {
        (Problem, Grid, Block, Components) = (problem, problem.Grid, problem.Grid.Block, components);
        Field<Cell>? uniformDensity = problem.DensityVaries ? null : new(Grid);
        states = [new(problem, components, uniformDensity), new(problem, components, uniformDensity)];
        (Now, Next) = (states[0], states[1]);
        CellVelocity = [.. Enumerable.Range(0, components).Select(_ => new Field<Cell>(Grid))];
        MomentumChange = [.. Enumerable.Range(0, problem.IsImplicit ? 0 : components).Select(_ => new Field<Cell>(Grid))];
        ForcedVelocity = [.. Enumerable.Range(0, problem.DensityVaries || problem.IsImplicit ? 0 : components).Select(_ => new Field<Cell>(Grid))];
        Stress = [.. Enumerable.Range(0, components == 3 ? 6 : 3).Select(_ => new Field<Vertex>(Grid))];
        VolumeDefect = Field<Cell>.Borrow(Stress[1]);
        (Energies, Ledger) = problem.KeepsCellEnergy ? (new EnergyFields(Grid, Stress[0]), (EnergyLedger?)null) : (null, new EnergyLedger(this));
        Drive = new(problem, components);
        Workers = new(problem.Options.Threads ?? Grid.Communicator.DefaultThreads, Block);
        Sweeper = new(Block, Workers);
        Spacings = new(Grid);
    }

    public Problem Problem { get; }

    public Grid Grid { get; }

    public Block Block { get; }

    /// <summary>The number of velocity components: 2 for planar motion, or 3.</summary>
    public int Components { get; }

    public Workers Workers { get; }

    public Sweeper Sweeper { get; }

    public Spacings Spacings { get; }

    public Drive Drive { get; }

    /// <summary>The last good state.</summary>
    public StateFields Now { get; private set; }

    /// <summary>The state that a step is writing. Between steps its pressure is the one before <see cref="Now"/>.</summary>
    public StateFields Next { get; private set; }

    public Field<Cell>[] CellVelocity { get; }

    /// <summary>The cell velocity that the last step would have given by forces alone. Only uniform density has it.</summary>
    public Field<Cell>[] ForcedVelocity { get; }

    /// <summary>σ, in the order of <see cref="StateFields.Entries"/>.</summary>
    public Field<Vertex>[] Stress { get; }

    public EnergyFields? Energies { get; }

    public EnergyLedger? Ledger { get; }

    /// <summary>What the step under way adds to the ledger, if it succeeds.</summary>
    public double EnergyGain { get; set; }

    /// <summary>What stress, body force and convection add to each cell's momentum in a step.</summary>
    public Field<Cell>[] MomentumChange { get; }

    /// <summary>The expansion that each cell lacks to agree with its pressure. It borrows the stress's memory, which the predictor has done with.</summary>
    public Field<Cell> VolumeDefect { get; }

    public StepSizes Step { get; set; }

    public Stiffness Stiffness { get; set; }

    public Extremes Extremes { get; set; }

    /// <summary>ρ₀c_s².</summary>
    public double RestModulus => Problem.Material.Density * Stiffness.ShearSpeed * Stiffness.ShearSpeed;

    /// <summary>The share of a cell's volume that crosses it in this step, at the speeds that the flow has reached.</summary>
    public double Crossing => Step.Time * Math.Max(Math.Max(Extremes.CrossingRate, Drive.Bounds.CrossingRate), 1e-6 * Stiffness.Speed / Problem.Gap);

    public static IEnumerable<HaloField> EvenGhosts(params IEnumerable<Field?> fields) =>
        fields.OfType<Field>().Select(field => new HaloField(field, (_, _) => GhostRule.Even));

    public IEnumerable<HaloField> DensityGhosts(Field density) => Problem.DensityVaries ? [new(density, Problem.DensityRule)] : [];

    public void Swap() => (Now, Next) = (Next, Now);

    public Field<Vertex> StressEntry(int row, int column) => Stress[row == column ? (row == 2 ? 5 : row) : 1 + row + column];

    /// <summary>A halo over fields of whichever state is being written.</summary>
    public NextHalo HaloOfNext(int width, Func<StateFields, IEnumerable<HaloField>> fields) =>
        new(this, states[0], HaloOf(width, fields(states[0])), HaloOf(width, fields(states[1])));

    public Halo HaloOf(int width, IEnumerable<HaloField> fields) => new(Block, Workers, Problem.Periodic, width, fields);

    public IEnumerable<HaloField> VelocityGhosts(IEnumerable<Field> fields) =>
        fields.Select((field, component) => new HaloField(field, (axis, end) => Problem.VelocityRule(component, axis, end)));

    public IEnumerable<HaloField> StrainGhosts(IEnumerable<Field> fields) =>
        fields.Zip(StateFields.Entries, (field, entry) => new HaloField(field, (axis, end) => Problem.StrainRule(entry.Row, entry.Column, axis, end)));

    /// <summary>Fields of zeros, one on the faces of each velocity component.</summary>
    public Field[] NewFaceVelocity() => [.. Now.Velocity.Select(faces => faces.Like())];

    public void SweepCells(RowKernel kernel) => Workers.Sweep(kernel, Block, Block.Cells);

    public void SweepVertices(RowKernel kernel) => Workers.Sweep(kernel, Block, Block.Vertices);

    public void Dispose() => Workers.Dispose();

    internal sealed class NextHalo(Workspace work, StateFields first, Halo ofFirst, Halo ofSecond)
    {
        [MethodImpl(AggressiveInlining)]
        public void Fill() => (work.Next == first ? ofFirst : ofSecond).Fill();
    }
}

/// <summary>The sizes of one step.</summary>
/// <param name="Time">Δt.</param>
/// <param name="Strain">The step of the distortion. It differs from Δt only on the way to a steady state, which does not depend on it.</param>
/// <param name="Stable">The largest stable Δt, which sets the rate of the checkerboard filter.</param>
/// <param name="Growth">This step over the last one, or zero where there is no history to extrapolate from.</param>
/// <param name="Lead">
/// How far the velocity is predicted, in steps: one half in a fluid, and one in a solid. Strain is stretched by the velocity at
/// the end of the step, so with less than that a shear wave in moving matter would grow.
/// </param>
internal readonly record struct StepSizes(double Time, double Strain, double Stable, double Growth, double Lead);

/// <summary>The extreme values of a state, over all processes.</summary>
/// <param name="Speed">The greatest speed.</param>
/// <param name="CrossingRate">The greatest Σ|u|/h.</param>
/// <param name="Strain">The greatest ‖D‖.</param>
/// <param name="LeastDensity">The least density.</param>
/// <param name="GreatestDensity">The greatest density.</param>
/// <param name="PressureJump">The greatest |Δp|/ρ between neighbours, for a compressible material.</param>
internal readonly record struct Extremes(double Speed, double CrossingRate, double Strain, double LeastDensity, double GreatestDensity, double PressureJump);
