namespace Gpr.Numerics;

/// <summary>The stress of the present state at single points, for the forces on obstacles and sides.</summary>
internal sealed class PresentStress(Domain domain, TimeLevels levels, Magnitudes magnitudes)
{
    private readonly Grid grid = domain.Grid;

    public Matrix3 At(Int3 vertex) => levels.Now.StressAt(grid.Block.Offset(vertex), Modulus(vertex));

    /// <summary>∇·σ in a cell, times its share of the volume.</summary>
    public Vector3D Divergence(Int3 cell)
    {
        Int3 corners = new(2, 2, grid.Dimensions - 1);
        Vector3D sum = default;
        for (int number = 0; number < corners.Product; number++)
        {
            Int3 corner = corners.Unfold(number), vertex = cell + corner;
            Matrix3 stress = At(vertex);
            for (int axis = 0; axis < grid.Dimensions; axis++)
            {
                double share = grid.VolumeShare(vertex, Axes.All);
                double weight = (4 * corner[axis] - 2) * share / grid.Spacing[axis];

                // Swirl passes its moment across the radius.
                double lever = axis == 0 ? share / grid.VolumeShare(cell) : 1;
                sum += weight * new Vector3D(stress[0, axis], stress[1, axis], lever * stress[2, axis]);
            }
        }

        return 1.0 / corners.Product * sum;
    }

    private Wide Modulus(Int3 vertex)
    {
        Int3 corners = new(2, 2, grid.Dimensions - 1);
        double sum = 0;
        for (int number = 0; number < corners.Product; number++)
            sum += levels.Now.Density.Local(vertex - corners.Unfold(number));
        return magnitudes.ModulusAt(sum / corners.Product);
    }
}
