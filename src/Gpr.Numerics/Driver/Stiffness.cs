namespace Gpr.Numerics;

/// <summary>The wave speeds in use, and the scales of the flow that they were chosen for.</summary>
/// <param name="ShearSpeed">c_s.</param>
/// <param name="SoundSpeed">c₀ at rest.</param>
/// <param name="Speed">The speed of the flow.</param>
/// <param name="WallSpeed">The speed of the boundaries.</param>
/// <param name="Force">The body force per unit volume.</param>
/// <param name="Stress">The wall stress that the boundaries' pressures and tractions give.</param>
internal readonly record struct Stiffness(
    double ShearSpeed, double SoundSpeed, double Speed, double WallSpeed, double Force, double Stress)
{
    public bool IsDriven => Speed > 0 || Force > 0 || Stress > 0;

    /// <summary>With scales that also cover a speed and a drive.</summary>
    public Stiffness Widened(double speed, DriveBounds drive) => this with
    {
        Speed = Math.Max(Speed, Math.Max(speed, drive.Speed)),
        WallSpeed = Math.Max(WallSpeed, drive.Speed),
        Force = Math.Max(Force, drive.Force),
        Stress = Math.Max(Stress, drive.Stress),
    };
}

/// <summary>
/// Chooses the wave speeds that the user has left open. Implicit shear costs the same at any c_s, and starts from a rigid
/// one. The cost of explicit shear grows with c_s, so there it is the least that keeps elastic effects below the error of
/// the grid, and it rises if the flow outgrows the scales that it was chosen for.
/// </summary>
internal sealed class StiffnessChoice(Problem problem)
{
    /// <summary>An incompressible material's sound speed, over the fastest other speed.</summary>
    public const double SoundRatio = 1000;

    // The elastic strain allowed in the bulk, and in the one cell beside a corner where a moving wall meets a still one.
    private const double BulkStrain = 0.005, CornerStrain = 0.05;

    // A shear wave must outrun the flow, and the diffusion of momentum.
    private const double SpeedRatio = 1.5, DiffusionRatio = 50;

    private const double Growth = 1.25, WarningStrain = 0.05;

    private readonly Material material = problem.Material;
    private readonly double gap = problem.Gap, longest = problem.LongestSide;

    // Pressure must pass along a long channel at once too, against the drag of its walls.
    private readonly double slenderness =
        problem.HasOpening ? Math.Max(1, problem.LongestSide / (10 * problem.Gap)) : 1;

    // Opposite a side that holds nothing back, one wall bears the stress of two.
    private readonly double wallShare =
        problem.Sides.Any(side => side.Traction is not null || double.IsInfinity(side.SlipLength)) ? 2 : 1;

    // A strain that the user gives would be a vast stress in a rigid material, which is therefore stiffened only after
    // the start.
    private readonly bool startsRigid = problem.IsImplicit && problem.Options.InitialConditions.Distortion is null;

    /// <summary>The stiffness for a flow with these extremes: the present one, unless a scale has outgrown it.</summary>
    public Stiffness For(Stiffness present, double speed, DriveBounds drive)
    {
        speed = Math.Max(speed, drive.Speed);
        if (present.ShearSpeed > 0
            && speed <= Growth * present.Speed
            && drive.Speed <= Growth * present.WallSpeed
            && drive.Force <= Growth * present.Force
            && drive.Stress <= Growth * present.Stress)
            return present;

        Stiffness scales = present.Widened(speed, drive);

        // A thinning fluid needs less once it is faster, so the c_s of explicit shear may fall as a flow starts.
        double least = problem.IsImplicit && present.IsDriven ? present.ShearSpeed : 0;
        double shearSpeed =
            material.ShearSpeed ?? Math.Max(startsRigid ? RigidShearSpeed(scales) : ExplicitShearSpeed(scales), least);
        double falling = Math.Sqrt((scales.Force * longest + PressureDrop(scales)) / material.Density);
        double fastest = Math.Max(Math.Max(shearSpeed, scales.Speed), falling);
        return scales with
        {
            ShearSpeed = shearSpeed,
            SoundSpeed = material.EquationOfState?.SoundSpeed(material.Density, problem.ReferencePressure)
                ?? SoundRatio * slenderness * fastest,
        };
    }

    /// <summary>A warning if the user's own c_s makes a law that reads as rigid behave elastically.</summary>
    public string? Warning(Stiffness stiffness)
    {
        if (material.ShearSpeed is not double given || material.Law.NeedsShearSpeed || !stiffness.IsDriven)
            return null;
        double stress = Math.Max(FlowStress(stiffness.Speed / gap), ForceStress(stiffness));
        double strain = stress / material.ShearModulus;
        if (!(strain > WarningStrain || (stress > 0 && stiffness.Speed > given)))
            return null;
        return Invariant($"The shear speed {given} is too low for rigid behaviour: ")
            + Invariant($"the elastic strain is about {strain:G2} and the flow reaches {stiffness.Speed:G3}. ")
            + Invariant($"Unless that elasticity is meant, raise it to {ExplicitShearSpeed(stiffness):G3} ")
            + "or leave it out.";
    }

    /// <summary>Whether what drives the material can keep it flowing.</summary>
    public bool Flows(Stiffness scales) =>
        wallShare * ForceStress(scales) > Math.Min(material.Law.YieldStress, problem.LeastSlipStress)
        || (double.IsFinite(material.Law.YieldStress) && scales.WallSpeed > 0);

    /// <summary>
    /// A speed that counts as rest: a small share of the greatest so far, or of free fall under a force that pressure
    /// bears.
    /// </summary>
    public double RestSpeed(Stiffness scales)
    {
        double falling = Math.Sqrt(scales.Force * gap / material.Density);
        return 1e-4 * Math.Max(scales.Speed, scales.WallSpeed + ForceStress(scales) > 0 ? 0 : falling);
    }

    /// <summary>σ/(ργ̇) and (dσ/dγ̇)/ρ at the typical shear rate. Both are zero where nothing flows.</summary>
    public (double Secant, double Tangent) Viscosities(Stiffness scales)
    {
        double rate = scales.Speed / gap;
        if (ForceStress(scales) is > 0 and double stress
            && material.ShearRate(stress) is > 0 and < double.PositiveInfinity and double driven)
            rate = Math.Max(rate, driven / 4);
        double flowStress = FlowStress(rate);
        return rate > 0
            ? (flowStress / (material.Density * rate), (FlowStress(2 * rate) - flowStress) / (material.Density * rate))
            : (0, 0);
    }

    private double ForceStress(Stiffness scales) => problem.DrivingStress(scales.Force, scales.Stress);

    private double PressureDrop(Stiffness scales) => 2 * scales.Stress * longest / gap;

    private double FlowStress(double rate) =>
        material.ShearStress(rate) is var stress && double.IsFinite(stress) ? stress : 0;

    private double RigidShearSpeed(Stiffness scales)
    {
        double stress =
            Math.Max(FlowStress(scales.IsDriven ? scales.Speed / gap : 1), scales.Force * gap + PressureDrop(scales));
        double squared = Math.Max(stress / material.Density, scales.Speed * scales.Speed);
        return squared > 0 ? Math.Sqrt(squared / ImplicitFlow.StiffenedStrain) : gap;
    }

    private double ExplicitShearSpeed(Stiffness scales)
    {
        double stress = Math.Max(FlowStress(scales.Speed / gap), ForceStress(scales));
        double modulus = Math.Max(stress / BulkStrain, FlowStress(scales.WallSpeed / problem.GapSpacing) / CornerStrain);

        // Walls or forces that vary can do so on any time scale that the grid resolves.
        double wavenumber = Math.Max(DiffusionRatio / gap, problem.VariesInTime ? 2 / problem.GapSpacing : 0);
        double diffusion = Viscosities(scales).Tangent * wavenumber;
        double speed = Math.Max(Math.Max(Math.Sqrt(modulus / material.Density), SpeedRatio * scales.Speed), diffusion);

        // With nothing to shear the material, any speed will do.
        double weight = Math.Sqrt(Math.Max(scales.Force * gap, FlowStress(1)) / material.Density);
        return speed > 0 ? speed : weight > 0 ? weight : gap;
    }
}
