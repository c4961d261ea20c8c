namespace Gpr.Numerics;

/// <summary>
/// The equation that an iteration solves, (x − x_b)/k = F(x), and the weights that it solves it with.
/// </summary>
internal struct ShearStep
{
    /// <summary>1/k. It is zero for a steady state.</summary>
    public double Frequency;

    /// <summary>x_b is the last state plus this time at its last rate of change.</summary>
    public double Lead;

    /// <summary>The penalty viscosity r, where the material is stiffest.</summary>
    public double Penalty;

    /// <summary>The 1/k that corrections are made with. In a steady search it keeps convection stable.</summary>
    public double Damping;

    /// <summary>The greatest viscosity that acts on a checkerboard, which the corner stencil cannot see.</summary>
    public double Filter;

    /// <summary>The same where matter is solid. It keeps up with an r that inertia has raised.</summary>
    public double SolidFilter;

    /// <summary>Whether momentum is carried. In a parallel flow that term is round-off, and is left out.</summary>
    public bool Convects;

    /// <summary>Whether corrections are made with more than r, so that none overshoots.</summary>
    public bool IsCautious;
}

/// <summary>What one iteration changed. Each but the share is a mean over the cells.</summary>
/// <param name="Velocity">|δv|².</param>
/// <param name="Speed">|v|².</param>
/// <param name="InertialWork">ρ|δv|²/k, with the k of the corrections.</param>
/// <param name="ViscousWork">r|∇δv|².</param>
/// <param name="StressWork">‖δσ‖²/r.</param>
/// <param name="Stress">‖σ‖²/r.</param>
/// <param name="StressShare">The change of the stress over the stress, where that is definite: not in a rigid
/// plug.</param>
/// <param name="Convection">|∇·(v⊗v)|², whether or not the step includes it.</param>
/// <param name="Sliding">The squared speed of the walls whose stress is given, over that of the cells beside them.</param>
internal readonly record struct ShearChange(
    double Velocity,
    double Speed,
    double InertialWork,
    double ViscousWork,
    double StressWork,
    double Stress,
    double StressShare,
    double Convection,
    double Sliding)
{
    /// <summary>The squared change in the norm in which the iteration contracts.</summary>
    public double Work => InertialWork + ViscousWork + StressWork;

    /// <summary>
    /// The root-mean-square change of velocity, with that which the change of stress is about to cause.
    /// </summary>
    public double Size => InertialWork + ViscousWork > 0 ? Math.Sqrt(Velocity * (Work / (InertialWork + ViscousWork))) : 0;

    /// <summary>Whether stress does nearly all the work, and moves little. That ends sooner with a higher r.</summary>
    public bool IsCreeping => StressWork > 0.9 * Work;

    public bool IsFinite => double.IsFinite(Work + Velocity + Stress);
}
