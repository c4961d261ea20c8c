#!/usr/bin/env python3
"""A unit square of Bingham paste that slumps in air to t = 40, solved by OpenFOAM's interFoam.

It stands on a no-slip floor beside a plane of symmetry. Its weight per volume and plastic viscosity are 1.
Viscosity: min(cap, 1 + 0.05 / rate), rate = sqrt(2 D:D).
The front rolls over air, which stays in the lowest cells and lets the paste slide 1% to 2% too far.
"""
import argparse

import foam
import inter_foam

LENGTH = 3
YIELD_STRESS = 0.05
DENSITY = 1e-3
AIR_DENSITY = 1e-6
AIR_VISCOSITY = 1e-5
END_TIME = 40
SAMPLES = 8


def write_problem(case: foam.Case, cells: int, cap: float) -> None:
    columns = LENGTH * cells
    rows = cells + max(4, cells // 8)
    case.write_mesh(LENGTH, rows / cells, columns, rows, top="patch")
    case.write_gravity(1 / DENSITY)

    # OpenFOAM takes stresses and viscosities over the density.
    law = f"nu0 {cap / DENSITY}; tau0 {YIELD_STRESS / DENSITY}; k {1 / DENSITY}; n 1;"
    paste = f"transportModel HerschelBulkley; rho {DENSITY}; HerschelBulkleyCoeffs {{ {law} }}"
    air = f"transportModel Newtonian; rho {AIR_DENSITY}; nu {AIR_VISCOSITY / AIR_DENSITY};"
    inter_foam.write_materials(case, paste, air, surface_tension=0)

    fractions = [float(column < cells and row < cells) for row in range(rows) for column in range(columns)]
    inter_foam.write_fraction(case, fractions)
    case.write_field("U", foam.VELOCITY, "uniform (0 0 0)", "noSlip", left="slip", top="zeroGradient")
    case.write_field("p_rgh", foam.PRESSURE, "uniform 0", inter_foam.WALL_PRESSURE, top=foam.fixed(0))


def reach(fractions: list[float]) -> float:
    """The last place along a line of cells where the fraction falls through a half, in cells."""
    last = max((index for index, fraction in enumerate(fractions[:-1]) if fraction >= 0.5), default=None)
    if last is None:
        return 0
    return last + 0.5 + (fractions[last] - 0.5) / (fractions[last] - fractions[last + 1])


def arguments() -> argparse.Namespace:
    parser = foam.parser(__doc__, cells=48)
    parser.add_argument("--cap", type=float, default=100, help="the greatest viscosity")
    inter_foam.add_options(parser)
    # Creeping flow diverges without relaxation. The pressure's factor is near the largest that is stable.
    parser.set_defaults(
        time_step=0.2, time_scheme="Euler", relax_velocity=0.95, relax_pressure=0.13,
        pressure_solver="GAMG-DIC", velocity_solver="PBiCGStab", tolerance=1e-9)
    return parser.parse_args()


def main() -> None:
    settings = arguments()
    cells = settings.cells
    case = foam.Case(settings.out)
    write_problem(case, cells, settings.cap)
    inter_foam.write_method(case, settings)
    inter_foam.write_control(case, settings, END_TIME, SAMPLES)
    run = case.solve("interFoam")

    rows = inter_foam.read_fraction(case.times()[-1], LENGTH * cells)
    results = {
        "front": max(map(reach, rows)) / cells,
        "height": sum(row[0] for row in rows) / cells,
        "front_on_floor": reach(rows[0]) / cells,
        "volume_drift": sum(map(sum, rows)) / cells**2 - 1,
    }
    case.report(run, results, settings)


if __name__ == "__main__":
    main()
