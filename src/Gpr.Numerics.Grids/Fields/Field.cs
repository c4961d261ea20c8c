using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Gpr.Numerics;

/// <summary>
/// One number at each point of a location. Indices are global; on a grid that is split over processes each holds only
/// its own part, and every process must call <see cref="Min"/> and <see cref="Max"/> together.
/// </summary>
public abstract unsafe class Field
{
    private protected Field(Grid grid, Axes nodes, FieldStorage? storage)
    {
        ArgumentNullException.ThrowIfNull(grid);
        Grid = grid;
        Nodes = nodes;
        Storage = storage ?? new(grid.Block);
        View = Storage.View;
    }

    /// <summary>The grid.</summary>
    public Grid Grid { get; }

    /// <summary>The number of values along x.</summary>
    public int CountX => Count.X;

    /// <summary>The number of values along y.</summary>
    public int CountY => Count.Y;

    /// <summary>The number of values along z, which is 1 in 2D.</summary>
    public int CountZ => Count.Z;

    internal Axes Nodes { get; }

    internal FieldStorage Storage { get; }

    internal FieldView View { get; }

    internal Int3 Count => Grid.Cells + Grid.Block.NodeCount(Nodes);

    /// <summary>The local indices of this process's values.</summary>
    internal IEnumerable<Int3> Indices => default(Int3).Until(Grid.Block.Extent(Nodes));

    /// <summary>The local index of the start of each row that this process alone holds.</summary>
    internal IEnumerable<Int3> OwnedRows => default(Int3).Until(Grid.Block.Owned(Nodes) with { X = 1 });

    /// <summary>The value at an index.</summary>
    public double this[int i, int j, int k = 0]
    {
        get => Local(Checked(new(i, j, k)));
        set => Local(Checked(new(i, j, k))) = value;
    }

    /// <summary>Where the value with an index sits.</summary>
    public Vector3D Position(int i, int j, int k = 0) => Grid.Position(new(i, j, k), Nodes);

    /// <summary>The least value.</summary>
    public double Min() => -Largest(row => -TensorPrimitives.Min(OwnedRow(row)));

    /// <summary>The greatest value.</summary>
    public double Max() => Largest(row => TensorPrimitives.Max(OwnedRow(row)));

    /// <summary>The greatest absolute value.</summary>
    public double MaxMagnitude() => Largest(row => Math.Abs(TensorPrimitives.MaxMagnitude(OwnedRow(row))));

    /// <summary>A field on the faces normal to an axis.</summary>
    internal static Field OnFaces(Grid grid, int axis) =>
        axis == 0 ? new Field<FaceX>(grid) : axis == 1 ? new Field<FaceY>(grid) : new Field<FaceZ>(grid);

    /// <summary>A field of zeros at the same location.</summary>
    internal abstract Field Like();

    /// <summary>The value at a local index, which may be a ghost's.</summary>
    [MethodImpl(AggressiveInlining)]
    internal ref double Local(Int3 index) => ref Storage.All[(int)(Grid.Block.Origin + Grid.Block.Offset(index))];

    internal Span<double> OwnedRow(Int3 start) => Line(start, Grid.Block.Owned(Nodes).X);

    internal Span<double> Line(Int3 start, int length) =>
        Storage.All.Slice((int)(Grid.Block.Origin + Grid.Block.Offset(start)), length);

    internal Vector3D LocalPosition(Int3 index) => Grid.Position(Grid.Block.Start + index, Nodes);

    /// <summary>Copies everything, ghosts included, to a field on the same grid.</summary>
    internal void CopyTo(Field target) => Storage.All.CopyTo(target.Storage.All);

    internal void Clear() => Storage.All.Clear();

    [MethodImpl(AggressiveOptimization)]
    internal void Scale(double factor)
    {
        foreach (ref Wide values in MemoryMarshal.Cast<double, Wide>(Storage.All))
            values *= factor;
    }

    /// <summary>Sets each of this process's values from its local index.</summary>
    internal void Set(Func<Int3, double> value)
    {
        foreach (Int3 index in Indices)
            Local(index) = value(index);
    }

    private double Largest(Func<Int3, double> ofRow)
    {
        double largest = OwnedRows.Select(ofRow).Aggregate(Math.Max);
        return Grid.Communicator.Any(double.IsNaN(largest)) ? double.NaN : Grid.Communicator.Max(largest);
    }

    private Int3 Checked(Int3 index)
    {
        Int3 first = Grid.Block.Start;
        Int3 extent = Grid.Block.Extent(Nodes);
        Int3 local = index - first;
        for (int axis = 0; axis < 3; axis++)
        {
            if (local[axis] < 0 || local[axis] >= extent[axis])
            {
                string name = "ijk"[axis..(axis + 1)];
                int last = first[axis] + extent[axis] - 1;
                throw new ArgumentOutOfRangeException(
                    name, Invariant($"{name} is {index[axis]}; give an index from {first[axis]} to {last}."));
            }
        }

        return local;
    }
}

/// <summary>A field whose location is part of its type.</summary>
/// <typeparam name="TLocation"><see cref="Cell"/>, <see cref="Vertex"/> or a face.</typeparam>
public sealed class Field<TLocation> : Field
    where TLocation : struct, ILocation
{
    /// <summary>A field of zeros.</summary>
    public Field(Grid grid)
        : base(grid, TLocation.Nodes, null)
    {
    }

    /// <summary>A field of values given by position.</summary>
    public Field(Grid grid, Func<Vector3D, double> value)
        : this(grid)
    {
        ArgumentNullException.ThrowIfNull(value);
        Set(index => value(LocalPosition(index)));
    }

    private Field(Field lender, nint shift)
        : base(lender.Grid, TLocation.Nodes, lender.Storage.From(shift))
    {
    }

    /// <inheritdoc/>
    public override string ToString() => $"{typeof(TLocation).Name} field on {Grid}";

    /// <summary>A field in the memory of another, for use while that one is not needed.</summary>
    internal static Field<TLocation> Borrow(Field lender) => new(lender, 0);

    /// <summary>A field whose view at each offset has the value of another, a shift further on.</summary>
    internal static Field<TLocation> Borrow(Field lender, nint shift) => new(lender, shift);

    internal override Field Like() => new Field<TLocation>(Grid);

    internal static Field<TLocation> FromIndices(Grid grid, Func<Int3, double> value)
    {
        Field<TLocation> field = new(grid);
        field.Set(value);
        return field;
    }
}
