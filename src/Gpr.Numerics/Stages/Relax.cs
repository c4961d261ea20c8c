namespace Gpr.Numerics;

/// <summary>Relaxes the next strain in place, implicitly.</summary>
internal sealed class Relax<TSpace, TMotion>(Workspace work, Kinematics<TSpace, TMotion> kinematics) : RowKernel
    where TSpace : struct, ISpace
    where TMotion : struct, IMotion
{
    private const double Tolerance = 1e-6;

    private readonly Corners<TSpace> corners = new(work.Grid);

    [MethodImpl(AggressiveOptimization)]
    [SkipLocalsInit]
    public override unsafe void Run(in Row row)
    {
        Material material = work.Problem.Material;
        StrainView<TMotion> strain = new(work.Next.Strain);
        FieldView modulus = kinematics.Modulus(row), lastRate = work.Now.FlowRate.View, rate = work.Next.FlowRate.View;
        byte* memory = stackalloc byte[Batch.Bytes];
        Batch batch = new(memory, work.RestModulus);
        int remaining = Block.RoundUp((int)row.Length) / Wide.Count, batches = (remaining + Batch.Capacity - 1) / Batch.Capacity;
        for (nint first = row.Start; remaining > 0; first += batch.Count * Wide.Count, remaining -= batch.Count)
        {
            batch.Reset(remaining / batches--);
            for (int index = 0; index < batch.Count; index++)
            {
                nint i = first + index * Wide.Count;
                ref Bundle bundle = ref batch[index];
                bundle.Load(strain.Read(i));
                bundle.Modulus = modulus[i];
                bundle.FlowRate = lastRate[i];
            }

            if (material.Law.NeedsTemperature)
                LoadThermodynamics(row, first, ref batch);
            Relaxation.Relax(batch, material.Law, work.Step.Strain, Tolerance);
            for (int index = 0; index < batch.Count; index++)
            {
                nint i = first + index * Wide.Count;
                ref Bundle bundle = ref batch[index];
                strain.Write(i, bundle.Relaxed(strain.Read(i)));
                rate[i] = bundle.FlowRate;
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private unsafe void LoadThermodynamics(in Row row, nint first, ref Batch batch)
    {
        Material material = work.Problem.Material;
        for (int index = 0; index < batch.Count; index++)
        {
            nint i = first + index * Wide.Count;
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
