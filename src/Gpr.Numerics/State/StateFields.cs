namespace Gpr.Numerics;

/// <summary>Everything that is kept from one step to the next. Each field is declared here, and only here.</summary>
internal sealed class StateFields
{
    /// <summary>The row and column of each entry of a strain. Planar motion has three; a stress adds zz.</summary>
    public static readonly (int Row, int Column)[] Entries = [(0, 0), (1, 1), (0, 1), (0, 2), (1, 2), (2, 2)];

    private readonly List<Declared> declared = [];
    private readonly double ambientModulus;

    /// <param name="domain">The domain.</param>
    /// <param name="drive">The values at the boundaries.</param>
    /// <param name="uniformDensity">The density, where it never varies and so is no part of the state.</param>
    public StateFields(Domain domain, Drive drive, Field<Cell>? uniformDensity)
    {
        Problem problem = domain.Problem;
        Grid grid = domain.Grid;
        InitialValues initial = new(problem);

        Density = uniformDensity ?? Declare<Cell>(new("density", new Field<Cell>(grid))
        {
            Rule = problem.DensityRule,
            Finish = EnteringGas,
            Initial = initial.Density,
            Carriage = problem.KeepsCellEnergy || problem.HasInterface ? null : new(),
        });

        CellDensity = uniformDensity is null ? new(1, Density) : new(problem.Material.Density, null);

        CarrierDensity = !problem.KeepsCellEnergy ? Density : Declare<Cell>(new("carrier density", Density.Like())
        {
            Rule = problem.DensityRule,
            Finish = EnteringGas,
            Initial = initial.Density,
        });

        Energy = !problem.KeepsCellEnergy ? null : Declare<Cell>(new("energy", new Field<Cell>(grid)));

        Pressure = Declare<Cell>(new("pressure", new Field<Cell>(grid))
        {
            Rule = problem.PressureRule,
            Finish = (ghosts, layers) => drive.Outlets.AddTo(ghosts, layers, CarrierDensity),
            Initial = initial.Pressure,
            IsRefined = true,
        });

        Velocity = domain.ForComponents(component => Declare(new(Name("velocity", component), Faces(component))
        {
            Rule = (axis, end) => problem.FilterRule(component, axis, end),
            Initial = initial.Velocity(component),
            IsRefined = true,
        }));

        Constituents = [.. problem.Materials.Select(OfMaterial)];
        ambientModulus = problem.AmbientModulus;

        Fraction = !problem.HasInterface ? null : Declare<Cell>(new("fraction", new Field<Cell>(grid))
        {
            Initial = problem.Options.Fill is { } fill ? new InitialFill(domain, fill).At : null,
            Output = Problem.FractionOutput,
        });

        PathRate = OnPaths("path rate");

        PathCurvature = OnPaths("path curvature");

        Temperature = !problem.CarriesTemperature ? null : Declare<Vertex>(new("temperature", Vertices())
        {
            Initial = at => initial.TemperatureOf(0, at),
            Output = "temperature",
            Carriage = new() { IsIntensive = true, Inflow = side => problem.Boundaries[side].Temperature },
        });

        if (problem.Conducts)
        {
            Temperature = Declare<Vertex>(new("temperature", Vertices()) { Output = "temperature" });
            int fluxes = problem.Materials.Any(own => own.Thermal!.FluxRelaxationTime > 0) ? grid.Dimensions : 0;
            Heat = new(
                Enthalpy: InCells("enthalpy"),
                EnthalpyRate: InCells("enthalpy rate"),
                Temperature: Declare<Cell>(new("cell temperature", new Field<Cell>(grid)) { IsRefined = true }),
                Friction: problem.Options.FrictionalHeating ? InCells("friction") : null,
                Flux: [.. Enumerable.Range(0, fluxes).Select(axis => Declare(new(Name("heat flux", axis), Faces(axis))))]);
        }

        HasFlowed = !problem.KeepsRotation ? null : Declare<Vertex>(new("has flowed", Vertices()));

        Distortion = [.. Enumerable.Range(0, problem.KeepsRotation ? 9 : 0).Select(at => DistortionEntry(at / 3, at % 3))];

        WallSlip = OnWalls("wall slip", side => side.IsStressWall);

        WallFriction = OnWalls("wall friction", side => side.Slip is not null && problem.IsImplicit);

        foreach (Tracer tracer in problem.Options.Tracers)
            Declare(tracer.On(grid));

        Poses = new Pose[problem.Bodies.Length];

        void EnteringGas(FieldView ghosts, int layers) => drive.Gas.Impose(ghosts, layers, Pressure!);

        Field[] OnPaths(string name) => problem.HasInterface
            ? domain.ForComponents(component => Declare(new(Name(name, component), Faces(component))))
            : [];

        Field?[] OnWalls(string name, Func<Boundary, bool> hasIt) =>
            [.. Enumerable.Range(0, 9).Select(at => OnWall(name, hasIt, at / 3, at % 3))];

        Field? OnWall(string name, Func<Boundary, bool> hasIt, int normal, int component)
        {
            if (component == normal
                || component >= domain.Components
                || !problem.Sides.Skip(2 * normal).Take(2).Any(hasIt))
                return null;
            return Declare(new(Name(name, normal, component), Faces(normal))
            {
                // Like the shear strain that it stands for. Were it odd, the vertex in a corner could not follow it.
                Rule = (axis, end) => axis == normal ? GhostRule.Even : problem.StrainRule(normal, component, axis, end),
                IsRefined = true,
            });
        }

        Field Faces(int axis) => Field.OnFaces(grid, axis);

        Field Vertices() => new Field<Vertex>(grid);

        Field<Cell> InCells(string name) => Declare<Cell>(new(name, new Field<Cell>(grid)));

        Field<Vertex> StructureOf(int index, string name)
        {
            double own = problem.Materials[index].Structure;
            ScalarFunction? Entering(Boundary side) => side.Admits || (side.IsOpen && index > 0)
                ? ScalarFunction.Of("The structure of an inflow", index == 0 ? side.Structure ?? own : own)
                : null;
            return Declare<Vertex>(new(name, Vertices())
            {
                Initial = at => initial.StructureOf(index, at),
                Output = Problem.StructureOutput(index),
                Carriage = new()
                {
                    IsIntensive = true,
                    HasKinetics = true,
                    Inflow = side => Entering(problem.Boundaries[side]),
                },
            });
        }

        Constituent OfMaterial(Material material, int index)
        {
            string owner = index == 0 ? "" : "ambient ";
            Field<Vertex> Entry((int Row, int Column) entry) => StrainEntry($"{owner}strain", entry.Row, entry.Column);
            return new(
                index,
                material,
                IsRigid: problem.IsImplicit && material.ShearSpeed is null,
                Strain: [.. Entries[..(2 * domain.Components - 1)].Select(Entry)],
                FlowRate: Declare<Vertex>(new($"{owner}flow rate", Vertices())),
                Share: problem.HasInterface ? Declare<Vertex>(new($"{owner}share", Vertices())) : null)
            {
                Structure = material.Law.Kinetics is null ? null : StructureOf(index, $"{owner}structure"),
                Frozen = material.FlowLaw.Freezes
                    ? new(
                        InCells($"{owner}solid fraction"), Declare<Vertex>(new($"{owner}vertex solid fraction", Vertices())))
                    : null,
            };
        }

        Field<Vertex> StrainEntry(string name, int row, int column) =>
            Declare<Vertex>(new(Name(name, row, column), Vertices())
            {
                Rule = (axis, end) => problem.StrainRule(row, column, axis, end),
                Initial = initial.Strain(row, column),
                IsRefined = true,
            });

        Field<Vertex>? DistortionEntry(int row, int column) => domain.Components == 2 && (row == 2) != (column == 2)
            ? null
            : Declare<Vertex>(new(Name("distortion", row, column), Vertices())
            {
                Initial = at => initial.Distortion(at)[row, column],
            });
    }

    public IReadOnlyList<Declared> Declared => declared;

    public Field<Cell> Density { get; }

    /// <summary>The same for kernels, which then read no memory where it is uniform.</summary>
    public Scaled CellDensity { get; }

    /// <summary>The density before its last correction. Momentum on a face is its mean times the velocity.</summary>
    public Field<Cell> CarrierDensity { get; }

    /// <summary>Total energy per volume, less that of the reference state. The compressible scheme has it.</summary>
    public Field<Cell>? Energy { get; }

    /// <summary>Pressure less the reference pressure.</summary>
    public Field<Cell> Pressure { get; }

    /// <summary>The normal velocity on each set of faces. In 2D the z faces are the cells.</summary>
    public Field[] Velocity { get; }

    /// <summary>What each material keeps for itself.</summary>
    public Constituent[] Constituents { get; }

    /// <summary>The main material's strain.</summary>
    public Field<Vertex>[] Strain => Constituents[0].Strain;

    /// <summary>Its rate of irreversible shear in the last step.</summary>
    public Field<Vertex> FlowRate => Constituents[0].FlowRate;

    /// <summary>Its share of each cell, if there are two materials.</summary>
    public Field<Cell>? Fraction { get; }

    /// <summary>With two materials, the mean acceleration of the matter on each face in the last step.</summary>
    public Field[] PathRate { get; }

    /// <summary>The second divided difference of that matter's velocity.</summary>
    public Field[] PathCurvature { get; }

    /// <summary>The temperature that laws read: the one that is carried, or that which follows from the enthalpy.</summary>
    public Field<Vertex>? Temperature { get; }

    public ThermalFields? Heat { get; }

    /// <summary>1 where a vertex has ever flowed, for the curl-preserving scheme.</summary>
    public Field<Vertex>? HasFlowed { get; }

    /// <summary>The full A by rows, for that scheme. Entries that planar motion keeps at zero are null.</summary>
    public Field<Vertex>?[] Distortion { get; }

    /// <summary>The w of each <see cref="StressWall"/>, on its faces, at 3 × its axis + the component.</summary>
    public Field?[] WallSlip { get; }

    /// <summary>In the same places, the stress on a wall by its slip law, for implicit shear.</summary>
    public Field?[] WallFriction { get; }

    /// <summary>The force per volume that holds a given flow rate.</summary>
    public double HoldingForce { get; set; }

    /// <summary>Where each obstacle is.</summary>
    public Pose[] Poses { get; }

    public IEnumerable<SavedField> Saved => declared.Select(entry => new SavedField(entry.Name, entry.Field));

    public Declared this[string name] => declared.First(entry => entry.Name == name);

    /// <summary>The stress at one vertex, given the main material's modulus there.</summary>
    [MethodImpl(AggressiveOptimization)]
    public Matrix3 StressAt(nint vertex, Wide modulus) => Constituents is [var main, var ambient]
        ? main.ShareAt(vertex) * main.StressAt(vertex, modulus)
            + ambient.ShareAt(vertex) * ambient.StressAt(vertex, Create(ambientModulus))
        : Constituents[0].StressAt(vertex, modulus);

    public string NameOf(Field field) => declared.First(entry => entry.Field == field).Name;

    /// <summary>The declared ghosts of some fields. One that is no part of this state needs none.</summary>
    public IEnumerable<HaloField> Ghosts(params IEnumerable<Field?> fields) =>
        declared.Where(entry => fields.Contains(entry.Field)).Select(entry => entry.Ghosts);

    private static string Name(string quantity, params int[] axes) =>
        $"{quantity} {string.Concat(axes.Select(axis => "xyz"[axis]))}";

    private Field<TLocation> Declare<TLocation>(Declared entry)
        where TLocation : struct, ILocation => (Field<TLocation>)Declare(entry);

    private Field Declare(Declared entry)
    {
        declared.Add(entry);
        return entry.Field;
    }
}
