namespace Gpr.Numerics;

/// <summary>Everything that is carried from one step to the next. A step reads one set and writes the other, so a failed step loses nothing.</summary>
internal sealed class StateFields
{
    /// <summary>The row and column of each stored strain component. Planar motion has the first three; stress adds zz.</summary>
    public static readonly (int Row, int Column)[] Entries = [(0, 0), (1, 1), (0, 1), (0, 2), (1, 2), (2, 2)];

    private readonly bool densityVaries;

    public StateFields(Problem problem, int components, Field<Cell>? uniformDensity)
    {
        Grid grid = problem.Grid;
        densityVaries = uniformDensity is null;
        Density = uniformDensity ?? new(grid);
        CarrierDensity = problem.KeepsCellEnergy ? new(grid) : Density;
        Energy = problem.KeepsCellEnergy ? new(grid) : null;
        Pressure = new(grid);
        FlowRate = new(grid);
        Velocity = [.. Enumerable.Range(0, components).Select(axis => Field.OnFaces(grid, axis))];
        Strain = [.. Enumerable.Range(0, components == 3 ? 5 : 3).Select(_ => new Field<Vertex>(grid))];
        Temperature = problem.Options.InitialConditions.Temperature is null ? null : new(grid);
        HasFlowed = problem.KeepsRotation ? new(grid) : null;
        Distortion = [.. Enumerable.Range(0, problem.KeepsRotation ? 9 : 0)
            .Select(entry => components == 3 || (entry / 3 == 2) == (entry % 3 == 2) ? new Field<Vertex>(grid) : null)];
        HalfVelocity = [.. Strain[..components].Select(lender => Field<Cell>.Borrow(lender))];
        HalfDensity = Field<Cell>.Borrow(Strain[components]);
    }

    public Field<Cell> Density { get; }

    /// <summary>The density before its last correction. Momentum on a face is its mean there times the velocity.</summary>
    public Field<Cell> CarrierDensity { get; }

    /// <summary>Total energy per unit volume, less that of the reference state. It is null unless density varies and shear is explicit.</summary>
    public Field<Cell>? Energy { get; }

    /// <summary>Pressure less the reference pressure.</summary>
    public Field<Cell> Pressure { get; }

    /// <summary>The normal velocity on each set of faces. In 2D the z faces are the cells.</summary>
    public Field[] Velocity { get; }

    /// <summary>The strain D of <see cref="Elasticity"/>.</summary>
    public Field<Vertex>[] Strain { get; }

    /// <summary>The rate of irreversible shear in the last step.</summary>
    public Field<Vertex> FlowRate { get; }

    public Field<Vertex>? Temperature { get; }

    /// <summary>The full A by rows, for the curl-preserving scheme. Entries that planar motion keeps at zero are null.</summary>
    public Field<Vertex>?[] Distortion { get; }

    /// <summary>1 where a vertex has ever flowed, for the curl-preserving scheme.</summary>
    public Field<Vertex>? HasFlowed { get; }

    /// <summary>The predictor's values at half a step. They live in the strain's memory until that is written.</summary>
    public Field<Cell>[] HalfVelocity { get; }

    public Field<Cell> HalfDensity { get; }

    /// <summary>The fields under the names that checkpoints give them.</summary>
    public IEnumerable<SavedField> Named()
    {
        (string Name, Field? Field)[] all =
        [
            ("density", densityVaries ? Density : null), ("carrier density", Energy is null ? null : CarrierDensity),
            ("energy", Energy), ("pressure", Pressure),
            .. Velocity.Select((field, axis) => ($"velocity {"xyz"[axis]}", (Field?)field)),
            .. Strain.Select((field, index) => ($"strain {"xyz"[Entries[index].Row]}{"xyz"[Entries[index].Column]}", (Field?)field)),
            ("flow rate", FlowRate), ("temperature", Temperature), ("has flowed", HasFlowed),
            .. Distortion.Select((field, entry) => ($"distortion {"xyz"[entry / 3]}{"xyz"[entry % 3]}", (Field?)field)),
        ];
        return all.Where(entry => entry.Field is not null).Select(entry => new SavedField(entry.Name, entry.Field!));
    }
}

/// <summary>Vector access to the components of a strain field.</summary>
internal readonly struct StrainView<TMotion>
    where TMotion : struct, IMotion
{
    private readonly FieldView xx, yy, xy, xz, yz;

    [MethodImpl(AggressiveInlining)]
    public StrainView(Field<Vertex>[] fields)
    {
        (xx, yy, xy) = (fields[0].View, fields[1].View, fields[2].View);
        if (TMotion.LeavesPlane)
            (xz, yz) = (fields[3].View, fields[4].View);
    }

    [MethodImpl(AggressiveInlining)]
    public unsafe SymmetricLanes<TMotion> Read(nint i)
    {
        SymmetricLanes<TMotion> strain = default;
        strain.XX = Load(xx.Origin + i);
        strain.YY = Load(yy.Origin + i);
        strain.XY = Load(xy.Origin + i);
        strain.ZZ = -(strain.XX + strain.YY);
        if (TMotion.LeavesPlane)
        {
            strain.XZ = Load(xz.Origin + i);
            strain.YZ = Load(yz.Origin + i);
        }

        return strain;
    }

    [MethodImpl(AggressiveInlining)]
    public unsafe void Write(nint i, in SymmetricLanes<TMotion> strain)
    {
        strain.XX.Store(xx.Origin + i);
        strain.YY.Store(yy.Origin + i);
        strain.XY.Store(xy.Origin + i);
        if (TMotion.LeavesPlane)
        {
            strain.XZ.Store(xz.Origin + i);
            strain.YZ.Store(yz.Origin + i);
        }
    }
}

/// <summary>Vector access to a stress, whose trace need not vanish.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct StressView<TMotion>(Field<Vertex>[] fields)
    where TMotion : struct, IMotion
{
    /// <summary>The same memory, for a tensor with no trace.</summary>
    public readonly StrainView<TMotion> Deviator = new(fields);

    private readonly FieldView zz = fields[^1].View;

    [MethodImpl(AggressiveInlining)]
    public unsafe void Write(nint i, in SymmetricLanes<TMotion> stress)
    {
        Deviator.Write(i, stress);
        if (TMotion.LeavesPlane)
            stress.ZZ.Store(zz.Origin + i);
    }
}

/// <summary>Vector access to the entries of a distortion field.</summary>
internal readonly struct DistortionView<TMotion>(Field<Vertex>?[] fields)
    where TMotion : struct, IMotion
{
    [MethodImpl(AggressiveOptimization)]
    public MatrixLanes<TMotion> Read(nint i)
    {
        MatrixLanes<TMotion> a = new() { XX = Entry(0)[i], XY = Entry(1)[i], YX = Entry(3)[i], YY = Entry(4)[i], ZZ = Entry(8)[i] };
        if (TMotion.LeavesPlane)
            (a.XZ, a.YZ, a.ZX, a.ZY) = (Entry(2)[i], Entry(5)[i], Entry(6)[i], Entry(7)[i]);
        return a;
    }

    [MethodImpl(AggressiveOptimization)]
    public void Write(nint i, in MatrixLanes<TMotion> a)
    {
        (Entry(0)[i], Entry(1)[i], Entry(3)[i], Entry(4)[i], Entry(8)[i]) = (a.XX, a.XY, a.YX, a.YY, a.ZZ);
        if (TMotion.LeavesPlane)
            (Entry(2)[i], Entry(5)[i], Entry(6)[i], Entry(7)[i]) = (a.XZ, a.YZ, a.ZX, a.ZY);
    }

    [MethodImpl(AggressiveInlining)]
    private FieldView Entry(int entry) => fields[entry]!.View;
}
