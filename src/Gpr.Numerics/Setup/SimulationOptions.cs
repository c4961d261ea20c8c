namespace Gpr.Numerics;

/// <summary>How the distortion is transported.</summary>
public enum Scheme
{
    /// <summary>
    /// Keeps the stretch of A and drops its rotation. The cheaper choice, for fluids and yield-stress flows.
    /// </summary>
    AsymptoticPreserving,

    /// <summary>Keeps the full A with its spin, and keeps its curl at round-off in a solid.</summary>
    CurlPreserving,
}

/// <summary>How a step treats shear waves.</summary>
public enum ShearMode
{
    /// <summary>Implicit for an incompressible material with no shear speed of its own, and otherwise explicit.</summary>
    /// <remarks>With obstacles, two materials, an axisymmetric grid, conduction or thixotropy, it is always
    /// implicit.</remarks>
    Automatic,

    /// <summary>Steps resolve shear waves, so they are short where c_s is high. They are of first order in time.</summary>
    Explicit,

    /// <summary>
    /// Steps follow the flow and pass over faster waves. They are of second order, and need an incompressible material.
    /// </summary>
    Implicit,
}

/// <summary>The optional parts of a simulation.</summary>
public sealed record SimulationOptions
{
    /// <summary>The scheme. The default is <see cref="Scheme.AsymptoticPreserving"/>.</summary>
    public Scheme Scheme { get; init => field = Named(value); }

    /// <summary>How a step treats shear waves. The default is <see cref="ShearMode.Automatic"/>.</summary>
    public ShearMode Shear { get; init => field = Named(value); }

    /// <summary>The body force. The default is none.</summary>
    public BodyForce BodyForce { get; init => field = Given(value); } = BodyForce.None;

    /// <summary>Heat that arises within the material. The default is none.</summary>
    public HeatSource? HeatSource { get; init; }

    /// <summary>Whether the work that flow dissipates heats the matter. By default it does not.</summary>
    public bool FrictionalHeating { get; init; }

    /// <summary>The state at time zero. The default is rest.</summary>
    public InitialConditions InitialConditions { get; init => field = Given(value); } = new();

    /// <summary>The scalars that the flow carries, each with its own name. The default is none.</summary>
    public IReadOnlyList<Tracer> Tracers { get; init => field = Tracer.Checked(value, nameof(Tracers)); } =
        Array.Empty<Tracer>();

    /// <summary>Rigid bodies in the flow or around it. The default is none.</summary>
    public IReadOnlyList<Obstacle> Obstacles { get; init => field = Obstacle.Checked(value, nameof(Obstacles)); } =
        Array.Empty<Obstacle>();

    /// <summary>
    /// A second material, which is wherever the simulation's own is not. <see cref="Material.Air"/> gives a free surface.
    /// </summary>
    public Material? Ambient { get; init; }

    /// <summary>Where the simulation's material is at the start, in the ambient one. The default is nowhere.</summary>
    public Shape? Fill { get; init; }

    /// <summary>The tension of the interface between the two materials, in N/m. The default is none.</summary>
    public double SurfaceTension { get; init => field = Require.NonNegative(value, nameof(SurfaceTension)); }

    /// <summary>
    /// The angle at which that interface meets the walls and obstacles that have none of their own, in radians within the
    /// simulation's material. It is from π/9 to 8π/9, and by default π/2.
    /// </summary>
    public double ContactAngle { get; init => field = CheckedAngle(value, nameof(ContactAngle)); } = Math.PI / 2;

    /// <summary>
    /// The most threads to use, from 1 to 1024. The default is all cores, shared between the ranks on a machine.
    /// Results do not depend on it.
    /// </summary>
    public int? Threads
    {
        get;
        init => field = value is int count ? Require.Between(count, 1, 1024, nameof(Threads)) : null;
    }

    /// <summary>
    /// An upper bound on the time step, for fast forcing or for sound waves that must be resolved. The default is none.
    /// </summary>
    public double MaxTimeStep { get; init => field = Require.PositiveOrInfinite(value, nameof(MaxTimeStep)); } =
        double.PositiveInfinity;

    /// <summary>
    /// The times at which a wall, a force or a tracer's source starts, stops or jumps. Steps land on them and start small
    /// again, with at least ten between two of them. A pulse shorter than a 3,200th of the run can be missed otherwise.
    /// </summary>
    public IReadOnlyList<double> EventTimes { get; init => field = Times(value); } = Array.Empty<double>();

    /// <summary>
    /// Gives a 2D grid the third velocity component. It comes by itself where anything drives it at time zero, so set
    /// this only for a wall or force that starts to do so later.
    /// </summary>
    public bool OutOfPlaneMotion { get; init; }

    /// <summary>Receives each warning once. The default writes it to standard error.</summary>
    public Action<string> OnWarning { get; init => field = Given(value); } =
        message => Console.Error.WriteLine($"warning: {message}");

    internal static double CheckedAngle(double angle, [CallerArgumentExpression(nameof(angle))] string name = "") =>
        Require.That(
            Math.Abs(angle / Math.PI - 0.5) < 0.389, angle, "radians from π/9 to 8π/9, which is 20° to 160°", name);

    private static double[] Times(IReadOnlyList<double>? times, [CallerMemberName] string name = "") =>
        Given(times, name).Count == 0 ? [] : [.. times!.Select(time => Require.NonNegative(time, name)).Order()];

    private static T Given<T>(T? value, [CallerMemberName] string name = "")
        where T : class => value ?? throw new ArgumentNullException(name);

    private static T Named<T>(T value, [CallerMemberName] string name = "")
        where T : struct, Enum => Enum.IsDefined(value)
        ? value
        : throw new ArgumentOutOfRangeException(name, $"{name} is {value}; give one of its named values.");
}
