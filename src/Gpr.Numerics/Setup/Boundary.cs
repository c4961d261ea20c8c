namespace Gpr.Numerics;

internal enum BoundaryKind
{
    Wall,
    Periodic,
    Inflow,
    Outlet,
}

/// <summary>
/// What happens at one side of the domain. Functions are called on the thread that runs the simulation.
/// </summary>
/// <remarks>Name the times of a short pulse in <see cref="SimulationOptions.EventTimes"/>, or it may be missed.</remarks>
public sealed partial class Boundary
{
    private Boundary(BoundaryKind kind) => Kind = kind;

    /// <summary>What leaves here enters at the opposite side, which must be periodic too.</summary>
    public static Boundary Periodic { get; } = new(BoundaryKind.Periodic);

    internal BoundaryKind Kind { get; }

    /// <summary>The velocity, unless it is uniform.</summary>
    internal Func<Vector3D, double, Vector3D>? VelocityFunction { get; private init; }

    internal bool VelocityVaries { get; private init; }

    internal bool VariesInTime =>
        VelocityVaries || TractionVaries || PressureFunction?.VariesInTime is true || Contact.VariesInTime;

    internal bool Moves => VelocityFunction is not null || UniformVelocity != default;

    private Vector3D UniformVelocity { get; init; }

    /// <inheritdoc/>
    public override string ToString()
    {
        string motion = VelocityFunction is null ? UniformVelocity.ToString() : Described(VelocityVaries);
        string pressure = PressureFunction is { } function ? Described(function.VariesInTime) : Invariant($"{Pressure}");
        string slip = Slip is not null
            ? $" with {Slip}"
            : SlipLength > 0 ? Invariant($" with slip length {SlipLength}") : "";
        return Kind switch
        {
            BoundaryKind.Periodic => "periodic",
            BoundaryKind.Outlet => $"{(IsInlet ? "inlet" : "outlet")} at pressure {pressure}",
            BoundaryKind.Inflow => $"inflow at {motion}",
            _ when Traction is not null => "wall driven by stress",
            _ when double.IsInfinity(SlipLength) => "free-slip wall",
            _ => (Moves ? $"wall moving at {motion}" : "wall") + slip,
        };
    }

    internal Vector3D VelocityAt(Vector3D position, double time) =>
        VelocityFunction?.Invoke(position, time) ?? UniformVelocity;

    private static string Described(bool varies) => varies ? "a function of position and time" : "a function of position";

    private static Func<Vector3D, double, Vector3D> Steady(
        Func<Vector3D, Vector3D> function, [CallerArgumentExpression(nameof(function))] string name = "")
    {
        ArgumentNullException.ThrowIfNull(function, name);
        return (position, _) => function(position);
    }

    private Boundary Copy() => (Boundary)MemberwiseClone();
}
