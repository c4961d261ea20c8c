namespace Gpr.Numerics;

// What goes into a file of fields.
public sealed partial class FlowState
{
    private static readonly (string Name, Func<FlowState, Field[]> Components)[] UsualOutputs =
    [
        ("density", state => [state.Density()]),
        ("pressure", state => [state.Pressure()]),
        ("velocity", state => state.Velocity() is var velocity ? [velocity.X, velocity.Y, velocity.Z] : []),
        ("stress", state => state.StressEntries()),
        ("shear_rate", state => [state.ShearRate()]),
        ("relaxation_time", state => [state.RelaxationTime()]),
        ("yielded", state => [state.Yielded()]),
    ];

    internal static bool IsUsualOutput(string name) =>
        name == "temperature" || UsualOutputs.Any(output => output.Name == name);

    /// <summary>Copies of the fields that every run has, the distance from any obstacles, and what is frozen.</summary>
    internal IEnumerable<(string Name, Field[] Components)> Outputs() =>
        UsualOutputs.Select(output => (output.Name, output.Components(this)))
            .Concat(solver.Problem.HasObstacles ? [(SolidMap.Output, [Distance()])] : [])
            .Concat(solver.Problem.Melts ? [(Problem.SolidOutput, [SolidFraction()])] : []);

    /// <summary>Copies of the fields that this run declares for output.</summary>
    internal IEnumerable<(string Name, Field Field)> DeclaredOutputs()
    {
        foreach (Declared declared in Now.Declared.Where(entry => entry.Output is not null))
        {
            Field copy = declared.Field.Like();
            declared.Field.CopyTo(copy);
            yield return (declared.Output!, copy);
        }
    }

    /// <summary>The stress in the order xx, yy, zz, xy, yz, xz.</summary>
    private Field[] StressEntries()
    {
        Field[] fields = [.. Enumerable.Range(0, 6).Select(_ => new Field<Vertex>(Grid))];
        foreach (Int3 vertex in fields[0].Indices)
        {
            Matrix3 stress = vertices.Stress(vertex);
            ReadOnlySpan<double> entries = [stress.XX, stress.YY, stress.ZZ, stress.XY, stress.YZ, stress.XZ];
            for (int entry = 0; entry < fields.Length; entry++)
                fields[entry].Local(vertex) = entries[entry];
        }

        return fields;
    }
}
