namespace Gpr.Numerics;

/// <summary>
/// The first half of MUSCL-Hancock: density and velocity in each cell at half a step. It also applies the forces, whose
/// stress part is the corner divergence of the vertex stress, and their work.
/// </summary>
/// <remarks>∇·(σv) = v·(∇·σ) + σ:∇v holds for the sums of these stencils too, so the work is conservative.</remarks>
internal sealed class Predictor<TSpace, TDensity>(Workspace work) : RowKernel
    where TSpace : struct, ISpace
    where TDensity : struct, IDensity
{
    private readonly Corners<TSpace> corners = new(work.Grid);

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        if (TDensity.Varies)
            PredictScalars(row);
        else
            GuessPressure(row);
        Wide forceWork = Wide.Zero;
        for (int component = 0; component < work.Components; component++)
        {
            AddForce(row, component);
            if (TDensity.Varies)
                PredictVelocity(row, component);
            else
                forceWork += ExtrapolateVelocity(row, component);
        }

        work.Ledger?.ForceWork.SetSum(row, forceWork);
    }

    [MethodImpl(AggressiveInlining)]
    private void GuessPressure(in Row row)
    {
        FieldView pressure = work.Now.Pressure.View, guess = work.Next.Pressure.View;
        Wide extrapolation = Create(Math.Min(work.Step.Growth, 1));
        for (nint i = row.Start, end = row.End; i < end; i += Wide.Count)
            guess[i] = MultiplyAddEstimate(extrapolation, pressure[i] - guess[i], pressure[i]);
    }

    [MethodImpl(AggressiveOptimization)]
    private void PredictScalars(in Row row)
    {
        Corners<TSpace> stencil = corners;
        FieldView density = work.Now.Density.View, half = work.Next.HalfDensity.View;
        FieldView u = work.CellVelocity[0].View, v = work.CellVelocity[1].View, w = work.CellVelocity[^1].View;
        Vector3D spacing = work.Grid.Spacing;
        double step = work.Step.Time;
        Wide x = Create(step / spacing.X), y = Create(step / spacing.Y), z = Create(step / spacing.Z);
        nint strideY = work.Block.StrideY, strideZ = work.Block.StrideZ, end = row.End;
        for (nint i = row.Start; i < end; i += Wide.Count)
        {
            Wide own = density[i];
            Wide change = x * u[i] * Limiter.HalfSlope(density[i - 1], own, density[i + 1])
                + y * v[i] * Limiter.HalfSlope(density[i - strideY], own, density[i + strideY]);
            half[i] = own - (TSpace.HasDepth ? change + z * w[i] * Limiter.HalfSlope(density[i - strideZ], own, density[i + strideZ]) : change);
        }

        EnergyFields fields = work.Energies!;
        FieldView power = fields.StressPower.View, elastic = fields.Elastic.View, cellElastic = fields.CellElastic.View;
        FieldView energy = work.Now.Energy!.View, nextEnergy = work.Next.Energy!.View, pressure = work.Now.Pressure.View, guess = work.Next.Pressure.View;
        for (nint i = row.Start; i < end; i += Wide.Count)
        {
            cellElastic[i] = stencil.Mean(elastic, i);
            nextEnergy[i] = energy[i] + step * stencil.Mean(power, i);
            guess[i] = pressure[i];
        }
    }

    // The force is the present one, and what convection and pressure did in the last step is expected again. In a steady
    // flow the two cancel exactly, so the result does not depend on the step.
    [MethodImpl(AggressiveOptimization)]
    private Wide ExtrapolateVelocity(in Row row, int component)
    {
        FieldView own = work.CellVelocity[component].View, half = work.Next.HalfVelocity[component].View;
        FieldView change = work.MomentumChange[component].View, forced = work.ForcedVelocity[component].View;
        StepSizes step = work.Step;
        Wide volume = Create(1 / work.Problem.Material.Density), lead = Create(step.Growth > 0 ? step.Lead : 0), growth = Create(step.Growth), forceWork = Wide.Zero;
        for (nint i = row.Start, end = row.End; i < end; i += Wide.Count)
        {
            Wide velocity = own[i], impulse = change[i], kick = volume * impulse;
            half[i] = MultiplyAddEstimate(lead, MultiplyAddEstimate(growth, velocity - forced[i], kick), velocity);
            forced[i] = velocity + kick;
            forceWork += i + Wide.Count <= end ? velocity * impulse : ConditionalSelect(row.Inside(i), velocity * impulse, Wide.Zero);
        }

        return forceWork;
    }

    // Shocks need the present convection and pressure too.
    [MethodImpl(AggressiveOptimization)]
    private void PredictVelocity(in Row row, int component)
    {
        nint strideY = work.Block.StrideY, strideZ = work.Block.StrideZ, along = work.Block.Stride(component), end = row.End;
        FieldView own = work.CellVelocity[component].View, half = work.Next.HalfVelocity[component].View, change = work.MomentumChange[component].View;
        FieldView u = work.CellVelocity[0].View, v = work.CellVelocity[1].View, w = work.CellVelocity[^1].View, pressure = work.Now.Pressure.View;
        FieldView density = work.Now.Density.View, energy = work.Next.Energy!.View;
        Vector3D spacing = work.Grid.Spacing;
        double lead = work.Step.Lead, central = -0.5 * lead * work.Step.Time;
        Wide x = Create(central / spacing.X), y = Create(central / spacing.Y), z = Create(central / spacing.Z), push = Create(2 * central / spacing[component]);
        for (nint i = row.Start; i < end; i += Wide.Count)
        {
            Wide velocity = own[i], impulse = change[i];
            Wide carried = MultiplyAddEstimate(x * u[i], own[i + 1] - own[i - 1], velocity);
            carried = MultiplyAddEstimate(y * v[i], own[i + strideY] - own[i - strideY], carried);
            if (TSpace.HasDepth)
                carried = MultiplyAddEstimate(z * w[i], own[i + strideZ] - own[i - strideZ], carried);
            Wide pushed = MultiplyAddEstimate(push, pressure[i + along] - pressure[i - along], impulse);
            half[i] = carried + lead * pushed / density[i];
            energy[i] += velocity * impulse;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void AddForce(in Row row, int component)
    {
        Corners<TSpace> stencil = corners;
        FieldView x = work.StressEntry(component, 0).View, y = work.StressEntry(component, 1).View;
        FieldView z = TSpace.HasDepth ? work.StressEntry(component, 2).View : default, density = work.Now.Density.View, change = work.MomentumChange[component].View;
        BodyForce body = work.Problem.Options.BodyForce;
        Wide uniform = Create(body.Uniform[component]), gravity = Create(body.Acceleration[component]), step = Create(work.Step.Time);
        Wide atRestDensity = uniform + work.Problem.Material.Density * gravity;
        nint end = row.End;
        for (nint i = row.Start; i < end; i += Wide.Count)
        {
            Wide force = stencil.DerivativeX(x, i) + stencil.DerivativeY(y, i) + (TDensity.Varies ? uniform + gravity * density[i] : atRestDensity);
            change[i] = step * (TSpace.HasDepth ? force + stencil.DerivativeZ(z, i) : force);
        }

        if (work.Drive.Force?[component].View is not FieldView given)
            return;
        for (nint i = row.Start; i < end; i += Wide.Count)
            change[i] += step * given[i];
    }
}
