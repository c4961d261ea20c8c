namespace Gpr.Numerics;

/// <summary>A coordinate direction.</summary>
public enum Axis
{
    /// <summary>From left to right.</summary>
    X,

    /// <summary>From bottom to top.</summary>
    Y,

    /// <summary>From back to front.</summary>
    Z,
}

/// <summary>A set of directions.</summary>
[Flags]
public enum Axes
{
    /// <summary>No direction.</summary>
    None = 0,

    /// <summary>Along x.</summary>
    X = 1,

    /// <summary>Along y.</summary>
    Y = 2,

    /// <summary>Along z.</summary>
    Z = 4,

    /// <summary>Every direction.</summary>
    All = X | Y | Z,
}

internal static class AxesExtensions
{
    public static bool Has(this Axes axes, int axis) => ((int)axes >> axis & 1) != 0;
}

/// <summary>An index or a count for each axis.</summary>
internal readonly record struct Int3(int X, int Y, int Z)
{
    public long Product => (long)X * Y * Z;

    public int this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    [MethodImpl(AggressiveInlining)]
    public static Int3 operator +(Int3 a, Int3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Int3 operator -(Int3 a, Int3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Int3 From(Func<int, int> value) => new(value(0), value(1), value(2));

    public Int3 With(int axis, int value) => new(axis == 0 ? value : X, axis == 1 ? value : Y, axis == 2 ? value : Z);

    /// <summary>The index with a running number in a box of this extent, with x running fastest.</summary>
    public Int3 Unfold(int number) => new(number % X, number / X % Y, number / (X * Y));

    /// <summary>Every index from here up to, but not including, an end, with x running fastest.</summary>
    public IEnumerable<Int3> Until(Int3 end)
    {
        for (int k = Z; k < end.Z; k++)
        {
            for (int j = Y; j < end.Y; j++)
            {
                for (int i = X; i < end.X; i++)
                    yield return new(i, j, k);
            }
        }
    }
}
