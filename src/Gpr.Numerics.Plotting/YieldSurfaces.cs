using ScottPlot;

namespace Gpr.Numerics.Plotting;

/// <summary>
/// Shades the unyielded regions, and outlines them along the contour on which the stress passes yield.
/// </summary>
internal static class YieldSurfaces
{
    private const int Raster = 900;

    // The stress on the vertices is rough at the scale of a cell, which these passes remove.
    private const int SmoothingPasses = 3;

    private static readonly Color Outline = Colors.Black.WithAlpha(0.8);

    /// <summary>Draws where the overstress is below zero.</summary>
    public static void Draw(Plot plot, Slice overstress)
    {
        for (int pass = 0; pass < SmoothingPasses; pass++)
            overstress.Smooth();
        double[,] pixels = new double[Raster, Raster];
        for (int row = 0; row < Raster; row++)
        {
            for (int column = 0; column < Raster; column++)
            {
                double value =
                    overstress.At((column + 0.5) / Raster * overstress.Width, (row + 0.5) / Raster * overstress.Height);
                pixels[Raster - 1 - row, column] = value < 0 ? 0 : double.NaN;
            }
        }

        var solid = plot.Add.Heatmap(pixels);
        solid.Colormap = new ScottPlot.Colormaps.Custom([Colors.LightGray, Colors.LightGray]);
        solid.ManualRange = new(0, 1);
        solid.Opacity = 0.7;
        solid.Rectangle = new(0, overstress.Width, 0, overstress.Height);
        plot.Legend.ManualItems.Add(new() { LabelText = "unyielded", FillColor = Colors.LightGray });
        plot.ShowLegend(Alignment.LowerRight);
        if (overstress.Values.Any(value => value > 0))
            Figures.DrawContours(plot, overstress, [0], Outline);
    }
}
