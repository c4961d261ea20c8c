namespace Gpr.Numerics;

// Where each of two materials is.
public sealed partial class FlowState
{
    /// <summary>A material's share of each cell, from 0 to 1. In an obstacle it is that of the fluid beside it.</summary>
    /// <param name="material">The simulation's material, or its <see cref="SimulationOptions.Ambient"/>.</param>
    /// <exception cref="ArgumentException">It is neither.</exception>
    public Field<Cell> Fraction(Material material) => Field<Cell>.FromIndices(Grid, FractionOf(material));

    /// <summary>A material's volume, centroid, extent and motion.</summary>
    /// <inheritdoc cref="Fraction"/>
    public MaterialRegion Region(Material material)
    {
        Func<Int3, double> fraction = FractionOf(material);
        return new RegionSurvey(solver, fraction).Measure(Integral(fraction));
    }

    /// <summary>
    /// The interface between two materials, as lines with the simulation's material on their left. A closed line ends on
    /// its first point, and any other on a side or an obstacle.
    /// </summary>
    /// <param name="z">On a 3D grid, where to cut it. The nearest layer of cells is taken.</param>
    public IReadOnlyList<IReadOnlyList<Vector3D>> InterfaceLines(double z = 0)
    {
        Vector3D plane = Inside(new(Grid.InnerRadius, 0, z));
        int layer = Grid.Dimensions == 3 ? Interpolation.Locate(Grid, plane).Cell.Z + Grid.Block.Start.Z : 0;
        Func<Int3, double> fraction = FractionOf(solver.Problem.Material);
        double DistanceAt(Int3 cell) => solver.Domain.Solids?.Distance.Values.Local(cell) ?? 1;
        return new Section(solver.Problem, layer, fraction, DistanceAt).Lines();
    }

    private Func<Int3, double> FractionOf(Material material)
    {
        bool isMain = solver.Problem.IndexOf(material) == 0;
        Field<Cell>? main = Now.Fraction;
        return cell => main is null ? 1 : isMain ? main.Local(cell) : 1 - main.Local(cell);
    }

    private bool IsSolid(Int3 cell) => solver.Domain.Solids?.Distance.Values.Local(cell) <= 0;
}
