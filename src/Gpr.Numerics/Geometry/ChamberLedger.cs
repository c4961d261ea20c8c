using System.Runtime.InteropServices;

namespace Gpr.Numerics;

/// <summary>
/// What each chamber held at the start of a step. If the obstacles then join or part any, all count as one for that step.
/// </summary>
internal sealed class ChamberLedger(Chambers chambers)
{
    private readonly List<Measured> totals = new(64);
    private long layout;

    public int Count => IsKept ? totals.Count : 1;

    private bool IsKept => layout == chambers.Layout;

    public (Chamber Chamber, Measured Total) this[int index]
    {
        get
        {
            if (IsKept)
                return (chambers[index], totals[index]);
            Measured sum = default;
            foreach (Measured total in totals)
                sum += total;
            return (Chamber.Whole, sum);
        }
    }

    /// <summary>Gives a place for the total of each present chamber.</summary>
    public Span<Measured> Open()
    {
        layout = chambers.Layout;
        CollectionsMarshal.SetCount(totals, chambers.Count);
        return CollectionsMarshal.AsSpan(totals);
    }
}
