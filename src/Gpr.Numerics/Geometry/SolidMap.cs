namespace Gpr.Numerics;

/// <summary>
/// The obstacles as coefficients that kernels read. A face whose centre is in a body is pinned to its velocity. A vertex is
/// a laminate of body and fluid, of which only the share θ shears.
/// </summary>
internal sealed class SolidMap
{
    /// <summary>The name of the distance in output files.</summary>
    public const string Output = "distance";

    /// <summary>The least θ of a vertex that bears on a free face.</summary>
    public const double LeastShare = 0.05;

    private readonly Domain domain;
    private readonly Halo wetHalo, shareHalo;

    // A checksum of which bodies have the pinned faces that bear on the fluid.
    private long owners;

    public SolidMap(Domain domain)
    {
        this.domain = domain;
        Distance = new(domain.Problem);
        Poses = new Pose[domain.Problem.Bodies.Length];
        Wet = new(domain.Grid);
        Shearing = new(domain.Grid);
        Pockets = new(domain, this);
        Surface = new(domain.Problem.HasTravel ? (int)domain.Block.Cells.Product : 0);
        wetHalo = domain.HaloOf(1, Domain.EvenGhosts(Wet));
        shareHalo = domain.HaloOf(2, Domain.EvenGhosts(Shearing));
    }

    public DistanceField Distance { get; }

    public SolidView View => new(Distance.Values);

    /// <summary>Where the bodies are in this map.</summary>
    public Pose[] Poses { get; }

    /// <summary>Rises whenever the map changes. It is zero before there is one.</summary>
    public long Version { get; private set; }

    /// <summary>The number of free faces of each cell. A cell with none has no pressure.</summary>
    public Field<Cell> Wet { get; }

    /// <summary>θ. It is zero where no cell around is wet.</summary>
    public Field<Vertex> Shearing { get; }

    public Pockets Pockets { get; }

    /// <summary>Whether the last call of <see cref="Place"/> pinned or freed a face, or gave it to another body.</summary>
    public bool HasSwitched { get; private set; }

    /// <summary>This process's cells that a surface passes through or beside.</summary>
    public List<Int3> Surface { get; }

    private bool IsWhole { get; set; }

    /// <summary>Maps the bodies in these poses, unless it already does.</summary>
    public void Place(Pose[] poses)
    {
        HasSwitched = false;
        if (IsWhole && poses.AsSpan().SequenceEqual(Poses))
            return;

        // A function that throws leaves no map.
        IsWhole = false;
        Distance.Evaluate(poses);
        if (domain.Grid.Dimensions == 3)
            Derive<Space3D>();
        else
            Derive<Space2D>();
        poses.CopyTo(Poses, 0);
        FindSurface();
        if (domain.Problem.HasTravel && Poses.Length > 1)
            NoteOwners();
        Pockets.Find();
        if (domain.Problem.Conducts || domain.Problem.HasInterface)
            domain.Chambers.Find(Pockets, Wet);
        IsWhole = true;
        Version++;
    }

    /// <summary>The body that is nearest to any position, and the distance from it.</summary>
    public (int Body, double Distance) Nearest(Vector3D position)
    {
        (int Body, double Distance) nearest = (0, double.PositiveInfinity);
        for (int index = 0; index < Poses.Length; index++)
        {
            double distance = domain.Problem.Bodies[index].Distance(position, Poses[index]);
            nearest = distance < nearest.Distance ? (index, distance) : nearest;
        }

        return nearest;
    }

    /// <summary>The share of a cell that is fluid, to second order.</summary>
    public double FluidShare(nint cell)
    {
        Vector3D change = default;
        for (int axis = 0; axis < domain.Grid.Dimensions; axis++)
            change =
                change.With(axis, Distance[cell + domain.Block.Stride(axis)] - Distance[cell - domain.Block.Stride(axis)]);
        return Math.Clamp(0.5 + 2 * Distance[cell] / (change.Length + 1e-300), 0, 1);
    }

    /// <summary>The pressure of a cell, or if it is dry the mean of the wet ones around it.</summary>
    public double PressureBeside(Int3 cell, Field<Cell> pressure, Func<nint, double> level)
    {
        double Whole(Int3 at) => pressure.Local(at) + level(domain.Block.Offset(at));
        if (Wet.Local(cell) > 0)
            return Whole(cell);
        Int3 reach = domain.Block.NodeCount(Axes.All);
        Int3[] wet = [.. (cell - reach).Until(cell + reach + new Int3(1, 1, 1))
            .Where(at => Wet.Local(at) > 0 && !Distance.IsBeyond(Distance.Wrapped(domain.Block.Start + at)))];
        return wet.Length > 0 ? wet.Average(Whole) : level(domain.Block.Offset(cell));
    }

    /// <summary>A position, or if it is in a body the nearest one in the fluid.</summary>
    public Vector3D InFluid(Vector3D position)
    {
        var (index, distance) = Nearest(position);
        if (!(distance <= 0))
            return position;
        Body body = domain.Problem.Bodies[index];
        Vector3D foot = body.Foot(position, Poses[index]), slope = foot.IsFinite ? body.Slope(foot, Poses[index]) : default;
        Vector3D outside = foot + 0.01 * domain.Grid.LeastSpacing / slope.Length * slope;
        return domain.Grid.Contains(outside) ? outside : position;
    }

    /// <summary>Sets a field to zero on the pinned faces normal to an axis.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Block(Field faces, int axis) =>
        domain.Sweeper.Apply(faces.Nodes, new ClearPinned(View, domain.Block.Stride(axis), faces));

    /// <summary>Removes from a divergence what no pressure can: that of dry cells, and the mean of each pocket.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Reconcile(Field<Cell> divergence)
    {
        domain.Sweeper.Apply(Axes.None, new KeepWhere(Wet, divergence));
        Pockets.RemoveMeans(divergence);
    }

    /// <summary>
    /// Gives the dry cells or vertices beside wet ones the mean of those, so that one that is uncovered has it.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Extend(FieldView values, Axes nodes = Axes.None) =>
        domain.Sweeper.Apply(nodes, new WetMean(domain.Spacings, nodes == Axes.None ? Wet : Shearing, values));

    [MethodImpl(AggressiveOptimization)]
    private void Derive<TSpace>()
        where TSpace : struct, ISpace
    {
        Corners<TSpace> corners = new(domain.Grid);
        HasSwitched =
            domain.Sweeper.Greatest(Axes.None, new FreeFaces(View, domain.Spacings, domain.Components, Wet)).First > 0;
        wetHalo.Fill();
        domain.Sweeper.Apply(Axes.All, new FluidShares<TSpace>(
            corners,
            domain.Grid.Spacing,
            distance: Distance.Values.View - corners.ToVertices,
            wet: Wet.View - corners.ToVertices,
            Shearing));
        shareHalo.Fill();
    }

    private void FindSurface()
    {
        Block block = domain.Block;
        Int3 corners = new(2, 2, block.Dimensions - 1);
        Surface.Clear();
        for (int number = 0; number < block.Cells.Product; number++)
        {
            Int3 cell = block.Cells.Unfold(number);
            nint offset = block.Offset(cell);
            double sum = 0;
            for (int corner = 0; corner < corners.Product; corner++)
                sum += Shearing.View.Point(offset + block.Offset(corners.Unfold(corner)));
            if (sum > 0 && (sum < corners.Product || Wet.View.Point(offset) < 2 * domain.Components))
                Surface.Add(cell);
        }
    }

    /// <summary>A face that passes to another body jumps in velocity, as one that is pinned does.</summary>
    private void NoteOwners()
    {
        long sum = 0;
        foreach (Int3 cell in Surface)
        {
            nint offset = domain.Block.Offset(cell);
            for (int side = 0; side < 2 * domain.Components; side++)
            {
                nint stride = -domain.Block.Outward(side);
                sum += View.IsPinned(offset, stride) ? Distance.Owner(offset, stride) * (6L * offset + side + 1) : 0;
            }
        }

        HasSwitched |= domain.Grid.Communicator.Any(sum != owners);
        owners = sum;
    }

    /// <summary>It counts them, and measures the change.</summary>
    private readonly struct FreeFaces(SolidView solid, Spacings grid, int components, FieldView count) : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i)
        {
            Wide sum = Wide.Zero;
            for (int axis = 0; axis < components; axis++)
                sum += solid.Opening(i, grid.Stride(axis)) + solid.Opening(i + grid.Stride(axis), grid.Stride(axis));
            Wide change = Abs(sum - count[i]);
            count[i] = sum;
            return new(change);
        }
    }

    /// <summary>θ = ½ + d/h, with h the change of d across a cell. So cells may be long, and d need not be exact.</summary>
    private readonly struct FluidShares<TSpace>(
        Corners<TSpace> corners, Vector3D spacing, FieldView distance, FieldView wet, FieldView share) : ILaneKernel
        where TSpace : struct, ISpace
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            CornerValue d = corners.At(distance, i);
            Wide x = spacing.X * d.X, y = spacing.Y * d.Y, z = spacing.Z * d.Z;
            Wide fluid = Create(0.5) + d.Mean / (SquareRoot(x * x + y * y + z * z) + Create(1e-300));
            Mask bears = GreaterThan(corners.Mean(wet, i), Wide.Zero);
            share[i] = ConditionalSelect(bears, Clamp(fluid, Create(LeastShare), Wide.One), Wide.Zero);
        }
    }
}
