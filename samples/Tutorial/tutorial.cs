#:package Gpr.Numerics.Plotting@0.2.0
#:property PublishAot=false

using Gpr.Numerics;
using Gpr.Numerics.IO;
using Gpr.Numerics.Plotting;

// 1. Fit a law to the rheometer's flow curve.
RheometerFile file = RheometerFile.Read(args is [var path] ? path : "paste.csv");
MeasuredFlowCurve curve = file.FlowCurves[0];
FlowCurveFit<HerschelBulkley> fit = Fit.HerschelBulkley(curve.ShearRates, curve.Stresses);
Console.WriteLine(string.Join('\n', [.. file.Notes, $"{curve.Name}: {fit}. {fit.Warning}"]));
var paste = new Material(density: 1800, fit.Law);

// 2. Pump a litre a second through 10 m of pipe, 5 cm wide. Developed flow needs only a short periodic piece.
Grid piece = Grid.Axisymmetric(radius: 0.025, length: 0.002, cellsRadial: 64, cellsAxial: 4);
var pumping = new SimulationOptions { BodyForce = BodyForce.HoldingFlowRate(Axis.Y, 1e-3) };
using var pipe = new Simulation(piece, paste, Boundaries.Walls.PeriodicAlong(Axis.Y), pumping);
pipe.RunToSteadyState();
Console.WriteLine($"pressure drop {10 * pipe.State.HoldingForce / 1000:F1} kPa");

// 3. Let a cylinder of it, 10 cm high and wide, slump in air.
Grid floor = Grid.Axisymmetric(radius: 0.11, length: 0.11, cellsRadial: 44, cellsAxial: 44);
var slumping = new SimulationOptions
{
    Ambient = Material.Air,
    Fill = Shape.Cylinder(new(0, -1), new(0, 0.1), radius: 0.05),
    BodyForce = BodyForce.Gravity(new(0, -9.81)),
};
using var heap = new Simulation(floor, paste, Boundaries.Walls with { Top = Boundary.Outlet() }, slumping);
heap.RunUntil(5);
Console.WriteLine($"slump {0.1 - heap.State.Region(paste).High.Y:F3} m");
Figures.SaveFlow("slump.png", heap, new() { Title = "After 5 s" });
