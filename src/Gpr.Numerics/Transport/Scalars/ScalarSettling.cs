namespace Gpr.Numerics;

/// <summary>How scalars came to a steady state. Both figures are root mean squares over the greatest value.</summary>
/// <param name="Name">The one that is furthest from steady.</param>
/// <param name="Error">How far that is.</param>
/// <param name="Way">The most that any has changed.</param>
internal readonly record struct ScalarChange(string Name, double Error, double Way);

/// <summary>
/// Carries scalars with a steady flow until they are steady too, unless an inflow or a source varies in time.
/// </summary>
/// <param name="domain">The domain.</param>
/// <param name="levels">The states.</param>
/// <param name="residenceTime">The volume over the rate at which matter passes through.</param>
/// <param name="crossingRate">The greatest Σ|u|/h.</param>
/// <param name="tolerance">The root-mean-square error allowed, over the greatest value.</param>
/// <param name="check">Is called between windows.</param>
internal sealed class ScalarSettling(
    Domain domain, TimeLevels levels, double residenceTime, double crossingRate, double tolerance, Action check)
{
    private const int MostWindows = 400;

    // A window carries them at most this many times through the grid.
    private const double MostTransits = 4;

    /// <summary>Settles a transport's scalars, or just one of them.</summary>
    public ScalarChange Run(ScalarTransport transport, Field[] velocity, Field? only = null)
    {
        Int3 cells = domain.Grid.Cells;
        double window = Math.Min(residenceTime, MostTransits * (cells.X + cells.Y + cells.Z) / crossingRate);
        ScalarChange worst = new("", 0, 0);
        foreach (int place in transport.Scalars)
        {
            Declared declared = levels.Now.Declared[place];
            Field now = declared.Field, next = levels.Next.Declared[place].Field;
            if (declared.Carriage!.VariesInTime || (only is not null && only != now))
                continue;
            double error = double.PositiveInfinity, lastChange = 0, way = 0;
            for (int windows = 0; windows < MostWindows && error > tolerance; windows++)
            {
                check();
                transport.Advance(velocity, 0, window, place);
                double squares = domain.Sweeper.Sum(now.Nodes, new Move(next, now, new(null))).First;
                double change = Math.Sqrt(squares / domain.Grid.CellCount);
                double share = change == 0 ? 0 : change / domain.Sweeper.Greatest(now.Nodes, new Magnitude(now)).First;

                // What is left is a geometric series, which takes at least the residence time.
                double series = change < lastChange ? change / (lastChange - change) : MostWindows;
                error = share * Math.Max(series, residenceTime / window);
                lastChange = change;
                way += share;
            }

            worst = new(
                error > worst.Error ? declared.Name : worst.Name,
                Math.Max(error, worst.Error),
                Math.Max(way, worst.Way));
        }

        return worst;
    }
}
