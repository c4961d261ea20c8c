namespace Gpr.Numerics;

/// <summary>
/// A rigid body on which matter does not slip. It is at rest unless it is given a motion. A motion that leaves its surface
/// where it is, as the spin of a disc does, has a steady state; any other takes it through the grid.
/// </summary>
/// <remarks>Name the times of a short pulse in <see cref="SimulationOptions.EventTimes"/>, or it may be missed.</remarks>
public sealed partial class Obstacle
{
    /// <summary>A body at rest.</summary>
    public Obstacle(Shape shape) => Shape = shape ?? throw new ArgumentNullException(nameof(shape));

    /// <summary>Its shape, where it starts.</summary>
    public Shape Shape { get; }

    internal Func<double, Vector3D>? Velocity { get; private set; }

    internal bool VelocityVaries { get; private set; }

    /// <summary>The angular speed about <see cref="Axis"/>.</summary>
    internal Func<double, double>? Spin { get; private set; }

    internal bool SpinVaries { get; private set; }

    internal Vector3D Centre { get; private set; }

    internal Vector3D Axis { get; private set; }

    internal double? ContactAngle { get; private set; }

    /// <summary>A copy that moves at a velocity, in m/s.</summary>
    [OverloadResolutionPriority(1)]
    public Obstacle Moving(Vector3D velocity)
    {
        Vector3D.Finite(velocity);
        return WithVelocity(velocity == default ? null : _ => velocity, varies: false);
    }

    /// <summary>A copy that moves at a velocity that depends on time.</summary>
    public Obstacle Moving(Func<double, Vector3D> velocity) =>
        WithVelocity(velocity ?? throw new ArgumentNullException(nameof(velocity)), varies: true);

    /// <summary>A copy that spins.</summary>
    /// <param name="centre">A point of the axis, which moves with the body.</param>
    /// <param name="angularSpeed">In rad/s, anticlockwise as seen from the tip of the axis.</param>
    /// <param name="axis">Its direction. The default is z, or on an axisymmetric grid y.</param>
    public Obstacle Spinning(Vector3D centre, double angularSpeed, Vector3D? axis = null)
    {
        Require.Finite(angularSpeed);
        return WithSpin(centre, angularSpeed == 0 ? null : _ => angularSpeed, axis, varies: false);
    }

    /// <summary>A copy that spins at a rate that depends on time.</summary>
    /// <inheritdoc cref="Spinning(Vector3D, double, Vector3D?)"/>
    public Obstacle Spinning(Vector3D centre, Func<double, double> angularSpeed, Vector3D? axis = null) =>
        WithSpin(centre, angularSpeed ?? throw new ArgumentNullException(nameof(angularSpeed)), axis, varies: true);

    /// <summary>A copy with its own <see cref="SimulationOptions.ContactAngle"/>.</summary>
    public Obstacle WithContactAngle(double angle)
    {
        var copy = (Obstacle)MemberwiseClone();
        copy.ContactAngle = SimulationOptions.CheckedAngle(angle);
        return copy;
    }

    internal static Obstacle[] Checked(IReadOnlyList<Obstacle>? obstacles, string name)
    {
        Obstacle[] copy = [.. obstacles ?? throw new ArgumentNullException(name)];
        return copy.Contains(null) || copy.Distinct().Count() < copy.Length
            ? throw new ArgumentException($"{name} has a null, or one obstacle twice; give each once.", name)
            : copy;
    }

    private Obstacle WithVelocity(Func<double, Vector3D>? velocity, bool varies)
    {
        var copy = (Obstacle)MemberwiseClone();
        copy.Velocity = velocity;
        copy.VelocityVaries = varies;
        return copy;
    }

    private Obstacle WithSpin(Vector3D centre, Func<double, double>? spin, Vector3D? axis, bool varies)
    {
        var copy = (Obstacle)MemberwiseClone();
        copy.Centre = Vector3D.Finite(centre);
        copy.Axis = axis is { } given ? Vector3D.Direction(given, nameof(axis)) : default;
        copy.Spin = spin;
        copy.SpinVaries = varies;
        return copy;
    }
}
