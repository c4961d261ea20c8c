namespace Gpr.Numerics;

// What obstacles bear, and where they are.
public sealed partial class FlowState
{
    /// <summary>
    /// The force of the material on an obstacle, from pressure, stress and surface tension, so with its buoyancy. On a 2D
    /// grid it is per unit depth, and on an axisymmetric one it is that on the whole body.
    /// </summary>
    /// <exception cref="ArgumentException">The obstacle is not one of this simulation's.</exception>
    public Vector3D ForceOn(Obstacle obstacle) => LoadOn(obstacle, null).Force;

    /// <summary>The torque of the material on an obstacle.</summary>
    /// <param name="obstacle">One of the simulation's obstacles.</param>
    /// <param name="about">The default is the centre of its spin, or else the origin, and moves with the obstacle.</param>
    public Vector3D TorqueOn(Obstacle obstacle, Vector3D? about = null) => LoadOn(obstacle, about).Torque;

    /// <summary>The signed distance from the nearest obstacle, negative inside. With no obstacle it is infinite.</summary>
    public Field<Cell> Distance() =>
        Field<Cell>.FromIndices(Grid, cell => solver.Domain.Solids?.Distance.Values.Local(cell) ?? double.PositiveInfinity);

    private int IndexOf(Obstacle obstacle)
    {
        ArgumentNullException.ThrowIfNull(obstacle);
        int index = Array.FindIndex(solver.Problem.Bodies, body => body.Obstacle == obstacle);
        if (index < 0)
        {
            throw new ArgumentException(
                "obstacle is not in this simulation's options.Obstacles; give the same object. "
                + "Moving, Spinning and the With methods make copies.",
                nameof(obstacle));
        }

        return index;
    }

    private Load LoadOn(Obstacle obstacle, Vector3D? about)
    {
        int index = IndexOf(obstacle);
        Vector3D centre = about is { } given
            ? Vector3D.Finite(given, nameof(about))
            : obstacle.Centre + Now.Poses[index].Shift;
        centre = Grid.Resultant(centre);
        return solver.Loads!.On(index, centre, probes.PressureLevels())
            + new ContactLines(solver.Domain, Now).OnBody(index, centre);
    }
}
