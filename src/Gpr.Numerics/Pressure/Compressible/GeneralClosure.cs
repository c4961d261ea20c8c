namespace Gpr.Numerics;

/// <summary>
/// Any equation of state, by the nested Newton method of Casulli and Zanolli. The energy is split as V = V₁ − V₂ with
/// both parts convex: V₁ follows V up to the inflection and its tangent beyond. The outer iteration holds V₂ at its
/// tangent, and the inner one is Newton's method on what is left, which is convex and so cannot cycle.
/// </summary>
internal sealed unsafe class GeneralClosure : PressureClosure
{
    private readonly IEquationOfState equation;
    private readonly double referenceEnergy;

    // The enthalpy of the last iterate (Picard), and the pressure at which V₂ is linearised.
    private readonly Field<Cell> enthalpy, tangentPressure;
    private readonly Halo halo;
    private readonly Start start;

    public GeneralClosure(Workspace work, PressureEquation pressureEquation, IEquationOfState equation)
        : base(work, pressureEquation)
    {
        this.equation = equation;
        double density = work.Problem.Material.Density;
        referenceEnergy = density * equation.InternalEnergy(density, equation.ReferencePressure);
        (enthalpy, tangentPressure, InnerSquares, start) = (new(work.Grid), new(work.Grid), new(work.Block.Cells), new(this));
        halo = work.HaloOf(1, Workspace.EvenGhosts(enthalpy));
    }

    public override (FieldView Field, double Offset, double Slope) Enthalpy => (enthalpy.View, 0, 1);

    public override double InternalEnergy(double density, double pressure) =>
        density * equation.InternalEnergy(density, equation.ReferencePressure + pressure) - referenceEnergy;

    public override void Begin()
    {
        Work.SweepCells(start);
        halo.Fill();
    }

    public override void Exchange() => halo.Fill();

    public override void Relinearise() => Work.Next.Pressure.Storage.All.CopyTo(tangentPressure.Storage.All);

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        double* densities = Work.Next.Density.View.Origin, pressures = Work.Next.Pressure.View.Origin, defects = Work.VolumeDefect.View.Origin;
        double restDensity = Work.Problem.Material.Density, reference = equation.ReferencePressure;
        double squares = 0, innerSquares = 0, negatives = 0, compressions = 0;
        for (nint i = row.Start; i < row.End; i++)
        {
            double density = densities[i], pressure = reference + pressures[i];
            EnergyDerivatives at = EnergyDerivatives.At(equation, density, pressure);
            double bulkModulus = density * at.SoundSpeedSquared, scale = 1 / (bulkModulus * at.ByPressure);
            var (convexEnergy, convexSlope) = Convex(density, pressure, reference + tangentPressure.View.Origin[i], at);
            double energy = (defects[i] + referenceEnergy) / density, defect = scale * (energy - at.Energy), innerDefect = scale * (energy - convexEnergy);
            defects[i] = innerDefect;
            enthalpy.View.Origin[i] = density * at.Energy + pressure;
            Capacity.Origin[i] = restDensity * scale * convexSlope / (Work.Step.Time * Work.Step.Time);
            Resistivity.Origin[i] = Work.Next.CarrierDensity.View.Origin[i] / restDensity;
            squares += defect * defect;
            innerSquares += innerDefect * innerDefect;
            compressions += pressures[i] * pressures[i] / (bulkModulus * bulkModulus);
            negatives += density > 0 && bulkModulus > 0 && at.ByPressure > 0 ? 0 : 1;
        }

        Squares.SetSum(row, CreateScalar(squares));
        InnerSquares!.SetSum(row, CreateScalar(innerSquares));
        Negatives.SetSum(row, CreateScalar(negatives));
        Compressions.SetSum(row, CreateScalar(compressions));
    }

    /// <summary>V₁(p) less the tangent of V₂ at the outer iterate, and its slope.</summary>
    [MethodImpl(AggressiveOptimization)]
    private (double Energy, double Slope) Convex(double density, double pressure, double outer, EnergyDerivatives at)
    {
        double inflection = equation.InflectionPressure(density);
        if (pressure <= inflection && outer <= inflection)
            return (at.Energy, at.ByPressure);
        EnergyDerivatives peak = EnergyDerivatives.At(equation, density, inflection);
        double tangent = peak.Energy + peak.ByPressure * (pressure - inflection);
        if (outer <= inflection)
            return (tangent, peak.ByPressure);
        EnergyDerivatives held = EnergyDerivatives.At(equation, density, outer);
        double energy = held.Energy + held.ByPressure * (pressure - outer);
        return pressure > inflection ? (energy, held.ByPressure) : (energy + at.Energy - tangent, Math.Min(held.ByPressure, at.ByPressure));
    }

    private sealed class Start(GeneralClosure closure) : RowKernel
    {
        [MethodImpl(AggressiveOptimization)]
        public override void Run(in Row row)
        {
            StateFields now = closure.Work.Now;
            for (nint i = row.Start; i < row.End; i++)
            {
                double density = now.Density.View.Origin[i], pressure = closure.equation.ReferencePressure + now.Pressure.View.Origin[i];
                closure.enthalpy.View.Origin[i] = density * closure.equation.InternalEnergy(density, pressure) + pressure;
                closure.tangentPressure.View.Origin[i] = double.NegativeInfinity;
            }
        }
    }
}
