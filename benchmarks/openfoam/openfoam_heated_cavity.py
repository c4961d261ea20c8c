#!/usr/bin/env python3
"""The side-heated unit square at Ra 1e5 and Pr 0.71, solved by OpenFOAM's buoyantBoussinesqSimpleFoam.

The thermal diffusivity is 1, and the walls are half a kelvin above and below the mean.
At 96 cells the default tolerance stops within 0.06% of the Nusselt number of the converged iteration.
"""
import argparse
import sys

import foam

RAYLEIGH = 1e5
PRANDTL = 0.71
MEAN = 300
EXPANSION = 1e-3
HOT = MEAN + 0.5
COLD = MEAN - 0.5
MAX_ITERATIONS = 20000


def write_problem(case: foam.Case, cells: int) -> None:
    case.write_mesh(1, 1, cells, cells)
    case.write_gravity(RAYLEIGH * PRANDTL / EXPANSION)
    fluid = f"transportModel Newtonian; nu {PRANDTL}; beta {EXPANSION}; TRef {MEAN}; Pr {PRANDTL}; Prt 1;"
    case.write("constant/transportProperties", fluid)
    case.write_field("U", foam.VELOCITY, "uniform (0 0 0)", "noSlip")
    case.write_field("p_rgh", foam.KINEMATIC_PRESSURE, "uniform 0", "fixedFluxPressure; value uniform 0")
    case.write_field("alphat", foam.DIFFUSIVITY, "uniform 0", foam.fixed(0))
    case.write_field(
        "T", foam.TEMPERATURE, f"uniform {MEAN}", "zeroGradient", left=foam.fixed(HOT), right=foam.fixed(COLD))


def write_method(case: foam.Case, settings: argparse.Namespace) -> None:
    case.write_schemes("steadyState", "div(phi,U) bounded Gauss linear; div(phi,T) bounded Gauss linear;")
    case.write_control(MAX_ITERATIONS, 1, f"writeControl timeStep; writeInterval {MAX_ITERATIONS};")
    pressure = foam.PRESSURE_SOLVERS[settings.pressure_solver]
    transport = foam.TRANSPORT_SOLVERS[settings.transport_solver]
    case.write("system/fvSolution", f"""
solvers {{
  p_rgh {{ {pressure} tolerance 0; relTol {settings.pressure_reduction}; }}
  "(U|T)" {{ {transport} tolerance 0; relTol {settings.transport_reduction}; }}
}}
SIMPLE {{ pRefCell 0; pRefValue 0; residualControl {{ "(p_rgh|U|T)" {settings.tolerance}; }} }}
relaxationFactors {{
  fields {{ p_rgh {settings.relax_pressure}; }}
  equations {{ U {settings.relax_velocity}; T {settings.relax_temperature}; }}
}}""")


def nusselt(temperatures: list[float], wall: float) -> float:
    """The heat flow through a wall from the cells beside it: the sum of h |T_wall - T| / (h / 2)."""
    return 2 * abs(sum(wall - temperature for temperature in temperatures))


def arguments() -> argparse.Namespace:
    parser = foam.parser(__doc__, cells=96)
    add = parser.add_argument
    add("--tolerance", type=float, default=3e-3, help="the residuals of a steady state")
    add("--relax-velocity", type=float, default=0.93)
    add("--relax-pressure", type=float, default=0.2)
    add("--relax-temperature", type=float, default=0.995)
    add("--pressure-solver", choices=foam.PRESSURE_SOLVERS, default="GAMG")
    add("--transport-solver", choices=foam.TRANSPORT_SOLVERS, default="PBiCGStab", help="for velocity and temperature")
    add("--pressure-reduction", type=float, default=0.1, help="the fall of the residual in each linear solve")
    add("--transport-reduction", type=float, default=0.1, help="the same for velocity and temperature")
    return parser.parse_args()


def main() -> None:
    settings = arguments()
    cells = settings.cells
    case = foam.Case(settings.out)
    write_problem(case, cells)
    write_method(case, settings)
    run = case.solve("buoyantBoussinesqSimpleFoam")
    if not run.is_converged:
        sys.exit(f"The residuals did not reach {settings.tolerance} in {MAX_ITERATIONS} iterations")

    temperature = foam.read_field(case.times()[-1] / "T")
    hot_wall = nusselt(temperature[::cells], HOT)
    cold_wall = nusselt(temperature[cells - 1::cells], COLD)
    case.report(run, {"nusselt": hot_wall, "nusselt_cold_wall": cold_wall}, settings)


if __name__ == "__main__":
    main()
