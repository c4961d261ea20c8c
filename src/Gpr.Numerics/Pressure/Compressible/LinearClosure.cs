namespace Gpr.Numerics;

/// <summary>A stiffened gas, whose energy is linear in pressure. An incompressible material of varying density is one with a very high sound speed.</summary>
internal sealed class LinearClosure(Workspace work, PressureEquation equation) : PressureClosure(work, equation)
{
    private readonly StiffenedGas? gas = work.Problem.Material.EquationOfState as StiffenedGas;

    public override (FieldView Field, double Offset, double Slope) Enthalpy
    {
        [MethodImpl(AggressiveOptimization)]
        get => (Work.Next.Pressure.View, EnergyPerPressure * RestBulkModulus, EnergyPerPressure * Ratio);
    }

    private double Ratio => gas?.HeatCapacityRatio ?? 1.4;

    private double EnergyPerPressure => 1 / (Ratio - 1);

    private double RestBulkModulus => Work.Problem.Material.Density * Work.Stiffness.SoundSpeed * Work.Stiffness.SoundSpeed;

    public override double InternalEnergy(double density, double pressure) => EnergyPerPressure * pressure;

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        FieldView defect = Work.VolumeDefect.View, pressure = Work.Next.Pressure.View, before = Work.Now.Pressure.View;
        Wide vacuum = Create(-RestBulkModulus / Ratio);
        Wide rest = Create(RestBulkModulus), ratio = Create(Ratio), toPressure = Create(Ratio - 1), squares = Wide.Zero;
        nint end = row.End;
        for (nint i = row.Start; i < end; i += Wide.Count)
        {
            // Ahead of a strong shock, momentum reaches a cold cell before its energy does. The cell owes the difference
            // meanwhile, and keeps a share of its pressure.
            Wide p = pressure[i], above = before[i] - vacuum, least = vacuum + MaxNative(0.5 * above, MinNative(above, -1e-6 * vacuum));
            Wide value = (Max(toPressure * defect[i], least) - p) / MultiplyAddEstimate(ratio, p, rest);
            if (i + Wide.Count > end)
                value = ConditionalSelect(row.Inside(i), value, Wide.Zero);
            defect[i] = value;
            squares = MultiplyAddEstimate(value, value, squares);
        }

        Squares.SetSum(row, squares);
        SetCoefficients(row, Capacity, Resistivity);
    }

    [MethodImpl(AggressiveOptimization)]
    private void SetCoefficients(in Row row, FieldView capacity, FieldView resistivity)
    {
        FieldView pressure = Work.Next.Pressure.View, density = Work.Next.CarrierDensity.View;
        double restDensity = Work.Problem.Material.Density;
        Wide rest = Create(RestBulkModulus), ratio = Create(Ratio), negatives = Wide.Zero, squares = Wide.Zero;
        for (nint i = row.Start; i < row.End; i += Wide.Count)
        {
            Mask inside = row.Inside(i);
            Wide compliance = Wide.One / (rest + ratio * pressure[i]), compression = ConditionalSelect(inside, pressure[i] * compliance, Wide.Zero);
            capacity[i] = restDensity / (Work.Step.Time * Work.Step.Time) * compliance;
            resistivity[i] = 1 / restDensity * density[i];
            negatives += ConditionalSelect(inside & LessThanOrEqual(MinNative(compliance, density[i]), Wide.Zero), Wide.One, Wide.Zero);
            squares += compression * compression;
        }

        Negatives.SetSum(row, negatives);
        Compressions.SetSum(row, squares);
    }
}
