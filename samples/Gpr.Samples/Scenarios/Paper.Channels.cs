namespace Gpr.Samples;

// The flows between two walls.
internal sealed partial class Paper
{
    private static readonly double[] FlowIndices = [0.5, 1, 1.5];

    private static Boundaries Sheared(double speed) => Boundaries.Walls.PeriodicAlong(Axis.X) with { Top = Boundary.Wall(new Vector3D(speed, 0)) };

    private void CouetteFlowCurves()
    {
        int cells = fullSize ? 100 : 20;
        foreach (double yieldStress in new[] { 0, 0.5 })
        {
            List<Series> curves = [];
            foreach (double n in FlowIndices)
            {
                HerschelBulkley law = new(yieldStress, 1, n);
                (double Rate, double Stress)[] measured = [.. Enumerable.Range(1, 8).Select(step =>
                {
                    using Simulation simulation = Create(Layer.Grid(1, cells), new(1, 10, law), Sheared(step / 4.0));
                    simulation.RunUntil(10);
                    return (step / 4.0, -simulation.State.ForceOn(Side.Top).X / simulation.Grid.Size.X);
                })];
                curves.Add(new($"n = {n}", Enumerable.Range(0, 101).Select(step => (step / 50.0, law.Stress(step / 50.0)))));
                curves.Add(new("", measured) { Markers = true });
                Record($"Couette, n {n}, yield stress {yieldStress}", cells, measured.Max(point => Math.Abs(point.Stress / law.Stress(point.Rate) - 1)), "stress, greatest relative");
            }

            output.Chart($"couette-yield-{yieldStress}.png", new() { Title = $"Couette flow, yield stress {yieldStress}; circles are GPR", XLabel = "shear rate", YLabel = "shear stress" }, curves);
        }
    }

    private void Spin()
    {
        foreach (var (viscosity, cells) in new[] { (0.1, fullSize ? 400 : 100), (0.01, fullSize ? 400 : 100), (0.001, fullSize ? 1600 : 200) })
        {
            using Simulation simulation = Create(Layer.Grid(1, cells, aspect: cells / 4.0), new(1, 10, new Newtonian(viscosity)), Sheared(1), new() { Scheme = Scheme.CurlPreserving });
            simulation.RunUntil(0.5 / viscosity);
            IReadOnlyList<PointState> profile = Layer.Profile(simulation);
            Series Curve(string label, Func<PointState, double> value) => new(label, profile.Select(point => (point.Position.Y, value(point))));
            string title = $"Couette flow, viscosity {viscosity}, t = {simulation.Time}";
            output.Chart(
                $"spin-{viscosity}.png", new() { Title = title, XLabel = "y" },
                Curve("u", point => point.Velocity.X), Curve("shear stress / viscosity", point => point.Stress.XY / viscosity), Curve("A11", point => point.Distortion.XX));
            output.Picture($"spin-{viscosity}-a11.png", path => Figures.SaveMap(path, simulation.State.Distortion(Axis.X).X, new() { Title = title, Label = "A11", LengthUnit = "" }));

            // By this time only the slowest mode of the start-up is left.
            double Exact(double y) => 1 - 2 * Math.Exp(-Math.PI * Math.PI / 2) * Math.Cos(Math.PI * y);
            Record($"Spin, viscosity {viscosity}", cells, profile.Max(point => Math.Abs(point.Stress.XY / viscosity - Exact(point.Position.Y))), "stress, greatest relative");
        }
    }

    private void PoiseuilleProfiles()
    {
        const int Cells = 100;
        (ChannelFlow Exact, IReadOnlyList<PointState> Profile) Solve(double n, double yieldStress)
        {
            ChannelFlow exact = new(new(yieldStress, 1, n), 1, 1);
            using Simulation simulation = Create(Layer.Grid(1, Cells), new(1, 10, exact.Law), Sheared(0), new() { BodyForce = BodyForce.PerVolume(new Vector3D(1, 0)) });
            simulation.RunToSteadyState();
            IReadOnlyList<PointState> profile = Layer.Profile(simulation);
            Record($"Poiseuille, n {n}, yield stress {yieldStress}", Cells, Layer.Error(profile, exact.Velocity), yieldStress < 0.5 ? "u, greatest relative" : "u, greatest (exact: rest)");
            return (exact, profile);
        }

        void Draw(string name, string quantity, bool logarithmic, IEnumerable<Series> curves) =>
            output.Chart($"poiseuille-{name}.png", new() { Title = "Poiseuille flow; circles are exact", XLabel = "y", YLabel = quantity, LogY = logarithmic }, curves);

        // τ = 6η/(ρc²), with c = 10. At the centre it is zero or infinite.
        static double Viscosity(ChannelFlow exact, double y) => Math.Abs(y - 0.5) / exact.ShearRate(y);
        var fluids = FlowIndices.Select(n => Solve(n, 0)).ToList();
        Draw("power-law", "u", false, fluids.SelectMany(run => Layer.Curves($"n = {run.Exact.Law.FlowIndex}", run.Profile, p => p.Velocity.X, run.Exact.Velocity)));
        Draw("viscosity", "viscosity", true, fluids.SelectMany(run => Layer.Curves(
            $"n = {run.Exact.Law.FlowIndex}", run.Profile, p => p.Position.Y == 0.5 ? double.NaN : 100 * p.RelaxationTime / 6, y => Viscosity(run.Exact, y))));
        foreach (var (n, first, count) in new[] { (1.0, 0, 6), (0.5, 1, 4) })
        {
            var runs = Enumerable.Range(first, count).Select(step => Solve(n, step / 10.0)).ToList();
            Draw($"yield-n{n}", $"u, n = {n}", false, runs.SelectMany(run => Layer.Curves($"yield stress {run.Exact.Law.YieldStress}", run.Profile, p => p.Velocity.X, run.Exact.Velocity)));
            if (n == 1)
                Draw("tau", "relaxation time (infinite in the plug)", true, Layer.Curves("yield stress 0.1", runs[1].Profile, p => p.IsYielded ? p.RelaxationTime : double.NaN, y => 0.06 * Viscosity(runs[1].Exact, y)));
        }
    }
}
