namespace Gpr.Numerics;

/// <summary>
/// Selective frequency damping (Åkervik et al. 2006). If plumes keep a search for a steady state swinging, the
/// temperature is pulled towards its own running mean. A steady state is its own mean, so that is unchanged.
/// </summary>
internal sealed class SwingDamping(Domain domain, Field<Cell> temperature)
{
    // In corrections for each cell across the gap: matter circles in about the first, and the mean lasts for the second.
    private const double Circuit = 8, Memory = 2;

    // The pull within that memory, and the error of temperature after a circuit which counts as a swing.
    private const double Pull = 1.5, SwingShare = 0.02;

    // Most searches end sooner than this, and damping would slow them.
    private const int Patience = 800;

    private readonly double cells = domain.Problem.Gap / domain.Grid.LeastSpacing;
    private readonly Field<Cell> mean = new(domain.Grid);

    // The count of corrections when it began, or −1.
    private double start = -1;

    public bool IsOn => start >= 0;

    public SavedField SavedField => new("search mean temperature", mean);

    public SavedNumber SavedNumber => new("search swing start", () => start, value => start = value, double.IsFinite);

    public void Start(double count) => start = count;

    /// <summary>
    /// The count by which a search is extrapolated, and the corrections since that rose. What damping leaves is diffusion
    /// across circling streams, which shows only over many corrections.
    /// </summary>
    public (long Beat, long Offbeat) Beat(long count) =>
        IsOn ? Math.DivRem(count - (long)start, (long)Math.Ceiling(cells)) : (count, 0);

    public void ForgetMean()
    {
        if (IsOn)
            temperature.CopyTo(mean);
    }

    public void Observe(double count, double error)
    {
        if (!IsOn && domain.Problem.IsBuoyant && count > Math.Max(Circuit * cells, Patience) && error > SwingShare)
            Start(count);
    }

    public void Apply()
    {
        if (!IsOn)
            return;
        double renewed = 1 / (Memory * cells), pulled = Pull * renewed;
        domain.Sweeper.Apply(Axes.None, new LinearSum(1 - pulled, temperature, pulled, mean, temperature));
        domain.Sweeper.Apply(Axes.None, new LinearSum(1 - renewed, mean, renewed, temperature, mean));
    }
}
