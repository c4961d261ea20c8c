namespace Gpr.Numerics;

/// <summary>The stress of the next strain, with its power and its energy.</summary>
internal sealed class VertexStress<TSpace, TMotion, TDensity>(Workspace work, Kinematics<TSpace, TMotion> kinematics) : RowKernel
    where TSpace : struct, ISpace
    where TMotion : struct, IMotion
    where TDensity : struct, IDensity
{
    /// <summary>The greatest ‖D‖² of each row; NaN if any is not finite.</summary>
    public RowValues SquaredStrains { get; } = new(work.Block.Vertices);

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        StrainView<TMotion> strains = new(work.Next.Strain), stresses = new(work.Stress);
        FieldView meanMetric = kinematics.MeanMetric(row, strains), modulus = kinematics.Modulus(row), zz = work.Stress[^1].View;
        FieldView power = TDensity.Varies ? work.Energies!.StressPower.View : meanMetric, energy = TDensity.Varies ? work.Energies!.Elastic.View : default;
        var gradient = kinematics.Gradient(row);
        Wide greatest = Wide.Zero, sum = Wide.Zero;
        for (nint i = row.Start, end = row.End; i < end; i += Wide.Count)
        {
            SymmetricLanes<TMotion> strain = strains.Read(i), stress = Elasticity.Stress(strain, meanMetric[i], modulus[i]);
            Wide squared = strain.NormSquared;
            stresses.Write(i, stress);
            if (TMotion.LeavesPlane)
                zz[i] = stress.ZZ;
            power[i] = stress.Contract(gradient.Read(i));
            if (TDensity.Varies)
                energy[i] = 0.5 * modulus[i] * squared;
            greatest = MaxNative(greatest, squared);
            sum += squared;
        }

        SquaredStrains.SetMax(row, double.IsFinite(Sum(sum)) ? greatest : Create(double.NaN));
        if (!TDensity.Varies)
            AddToLedger(row, power);
    }

    [MethodImpl(AggressiveOptimization)]
    private unsafe void AddToLedger(in Row row, FieldView power)
    {
        Int3 cells = work.Block.Cells;
        Wide sum = CreateScalar((power.Origin[row.End - 1] - power.Origin[row.Start]) / 2);
        for (nint i = row.Start, last = row.End - 1; i < last; i += Wide.Count)
            sum += i + Wide.Count <= last ? power[i] : ConditionalSelect(row.Inside(i + 1), power[i], Wide.Zero);
        double weight = (row.J == 0 || row.J == cells.Y ? 0.5 : 1) * (TSpace.HasDepth && (row.K == 0 || row.K == cells.Z) ? 0.5 : 1);
        work.Ledger!.StressPower.SetSum(row, weight * sum);
    }
}
