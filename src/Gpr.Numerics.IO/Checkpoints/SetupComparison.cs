using System.Globalization;

namespace Gpr.Numerics.IO;

/// <summary>A set-up's description as text, and whether a saved one is the same.</summary>
internal static class SetupComparison
{
    public static Dictionary<string, string> TextOf(RunState state) =>
        state.Setup.ToDictionary(part => part.Key, part => Csv.Numbers(part.Value));

    public static void RequireSame(IReadOnlyDictionary<string, string> saved, IReadOnlyDictionary<string, string> present)
    {
        foreach (var (name, text) in present)
        {
            string other = saved.GetValueOrDefault(name, "");
            string[] mine = text.Split(','), theirs = other.Split(',');
            if (mine.Length != theirs.Length || !mine.Zip(theirs).All(pair => Agree(pair.First, pair.Second)))
            {
                string values = other.Length == 0 ? " (the file has none)"
                    : name == SetupDescription.Obstacles ? " (in their number, order, shape or motion)"
                    : text.Length + other.Length < 120 ? $" ({other} in the file, {text} here)"
                    : "";
                throw new CheckpointException(
                    $"it is from another set-up, with a different {name}{values}. "
                    + "Restore it with the options that wrote it.");
            }
        }
    }

    // The last digits of a function may differ from one machine to another.
    private static bool Agree(string first, string second) => first == second
        || (double.TryParse(first, CultureInfo.InvariantCulture, out double a)
            && double.TryParse(second, CultureInfo.InvariantCulture, out double b)
            && double.IsFinite(a)
            && Math.Abs(a - b) <= 1e-9 * Math.Abs(a));
}
