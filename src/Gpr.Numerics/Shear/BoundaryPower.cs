namespace Gpr.Numerics;

/// <summary>
/// The work that boundaries and the body force do on the material, which is all that changes its energy.
/// </summary>
internal sealed class BoundaryPower(Workspace work)
{
    private double last;

    public SavedNumber Saved => new("power", () => last, value => last = value, double.IsFinite);

    /// <summary>
    /// This process's share of the work in the step that has just ended, by the trapezoidal rule unless it began with a
    /// jump.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public double Over(double step, bool wasSmooth)
    {
        double sides = 0;
        for (int side = 0; side < work.Problem.Sides.Length; side++)
        {
            Boundary boundary = work.Problem.Sides[side];
            if (work.Block.AtEnd(side / 2, side % 2)
                && (boundary.Moves || boundary.Kind == BoundaryKind.Outlet || boundary.SlipLength > 0))
                sides += (2 * (side % 2) - 1) * Through(side / 2, side % 2) / work.Grid.Spacing[side / 2];
        }

        double power = (work.Grid.Communicator.Sum(sides) + OfForce()) * work.Grid.CellVolume;
        double mean = wasSmooth ? (power + last) / 2 : power;
        last = power;
        return work.Grid.IsRoot ? step * mean : 0;
    }

    private double OfForce()
    {
        BodyForce body = work.Problem.Options.BodyForce;
        Scaled density = work.Problem.DensityVaries ? new(1, work.Now.Density) : new(work.Problem.Material.Density, null);
        double sum = 0;
        for (int component = 0; body != BodyForce.None && component < work.Components; component++)
        {
            Scaled force = work.Drive.ForceAlong(component);
            ForcePower power = new(force, body.Acceleration[component], density, work.CellVelocity[component].View);
            sum += work.Sweeper.Sum(Axes.None, power).First;
        }

        return sum;
    }

    /// <summary>The sum over a side's faces of (σ − pI)v − ρv²v/2, along its axis.</summary>
    [MethodImpl(AggressiveOptimization)]
    private double Through(int axis, int end)
    {
        StateFields now = work.Now;
        Block block = work.Block;
        Int3 extent = block.Cells.With(axis, 1);
        nint stride = block.Stride(axis), first = block.Stride((axis + 1) % 3), second = block.Stride((axis + 2) % 3);
        StrainView<GeneralMotion> general = work.Components == 3 ? new(now.Strain) : default;
        StrainView<PlanarMotion> planar = new(now.Strain);
        double sum = 0;
        for (int index = 0; index < extent.Product; index++)
        {
            Int3 face = new(index % extent.X, index / extent.X % extent.Y, index / (extent.X * extent.Y));
            nint i = block.Offset(face.With(axis, end * block.Cells[axis]));
            double OnFace(Field cells) => (cells.View[i][0] + cells.View[i - stride][0]) / 2;
            double density = work.Problem.DensityVaries ? OnFace(now.Density) : work.Problem.Material.Density;
            Wide modulus = Elasticity.Modulus(Create(density / work.Problem.Material.Density), work.RestModulus);
            Matrix3 StressAt(nint vertex) => work.Components == 3
                ? Elasticity.Stress(general.Read(vertex), modulus).ToMatrix().Lane(0)
                : Elasticity.Stress(planar.Read(vertex), modulus).ToMatrix().Lane(0);
            Matrix3 stress = work.Grid.Dimensions == 2
                ? 0.5 * (StressAt(i) + StressAt(i + first + second))
                : 0.25 * (StressAt(i) + StressAt(i + first) + StressAt(i + second) + StressAt(i + first + second));
            double carried = OnFace(now.Pressure);
            for (int component = 0; component < work.Components; component++)
            {
                double velocity = OnFace(work.CellVelocity[component]);
                carried += density * velocity * velocity / 2;
                sum += stress[component, axis] * velocity;
            }

            sum -= carried * now.Velocity[axis].View[i][0];
        }

        return sum;
    }

    private readonly struct ForcePower(Scaled force, double gravity, Scaled density, FieldView velocity) : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i) => new((force[i] + gravity * density[i]) * velocity[i]);
    }
}
