using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace Gpr.Numerics.IO;

/// <summary>
/// Fields for one VTK image file (.vti), which ParaView opens. Values are written as they are, in binary. A split grid
/// gives one file too.
/// </summary>
/// <param name="grid">The grid of every field.</param>
public sealed class VtkImage(Grid grid)
{
    private readonly Grid grid = grid ?? throw new ArgumentNullException(nameof(grid));
    private readonly List<(string Name, Field[] Components)> arrays = [];

    // Names that only some runs write by themselves. A program that adds its own field under one has the last word.
    private readonly HashSet<string> replaceable = [];

    /// <summary>The time that ParaView shows.</summary>
    public double Time { get; init; }

    /// <summary>
    /// The usual fields of a simulation: density, pressure and velocity in cells; stress (xx, yy, zz, xy, yz, xz), shear
    /// rate, relaxation time and the yielded region on points; and whatever else the flow carries, under its name.
    /// </summary>
    public static VtkImage Of(Simulation simulation)
    {
        ArgumentNullException.ThrowIfNull(simulation);
        VtkImage image = new(simulation.Grid) { Time = simulation.Time };
        foreach (var (name, components) in simulation.State.Outputs())
            image.Add(name, components);
        foreach (var (name, field) in simulation.State.DeclaredOutputs())
            image.Add(name, field).replaceable.Add(name);
        return image;
    }

    /// <summary>Adds a cell or vertex field under any name that XML can hold.</summary>
    public VtkImage Add(string name, Field field) => Add(name, [field]);

    /// <summary>Adds a cell or vertex vector field.</summary>
    public VtkImage Add<TLocation>(string name, VectorField<TLocation> field)
        where TLocation : struct, ILocation
    {
        ArgumentNullException.ThrowIfNull(field);
        return Add(name, [field.X, field.Y, field.Z]);
    }

    /// <summary>Writes the file, atomically, and makes its folder if need be.</summary>
    /// <exception cref="IOException">It could not be written.</exception>
    public void Save(string path)
    {
        long[] starts = new long[arrays.Count + 1];
        static long Bytes(Field[] components) => sizeof(double) * components.Length * components[0].Count.Product;
        for (int index = 0; index < arrays.Count; index++)
            starts[index + 1] = starts[index] + sizeof(long) + Bytes(arrays[index].Components);
        byte[] head = Encoding.UTF8.GetBytes(Head(starts));
        AtomicFile.Write(path, grid.Communicator, file =>
        {
            file.Write(head);
            foreach (var (_, components) in arrays)
            {
                file.Write(BitConverter.GetBytes(Bytes(components)));
                file.Write(components);
            }

            file.Write("\n</AppendedData>\n</VTKFile>\n"u8);
        });
    }

    private VtkImage Add(string name, Field[] components)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        Field field = components[0] ?? throw new ArgumentNullException(nameof(components));
        bool isTaken = !replaceable.Contains(name) && arrays.Any(array => array.Name == name);
        if (isTaken || !name.All(letter => XmlConvert.IsXmlChar(letter) || char.IsSurrogate(letter)))
        {
            throw new ArgumentException(
                $"name is '{name}'; give one that is not yet in this file and has no control characters.", nameof(name));
        }

        bool isOnGrid = field.Grid.Cells == grid.Cells && field.Grid.Communicator == grid.Communicator;
        if (field.Nodes is not (Axes.None or Axes.All) || !isOnGrid)
            throw new ArgumentException($"'{name}' is a {field}; give a cell or vertex field on {grid}.", nameof(name));
        if (replaceable.Remove(name))
            arrays.RemoveAll(array => array.Name == name);
        arrays.Add((name, components));
        return this;
    }

    private string Head(long[] starts)
    {
        static XElement DataArray(string name, params object[] content) =>
            new("DataArray", new XAttribute("type", "Float64"), new XAttribute("Name", name), content);
        IEnumerable<XElement> Arrays(Axes nodes) =>
            from entry in arrays.Index()
            where entry.Item.Components[0].Nodes == nodes
            select DataArray(
                entry.Item.Name,
                new XAttribute("NumberOfComponents", entry.Item.Components.Length),
                new XAttribute("format", "appended"),
                new XAttribute("offset", starts[entry.Index]));

        string extent = Invariant($"0 {grid.CellsX} 0 {grid.CellsY} 0 {(grid.Dimensions == 3 ? grid.CellsZ : 0)}");
        XElement time =
            DataArray("TimeValue", new XAttribute("NumberOfTuples", 1), new XAttribute("format", "ascii"), Time);
        XElement piece = new(
            "Piece",
            new XAttribute("Extent", extent),
            new XElement("PointData", Arrays(Axes.All)),
            new XElement("CellData", Arrays(Axes.None)));
        XElement image = new(
            "ImageData",
            new XAttribute("WholeExtent", extent),
            new XAttribute("Origin", Invariant($"{grid.InnerRadius} 0 0")),
            new XAttribute("Spacing", Invariant($"{grid.Spacing.X} {grid.Spacing.Y} {grid.Spacing.Z}")),
            new XElement("FieldData", time),
            piece);
        return $"""
            <?xml version="1.0" encoding="UTF-8"?>
            <VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">
            {image}
            <AppendedData encoding="raw">
            _
            """;
    }
}
