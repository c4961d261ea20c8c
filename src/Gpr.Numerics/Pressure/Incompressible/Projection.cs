namespace Gpr.Numerics;

/// <summary>
/// The implicit stage for a material of uniform density, where the pressure equation is linear: Δp/(ρc₀²) + Δt ∇·v = 0.
/// It starts from the extrapolated pressure, which usually leaves work for one multigrid cycle.
/// </summary>
internal sealed class Projection<TSpace>(Workspace work, PressureEquation equation, RowKernel averages, FaceGhosts faceGhosts) : RowKernel, IStage
    where TSpace : struct, ISpace
{
    private const int MaxCycles = 100;

    // The defect may be this share of the volume that crosses a cell in a step. It does not pile up: the next step sees it.
    private const double Tolerance = 1e-4;

    // What a cycle leaves of the defect, at worst.
    private const double Contraction = 0.2;

    private readonly RowValues squares = new(work.Block.Cells);

    [MethodImpl(AggressiveOptimization)]
    public StepFault Run()
    {
        double allowed = Tolerance * work.Crossing, last = double.PositiveInfinity;
        for (int cycle = 0; cycle < MaxCycles; cycle++)
        {
            work.SweepCells(this);
            double defect = Math.Sqrt(work.Grid.Communicator.Sum(squares.Sum()) / work.Grid.CellCount);
            if (!double.IsFinite(defect))
                return StepFault.NotFinite;
            equation.Correct();
            if (Contraction * defect <= allowed || (defect < 1e-12 && defect > 0.7 * last))
            {
                faceGhosts.Fill();
                work.SweepCells(averages);
                return StepFault.None;
            }

            last = defect;
        }

        return StepFault.PressureDiverged;
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        Field[] faces = work.Next.Velocity;
        FieldView u = faces[0].View, v = faces[1].View, w = faces[^1].View, defect = work.VolumeDefect.View;
        FieldView pressure = work.Next.Pressure.View, before = work.Now.Pressure.View;
        Vector3D spacing = work.Grid.Spacing;
        double step = work.Step.Time, sound = work.Stiffness.SoundSpeed;
        Wide x = Create(step / spacing.X), y = Create(step / spacing.Y), z = Create(step / spacing.Z), sum = Wide.Zero;
        Wide compliance = Create(1 / (work.Problem.Material.Density * sound * sound));
        nint strideY = work.Block.StrideY, strideZ = work.Block.StrideZ, end = row.End;
        for (nint i = row.Start; i < end; i += Wide.Count)
        {
            Wide value = MultiplyAddEstimate(x, u[i] - u[i + 1], MultiplyAddEstimate(y, v[i] - v[i + strideY], compliance * (before[i] - pressure[i])));
            if (TSpace.HasDepth)
                value = MultiplyAddEstimate(z, w[i] - w[i + strideZ], value);
            if (i + Wide.Count > end)
                value = ConditionalSelect(row.Inside(i), value, Wide.Zero);
            defect[i] = value;
            sum = MultiplyAddEstimate(value, value, sum);
        }

        squares.SetSum(row, sum);
    }
}
