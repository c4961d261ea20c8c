// With no arguments: the ratios of docs/performance.md.
// With --kernels, --implicit, --scaling or --threads: only those to C++, of implicit shear, or of whole runs.
// With BenchmarkDotNet's, such as --filter '*': its benchmarks.
using System.Globalization;
using BenchmarkDotNet.Running;
using Gpr.Benchmarks;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
if (args is [] or ["--baseline", ..])
    Ratios.Report(baseline: args is [] ? [] : args[1..]);
else if (args is ["--kernels"])
    CppKernels.Compare();
else if (args is ["--implicit"])
    Ratios.CompareImplicit();
else if (args is ["--scaling"])
    Scaling.Report();
else if (args is ["--threads"])
    Scaling.CompareThreads();
else if (args is ["--rank"])
    Ratios.TimeAsRank();
else
    BenchmarkSwitcher.FromAssembly(typeof(VertexKernels).Assembly).Run(args);
