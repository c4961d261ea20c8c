[assembly: Parallelizable(ParallelScope.Fixtures)]

namespace Gpr.Numerics.Tests;

/// <summary>A property that gives the same cases on every run.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class SeededPropertyAttribute : FsCheck.NUnit.PropertyAttribute
{
    public SeededPropertyAttribute(int cases = 100)
    {
        Replay = "(2026,1221)";
        MaxTest = cases;
        QuietOnSuccess = true;
        EndSize = 1_000_000;
    }
}

internal static class Setups
{
    public const string Validation = "Validation";

    public static SimulationOptions Quiet { get; } = new() { Threads = 1, OnWarning = _ => { } };

    public static Boundaries Slit { get; } = Boundaries.Walls.PeriodicAlong(Axis.X);

    public static Boundaries Lid(double speed = 1) =>
        Boundaries.Walls with { Top = Boundary.Wall(new Vector3D(speed, 0)) };

    /// <summary>One of each boundary that is given by a stress or a pressure, with a switch.</summary>
    public static Boundaries Engineered(double pressure, double temperature) => new()
    {
        Left = Boundary.PressureInlet((at, time) => pressure + (time < 0.1 ? 2 : 1) + at.Y)
            .WithTemperature(temperature),
        Right = Boundary.Outlet(pressure),
        Bottom = Boundary.NoSlip.WithSlip(0.1, 1, 0.7),
        Top = Boundary.StressDrivenWall((at, time) => new(at.X + time, 0)),
    };

    public static Grid Square(int cells) => Grid.Rectangle(1, 1, cells, cells);

    public static SimulationOptions Pushed(double force, Axis axis = Axis.X) =>
        Quiet with { BodyForce = BodyForce.PerVolume(Vector3D.Along(axis, force)) };

    public static SimulationOptions From(InitialConditions start, Scheme scheme = Scheme.AsymptoticPreserving) =>
        Quiet with { InitialConditions = start, Scheme = scheme };

    public static string Fixture(string name) => Path.Join(AppContext.BaseDirectory, "Fixtures", name);

    public static double Between(this Random random, double low, double high) =>
        low + (high - low) * random.NextDouble();

    public static double Decades(this Random random, double low, double high) =>
        Math.Exp(random.Between(Math.Log(low), Math.Log(high)));

    public static Vector3D NextVector(this Random random) =>
        new(random.Between(-1, 1), random.Between(-1, 1), random.Between(-1, 1));

    public static Matrix3 NextMatrix(this Random random)
    {
        Vector3D x = random.NextVector(), y = random.NextVector(), z = random.NextVector();
        return new(x.X, x.Y, x.Z, y.X, y.Y, y.Z, z.X, z.Y, z.Z);
    }

    public static Matrix3 NextRotation(this Random random)
    {
        Vector3D n = random.NextVector();
        n = 1 / n.Length * n;
        Matrix3 cross = new(0, -n.Z, n.Y, n.Z, 0, -n.X, -n.Y, n.X, 0);
        double angle = random.Between(0, 6);
        return Matrix3.Identity + Math.Sin(angle) * cross + (1 - Math.Cos(angle)) * cross * cross;
    }

    /// <summary>A distortion whose principal stretches lie within e to the given power of one.</summary>
    public static Matrix3 NextDistortion(this Random random, double strain)
    {
        Vector3D logarithms = strain * random.NextVector();
        Matrix3 stretch = Matrix3.Diagonal(Math.Exp(logarithms.X), Math.Exp(logarithms.Y), Math.Exp(logarithms.Z));
        return random.NextRotation() * stretch * random.NextRotation();
    }

    public static Grid NextGrid(this Random random, int most = 12)
    {
        double Length() => random.Decades(0.3, 3);
        return random.Next(2) == 0
            ? Grid.Rectangle(Length(), Length(), random.Next(2, 3 * most), random.Next(2, 3 * most))
            : Grid.Box(Length(), Length(), Length(), random.Next(2, most), random.Next(2, most), random.Next(2, most));
    }

    /// <summary>A smooth periodic field with random phases, for any grid.</summary>
    public static Func<Vector3D, Vector3D> NextWaves(this Random random, Grid grid, double amplitude)
    {
        Vector3D a = random.NextVector(), b = random.NextVector();
        Vector3D phase = 3 * random.NextVector();
        return at =>
        {
            double oblique = Math.Sin(2 * Math.PI * (at.X / grid.Size.X + at.Z / grid.Size.Z) + phase.X);
            double upright = Math.Sin(2 * Math.PI * at.Y / grid.Size.Y + phase.Y);
            return amplitude * (oblique * a + upright * b);
        };
    }

    /// <summary>Every number of the state, for comparing bits.</summary>
    public static double[] Bits(Simulation simulation)
    {
        IEnumerable<double> values = simulation.Solver.Levels.Now.Saved
            .SelectMany(entry => entry.Field.Indices.Select(index => entry.Field.Local(index)));
        return [simulation.Time, simulation.Steps, .. values];
    }

    /// <summary>Saves at a time. Steps from there must allocate nothing, and a resumed run must match them.</summary>
    public static void AssertResumesToTheSameBits(Simulation whole, Simulation resumed, double time)
    {
        using Scratch scratch = new();
        whole.RunUntil(time);
        Checkpoint.Save(whole, scratch["state.gpr"]);
        Steps(whole, 2);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Steps(whole, 6);
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        Checkpoint.Restore(resumed, scratch["state.gpr"]);
        Steps(resumed, 8);
        Assert.That(Bits(resumed), Is.EqualTo(Bits(whole)));
        Assert.That(allocated, Is.Zero);
    }

    public static void Steps(Simulation simulation, int count)
    {
        for (int step = 0; step < count; step++)
            simulation.Step();
    }

    public static double MaxCurl(Simulation simulation) =>
        Enum.GetValues<Axis>().Max(row => Operators.Curl(simulation.State.Distortion(row)).Magnitude().Max());

    /// <summary>
    /// The classical Runge-Kutta solution of the model's own equation, dA/dt = −AL − (3/τ) det(A)^(5/3) A G′.
    /// </summary>
    public static Matrix3 IntegrateModel(
        Matrix3 a, Matrix3 gradient, Func<Matrix3, double> relaxationTime, double time, int steps)
    {
        Matrix3 Rate(Matrix3 m) => -1 * m * gradient
            - 3 / relaxationTime(m) * Math.Pow(m.Determinant, 5.0 / 3) * m * (m.Transpose() * m).Deviator();
        double h = time / steps;
        for (int step = 0; step < steps; step++)
        {
            Matrix3 k1 = Rate(a);
            Matrix3 k2 = Rate(a + h / 2 * k1);
            Matrix3 k3 = Rate(a + h / 2 * k2);
            Matrix3 k4 = Rate(a + h * k3);
            a += h / 6 * (k1 + 2 * k2 + 2 * k3 + k4);
        }

        return a;
    }
}

/// <summary>A folder that is deleted after the test.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("gpr-test").FullName;

    public string this[string name] => Path.Join(Folder, name);

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
