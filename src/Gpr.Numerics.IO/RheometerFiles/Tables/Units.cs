using System.Globalization;

namespace Gpr.Numerics.IO;

/// <summary>The units of a rheometer's columns.</summary>
internal static class Units
{
    /// <summary>
    /// The 1/s of an rpm and the Pa of a degree, on an oilfield viscometer with its usual rotor, bob and spring.
    /// </summary>
    public const double RatePerRpm = 1.7023, StressPerDegree = 0.511;

    // Russian and Chinese parts of units, with the longer first.
    private static readonly (string Own, string Latin)[] Parts =
    [
        ("сек", "s"), ("мин", "min"), ("дин", "dyn"), ("см", "cm"), ("па", "pa"), ("спз", "cp"), ("сп", "cp"), ("пз", "p"),
        ("с", "s"), ("м", "m"), ("к", "k"), ("н", "n"), ("п", "p"), ("д", "d"),
        ("毫", "m"), ("帕", "pa"), ("秒", "s"), ("厘泊", "cp"),
    ];

    /// <summary>A unit in Latin letters, without brackets, spaces and multiplication signs.</summary>
    public static string Normal(string text)
    {
        string unit = string.Concat(
            TextDecoding.Fold(text).Where(letter => !" []{}()*^.·⋅•∙・･×_:,=".Contains(letter, StringComparison.Ordinal)));
        if (!unit.Any(letter => letter >= 'а'))
            return unit;

        // People type the Latin letters that look the same.
        unit = unit.Any(letter => letter is >= 'а' and <= 'я')
            ? unit.Replace('c', 'с').Replace('e', 'е').Replace('a', 'а') : unit;
        return Parts.Aggregate(unit, (latin, part) => latin.Replace(part.Own, part.Latin, StringComparison.Ordinal));
    }

    /// <summary>The size of a normal unit in SI, or null if it is not one of this quantity.</summary>
    public static double? Factor(Quantity quantity, string unit) => (quantity, unit) switch
    {
        (Quantity.ShearRate, "1/s" or "s-1" or "/s" or "1/sec" or "sec-1" or "/sec" or "1/seg" or "seg-1") => 1,
        (Quantity.ShearRate, "pers" or "1pers" or "1s" or "s1") => 1,
        (Quantity.ShearRate, "1/min" or "min-1") => 1.0 / 60,
        (Quantity.Stress, "pa" or "n/m2" or "pascal") => 1,
        (Quantity.Stress, "mpa") => 1e-3,
        (Quantity.Stress, "µpa" or "upa") => 1e-6,
        (Quantity.Stress, "hpa" or "mbar") => 100,
        (Quantity.Stress, "kpa") => 1e3,
        (Quantity.Stress, "bar") => 1e5,
        (Quantity.Stress, "dyn/cm2" or "dyne/cm2" or "dynes/cm2" or "d/cm2" or "dina/cm2" or "dinas/cm2" or "dpa") => 0.1,
        (Quantity.Stress, "lbf/100ft2" or "lb/100ft2" or "lbs/100ft2" or "lb/100sqft" or "lbf/100sqft") => 0.4788025898,
        (Quantity.Stress, "lbf/ft2" or "lb/ft2" or "psf") => 47.88025898,
        (Quantity.Stress, "psi") => 6894.757293,
        (Quantity.Viscosity, "pas" or "pa-s" or "pasec" or "ns/m2") => 1,
        (Quantity.Viscosity, "mpas" or "mpa-s" or "cp" or "cps" or "centipoise") => 1e-3,
        (Quantity.Viscosity, "p" or "poise" or "dpas") => 0.1,
        (Quantity.Viscosity, "kpas") => 1e3,
        (Quantity.Speed, "rpm" or "1/min" or "min-1" or "r/min") => RatePerRpm,
        (Quantity.Dial, "°" or "deg" or "degree" or "degrees" or "dr") => StressPerDegree,
        (Quantity.Dial, _) => Factor(Quantity.Stress, unit) is < 0.5 and > 0.4 ? StressPerDegree : null,
        (Quantity.Time, "s" or "sec") => 1,
        (Quantity.Time, "ms") => 1e-3,
        (Quantity.Time, "min") => 60,
        _ => null,
    };

    /// <summary>
    /// The same, where only the letter case as it was written tells mPa from MPa. NaN means that it does not.
    /// </summary>
    public static double? Factor(Quantity quantity, string unit, string asWritten)
    {
        bool Has(params string[] forms) => forms.Any(form => asWritten.Contains(form, StringComparison.Ordinal));
        return quantity != Quantity.Stress || unit != "mpa" || Has("mPa", "мПа", "毫帕") ? Factor(quantity, unit)
            : Has("MPa", "МПа") ? 1e6
            : double.NaN;
    }

    /// <summary>The size of a unit that the user gave, by its name or as a number.</summary>
    public static double? Given(Quantity quantity, string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double size)
            ? size
            : Factor(quantity switch
            {
                Quantity.Speed => Quantity.ShearRate,
                Quantity.Dial => Quantity.Stress,
                _ => quantity
            }, Normal(text), text);

    public static string? Checked(Quantity quantity, string? text, string name)
    {
        string example = quantity switch { Quantity.ShearRate => "1/s", Quantity.Stress => "Pa, mPa or dyn/cm2", _ => "cP" };
        return text is null || Given(quantity, text) is > 0 and < double.PositiveInfinity
            ? text
            : throw new ArgumentException(
                $"{name} is '{text}'; give a unit such as {example}, or its size in SI units.", name);
    }
}
