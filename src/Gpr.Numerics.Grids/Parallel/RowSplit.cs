namespace Gpr.Numerics;

/// <summary>
/// Divides rows among threads so that they finish together, though cores differ in speed and rows in work. It moves slowly,
/// so that each thread keeps what it has in cache.
/// </summary>
internal sealed class RowSplit(int threads)
{
    // The sweeps whose times are added before the split moves, and the most by which a share then changes.
    private const int Window = 64;
    private const double GreatestChange = 0.05;

    // No share falls below this part of an equal one, so a thread that was held up is still timed.
    private const double LeastShare = 0.3;

    private readonly double[] starts = [.. Enumerable.Range(0, threads + 1).Select(thread => (double)thread / threads)];
    private readonly double[] times = new double[threads];
    private int sweeps;

    /// <summary>The first row of a thread, when so many share the sweep.</summary>
    [MethodImpl(AggressiveInlining)]
    public int First(int thread, int sharing, long rows) =>
        (int)(sharing == threads ? rows * starts[thread] + 0.5 : rows * thread / sharing);

    /// <summary>Notes how long a thread took in a sweep that all shared.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Add(int thread, double time) => times[thread] += time;

    [MethodImpl(AggressiveInlining)]
    public void EndSweep()
    {
        if (++sweeps % Window == 0)
            Move();
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Move()
    {
        double mean = 0, total = 0;
        foreach (double time in times)
            mean += time / threads;
        for (int thread = 0; thread < threads; thread++)
        {
            double change = Math.Clamp(0.5 * (mean - times[thread]) / (mean + 1), -GreatestChange, GreatestChange);
            total += times[thread] = Math.Max((1 + change) * (starts[thread + 1] - starts[thread]), LeastShare / threads);
        }

        for (int thread = 1; thread < threads; thread++)
            starts[thread] = starts[thread - 1] + times[thread - 1] / total;
        Array.Clear(times);
    }
}
