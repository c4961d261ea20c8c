namespace Gpr.Numerics.IO;

/// <summary>How refusals name what the user can set.</summary>
internal static class Remedy
{
    public const string Columns = Reader + nameof(RheometerReader.Columns);
    public const string Steps = Reader + nameof(RheometerReader.Steps);
    public const string Sheet = Reader + nameof(RheometerReader.Sheet);
    public const string DecimalMark = Reader + nameof(RheometerReader.DecimalMark);
    public const string KeepStartUp = Reader + nameof(RheometerReader.KeepStartUp);

    private const string Reader = nameof(RheometerReader) + ".";

    public static string Viscometer =>
        $"Give the 1/s of an rpm with {Unit(Quantity.Speed)}, and the Pa of a degree with {Unit(Quantity.Dial)}.";

    public static string Unit(Quantity quantity) => Reader + quantity switch
    {
        Quantity.ShearRate or Quantity.Speed => nameof(RheometerReader.RateUnit),
        Quantity.Viscosity => nameof(RheometerReader.ViscosityUnit),
        _ => nameof(RheometerReader.StressUnit),
    };
}
