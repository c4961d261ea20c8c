// A user's program that the MPI tests launch. Its argument chooses what it does.
using System.Runtime.InteropServices;
using Gpr.Numerics;
using Gpr.Numerics.Mpi;

const string Mpi = "mpi";
const int MpichWorld = 0x44000000;
string mode = args[0];
Grid grid = Grid.Rectangle(1, 1, 24, 20);
if (mode == "host")
{
    bool isOpenMpi = Environment.GetEnvironmentVariable("OMPI_COMM_WORLD_SIZE") is not null;
    nint library = NativeLibrary.Load(isOpenMpi ? "libmpi.so.40" : "libmpich.so.12");
    NativeLibrary.SetDllImportResolver(typeof(Program).Assembly, (_, _, _) => library);
    _ = MPI_Init(0, 0);

    // MPICH has only about 2,000 communicators to give.
    Grid whole = grid;
    for (int copy = 0; copy < 2100; copy++)
        grid = isOpenMpi
            ? whole.SplitOverMpi(NativeLibrary.GetExport(library, "ompi_mpi_comm_world")) : whole.SplitOverMpi(MpichWorld);
}
else if (mode != "serial")
{
    grid = grid.SplitOverMpi();
}

bool lawFails = mode == "law" && !grid.IsRoot;
RelaxationLaw law = RelaxationLaw.FromFlowCurve(rate => lawFails && rate > 3 ? double.NaN : 1 + rate, "test gel");
static Vector3D LidVelocity(Vector3D at, double time) => new(Math.Sin(Math.PI * at.X) * Math.Min(1, 20 * time), 0);
Boundaries boundaries = Boundaries.Walls with { Top = Boundary.Wall(LidVelocity, slipLength: 0.01) };
using Simulation simulation = new(grid, new Material(1, 20, law), boundaries, new() { Threads = 2 });
simulation.RunUntil(0.05);
if (mode == "throw" && !grid.IsRoot)
    throw new InvalidOperationException("the user's own error");
if (mode == "leave" && !grid.IsRoot)
    return;
try
{
    simulation.RunUntil(0.1, cancellation: new(canceled: mode == "cancel" && !grid.IsRoot));
}
catch (OperationCanceledException)
{
    Console.WriteLine("stopped!");
    return;
}

// Density and viscosity that vary take the solver with conjugate gradients.
SimulationOptions layered = new()
{
    BodyForce = BodyForce.Gravity(new(0, -10)),
    Tracers = [new Tracer("dye").WithInitial(at => at.X * at.Y).WithInflow(2).WithSource(1).WithDiffusivity(0.1)],
    InitialConditions = new()
    {
        Density = at => at.Y < 0.4 + 0.2 * at.X ? 100 : 1,
        Temperature = at => 300 + 60 * at.X,
    },
};
Material warmGel = new(100, new Bingham(1, 5).WithArrheniusShift(6e4, 300));
using Simulation sloshing = new(grid, warmGel, boundaries with { Right = Boundary.Outlet() }, layered);
sloshing.RunUntil(0.05);

// Boundaries that are given by stress and pressure, a held flow rate, and a change of drive.
Boundaries engineered = new()
{
    Left = Boundary.PressureInlet((at, time) => (time < 0.02 ? 20 : 9) + at.Y).WithTemperature(330),
    Right = Boundary.Outlet(),
    Bottom = Boundary.NoSlip.WithSlip(0.5, 3),
    Top = Boundary.StressDrivenWall(at => new(3 * at.X, 0)),
};
using Simulation driven = new(grid, new(1, new Bingham(1, 5)), boundaries, new() { Scheme = Scheme.CurlPreserving });
driven.RunUntil(0.01);
driven.ChangeDrive(engineered, BodyForce.HoldingFlowRate(Axis.Z, 0.1, BodyForce.Gravity(new(0, -10))));
driven.RunUntil(0.04);

// A body that crosses a seam and the ranks' cuts, beside a pocket of its own.
Obstacle towed = new Obstacle(Shape.Disc(new(0.9, 0.7), 0.17)).Moving(new Vector3D(2, 0)).Spinning(new(0.9, 0.7), 1);
SimulationOptions parted = new() { Obstacles = [towed, new(Shape.Box(new(0, 0.2), new(1, 0.38)))] };
using Simulation towing = new(grid, new(1, new Bingham(1, 5)), Boundaries.Walls.PeriodicAlong(Axis.X), parted);
towing.RunUntil(0.02);

// A drop that wets a body and the floor across the cuts, and one that enters.
Material liquid = new(1, new Newtonian(0.1));
SimulationOptions wetting = new()
{
    Ambient = new(0.01, new Newtonian(1e-3)),
    Fill = Shape.Disc(new(0.45, 0.2), 0.35),
    SurfaceTension = 0.5,
    ContactAngle = 1,
    Obstacles = [new Obstacle(Shape.Disc(new(0.6, 0.55), 0.17)).WithContactAngle(2)],
    BodyForce = BodyForce.Gravity(new(0, -1)),
};
Boundary gate = Boundary.Inflow(new Vector3D(0.2, 0)).WithMaterial(liquid, Shape.Disc(new(0, 0.8), 0.15));
using Simulation sessile = new(grid, liquid, Boundaries.Walls with { Left = gate, Right = Boundary.Outlet() }, wetting);
sessile.RunUntil(0.1);

// A heated body that crosses the cuts, in a gel that ages and freezes.
Obstacle heater = new Obstacle(Shape.Disc(new(0.45, 0.52), 0.17)).Moving(new Vector3D(1, 0)).WithHeatTransfer(5, 320);
Material wax = new(1, RelaxationLaw.Houska(0.1, 1, 1, 1, 1, 1))
{
    Temperature = 301,
    Thermal = new(0.5, 1) { Melting = new(300, 1), FluxRelaxationTime = 1e-3 },
};
Boundaries chilled = Boundaries.Walls with { Bottom = Boundary.NoSlip.WithTemperature(295) };
using Simulation warming =
    new(grid, wax, chilled, new() { Obstacles = [heater], FrictionalHeating = true, OnWarning = _ => { } });
warming.RunUntil(0.01);

// A sealed ring across the cuts, which keeps its own heat.
Shape ring = Shape.Disc(new(0.52, 0.49), 0.36).Difference(Shape.Disc(new(0.52, 0.49), 0.2));
InitialConditions warmAbove = new() { Temperature = at => 300 + 10 * at.Y };
Material oil = new(1, new Newtonian(1)) { Thermal = new(1, 1) };
using Simulation sealing =
    new(grid, oil, chilled, new() { Obstacles = [new(ring)], InitialConditions = warmAbove, OnWarning = _ => { } });
sealing.RunUntil(0.01);
sealing.RunToSteadyState(1e-8);

FlowState state = simulation.State;
double[] results =
[
    warming.State.HeatFlowInto(heater), warming.State.Totals().FrozenVolume, warming.State.At(new(0.5, 0.8)).Structure,
    sealing.State.At(new(0.5, 0.5)).Temperature,
    sessile.State.Region(liquid).Centroid.X, sessile.State.Region(liquid).High.X, sessile.State.VelocityAt(0.4, 0.5).Y,
    sessile.State.InterfaceLines().SelectMany(line => line).Sum(at => at.Y),
    sloshing.State.VelocityAt(0.6, 0.4).X, sloshing.State.At(new(0.5, 0.5)).Density,
    sloshing.State.TracerAt("dye", new(0.5, 0.5)), sloshing.State.TracerFlowThrough("dye", Side.Right),
    driven.State.VelocityAt(0.5, 0).X, driven.State.HoldingForce, driven.State.At(new(0.5, 0.5)).Distortion.XZ,
    towing.State.ForceOn(towed).X, towing.State.TorqueOn(towed).Z, towing.State.At(new(0.13, 0.7)).Pressure,
    state.VelocityAt(0.3, 0.8).X, state.At(new(0.9, 0.9)).Pressure, state.ForceOn(Side.Top).X,
    state.Totals().TotalEnergy, state.PrimaryVortex().StreamFunction, state.ShearRate().Max(),
];
if (grid.IsRoot)
    Console.WriteLine("results = " + string.Join(' ', results.Select(value => FormattableString.Invariant($"{value}"))));
if (mode == "host")
    _ = MPI_Finalize();

[DllImport(Mpi)]
static extern int MPI_Init(nint count, nint arguments);

[DllImport(Mpi)]
static extern int MPI_Finalize();
