namespace Gpr.Numerics;

/// <summary>Energy after the enthalpy flux. What is left after the kinetic and elastic parts goes to the closure, as the internal energy.</summary>
internal sealed class EnergyBalance<TSpace, TMotion>(Workspace work, PressureClosure closure) : RowKernel
    where TSpace : struct, ISpace
    where TMotion : struct, IMotion
{
    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        StateFields next = work.Next;
        var (enthalpy, offset, slope) = closure.Enthalpy;
        FieldView u = next.Velocity[0].View, v = next.Velocity[1].View, w = next.Velocity[^1].View, density = next.CarrierDensity.View;
        FieldView convected = work.Energies!.Convected.View, elastic = work.Energies.CellElastic.View, energy = next.Energy!.View, inner = work.VolumeDefect.View;
        Vector3D spacing = work.Grid.Spacing;
        Wide x = Create(work.Step.Time / spacing.X), y = Create(work.Step.Time / spacing.Y), z = Create(work.Step.Time / spacing.Z);
        Wide halfSlope = Create(slope / 2), constant = Create(offset);

        // At low Mach number these fluxes dwarf the flow's own energy. Rounded to one fixed point, they cancel exactly.
        Wide round = Create(16 * offset * work.Crossing);
        nint strideY = work.Block.StrideY, strideZ = work.Block.StrideZ;
        for (nint i = row.Start, end = row.End; i < end; i += Wide.Count)
        {
            Wide own = enthalpy[i], west = u[i], east = u[i + 1], south = v[i], north = v[i + strideY];
            Wide outflow = Flux(x * east, own + enthalpy[i + 1], halfSlope, constant, round) - Flux(x * west, own + enthalpy[i - 1], halfSlope, constant, round)
                + (Flux(y * north, own + enthalpy[i + strideY], halfSlope, constant, round) - Flux(y * south, own + enthalpy[i - strideY], halfSlope, constant, round));
            Wide squares = (west + east) * (west + east) + (south + north) * (south + north);
            if (TMotion.LeavesPlane)
            {
                Wide back = w[i], front = w[i + strideZ];
                squares += (back + front) * (back + front);
                if (TSpace.HasDepth)
                    outflow += Flux(z * front, own + enthalpy[i + strideZ], halfSlope, constant, round) - Flux(z * back, own + enthalpy[i - strideZ], halfSlope, constant, round);
            }

            Wide total = convected[i] - outflow;
            energy[i] = total;
            inner[i] = total - elastic[i] - 0.125 * density[i] * squares;
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static Wide Flux(Wide courant, Wide sum, Wide halfSlope, Wide constant, Wide round) =>
        MultiplyAddEstimate(courant, MultiplyAddEstimate(halfSlope, sum, constant), round);
}

/// <summary>Moves mass with the new velocity in place of the old, so that mass and energy cross a face together.</summary>
internal sealed class MassCorrection<TSpace>(Workspace work) : RowKernel
    where TSpace : struct, ISpace
{
    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        for (int axis = 0; axis < (TSpace.HasDepth ? 3 : 2); axis++)
        {
            FieldView old = work.Now.Velocity[axis].View, velocity = work.Next.Velocity[axis].View, density = work.Now.Density.View;
            FieldView after = work.Next.Density.View, before = axis == 0 ? work.Next.CarrierDensity.View : after;
            Wide ratio = Create(0.5 * work.Step.Time / work.Grid.Spacing[axis]);
            nint stride = work.Block.Stride(axis);
            for (nint i = row.Start, end = row.End; i < end; i += Wide.Count)
            {
                nint high = i + stride;
                Wide own = density[i];
                after[i] = before[i] - ratio * ((own + density[high]) * (velocity[high] - old[high]) - (own + density[i - stride]) * (velocity[i] - old[i]));
            }
        }
    }
}
