namespace Gpr.Numerics;

/// <summary>What can be wrong with a law.</summary>
public enum LawFault
{
    /// <summary>It throws an exception.</summary>
    Throws,

    /// <summary>It gives NaN, or an infinite stress.</summary>
    NotANumber,

    /// <summary>It gives a negative stress, shear rate or relaxation time.</summary>
    Negative,

    /// <summary>Stress and shear rate do not rise together, so a flow is not unique.</summary>
    NotMonotone,
}

/// <summary>A range of inputs over which a law is at fault.</summary>
/// <param name="Fault">What is wrong.</param>
/// <param name="From">The first faulty input sampled.</param>
/// <param name="To">The last faulty input sampled.</param>
/// <param name="ValueAtFrom">The stress or shear rate that the law gives at <paramref name="From"/>.</param>
/// <param name="ValueAtTo">The stress or shear rate that the law gives at <paramref name="To"/>.</param>
public sealed record LawProblem(LawFault Fault, double From, double To, double ValueAtFrom, double ValueAtTo);

/// <summary>The result of <see cref="RelaxationLaw.Check"/>. It prints as a report.</summary>
public sealed class LawCheck
{
    private readonly RelaxationLaw law;

    private LawCheck(RelaxationLaw law, List<LawProblem> problems)
    {
        this.law = law;
        Problems = problems;
    }

    /// <summary>The faulty ranges, in rising order of input.</summary>
    public IReadOnlyList<LawProblem> Problems { get; }

    /// <summary>Whether no fault was found.</summary>
    public bool Passed => Problems.Count == 0;

    /// <inheritdoc/>
    public override string ToString() => Passed
        ? $"The law '{law}' passed its check."
        : string.Join(Environment.NewLine, Problems.Select(Report));

    internal static double TrySample(RelaxationLaw law, double input, LocalState state) =>
        TrySample(law, input, state, out _);

    internal static LawCheck Run(RelaxationLaw law, double from, double to, LocalState state)
    {
        List<LawProblem> problems = [];
        double decades = Math.Log10(to) - Math.Log10(from);
        double lastInput = double.NaN, lastValue = double.NaN;
        int intervals = (int)Math.Ceiling(50 * decades);
        LawFault? lastFault = null;
        for (int index = 0; index <= intervals; index++)
        {
            double input = index == intervals ? to : Math.Pow(10, Math.Log10(from) + decades * index / intervals);
            double value = TrySample(law, input, state, out bool threw);
            LawFault? fault = threw ? LawFault.Throws : FaultOf(law, value, lastValue) ?? FaultOfKinetics(law, input, state);
            if (fault is not null && fault == lastFault)
                problems[^1] = problems[^1] with { To = input, ValueAtTo = value };
            else if (fault == LawFault.NotMonotone)
                problems.Add(new(fault.Value, lastInput, input, lastValue, value));
            else if (fault is not null)
                problems.Add(new(fault.Value, input, input, value, value));
            lastInput = input;
            lastValue = value;
            lastFault = fault;
        }

        return new(law, problems);
    }

    private static double TrySample(RelaxationLaw law, double input, LocalState state, out bool threw)
    {
        try
        {
            threw = false;
            return law.Sample(input, state);
        }
        catch (Exception cause) when (cause is not OutOfMemoryException)
        {
            threw = true;
            return double.NaN;
        }
    }

    private static LawFault? FaultOf(RelaxationLaw law, double value, double lastValue)
    {
        if (double.IsNaN(value) || (law is FlowCurveLaw && double.IsPositiveInfinity(value)))
            return LawFault.NotANumber;
        if (value < 0)
            return LawFault.Negative;
        return value < lastValue * (1 - 1e-12) ? LawFault.NotMonotone : null;
    }

    private static LawFault? FaultOfKinetics(RelaxationLaw law, double rate, LocalState state)
    {
        try
        {
            law.Kinetics?.Linearise(Create(rate), Create(state.Structure), Create(state.Temperature));
            return null;
        }
        catch (RheologyException error)
        {
            return error.InnerException is null ? LawFault.NotANumber : LawFault.Throws;
        }
    }

    private static string Describe(LawFault fault) => fault switch
    {
        LawFault.Throws => "throws",
        LawFault.NotANumber => "is not a finite number",
        LawFault.Negative => "is negative",
        _ => "falls as its input rises",
    };

    private string Report(LawProblem problem) =>
        Invariant(
            $"The law '{law}'{(law.Kinetics is null ? "" : ", or its change of structure,")} {Describe(problem.Fault)} ")
        + Invariant($"from {law.InputName} {problem.From:G4} to {problem.To:G4} ")
        + Invariant($"(it gives {problem.ValueAtFrom:G4} and {problem.ValueAtTo:G4} there).");
}
