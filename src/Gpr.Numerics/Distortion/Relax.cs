namespace Gpr.Numerics;

/// <summary>Relaxes the next strain in place, implicitly.</summary>
internal sealed class Relax<TSpace, TMotion>(Workspace work, Kinematics<TSpace, TMotion> kinematics) : RowKernel
    where TSpace : struct, ISpace
    where TMotion : struct, IMotion
{
    private const double Tolerance = 1e-6;

    private readonly Corners<TSpace> corners = new(work.Grid);
    private readonly bool prefetches = Prefetch.Helps(work.Block);
    private readonly HerschelBulkley? linear = work.Problem.Material.Law is HerschelBulkley { FlowIndex: 1 } law ? law : null;

    [MethodImpl(AggressiveOptimization)]
    [SkipLocalsInit]
    public override unsafe void Run(in Row row)
    {
        nint* pending = stackalloc nint[Batch.Capacity];
        for (nint i = row.Start; i < row.End;)
        {
            int count = 0;
            if (linear is not null)
                count = RelaxLinear(row, ref i, pending);
            for (; linear is null && count < Batch.Capacity && i < row.End; i += Wide.Count)
                pending[count++] = i;
            if (count > 0)
                RelaxBatch(row, pending, count);
        }
    }

    /// <summary>Goes along the row until it ends, or a batch of vectors is left that need more than one pass.</summary>
    [MethodImpl(AggressiveOptimization)]
    private unsafe int RelaxLinear(in Row row, ref nint next, nint* pending)
    {
        StrainView<TMotion> strains = new(work.Next.Strain);
        FieldView modulus = kinematics.Modulus(row), lastRate = work.Now.FlowRate.View, rate = work.Next.FlowRate.View;
        Wide yieldStress = Create(linear!.YieldStress), viscosity = Create(linear.Consistency);
        double step = work.Step.Strain;
        int count = 0;
        nint i = next;
        for (nint end = row.End; i < end && count < Batch.Capacity; i += Wide.Count)
        {
            if (prefetches)
                FetchAhead(i);
            SymmetricLanes<TMotion> strain = strains.Read(i);
            Unsafe.SkipInit(out Bundle bundle);
            bundle.Load(strain);
            bundle.Modulus = modulus[i];
            bundle.FlowRate = lastRate[i];
            if (!Relaxation.TryLinear(ref bundle, yieldStress, viscosity, step, Tolerance))
            {
                pending[count++] = i;
                continue;
            }

            strains.Write(i, bundle.Relaxed(strain));
            rate[i] = bundle.FlowRate;
        }

        next = i;
        return count;
    }

    /// <summary>Relaxation leaves the memory idle, so it fetches what the stress of this row and the transport of the next will touch.</summary>
    [MethodImpl(AggressiveInlining)]
    private void FetchAhead(nint i)
    {
        nint y = work.Block.StrideY;
        for (int entry = 0; entry < 3; entry++)
            Prefetch.Either(i, work.Now.Strain[entry].View + 3 * y, work.Next.Strain[entry].View + y);
        Prefetch.Either(i, work.CellVelocity[0].View + y, work.CellVelocity[1].View + y);
        Prefetch.Either(i, work.Stress[0].View, work.Stress[1].View);
        Prefetch.Either(i, work.Stress[2].View, work.Next.FlowRate.View + y);
    }

    [MethodImpl(AggressiveOptimization)]
    [SkipLocalsInit]
    private unsafe void RelaxBatch(in Row row, nint* offsets, int count)
    {
        RelaxationLaw law = work.Problem.Material.Law;
        StrainView<TMotion> strains = new(work.Next.Strain);
        FieldView modulus = kinematics.Modulus(row), lastRate = work.Now.FlowRate.View, rate = work.Next.FlowRate.View;
        byte* memory = stackalloc byte[Batch.Bytes];
        Batch batch = new(memory, work.RestModulus);
        batch.Reset(count);
        for (int index = 0; index < count; index++)
        {
            nint i = offsets[index];
            if (prefetches)
                FetchAhead(i);
            ref Bundle bundle = ref batch[index];
            bundle.Load(strains.Read(i));
            bundle.Modulus = modulus[i];
            bundle.FlowRate = lastRate[i];
        }

        if (law.NeedsTemperature)
            LoadThermodynamics(row, offsets, ref batch);
        Relaxation.Relax(batch, law, work.Step.Strain, Tolerance);
        for (int index = 0; index < count; index++)
        {
            nint i = offsets[index];
            ref Bundle bundle = ref batch[index];
            strains.Write(i, bundle.Relaxed(strains.Read(i)));
            rate[i] = bundle.FlowRate;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private unsafe void LoadThermodynamics(in Row row, nint* offsets, ref Batch batch)
    {
        Material material = work.Problem.Material;
        for (int index = 0; index < batch.Count; index++)
        {
            nint i = offsets[index];
            Wide density = material.Density * kinematics.VolumeRatio(row)[i], temperature = Create(material.Temperature);
            if (work.Next.Temperature is { } carried)
                temperature = ConditionalSelect(row.Inside(i), carried.View[i], temperature);
            if (material.EquationOfState is { } equation)
            {
                Wide pressure = corners.Mean(work.Next.Pressure.View - corners.ToVertices, i);
                for (int lane = 0; lane < Wide.Count && i + lane < row.End; lane++)
                    ((double*)&temperature)[lane] = equation.Temperature(density[lane], equation.ReferencePressure + pressure[lane]);
            }

            (batch[index].Density, batch[index].Temperature) = (density, temperature);
        }
    }
}
