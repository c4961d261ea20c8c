namespace Gpr.Numerics;

/// <summary>What has happened to the drive since the last step.</summary>
/// <param name="IsHidden">Whether a function gives other values for the same arguments, through a captured
/// variable.</param>
/// <param name="IsJump">Whether the flow's past is no guide to the next step.</param>
internal readonly record struct DriveChange(bool IsHidden, bool IsJump);

/// <summary>
/// The times that steps land on and start afresh from: those that the user names, and the jumps that are found.
/// </summary>
internal sealed class Switches
{
    // Times within this share of each other are one moment, as 3 × 0.1 and 0.3 are.
    private const double Margin = 1e-12;

    private const int StepsBetweenEvents = 10;

    // Functions are searched at this many times in a sampling step, of which a run has 200.
    private const int Samples = 16, MostParts = 3200;

    private const int SidePoints = 256, VolumePoints = 16;

    private readonly double[] events;
    private readonly Signal[] signals;

    public Switches(Problem problem)
    {
        events = [.. problem.Options.EventTimes];
        List<Signal> list = [];
        void Watch(int side, Func<Vector3D, double, Vector3D>? function, bool varies, bool isPassive = false)
        {
            if (function is not null)
                list.Add(new(Points(problem, side), function, varies) { IsPassive = isPassive, IsWhole = side >= 0 });
        }

        void WatchScalar(int side, ScalarFunction? function, double level = 0, bool isPassive = false) =>
            Watch(side, function?.Above(level), function?.VariesInTime is true, isPassive);

        BodyForce force = problem.Options.BodyForce;
        Watch(-1, force.Function, force.FunctionVaries);
        if (force.FlowRate is { } flowRate)
            list.Add(new([default], flowRate.Above(0), flowRate.VariesInTime) { IsWhole = true });
        foreach (Body body in problem.Bodies.Where(body => body.SpeedVaries))
        {
            list.Add(new([default], (_, time) => body.MotionAt(time).Velocity, variesInTime: true) { IsWhole = true });
            list.Add(new([default], (_, time) => body.MotionAt(time).Spin, variesInTime: true) { IsWhole = true });
        }

        void WatchContact(int side, ThermalContact contact)
        {
            WatchScalar(side, contact.Outside, problem.Material.Temperature, isPassive: !problem.Conducts);
            WatchScalar(side, contact.Flux);
        }

        WatchScalar(-1, problem.Options.HeatSource?.Power);
        foreach (Body body in problem.Bodies)
            WatchContact(-1, body.Obstacle.Contact);
        foreach (Tracer tracer in problem.Options.Tracers)
            WatchScalar(-1, tracer.Source, isPassive: true);
        foreach (var (side, boundary) in problem.Sides.Index())
        {
            Watch(side, boundary.VelocityFunction, boundary.VelocityVaries);
            Watch(side, boundary.Traction, boundary.TractionVaries);
            WatchScalar(side, boundary.PressureFunction, problem.ReferencePressure);
            WatchContact(side, boundary.Contact);
            foreach (Tracer tracer in boundary.IsOpen ? problem.Options.Tracers : [])
                WatchScalar(side, tracer.Inflow, isPassive: true);
        }

        signals = [.. list];
    }

    public static double Before(double time) => time * (1 - Margin);

    /// <summary>Notes the drive with which a step has ended.</summary>
    public void Note(double time)
    {
        foreach (Signal signal in signals)
            signal.Note(Before(time));
    }

    public DriveChange ChangeAt(double time)
    {
        int next = NextEvent(time);
        bool isHidden = false, isJump = next > 0 && events[next - 1] >= Before(time);
        foreach (Signal signal in signals)
        {
            var (differs, jumps) = signal.Compare(After(time));
            isHidden |= differs && !signal.VariesInTime;
            isJump |= jumps;
        }

        return new(isHidden, isJump);
    }

    /// <summary>The next named time, or the stop if that comes first.</summary>
    public double EventBefore(double stop, double time) =>
        NextEvent(time) is int next && next < events.Length && events[next] < Before(stop) ? events[next] : stop;

    /// <summary>The longest step that follows the functions of time.</summary>
    /// <param name="time">Its start.</param>
    /// <param name="stop">A time not to pass.</param>
    /// <param name="reach">A length that the step need not exceed.</param>
    /// <param name="sampling">The step that serves a function which is not known to be straight.</param>
    public double LongestStep(double time, double stop, double reach, double sampling)
    {
        int next = NextEvent(time);
        bool isBetween = next > 0 && next < events.Length;
        double longest = isBetween ? (events[next] - events[next - 1]) / StepsBetweenEvents : double.PositiveInfinity;
        foreach (Signal signal in signals)
        {
            if (!signal.VariesInTime)
                continue;
            double least = signal.IsPassive ? sampling / Samples : sampling;
            double allowed = Math.Min(reach, signal.IsWhole ? reach : sampling);
            double window = Math.Min(allowed, Before(stop) - After(time));
            double straight = window > least ? signal.LongestStep(After(time), window, Parts(window, sampling)) : 0;
            longest = Math.Min(longest, Math.Max(least, straight < window ? straight : allowed));
        }

        return longest;
    }

    /// <summary>The first jump within reach of a time, or the stop if that comes first.</summary>
    public double FirstBefore(double stop, double time, double reach, double sampling)
    {
        foreach (Signal signal in signals)
        {
            double start = After(time), end = Math.Min(time + reach, Before(stop));
            if (!signal.VariesInTime || !(end > start))
                continue;
            stop = Math.Min(stop, signal.FirstJump(start, end, Parts(end - start, sampling)));
        }

        return stop;
    }

    /// <summary>The faces of a side if they are few, or else a lattice. A side of −1 is the volume.</summary>
    private static Vector3D[] Points(Problem problem, int side)
    {
        Grid grid = problem.Grid;
        if (side >= 0 && grid.CellCount / grid.Cells[side / 2] <= SidePoints)
            return [.. problem.FacesOf(side)];
        int count = side >= 0 ? SidePoints : VolumePoints;
        int Generator(int axis) => side >= 0 ? (axis == (side < 2 ? 1 : 0) ? 1 : 99) : axis == 0 ? 1 : axis == 1 ? 7 : 3;
        double Coordinate(int point, int axis) => axis >= grid.Dimensions ? 0
            : side >= 0 && axis == side / 2 ? grid.Edge(axis, side % 2)
            : grid.Edge(axis, (point * Generator(axis) % count + 0.5) / count);
        Vector3D Point(int at) => new(Coordinate(at, 0), Coordinate(at, 1), Coordinate(at, 2));
        return [.. Enumerable.Range(0, count).Select(Point)];
    }

    private static int Parts(double span, double sampling) =>
        double.IsFinite(sampling) ? (int)Math.Clamp(Math.Ceiling(Samples * span / sampling), 1, MostParts) : Samples;

    private static double After(double time) => time * (1 + Margin) + 1e-300;

    private int NextEvent(double time)
    {
        int found = Array.BinarySearch(events, After(time));
        return found < 0 ? ~found : found + 1;
    }
}
