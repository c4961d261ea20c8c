using BenchmarkDotNet.Attributes;

namespace Gpr.Benchmarks;

/// <summary>One step of a Bingham cavity on one core.</summary>
[MemoryDiagnoser]
public class WholeStep
{
    private Simulation? simulation;

    [Params(64, 256)]
    public int Cells { get; set; }

    [ParamsAllValues]
    public Scheme Scheme { get; set; }

    [GlobalSetup]
    public void Start() => simulation = Cavities.Started(Cavities.Square(Cells), 600, scheme: Scheme);

    [Benchmark]
    public void Step() => simulation!.Step();

    [GlobalCleanup]
    public void Stop() => simulation?.Dispose();
}
