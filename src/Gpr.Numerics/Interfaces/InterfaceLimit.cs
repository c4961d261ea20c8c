namespace Gpr.Numerics;

/// <summary>
/// The longest step in which weight and tension do not make an interface overshoot, since it moves before they act. Either
/// inertia or viscosity must hold the shortest wave, or the fastest to relax.
/// </summary>
/// <remarks>
/// The viscosity is the secant across a few cells, which grows without bound as a yield-stress flow stops.
/// </remarks>
internal sealed class InterfaceLimit(Problem problem, Magnitudes magnitudes, FlowScales scales)
{
    // A layer of depth H levels at a rate of up to ΔρgH/(4η), and a ripple of a few cells at about γ/(ηh).
    private const double Levelling = 3, Smoothing = 0.7;

    // The shares of √(Σρh/Δρg) and √(Σρh³/γ) in which the shortest waves turn by about a radian.
    private const double GravityWave = 0.5, CapillaryWave = 0.4;

    // At rest the secant is that of this share of the typical speed.
    private const double Stillness = 1e-3;

    // The jitter's shares of the speed at a Courant number of one, and of the speed that tension gives to a cell.
    private const double Shaking = 0.03, Kicking = 0.1;

    public double For(Interface surface, in TypicalShear typical)
    {
        double spacing = problem.Grid.LeastSpacing;
        double rate = Math.Max(magnitudes.Speed, Stillness * scales.TypicalSpeed) / (2 * spacing);
        rate = rate > 0 ? rate : typical.Rate;
        double main = scales.Secant(0, rate, typical.Main.Memory), ambient = scales.Secant(1, rate, typical.Ambient.Memory);
        return For(surface, main, ambient);
    }

    /// <summary>The limit if all matter had yielded. A step far below it is stable whatever moves.</summary>
    public double Least(Interface surface, in TypicalShear typical) =>
        For(surface, typical.Main.LeastTangent, typical.Ambient.LeastTangent);

    /// <summary>
    /// The root-mean-square speed by which an interface shakes the flow in a step, as it crosses cells and as the curvature
    /// of one changes its stencil. That is an error of the grid, and no reason for shorter steps.
    /// </summary>
    public double Jitter(double step, in TypicalShear typical)
    {
        double spacing = problem.Grid.LeastSpacing, density = problem.Material.Density + problem.Materials[^1].Density;
        double resistance = typical.Main.Viscosity + typical.Ambient.Viscosity + density * spacing * spacing / step;
        double courant = step * magnitudes.CrossingRate;
        return Shaking * courant * courant * magnitudes.Speed + Kicking * problem.Options.SurfaceTension / resistance;
    }

    private double For(Interface surface, double main, double ambient)
    {
        double spacing = problem.Grid.LeastSpacing;
        double viscosity = main + ambient, density = problem.Material.Density + problem.Materials[^1].Density;
        double depth = Math.Clamp(2 * surface.Thickness(main > ambient ? 0 : 1), spacing, problem.LongestSide);
        double weight = Weight(), tension = problem.Options.SurfaceTension;
        double heavy = Either(
            Levelling * viscosity / (weight * depth), GravityWave * Math.Sqrt(density * spacing / weight));
        double taut = Either(
            Smoothing * viscosity * spacing / tension, CapillaryWave * spacing * Math.Sqrt(density * spacing / tension));
        return Math.Min(heavy, taut);
    }

    /// <summary>The root of Δt² = t_v Δt + t_i² (Galusinski and Vigneaux 2008).</summary>
    private static double Either(double viscous, double inertial) => viscous / 2 + double.Hypot(viscous / 2, inertial);

    /// <summary>Δρ g. A force per volume accelerates the lighter material more, which acts in the same way.</summary>
    private double Weight()
    {
        double first = problem.Material.Density, second = problem.Materials[^1].Density;
        return Math.Abs(first - second) * magnitudes.Drive.Force / Math.Max(first, second);
    }
}
