using System.CommandLine;

namespace Gpr.Samples;

/// <summary>One material point through the usual tests of rheometry.</summary>
internal static class RheometerTests
{
    private static readonly Option<double?> ShearRate = Options.Positive("--shear-rate", "Rate of the start-up, and centre of the flow curve (1)");

    public static Command Command() =>
        Options.Scenario("rheometer", "Flow curve, start-up, creep, relaxation, oscillation and extension.", [ShearRate, .. MaterialOptions.All, .. Output.All], Run);

    private static int Run(ParseResult given)
    {
        Output output = new(given);
        HerschelBulkley law = MaterialOptions.Law(given) ?? new(yieldStress: 20, consistency: 4, flowIndex: 0.45);
        double density = given.GetValue(MaterialOptions.Density) ?? 1, rate = given.GetValue(ShearRate) ?? 1, stress = law.Stress(rate);
        double[] rates = [.. Enumerable.Range(-15, 31).Select(step => rate * Math.Pow(10, step / 5.0))];
        Material material = new(density, given.GetValue(MaterialOptions.ShearSpeed) ?? Math.Sqrt(100 * law.Stress(rates[^1]) / density), law);
        Rheometer rheometer = new(material);
        double strain = stress / material.ShearModulus, time = 8 * strain / rate;
        output.Say(material.ToString());

        IReadOnlyList<RheometerReading> curve = rheometer.FlowCurve(rates);
        output.Table("flow-curve.csv", curve, ("shear_rate", reading => reading.Rate), ("stress", reading => reading.Stress));
        output.Chart(
            "flow-curve.png", new() { Title = law.ToString(), XLabel = "shear rate (1/s)", YLabel = "stress (Pa)", LogX = true, LogY = true },
            new Series("formula", rates.Select(at => (at, law.Stress(at)))), new Series("GPR", curve.Select(reading => (reading.Rate, reading.Stress))) { Markers = true });

        void History(string name, string title, string quantity, Func<RheometerReading, double> value, IReadOnlyList<RheometerReading> readings)
        {
            output.Table($"{name}.csv", readings, ("time", r => r.Time), ("strain", r => r.Strain), ("rate", r => r.Rate), ("stress", r => r.Stress), ("tau", r => r.Response.RelaxationTime));
            output.Chart($"{name}.png", new() { Title = title, XLabel = "time (s)", YLabel = quantity }, new Series("", readings.Select(reading => (reading.Time, value(reading)))));
        }

        History("start-up", $"Start-up at {rate} 1/s", "shear stress (Pa)", reading => reading.Stress, rheometer.StartUp(rate, time));
        History("creep", $"Creep at {stress:G4} Pa, and recovery", "strain", reading => reading.Strain, rheometer.CreepAndRecovery(stress, time / 2, time / 2, steps: 200));
        History("relaxation", $"Relaxation after a strain of {2 * strain:G3}", "shear stress (Pa)", reading => reading.Stress, rheometer.StressRelaxation(2 * strain, time));
        History("extension", $"Uniaxial extension at {rate} 1/s", "tensile stress (Pa)", reading => reading.Stress, rheometer.Extension(rate, time));

        double frequency = 0.1 * rate / strain;
        (double Amplitude, OscillationResult Result)[] sweep = [.. Enumerable.Range(-4, 13)
            .Select(step => strain * Math.Pow(10, step / 4.0)).Select(amplitude => (amplitude, rheometer.Oscillation(amplitude, frequency, stepsPerCycle: 1000, maxCycles: 8)))];
        output.Table("moduli.csv", sweep, ("strain_amplitude", point => point.Amplitude), ("storage_modulus", point => point.Result.StorageModulus), ("loss_modulus", point => point.Result.LossModulus));
        output.Chart(
            "moduli.png", new() { Title = $"Amplitude sweep at {frequency:G3} rad/s", XLabel = "strain amplitude", YLabel = "modulus (Pa)", LogX = true, LogY = true },
            new Series("storage", sweep.Select(point => (point.Amplitude, point.Result.StorageModulus))),
            new Series("loss", sweep.Where(point => point.Result.LossModulus > 1e-6 * material.ShearModulus).Select(point => (point.Amplitude, point.Result.LossModulus))));
        output.Chart(
            "lissajous.png", new() { Title = "Lissajous curves", XLabel = "strain / amplitude", YLabel = "shear stress (Pa)" },
            sweep.Where((_, index) => index % 3 == 0).Select(point => new Series($"amplitude {point.Amplitude:G2}", point.Result.Cycle.Select(r => (r.Strain / point.Amplitude, r.Stress)))));

        output.Report("shearSpeed", material.ShearSpeed!.Value);
        output.Report("flowCurveError", curve.Max(reading => Math.Abs(reading.Stress / law.Stress(reading.Rate) - 1)), "at most, against the formula");
        output.Finish();
        return 0;
    }
}
