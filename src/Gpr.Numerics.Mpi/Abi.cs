using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace Gpr.Numerics.Mpi;

/// <summary>
/// The constants of the MPI library that is loaded. MPICH's handles are integers and Open MPI's are addresses, and either
/// fits where an address does.
/// </summary>
internal sealed partial class Abi
{
    private const string Variable = "GPR_MPI_LIBRARY";

    private static readonly string[] Mpich =
        ["libmpich.so.12", "libmpi.so.12", "libmpi_cray.so.12", "libmpi.12.dylib", "impi.dll", "msmpi.dll"];

    private static readonly string[] OpenMpi = ["libmpi.so.40", "libmpi.40.dylib"];

    // Where Homebrew and MacPorts put libraries, and macOS does not look.
    private static readonly string[] MacFolders = ["", "/opt/homebrew/lib/", "/usr/local/lib/", "/opt/local/lib/"];

    private readonly nint library;

    private Abi(nint library)
    {
        this.library = library;
        IsOpenMpi = NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out _);
        World = Handle(0x44000000, "comm_world");
        Self = Handle(0x44000001, "comm_self");
        InfoNull = Handle(0x1c000000, "info_null");
        Double = Handle(0x4c00080b, "double");
        Byte = Handle(0x4c00010d, "byte");
        Max = Handle(0x58000001, "op_max");
        Sum = Handle(0x58000003, "op_sum");
    }

    public bool IsOpenMpi { get; }

    public nint World { get; }

    public nint Self { get; }

    public nint InfoNull { get; }

    public nint Double { get; }

    public nint Byte { get; }

    public nint Max { get; }

    public nint Sum { get; }

    public nint InPlace => IsOpenMpi ? 1 : -1;

    public nint IgnoreStatus => IsOpenMpi ? 0 : 1;

    public int NoProcess => IsOpenMpi ? -2 : -1;

    public int SharedMemory => IsOpenMpi ? 0 : 1;

    /// <summary>
    /// Loads the library that the environment names, or that the host has loaded, or that suits the launcher.
    /// </summary>
    public static Abi Load(Launcher launcher)
    {
        string[] usual = launcher.PrefersOpenMpi ? [.. OpenMpi, .. Mpich] : [.. Mpich, .. OpenMpi];
        string[] folders = OperatingSystem.IsMacOS() ? MacFolders : [""];
        string[] names = Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } given
            ? [given]
            : [.. Loaded(), .. usual.SelectMany(name => folders.Select(folder => folder + name))];
        nint handle = 0;
        if (!names.Any(name => NativeLibrary.TryLoad(name, out handle))
            || !NativeLibrary.TryGetExport(handle, "MPI_Init_thread", out _))
        {
            throw new MpiException(
                $"No MPI library was found (tried {string.Join(", ", names)}). Install MPICH or Open MPI "
                + $"(Debian: apt-get install mpich), or set {Variable} to the library's path.");
        }

        NativeLibrary.SetDllImportResolver(typeof(Abi).Assembly, (name, _, _) => name == Native.Library ? handle : 0);
        return new(handle);
    }

    private static string[] Loaded()
    {
        using Process own = Process.GetCurrentProcess();
        return [.. own.Modules.Cast<ProcessModule>().Select(module => module.FileName)
            .Where(file => LibraryName().IsMatch(file))];
    }

    private nint Handle(int ofMpich, string ofOpenMpi) =>
        IsOpenMpi ? NativeLibrary.GetExport(library, $"ompi_mpi_{ofOpenMpi}") : ofMpich;

    [GeneratedRegex(@"[/\\](?:libmpi(?:ch|_cray)?\.(?:so[.\d]*|\d+\.dylib)|(?:i|ms)mpi\.dll)$")]
    private static partial Regex LibraryName();
}
