using System.Runtime.InteropServices;

namespace Gpr.Numerics;

/// <summary>The way from a cell's centre along an axis to a side or an obstacle, and what heats it there.</summary>
internal struct ThermalLink
{
    /// <summary>The cell, and the offset to its neighbour beyond the surface.</summary>
    public nint Cell, Outward;

    /// <summary>The side of the cell that it leaves by, and the surface's place in <see cref="Problem.Contacts"/>.</summary>
    public int Side, Owner;

    public Vector3D Position;

    /// <summary>Its length, and the cell's volume over the mean.</summary>
    public double Length, Ring;

    /// <summary>
    /// Over the cell's volume: the area that conducts along it, and the area of surface that it stands for.
    /// </summary>
    public double Section, Area;

    /// <summary>T∞, h and q of its <see cref="ThermalContact"/>, as they now are.</summary>
    public double Outside, Coefficient, Flux;

    /// <summary>The heat that enters per volume of the cell is Load − Anchor·T.</summary>
    public double Load, Anchor;

    public readonly nint Face => Cell + Math.Max(Outward, 0);

    public readonly double Inward => Outward < 0 ? 1 : -1;
}

/// <summary>
/// The cells that hold heat, and their links to sides and obstacles. A cell does if its centre is in the fluid. A link ends
/// on the true surface, which is of second order for a given temperature (Gibou, Fedkiw, Cheng and Kang 2002).
/// </summary>
internal sealed class ThermalSurfaces(Domain domain)
{
    // Shorter links would only stiffen the equation.
    private const double LeastLength = 0.01, LeastVolume = 0.25;

    private readonly Problem problem = domain.Problem;
    private readonly ThermalContact[] contacts = [.. domain.Problem.Contacts];
    private readonly List<ThermalLink> links = [];
    private Halo? halo;
    private long mapVersion = -1;
    private (double Time, int Reading) read;

    /// <summary>
    /// The fluid that each cell stands for, over its own volume. It is zero in obstacles and beyond sides.
    /// </summary>
    public Field<Cell> Volume { get; } = new(domain.Grid);

    public Span<ThermalLink> Links => CollectionsMarshal.AsSpan(links);

    /// <summary>A hash of this process's values.</summary>
    public ulong Hash { get; private set; }

    private SurfacePatch Patches => new(problem, domain.Solids!);

    /// <summary>Follows the obstacles, and reads the user's functions just before a time.</summary>
    public void MoveTo(double time)
    {
        long version = domain.Solids?.Version ?? 0;
        if (version == mapVersion && read.Reading == domain.Reading && (read.Time == time || !problem.VariesInTime))
            return;
        if (version != mapVersion)
            Map();
        mapVersion = version;
        read = default;
        DriveBounds values = default;
        foreach (ref ThermalLink link in Links)
        {
            Evaluate(ref link, Switches.Before(time));
            values.Mark(link.Outside);
            values.Mark(link.Flux);
        }

        Hash = values.Hash;
        read = (time, domain.Reading);
    }

    /// <summary>The temperature with which a material enters at a link on an open side.</summary>
    public double Entering(in ThermalLink link, int material) =>
        contacts[link.Owner].IsGiven ? link.Outside : problem.Materials[material == 0 ? 0 : ^1].Temperature;

    public bool IsOpen(in ThermalLink link) => link.Owner < problem.Sides.Length && problem.Sides[link.Owner].IsOpen;

    private void Evaluate(ref ThermalLink link, double time)
    {
        ThermalContact contact = contacts[link.Owner];
        link.Outside = contact.Outside?.At(link.Position, time) ?? 0;
        link.Coefficient = contact.Coefficient;
        link.Flux = contact.Flux?.At(link.Position, time) ?? 0;
        if (!IsOpen(link))
            return;

        // An opening is held at the temperature of what it feeds in, and is otherwise insulated.
        Boundary side = problem.Sides[link.Owner];
        double inflow = link.Inward * side.VelocityAt(link.Position, time)[link.Side / 2];
        link.Coefficient = side.IsInlet || inflow > 0 || (inflow < 0 && contact.IsGiven) ? double.PositiveInfinity : 0;
        if (!contact.IsGiven)
        {
            double main = problem.HasInterface ? problem.EnteringFraction(link.Owner, link.Position) : 1;
            link.Outside = problem.Materials[main >= 0.5 ? 0 : ^1].Temperature;
        }
    }

    private void Map()
    {
        links.Clear();
        Block block = domain.Block;
        for (int number = 0; number < block.Cells.Product; number++)
        {
            Int3 cell = block.Cells.Unfold(number);
            double volume = domain.Solids?.Distance[block.Offset(cell)] <= 0 ? 0 : 1, gain = 0;
            for (int side = 0; volume > 0 && side < problem.Sides.Length; side++)
                gain += Link(cell, side);
            Volume.Local(cell) = volume * Math.Max(1 + gain, LeastVolume);
        }

        halo ??= domain.HaloOf(2, [new(Volume, (_, _) => new GhostRule(0, 0))]);
        halo.Fill();
        if (mapVersion < 0 && problem.HasTravel)
            links.EnsureCapacity(4 * links.Count + 256);
    }

    /// <summary>
    /// Adds a cell's link on one side, if it has one, and gives the volume between that face and the surface.
    /// </summary>
    private double Link(Int3 cell, int side)
    {
        Block block = domain.Block;
        Grid grid = domain.Grid;
        int axis = side / 2, end = side % 2;
        nint offset = block.Offset(cell), outward = block.Outward(side);
        bool isAtSide =
            !problem.Periodic.Has(axis) && block.AtEnd(axis, end) && cell[axis] == end * (block.Cells[axis] - 1);
        double own = domain.Solids?.Distance[offset] ?? 1, beyond = domain.Solids?.Distance[offset + outward] ?? 1;
        bool isCut = isAtSide ? own + beyond <= 0 : beyond <= 0;
        if (!isCut && (!isAtSide || (side == 0 && grid.HasAxis)))
            return 0;

        double share = 0.5, spacing = grid.Spacing[axis], normal = 1, patch = 1;
        Vector3D centre = Volume.LocalPosition(cell), position = grid.OnSide(centre, side);
        int owner = side;
        if (isCut)
        {
            int body = domain.Solids!.Distance.Owner(offset + outward);
            Vector3D way = Vector3D.Along((Axis)axis, (2 * end - 1) * spacing);
            position = Patches.Crossing(
                body, axis, centre, isAtSide ? position : centre + way, estimate: centre + own / (own - beyond) * way);
            share = Math.Abs(position[axis] - centre[axis]) / spacing;
            owner = problem.Sides.Length + body;
            Vector3D direction = Patches.Normal(body, position);
            normal = direction == default ? 1 : Math.Abs(direction[axis]);
            patch = contacts[owner].ActsByArea ? Patches.Section(body, axis, position, direction) : 1;
        }
        else if (domain.Solids is not null && contacts[side].ActsByArea && !problem.Sides[side].IsOpen)
        {
            patch = Patches.Section(null, axis, position, Vector3D.Along((Axis)axis, 1));
        }

        double ring = grid.VolumeShare(centre.X), widening = grid.VolumeShare(position.X) / ring;
        links.Add(new()
        {
            Cell = offset,
            Outward = outward,
            Side = side,
            Owner = owner,
            Position = position,
            Length = Math.Max(share, LeastLength) * spacing,
            Ring = ring,
            Section = (1 + widening) / (2 * spacing),
            Area = patch * normal * widening / spacing,
        });
        return (share - 0.5) * normal * normal * widening;
    }
}
