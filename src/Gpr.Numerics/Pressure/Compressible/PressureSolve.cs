namespace Gpr.Numerics;

/// <summary>
/// The implicit stage where density varies: the pressure for which energy, momentum and the equation of state agree. Each iteration updates
/// enthalpy and kinetic energy (Picard), and removes most of the volume defect with one multigrid cycle (Newton).
/// </summary>
/// <remarks>Energy is updated by fluxes, so what defect is left stays in the state, and the next step removes it.</remarks>
internal sealed class PressureSolve<TSpace, TMotion> : IStage
    where TSpace : struct, ISpace
    where TMotion : struct, IMotion
{
    private const int MaxIterations = 200;

    // The defect may be this share of the volume that crosses a cell in a step, and of the physical compression.
    private const double Tolerance = 1e-6, RoundOff = 1e-16;

    private readonly Workspace work;
    private readonly PressureClosure closure;
    private readonly FaceGhosts faceGhosts;
    private readonly PressureEquation equation;
    private readonly RowKernel[] firstPass, laterPass;

    public PressureSolve(Workspace work, PressureEquation equation, PressureClosure closure, RowKernel averages, FaceGhosts faceGhosts)
    {
        (this.work, this.equation, this.closure, this.faceGhosts) = (work, equation, closure, faceGhosts);

        // A general closure rewrites the enthalpy that neighbouring rows read, so it needs a sweep of its own.
        RowKernel energy = new EnergyBalance<TSpace, TMotion>(work, closure), mass = new MassCorrection<TSpace>(work);
        laterPass = closure is LinearClosure ? [new FusedKernel(energy, closure, mass, averages)] : [new FusedKernel(energy, mass, averages), closure];
        firstPass = closure is LinearClosure ? [new FusedKernel(energy, closure)] : laterPass;
    }

    [MethodImpl(AggressiveOptimization)]
    public StepFault Run()
    {
        double crossing = work.Crossing, lastDefect = double.PositiveInfinity;
        closure.Begin();
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            foreach (RowKernel kernel in iteration == 0 ? firstPass : laterPass)
                work.SweepCells(kernel);
            DefectNorms norms = closure.Norms();
            if (norms.IsNegative || !double.IsFinite(norms.Defect))
                return norms.IsNegative ? StepFault.Negative : StepFault.NotFinite;

            double allowed = Math.Max(RoundOff, Tolerance * (work.Problem.IsCompressible ? Math.Min(crossing + 0.01 * norms.Compression, 100 * norms.Compression) : crossing));
            bool stalled = norms.Defect < 1e4 * RoundOff && norms.Defect > 0.7 * lastDefect;
            if (iteration > 0 && (norms.Defect <= allowed || stalled))
            {
                faceGhosts.Fill();
                return StepFault.None;
            }

            if (norms.InnerDefect < 0.01 * norms.Defect)
            {
                closure.Relinearise();
                closure.Exchange();
                continue;
            }

            lastDefect = norms.Defect;
            closure.Exchange();
            equation.Correct();
        }

        return StepFault.PressureDiverged;
    }
}
