namespace Gpr.Numerics;

// What follows from materials that change as they flow: by heat, or by their structure.
internal sealed partial class Problem
{
    /// <summary>The name of the frozen share in output files.</summary>
    public const string SolidOutput = "solid_fraction";

    /// <summary>Whether heat is conducted. Otherwise a temperature is at most carried along.</summary>
    public bool Conducts { get; }

    public bool Melts { get; }

    public bool IsBuoyant { get; }

    /// <summary>Whether a material is thixotropic.</summary>
    public bool Ages { get; }

    public bool Evolves => Conducts || Ages;

    /// <summary>Whether the viscosity jumps by decades from one vertex to the next.</summary>
    public bool HasJumps => HasInterface || Melts;

    /// <summary>Whether the flow depends on the conducted temperature.</summary>
    public bool HeatActs { get; }

    /// <summary>The time in which heat diffuses across the gap, in the material that is slowest to conduct.</summary>
    public double ConductionTime { get; }

    /// <summary>What heats each side, and then each obstacle.</summary>
    public IEnumerable<ThermalContact> Contacts =>
        Sides.Select(side => side.Contact).Concat(Options.Obstacles.Select(obstacle => obstacle.Contact));

    /// <summary>The name of a material's structure in output files.</summary>
    public static string StructureOutput(int material) => material == 0 ? "structure" : "ambient_structure";

    /// <summary>What in the set-up makes sense only if heat is conducted.</summary>
    private string? HeatRequest()
    {
        int side = Array.FindIndex(Sides, own => own.Contact.IsGiven && !own.Admits);
        return side >= 0 ? $"boundaries.{(Side)side} has a temperature, a heat flux or a heat transfer"
            : Options.Obstacles.Any(obstacle => obstacle.Contact.IsGiven) ? "An obstacle is heated or cooled"
            : Options.HeatSource is not null ? "options.HeatSource is given"
            : Options.FrictionalHeating ? "options.FrictionalHeating is set"
            : Materials.Any(own => own.Thermal?.Melting is not null) ? "A material melts"
            : null;
    }

    private string? ChangeFault()
    {
        const string Remedy = "give it Thermal = new(conductivity, heatCapacity).";
        string refused = $"which does not work with {(Conducts ? "conduction" : "a thixotropic law")}; leave it out.";
        string? structure = Options.InitialConditions.Structure is not null ? "options.InitialConditions"
            : Sides.Any(side => side.Structure is not null) ? "An inflow"
            : null;
        IEnumerable<string> outputs = Materials.Index()
            .Where(own => own.Item.Law.Kinetics is not null)
            .Select(own => StructureOutput(own.Index))
            .Concat(Melts ? [SolidOutput] : []);
        return HeatRequest() is { } request && Material.Thermal is null
                ? $"{request}, but material conducts no heat; {Remedy}"
            : Grid.Dimensions == 2 && (Boundaries.Back.Contact.IsGiven || Boundaries.Front.Contact.IsGiven)
                ? "boundaries.Back or Front is heated, but a 2D grid has neither; use a HeatSource or a 3D grid."
            : Conducts && Materials[^1].Thermal is null ? $"material conducts heat, but options.Ambient does not; {Remedy}"
            : structure is not null && Material.Law.Kinetics is null
                ? $"{structure} has a Structure, but material has no thixotropic law; give it one, or leave that out."
            : !Evolves ? null
            : IsCompressible ? $"material has an equation of state, {refused}"
            : !IsImplicit ? $"options.Shear is Explicit, {refused}"
            : KeepsRotation ? $"options.Scheme is CurlPreserving, {refused}"
            : IsDilated ? $"options.InitialConditions has a Density or a Distortion, {refused}"
            : Options.Tracers.FirstOrDefault(tracer => outputs.Contains(tracer.Name)) is { } clash
                ? $"options.Tracers has one named '{clash}', as an output of this material is; rename it."
            : null;
    }
}
