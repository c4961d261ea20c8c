namespace Gpr.Numerics;

/// <summary>The user's initial conditions, checked, in the solver's variables. Null stands for zero.</summary>
internal sealed class InitialValues(Problem problem)
{
    private const string Positive = "a finite number above zero";

    private readonly InitialConditions given = problem.Options.InitialConditions;

    public Func<Vector3D, double>? Pressure => given.Pressure is null && !problem.IsCompressible ? null : PressureAt;

    public double TemperatureOf(int material, Vector3D at) => Checked(
        given.Temperature, at, problem.Materials[material == 0 ? 0 : ^1].Temperature, IsPositive, $"{Positive}, in K");

    public double StructureOf(int material, Vector3D at) => material > 0
        ? problem.Materials[material].Structure
        : Checked(given.Structure, at, problem.Material.Structure, value => value is >= 0 and <= 1e100, "zero or more");

    public double Density(Vector3D at) => given.Density is null
        ? problem.Material.Density * GivenDistortion(at).Determinant
        : Checked(given.Density, at, 0, IsPositive, Positive);

    public Func<Vector3D, double>? Velocity(int component) => given.Velocity is null
        ? null
        : at => Checked(given.Velocity, at, default, velocity => velocity.IsFinite, "finite components")[component];

    public Func<Vector3D, double>? Strain(int row, int column) =>
        given.Distortion is null ? null : at => StrainOf(Distortion(at))[row, column];

    /// <summary>A, with the volume that the density gives.</summary>
    public Matrix3 Distortion(Vector3D at)
    {
        Matrix3 a = GivenDistortion(at);
        return given.Density is null ? a : Math.Cbrt(Density(at) / (problem.Material.Density * a.Determinant)) * a;
    }

    private static Matrix3 StrainOf(Matrix3 a) => Math.Pow(a.Determinant, -2.0 / 3) * (a.Transpose() * a).Deviator();

    private static bool IsPositive(double value) => value is > 0 and < double.PositiveInfinity;

    private static T Checked<T>(
        Func<Vector3D, T>? function,
        Vector3D at,
        T fallback,
        Func<T, bool> isValid,
        string remedy,
        [CallerArgumentExpression(nameof(function))] string name = "")
    {
        T value = function is null ? fallback : function(at);
        if (isValid(value))
            return value;
        string member = name.Split('.')[^1];
        throw new ArgumentException(Invariant($"InitialConditions.{member} is {value} at {at}; give {remedy}."));
    }

    private Matrix3 GivenDistortion(Vector3D at) => Checked(
        given.Distortion,
        at,
        Matrix3.Identity,
        a => IsPositive(a.Determinant),
        "a finite matrix with a positive determinant");

    private double PressureAt(Vector3D at)
    {
        double pressure = Checked(given.Pressure, at, problem.ReferencePressure, double.IsFinite, "a finite number");
        if (problem.Material.EquationOfState is { } equation && !(equation.SoundSpeed(Density(at), pressure) > 0))
            problem.RequireState(Density(at), pressure, $"InitialConditions at {at}");
        return pressure - problem.ReferencePressure;
    }
}
