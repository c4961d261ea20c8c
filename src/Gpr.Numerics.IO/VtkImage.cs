using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace Gpr.Numerics.IO;

/// <summary>Fields for one VTK image file (.vti), which ParaView opens. Values are written as they are, in binary. A split grid gives one file too.</summary>
/// <param name="grid">The grid of every field.</param>
public sealed class VtkImage(Grid grid)
{
    private readonly Grid grid = grid ?? throw new ArgumentNullException(nameof(grid));
    private readonly List<(string Name, Field[] Components)> arrays = [];

    /// <summary>The time that ParaView shows.</summary>
    public double Time { get; init; }

    /// <summary>
    /// The usual fields of a simulation: density, pressure and velocity in cells; stress (xx, yy, zz, xy, yz, xz), shear rate,
    /// relaxation time and the yielded region on points.
    /// </summary>
    public static VtkImage Of(Simulation simulation)
    {
        ArgumentNullException.ThrowIfNull(simulation);
        FlowState state = simulation.State;
        return new VtkImage(simulation.Grid) { Time = simulation.Time }
            .Add("density", state.Density()).Add("pressure", state.Pressure()).Add("velocity", state.Velocity())
            .Add("stress", state.StressEntries())
            .Add("shear_rate", state.ShearRate()).Add("relaxation_time", state.RelaxationTime()).Add("yielded", state.Yielded());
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
        for (int index = 0; index < arrays.Count; index++)
            starts[index + 1] = starts[index] + sizeof(long) + sizeof(double) * arrays[index].Components.Length * arrays[index].Components[0].Count.Product;
        byte[] head = Encoding.UTF8.GetBytes(Head(starts));
        AtomicFile.Write(
            path, grid.Communicator,
            file =>
            {
                for (int index = 0; index < arrays.Count; index++)
                    AtomicFile.WriteFields(file, head.Length + starts[index] + sizeof(long), arrays[index].Components);
            },
            file =>
            {
                RandomAccess.Write(file, head, 0);
                for (int index = 0; index < arrays.Count; index++)
                    RandomAccess.Write(file, BitConverter.GetBytes(starts[index + 1] - starts[index] - sizeof(long)), head.Length + starts[index]);
                RandomAccess.Write(file, "\n</AppendedData>\n</VTKFile>\n"u8, head.Length + starts[^1]);
            });
    }

    private VtkImage Add(string name, Field[] components)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        Field field = components[0] ?? throw new ArgumentNullException(nameof(components));
        if (!name.All(letter => XmlConvert.IsXmlChar(letter) || char.IsSurrogate(letter)) || arrays.Any(array => array.Name == name))
            throw new ArgumentException($"name is '{name}'; give one that is not yet in this file and has no control characters.", nameof(name));
        if (field.Nodes is not (Axes.None or Axes.All) || field.Grid.Cells != grid.Cells || field.Grid.Communicator != grid.Communicator)
            throw new ArgumentException($"'{name}' is a {field}; give a cell or vertex field on {grid}.", nameof(name));
        arrays.Add((name, components));
        return this;
    }

    private string Head(long[] starts)
    {
        IEnumerable<XElement> Arrays(Axes nodes) => arrays.Select((array, index) => (array, index)).Where(entry => entry.array.Components[0].Nodes == nodes).Select(entry =>
            new XElement(
                "DataArray", new XAttribute("type", "Float64"), new XAttribute("Name", entry.array.Name), new XAttribute("NumberOfComponents", entry.array.Components.Length),
                new XAttribute("format", "appended"), new XAttribute("offset", starts[entry.index])));
        string extent = Invariant($"0 {grid.CellsX} 0 {grid.CellsY} 0 {(grid.Dimensions == 3 ? grid.CellsZ : 0)}");
        XElement image = new(
            "ImageData", new XAttribute("WholeExtent", extent), new XAttribute("Origin", "0 0 0"),
            new XAttribute("Spacing", Invariant($"{grid.Spacing.X} {grid.Spacing.Y} {grid.Spacing.Z}")),
            new XElement("FieldData", new XElement(
                "DataArray", new XAttribute("type", "Float64"), new XAttribute("Name", "TimeValue"), new XAttribute("NumberOfTuples", 1), new XAttribute("format", "ascii"), Time)),
            new XElement("Piece", new XAttribute("Extent", extent), new XElement("PointData", Arrays(Axes.All)), new XElement("CellData", Arrays(Axes.None))));
        return $"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"ImageData\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n{image}\n<AppendedData encoding=\"raw\">\n_";
    }
}
