using System.Globalization;
using System.Runtime.InteropServices;
using Gpr.Numerics.Mpi;
using static Gpr.Benchmarks.Cavities;
using static Gpr.Benchmarks.Timing;

namespace Gpr.Benchmarks;

/// <summary>Every ratio on the performance page, each from measurements that take turns within this one run.</summary>
internal static class Ratios
{
    /// <summary>Prints them. A baseline is a command whose output ends in "=" and its own nanoseconds for a cell-step.</summary>
    public static void Report(string[] baseline)
    {
        Console.WriteLine($"{Wide.Count} lanes, {Environment.ProcessorCount} cores. Times are nanoseconds for a cell-step, or for a vertex.");
        if (baseline.Length > 0)
        {
            (double Theirs, double Ours)[] pairs = [.. Enumerable.Range(0, 3).Select(_ => (Number(Output(baseline)), CellSteps(Started(Square(256), 600))[0]))];
            Print("256², beside the baseline", Median(pairs.Select(pair => pair.Ours)), Median(pairs.Select(pair => pair.Theirs)));
        }

        Material gas = Cavities.Bingham with { EquationOfState = new IdealGas(1.4, 1e6) };
        Compare(["1600²", "64³", "curl-preserving", "ideal gas", "two threads"], "256²", Started(Square(1600), 60), Started(Grid.Box(1, 1, 1, 64, 64, 64), 100),
            Started(Square(256), 600, scheme: Scheme.CurlPreserving), Started(Square(256), 200, gas), Started(Square(256), 600, threads: 2), Started(Square(256), 600));
        Compare(["two threads"], "4 x 100", Started(Grid.Rectangle(0.04, 1, 4, 100), 100, threads: 2, isChannel: true), Started(Grid.Rectangle(0.04, 1, 4, 100), 100, isChannel: true));
        Simulation Gel(RelaxationLaw law) => Started(Square(128), 1500, new(1, law));
        Compare(["lambda", "struct"], "built-in law", Gel(RelaxationLaw.FromFlowCurve(rate => 1 + 0.1 * Math.Pow(rate, 0.6))), Gel(RelaxationLaw.FromFlowCurve(default(GelCurve))), Gel(new HerschelBulkley(1, 0.1, 0.6)));
        CompareImplicit();
        CompareWithCpp();
        CompareRanks();
        Machine.Report();
    }

    public static void TimeAsRank()
    {
        Grid grid = Square(512).SplitOverMpi();
        double time = CellSteps(Started(grid, 150))[0];
        if (grid.IsRoot)
            Console.WriteLine($"ns={time}");
    }

    private static double Number(string? output) => output is null ? double.NaN : double.Parse(output[(output.LastIndexOf('=') + 1)..], CultureInfo.InvariantCulture);

    private static void Print(string name, double time, double other) => Console.WriteLine($"{name,-44}{time,8:F1} /{other,8:F1} = {time / other:F2}");

    private static void Compare(string[] names, string last, params Simulation[] simulations)
    {
        double[] times = CellSteps(simulations);
        for (int index = 0; index < names.Length; index++)
            Print($"{names[index]}, beside {last}", times[index], times[^1]);
    }

    public static void CompareImplicit()
    {
        Simulation waves = Started(Square(256), 600);
        double[] times = CellSteps(
        [
            Searching(Square(256)),
            Searching(Square(256), threads: 2),
            Searching(Square(1024)),
            Searching(Grid.Box(1, 1, 1, 64, 64, 64)),
            Searching(Square(256), start: new() { Density = at => 2 - at.Y }),
            (waves, waves.Step),
        ]);
        Print("implicit iteration, beside an explicit step", times[0], times[^1]);
        string[] names = ["two threads", "1024²", "64³", "varying density"];
        for (int index = 0; index < names.Length; index++)
            Print($"{names[index]}, beside an iteration at 256²", times[index + 1], times[0]);
    }

    private static void CompareRanks()
    {
        static double On(int ranks) => Number(Output("mpiexec.mpich", "-n", $"{ranks}", "dotnet", typeof(Ratios).Assembly.Location, "--rank"));
        (double Two, double One)[] pairs = [.. Enumerable.Range(0, 3).Select(_ => (On(2), On(1)))];
        Print("two ranks, beside one, at 512² (NaN: no MPI)", Median(pairs.Select(pair => pair.Two)), Median(pairs.Select(pair => pair.One)));
    }

    // The compiler may choose wider vectors than .NET does by default.
    public static void CompareWithCpp()
    {
        CompareWithCpp("C++", "-march=native");
        CompareWithCpp("C++ at our vector width", "-march=native", $"-mprefer-vector-width={64 * Wide.Count}");
    }

    private static unsafe void CompareWithCpp(string name, params string[] flags)
    {
        string library = Path.Join(AppContext.BaseDirectory, $"kernels{flags.Length}.so");
        if (Output(["g++", "-O3", .. flags, "-fno-math-errno", "-fopenmp-simd", "-shared", "-fPIC", Path.Join(AppContext.BaseDirectory, "kernels.cpp"), "-o", library]) is null)
        {
            Console.WriteLine($"Skipped the comparison with {name}: it needs g++.");
            return;
        }

        nint handle = NativeLibrary.Load(library);
        var stress = (delegate* unmanaged[SuppressGCTransition]<nint, double*, double*, double*, double*, double*, double*, double*, double, double>)NativeLibrary.GetExport(handle, "stress");
        var relax = (delegate* unmanaged[SuppressGCTransition]<nint, double*, double*, double*, double*, double*, double, double, double, double, double>)NativeLibrary.GetExport(handle, "relax");
        VertexKernels ours = new();
        Workspace work = ours.Work;
        int count = Block.RoundUp(work.Block.Vertices.X);
        FieldStorage gradient = FieldStorage.Line1D(4 * count, _ => 1);
        double* At(Field field, int row) => field.View.Origin + row * work.Block.StrideY;
        Field[] d = work.Next.Strain, s = work.Stress;
        void Stress()
        {
            for (int row = 0; row < work.Block.Vertices.Y; row++)
                stress(count, At(d[0], row), At(d[1], row), At(d[2], row), At(s[0], row), At(s[1], row), At(s[2], row), gradient.Origin, work.RestModulus);
        }

        void Relax()
        {
            ours.RestoreTrial();
            for (int row = 0; row < work.Block.Vertices.Y; row++)
                relax(count, At(d[0], row), At(d[1], row), At(d[2], row), At(work.Now.FlowRate, row), At(work.Next.FlowRate, row), work.RestModulus, work.Step.Strain, 10, 1);
        }

        double[] times = [.. Alternate(31, [.. new[] { ours.RelaxationVector, Relax, ours.RestoreTrial, ours.StressVector, Stress }.Select(action => Repeat(50, action))])
            .Select(seconds => 1e9 * seconds / 50 / work.Block.Vertices.Product)];
        Print($"relaxation, beside {name}", times[0] - times[2], times[1] - times[2]);
        Print($"stress, beside {name}", times[3], times[4]);
    }

    private readonly struct GelCurve : IFlowCurve
    {
        public Wide Stress(Wide shearRate) => Wide.One + 0.1 * LaneMath.Pow(shearRate, 0.6);
    }
}
