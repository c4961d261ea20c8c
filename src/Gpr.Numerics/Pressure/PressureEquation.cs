namespace Gpr.Numerics;

/// <summary>
/// One Newton step on the pressure: δp/(ρc²) − Δt² ∇·(∇δp/ρ) = the volume defect, solved for x = Δt² δp/ρ₀ by one multigrid
/// cycle, and applied to the pressure and the face velocity.
/// </summary>
internal abstract class PressureEquation : RowKernel
{
    private readonly Multigrid multigrid;
    private readonly Halo solutionHalo;
    private readonly Workspace.NextHalo pressureHalo;

    protected PressureEquation(Workspace work)
    {
        Problem problem = work.Problem;
        Work = work;
        (Capacity, Resistivity) = problem.DensityVaries ? (new Field<Cell>(work.Grid), new Field<Cell>(work.Grid)) : (null, null);
        multigrid = new(problem.PressureUnknowns(), work.Workers,
            new(work.VolumeDefect.Storage, Solution.Storage, work.MomentumChange[1].Storage, Capacity?.Storage, Resistivity?.Storage));
        solutionHalo = work.HaloOf(1, [new(Solution, problem.PressureChangeRule)]);
        pressureHalo = work.HaloOfNext(1, next => [new(next.Pressure, problem.PressureRule)]);
    }

    /// <summary>ρ₀/(ρc²Δt²), where density varies.</summary>
    public Field<Cell>? Capacity { get; }

    /// <summary>ρ/ρ₀, where density varies.</summary>
    public Field<Cell>? Resistivity { get; }

    /// <summary>The multigrid cycles taken so far.</summary>
    public long Cycles { get; private set; }

    protected Workspace Work { get; }

    // The faces have taken the momentum changes, so their memory is free.
    protected Field<Cell> Solution => Work.MomentumChange[0];

    [MethodImpl(AggressiveOptimization)]
    public void Correct()
    {
        double soundStep = Work.Stiffness.SoundSpeed * Work.Step.Time;
        if (Capacity is not null)
            multigrid.UpdateCoefficients();
        multigrid.Cycle(1 / (soundStep * soundStep));
        Cycles++;
        solutionHalo.Fill();
        Work.SweepVertices(this);
        pressureHalo.Fill();
    }

    /// <summary>Clears what a failed step left behind.</summary>
    public void Reset() => multigrid.Clear();
}

internal sealed class PressureEquation<TSpace, TDensity>(Workspace work) : PressureEquation(work)
    where TSpace : struct, ISpace
    where TDensity : struct, IDensity
{
    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        StateFields next = Work.Next;
        FieldView x = Solution.View, density = next.CarrierDensity.View, pressure = next.Pressure.View;
        FieldView u = next.Velocity[0].View, v = next.Velocity[1].View, w = next.Velocity[^1].View;
        double step = Work.Step.Time, restDensity = Work.Problem.Material.Density, scale = (TDensity.Varies ? 2 * restDensity : 1) / step;
        Vector3D spacing = Work.Grid.Spacing;
        Wide pushX = Create(scale / spacing.X), pushY = Create(scale / spacing.Y), pushZ = Create(scale / spacing.Z), toPressure = Create(restDensity / (step * step));
        Wide vacuum = Create(Work.Problem.Material.EquationOfState is StiffenedGas gas ? -gas.ReferencePressure - gas.StiffeningPressure : double.NegativeInfinity);
        nint y = Work.Block.StrideY, z = Work.Block.StrideZ;
        for (nint i = row.Start, end = row.End; i < end; i += Wide.Count)
        {
            Wide own = x[i];
            Wide corrected = MultiplyAddEstimate(toPressure, own, pressure[i]);

            // Beside a huge jump an iterate can overshoot, so it goes at most half-way to a vacuum.
            pressure[i] = TDensity.Varies ? Max(corrected, 0.5 * (pressure[i] + vacuum)) : corrected;
            u[i] = MultiplyAddEstimate(TDensity.Varies ? pushX / (density[i] + density[i - 1]) : pushX, x[i - 1] - own, u[i]);
            v[i] = MultiplyAddEstimate(TDensity.Varies ? pushY / (density[i] + density[i - y]) : pushY, x[i - y] - own, v[i]);
            if (TSpace.HasDepth)
                w[i] = MultiplyAddEstimate(TDensity.Varies ? pushZ / (density[i] + density[i - z]) : pushZ, x[i - z] - own, w[i]);
        }
    }
}
