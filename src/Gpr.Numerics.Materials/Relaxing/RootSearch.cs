namespace Gpr.Numerics;

/// <summary>A law's own function, as the root search sees it.</summary>
internal interface ILawFunction
{
    /// <summary>True for stress from shear rate; false for shear rate from stress.</summary>
    static abstract bool TakesRate { get; }

    /// <summary>The function at the given input. Only the lanes in the bundle's Searching mask matter.</summary>
    Wide Evaluate(Wide input, in Bundle bundle, double restModulus);
}

/// <summary>
/// Solves stress + stiffness·rate = trial for any monotone law, with no derivative and no inverse. The unknown is the
/// law's own input, counted from yield. Secant steps from the last flow rate settle it in one or two evaluations; a
/// bracket keeps it safe across kinks, jumps and many decades.
/// </summary>
internal static class RootSearch
{
    private const int MaxRounds = 400;

    [MethodImpl(AggressiveInlining)]
    public static void Solve<TFunction>(in TFunction function, RelaxationLaw law, ref Batch whole)
        where TFunction : struct, ILawFunction => Solve(function, law, law.YieldStress, ref whole);

    [MethodImpl(AggressiveOptimization)]
    public static void Solve<TFunction>(in TFunction function, RelaxationLaw law, double yieldStress, ref Batch whole)
        where TFunction : struct, ILawFunction
    {
        Batch batch = whole;
        Wide yield = Create(yieldStress);
        Start<TFunction>(ref batch, yield);
        for (int round = 0; batch.Count > 0 && round < MaxRounds; round++)
        {
            Evaluate(function, law, ref batch, yield);
            Improve<TFunction>(ref batch, yield, round);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Start<TFunction>(ref Batch batch, Wide yield)
        where TFunction : struct, ILawFunction
    {
        int kept = 0;
        for (int index = 0; index < batch.Count; index++)
        {
            ref Bundle b = ref batch[index];
            Wide excess = b.Trial - yield;
            Mask searching = GreaterThan(excess, Wide.Zero) & b.Unsettled;
            Wide high = TFunction.TakesRate ? excess / b.Stiffness : excess;
            Wide guess = TFunction.TakesRate ? b.Rate : excess - b.Stiffness * b.Rate;
            guess = ConditionalSelect(GreaterThan(guess, Wide.Zero), MinNative(guess, high), high);
            b.Argument = ConditionalSelect(searching, guess, Wide.Zero);
            b.Target = excess;
            b.High = high;
            b.Low = b.LastArgument = b.LastResponse = b.Rate = Wide.Zero;
            b.Stress = b.Trial;
            b.Searching = searching;
            batch.Keep(index, ref kept, searching != Mask.Zero);
        }

        batch.Count = kept;
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Evaluate<TFunction>(TFunction function, RelaxationLaw law, ref Batch batch, Wide yield)
        where TFunction : struct, ILawFunction
    {
        int index = 0;
        try
        {
            for (; index < batch.Count; index++)
            {
                ref Bundle b = ref batch[index];
                Wide input = TFunction.TakesRate ? b.Argument : b.Argument + yield;
                Wide output = function.Evaluate(input, b, batch.RestModulus);
                Wide response = TFunction.TakesRate ? MaxNative(output - yield, Wide.Zero) : output;
                b.Response = MinNative(response, Create(1e300));
                if (AndNot(b.Searching, GreaterThanOrEqual(output, Wide.Zero)) != Mask.Zero)
                    break;
            }
        }
        catch (Exception cause) when (cause is not RheologyException)
        {
            throw Blame<TFunction>(law, batch[index], yield, batch.RestModulus, cause);
        }

        if (index < batch.Count)
            throw Blame<TFunction>(law, batch[index], yield, batch.RestModulus, null);
    }

    // Finds the lane at fault by asking the law about one input at a time.
    private static RheologyException Blame<TFunction>(
        RelaxationLaw law, in Bundle b, Wide yield, double restModulus, Exception? cause)
        where TFunction : struct, ILawFunction
    {
        Wide input = TFunction.TakesRate ? b.Argument : b.Argument + yield;
        for (int lane = 0; lane < Wide.Count; lane++)
        {
            if (b.Searching[lane] != 0)
                law.CheckedSample(input[lane], b.StateOf(lane, restModulus));
        }

        double suspect = input[LaneMath.FirstLane(b.Searching)];
        return new RheologyException(law, suspect, "failed on a vector that holds this value", cause);
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Improve<TFunction>(ref Batch batch, Wide yield, int round)
        where TFunction : struct, ILawFunction
    {
        int kept = 0;
        for (int index = 0; index < batch.Count; index++)
        {
            ref Bundle b = ref batch[index];
            Wide z = b.Argument, f = b.Response;
            Wide lastZ = b.LastArgument, lastF = b.LastResponse;
            Wide target = b.Target, stiffness = b.Stiffness;
            Wide sum = TFunction.TakesRate ? f + stiffness * z : z + stiffness * f;
            Wide lastSum = TFunction.TakesRate ? lastF + stiffness * lastZ : lastZ + stiffness * lastF;
            Wide miss = target - sum;
            Wide step = miss / (sum - lastSum);
            Wide nextZ = z + step * (z - lastZ), nextF = f + step * (f - lastF);

            // A secant step's error is about the product of the last two misses. The first "last point" is the origin.
            Mask found = LessThan(Abs(miss), 1e-4 * target)
                & LessThan(Abs(miss * (target - lastSum)), 1e-9 * target * target)
                & GreaterThanOrEqual(nextZ, Wide.Zero) & GreaterThanOrEqual(nextF, Wide.Zero);
            Mask searching = b.Searching;
            Mask above = LessThan(miss, Wide.Zero);
            Wide low = ConditionalSelect(above, b.Low, z);
            Wide high = ConditionalSelect(above, z, b.High);
            Wide stress = yield + (TFunction.TakesRate ? nextF : nextZ);
            Wide rate = TFunction.TakesRate ? nextZ : nextF;
            if (!TFunction.TakesRate)
                stress = ConditionalSelect(GreaterThan(rate, Wide.Zero), stress, b.Trial);
            b.Stress = ConditionalSelect(searching, stress, b.Stress);
            b.Rate = ConditionalSelect(searching, rate, b.Rate);
            b.Searching = searching = AndNot(searching, found);
            if (round > 0 && searching != Mask.Zero)
                nextZ = Safeguard<TFunction>(ref b, nextZ, sum, lastSum, low, high, round);
            else
                nextZ = MinNative(ConditionalSelect(GreaterThan(nextZ, 1e-6 * z), nextZ, 1e-6 * z), high);
            b.LastArgument = z;
            b.LastResponse = f;
            b.Low = low;
            b.High = high;
            b.Argument = ConditionalSelect(b.Searching, nextZ, Wide.Zero);
            batch.Keep(index, ref kept, b.Searching != Mask.Zero);
        }

        batch.Count = kept;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static Wide Safeguard<TFunction>(
        ref Bundle b, Wide next, Wide sum, Wide lastSum, Wide low, Wide high, int round)
        where TFunction : struct, ILawFunction
    {
        // Far from the root a flow curve is nearly straight in logarithms.
        Mask far = GreaterThan(Abs(b.Target - sum), 0.1 * b.Target) & b.Searching;
        if (far != Mask.Zero)
        {
            Wide power = LogWhere(far, b.Argument / b.LastArgument) / LogWhere(far, sum / lastSum);
            Wide logStep = ClampNative(power * LogWhere(far, b.Target / sum), Create(-200.0), Create(200.0));
            next = ConditionalSelect(far, b.Argument * Exp(logStep), next);
        }

        Mask trusted = round >= 7 && round % 2 == 1 ? Mask.Zero : GreaterThan(next, low) & LessThanOrEqual(next, high);
        Wide middle = ConditionalSelect(GreaterThan(low, Wide.Zero), SquareRoot(low) * SquareRoot(high), 1e-3 * high);

        // The bracket closes on a jump in the law, or on a flow too slow to change the stress.
        Mask closed = LessThanOrEqual(high - low, 1e-14 * high)
            | LessThan(TFunction.TakesRate ? b.Stiffness * high : high, 1e-40 * b.Target);
        closed = b.Searching & (round == MaxRounds - 1 ? Mask.AllBitsSet : closed);
        Wide stress = TFunction.TakesRate ? b.Trial - b.Stiffness * high : b.Trial - b.Target + high;
        b.Stress = ConditionalSelect(closed, stress, b.Stress);
        b.Rate = ConditionalSelect(closed, TFunction.TakesRate ? high : (b.Target - high) / b.Stiffness, b.Rate);
        b.Searching = AndNot(b.Searching, closed);
        return ConditionalSelect(trusted, next, middle);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static Wide LogWhere(Mask wanted, Wide x) => Log(ConditionalSelect(wanted, x, Create(2.0)));
}
