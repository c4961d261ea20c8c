namespace Gpr.Numerics;

/// <summary>A law threw, or returned NaN or a negative value. The message names the law and its input.</summary>
public sealed class RheologyException : Exception
{
    internal RheologyException(RelaxationLaw law, double input, string fault, Exception? cause, string where = "")
        : this(
            Invariant($"The law '{law}' {fault} at {law.InputName} {input}{where}. ")
            + "Make it return zero or more there; its Check method lists such ranges.",
            law,
            input,
            cause)
    {
    }

    internal RheologyException(string message, RelaxationLaw law, double input, Exception? cause)
        : base(message, cause)
    {
        Law = law;
        Input = input;
    }

    /// <summary>The law at fault.</summary>
    public RelaxationLaw Law { get; }

    /// <summary>The shear rate or stress that it was given.</summary>
    public double Input { get; }
}
