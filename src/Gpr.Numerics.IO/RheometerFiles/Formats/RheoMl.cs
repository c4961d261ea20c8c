using System.Xml;

namespace Gpr.Numerics.IO;

/// <summary>RheoML: segments of points, in which each element is a reading with its unit.</summary>
internal static class RheoMl
{
    private const int MostColumns = 200;

    public static bool Is(string text) =>
        text.AsSpan().TrimStart() is ['<', ..] and var start
        && (start.StartsWith("<?xml") || start.StartsWith("<RheoML") || start.StartsWith("<!DOCTYPE"));

    public static List<Sheet> Sheets(string text)
    {
        XmlReaderSettings settings = new() { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null };
        using XmlReader xml = XmlReader.Create(new StringReader(text.TrimStart()), settings);
        try
        {
            List<Sheet> sheets = [];
            while (xml.Read())
            {
                if (xml is { NodeType: XmlNodeType.Element, LocalName: "ExperimentalData" })
                    sheets.Add(Segment(xml, sheets.Count + 1));
            }

            return sheets.Count > 0 ? sheets : throw new RheometerFileException(
                default, "This XML has no ExperimentalData, so it is not RheoML. Export it as RheoML, .xlsx or text.");
        }
        catch (XmlException error)
        {
            throw new RheometerFileException(
                new(error.LineNumber, null),
                $"The XML is damaged or has a DTD, which is not read. Export it again. {error.Message}", error);
        }
    }

    private static Sheet Segment(XmlReader xml, int count)
    {
        Place origin = new(((IXmlLineInfo)xml).LineNumber, null);
        string name = $"{xml.GetAttribute("DataType")} {xml.GetAttribute("SegmentNumber") ?? $"{count}"}".Trim();
        List<(string Name, string Unit)> columns = [];
        List<List<string>> points = [];
        using XmlReader segment = xml.ReadSubtree();
        for (int column = -1; segment.Read();)
        {
            if (segment is { NodeType: XmlNodeType.Element, Depth: 1 })
            {
                points.Add([]);
            }
            else if (segment is { NodeType: XmlNodeType.Element, Depth: 2 })
            {
                (string, string) heading = (segment.LocalName, segment.GetAttribute("unit") ?? "");
                if (!columns.Contains(heading) && columns.Count < MostColumns)
                    columns.Add(heading);
                column = columns.IndexOf(heading);
            }
            else if (segment is { NodeType: XmlNodeType.Text or XmlNodeType.CDATA, Depth: 3 } && column >= 0)
            {
                points[^1].AddRange(Enumerable.Repeat("", Math.Max(column + 1 - points[^1].Count, 0)));
                points[^1][column] = Unmarked(segment.Value.Trim());
            }
        }

        string header =
            Sheet.Join(columns.Select(column => column.Unit == "" ? column.Name : $"{column.Name} [{column.Unit}]"));
        return new(name, [header, .. points.Select(Sheet.Join)]) { Origin = origin };
    }

    // The point in XML is always decimal, which an exponent shows.
    private static string Unmarked(string number) =>
        number is [.., '.', _, _, _] && NumberFormat.LooksNumeric(number + "E0") ? number + "E0" : number;
}
