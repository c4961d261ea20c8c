namespace Gpr.Samples;

/// <summary>The speed at the centre of a square duct, where it is known.</summary>
internal static class SquareDuct
{
    public static double? CentreSpeed(HerschelBulkley law, double side, double pressureGradient)
    {
        double scale = pressureGradient * side * side / law.Consistency;
        if (law.FlowIndex != 1)
            return null;
        if (law.YieldStress == 0)
        {
            return scale * (1.0 / 8 - 4 / Math.Pow(Math.PI, 3) * Enumerable.Range(0, 10)
                .Sum(term => Math.Pow(-1, term) / (Math.Pow(2 * term + 1, 3) * Math.Cosh((2 * term + 1) * Math.PI / 2))));
        }

        // Rheolef's manual gives 0.169865 for side 2, gradient 2, viscosity 1 and yield stress 0.5.
        return Math.Abs(8 * law.YieldStress / Math.Abs(pressureGradient * side) - 1) < 1e-9 ? 0.169865 * scale / 8 : null;
    }
}
