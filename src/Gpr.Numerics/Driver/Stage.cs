namespace Gpr.Numerics;

internal enum StepFault
{
    None,
    NotFinite,
    Negative,
    PressureDiverged,
    ShearDiverged,
    HeatDiverged,
    TooCold,
}

/// <summary>One stage of an explicit step. It reads the state now, and writes its part of the next.</summary>
/// <param name="Name">What it does.</param>
/// <param name="Run">Runs it, and says what went wrong. Every process gets the same answer.</param>
internal sealed record Stage(string Name, Func<StepFault> Run)
{
    /// <summary>A stage that cannot fail.</summary>
    public static Stage Of(string name, Action run) => new(name, () =>
    {
        run();
        return StepFault.None;
    });
}
