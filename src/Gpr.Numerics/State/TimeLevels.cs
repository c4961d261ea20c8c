namespace Gpr.Numerics;

/// <summary>The two states. A step reads one and writes the other, so a failed step loses nothing.</summary>
internal sealed class TimeLevels
{
    private readonly Domain domain;
    private readonly StateFields first, second;

    public TimeLevels(Domain domain, Drive drive)
    {
        this.domain = domain;
        Field<Cell>? uniformDensity = domain.Problem.DensityVaries ? null : new(domain.Grid);
        uniformDensity?.Storage.All.Fill(domain.Problem.Material.Density);
        Now = first = new(domain, drive, uniformDensity);
        Next = second = new(domain, drive, uniformDensity);
        CellVelocity = domain.NewCellVector();
        Lightness = domain.Problem.IsBuoyant ? new(domain.Grid) : null;
        Prominence = domain.Problem.HasInterface ? new(domain.Grid) : null;
    }

    /// <summary>The last good state.</summary>
    public StateFields Now { get; private set; }

    /// <summary>The state that a step is writing. Between explicit steps it is the one before the present.</summary>
    public StateFields Next { get; private set; }

    /// <summary>The velocity in the cells, of the state that was completed last.</summary>
    public Field<Cell>[] CellVelocity { get; }

    /// <summary>
    /// With two materials, how much each cell's squared velocity counts in speeds and errors. Its mean is one.
    /// </summary>
    public Field<Cell>? Prominence { get; }

    /// <summary>ρ₀β(T − T₀), by which the next state weighs less, if heat makes it buoyant.</summary>
    public Field<Cell>? Lightness { get; }

    /// <summary>This process's share of the energy, where the cells do not keep their own.</summary>
    public double TotalEnergy { get; set; }

    /// <summary>Sets the present state from the declared initial values.</summary>
    public void SetInitialValues()
    {
        // What the flow carries is never read inside a body, from where it would leak out.
        Vector3D Source(Declared declared, Vector3D position) =>
            declared.Carriage is null ? position : domain.Solids?.InFluid(position) ?? position;
        foreach (Declared declared in Now.Declared)
        {
            if (declared.Initial is { } initial)
                declared.Field.Set(index => initial(Source(declared, declared.Field.LocalPosition(index))));
        }

        // On a periodic axis the last face and vertex are the first ones again.
        domain.HaloOf(0, Now.Declared.Select(declared => declared.Ghosts with { Rule = null })).Fill();
    }

    public void Swap() => (Now, Next) = (Next, Now);

    /// <summary>Copies the next state to the present one.</summary>
    public void Commit() => Copy(Next, Now);

    /// <summary>Starts the next state from the present one.</summary>
    public void Revert() => Copy(Now, Next);

    /// <summary>A halo over fields of whichever state is being written.</summary>
    public NextHalo HaloOfNext(int width, Func<StateFields, IEnumerable<HaloField>> fields) =>
        new(this, domain.HaloOf(width, fields(first)), domain.HaloOf(width, fields(second)));

    [MethodImpl(AggressiveOptimization)]
    private void Copy(StateFields source, StateFields target)
    {
        for (int index = 0; index < source.Declared.Count; index++)
            domain.Copier.Copy(source.Declared[index].Field, target.Declared[index].Field);
        target.HoldingForce = source.HoldingForce;
        source.Poses.CopyTo(target.Poses, 0);
    }

    internal sealed class NextHalo(TimeLevels levels, Halo ofFirst, Halo ofSecond)
    {
        [MethodImpl(AggressiveInlining)]
        public void Fill() => (levels.Next == levels.first ? ofFirst : ofSecond).Fill();
    }
}
