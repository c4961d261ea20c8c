namespace Gpr.Numerics;

/// <summary>A kernel that needs the law's root at each vertex: it poses the equation, and takes the answer.</summary>
internal interface ILawKernel
{
    /// <summary>Whether the bundle holds a finite strain, and not just the law's own equation.</summary>
    static abstract bool HasFiniteStrain { get; }

    /// <summary>Poses the equation. Lanes that are not inside must get a trial of zero.</summary>
    void Pose(nint i, Mask inside, ref Bundle bundle);

    Measures Take(nint i, in Bundle bundle);
}

/// <summary>The law, and what it may read besides the stress.</summary>
/// <param name="Material">The material.</param>
/// <param name="RestModulus">ρ₀c_s².</param>
/// <param name="VolumeRatio">ρ/ρ₀ on the vertices, where it varies.</param>
/// <param name="Temperature">The temperature, where it varies.</param>
internal readonly record struct LocalLaw(Material Material, double RestModulus, Field? VolumeRatio, Field? Temperature);

/// <summary>Takes a row through a law in batches, so that the long chains of a root search overlap.</summary>
internal readonly struct LawSweep<TKernel>(LocalLaw local, TKernel kernel) : IMeasuringRow
    where TKernel : struct, ILawKernel
{
    private const double StrainTolerance = 1e-9;

    [MethodImpl(AggressiveOptimization)]
    [SkipLocalsInit]
    public unsafe Measures Run(in Row row, nint counted)
    {
        RelaxationLaw law = local.Material.Law;
        byte* memory = stackalloc byte[Batch.Bytes];
        Batch batch = new(memory, local.RestModulus);
        Measures total = default;
        for (nint start = row.Start; start < row.End; start += Batch.Capacity * Wide.Count)
        {
            batch.Reset((int)Math.Min(Batch.Capacity, (row.End - start + Wide.Count - 1) / Wide.Count));
            Pose(batch, start, row.End);
            if (law.NeedsTemperature)
                LoadThermodynamics(batch, start, row.End);
            if (TKernel.HasFiniteStrain)
                Relaxation.Relax(batch, law, StrainTolerance);
            else
                law.Solve(ref batch);
            Take(batch, start, counted, ref total);
        }

        return total;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Pose(in Batch batch, nint start, nint end)
    {
        TKernel formula = kernel;
        for (int index = 0; index < batch.Count; index++)
        {
            nint i = start + index * Wide.Count;
            formula.Pose(i, Row.Before(end, i), ref batch[index]);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Take(in Batch batch, nint start, nint counted, ref Measures total)
    {
        TKernel formula = kernel;
        Measures sums = total;
        for (int index = 0; index < batch.Count; index++)
        {
            nint i = start + index * Wide.Count;
            Measures value = formula.Take(i, batch[index]);
            sums.Add(i + Wide.Count > counted ? value.Where(Row.Before(counted, i)) : value);
        }

        total = sums;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void LoadThermodynamics(in Batch batch, nint start, nint end)
    {
        Coefficient volumeRatio = new(local.VolumeRatio), temperature = new(local.Temperature);
        Wide uniform = Create(local.Material.Temperature);
        for (int index = 0; index < batch.Count; index++)
        {
            nint i = start + index * Wide.Count;
            Mask inside = Row.Before(end, i);
            batch[index].Density = local.Material.Density * ConditionalSelect(inside, volumeRatio[i], Wide.One);
            batch[index].Temperature = temperature.Varies ? ConditionalSelect(inside, temperature[i], uniform) : uniform;
        }
    }
}
