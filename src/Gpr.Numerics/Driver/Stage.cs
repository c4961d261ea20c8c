namespace Gpr.Numerics;

/// <summary>One stage of a step. It reads the state now, and writes its part of the next.</summary>
internal interface IStage
{
    /// <summary>Runs the stage, and says what went wrong if it failed. Every process gets the same answer.</summary>
    StepFault Run();
}

internal enum StepFault
{
    None,
    NotFinite,
    Negative,
    PressureDiverged,
    ShearDiverged,
}

/// <summary>
/// Specialises a kernel at compile time. An incompressible material of one density needs neither a density nor an
/// energy in each cell: nothing that it does depends on them.
/// </summary>
internal interface IDensity
{
    static abstract bool Varies { get; }
}

internal readonly struct UniformDensity : IDensity
{
    public static bool Varies => false;
}

internal readonly struct VariableDensity : IDensity
{
    public static bool Varies => true;
}
