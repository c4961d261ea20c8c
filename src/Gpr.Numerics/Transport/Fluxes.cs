namespace Gpr.Numerics;

/// <summary>
/// The second half of MUSCL-Hancock: upwind fluxes of mass, momentum, and kinetic and elastic energy, carried by the face
/// velocity. Momentum and kinetic energy ride on the mass flux, so a contact keeps its speed and pressure.
/// </summary>
internal sealed class Fluxes<TSpace, TMotion, TDensity>(Workspace work) : RowKernel
    where TSpace : struct, ISpace
    where TMotion : struct, IMotion
    where TDensity : struct, IDensity
{
    // Five sets of scratch rows: x, the two sides in y, and the two in z. Each holds mass, energy and the momenta.
    private const int Quantities = 5, AlongX = 0, AlongY = 1, Back = 3, Front = 4;

    private readonly ScratchRows scratch = new(work.Block, work.Workers, (TSpace.HasDepth ? 5 : 3) * Quantities);

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        // The upper fluxes of one row are the lower ones of the next.
        int below = AlongY + row.J % 2, above = AlongY + 1 - row.J % 2;
        Compute(row, 0, 0, AlongX);
        if (!row.FollowsLast)
            Compute(row, 1, 0, below);
        Compute(row, 1, work.Block.StrideY, above);
        if (TSpace.HasDepth)
        {
            Compute(row, 2, 0, Back);
            Compute(row, 2, work.Block.StrideZ, Front);
        }

        if (TDensity.Varies)
        {
            Balance(row, 0, below, above, work.Now.Density.View, work.Next.CarrierDensity.View);
            Balance(row, 1, below, above, work.Next.Energy!.View, work.Energies!.Convected.View);
        }

        for (int component = 0; component < work.Components; component++)
            Balance(row, 2 + component, below, above, work.MomentumChange[component].View, work.MomentumChange[component].View);
    }

    [MethodImpl(AggressiveInlining)]
    private static unsafe Wide Upwind(FieldView field, nint i, nint stride, Mask fromLow)
    {
        double* p = field.Origin + i;
        Wide low = Load(p - stride), high = Load(p);
        Wide own = ConditionalSelect(fromLow, low, high), behind = ConditionalSelect(fromLow, Load(p - 2 * stride), Load(p + stride));
        return own + Limiter.HalfSlope(behind, own, ConditionalSelect(fromLow, high, low));
    }

    /// <summary>The fluxes along x find their row in cache, so they fetch what those along y and the balance will touch.</summary>
    [MethodImpl(AggressiveInlining)]
    private void FetchAhead(nint i)
    {
        nint y = work.Block.StrideY;
        Prefetch.Either(i, work.Next.HalfVelocity[0].View + 2 * y, work.Next.HalfVelocity[1].View + 2 * y);
        Prefetch.Either(i, work.Now.Velocity[0].View + y, work.Now.Velocity[1].View + y);
        Prefetch.Either(i, work.MomentumChange[0].View, work.MomentumChange[1].View);
    }

    /// <summary>Δt/h times the fluxes through the low faces of the row that lies a shift away.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Compute(in Row row, int axis, nint shift, int set)
    {
        StateFields half = work.Next;
        FieldView speed = work.Now.Velocity[axis].View, density = half.HalfDensity.View, elastic = TDensity.Varies ? work.Energies!.CellElastic.View : default;
        FieldView u = half.HalfVelocity[0].View, v = half.HalfVelocity[1].View, w = half.HalfVelocity[^1].View;
        FieldView massFlux = scratch[row, set * Quantities] - shift, energyFlux = scratch[row, set * Quantities + 1] - shift;
        FieldView fluxU = scratch[row, set * Quantities + 2] - shift, fluxV = scratch[row, set * Quantities + 3] - shift, fluxW = scratch[row, set * Quantities + 4] - shift;
        Wide ratio = Create((TDensity.Varies ? 1 : work.Problem.Material.Density) * work.Step.Time / work.Grid.Spacing[axis]);
        nint stride = work.Block.Stride(axis), end = row.End + shift + (axis == 0 ? 1 : 0);
        bool prefetches = axis == 0 && Prefetch.Helps(work.Block);
        for (nint i = row.Start + shift; i < end; i += Wide.Count)
        {
            if (prefetches)
                FetchAhead(i);
            Wide courant = ratio * speed[i];
            Mask fromLow = GreaterThan(courant, Wide.Zero);
            Wide mass = TDensity.Varies ? courant * Upwind(density, i, stride, fromLow) : courant;
            Wide x = Upwind(u, i, stride, fromLow), y = Upwind(v, i, stride, fromLow), squares = x * x + y * y;
            fluxU[i] = mass * x;
            fluxV[i] = mass * y;
            if (TMotion.LeavesPlane)
            {
                Wide z = Upwind(w, i, stride, fromLow);
                fluxW[i] = mass * z;
                squares += z * z;
            }

            if (TDensity.Varies)
            {
                massFlux[i] = mass;
                energyFlux[i] = 0.5 * (mass * squares + courant * (elastic[i - stride] + elastic[i]));
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void Balance(in Row row, int quantity, int below, int above, FieldView before, FieldView after)
    {
        FieldView x = scratch[row, quantity], south = scratch[row, below * Quantities + quantity], north = scratch[row, above * Quantities + quantity];
        FieldView back = TSpace.HasDepth ? scratch[row, Back * Quantities + quantity] : default, front = TSpace.HasDepth ? scratch[row, Front * Quantities + quantity] : default;
        for (nint i = row.Start, end = row.End; i < end; i += Wide.Count)
        {
            Wide outflow = x[i + 1] - x[i] + (north[i] - south[i]);
            after[i] = before[i] - (TSpace.HasDepth ? outflow + (front[i] - back[i]) : outflow);
        }
    }
}
