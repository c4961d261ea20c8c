namespace Gpr.Numerics;

/// <summary>A checked set-up, and the facts that follow from it.</summary>
internal sealed partial class Problem
{
    /// <param name="grid">The grid.</param>
    /// <param name="material">The material.</param>
    /// <param name="boundaries">The boundaries.</param>
    /// <param name="options">The options.</param>
    /// <param name="hasTemperature">Whether the temperature may vary even if nothing here sets one.</param>
    public Problem(
        Grid grid, Material material, Boundaries boundaries, SimulationOptions options, bool hasTemperature = false)
    {
        ArgumentNullException.ThrowIfNull(grid);
        ArgumentNullException.ThrowIfNull(material);
        ArgumentNullException.ThrowIfNull(boundaries);
        Grid = grid;
        Material = material;
        Boundaries = boundaries = grid.HasAxis ? WithAxis(boundaries) : boundaries;
        Options = options;
        Materials = options.Ambient is { } ambient ? [material, ambient] : [material];
        IEnumerable<int> axes = Enumerable.Range(0, grid.Dimensions);
        Periodic = (Axes)axes.Sum(axis => Wraps(boundaries, axis) ? 1 << axis : 0);
        Period = axes.Where(axis => Periodic.Has(axis))
            .Aggregate(default(Vector3D), (period, axis) => period.With(axis, grid.Size[axis]));
        Sides = [.. Enumerable.Range(0, 2 * grid.Dimensions).Select(side => boundaries[(Side)side])];
        SidePressures = [.. Sides.Select((side, index) => side.PressureFunction?.At(CentreOf(index), 0) ?? side.Pressure)];
        double[] outlets = [.. SidePressures.Where((_, side) => Sides[side].Kind == BoundaryKind.Outlet)];
        HasOutlet = outlets.Length > 0;
        HasOpening = Sides.Any(side => side.IsOpen);
        ReferencePressure = material.EquationOfState?.ReferencePressure ?? outlets.FirstOrDefault();
        Bodies = [.. options.Obstacles.Select((obstacle, index) => new Body(obstacle, index, grid, Periodic))];
        hasTemperature |= options.InitialConditions.Temperature is not null
            || Sides.Any(side => side.Temperature is not null);
        Conducts = material.Thermal is not null
            && (hasTemperature || HeatRequest() is not null || Materials[^1].Temperature != material.Temperature);
        CarriesTemperature = hasTemperature && !Conducts && !IsCompressible;
        Ages = Materials.Any(own => own.Law.Kinetics is not null);
        Melts = Materials.Any(own => own.Thermal?.Melting is not null);
        Check(options);
        IsBuoyant =
            Conducts && options.BodyForce.Acceleration != default && Materials.Any(own => own.Thermal!.Expansion != 0);
        HeatActs = Conducts && (IsBuoyant || Melts || Materials.Any(own => own.Law.NeedsTemperature));
        foreach (double pressure in outlets.Append(ReferencePressure))
            RequireState(material.Density, pressure, "An outlet or the equation of state's reference");

        int[] confined = [.. axes.Where(axis => !Periodic.Has(axis) && !IsOpen(axis))];
        int[] measured = confined.Length > 0 ? confined : [axes.MaxBy(axis => grid.Cells[axis])];
        Gap = measured.Min(axis => grid.Size[axis]);
        GapSpacing = measured.Min(axis => grid.Spacing[axis]);
        HasTravel = Bodies.Any(body => body.Travels);
        bool bodiesVary = Bodies.Any(body => body.SpeedVaries);
        VariesInTime = options.BodyForce.VariesInTime || Sides.Any(side => side.VariesInTime) || bodiesVary || HasTravel
            || Contacts.Any(contact => contact.VariesInTime) || options.HeatSource?.Power.VariesInTime is true;
        SpeedsVary =
            Sides.Any(side => side.VelocityVaries) || options.BodyForce.FlowRate?.VariesInTime is true || bodiesVary;
        SlowestShear = axes.Sum(SlowestShearAcross);
        WallDrag = 0.75 * axes.Max(SlowestShearAcross);
        LongestSide = axes.Max(axis => grid.Size[axis]);
        LeastSlipStress = Sides.Min(side => side.Slip?.YieldStress ?? double.PositiveInfinity);
        if (IsCurved && Passages.GreatestMobility(this) is > 0 and double mobility)
        {
            // In a plane channel ψ is H²/8, and 1/ψ is a lower bound on the eigenvalue in any.
            Gap = Math.Min(Gap, Math.Sqrt(8 * mobility));
            SlowestShear = 1 / mobility;
            WallDrag = 0.75 / mobility;
        }

        double Slowness(Material own) => own.Density * own.Thermal!.HeatCapacity / own.Thermal.Conductivity;
        ConductionTime = Conducts ? Gap * Gap * Materials.Max(Slowness) : double.PositiveInfinity;
    }

    public Grid Grid { get; }

    public Material Material { get; }

    public Boundaries Boundaries { get; }

    public SimulationOptions Options { get; }

    public Boundary[] Sides { get; }

    public Axes Periodic { get; }

    /// <summary>The length of each periodic axis, and zero for the others.</summary>
    public Vector3D Period { get; }

    public Body[] Bodies { get; }

    public bool HasObstacles => Bodies.Length > 0;

    /// <summary>Whether an obstacle moves through the grid.</summary>
    public bool HasTravel { get; }

    /// <summary>Each outlet's pressure at its centre, at time zero.</summary>
    public double[] SidePressures { get; }

    public bool HasOutlet { get; }

    public bool HasOpening { get; }

    /// <summary>Whether it only gives a finer grid its start, so that its own errors are no one's concern.</summary>
    public bool IsCoarse { get; init; }

    /// <summary>Pressure and energy are stored relative to this state, or round-off would swamp a slow flow.</summary>
    public double ReferencePressure { get; }

    /// <summary>The narrowest distance between walls, which is the length scale of the shear.</summary>
    public double Gap { get; }

    public double GapSpacing { get; }

    /// <summary>Whether the speed of a boundary, or a flow rate, is a function of time.</summary>
    public bool SpeedsVary { get; }

    public bool VariesInTime { get; }

    /// <summary>
    /// A lower bound on the least eigenvalue of −∇² that the walls allow a velocity. It is zero if none holds it.
    /// </summary>
    public double SlowestShear { get; }

    /// <summary>
    /// Most of the pressure gradient of a long channel over its viscosity and mean speed. More would overshoot across
    /// it.
    /// </summary>
    public double WallDrag { get; }

    /// <summary>Whether the walls allow a flow in layers.</summary>
    public bool IsLayered => !HasObstacles && !HasInterface && Grid.Dimensions - int.PopCount((int)Periodic) <= 1;

    public double LongestSide { get; }

    /// <summary>The least stress at which matter slides along a wall by a slip law, or infinity.</summary>
    public double LeastSlipStress { get; }

    public bool IsImplicit => Options.Shear == ShearMode.Automatic
        ? !IsCompressible && (Material.ShearSpeed is null || IsCurved || HasInterface || Evolves)
        : Options.Shear == ShearMode.Implicit;

    /// <summary>Whether the flow is in anything but a Cartesian box.</summary>
    public bool IsCurved => Grid.IsAxisymmetric || HasObstacles;

    /// <summary>Whether the solver is free to make all elastic strain negligible.</summary>
    public bool IsRigid => IsImplicit && Material.ShearSpeed is null && Materials[^1].ShearSpeed is null;

    /// <summary>Whether pressure comes from the energy of each cell. Otherwise only the total is kept.</summary>
    public bool KeepsCellEnergy => DensityVaries && !IsImplicit;

    /// <summary>Whether there is a temperature that is only carried along.</summary>
    public bool CarriesTemperature { get; }

    public bool CarriesScalars => IsDilated || CarriesTemperature;

    /// <summary>
    /// Whether a steady search holds the temperature, which is then carried to its own steady state in turn.
    /// </summary>
    public bool SettlesTemperatureApart => CarriesTemperature && !DensityVaries && Sides.Any(side => side.Admits);

    /// <summary>Whether the resistance to one shear rate differs from place to place.</summary>
    public bool ViscosityVaries => LawVaries(Material) || HasInterface;

    public bool CoefficientsVary => ViscosityVaries || DensityVaries;

    public bool KeepsRotation => Options.Scheme == Scheme.CurlPreserving;

    /// <summary>Whether any matter is a solid whose distortion must stay free of curl.</summary>
    public bool KeepsCurl => KeepsRotation && !IsRigid && !Material.Law.IsFluid;

    public bool IsCompressible => Material.EquationOfState is not null;

    /// <summary>Whether the material's own density varies, and with it its modulus.</summary>
    public bool IsDilated =>
        IsCompressible || Options.InitialConditions is { Density: not null } or { Distortion: not null };

    public bool DensityVaries => IsDilated || HasInterface;

    /// <summary>Whether one material's resistance differs from place to place.</summary>
    public bool LawVaries(Material material) => CurveVaries(material) || material.FlowLaw.Freezes;

    /// <summary>The same, apart from what is frozen.</summary>
    public bool CurveVaries(Material material) => (material.Law.NeedsTemperature && (CarriesScalars || Conducts))
        || material.Law.Kinetics is not null
        || (IsDilated && !IsRigid);

    /// <summary>Whether matter can flow through the domain along an axis.</summary>
    public bool IsOpen(int axis) =>
        axis >= Grid.Dimensions
            || Boundaries[axis, 0].Kind != BoundaryKind.Wall
            || Boundaries[axis, 1].Kind != BoundaryKind.Wall;

    /// <summary>The wall stress of a channel under a body force of this size, and a stress from the boundaries.</summary>
    public double DrivingStress(double force, double stress)
    {
        // Pressure bears a uniform force in a closed direction.
        Vector3D uniform = Options.BodyForce.Uniform + Material.Density * Options.BodyForce.Acceleration;
        Vector3D open = new(IsOpen(0) ? uniform.X : 0, IsOpen(1) ? uniform.Y : 0, IsOpen(2) ? uniform.Z : 0);
        double share = uniform == default || DensityVaries ? 1 : open.Length / uniform.Length;
        return share * force * Gap / 2 + stress;
    }

    /// <summary>Whether anything moves matter along z at a time. It samples every function once.</summary>
    public bool LeavesPlane(double time)
    {
        BodyForce force = Options.BodyForce;
        if (Grid.Dimensions == 3 || Options.OutOfPlaneMotion || force.Uniform.Z != 0 || force.Acceleration.Z != 0)
            return true;
        if (force is { FlowRate: not null, FlowAxis: 2 })
            return true;

        if (Bodies.Any(
            body => body.MotionAt(time).Velocity.Z != 0 || (Grid.IsAxisymmetric && body.Obstacle.Spin is not null)))
            return true;

        // The hoop stress of an elastic material does not follow from the other two.
        if (Grid.IsAxisymmetric && !IsRigid)
            return true;
        InitialConditions initial = Options.InitialConditions;
        Block block = Grid.Block;
        bool InVolume(Vector3D position) => (force.Function?.Invoke(position, time).Z ?? 0) != 0
            || (initial.Velocity?.Invoke(position).Z ?? 0) != 0
            || (initial.Distortion?.Invoke(position) is Matrix3 a && (a.XZ, a.YZ, a.ZX, a.ZY) != (0, 0, 0, 0));
        bool OnSide(int side) => FacesOf(side).Any(
            face => Sides[side].VelocityAt(face, time).Z != 0 || (Sides[side].Traction?.Invoke(face, time).Z ?? 0) != 0);
        bool hasFunctions = force.Function is not null || initial.Velocity is not null || initial.Distortion is not null;
        IEnumerable<Int3> cells = hasFunctions ? block.Start.Until(block.Start + block.Cells) : [];
        return Grid.Communicator.Any(
            Enumerable.Range(0, Sides.Length).Any(OnSide) || cells.Any(cell => InVolume(Grid.Position(cell, Axes.None))));
    }

    /// <summary>The indices of the sides of some kind.</summary>
    public IEnumerable<int> SidesWhere(Func<Boundary, bool> isOfKind) =>
        Enumerable.Range(0, Sides.Length).Where(side => isOfKind(Sides[side]));

    /// <summary>The centres of the faces of a whole side.</summary>
    public IEnumerable<Vector3D> FacesOf(int side)
    {
        int axis = side / 2;
        return default(Int3).Until(Grid.Cells.With(axis, 1))
            .Select(cell => Grid.OnSide(Grid.Position(cell, Axes.None), side));
    }

    private Vector3D CentreOf(int side)
    {
        Vector3D centre = new(Grid.Edge(0, 0.5), Grid.Size.Y / 2, Grid.Dimensions == 3 ? Grid.Size.Z / 2 : 0);
        return Grid.OnSide(centre, side);
    }

    private double SlowestShearAcross(int axis)
    {
        // An inlet holds nothing that flows through it.
        double Slip(int end) => IsOutlet(axis, end) ? double.PositiveInfinity : SlipLength(axis, end);
        double width = Grid.Size[axis], low = Slip(0), high = Slip(1);
        double Half(double reach, double slip) => 1 / (Math.Pow(2 * reach / Math.PI, 2) + reach * slip);
        return Math.Max(Half(width / 2, Math.Max(low, high)), Half(width, Math.Min(low, high)));
    }
}
