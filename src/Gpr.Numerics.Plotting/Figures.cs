using Gpr.Numerics.IO;
using ScottPlot;
using ScottPlot.TickGenerators;

namespace Gpr.Numerics.Plotting;

/// <summary>PNG figures in one call. On a split grid every process calls a map, and the first writes it.</summary>
public static class Figures
{
    private const int Streamlines = 14;
    private const double RestShare = 0.01;

    private static readonly string PlainFont =
        new[] { "Liberation Sans", "Arial", "Helvetica", "DejaVu Sans", "Noto Sans", "Segoe UI" }
            .Intersect(SkiaSharp.SKFontManager.Default.FontFamilies)
            .FirstOrDefault(Fonts.Default);

    /// <summary>
    /// Draws speed, streamlines (in 2D), obstacles and, in grey, the unyielded regions. An ambient material is white.
    /// </summary>
    /// <exception cref="IOException">The file could not be written.</exception>
    public static void SaveFlow(string path, Simulation simulation, MapOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(simulation);
        Save(path, simulation.Grid.Communicator, Flow(simulation, options));
    }

    /// <summary>Gathers a picture of the flow on every process, for the first to draw.</summary>
    internal static Picture Flow(Simulation simulation, MapOptions? options)
    {
        options ??= new();
        if (options.Label == "")
            options = options with { Label = options.LengthUnit == "" ? "speed" : $"speed ({options.LengthUnit}/s)" };
        FlowState state = simulation.State;
        Slice speed = new(state.Velocity().Magnitude(), options);
        Slice? overstress = state.CanYield ? new(state.Overstress(), options) : null;
        Slice? stream = simulation.Grid.Dimensions == 2 ? new(state.StreamFunction(), options) : null;
        Slice? distance = simulation.Solver.Problem.HasObstacles ? new(state.Distance(), options) : null;
        double depth = simulation.Grid.CellVolume / (simulation.Grid.Spacing.X * simulation.Grid.Spacing.Y);
        Slice? filling = simulation.Solver.Problem.HasInterface ? new(state.Fraction(simulation.Material), options) : null;
        filling?.Shift(-0.5);

        // The colours are for the simulation's own material, however fast the air is. A heap at rest shows no noise.
        double rest = filling is null ? 0 : RestShare * simulation.Solver.Magnitudes.Stiffness.Speed;
        double fastest = speed.Values.Where((_, index) => !(filling?.Values[index] < 0)).Append(rest).Max();
        return InShape(speed, plot =>
        {
            DrawMap(plot, speed, options, fastest);
            if (overstress is not null)
                Regions.DrawUnyielded(plot, overstress);

            // Flow along z stirs the plane a little, and streamlines would make much of it.
            double leastFlux = Math.Max(1e-3 * fastest, 0.1 * rest) * Math.Min(speed.Width, speed.Height) * depth;
            if (stream is not null && stream.Values.Max() - stream.Values.Min() > leastFlux)
                DrawStreamlines(plot, stream);
            if (filling is not null)
                Regions.DrawAmbient(plot, filling);
            if (distance is not null)
                Regions.DrawObstacles(plot, distance);
        });
    }

    /// <summary>Draws any field, or a slice of it, with a colour bar.</summary>
    /// <inheritdoc cref="SaveFlow" path="/exception"/>
    public static void SaveMap(string path, Field field, MapOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(field);
        options ??= new();
        Slice slice = new(field, options);
        Slice? distance = options.Distance is null ? null : new(options.Distance, options);
        Save(path, field.Grid.Communicator, InShape(slice, plot =>
        {
            DrawMap(plot, slice, options);
            if (distance is not null)
                Regions.DrawObstacles(plot, distance);
        }));
    }

    /// <summary>Draws profiles or other curves.</summary>
    /// <inheritdoc cref="SaveFlow" path="/exception"/>
    public static void SaveChart(string path, ChartOptions options, params IEnumerable<Series> series)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(series);
        Coordinates Scaled((double X, double Y) point) =>
            new(options.LogX ? Math.Log10(point.X) : point.X, options.LogY ? Math.Log10(point.Y) : point.Y);
        Save(path, Communicator.Serial, new(800, 560, plot =>
        {
            int colour = -1;
            foreach (Series curve in series)
            {
                Coordinates[] points = [.. curve.Points
                    .Select(Scaled)
                    .Select(point => double.IsFinite(point.X + point.Y) ? point : Coordinates.NaN)];
                colour += curve is { Markers: true, Label: "" } && colour >= 0 ? 0 : 1;
                var drawn = plot.Add.Scatter(points, plot.Add.Palette.GetColor(colour));
                drawn.LegendText = curve.Label;
                drawn.LineWidth = curve.Markers ? 0 : 2;
                drawn.MarkerSize = curve.Markers ? 7 : 0;
                drawn.MarkerShape = MarkerShape.OpenCircle;
            }

            plot.Axes.AutoScale();
            AxisLimits limits = plot.Axes.GetLimits();
            plot.Axes.Bottom.TickGenerator = Ticks(options.LogX, limits.Left, limits.Right);
            plot.Axes.Left.TickGenerator = Ticks(options.LogY, limits.Bottom, limits.Top);
            plot.Title(options.Title);
            plot.XLabel(options.XLabel);
            plot.YLabel(options.YLabel);
            if (plot.Legend.GetItems().Length > 0)
                plot.ShowLegend(Edge.Bottom);
        }));
    }

    /// <summary>Draws a picture on a schedule, with the step in each file's name.</summary>
    /// <param name="simulation">The run.</param>
    /// <param name="path">The pattern of the names: flow.png gives flow-00000120.png.</param>
    /// <param name="schedule">When to draw.</param>
    /// <param name="draw">Draws to a path. The default is <see cref="SaveFlow"/>.</param>
    public static void RecordPictures(
        this Simulation simulation, string path, Schedule schedule, Action<string, Simulation>? draw = null)
    {
        draw ??= (file, run) => SaveFlow(file, run, new() { Title = Invariant($"t = {run.Time:G4}") });
        Recording.Attach(simulation, path, schedule, () => draw(Recording.Numbered(path, simulation), simulation));
    }

    /// <summary>
    /// Keeps an animated PNG of <see cref="SaveFlow"/> up to date, which any browser plays. Each time it gains a frame,
    /// and is written anew, so give it at most a few hundred.
    /// </summary>
    /// <param name="simulation">The run.</param>
    /// <param name="path">The file.</param>
    /// <param name="schedule">When to draw a frame. Twelve are played in a second.</param>
    /// <param name="options">How they look. The time is added to the title.</param>
    public static void RecordAnimation(
        this Simulation simulation, string path, Schedule schedule, MapOptions? options = null)
    {
        options ??= new();
        List<Frame>? frames = null;
        Recording.Attach(simulation, path, schedule, () =>
        {
            frames ??= [.. Recording.Earlier(simulation, path, AnimatedPng.Read, frame => frame.Time)];
            string time = Invariant($"t = {simulation.Time:G4}");
            Picture picture =
                Flow(simulation, options with { Title = options.Title == "" ? time : $"{options.Title}; {time}" });
            AtomicFile.WriteOnRoot(path, simulation.Grid.Communicator, stream =>
            {
                frames.Add(AnimatedPng.FrameOf(picture.ToPng(), Csv.Numbers([simulation.Time])));
                AnimatedPng.Write(stream, frames);
            });
        });
    }

    /// <summary>A map that keeps the shape of its domain, unless that is more than eight times as long as wide.</summary>
    private static Picture InShape(Slice slice, Action<Plot> draw)
    {
        double ratio = Math.Clamp(slice.Height / slice.Width, 1.0 / 8, 8);
        int width = (int)Math.Min(ratio < 0.4 ? 1000 : 620, 800 / ratio), margin = Math.Max(500 - width, 0) / 2;
        PixelPadding padding = new(left: 80 + margin, right: 185 + margin, bottom: 100, top: 50);
        return new(width + (int)padding.Horizontal, (int)(width * ratio + padding.Vertical), plot =>
        {
            draw(plot);
            plot.Layout.Fixed(padding);
        });
    }

    /// <summary>
    /// Ticks in the invariant culture. A logarithmic axis of less than two decades labels more than the powers of ten.
    /// </summary>
    private static NumericAutomatic Ticks(bool logarithmic = false, double least = 0, double greatest = 0)
    {
        if (!logarithmic)
            return new() { LabelFormatter = value => Invariant($"{value + 0:G6}") };
        if (greatest - least < 2)
            return new() { LabelFormatter = power => Invariant($"{Math.Pow(10, power):G3}") };
        return new()
        {
            IntegerTicksOnly = true,
            MinorTickGenerator = new LogMinorTickGenerator(),
            LabelFormatter = power => Invariant($"{Math.Pow(10, power):G5}"),
        };
    }

    private static void Save(string path, Communicator ranks, Picture picture) =>
        AtomicFile.WriteOnRoot(path, ranks, stream => stream.Write(picture.ToPng()));

    private static void DrawMap(Plot plot, Slice slice, MapOptions options, double? ceiling = null)
    {
        double Scaled(double value) => options.Logarithmic ? Math.Log10(value) : value;
        double[] finite = [.. slice.Values.Select(Scaled).Where(double.IsFinite).DefaultIfEmpty(0)];
        double least = finite.Min();
        double greatest =
            (ceiling is double given ? Scaled(given) : finite.Max()) is var top && top > least ? top : least + 1;
        double[,] pixels = new double[slice.Rows, slice.Columns];
        for (int index = 0; index < slice.Values.Count; index++)
        {
            int row = index / slice.Columns, column = index % slice.Columns;
            pixels[slice.Rows - 1 - row, column] = Math.Clamp(Scaled(slice.Values[index]), least, greatest);
        }

        var map = plot.Add.Heatmap(pixels);
        map.Colormap = new ScottPlot.Colormaps.Viridis();
        map.Smooth = true;
        map.ManualRange = new(least, greatest);
        map.Rectangle = new(
            slice.Left - slice.SpacingAcross / 2, slice.Left + (slice.Columns - 0.5) * slice.SpacingAcross,
            slice.Bottom - slice.SpacingUp / 2, slice.Bottom + (slice.Rows - 0.5) * slice.SpacingUp);
        var bar = plot.Add.ColorBar(map);
        bar.Label = options.Label;
        bar.LabelStyle.FontName = bar.Axis.TickLabelStyle.FontName = PlainFont;
        bar.LabelStyle.Bold = false;
        bar.LabelStyle.OffsetX = 14;
        bar.Axis.MinimumSize = bar.Axis.MaximumSize = 130;
        bar.Axis.TickGenerator = Ticks(options.Logarithmic, least, greatest);
        string unit = options.LengthUnit == "" ? "" : $" ({options.LengthUnit})";
        plot.Title(options.Title);
        plot.XLabel("xyz"[slice.Across] + unit);
        plot.YLabel("xyz"[slice.Up] + unit);
        plot.Axes.Bottom.TickGenerator = Ticks();
        plot.Axes.Left.TickGenerator = Ticks();
        plot.HideGrid();
        plot.Axes.SetLimits(slice.Start, slice.Start + slice.Width, 0, slice.Height);
    }

    /// <summary>A size in pixels, and what to draw.</summary>
    internal sealed record Picture(int Width, int Height, Action<Plot> Draw)
    {
        public byte[] ToPng()
        {
            using Plot plot = new();
            Draw(plot);
            plot.Font.Set(PlainFont);
            plot.Legend.FontName = PlainFont;
            return plot.GetImageBytes(Width, Height, ImageFormat.Png);
        }
    }

    private static void DrawStreamlines(Plot plot, Slice stream)
    {
        double least = stream.Values.Min(), range = stream.Values.Max() - least;

        // Levels crowd towards both ends, where the flow is slow.
        double Level(int index) => least + range * Math.Pow(Math.Sin(Math.PI / 2 * (index + 0.5) / Streamlines), 2);
        DrawContours(plot, stream, [.. Enumerable.Range(0, Streamlines).Select(Level)], Colors.White);
    }

    /// <summary>Draws contours of a slice.</summary>
    internal static void DrawContours(Plot plot, Slice slice, double[] levels, Color colour)
    {
        // The library wants values of order one.
        double least = slice.Values.Min(), range = slice.Values.Max() - least;
        Coordinates3d[,] nodes = new Coordinates3d[slice.Rows, slice.Columns];
        for (int index = 0; index < slice.Values.Count; index++)
        {
            int row = index / slice.Columns, column = index % slice.Columns;
            double level = (slice[column, row] - least) / range;
            nodes[row, column] = new(slice.Left + column * slice.SpacingAcross, slice.Bottom + row * slice.SpacingUp, level);
        }

        var lines = plot.Add.ContourLines(nodes);
        lines.ContourLineLevels = [.. levels.Select(level => (level - least) / range)];
        lines.Update(nodes);
        lines.LineColor = colour;
        lines.LineWidth = 1;
        lines.LabelStyle.IsVisible = false;
    }
}
