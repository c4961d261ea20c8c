using System.Diagnostics;

namespace Gpr.Numerics;

/// <summary>Progress and cancellation between the steps of a run.</summary>
internal sealed class RunMonitor(Communicator ranks, IProgress<RunProgress>? progress, CancellationToken cancellation)
{
    private long lastReport = Stopwatch.GetTimestamp();

    /// <summary>Throws if the run was cancelled on any process, so that all stop after the same step.</summary>
    public void Check(Solver solver, double fraction)
    {
        if (ranks.Any(cancellation.IsCancellationRequested))
            throw new OperationCanceledException(cancellation);
        if (progress is not null && Stopwatch.GetElapsedTime(lastReport).TotalSeconds >= 0.1)
            Report(solver, fraction);
    }

    public void Report(Solver solver, double fraction)
    {
        progress?.Report(new() { Time = solver.Time, Steps = solver.Steps, Fraction = fraction });
        lastReport = Stopwatch.GetTimestamp();
    }
}
