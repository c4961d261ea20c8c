namespace Gpr.Numerics;

// Heat, what is frozen, and structure.
public sealed partial class FlowState
{
    /// <summary>
    /// The heat that leaves through a side, in W; negative where it enters. In 2D it is per unit depth. At an opening it
    /// includes the enthalpy that matter carries, counted from the simulation's <see cref="Material.Temperature"/>.
    /// </summary>
    public double HeatFlowThrough(Side side)
    {
        Orient(side);
        return HeatLeaving((int)side);
    }

    /// <summary>The heat that leaves the matter into an obstacle, in W. In 2D it is per unit depth.</summary>
    /// <exception cref="ArgumentException">The obstacle is not one of this simulation's.</exception>
    public double HeatFlowInto(Obstacle obstacle) => HeatLeaving(solver.Problem.Sides.Length + IndexOf(obstacle));

    /// <summary>The share of each cell that is frozen, from 0 to 1. It is zero in obstacles.</summary>
    public Field<Cell> SolidFraction() => Field<Cell>.FromIndices(Grid, cell => IsSolid(cell) ? 0 : FrozenIn(cell));

    /// <summary>The structure of a thixotropic material. Where the other of two materials is, it means nothing.</summary>
    /// <param name="material">The default is the simulation's material.</param>
    /// <exception cref="ArgumentException">The material is not one of this simulation's.</exception>
    public Field<Vertex> Structure(Material? material = null)
    {
        Constituent own = Now.Constituents[material is null ? 0 : solver.Problem.IndexOf(material)];
        return OnVertices(vertex => own.Structure?.Local(vertex) ?? own.Material.Structure);
    }

    private double FrozenIn(Int3 cell)
    {
        double main = Now.Fraction?.Local(cell) ?? 1;
        return main * (Now.Constituents[0].Frozen?.InCells.Local(cell) ?? 0)
            + (1 - main) * (Now.Constituents[^1].Frozen?.InCells.Local(cell) ?? 0);
    }

    /// <summary>An integral over the volumes that hold heat.</summary>
    private double OverHeated(Func<Int3, double> density) => solver.Heat is { } heat
        ? Grid.CellVolume * CompensatedSum(
            Now.Density.Indices, cell => Grid.VolumeShare(cell) * heat.Surfaces.Volume.Local(cell) * density(cell))
        : 0;

    private double HeatLeaving(int owner)
    {
        if (solver.Heat is not { } heat)
            return 0;
        heat.Transport.Fluxes.Solid?.Find(Now, Now.Velocity);
        MaterialHeat[] heats = MaterialHeat.Of(solver.Problem);
        double sum = 0;
        foreach (ref ThermalLink link in heat.Surfaces.Links)
        {
            if (link.Owner != owner)
                continue;
            double carried = heat.Surfaces.IsOpen(link) ? link.Area * CarriedIn(heat, heats, link) : 0;
            sum -= link.Ring * (heat.Effects.Entering(ref link) + carried);
        }

        return Grid.CellVolume * Grid.Communicator.Sum(sum);
    }

    /// <summary>
    /// The flux of enthalpy into an opening. Latent heat leaves with the solid, which may lag behind its melt.
    /// </summary>
    private double CarriedIn(Heat heat, MaterialHeat[] heats, in ThermalLink link)
    {
        double inflow = link.Inward * Now.Velocity[link.Side / 2].View.Point(link.Face);
        if (inflow > 0)
        {
            double main = solver.Problem.HasInterface ? solver.Problem.EnteringFraction(link.Owner, link.Position) : 1;
            return inflow * double.Lerp(
                heats[1].Enthalpy(heat.Surfaces.Entering(link, 1)),
                heats[0].Enthalpy(heat.Surfaces.Entering(link, 0)), main);
        }

        double lag = link.Inward * heat.Transport.Fluxes.Solid?.Lag[link.Side / 2].View.Point(link.Face) ?? 0;
        double share = Now.Fraction?.View.Point(link.Cell) ?? 1;
        double latent = share * heats[0].Latent * (Now.Constituents[0].Frozen?.InCells.View.Point(link.Cell) ?? 0)
            + (1 - share) * heats[1].Latent * (Now.Constituents[^1].Frozen?.InCells.View.Point(link.Cell) ?? 0);
        return inflow * Now.Heat!.Enthalpy.View.Point(link.Cell) - lag * latent;
    }
}
