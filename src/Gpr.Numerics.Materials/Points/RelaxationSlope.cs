using Strain = Gpr.Numerics.SymmetricLanes<Gpr.Numerics.GeneralMotion>;

namespace Gpr.Numerics;

/// <summary>How a relaxed strain and its stress change with the trial strain T and the volume.</summary>
/// <remarks>
/// <see cref="Relaxation"/> solves D + Δt γ̇ N = T, with N = S/‖S‖. With a = Δt γ̇/‖S‖ and c = Δt·modulus·dγ̇/dσ, its
/// change is δD + a δS + (c − a) N (N:δS)/2 = δT − N Δt (∂γ̇/∂ln J) δln J. That is five equations, which are factored
/// once.
/// </remarks>
internal struct RelaxationSlope
{
    private const int Size = 5;
    private const double RootOfThree = 1.7320508075688772;

    // A law that is flatter than this is perfectly plastic, and one that is thinner than the second figure is inviscid.
    private const double Plastic = 1e8, Inviscid = 1e12;

    private readonly Strain direction;
    private readonly Wide meanMetric, modulus, expansionFlow;
    private Factors factors;

    /// <summary>Takes a bundle that has relaxed from a trial strain.</summary>
    [MethodImpl(AggressiveOptimization)]
    public RelaxationSlope(Material material, in Strain trial, in Bundle bundle, double timeStep)
    {
        Relaxed = bundle.Relaxed(trial);
        modulus = bundle.Modulus;
        meanMetric = Elasticity.MeanMetric(Relaxed.NormSquared, Relaxed.Determinant);
        Strain stress = Deviator(Elasticity.Stress(Relaxed, meanMetric, -Wide.One));
        Wide size = SquareRoot(stress.NormSquared);
        Mask isStressed = GreaterThan(size, Wide.Zero);
        direction = stress.Times(ConditionalSelect(isStressed, Wide.One / size, Wide.Zero));

        var (byStress, byDensity) = LawSlopes(material, bundle, modulus * size);
        Wide along = timeStep * modulus * byStress;
        Wide flowed = SquareRoot(trial.Plus(Relaxed.Times(-Wide.One)).NormSquared);
        Wide across = ConditionalSelect(isStressed, flowed / size, Min(along, Create(Inviscid)));
        along = Min(along, Plastic * (Wide.One + across));
        expansionFlow = 7.0 / 3 * along * size + timeStep * byDensity;
        Factor(along, across);
    }

    /// <summary>D.</summary>
    public Strain Relaxed { get; }

    /// <summary>δD.</summary>
    [MethodImpl(AggressiveOptimization)]
    public readonly Strain StrainChange(in Strain trialChange, Wide expansion)
    {
        Components x = ComponentsOf(trialChange.Plus(direction.Times(-expansionFlow * expansion)));
        for (int row = 1; row < Size; row++)
        {
            for (int column = 0; column < row; column++)
                x[row] -= factors[Size * row + column] * x[column];
        }

        for (int row = Size - 1; row >= 0; row--)
        {
            for (int column = row + 1; column < Size; column++)
                x[row] -= factors[Size * row + column] * x[column];
            x[row] *= factors[(Size + 1) * row];
        }

        return StrainOf(x);
    }

    /// <summary>δσ, where σ = −modulus (gD + D²) and the modulus goes as J^(7/3).</summary>
    [MethodImpl(AggressiveOptimization)]
    public readonly Strain StressChange(in Strain change, Wide expansion) =>
        Strain.Combine(
            -modulus, ProductChange(change), 7.0 / 3 * expansion, Elasticity.Stress(Relaxed, meanMetric, modulus));

    /// <summary>∂γ̇/∂σ and ρ ∂γ̇/∂ρ. A law's own function takes single numbers.</summary>
    private static (Wide ByStress, Wide ByDensity) LawSlopes(Material material, in Bundle bundle, Wide stress)
    {
        const double Nudge = 1e-5;
        RelaxationLaw law = material.FlowLaw;
        Wide byStress = default, byDensity = default;
        for (int lane = 0; lane < Wide.Count; lane++)
        {
            LocalState state = bundle.StateOf(lane, material.ShearModulus) with { Stress = stress[lane] };
            byStress = byStress.WithElement(lane, law.RateSlope(state, bundle.FlowRate[lane]));
            if (!law.NeedsTemperature || !law.NeedsShearSpeed || state.Stress == 0)
                continue;
            double denser = law.RateAt(state with { Density = (1 + Nudge) * state.Density });
            double lighter = law.RateAt(state with { Density = (1 - Nudge) * state.Density });
            byDensity = byDensity.WithElement(lane, (denser - lighter) / (2 * Nudge));
        }

        return (byStress, byDensity);
    }

    private static Strain Deviator(in Strain tensor) => tensor.ToMatrix().SymmetricDeviator(Create(0.5));

    // An orthonormal basis keeps the equations close to symmetric, so they need no pivoting.
    private static Components ComponentsOf(in Strain strain)
    {
        Components x = default;
        x[0] = 0.5 * (strain.XX - strain.YY);
        x[1] = RootOfThree / 2 * strain.ZZ;
        x[2] = strain.XY;
        x[3] = strain.XZ;
        x[4] = strain.YZ;
        return x;
    }

    private static Strain StrainOf(in Components x)
    {
        Wide half = x[1] / RootOfThree;
        return new() { XX = x[0] - half, YY = -x[0] - half, ZZ = 2 * half, XY = x[2], XZ = x[3], YZ = x[4] };
    }

    /// <summary>δ(gD + D²), where g³ − ‖D‖² g + det D = 1 gives δg.</summary>
    [MethodImpl(AggressiveOptimization)]
    private readonly Strain ProductChange(in Strain change)
    {
        Strain square = Relaxed.Polynomial(Wide.Zero, Wide.One, Wide.Zero);
        Wide steepness = 3 * meanMetric * meanMetric - Relaxed.NormSquared;
        Wide metricChange = 2 * (meanMetric * Relaxed.Dot(change) - square.Dot(change)) / steepness;
        Strain squareChange = (Relaxed.ToMatrix() * change.ToMatrix()).SymmetricDeviator(Wide.One);
        Wide mean = 4.0 / 3 * Relaxed.Dot(change);
        return Strain.Combine(metricChange, Relaxed, meanMetric, change)
            .Plus(squareChange)
            .Plus(new() { XX = mean, YY = mean, ZZ = mean });
    }

    /// <summary>LU in place, with the inverse of each pivot.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Factor(Wide along, Wide across)
    {
        for (int column = 0; column < Size; column++)
        {
            Components unit = default;
            unit[column] = Wide.One;
            Strain change = StrainOf(unit), stress = Deviator(ProductChange(change));
            Strain flow = Strain.Combine(across, stress, (along - across) * direction.Dot(stress), direction);
            Components image = ComponentsOf(change.Plus(flow));
            for (int row = 0; row < Size; row++)
                factors[Size * row + column] = image[row];
        }

        for (int pivot = 0; pivot < Size; pivot++)
        {
            Wide inverse = factors[(Size + 1) * pivot] = Wide.One / factors[(Size + 1) * pivot];
            for (int row = pivot + 1; row < Size; row++)
            {
                Wide multiple = factors[Size * row + pivot] *= inverse;
                for (int column = pivot + 1; column < Size; column++)
                    factors[Size * row + column] -= multiple * factors[Size * pivot + column];
            }
        }
    }

    [InlineArray(Size)]
    private struct Components
    {
        private Wide first;
    }

    [InlineArray(Size * Size)]
    private struct Factors
    {
        private Wide first;
    }
}
