#!/usr/bin/env python3
"""Time and error of this library beside OpenFOAM and its own release 0.1.0: one core each, in one run.

Needs git, the .NET SDK and `apt-get install openfoam`. With --tuned-only it takes about twelve minutes.
Our time is the stepping, with its just-in-time compilation and coarse starts: the median of seven runs,
which take turns with the release's.
The peer's is the processor time of its solver, with its start-up and without its mesh: also a median, if under 10 s.
"""
import argparse
import bisect
import json
import math
import platform
import re
import shutil
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
RELEASE = "0.1.0"
RELEASE_COMMIT = "3612d23"
REPEATS = 3
OUR_REPEATS = 7
SHORT_SECONDS = 10
CAVITY_CELLS = 128

# Errors count as equal while ours is no more than this many times the peer's.
EQUAL_ERROR = 1.5


@dataclass(frozen=True)
class Cavity:
    """Both sides take the options. The tuned ones are the peer's fastest that keep its accuracy."""

    title: str
    reference: str
    options: str
    tuned: str


@dataclass(frozen=True)
class Pairing:
    """Our grids to set beside one run of the peer, which has the options that differ from its script's defaults."""

    our_cells: list[int]
    peer_cells: int
    peer_options: str = ""


@dataclass(frozen=True)
class Flow:
    """A sample and the peer's script for it. Each reference is our name for a figure, the peer's, and its value."""

    title: str
    sample: str
    script: str
    references: list[tuple[str, str, float]]
    pairings: list[Pairing]


@dataclass(frozen=True)
class Result:
    seconds: float
    error: float


CAVITIES = {
    "bingham": Cavity(
        "Bingham, Re 1, Bi 10, steady", "bingham-re1-bi10",
        options="--kappa 1 --yield-stress 10", tuned="--tolerance 1e-5"),
    "power-law": Cavity(
        "Power law, n = 0.5, to t = 30", "power-law-n0.5",
        options="--kappa 0.01 --n 0.5 --end-time 30", tuned="--courant 2 --tolerance 1e-5"),
    "newtonian": Cavity(
        "Newtonian, Re 100, to t = 20", "newtonian-re100",
        options="--kappa 0.01 --end-time 20", tuned="--courant 4 --tolerance 1e-5"),
    "newtonian-steady": Cavity(
        "Newtonian, Re 100, steady", "newtonian-re100",
        options="--kappa 0.01", tuned="--tolerance 1e-5"),
}

# The peer on our default grid stands beside us on that grid, and on the coarsest from which we keep its accuracy.
# interFoam's error hardly falls with the cell size, so it also runs on the coarsest grid that keeps its own accuracy.
FLOWS = {
    # Hysing et al. (2009).
    "bubble": Flow(
        "Rising bubble, to t = 3", "bubble", "openfoam_bubble.py",
        references=[("centroid", "centroid", 1.0817), ("maxRiseSpeed", "max_rise_speed", 0.2417)],
        pairings=[
            Pairing([64, 18], 64),
            Pairing([16], 16, "--time-step 0.05 --time-scheme Euler --compression 1 --pressure-solver PCG"),
        ]),
    # Liu, Balmforth, Hormozi and Hewitt (2016), read off their figure 5 to about 0.01.
    "slump": Flow(
        "Bingham slump, to t = 40", "slump --end-time 40", "openfoam_slump.py",
        references=[("front", "front", 1.95), ("height", "height", 0.65)],
        pairings=[
            Pairing([48, 6], 48),
            Pairing(
                [6], 8, "--time-step 0.5 --outer 1 --relax-velocity 0.9 --relax-pressure 0.2 --pressure-solver PCG"),
        ]),
    "heated-cavity": Flow(
        "Heated cavity, Ra 1e5, steady", "heated-cavity", "openfoam_heated_cavity.py",
        references=[("nusselt", "nusselt", 4.521)],
        pairings=[Pairing([96], 96)]),
}


def execute(*command: object) -> None:
    subprocess.run([str(word) for word in command], check=True, stdout=subprocess.DEVNULL)


def publish(source: Path, folder: Path) -> Path:
    execute("dotnet", "publish", source / "samples" / "Gpr.Samples", "-o", folder)
    return folder


def publish_release(out: Path) -> Path:
    archive = out / "release.tar"
    source = out / "release-source"
    execute("git", "-C", ROOT, "archive", "-o", archive, RELEASE_COMMIT)
    shutil.unpack_archive(archive, source)
    return publish(source, out / "release-samples")


def summary(folder: Path) -> dict[str, float]:
    return json.loads((folder / "summary.json").read_text())


def time_samples(builds: list[Path], options: str, cells: int, folder: Path) -> list[float]:
    """The builds take turns, so that a machine that drifts slows them alike. Each has a numbered folder."""
    seconds: dict[Path, list[float]] = {build: [] for build in builds}
    for _ in range(OUR_REPEATS):
        for index, build in enumerate(builds):
            command = ["dotnet", build / "Gpr.Samples.dll", *options.split(), "--threads", 1, "--no-plots"]
            execute(*command, "--cells", cells, "--out", folder / str(index))
            seconds[build].append(summary(folder / str(index))["solveSeconds"])
    return [statistics.median(seconds[build]) for build in builds]


def time_peer(script: str, options: str, cells: int, folder: Path) -> float:
    seconds: list[float] = []
    while len(seconds) < REPEATS and min(seconds, default=0) < SHORT_SECONDS:
        execute(sys.executable, HERE / script, *options.split(), "--cells", cells, "--out", folder)
        seconds.append(summary(folder)["cpu_seconds"])
    return statistics.median(seconds)


def interpolate(positions: list[float], values: list[float], position: float) -> float:
    after = min(max(bisect.bisect(positions, position), 1), len(positions) - 1)
    weight = (position - positions[after - 1]) / (positions[after] - positions[after - 1])
    return values[after - 1] + weight * (values[after] - values[after - 1])


def centreline_error(u_file: Path, v_file: Path, reference: str) -> float:
    """The root mean square on both centrelines, with each profile interpolated linearly to the reference's points."""
    exact = json.loads((ROOT / "reference" / f"{reference}.json").read_text())
    squares = []
    for file, expected in [(u_file, exact["u"]), (v_file, exact["v"])]:
        rows = [line.split(",") for line in file.read_text().splitlines()[1:]]
        positions = [float(row[0]) for row in rows]
        values = [float(row[1]) for row in rows]
        for index, value in enumerate(expected):
            found = interpolate(positions, values, index / (len(expected) - 1))
            squares.append((found - value) ** 2)
    return math.sqrt(statistics.fmean(squares))


def greatest_relative_error(folder: Path, references: dict[str, float]) -> float:
    found = summary(folder)
    return max(abs(found[name] / value - 1) for name, value in references.items())


def our_cavities(cavity: Cavity, builds: list[Path], folder: Path) -> list[Result]:
    times = time_samples(builds, f"cavity {cavity.options}", CAVITY_CELLS, folder)
    return [
        Result(seconds, centreline_error(folder / f"{index}/u.csv", folder / f"{index}/v.csv", cavity.reference))
        for index, seconds in enumerate(times)
    ]


def peer_cavity(cavity: Cavity, settings: str, folder: Path) -> Result:
    steady = "" if "--end-time" in cavity.options else "--steady"
    seconds = time_peer("openfoam_cavity.py", f"{cavity.options} {steady} {settings}", CAVITY_CELLS, folder)
    return Result(seconds, centreline_error(folder / "u_mid.csv", folder / "v_mid.csv", cavity.reference))


def our_flow(flow: Flow, cells: int, samples: Path, folder: Path) -> Result:
    [seconds] = time_samples([samples], flow.sample, cells, folder)
    references = {name: value for name, _, value in flow.references}
    return Result(seconds, greatest_relative_error(folder / "0", references))


def peer_flow(flow: Flow, pairing: Pairing, folder: Path) -> Result:
    seconds = time_peer(flow.script, pairing.peer_options, pairing.peer_cells, folder)
    references = {name: value for _, name, value in flow.references}
    return Result(seconds, greatest_relative_error(folder, references))


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print_row(*["---"] * len(titles))


def columns(result: Result, error_format: str) -> list[str]:
    decimals = 2 if result.seconds < 1 else 1
    return [f"{result.seconds:.{decimals}f} s", format(result.error, error_format)]


def ratio(theirs: Result, ours: Result) -> str:
    return f"{theirs.seconds / ours.seconds:.1f}"


def compare_cavities(cavities: list[Cavity], samples: Path, release: Path, tuned_only: bool, out: Path) -> None:
    peers = ["OpenFOAM, tuned"] if tuned_only else ["OpenFOAM, tuned", "OpenFOAM, strict"]
    titles = [title for other in [*peers, f"Release {RELEASE}"] for title in (other, "Error", "Ratio")]
    print_header(f"Cavity, {CAVITY_CELLS}²", "Ours", "Error", *titles)
    for cavity in cavities:
        ours, released = our_cavities(cavity, [samples, release], out / "ours")
        others = [peer_cavity(cavity, cavity.tuned, out / "peer")]
        if not tuned_only:
            others.append(peer_cavity(cavity, "", out / "peer"))
        others.append(released)
        cells = [cell for other in others for cell in (*columns(other, ".4f"), ratio(other, ours))]
        print_row(cavity.title, *columns(ours, ".4f"), *cells)


def compare_flows(flows: list[Flow], samples: Path, out: Path) -> None:
    print_header("Case", "Our cells", "Ours", "Error", "OpenFOAM's cells", "OpenFOAM, tuned", "Error", "Ratio")
    for flow in flows:
        for pairing in flow.pairings:
            peer = peer_flow(flow, pairing, out / "peer")
            peer_columns = [pairing.peer_cells, *columns(peer, ".2%")]
            for cells in pairing.our_cells:
                ours = our_flow(flow, cells, samples, out / "ours")
                caveat = "" if ours.error <= EQUAL_ERROR * peer.error else " (our error is larger)"
                print_row(flow.title, cells, *columns(ours, ".2%"), *peer_columns, ratio(peer, ours) + caveat)


def processor_name() -> str:
    description = Path("/proc/cpuinfo")
    text = description.read_text() if description.exists() else ""
    fields = dict(re.findall(r"^(model name|cpu family|model)\s*: (.*)$", text, re.MULTILINE))
    if len(fields) < 3:
        return platform.processor() or platform.machine()
    return f"{fields['model name']} (family {fields['cpu family']}, model {fields['model']})"


def arguments() -> argparse.Namespace:
    names = [*CAVITIES, *FLOWS]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("cases", nargs="*", default=names, metavar="CASE", help=f"any of {', '.join(names)} (all)")
    add("--tuned-only", action="store_true", help="skip the peer's cavities with strict tolerances and short steps")
    add("--samples", type=Path, metavar="DIR", help="published samples to time, instead of building them")
    add("--release-samples", type=Path, metavar="DIR", help=f"the same for release {RELEASE}")
    add("--out", type=Path, default=ROOT / "out" / "openfoam", metavar="DIR", help="where to build and run")
    settings = parser.parse_args()
    for name in settings.cases:
        if name not in names:
            parser.error(f"there is no case '{name}'; give any of {', '.join(names)}")
    for folder in (settings.samples, settings.release_samples):
        if folder and not (folder / "Gpr.Samples.dll").exists():
            parser.error(f"{folder} has no Gpr.Samples.dll; give the output folder of `dotnet publish`")
    return settings


def main() -> None:
    settings = arguments()
    out = settings.out.resolve()
    out.mkdir(parents=True, exist_ok=True)
    cavities = [cavity for name, cavity in CAVITIES.items() if name in settings.cases]
    flows = [flow for name, flow in FLOWS.items() if name in settings.cases]
    samples = settings.samples or publish(ROOT, out / "samples")
    print(f"Processor: {processor_name()}")
    if cavities:
        release = settings.release_samples or publish_release(out)
        compare_cavities(cavities, samples, release, settings.tuned_only, out)
    if flows:
        compare_flows(flows, samples, out)


if __name__ == "__main__":
    main()
