using System.Globalization;

namespace Gpr.Numerics.Mpi;

/// <summary>The threads that a rank can keep busy, whether or not its launcher has bound it to cores.</summary>
internal static class CoreShare
{
    private const int MostCores = 4096;
    private const string Status = "/proc/self/status", Entry = "Cpus_allowed_list:";

    /// <summary>
    /// One for each core that this process may run on. Where that is not known, ranks are taken to share all.
    /// </summary>
    public static double[] Allowed()
    {
        string? line = OperatingSystem.IsLinux() && File.Exists(Status)
            ? File.ReadLines(Status).FirstOrDefault(own => own.StartsWith(Entry, StringComparison.Ordinal))
            : null;
        return Allowed(line?[Entry.Length..] ?? $"0-{Environment.ProcessorCount - 1}");
    }

    /// <summary>The same from a list such as 0-3,8.</summary>
    public static double[] Allowed(string list)
    {
        double[] cores = new double[MostCores];
        foreach (string range in list.Split(','))
        {
            int[] ends =
                [.. range.Split('-').Select(end => Math.Min(int.Parse(end, CultureInfo.InvariantCulture), MostCores - 1))];
            cores.AsSpan(ends[0]..(ends[^1] + 1)).Fill(1);
        }

        return cores;
    }

    /// <summary>Its share of each of its cores, within a container's quota and what a scheduler has promised.</summary>
    /// <param name="allowed">One for each of its cores.</param>
    /// <param name="sharers">The ranks on each core.</param>
    /// <param name="usable">The cores that .NET counts, which a quota lowers.</param>
    /// <param name="promised">The scheduler's count, or zero.</param>
    public static int Threads(double[] allowed, double[] sharers, int usable, int promised)
    {
        double share = allowed.Zip(sharers, (own, all) => own > 0 ? 1 / all : 0).Sum() * Math.Min(usable / allowed.Sum(), 1);
        return Math.Clamp((int)(share + 1e-9), 1, promised > 0 ? promised : int.MaxValue);
    }
}
