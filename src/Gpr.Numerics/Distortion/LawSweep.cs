namespace Gpr.Numerics;

/// <summary>A kernel that needs the law's root at each vertex: it poses the equation, and takes the answer.</summary>
internal interface ILawKernel
{
    /// <summary>The relative error allowed in a finite strain, or zero if just the law's own equation is posed.</summary>
    static abstract double StrainTolerance { get; }

    /// <summary>Whether posing, a linear law and taking are short enough to gain from one pass in registers.</summary>
    static virtual bool FitsInRegisters => false;

    /// <summary>Poses the equation, perhaps twice. Lanes that are not inside must get a trial of zero.</summary>
    void Pose(nint i, Mask inside, ref Bundle bundle);

    Measures Take(nint i, in Bundle bundle);
}

/// <summary>The law, and what it may read besides the stress.</summary>
/// <param name="Material">The material.</param>
/// <param name="RestModulus">ρ₀c_s².</param>
/// <param name="VolumeRatio">ρ/ρ₀ on the vertices.</param>
/// <param name="Temperature">The temperature, where it varies.</param>
internal readonly record struct LocalLaw(
    Material Material, double RestModulus, Coefficient VolumeRatio, Coefficient Temperature)
{
    /// <summary>The law, which is the material's own unless a solid fraction is to be read.</summary>
    public RelaxationLaw Law { get; init; } = Material.Law;

    /// <summary>The structure, if the law has one.</summary>
    public FieldView? Structure { get; init; }

    public FieldView? Solid { get; init; }
}

/// <summary>Takes a row through a law in batches, so that the long chains of a root search overlap.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct LawSweep<TKernel>(LocalLaw local, TKernel kernel, Prefetcher? ahead = null)
    : IMeasuringRow
    where TKernel : struct, ILawKernel
{
    [MethodImpl(AggressiveOptimization)]
    [SkipLocalsInit]
    public Measured Run(in Row row, nint counted)
    {
        nint* offsets = stackalloc nint[Batch.Capacity];
        Tally<Summing> tally = new();
        for (nint i = row.Start; i < row.End;)
        {
            int count = 0;
            if (TKernel.FitsInRegisters && local.Law is HerschelBulkley { FlowIndex: 1 } linear)
            {
                count = RunLinear(linear, ref i, row.End, counted, offsets, ref tally);
            }
            else
            {
                for (; count < Batch.Capacity && i < row.End; i += Wide.Count)
                    offsets[count++] = i;
            }

            if (count > 0)
                RunBatch(offsets, count, row.End, counted, ref tally);
        }

        return tally.Result;
    }

    /// <summary>
    /// A linear law at small strain needs one pass, in registers. This goes along the row until it ends, or a batch of
    /// vectors is left that need more.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private int RunLinear(HerschelBulkley law, ref nint next, nint end, nint counted, nint* left, ref Tally<Summing> tally)
    {
        TKernel formula = kernel;
        Prefetcher? memory = ahead;
        Wide yieldStress = Create(law.YieldStress), viscosity = Create(law.Consistency);
        int count = 0;
        nint i = next;
        for (; i < end && count < Batch.Capacity; i += Wide.Count)
        {
            memory?.Fetch(i);
            Unsafe.SkipInit(out Bundle bundle);
            formula.Pose(i, Row.Before(end, i), ref bundle);
            if (Relaxation.TryLinear(ref bundle, yieldStress, viscosity, TKernel.StrainTolerance))
                tally.Add(formula.Take(i, bundle), i, counted);
            else
                left[count++] = i;
        }

        next = i;
        return count;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    [SkipLocalsInit]
    private void RunBatch(nint* offsets, int count, nint end, nint counted, ref Tally<Summing> tally)
    {
        RelaxationLaw law = local.Law;
        byte* memory = stackalloc byte[Batch.Bytes];
        Batch batch = new(memory, local.RestModulus);
        batch.Reset(count);
        Pose(batch, offsets, end);
        if (law.IsLocal)
            LoadThermodynamics(batch, offsets, end);
        if (TKernel.StrainTolerance > 0)
            Relaxation.Relax(batch, law, TKernel.StrainTolerance);
        else
            law.Solve(ref batch);
        Take(batch, offsets, counted, ref tally);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Pose(in Batch batch, nint* offsets, nint end)
    {
        TKernel formula = kernel;
        Prefetcher? memory = ahead;
        for (int index = 0; index < batch.Count; index++)
        {
            nint i = offsets[index];
            memory?.Fetch(i);
            formula.Pose(i, Row.Before(end, i), ref batch[index]);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Take(in Batch batch, nint* offsets, nint counted, ref Tally<Summing> tally)
    {
        TKernel formula = kernel;
        Tally<Summing> sums = tally;
        for (int index = 0; index < batch.Count; index++)
            sums.Add(formula.Take(offsets[index], batch[index]), offsets[index], counted);
        tally = sums;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void LoadThermodynamics(in Batch batch, nint* offsets, nint end)
    {
        Coefficient volumeRatio = local.VolumeRatio, temperature = local.Temperature;
        Wide uniform = Create(local.Material.Temperature);
        for (int index = 0; index < batch.Count; index++)
        {
            nint i = offsets[index];
            Mask inside = Row.Before(end, i);
            batch[index].Density = local.Material.Density * ConditionalSelect(inside, volumeRatio[i], Wide.One);
            batch[index].Temperature = temperature.Varies ? ConditionalSelect(inside, temperature[i], uniform) : uniform;
            batch[index].Solid = local.Solid is { } solid ? ConditionalSelect(inside, solid[i], Wide.Zero) : Wide.Zero;
            batch[index].Structure = local.Structure is { } structure
                ? ConditionalSelect(inside, Kinetics.Admissible(structure[i]), Create(structure.Point(i)))
                : Wide.Zero;
        }
    }
}
