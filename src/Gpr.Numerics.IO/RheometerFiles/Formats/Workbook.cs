using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace Gpr.Numerics.IO;

/// <summary>The sheets of an Excel workbook, old or new. Formulas give the values that were saved with them.</summary>
internal static class Workbook
{
    private const int MostUnpacked = 128 << 20, MostCells = 10_000_000, MostCharacters = 32 << 20;

    public static bool Is(byte[] content) => content is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public static List<Sheet> Sheets(byte[] content, string? wanted)
    {
        try
        {
            if (content[0] == 'P')
                RequireSmall(content);
            return Read(content, wanted);
        }
        catch (Exception error) when (error is not RheometerFileException)
        {
            throw new RheometerFileException(
                default,
                $"This is no workbook that can be read: {error.Message} Save it as .xlsx with no password, or as CSV.",
                error);
        }
    }

    private static List<Sheet> Read(byte[] content, string? wanted)
    {
        // The library asks for Windows-1252 by its number.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using IExcelDataReader book = ExcelReaderFactory.CreateReader(new MemoryStream(content));
        List<Sheet> sheets = [];
        List<string> names = [];
        long cells = 0, characters = 0;
        do
        {
            names.Add(book.Name);
            if (wanted is not null && !wanted.Equals(book.Name, StringComparison.OrdinalIgnoreCase)
                && wanted != $"{names.Count}")
                continue;
            List<string> lines = [];
            while (book.Read())
            {
                string[] row = [.. Enumerable.Range(0, book.FieldCount).Select(column => Text(book.GetValue(column)))];
                cells += 1 + row.Length;
                characters += row.Sum(cell => (long)cell.Length);
                if (cells > MostCells || characters > MostCharacters)
                    throw TooLarge($"10 million cells or 32 million characters. Choose a sheet with {Remedy.Sheet}");
                lines.Add(Sheet.Join(row));
            }

            sheets.Add(new(book.Name, [.. lines]));
        }
        while (book.NextResult());

        // A name goes before a number.
        if (wanted is not null && sheets.Count > 1)
            sheets.RemoveAll(sheet => !wanted.Equals(sheet.Name, StringComparison.OrdinalIgnoreCase));
        return sheets.Count > 0 ? sheets : throw new RheometerFileException(
            default, $"There is no sheet '{wanted}'. Give {Remedy.Sheet} one of '{string.Join("', '", names.Take(30))}'.");
    }

    /// <summary>
    /// A number is written with no decimal mark, so that it agrees with that of any numbers typed as text.
    /// </summary>
    private static string Text(object? value)
    {
        string text = value switch
        {
            TimeSpan time => Invariant($"{time:c}"),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };
        if (value is not double || text.Split('E') is not [var digits, .. var power]
            || !digits.Contains('.', StringComparison.Ordinal))
            return text.Trim();
        int decimals = digits.Length - 1 - digits.IndexOf('.', StringComparison.Ordinal);
        int exponent = power is [var given] ? int.Parse(given, CultureInfo.InvariantCulture) : 0;
        return Invariant($"{digits.Replace(".", "", StringComparison.Ordinal)}E{exponent - decimals}");
    }

    /// <summary>Counts what comes out, since an archive may understate it.</summary>
    private static void RequireSmall(byte[] content)
    {
        using ZipArchive archive = new(new MemoryStream(content));
        byte[] buffer = new byte[1 << 16];
        long total = 0;
        foreach (ZipArchiveEntry entry in archive.Entries)
        {
            using Stream part = entry.Open();
            for (int read; (read = part.Read(buffer)) > 0;)
            {
                if ((total += read) > MostUnpacked)
                    throw TooLarge("128 MiB when it is unpacked. Delete what is not needed");
            }
        }
    }

    private static RheometerFileException TooLarge(string limit) =>
        new(default, $"The workbook is larger than the limit of {limit}, or export only the flow sweeps.");
}
