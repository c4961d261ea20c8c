namespace Gpr.Numerics;

/// <summary>
/// Reduced rank extrapolation (Eddy 1979, Mešina 1977). From five iterates it takes the mix whose own change is least,
/// which removes the few modes that converge slowly.
/// </summary>
internal sealed class Extrapolation
{
    /// <summary>The iterations from one extrapolation to the next.</summary>
    public const int Cycle = Stride * Changes;

    private const int Stride = 2, Changes = 4;

    // Sums hold 28 bits, so changes that are more nearly parallel than this count as one.
    private const double Regularisation = 1e-7;

    // About the lowest eigenvalue of viscous flow in a box, times L².
    private const double LowestMode = 40;

    private readonly Domain domain;
    private readonly Magnitudes magnitudes;
    private readonly Heat? heat;
    private readonly Field[] state;
    private readonly Field[][] iterates;
    private readonly int measured;

    // How much each point of a measured field counts, where there are two materials.
    private readonly Field?[] weights;

    /// <param name="domain">The domain.</param>
    /// <param name="levels">The states.</param>
    /// <param name="magnitudes">The moduli.</param>
    /// <param name="heat">The heat, if it is iterated with the flow.</param>
    public Extrapolation(Domain domain, TimeLevels levels, Magnitudes magnitudes, Heat? heat = null)
    {
        StateFields next = levels.Next;
        this.domain = domain;
        this.magnitudes = magnitudes;
        IEnumerable<Field> walls = next.WallSlip.Concat(next.WallFriction).OfType<Field>();
        this.heat = heat;
        Field[] temperature = heat is null ? [] : [next.Heat!.Temperature];
        state =
            [.. next.Velocity, .. next.Constituents.SelectMany(own => own.Strain), .. temperature, next.Pressure, .. walls];
        weights =
        [
            .. next.Velocity.Select(_ => levels.Prominence),
            .. next.Constituents.SelectMany(own => own.Strain.Select(_ => own.Share)),
            .. temperature.Select(_ => heat!.Surfaces.Volume),
        ];
        measured = weights.Length;
        iterates = [.. state.Select(unknown => Enumerable.Range(0, Changes).Select(_ => unknown.Like()).ToArray())];
    }

    public IEnumerable<SavedField> Saved =>
        iterates.SelectMany(earlier => earlier).Select(
            (iterate, index) => new SavedField(Invariant($"search iterate {index}"), iterate));

    /// <summary>Keeps the next state, if the iteration that is about to start from it is one that is sampled.</summary>
    public void Sample(int iteration)
    {
        for (int index = 0; iteration % Stride == 0 && index < state.Length; index++)
            domain.Copier.Copy(state[index], iterates[index][iteration / Stride]);
    }

    /// <summary>Replaces the next state at the end of a cycle.</summary>
    /// <param name="inertia">ρ/k in the cycle's corrections.</param>
    /// <param name="penalty">r.</param>
    /// <param name="typical">The shear that gives each material its share of that.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Apply(double inertia, double penalty, in TypicalShear typical)
    {
        // The norm is the one in which the iteration contracts. Pressure and the walls follow the rest.
        Span<double> products = stackalloc double[Changes * Changes], shares = stackalloc double[Changes];
        double ofVelocity = inertia + LowestMode * penalty / (domain.Problem.Gap * domain.Problem.Gap);
        for (int index = 0; index < measured; index++)
        {
            var (material, entry) = Math.DivRem(index - domain.Components, 2 * domain.Components - 1);
            double modulus = magnitudes.ModulusOf(material);
            double weight = heat is not null && index == measured - 1
                ? ofVelocity * Math.Pow(typical.Rate * domain.Problem.Gap / heat.Range, 2)
                : entry < 0 ? ofVelocity
                : (entry < 2 ? 0.5 : 1) * modulus * (modulus / (penalty * typical.Share(material)));
            for (int row = 0; row < Changes; row++)
            {
                Measured sums =
                    domain.Sweeper.Sum(state[index].Nodes, new Products(Iterates(index), new(weights[index]), row));
                products[Changes * row] += weight * sums.First;
                products[Changes * row + 1] += weight * sums.Second;
                products[Changes * row + 2] += weight * sums.Third;
                products[Changes * row + 3] += weight * sums.Fourth;
            }
        }

        // The shares are a polynomial whose roots are the modes' gains. One above 1 is an instability, which must grow.
        if (!FindShares(products, shares) || (heat is not null && domain.Problem.IsBuoyant && shares[^1] < 0))
            return;
        for (int index = 0; index < state.Length; index++)
            domain.Sweeper.Apply(state[index].Nodes, new Mix(Iterates(index), shares[0], shares[1], shares[2]));
    }

    /// <summary>The shares c that sum to one and make cᵀPc least, by elimination on Pc = 1.</summary>
    private static bool FindShares(Span<double> products, Span<double> shares)
    {
        shares.Fill(1);
        for (int row = 0; row < Changes; row++)
            products[(Changes + 1) * row] *= 1 + Regularisation;
        for (int pivot = 0; pivot < Changes; pivot++)
        {
            for (int row = 0; row < Changes; row++)
            {
                double factor = row == pivot ? 0 : products[Changes * row + pivot] / products[(Changes + 1) * pivot];
                for (int column = pivot; column < Changes; column++)
                    products[Changes * row + column] -= factor * products[Changes * pivot + column];
                shares[row] -= factor * shares[pivot];
            }
        }

        double total = 0;
        for (int row = 0; row < Changes; row++)
            total += shares[row] /= products[(Changes + 1) * row];
        foreach (ref double share in shares)
            share /= total;
        return total is > 0 and < double.PositiveInfinity;
    }

    private Sequence Iterates(int index)
    {
        Field[] earlier = iterates[index];
        return new(earlier[0].View, earlier[1].View, earlier[2].View, earlier[3].View, state[index].View);
    }

    private readonly record struct Sequence(
        FieldView First, FieldView Second, FieldView Third, FieldView Fourth, FieldView Last);

    /// <summary>The products of one change with each of the four.</summary>
    private readonly struct Products(Sequence x, Coefficient weight, int row) : IMeasuringKernel
    {
        [MethodImpl(AggressiveInlining)]
        public Measures At(nint i)
        {
            Wide a = x.Second[i] - x.First[i];
            Wide b = x.Third[i] - x.Second[i];
            Wide c = x.Fourth[i] - x.Third[i];
            Wide d = x.Last[i] - x.Fourth[i];
            Wide own = weight[i] * (row == 0 ? a : row == 1 ? b : row == 2 ? c : d);
            return new(own * a, own * b, own * c, own * d);
        }
    }

    private readonly struct Mix(Sequence x, double second, double third, double fourth) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void At(nint i)
        {
            FieldView result = x.Last;
            Wide last = result[i];
            result[i] =
                last + (second * (x.Second[i] - last) + third * (x.Third[i] - last) + fourth * (x.Fourth[i] - last));
        }
    }
}
