namespace Gpr.Benchmarks;

/// <summary>The planar vertex kernels at small strain, one vertex at a time. They exist only to be timed.</summary>
internal static unsafe class ScalarKernels
{
    [MethodImpl(AggressiveOptimization)]
    public static void Stress(Workspace work)
    {
        double* xx = work.Next.Strain[0].View.Origin, yy = work.Next.Strain[1].View.Origin, xy = work.Next.Strain[2].View.Origin;
        double* sxx = work.Stress[0].View.Origin, syy = work.Stress[1].View.Origin, sxy = work.Stress[2].View.Origin;
        double modulus = work.RestModulus;
        for (nint row = 0; row < work.Block.Vertices.Y; row++)
        {
            for (nint i = row * work.Block.StrideY, end = i + work.Block.Vertices.X; i < end; i++)
            {
                double a = xx[i], b = yy[i], c = xy[i], g = MeanMetric(a, b, c);
                (sxx[i], syy[i], sxy[i]) = (-modulus * (a * (g + a) + c * c), -modulus * (b * (g + b) + c * c), -modulus * c * (g + a + b));
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public static void Transport(Workspace work)
    {
        double* xx = work.Now.Strain[0].View.Origin, yy = work.Now.Strain[1].View.Origin, xy = work.Now.Strain[2].View.Origin;
        double* nextXX = work.Next.Strain[0].View.Origin, nextYY = work.Next.Strain[1].View.Origin, nextXY = work.Next.Strain[2].View.Origin;
        double ratio = work.Step.Strain / work.Grid.Spacing.X;
        nint y = work.Block.StrideY;
        double* u = work.CellVelocity[0].View.Origin - 1 - y, v = work.CellVelocity[1].View.Origin - 1 - y;
        for (nint row = 0; row < work.Block.Vertices.Y; row++)
        {
            for (nint i = row * y, end = i + work.Block.Vertices.X; i < end; i++)
            {
                var (alongX, ux, uy) = Corner(u + i, y, ratio);
                var (alongY, vx, vy) = Corner(v + i, y, ratio);
                double a = xx[i], b = yy[i], c = xy[i], g = MeanMetric(a, b, c), third = (ux + vy) / 3, spread = 4 + 6 * (Math.Abs(alongX) + Math.Abs(alongY));
                double first = (g + a) * (ux - third) + c * vx, second = c * uy + (g + b) * (vy - third), mean = (first + second - (g - a - b) * third) / 3;
                nextXX[i] = a - 2 * (first - mean) + Upwind(xx + i, 1, alongX, spread) + Upwind(xx + i, y, alongY, spread);
                nextYY[i] = b - 2 * (second - mean) + Upwind(yy + i, 1, alongX, spread) + Upwind(yy + i, y, alongY, spread);
                nextXY[i] = c - ((g + a) * uy + (g + b) * vx + c * third) + Upwind(xy + i, 1, alongX, spread) + Upwind(xy + i, y, alongY, spread);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public static void Relax(Workspace work, double yieldStress, double viscosity)
    {
        double* xx = work.Next.Strain[0].View.Origin, yy = work.Next.Strain[1].View.Origin, xy = work.Next.Strain[2].View.Origin;
        double* lastRate = work.Now.FlowRate.View.Origin, rate = work.Next.FlowRate.View.Origin;
        double modulus = work.RestModulus, step = work.Step.Strain;
        for (nint row = 0; row < work.Block.Vertices.Y; row++)
        {
            for (nint i = row * work.Block.StrideY, end = i + work.Block.Vertices.X; i < end; i++)
            {
                double a = xx[i], b = yy[i], s = xy[i], t = Math.Sqrt(a * a + b * b + a * b + s * s), inverse = 1 / (t + 1e-100);
                double c = -1.5 * (a + b) * (a * b - s * s) * inverse * inverse * inverse, m = 1.0 / 3 - c * c;
                double x = t - double.MinNative(step * lastRate[i], t), lost = (t - x) * inverse, across = x - lost * x;
                double along = 1 + x * (c + x * (1.0 / 3 - 2 * m * lost)), secant = modulus * (along + 0.5 * m * across * across);
                rate[i] = double.MaxNative(secant * t - yieldStress, 0) / (viscosity + step * modulus * along);
                x = double.MinNative((yieldStress + viscosity * rate[i]) / secant, t);
                lost = (t - x) * inverse;
                double turn = lost * x * (c * x * (1 - 3 * lost) - 1) * (1 - lost), linear = 1 - lost - turn * c, square = turn * inverse, shift = square * s * s - 2.0 / 3 * turn * t;
                (xx[i], yy[i], xy[i]) = (a * (linear + square * a) + shift, b * (linear + square * b) + shift, s * (linear + square * (a + b)));
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static double MeanMetric(double xx, double yy, double xy)
    {
        double determinant = -(xx + yy) * (xx * yy - xy * xy), first = 1.0 / 3 * (xx * xx + yy * yy + xx * yy + xy * xy - determinant);
        return 1 + first * (1 + 1.0 / 3 * (determinant - first * first));
    }

    [MethodImpl(AggressiveInlining)]
    private static (double Mean, double X, double Y) Corner(double* p, nint y, double ratio) =>
        (0.25 * ratio * (p[0] + p[1] + p[y] + p[y + 1]), 0.5 * ratio * (p[1] - p[0] + p[y + 1] - p[y]), 0.5 * ratio * (p[y] - p[0] + p[y + 1] - p[1]));

    [MethodImpl(AggressiveInlining)]
    private static double Upwind(double* p, nint s, double courant, double spread) =>
        1.0 / 12 * (courant * (8 * (p[-s] - p[s]) + p[2 * s] - p[-2 * s]) + Math.Abs(courant) * (spread * (p[s] + p[-s] - 2 * p[0]) - p[2 * s] - p[-2 * s] + 2 * p[0]));
}
