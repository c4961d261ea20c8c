using System.Runtime.Intrinsics.X86;

namespace Gpr.Numerics;

/// <summary>Lets a loop that leaves the memory idle fetch what later loops will touch. It changes no result.</summary>
internal static unsafe class Prefetch
{
    /// <summary>A small block stays in cache anyway.</summary>
    public static bool Helps(Block block) => Sse.IsSupported && block.Length > 2e5;

    /// <summary>A cache line holds two vectors, so two fields take turns.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Either(nint i, FieldView first, FieldView second) => Sse.Prefetch1(((i & Wide.Count) == 0 ? first : second).Origin + i);
}
