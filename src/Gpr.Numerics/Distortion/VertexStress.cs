namespace Gpr.Numerics;

/// <summary>The stress of the next strain, with its power and its energy.</summary>
internal sealed class VertexStress<TSpace, TMotion, TDensity>(Workspace work, Kinematics<TSpace, TMotion> kinematics) : RowKernel
    where TSpace : struct, ISpace
    where TMotion : struct, IMotion
    where TDensity : struct, IDensity
{
    /// <summary>The greatest ‖D‖² of each row; NaN if any is not finite.</summary>
    public RowValues SquaredStrains { get; } = new(work.Block.Vertices);

    // The series for g serves most rows. A row that turns out to hold a large strain is done again.
    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        if (Elasticity.IsLarge(Compute(row, default)))
            Compute(row, kinematics.MeanMetric(row, new(work.Next.Strain)));
    }

    [MethodImpl(AggressiveOptimization)]
    private unsafe Wide Compute(in Row row, FieldView meanMetric)
    {
        StrainView<TMotion> strains = new(work.Next.Strain), stresses = new(work.Stress);
        FieldView modulus = kinematics.Modulus(row), zz = work.Stress[^1].View;
        FieldView powers = TDensity.Varies ? work.Energies!.StressPower.View : default, energy = TDensity.Varies ? work.Energies!.Elastic.View : default;
        var gradient = kinematics.Gradient(row);
        Wide greatest = Wide.Zero, total = Wide.Zero, first = Wide.Zero, power = Wide.Zero;
        nint start = row.Start, end = row.End;
        for (nint i = start; i < end; i += Wide.Count)
        {
            SymmetricLanes<TMotion> strain = strains.Read(i);
            Wide squared = strain.NormSquared, g = meanMetric.Origin == null ? Elasticity.MeanMetricSeries(squared, strain.Determinant) : meanMetric[i];
            SymmetricLanes<TMotion> stress = Elasticity.Stress(strain, g, modulus[i]);
            stresses.Write(i, stress);
            if (TMotion.LeavesPlane)
                zz[i] = stress.ZZ;
            total += power;
            power = stress.Contract(gradient.Read(i));
            first = i == start ? power : first;
            greatest = MaxNative(greatest, squared);
            if (TDensity.Varies)
            {
                powers[i] = power;
                energy[i] = 0.5 * modulus[i] * squared;
            }
        }

        // The trapezoidal rule, without the padding. A strain that is not finite shows in this sum.
        nint last = (end - 1 - start) % Wide.Count;
        total += ConditionalSelect(row.Inside(end - 1 - last), power, Wide.Zero);
        double sum = Sum(total) - (first[0] + power[(int)last]) / 2;
        SquaredStrains.SetMax(row, double.IsFinite(sum) ? greatest : Create(double.NaN));
        Int3 cells = work.Block.Cells;
        double weight = (row.J == 0 || row.J == cells.Y ? 0.5 : 1) * (TSpace.HasDepth && (row.K == 0 || row.K == cells.Z) ? 0.5 : 1);
        work.Ledger?.StressPower.SetSum(row, CreateScalar(weight * sum));
        return greatest;
    }
}
