#!/usr/bin/env python3
"""Time and error of this library beside OpenFOAM on four cavities: 128 x 128 cells, one core each, in one run.

Needs the .NET SDK and `apt-get install openfoam`. It takes about ten minutes, or five with --tuned-only.
Our time is the stepping, with its just-in-time compilation and coarse starts. The peer's is its solver process.
"""
import argparse
import bisect
import json
import math
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
OUT = ROOT / "out" / "openfoam"

# Name, reference, the options of both, and the peer's fastest settings that keep its accuracy.
CASES: list[tuple[str, str, str, str]] = [
    ("Bingham, Re 1, Bi 10, steady", "bingham-re1-bi10", "--kappa 1 --yield-stress 10", "--tolerance 1e-5"),
    ("Power law, n = 0.5, to t = 30", "power-law-n0.5", "--kappa 0.01 --n 0.5 --end-time 30", "--courant 2 --tolerance 1e-5"),
    ("Newtonian, Re 100, to t = 20", "newtonian-re100", "--kappa 0.01 --end-time 20", "--courant 4 --tolerance 1e-5"),
    ("Newtonian, Re 100, steady", "newtonian-re100", "--kappa 0.01", "--tolerance 1e-5"),
]


def error(files: list[Path], reference: str) -> float:
    """The root mean square on both centrelines, with each profile interpolated linearly to the reference's points."""
    exact = json.loads((ROOT / "reference" / f"{reference}.json").read_text())
    squares = []
    for file, values in zip(files, (exact["u"], exact["v"])):
        at, found = zip(*(map(float, line.split(",")) for line in file.read_text().splitlines()[1:]))
        for index, value in enumerate(values):
            x = index / (len(values) - 1)
            k = min(max(bisect.bisect(at, x), 1), len(at) - 1)
            squares.append((found[k - 1] + (found[k] - found[k - 1]) * (x - at[k - 1]) / (at[k] - at[k - 1]) - value) ** 2)
    return math.sqrt(sum(squares) / len(squares))


def run(command: list[str], folder: Path, seconds: str) -> float:
    subprocess.run([*command, "--cells", "128", "--out", str(folder)], check=True, stdout=subprocess.DEVNULL)
    return float(json.loads((folder / "summary.json").read_text())[seconds])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tuned-only", action="store_true", help="skip the peer's runs with strict tolerances and Courant number 1")
    tuned_only = parser.parse_args().tuned_only
    subprocess.run(["dotnet", "publish", str(ROOT / "samples" / "Gpr.Samples"), "-o", str(OUT / "samples")], check=True, stdout=subprocess.DEVNULL)
    print("| Case | Ours | Error | OpenFOAM's settings | OpenFOAM | Error | Ratio |\n| --- | --- | --- | --- | --- | --- | --- |")
    for name, reference, options, tuned in CASES:
        ours = run(["dotnet", str(OUT / "samples" / "Gpr.Samples.dll"), "cavity", "--threads", "1", "--no-plots", *options.split()], OUT / "ours", "solveSeconds")
        our_error = error([OUT / "ours" / "u.csv", OUT / "ours" / "v.csv"], reference)
        command = [sys.executable, str(Path(__file__).with_name("openfoam_cavity.py")), *options.split(), *([] if "--end-time" in options else ["--steady"])]
        for label, settings in [("tuned", tuned)] + ([] if tuned_only else [("strict", "")]):
            theirs = run([*command, *settings.split()], OUT / "peer", "cpu_seconds")
            their_error = error([OUT / "peer" / "u_mid.csv", OUT / "peer" / "v_mid.csv"], reference)
            print(f"| {name} | {ours:.1f} s | {our_error:.4f} | {label} | {theirs:.0f} s | {their_error:.4f} | {theirs / ours:.1f} |", flush=True)


if __name__ == "__main__":
    main()
