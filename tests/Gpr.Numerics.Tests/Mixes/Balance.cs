namespace Gpr.Numerics.Tests;

/// <summary>The account of one conserved quantity: what it holds, against what has been seen to enter and leave.</summary>
/// <param name="content">What there is.</param>
/// <param name="gains">The rates at which each side, body or force adds to it.</param>
/// <param name="doubt">The rate by which those may be off.</param>
internal sealed class Balance(Func<double> content, Func<double[]> gains, Func<double>? doubt = null)
{
    private double[]? last;
    private double lastTime, expected, exchanged, uncertain;

    /// <summary>What is missing, beyond the error of the quadrature, as a share of all that was exchanged.</summary>
    public double Miss(double least = 0) => Math.Max(Math.Abs(content() - expected) - uncertain, 0) / (exchanged + least);

    /// <summary>In a steady state, the net gain as a share of all that is exchanged.</summary>
    public double SteadyMiss(double least = 0)
    {
        double[] terms = gains();
        return Math.Abs(terms.Sum()) / (terms.Sum(Math.Abs) + least);
    }

    /// <summary>Adds a step by the trapezoid rule, which may err by half of the change of the gain within it.</summary>
    public void Note(double time)
    {
        double[] terms = gains();
        double step = time - lastTime;
        expected = last is null ? content() : expected + step * (terms.Sum() + last.Sum()) / 2;
        exchanged += last is null ? 0 : step * terms.Sum(Math.Abs);
        uncertain += last is null ? 0 : step * (Math.Abs(terms.Sum() - last.Sum()) / 2 + (doubt?.Invoke() ?? 0));
        (last, lastTime) = (terms, time);
    }
}
