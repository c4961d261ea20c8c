"""What the OpenFOAM cases share: dictionaries, a uniform planar mesh, running a program and reading its fields."""
import argparse
import json
import os
import re
import resource
import shutil
import subprocess
import sys
from array import array
from dataclasses import dataclass
from pathlib import Path

# Powers of kilogram, metre, second and kelvin.
NUMBER = "0 0 0 0"
VELOCITY = "0 1 -1 0"
PRESSURE = "1 -1 -2 0"
KINEMATIC_PRESSURE = "0 2 -2 0"
DIFFUSIVITY = "0 2 -1 0"
TEMPERATURE = "0 0 0 1"

PRESSURE_SOLVERS = {
    "GAMG": "solver GAMG; smoother GaussSeidel;",
    "GAMG-DIC": "solver GAMG; smoother DIC;",
    "PCG": "solver PCG; preconditioner DIC;",
}
TRANSPORT_SOLVERS = {
    "smooth": "solver smoothSolver; smoother symGaussSeidel;",
    "PBiCGStab": "solver PBiCGStab; preconditioner DILU;",
}


@dataclass(frozen=True)
class Run:
    """A finished program. Its time includes its start-up."""

    log: str
    cpu_seconds: float

    @property
    def steps(self) -> int:
        return len(re.findall(r"^Time = ", self.log, re.MULTILINE))

    @property
    def is_converged(self) -> bool:
        return "SIMPLE solution converged" in self.log


class Case:
    """A laminar case in the folder case/ of an output folder. It replaces the one from an earlier run."""

    def __init__(self, out: Path) -> None:
        self.folder = out.resolve() / "case"
        self.summary = out / "summary.json"
        if (self.folder / "system" / "blockMeshDict").exists():
            shutil.rmtree(self.folder)
        self.summary.unlink(missing_ok=True)
        self.write("constant/turbulenceProperties", "simulationType laminar;")

    def write(self, name: str, body: str, kind: str = "dictionary") -> None:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        header = f"FoamFile {{ version 2.0; format ascii; class {kind}; object {path.name}; }}"
        path.write_text(f"{header}\n{body}\n")

    def write_mesh(self, width: float, height: float, columns: int, rows: int, top: str = "wall") -> None:
        """One cell of unit depth. The patches are left, right, bottom and top; cells are numbered along x first."""
        corners = [(0, 0), (width, 0), (width, height), (0, height)]
        vertices = " ".join(f"({x} {y} {z})" for z in (0, 1) for x, y in corners)
        self.write("system/blockMeshDict", f"""
vertices ({vertices});
blocks (hex (0 1 2 3 4 5 6 7) ({columns} {rows} 1) simpleGrading (1 1 1));
boundary (
  left {{ type wall; faces ((0 4 7 3)); }}
  right {{ type wall; faces ((2 6 5 1)); }}
  bottom {{ type wall; faces ((1 5 4 0)); }}
  top {{ type {top}; faces ((3 7 6 2)); }}
  planes {{ type empty; faces ((0 3 2 1) (4 5 6 7)); }});""")

    def write_field(self, name: str, dimensions: str, initial: str, walls: str, **exceptions: str) -> None:
        """A field at the start, with one condition on all the sides but those that are named."""
        conditions = dict.fromkeys(["left", "right", "bottom", "top"], walls) | exceptions | {"planes": "empty"}
        patches = "\n".join(f"  {patch} {{ type {condition}; }}" for patch, condition in conditions.items())
        body = f"dimensions [{dimensions} 0 0 0];\ninternalField {initial};\nboundaryField {{\n{patches}\n}}"
        self.write(f"0/{name}", body, "volVectorField" if dimensions == VELOCITY else "volScalarField")

    def write_gravity(self, gravity: float) -> None:
        body = f"dimensions [0 1 -2 0 0 0 0]; value (0 {-gravity} 0);"
        self.write("constant/g", body, "uniformDimensionedVectorField")

    def write_schemes(self, time: str, divergences: str) -> None:
        """Central differences, without the corrections that a uniform mesh does not need."""
        self.write("system/fvSchemes", f"""
ddtSchemes {{ default {time}; }}
gradSchemes {{ default Gauss linear; }}
divSchemes {{ default Gauss linear; {divergences} }}
laplacianSchemes {{ default Gauss linear orthogonal; }}
interpolationSchemes {{ default linear; }}
snGradSchemes {{ default orthogonal; }}""")

    def write_control(self, end_time: float, time_step: float, writing: str) -> None:
        """Fields are written in binary, so that writing takes little of the time."""
        self.write("system/controlDict", f"""
startFrom startTime; startTime 0; stopAt endTime; endTime {end_time}; deltaT {time_step};
{writing}
writeFormat binary; timePrecision 10; runTimeModifiable false;""")

    def solve(self, solver: str) -> Run:
        """Makes the mesh, which is not timed, and runs the solver."""
        self.run("blockMesh")
        return self.run(solver)

    def run(self, program: str) -> Run:
        if not shutil.which(program):
            sys.exit(f"{program} not found: apt-get install openfoam")
        environment = {"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ, "PWD": str(self.folder)}
        log = self.folder / f"log.{program}"
        before = children_cpu_seconds()
        with log.open("w") as stream:
            process = subprocess.run([program], cwd=self.folder, env=environment, stdout=stream, stderr=stream)
        if process.returncode:
            sys.exit(f"{program} failed with code {process.returncode}: see {log}")
        return Run(log.read_text(), children_cpu_seconds() - before)

    def times(self) -> list[Path]:
        """The folders that the solver wrote, in order of time."""
        return sorted((flux.parent for flux in self.folder.glob("*/phi")), key=lambda folder: float(folder.name))

    def report(self, run: Run, results: dict[str, object], settings: argparse.Namespace) -> None:
        """Prints the results, and keeps them with the settings in summary.json."""
        summary = {"cpu_seconds": round(run.cpu_seconds, 3), "steps": run.steps, **results}
        print(json.dumps(summary))
        summary["settings"] = {name: value for name, value in vars(settings).items() if name != "out"}
        self.summary.write_text(json.dumps(summary, indent=2) + "\n")


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def fixed(value: object) -> str:
    """The boundary condition of a given value."""
    return f"fixedValue; value uniform {value}"


def switch(is_on: bool) -> str:
    return "yes" if is_on else "no"


def read_field(path: Path) -> list[float]:
    """The internal values of a binary field. A vector's three components are adjacent."""
    content = path.read_bytes()
    header = re.search(rb"internalField\s+nonuniform\s+List<(\w+)>\s*(\d+)\s*\(", content)
    if header is None:
        sys.exit(f"{path} has no list of values: the solver left the field uniform")
    count = int(header[2]) * (3 if header[1] == b"vector" else 1)
    values = array("d")
    values.frombytes(content[header.end():header.end() + count * values.itemsize])
    return values.tolist()


def parabola_vertex(before: float, middle: float, after: float) -> tuple[float, float]:
    """The extreme of the parabola through three evenly spaced values: its value, and its offset in spacings."""
    slope = (after - before) / 2
    curvature = after - 2 * middle + before
    offset = -slope / curvature if curvature else 0
    return middle + slope * offset / 2, offset


def parser(description: str | None, cells: int) -> argparse.ArgumentParser:
    """The options of every case."""
    options = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    options.add_argument("--cells", type=int, default=cells, help="cells in a unit of length")
    options.add_argument("--out", type=Path, required=True, help="the folder for summary.json and the case")
    return options
