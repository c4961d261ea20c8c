namespace Gpr.Numerics;

/// <summary>The terms of conduction for the next state: what a cell gains is ∇·(K∇T) + load − anchor·T.</summary>
internal sealed class Conductances(Domain domain, TimeLevels levels, ThermalSurfaces surfaces)
{
    private readonly MaterialHeat[] heats = MaterialHeat.Of(domain.Problem);

    /// <summary>K. It is zero on sides and obstacles, which have links.</summary>
    public Field[] Faces { get; } =
        [.. Enumerable.Range(0, domain.Grid.Dimensions).Select(axis => Field.OnFaces(domain.Grid, axis))];

    public Field<Cell> Anchor { get; } = new(domain.Grid);

    public Field<Cell> Load { get; } = new(domain.Grid);

    /// <summary>Sets K by Fourier's law, from a temperature whose ghosts are filled.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void SetFaces()
    {
        StateFields next = levels.Next;
        for (int axis = 0; axis < Faces.Length; axis++)
        {
            domain.Sweeper.Apply(Faces[axis].Nodes, new FaceConductivity(
                domain.Spacings, axis, heats[0], heats[1], new(next.Fraction),
                surfaces.Volume, next.Heat!.Temperature, Faces[axis]));
        }
    }

    /// <summary>Sets the anchor, and adds what the links bring to the load.</summary>
    /// <param name="flux">What remains of earlier fluxes, if they relax.</param>
    [MethodImpl(AggressiveOptimization)]
    public void AddLinks(RelaxingFlux? flux)
    {
        Anchor.Clear();
        foreach (ref ThermalLink link in surfaces.Links)
        {
            var (answering, remembered) = flux?.On(link) ?? (1, 0);
            Connect(ref link, answering, remembered);
            Anchor.View.Point(link.Cell) += link.Anchor;
            Load.View.Point(link.Cell) += link.Load;
        }
    }

    /// <summary>Puts conduction along a link in series with the transfer at its end.</summary>
    /// <param name="link">The link.</param>
    /// <param name="answering">The share of Fourier's flux that arises within the step.</param>
    /// <param name="remembered">The inward flux that there is besides.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Connect(ref ThermalLink link, double answering = 1, double remembered = 0)
    {
        link.Anchor = 0;
        link.Load = link.Flux * link.Area;
        if (link.Coefficient == 0)
            return;
        double inner = answering * Along(link), outer = link.Coefficient * link.Area;
        double held = double.IsInfinity(link.Coefficient) ? 1 : outer / (inner + outer);
        link.Anchor = held * inner;
        link.Load = (1 - held) * link.Load + held * (inner * link.Outside + remembered * link.Section);
    }

    /// <summary>The heat that a link conducts per kelvin and per volume of its cell.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double Along(in ThermalLink link)
    {
        StateFields next = levels.Next;
        Wide own = Create(next.Heat!.Temperature.View.Point(link.Cell));
        Wide far = double.IsInfinity(link.Coefficient) ? Create(link.Outside) : own;
        double main = next.Fraction?.View.Point(link.Cell) ?? 1;
        double conductivity = main * heats[0].Conductivity(own, far)[0] + (1 - main) * heats[1].Conductivity(own, far)[0];
        return conductivity * link.Section / link.Length;
    }

    /// <summary>Two materials conduct in series across their interface, and side by side along it.</summary>
    private readonly struct FaceConductivity(
        Spacings grid,
        int axis,
        MaterialHeat main,
        MaterialHeat ambient,
        Coefficient fraction,
        FieldView volume,
        FieldView temperature,
        FieldView result) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            nint low = i - grid.Stride(axis);
            Wide conductivity = main.Conductivity(temperature[low], temperature[i]);
            if (fraction.Varies)
                conductivity = Mixed(i, low, conductivity, ambient.Conductivity(temperature[low], temperature[i]));
            result[i] = ConditionalSelect(GreaterThan(volume[i] * volume[low], Wide.Zero), conductivity, Wide.Zero);
        }

        [MethodImpl(AggressiveInlining)]
        private Wide Mixed(nint i, nint low, Wide own, Wide other)
        {
            Wide half = Create(0.5), mean = 0.5 * (fraction[low] + fraction[i]);
            Wide between = MaxNative(MaxNative(fraction[low], fraction[i]) - half, Wide.Zero)
                + MinNative(MinNative(fraction[low], fraction[i]), half);
            Wide across = grid.Inverse(axis) * (fraction[i] - fraction[low]);
            Wide first = Sideways(i, low, (axis + 1) % 3), second = Sideways(i, low, (axis + 2) % 3);
            Wide normal = across * across / (across * across + first * first + second * second + Create(1e-200));
            Wide series = own * other / (between * other + (Wide.One - between) * own);
            return normal * series + (Wide.One - normal) * (mean * own + (Wide.One - mean) * other);
        }

        [MethodImpl(AggressiveInlining)]
        private Wide Sideways(nint i, nint low, int other)
        {
            nint stride = grid.Stride(other);
            return 0.25 * grid.Inverse(other)
                * (fraction[i + stride] - fraction[i - stride] + (fraction[low + stride] - fraction[low - stride]));
        }
    }
}

/// <summary>What conduction and the load give each cell, per volume.</summary>
internal readonly struct Heating(Domain domain, Conductances terms, FieldView temperature)
{
    private readonly Spacings grid = domain.Spacings;
    private readonly Rings rings = new(domain);
    private readonly VectorView faces = new(terms.Faces);
    private readonly FieldView anchor = terms.Anchor, load = terms.Load;

    /// <summary>The gain, and by how much it falls for each kelvin of the cell's own.</summary>
    [MethodImpl(AggressiveInlining)]
    public (Wide Gain, Wide Diagonal) At(nint i)
    {
        Wide gain = load[i] - anchor[i] * temperature[i], diagonal = anchor[i];
        Wide radial = grid.InverseX * grid.InverseX * Wide.One / rings.Volume(i);
        Add(i, 1, radial * rings.LowFace(i, 1) * faces.X[i],
            radial * rings.LowFace(i + 1, 1) * faces.X[i + 1], ref gain, ref diagonal);
        Add(i, grid.StrideY, grid.InverseY, faces.Y, ref gain, ref diagonal);
        if (grid.StrideZ != 0)
            Add(i, grid.StrideZ, grid.InverseZ, faces.Z, ref gain, ref diagonal);
        return (gain, diagonal);
    }

    [MethodImpl(AggressiveInlining)]
    private void Add(nint i, nint stride, double inverse, FieldView k, ref Wide gain, ref Wide diagonal) =>
        Add(i, stride, inverse * inverse * k[i], inverse * inverse * k[i + stride], ref gain, ref diagonal);

    [MethodImpl(AggressiveInlining)]
    private void Add(nint i, nint stride, Wide low, Wide high, ref Wide gain, ref Wide diagonal)
    {
        gain += low * (temperature[i - stride] - temperature[i]) + high * (temperature[i + stride] - temperature[i]);
        diagonal += low + high;
    }
}
