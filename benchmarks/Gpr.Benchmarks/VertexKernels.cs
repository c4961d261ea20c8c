using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;

namespace Gpr.Benchmarks;

/// <summary>Each vertex kernel on the 129² vertices of a developed Bingham cavity: the solver's own, beside the same formulas on single numbers.</summary>
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
[CategoriesColumn]
public class VertexKernels
{
    private readonly RowKernel stress, transport, relax;
    private readonly Field<Vertex>[] trial;

    public VertexKernels()
    {
        Work = Cavities.Started(Cavities.Square(128), 3000).Solver.Work;
        Kinematics<Space2D, PlanarMotion> kinematics = new(Work);
        transport = new FusedKernel(kinematics, new StrainTransport<Space2D, PlanarMotion>(Work, kinematics));
        (stress, relax) = (new VertexStress<Space2D, PlanarMotion, UniformDensity>(Work, kinematics), new Relax<Space2D, PlanarMotion>(Work, kinematics));
        Work.SweepVertices(transport);
        trial = [.. Work.Next.Strain.Select(strain => Field<Vertex>.FromIndices(Work.Grid, vertex => strain.Local(vertex)))];
    }

    internal Workspace Work { get; }

    [Benchmark(Baseline = true)]
    [BenchmarkCategory("stress")]
    public void StressScalar() => ScalarKernels.Stress(Work);

    [Benchmark]
    [BenchmarkCategory("stress")]
    public void StressVector() => Work.SweepVertices(stress);

    [Benchmark(Baseline = true)]
    [BenchmarkCategory("transport")]
    public void TransportScalar() => ScalarKernels.Transport(Work);

    [Benchmark]
    [BenchmarkCategory("transport")]
    public void TransportVector() => Work.SweepVertices(transport);

    [Benchmark(Baseline = true)]
    [BenchmarkCategory("relaxation")]
    public void RelaxationScalar()
    {
        RestoreTrial();
        ScalarKernels.Relax(Work, 10, 1);
    }

    [Benchmark]
    [BenchmarkCategory("relaxation")]
    public void RelaxationVector()
    {
        RestoreTrial();
        Work.SweepVertices(relax);
    }

    /// <summary>Relaxation works in place, so every version of it starts with this copy.</summary>
    internal void RestoreTrial()
    {
        for (int entry = 0; entry < trial.Length; entry++)
            trial[entry].Storage.All.CopyTo(Work.Next.Strain[entry].Storage.All);
    }
}
