namespace Gpr.Numerics;

/// <summary>
/// The face velocity under the guessed pressure. Momentum lives on the faces and takes the mean of the cells' changes;
/// averaging momentum itself back and forth would add a viscosity of h²/(4Δt).
/// </summary>
internal sealed class FaceMomentum<TSpace, TDensity>(Workspace work) : RowKernel
    where TSpace : struct, ISpace
    where TDensity : struct, IDensity
{
    // The corner stencil cannot see a checkerboard, so this share of one is removed in each stable step.
    private const double FilterStrength = 0.1;

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        for (int component = 0; component < work.Components; component++)
            Advance(row, component);
        for (int axis = 0; work.Problem.IsCompressible && axis < work.Grid.Dimensions; axis++)
            SpreadShocks(row, axis);
    }

    /// <summary>The artificial pressure of von Neumann and Richtmyer, ρ Δu h∇·v in compression. It leaves a flow of low Mach number alone.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void SpreadShocks(in Row row, int axis)
    {
        FieldView velocity = work.Now.Velocity[axis].View, next = work.Next.Velocity[axis].View, density = work.Next.CarrierDensity.View;
        nint stride = work.Block.Stride(axis);
        Wide push = Create(2 * work.Step.Time);
        for (nint i = row.Start; i < row.End; i += Wide.Count)
        {
            Wide low = MinNative(velocity[i] - velocity[i - stride], Wide.Zero) * Compression(i - stride);
            Wide high = MinNative(velocity[i + stride] - velocity[i], Wide.Zero) * Compression(i);
            next[i] -= push * (density[i] * high - density[i - stride] * low) / (density[i] + density[i - stride]);
        }
    }

    /// <summary>∇·v in a cell, where it is negative.</summary>
    [MethodImpl(AggressiveInlining)]
    private Wide Compression(nint i)
    {
        Wide divergence = Wide.Zero;
        for (int axis = 0; axis < (TSpace.HasDepth ? 3 : 2); axis++)
        {
            FieldView velocity = work.Now.Velocity[axis].View;
            divergence += 1 / work.Grid.Spacing[axis] * (velocity[i + work.Block.Stride(axis)] - velocity[i]);
        }

        return MinNative(divergence, Wide.Zero);
    }

    [MethodImpl(AggressiveOptimization)]
    private void Advance(in Row row, int component)
    {
        FieldView velocity = work.Now.Velocity[component].View, next = work.Next.Velocity[component].View, change = work.MomentumChange[component].View;
        FieldView density = work.Now.CarrierDensity.View, nextDensity = work.Next.CarrierDensity.View, pressure = work.Next.Pressure.View;
        nint stride = work.Block.Stride(component), y = work.Block.StrideY, z = work.Block.StrideZ;
        Wide push = Create(2 * work.Step.Time / work.Grid.Spacing[component]);
        Wide filter = Create(2 * FilterStrength / 16 * work.Extremes.LeastDensity * work.Step.Time / work.Step.Stable);
        Wide halfVolume = Create(0.5 / work.Problem.Material.Density);
        for (nint i = row.Start, end = row.End; i < end; i += Wide.Count)
        {
            Wide rough = Checkerboard.At<TSpace>(velocity, i, y, z);

            // Every term is twice its value on the face.
            nint low = i - stride;
            Wide impulse = change[i] + change[low] - push * (pressure[i] - pressure[low]) - filter * rough;
            next[i] = TDensity.Varies
                ? ((density[i] + density[low]) * velocity[i] + impulse) / (nextDensity[i] + nextDensity[low])
                : MultiplyAddEstimate(halfVolume, impulse, velocity[i]);
        }
    }
}
