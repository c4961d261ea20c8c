using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Gpr.Numerics.IO;

/// <summary>From bytes to lines, and from a header's spelling to a form that can be compared.</summary>
internal static partial class TextDecoding
{
    private const int LongestLine = 20_000, MostBreaksInCell = 20;
    private const string Accented = "àáâãäéèêëìíîïòóôõöùúûüçñё¹²⁻−–μ\u00A0\u202F\u3000’′ɣ˙";
    private const string Plain = "aaaaaeeeeiiiiooooouuuucnе12---µ   ''γ\u0307";

    // Western, Cyrillic, Japanese, and simplified and traditional Chinese.
    private static readonly int[] CodePages = [1252, 1251, 932, 936, 950];

    /// <summary>
    /// Decodes by the byte-order mark; else as UTF-16 if it has the zeros of that, as UTF-8 if it is valid, or in each of
    /// Windows's code pages.
    /// </summary>
    public static IEnumerable<string> Readings(byte[] bytes)
    {
        if (bytes is [0x1F, 0x8B, ..])
            throw new RheometerFileException(default, "This is an archive. Unpack it first.");
        IEnumerable<Encoding> encodings = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => [Encoding.UTF32],
            [0, 0, 0xFE, 0xFF, ..] => [new UTF32Encoding(bigEndian: true, byteOrderMark: true)],
            [0xFF, 0xFE, ..] or [not 0, 0, _, 0, ..] => [Encoding.Unicode],
            [0xFE, 0xFF, ..] or [0, not 0, 0, ..] => [Encoding.BigEndianUnicode],
            _ when System.Text.Unicode.Utf8.IsValid(bytes) || bytes is [0xEF, 0xBB, 0xBF, ..] => [Encoding.UTF8],
            _ => CodePages.Select(page => CodePagesEncodingProvider.Instance.GetEncoding(page)!),
        };
        return encodings.Select(
            encoding => encoding.GetString(bytes).Replace("\uFEFF", "", StringComparison.Ordinal).TrimEnd('\0', '\u001A'));
    }

    /// <summary>A quoted cell that goes on over lines is joined to its first, and leaves the others empty.</summary>
    public static string[] Lines(string text)
    {
        string[] lines = text.ReplaceLineEndings("\n").Split('\n');
        for (int line = 0; line < lines.Length; line++)
        {
            if (lines[line].Length > LongestLine)
            {
                throw new RheometerFileException(
                    new(line + 1, null),
                    $"It is longer than the limit of {LongestLine} characters. Export the table as text, one point a line.");
            }

            if (lines[line].Count('"') % 2 == 1 && OpenCell().IsMatch(lines[line]))
                JoinCell(lines, line);
        }

        return lines;
    }

    /// <summary>Lower case, with no accents, and plain letters for wide and raised ones. Only γ keeps its dot.</summary>
    public static string Fold(string text)
    {
        StringBuilder folded = new(text.Length);
        foreach (char given in text)
        {
            char letter = char.ToLowerInvariant(given is >= '！' and <= '～' ? (char)(given - '！' + '!') : given);
            letter = Accented.IndexOf(letter, StringComparison.Ordinal) is >= 0 and int accented ? Plain[accented] : letter;
            bool isDot = letter == '\u0307' && folded is [.., 'γ'];
            if (isDot || char.GetUnicodeCategory(letter) is not (UnicodeCategory.NonSpacingMark or UnicodeCategory.Format))
                folded.Append(letter);
        }

        return folded.ToString();
    }

    private static void JoinCell(string[] lines, int first)
    {
        int end = Math.Min(first + 1 + MostBreaksInCell, lines.Length);
        int last = Array.FindIndex(lines, first + 1, end - first - 1, line => line.Count('"') % 2 == 1);
        if (last < 0)
            return;
        lines[first] = string.Join(' ', lines[first..(last + 1)]);
        Array.Fill(lines, "", first + 1, last - first);
    }

    [GeneratedRegex("""(?:^|[\t;,|])\s*"(?:[^"]|"")*$""", RegexOptions.NonBacktracking)]
    private static partial Regex OpenCell();
}
