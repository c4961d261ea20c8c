namespace Gpr.Numerics;

/// <summary>Interpolates a field, whose ghosts are filled, linearly to a finer grid.</summary>
internal sealed class Refinement(Field coarse, Field fine) : RowKernel
{
    private readonly (int Below, double Weight)[] alongX = Along(0, coarse, fine);
    private readonly (int Below, double Weight)[] alongY = Along(1, coarse, fine), alongZ = Along(2, coarse, fine);

    public void Apply(Domain domain) => domain.Sweep(this, domain.Block.Extent(fine.Nodes));

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        Block block = coarse.Grid.Block;
        var (j, y) = alongY[row.J];
        var (k, z) = alongZ[row.K];
        FieldView source = coarse.View + block.Offset(new(0, j, k)), target = fine.View + row.Start;
        for (int index = 0; index < alongX.Length; index++)
            target.Point(index) = Interpolation.InBox(source + alongX[index].Below, block, alongX[index].Weight, y, z);
    }

    private static (int Below, double Weight)[] Along(int axis, Field coarse, Field fine)
    {
        var places = new (int, double)[fine.Grid.Block.Extent(fine.Nodes)[axis]];
        for (int index = 0; index < places.Length; index++)
            places[index] = Interpolation.Split(coarse, fine.LocalPosition(default(Int3).With(axis, index)), axis);
        return places;
    }
}
