namespace Gpr.Numerics;

/// <summary>
/// Gives back the heat that transport loses beside obstacles. Matter passes through cut cells that hold no heat, and a
/// moving staircase swallows the cells nearest to the surface, so the cells along the surface get the difference.
/// </summary>
internal sealed class SweptHeat(Domain domain, ThermalSurfaces surfaces)
{
    private readonly MaterialHeat[] heats = MaterialHeat.Of(domain.Problem);

    // The heat goes to the bodies that move, or else to those that are heated. Beside the rest little is lost.
    private readonly bool anyMoves = domain.Problem.Bodies.Any(body => body.Moves);

    public static SweptHeat? For(Domain domain, ThermalSurfaces surfaces) =>
        domain.Problem.Bodies.Any(body => body.Moves || (body.Obstacle.Contact.IsGiven && !domain.Problem.HasInterface))
            ? new(domain, surfaces)
            : null;

    /// <summary>Adds what is missing, as an even rise of temperature. Missing volume comes from the staircase.</summary>
    /// <param name="chamber">The chamber that misses it.</param>
    /// <param name="enthalpy">The enthalpy.</param>
    /// <param name="fraction">The main material's share of each cell, if there are two.</param>
    /// <param name="missing">The sums of the enthalpy and of ρc by which the cells fall short.</param>
    /// <param name="result">The enthalpy again, or its rate if the sums are rates.</param>
    public void Return(Chamber chamber, Field<Cell> enthalpy, Field<Cell>? fraction, in Measured missing, Field<Cell> result)
    {
        double capacity = 0, content = 0;
        foreach (ref ThermalLink link in surfaces.Links)
        {
            double weight = link.Ring * Area(chamber, link) * surfaces.Volume.View.Point(link.Cell);
            capacity += weight * Capacity(fraction, link);
            content += weight * enthalpy.View.Point(link.Cell);
        }

        capacity = domain.Sweeper.Sum(capacity);
        if (capacity == 0)
            return;
        double rise = (missing.First - domain.Sweeper.Sum(content) / capacity * missing.Second) / capacity;
        foreach (ref ThermalLink link in surfaces.Links)
            result.View.Point(link.Cell) += rise * Capacity(fraction, link) * Area(chamber, link);
    }

    private bool Loses(Body body) => anyMoves ? body.Moves : body.Obstacle.Contact.IsGiven;

    private double Capacity(Field<Cell>? fraction, in ThermalLink link) =>
        double.Lerp(heats[1].LiquidCapacity, heats[0].LiquidCapacity, fraction?.View.Point(link.Cell) ?? 1);

    private double Area(Chamber chamber, in ThermalLink link) =>
        link.Owner - domain.Problem.Sides.Length is >= 0 and int body
        && Loses(domain.Problem.Bodies[body]) && chamber.Holds(link.Cell)
            ? link.Area
            : 0;
}
