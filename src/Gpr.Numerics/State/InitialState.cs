namespace Gpr.Numerics;

/// <summary>Sets the state from the user's functions.</summary>
internal static class InitialState
{
    /// <summary>Everything but the energy, which needs the stiffness, which needs the speed.</summary>
    public static void SetFields(Workspace work)
    {
        Problem problem = work.Problem;
        InitialConditions initial = problem.Options.InitialConditions;
        StateFields now = work.Now;
        double restDensity = problem.Material.Density;

        Matrix3 Distortion(Vector3D at) => Checked(initial.Distortion, at, Matrix3.Identity, a => a.Determinant is > 0 and < double.PositiveInfinity, "a finite matrix with a positive determinant");
        double Density(Vector3D at) => initial.Density is null ? restDensity * Distortion(at).Determinant : Checked(initial.Density, at, 0, IsPositive, "a finite number above zero");
        double Pressure(Vector3D at)
        {
            double pressure = Checked(initial.Pressure, at, problem.ReferencePressure, double.IsFinite, "a finite number");
            if (problem.IsCompressible && !(problem.Material.EquationOfState!.SoundSpeed(Density(at), pressure) > 0))
                problem.RequireState(Density(at), pressure, $"InitialConditions at {at}");
            return pressure - problem.ReferencePressure;
        }

        if (problem.DensityVaries)
            Fill(now.Density, Density);
        else
            now.Density.Storage.All.Fill(restDensity);
        now.Density.Storage.All.CopyTo(now.CarrierDensity.Storage.All);
        if (initial.Pressure is not null || problem.IsCompressible)
            Fill(now.Pressure, Pressure);
        for (int axis = 0; axis < work.Components && initial.Velocity is not null; axis++)
            Fill(now.Velocity[axis], at => Checked(initial.Velocity, at, default, velocity => velocity.IsFinite, "finite components")[axis]);
        if (now.Temperature is not null)
            Fill(now.Temperature, at => Checked(initial.Temperature, at, 0, IsPositive, "a finite number above zero"));
        if (initial.Distortion is not null || problem.KeepsRotation)
            SetDistortion(now, at => Distortion(at) is var a && initial.Density is null ? a : Math.Cbrt(Density(at) / (restDensity * a.Determinant)) * a);

        // On a periodic axis the last face and vertex are the first ones again.
        work.HaloOf(0, now.Named().Select(entry => new HaloField(entry.Field.Storage, entry.Field.Nodes, null))).Fill();
    }

    /// <summary>The total energy that agrees with the pressure, the velocity and the strain.</summary>
    public static void SetEnergy(Solver solver)
    {
        Workspace work = solver.Work;
        StateFields now = work.Now;
        VertexValues values = new(solver);
        if (solver.Stepper is ExplicitStepper { Stages.Closure: { } closure })
            now.Energy!.Set(cell => closure.InternalEnergy(now.Density.Local(cell), now.Pressure.Local(cell)) + values.KineticEnergy(cell) + values.ElasticEnergy(cell));
        else if (work.Extremes.Speed + work.Extremes.Strain > 0)
            work.Ledger!.Total = work.Grid.CellVolume * now.Density.Indices.Sum(cell => values.KineticEnergy(cell) + values.ElasticEnergy(cell));
    }

    private static bool IsPositive(double value) => value is > 0 and < double.PositiveInfinity;

    private static void Fill(Field field, Func<Vector3D, double> value) => field.Set(index => value(field.LocalPosition(index)));

    private static T Checked<T>(Func<Vector3D, T>? function, Vector3D at, T fallback, Func<T, bool> isValid, string remedy, [CallerArgumentExpression(nameof(function))] string name = "")
    {
        T value = function is null ? fallback : function(at);
        return isValid(value) ? value : throw new ArgumentException(Invariant($"InitialConditions.{name.Split('.')[^1]} is {value} at {at}; give {remedy}."));
    }

    private static void SetDistortion(StateFields now, Func<Vector3D, Matrix3> distortion)
    {
        foreach (Int3 vertex in now.FlowRate.Indices)
        {
            Matrix3 a = distortion(now.FlowRate.LocalPosition(vertex)), strain = Math.Pow(a.Determinant, -2.0 / 3) * (a.Transpose() * a).Deviator();
            for (int entry = 0; entry < now.Strain.Length; entry++)
                now.Strain[entry].Local(vertex) = strain[StateFields.Entries[entry].Row, StateFields.Entries[entry].Column];
            for (int entry = 0; entry < now.Distortion.Length; entry++)
                now.Distortion[entry]?.Local(vertex) = a[entry / 3, entry % 3];
        }
    }
}
