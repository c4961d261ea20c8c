namespace Gpr.Numerics;

/// <summary>
/// One over the diagonal of a row. Most rows have that of the last, and older processors take long over a division.
/// </summary>
internal sealed class InverseDiagonal(int count)
{
    private readonly FieldStorage line = FieldStorage.Line1D(count);
    private double kept = double.NaN;

    /// <param name="across">What the capacity and the other axes add. Its last bits, in which rows differ, are cut.</param>
    /// <param name="along">What the row's own axis adds.</param>
    [MethodImpl(AggressiveInlining)]
    public FieldView For(double across, FieldView along)
    {
        across = Sweeper.Cut(across);
        if (across != kept)
            Find(across, along);
        return line.View;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Find(double across, FieldView along)
    {
        FieldView inverse = line.View;
        for (nint i = 0; i < count; i += Wide.Count)
            inverse[i] = Wide.One / (Create(across) + along[i]);
        kept = across;
    }
}
