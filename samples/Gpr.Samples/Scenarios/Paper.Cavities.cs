namespace Gpr.Samples;

// The lid-driven cavities.
internal sealed partial class Paper
{
    private static readonly Boundaries Lid = Boundaries.Walls with { Top = Boundary.Wall(new Vector3D(1, 0)) };

    private void PowerLawCavities()
    {
        (string Name, int Cells, double[] Times)[] cases =
        [
            ("power-law-n0.5", fullSize ? 1600 : 128, [30, 50]), ("newtonian-re100", fullSize ? 256 : 64, [10, 20, 40]), ("power-law-n1.5", fullSize ? 256 : 64, [10, 20, 40]),
        ];
        foreach (var (name, cells, times) in cases)
        {
            RigidCavity reference = RigidCavity.Named(name);
            Material material = fullSize ? new(1, 10, reference.Law) : new(1, reference.Law);
            using Simulation simulation = Create(Grid.Rectangle(1, 1, cells, cells), material, Lid, new() { Scheme = Scheme.CurlPreserving });
            foreach (double time in times)
            {
                simulation.RunUntil(time);
                MapOptions map = new() { Title = $"n = {reference.N}, t = {time}", LengthUnit = "" };
                output.Picture($"{name}-a11-t{time}.png", path => Figures.SaveMap(path, simulation.State.Distortion(Axis.X).X, map with { Label = "A11" }));
                if (time != times[^2])
                    continue;
                Compare(name, simulation, reference, map);
                CompareStress(name, simulation, reference.Law, map.Title);
            }
        }
    }

    private void BinghamCavities()
    {
        foreach (var (reynolds, bingham) in new[] { (1, 1), (1, 10), (1, 100), (100, 1), (100, 10), (100, 100) })
        {
            string name = $"bingham-re{reynolds}-bi{bingham}";
            int cells = (bingham == 100 ? 128 : 64) * (fullSize ? 4 : 1);
            RigidCavity reference = RigidCavity.Named(name);
            using Simulation simulation = Create(Grid.Rectangle(1, 1, cells, cells), fullSize ? new(1, 50, reference.Law) : new(1, reference.Law), Lid);
            simulation.RunToSteadyState();
            MapOptions map = new() { Title = $"Re {reynolds}, Bi {bingham}", LengthUnit = "" };
            Compare(name, simulation, reference, map);
            Field<Vertex> ratio = simulation.State.StressNorm(), time = simulation.State.RelaxationTime(), yielded = simulation.State.Yielded();
            for (int vertex = 0; vertex < ratio.CountX * ratio.CountY; vertex++)
            {
                var (j, i) = Math.DivRem(vertex, ratio.CountX);
                ratio[i, j] = Math.Min(ratio[i, j] / reference.YieldStress, 2);
                time[i, j] = yielded[i, j] > 0 ? time[i, j] : double.PositiveInfinity;
            }

            output.Picture($"{name}-stress.png", path => Figures.SaveMap(path, ratio, map with { Label = "stress / yield stress, up to 2" }));
            output.Picture($"{name}-tau.png", path => Figures.SaveMap(path, time, map with { Label = "relaxation time (top colour: solid)", Logarithmic = true }));
        }
    }

    private void Compare(string name, Simulation simulation, RigidCavity reference, MapOptions map)
    {
        FlowState state = simulation.State;
        Record($"Cavity, {name}", simulation.Grid.CellsX, reference.Error(simulation).Both, "u and v on the centrelines, RMS");
        output.Picture($"{name}.png", path => Figures.SaveFlow(path, simulation, map));
        output.Chart(
            $"{name}-profiles.png", new() { Title = $"{map.Title}; circles are the rigid fluid", XLabel = "y or x", YLabel = "velocity" },
            new("u at x = 0.5", state.Along(new(0.5, 0), new(0.5, 1), 257).Select(point => (point.Position.Y, point.Velocity.X))), new("", RigidCavity.EveryFourth(reference.U)) { Markers = true },
            new("v at y = 0.5", state.Along(new(0, 0.5), new(1, 0.5), 257).Select(point => (point.Position.X, point.Velocity.Y))), new("", RigidCavity.EveryFourth(reference.V)) { Markers = true });
    }

    // The model's stress comes from A alone; the Navier-Stokes stress comes from the velocity gradient.
    private void CompareStress(string name, Simulation simulation, HerschelBulkley law, string title)
    {
        double Viscous(PointState point) =>
            point.ShearRate > 0 ? law.Stress(point.ShearRate) / point.ShearRate * (point.VelocityGradient.XY + point.VelocityGradient.YX) : 0;
        int points = simulation.Grid.CellsX + 1;
        IReadOnlyList<PointState> vertical = simulation.State.Along(new(0.5, 0), new(0.5, 1), points);
        PointState[] horizontal = [.. simulation.State.Along(new(0, 0.5), new(1, 0.5), points)];
        IEnumerable<PointState> Thinned(IEnumerable<PointState> line) => line.Where((_, index) => index % (points / 32) == 0);
        output.Chart(
            $"{name}-stress.png", new() { Title = $"{title}; circles are the Navier-Stokes stress", XLabel = "y or x", YLabel = "shear stress" },
            new("x = 0.5", vertical.Select(point => (point.Position.Y, point.Stress.XY))), new("", Thinned(vertical).Select(point => (point.Position.Y, Viscous(point)))) { Markers = true },
            new("y = 0.5", horizontal.Select(point => (point.Position.X, point.Stress.XY))), new("", Thinned(horizontal).Select(point => (point.Position.X, Viscous(point)))) { Markers = true });
        double error = vertical.Concat(horizontal).Max(point => Math.Abs(point.Stress.XY - Viscous(point))) / vertical.Max(point => Math.Abs(Viscous(point)));
        Record($"Cavity, {name}, stress", points - 1, error, "against Navier-Stokes, greatest relative");
    }
}
