using MathNet.Numerics.RootFinding;

namespace Gpr.Numerics;

/// <summary>One reading of a virtual rheometer.</summary>
public readonly record struct RheometerReading
{
    /// <summary>The time since the test began, in s.</summary>
    public double Time { get; init; }

    /// <summary>The shear strain, or in extension the Hencky strain.</summary>
    public double Strain { get; init; }

    /// <summary>The rate of that strain, in 1/s.</summary>
    public double Rate { get; init; }

    /// <summary>What the instrument measures, in Pa: σ_xy in shear, and σ_xx − σ_yy in extension.</summary>
    public double Stress { get; init; }

    /// <summary>The structure of a thixotropic sample.</summary>
    public double Structure { get; init; }

    /// <summary>The full stress, τ, and whether the sample flows.</summary>
    public PointResponse Response { get; init; }
}

/// <summary>The result of an oscillation, taken from its last cycle.</summary>
/// <param name="StorageModulus">G′, in Pa: the first harmonic in phase with the strain.</param>
/// <param name="LossModulus">G″, in Pa: the first harmonic in phase with the rate.</param>
/// <param name="Cycle">The readings, whose stress against strain or rate is the Lissajous curve.</param>
public sealed record OscillationResult(
    double StorageModulus, double LossModulus, IReadOnlyList<RheometerReading> Cycle);

/// <summary>The result of a ramp up and down in shear rate.</summary>
/// <param name="Up">The readings as the rate rises.</param>
/// <param name="Down">The readings as it falls.</param>
/// <param name="Area">∮σ dγ̇, in Pa/s, which is positive where shear breaks structure down.</param>
public sealed record HysteresisResult(IReadOnlyList<RheometerReading> Up, IReadOnlyList<RheometerReading> Down, double Area);

/// <summary>
/// The usual tests of rheometry on one <see cref="MaterialPoint"/>, with no inertia. Each starts from an unstressed
/// sample, with the material's temperature and structure.
/// </summary>
/// <param name="material">A material with a shear speed.</param>
public sealed class Rheometer(Material material)
{
    private const int MostSteps = 10_000_000;

    private readonly MaterialPoint point = new(material);

    /// <summary>The steady stress at each shear rate, with any structure at equilibrium.</summary>
    /// <exception cref="InvalidOperationException">The stress does not settle, as in an elastic solid.</exception>
    public IReadOnlyList<RheometerReading> FlowCurve(IEnumerable<double> shearRates)
    {
        ArgumentNullException.ThrowIfNull(shearRates);
        return [.. shearRates.Select(rate => SteadyShear(Require.Positive(rate, nameof(shearRates))).Last)];
    }

    /// <summary>Shear at a constant rate.</summary>
    public IReadOnlyList<RheometerReading> StartUp(double shearRate, double duration, int steps = 2000)
    {
        Require.Finite(shearRate);
        return Run(new(point), duration, steps, (sample, step) => sample.Shear(shearRate, step));
    }

    /// <summary>Steady shear at one rate, and from time zero another. The first reading is the steady one.</summary>
    /// <inheritdoc cref="FlowCurve" path="/exception"/>
    public IReadOnlyList<RheometerReading> StepChange(double firstRate, double secondRate, double duration, int steps = 2000)
    {
        Require.Finite(secondRate);
        Sample sample = SteadyShear(Require.Positive(firstRate));
        sample.Last = sample.Last with { Time = 0, Strain = 0 };
        return [sample.Last, .. Run(sample, duration, steps, (sheared, step) => sheared.Shear(secondRate, step))];
    }

    /// <summary>
    /// A shear rate that rises evenly from zero to a peak, and falls back. Each ramp takes the given steps.
    /// </summary>
    public HysteresisResult HysteresisLoop(double peakRate, double rampDuration, int steps = 2000)
    {
        double slope = Require.Positive(peakRate) / Require.Positive(rampDuration);
        RheometerReading Ramp(Sample sheared, double step) =>
            sheared.Shear(peakRate - slope * Math.Abs(sheared.Last.Time + step / 2 - rampDuration), step);
        Sample sample = new(point);
        RheometerReading[] up = Run(sample, rampDuration, steps, Ramp), down = Run(sample, rampDuration, steps, Ramp);
        return new(up, down, peakRate * (up.Average(reading => reading.Stress) - down.Average(reading => reading.Stress)));
    }

    /// <summary>Uniaxial extension along x at a constant Hencky rate.</summary>
    public IReadOnlyList<RheometerReading> Extension(double extensionRate, double duration, int steps = 2000)
    {
        Require.Finite(extensionRate);
        return Run(new(point), duration, steps, (sample, step) => sample.Extend(extensionRate, step));
    }

    /// <summary>A sudden shear strain, which is then held. The first reading is the elastic stress.</summary>
    public IReadOnlyList<RheometerReading> StressRelaxation(double strain, double duration, int steps = 2000)
    {
        Sample sample = new(point);
        double instant = 1e-12 * Require.Positive(duration);
        RheometerReading first = sample.Shear(Require.Finite(strain) / instant, instant);
        return [first, .. Run(sample, duration, steps, (held, step) => held.Shear(0, step))];
    }

    /// <summary>A constant shear stress, and then none. Each part takes the given number of steps.</summary>
    public IReadOnlyList<RheometerReading> CreepAndRecovery(
        double stress, double creepDuration, double recoveryDuration, int steps = 1000)
    {
        Require.Finite(stress);
        Require.Positive(recoveryDuration);
        Require.Positive(creepDuration);
        Sample sample = new(point);
        return
        [
            .. Run(sample, creepDuration, steps, (loaded, step) => loaded.Load(stress, step, Math.Abs(stress))),
            .. Run(sample, recoveryDuration, steps, (free, step) => free.Load(0, step, Math.Abs(stress))),
        ];
    }

    /// <summary>The shear strain γ₀ sin ωt, until a cycle repeats the one before it.</summary>
    /// <param name="strainAmplitude">γ₀.</param>
    /// <param name="angularFrequency">ω, in rad/s.</param>
    /// <param name="stepsPerCycle">
    /// The error is of first order in the step, and below a thousandth of |G*| by default.
    /// </param>
    /// <param name="maxCycles">The cycle to stop at if none repeats.</param>
    public OscillationResult Oscillation(
        double strainAmplitude, double angularFrequency, int stepsPerCycle = 4000, int maxCycles = 30)
    {
        Require.Positive(strainAmplitude);
        Require.Between(stepsPerCycle, 8, MostSteps);
        Require.Between(maxCycles, 1, MostSteps);
        double period = 2 * Math.PI / Require.Positive(angularFrequency);
        Sample sample = new(point);
        OscillationResult result = new(0, 0, []);
        for (int cycle = 0; cycle < maxCycles; cycle++)
        {
            double start = sample.Last.Stress;
            RheometerReading[] readings = Run(sample, period, stepsPerCycle, (moved, step) =>
            {
                double strain = strainAmplitude * Math.Sin(angularFrequency * (moved.Last.Time + step));
                return moved.Shear((strain - moved.Last.Strain) / step, step);
            });

            // What is left of the start-up is nearly linear over a cycle, and must not leak into the harmonics.
            double drift = readings[^1].Stress - start;
            double Detrended(RheometerReading reading, int index) =>
                reading.Stress - drift * (index + 1) / stepsPerCycle;
            double Phase(int index) => 2 * Math.PI * (index + 1) / stepsPerCycle;
            double Harmonic(Func<double, double> wave) => 2 / strainAmplitude * readings
                .Select((reading, index) => Detrended(reading, index) * wave(Phase(index)))
                .Average();
            OscillationResult last = result;
            result = new(Harmonic(Math.Sin), Harmonic(Math.Cos), readings);
            double change =
                Math.Abs(result.StorageModulus - last.StorageModulus) + Math.Abs(result.LossModulus - last.LossModulus);
            if (change <= 1e-5 * (Math.Abs(result.StorageModulus) + Math.Abs(result.LossModulus)))
                break;
        }

        return result;
    }

    private static RheometerReading[] Run(
        Sample sample, double duration, int steps, Func<Sample, double, RheometerReading> advance)
    {
        double step = Require.Positive(duration) / Require.Between(steps, 1, MostSteps);
        return [.. Enumerable.Range(0, steps).Select(_ => advance(sample, step))];
    }

    // Steady stress does not depend on the step, so each step is a good part of the elastic strain, or more.
    private Sample SteadyShear(double rate)
    {
        Sample sample = new(point);
        double equilibrium = material.StructureAfter(double.PositiveInfinity, rate);
        for (int step = 0, settled = 0; step < 10_000 && double.IsFinite(material.Law.YieldStress); step++)
        {
            double before = sample.Last.Stress;
            sample.Last = sample.Last with { Structure = equilibrium };
            RheometerReading reading = sample.Shear(rate, 0.02 / rate);
            settled = Math.Abs(reading.Stress - before) <= 1e-9 * Math.Abs(reading.Stress) ? settled + 1 : 0;
            if (settled == 3)
                return sample;
        }

        throw new InvalidOperationException(
            Invariant($"The stress of '{material.Law}' does not settle at shear rate {rate}; ")
            + "use StartUp to see how it grows.");
    }

    private sealed class Sample(MaterialPoint point)
    {
        private Matrix3 distortion = Matrix3.Identity;

        public RheometerReading Last { get; set; } = new() { Structure = point.Material.Structure };

        public RheometerReading Shear(double rate, double step) =>
            Advance(Matrix3.SimpleShear(rate), rate, step, stress => stress.XY);

        public RheometerReading Extend(double rate, double step) =>
            Advance(Matrix3.Diagonal(rate, -rate / 2, -rate / 2), rate, step, stress => stress.XX - stress.YY);

        /// <summary>Shears at whatever rate gives a stress at the end of the step.</summary>
        public RheometerReading Load(double stress, double step, double stressScale)
        {
            if (stressScale == 0)
                return Shear(0, step);
            double unit = stressScale / point.Material.ShearModulus / step;
            double Excess(double multiple)
            {
                Matrix3 trial = distortion;
                double structure = Last.Structure;
                PointResponse response =
                    point.AdvanceWithStructure(ref trial, ref structure, Matrix3.SimpleShear(multiple * unit), step);
                return (response.Stress.XY - stress) / stressScale;
            }

            double reach = 2;
            while (Excess(-reach) > 0 || Excess(reach) < 0)
            {
                reach *= 4;
                if (reach * unit * step > 1e12)
                {
                    throw new ArgumentOutOfRangeException(
                        nameof(stress),
                        Invariant($"stress is {stress}, which the material cannot bear at any rate; give less."));
                }
            }

            return Shear(unit * reach * Brent.FindRoot(share => Excess(share * reach), -1, 1, 1e-11, 500), step);
        }

        private RheometerReading Advance(Matrix3 gradient, double rate, double step, Func<Matrix3, double> measure)
        {
            double structure = Last.Structure;
            PointResponse response = point.AdvanceWithStructure(ref distortion, ref structure, gradient, step);
            return Last = new()
            {
                Time = Last.Time + step,
                Strain = Last.Strain + rate * step,
                Rate = rate,
                Stress = measure(response.Stress),
                Structure = structure,
                Response = response,
            };
        }
    }
}
