namespace Gpr.Numerics;

/// <summary>
/// Gives back the heat that moving obstacles lose in one material. Their staircase swallows the cells nearest to the
/// surface and leaves ones that are further from it, so the cells along the surface get the difference.
/// </summary>
internal sealed class SweptHeat(Domain domain, ThermalSurfaces surfaces)
{
    private readonly double capacity = MaterialHeat.Of(domain.Problem)[0].LiquidCapacity;

    public static SweptHeat? For(Domain domain, ThermalSurfaces surfaces) =>
        !domain.Problem.HasInterface && domain.Problem.Bodies.Any(body => body.Moves) ? new(domain, surfaces) : null;

    /// <summary>Adds what is missing. The volume that is missing only comes from the staircase.</summary>
    /// <param name="enthalpy">The enthalpy.</param>
    /// <param name="missing">The sums of it and of ρc by which the cells fall short.</param>
    /// <param name="result">The enthalpy again, or its rate if the sums are rates.</param>
    public void Return(Field<Cell> enthalpy, in Measured missing, Field<Cell> result)
    {
        double area = 0, content = 0;
        foreach (ref ThermalLink link in surfaces.Links)
        {
            area += link.Ring * Weight(link);
            content += link.Ring * Weight(link) * enthalpy.View.Point(link.Cell);
        }

        area = domain.Sweeper.Sum(area);
        if (area == 0)
            return;
        double perArea = (missing.First - domain.Sweeper.Sum(content) / area * missing.Second / capacity) / area;
        foreach (ref ThermalLink link in surfaces.Links)
            result.View.Point(link.Cell) += perArea * Weight(link) / surfaces.Volume.View.Point(link.Cell);
    }

    private double Weight(in ThermalLink link) =>
        link.Owner - domain.Problem.Sides.Length is >= 0 and int body && domain.Problem.Bodies[body].Moves
            ? link.Area * surfaces.Volume.View.Point(link.Cell)
            : 0;
}
