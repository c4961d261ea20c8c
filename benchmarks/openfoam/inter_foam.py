"""What the cases of a liquid and a gas share: the settings of OpenFOAM's interFoam, and the liquid's fraction."""
import argparse
from pathlib import Path

import foam

FRACTION = "alpha.liquid"
WALL_PRESSURE = "fixedFluxPressure; value uniform 0"


def add_options(parser: argparse.ArgumentParser) -> None:
    """The method's options. Each case sets the defaults that are missing here."""
    add = parser.add_argument
    add("--time-step", type=float, help="the longest step")
    add("--courant", type=float, default=1, help="the greatest Courant number")
    add("--time-scheme", help="Euler, or 'CrankNicolson 0.9'")
    add("--outer", type=int, default=2, help="PIMPLE's outer iterations in a step")
    add("--correctors", type=int, default=1, help="pressure corrections in an outer iteration")
    add("--predictor", action=argparse.BooleanOptionalAction, default=True, help="solve for momentum first")
    add("--relax-velocity", type=float, default=1)
    add("--relax-pressure", type=float, default=1)
    add("--implicit-fraction", action="store_true", help="semi-implicit MULES")
    add("--subcycles", type=int, default=1, help="steps of the fraction in a step of the flow")
    add("--limiter-iterations", type=int, default=1)
    add("--compression", type=float, default=1, help="the speed that sharpens the interface, over that of the flow")
    add("--pressure-solver", choices=foam.PRESSURE_SOLVERS)
    add("--velocity-solver", choices=foam.TRANSPORT_SOLVERS)
    add("--tolerance", type=float, help="the residual at which a linear solve stops")
    add("--pressure-reduction", type=float, default=0.2, help="the fall of the residual at which a linear solve stops")
    add("--final-reduction", type=float, default=0.1, help="the same for the last pressure of a step")
    add("--velocity-reduction", type=float, default=0.1, help="the same for velocity")


def write_materials(case: foam.Case, liquid: str, gas: str, surface_tension: float) -> None:
    body = f"phases (liquid gas);\nliquid {{ {liquid} }}\ngas {{ {gas} }}\nsigma {surface_tension};"
    case.write("constant/transportProperties", body)


def write_fraction(case: foam.Case, fractions: list[float], **exceptions: str) -> None:
    values = "\n".join(map(str, fractions))
    initial = f"nonuniform List<scalar> {len(fractions)} (\n{values}\n)"
    case.write_field(FRACTION, foam.NUMBER, initial, "zeroGradient", **exceptions)


def read_fraction(time: Path, columns: int) -> list[list[float]]:
    """The liquid's fraction, in rows from the bottom."""
    values = foam.read_field(time / FRACTION)
    return [values[start:start + columns] for start in range(0, len(values), columns)]


def write_control(case: foam.Case, settings: argparse.Namespace, end_time: float, samples: int) -> None:
    """Steps that follow the Courant number, and fields at evenly spaced times."""
    case.write_control(end_time, settings.time_step, f"""
adjustTimeStep yes; maxCo {settings.courant}; maxAlphaCo {settings.courant}; maxDeltaT {settings.time_step};
writeControl adjustableRunTime; writeInterval {end_time / samples};""")


def write_method(case: foam.Case, settings: argparse.Namespace) -> None:
    case.write_schemes(settings.time_scheme, "div(phi,alpha) Gauss vanLeer;")
    pressure = f"{foam.PRESSURE_SOLVERS[settings.pressure_solver]} tolerance {settings.tolerance};"
    velocity = f"{foam.TRANSPORT_SOLVERS[settings.velocity_solver]} tolerance {settings.tolerance};"
    case.write("system/fvSolution", f"""
solvers {{
  "{FRACTION}.*" {{
    nAlphaCorr 1; nAlphaSubCycles {settings.subcycles}; cAlpha {settings.compression};
    MULESCorr {foam.switch(settings.implicit_fraction)}; nLimiterIter {settings.limiter_iterations};
    {foam.TRANSPORT_SOLVERS["smooth"]} tolerance 1e-8; relTol 0;
  }}
  "(p_rgh|pcorr.*)" {{ {pressure} relTol {settings.pressure_reduction}; }}
  p_rghFinal {{ {pressure} relTol {settings.final_reduction}; }}
  "U.*" {{ {velocity} relTol {settings.velocity_reduction}; }}
}}
PIMPLE {{
  nOuterCorrectors {settings.outer}; nCorrectors {settings.correctors};
  momentumPredictor {foam.switch(settings.predictor)}; pRefCell 0; pRefValue 0;
}}
relaxationFactors {{
  fields {{ "p_rgh.*" {settings.relax_pressure}; }}
  equations {{ "U.*" {settings.relax_velocity}; }}
}}""")
