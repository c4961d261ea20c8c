#!/usr/bin/env python3
"""Case 1 of the rising bubble of Hysing et al. (2009), solved to t = 3 by OpenFOAM's interFoam."""
import argparse
import math
from pathlib import Path

import foam
import inter_foam

CENTRE = 0.5
RADIUS = 0.25
END_TIME = 3
SAMPLES = 30


def liquid_fraction(column: int, row: int, cells: int) -> float:
    """The part of a cell that is outside the disc, by the midpoint rule on thin vertical strips."""
    strips = 32
    bottom = row / cells - CENTRE
    top = bottom + 1 / cells
    covered = 0.0
    for strip in range(strips):
        x = (column + (strip + 0.5) / strips) / cells - CENTRE
        half_chord = math.sqrt(max(RADIUS**2 - x**2, 0))
        covered += max(min(top, half_chord) - max(bottom, -half_chord), 0)
    return max(1 - covered * cells / strips, 0)


def write_problem(case: foam.Case, cells: int) -> None:
    case.write_mesh(1, 2, cells, 2 * cells)
    case.write_gravity(0.98)
    liquid = "transportModel Newtonian; rho 1000; nu 0.01;"
    gas = "transportModel Newtonian; rho 100; nu 0.01;"
    inter_foam.write_materials(case, liquid, gas, surface_tension=24.5)
    fractions = [liquid_fraction(column, row, cells) for row in range(2 * cells) for column in range(cells)]
    inter_foam.write_fraction(case, fractions)
    case.write_field("U", foam.VELOCITY, "uniform (0 0 0)", "noSlip", left="slip", right="slip")
    case.write_field("p_rgh", foam.PRESSURE, "uniform 0", inter_foam.WALL_PRESSURE)


def gas_mean(time: Path, values: list[float]) -> float:
    """The mean over the bubble of a value in each cell."""
    gas = [1 - liquid for liquid in foam.read_field(time / inter_foam.FRACTION)]
    return sum(weight * value for weight, value in zip(gas, values)) / sum(gas)


def greatest(samples: list[float]) -> float:
    """The peak of a smooth curve, from evenly spaced samples."""
    peak = max(range(1, len(samples) - 1), key=samples.__getitem__)
    return foam.parabola_vertex(*samples[peak - 1:peak + 2])[0]


def arguments() -> argparse.Namespace:
    parser = foam.parser(__doc__, cells=64)
    inter_foam.add_options(parser)
    # Surface tension is explicit, so the step is near the longest that capillary waves allow at 64 cells.
    parser.set_defaults(
        time_step=0.0125, time_scheme="CrankNicolson 0.9", compression=0.3,
        pressure_solver="GAMG", velocity_solver="smooth", tolerance=1e-6)
    return parser.parse_args()


def main() -> None:
    settings = arguments()
    cells = settings.cells
    case = foam.Case(settings.out)
    write_problem(case, cells)
    inter_foam.write_method(case, settings)
    inter_foam.write_control(case, settings, END_TIME, SAMPLES)
    run = case.solve("interFoam")

    times = case.times()
    heights = [(row + 0.5) / cells for row in range(2 * cells) for _ in range(cells)]
    rise_speeds = [gas_mean(time, foam.read_field(time / "U")[1::3]) for time in times]
    case.report(run, {"centroid": gas_mean(times[-1], heights), "max_rise_speed": greatest(rise_speeds)}, settings)


if __name__ == "__main__":
    main()
