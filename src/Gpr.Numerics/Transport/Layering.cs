namespace Gpr.Numerics;

/// <summary>
/// Notices a flow in layers, along which nothing changes. It carries nothing, however fast it is, so a sample can age or
/// heat for hours in a few steps.
/// </summary>
internal sealed class Layering(Domain domain, TimeLevels levels, Magnitudes magnitudes)
{
    // Iterations stir the layers by less than this share.
    private const double Noise = 1e-5;

    private readonly bool isPossible =
        domain.Problem is { Evolves: true, IsLayered: true } && !domain.Problem.HasOpening;

    private readonly Halo halo = domain.HaloOf(
        1, levels.Next.Ghosts([levels.Next.Heat?.Temperature, levels.Next.Constituents[0].Structure]).Select(
            ghosts => ghosts with { Rule = null }));

    /// <summary>Whether the state that was measured last is in layers.</summary>
    public bool Holds { get; private set; }

    /// <summary>Looks at the next state, whose velocity is complete.</summary>
    /// <param name="temperatureRange">The scale of differences of temperature.</param>
    public void Measure(double temperatureRange)
    {
        Holds = isPossible;
        if (!Holds)
            return;
        halo.Fill();
        foreach (Field velocity in levels.CellVelocity)
            Holds = Holds && IsEven(velocity, magnitudes.Speed);
        if (levels.Next.Heat is { } heat)
            Holds = Holds && IsEven(heat.Temperature, temperatureRange);
        if (levels.Next.Constituents[0].Structure is { } structure)
            Holds = Holds && IsEven(structure, domain.Sweeper.Greatest(Axes.All, new Magnitude(structure)).First);
    }

    private bool IsEven(Field field, double scale)
    {
        for (int axis = 0; axis < domain.Grid.Dimensions; axis++)
        {
            if (!domain.Problem.Periodic.Has(axis))
                continue;
            double steepest = domain.Sweeper.Greatest(field.Nodes, new Step(field, domain.Block.Stride(axis))).First;
            if (steepest * domain.Grid.Cells[axis] > Noise * scale)
                return false;
        }

        return true;
    }

    private readonly struct Step(FieldView values, nint stride) : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i) => new(Abs(values[i] - values[i - stride]));
    }
}
