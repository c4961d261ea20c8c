namespace Gpr.Numerics.IO;

/// <summary>Tells holds, sweeps and their start-up apart by their numbers.</summary>
internal static class Sweeps
{
    public const int LeastRates = 4;

    // Rates within the first ratio are one level. A hold strays by up to the second, and a creep test's stress by the third.
    private const double Level = 1.02, Straying = 1.2, Creeping = 1.002;

    // A run-up has under this share of the readings or seconds, or its last rise is under this share of its steepest.
    private const double BriefShare = 0.2, BriefSeconds = 2, EasingShare = 0.6;

    // Log-log slopes: matter that is being loaded stiffens, and then turns onto the flat curve of a yield stress.
    private const double Stiffening = 1.1, Thinning = 0.85, Flat = 0.3, VeryFlat = 0.15, Turned = 0.1, SlopeSpan = 1.4;

    /// <summary>Whether the rate goes to one value and stays there.</summary>
    public static bool IsHold(Step step)
    {
        List<Reading> readings = step.Readings;
        double[] last = [.. readings.TakeLast(3).Select(reading => reading.Rate).Order()];
        double held = last[last.Length / 2];
        int reached = readings.FindIndex(reading => IsWithin(reading.Rate, held, Straying));
        int strays = readings.Skip(reached).Count(reading => !IsWithin(reading.Rate, held, Straying));
        if (reached < 0 || strays > readings.Count / 20
            || (strays > 0 && Levels(readings.Skip(reached)) >= LeastRates && IsQuiet(readings)))
            return false;
        if (reached <= BriefShare * readings.Count && Spread(readings.Select(reading => reading.Rate)) <= Straying)
            return reached == 0 || readings[0].Rate < held || Levels(readings.Take(reached)) < LeastRates;

        // A logarithmic clock gives the run-up most of the readings.
        int level = readings.FindLastIndex(reading => !IsWithin(reading.Rate, held, Level)) + 1;
        if (readings.Count - level < 2 || level < 2 || readings[0].Rate > held)
            return false;
        double[] rises = [.. Enumerable.Range(0, level).Select(index => readings[index + 1].Rate - readings[index].Rate)];
        bool isStaircase =
            rises.Count(rise => Math.Abs(rise) < 1e-3 * held) > level / 2 && Steady(readings).Count < level / 2;
        double? seconds = (readings[reached].Time - readings[0].Time) * step.Table.TimeUnit;
        return !isStaircase && (Math.Abs(rises[^1]) < EasingShare * rises.Max() || seconds < BriefSeconds);
    }

    /// <summary>
    /// The readings at which the rate jumps most of the way back over a sweep, and sets out the same way again.
    /// </summary>
    public static IEnumerable<int> Restarts(List<Reading> readings)
    {
        int[] moves = [.. Enumerable.Range(1, Math.Max(readings.Count - 1, 0))
            .Where(index => !IsWithin(readings[index].Rate, readings[index - 1].Rate, Level))];
        double Move(int move) => Math.Log(readings[moves[move]].Rate / readings[moves[move] - 1].Rate);
        double swept = 0;
        for (int move = 0, count = 0; move + 2 < moves.Length; move++)
        {
            bool turns = Move(move) * swept < 0, goesOn = Move(move + 1) * swept > 0 && Move(move + 2) * swept > 0;
            bool restarts = turns && goesOn && count >= LeastRates - 1 && Math.Abs(swept) > 1 && Move(move) / swept < -0.7;
            if (restarts)
                yield return moves[move];
            (swept, count) = restarts ? (0, 0) : turns ? (Move(move), 1) : (swept + Move(move), count + 1);
        }
    }

    /// <summary>Why readings are no flow curve, or null.</summary>
    public static string? Fault(List<Reading> readings)
    {
        if (Levels(readings) < LeastRates || Spread(readings.Select(reading => reading.Rate)) <= Straying)
            return $"does not sweep the shear rate over {LeastRates} or more values";
        if (Spread(readings.Select(reading => reading.Stress)) <= Creeping)
            return "holds its stress";
        return null;
    }

    /// <summary>The mean of the last quarter of a hold.</summary>
    public static Reading Settled(List<Reading> hold)
    {
        List<Reading> last = hold[^Math.Max(hold.Count / 4, 1)..];
        return hold[^1] with { Rate = last.Average(own => own.Rate), Stress = last.Average(own => own.Stress) };
    }

    /// <summary>
    /// The readings, with one for each stay of three or more at a rate. A dense ramp, which never pauses, is none.
    /// </summary>
    public static List<Reading> Steady(List<Reading> readings)
    {
        List<Reading> steady = [];
        for (int first = 0, end; first < readings.Count; first = end)
        {
            for (end = first + 1; end < readings.Count && IsWithin(readings[end].Rate, readings[first].Rate, Level);)
                end++;
            List<Reading> stay = readings[first..end];
            int direction = stay.Zip(stay.Skip(1), (from, to) => Math.Sign(to.Rate - from.Rate)).Sum();
            steady.AddRange(stay.Count >= 3 && Math.Abs(direction) < stay.Count - 1 ? [Settled(stay)] : stay);
        }

        return steady;
    }

    /// <summary>
    /// How many readings at the start of a rising sweep were taken while the sample was still being loaded.
    /// </summary>
    public static int StartUp(List<Reading> readings)
    {
        // Each slope reaches far enough ahead that noise does not decide it.
        List<double> slopes = [];
        for (int from = 0, to = 0; from <= readings.Count * 2 / 3 && from <= readings.Count - LeastRates; from++)
        {
            while (to < readings.Count && readings[to].Rate < SlopeSpan * readings[from].Rate)
                to++;
            if (to == readings.Count || to <= from || readings[from].Rate < readings[0].Rate / Straying)
                break;
            slopes.Add(
                Math.Log(readings[to].Stress / readings[from].Stress) / Math.Log(readings[to].Rate / readings[from].Rate));
        }

        // A slope of one is a Newtonian plateau.
        double least = Math.Max(slopes.DefaultIfEmpty(1).Min(), 0);
        bool isLoading = slopes is [var first, ..]
            && ((first > Stiffening && least < Flat) || (first < Thinning && least < VeryFlat && first > least + Flat));
        return isLoading ? slopes.FindIndex(slope => slope < least + Turned) : 0;
    }

    private static bool IsWithin(double first, double second, double ratio) =>
        first <= ratio * second && second <= ratio * first;

    /// <summary>Whether most readings repeat the rate before them, so that those which do not were meant.</summary>
    private static bool IsQuiet(List<Reading> readings) =>
        readings.Zip(readings.Skip(1))
            .Count(pair => IsWithin(pair.First.Rate, pair.Second.Rate, Level)) > readings.Count / 2;

    private static int Levels(IEnumerable<Reading> readings)
    {
        int count = 0;
        double level = 0;
        foreach (double rate in readings.Select(reading => reading.Rate).Order())
            (count, level) = rate > Level * level ? (count + 1, rate) : (count, level);
        return count;
    }

    /// <summary>The ratio of the values, without the highest and the lowest fifth.</summary>
    private static double Spread(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted[^(1 + sorted.Length / 5)] / sorted[sorted.Length / 5];
    }
}
