using MathNet.Numerics.RootFinding;

namespace Gpr.Samples;

/// <summary>Exact steady flow of a rigid Herschel-Bulkley fluid between walls at y = 0 and y = width.</summary>
internal sealed record ChannelFlow(HerschelBulkley Law, double Width, double PressureGradient)
{
    /// <summary>The flow with a given mean speed.</summary>
    public static ChannelFlow WithMeanSpeed(HerschelBulkley law, double width, double speed)
    {
        double unit = 2 * law.Stress(speed / width) / width;
        return new(law, width, unit * Brent.FindRoot(multiple => new ChannelFlow(law, width, multiple * unit).MeanSpeed() / speed - 1, 1e-3, 1e6, 1e-10, 1000));
    }

    public double Velocity(double y) => Math.Sign(PressureGradient) * (Antiderivative(Width / 2) - Antiderivative(Math.Abs(y - Width / 2)));

    public double ShearRate(double y) => Law.ShearRate(Math.Abs(PressureGradient * (y - Width / 2)));

    private double MeanSpeed() => Antiderivative(Width / 2) * (1 - Sheared(Width / 2) / (Width / 2) / (2 + 1 / Law.FlowIndex));

    /// <summary>How far a point at some distance from the centre lies outside the plug.</summary>
    private double Sheared(double distance) => PressureGradient == 0 ? 0 : Math.Max(distance - Law.YieldStress / Math.Abs(PressureGradient), 0);

    private double Antiderivative(double distance) =>
        Sheared(distance) / (1 + 1 / Law.FlowIndex) * Math.Pow(Math.Abs(PressureGradient) * Sheared(distance) / Law.Consistency, 1 / Law.FlowIndex);
}
