"""The table of docs/performance.md: python benchmarks/targets.py RELEASE [ROW...] [--every N]

RELEASE is a folder that holds `git archive 732e69e`, which also needs the package simpleeval. Each side runs
in fresh processes on one core, and of the short runs the best of three counts. The peers are those of
speed.py. `--every` thins out machined_radii, which takes twenty minutes.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import speed
from speed_cases import CASES, ladder

HERE = Path(__file__).resolve().parents[1]
SIX_CASES = """
model: compression
parameters:
  material: spring_steel
  wire_diameter: 2
  spring_index: [5, 8, 12]
  helix_angle: 8
  active_coils: [4, 6]
  deflection: 3
"""
SOLVE = "solve compression material=spring_steel "
ONE_CASE = SOLVE + "wire_diameter=2 spring_index=8 helix_angle=8 active_coils=6 deflection=3"
BUCKLES = SOLVE + "wire_diameter=0.9 outer_diameter=6.5 free_length=130 active_coils=24 deflection=40"

Row = tuple[str, float, float]  # what it is, and the seconds of the other side and of ours


def seconds_of(source: Path, folder: Path, words: str) -> float:
    environment = os.environ | {"PYTHONPATH": str(source), "PYTHONDONTWRITEBYTECODE": ""}
    start = time.perf_counter()
    command = [sys.executable, "-m", "springfe", *words.split()]
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


def against(release: Path, title: str, words: str, repeats: int, files: dict[str, str]) -> Row:
    with tempfile.TemporaryDirectory() as name:
        for file, text in files.items():
            Path(name, file).write_text(text)
        sides = [
            partial(seconds_of, source, Path(name), words.format(out=f"run{side}"))
            for side, source in enumerate((release, HERE))
        ]
        theirs, ours = map(min, zip(*([side() for side in sides] for _ in range(repeats)), strict=True))
    return f"{title}, against the release", theirs, ours


def radii(every: int) -> dict[str, str]:
    bundled = HERE / "studies" / "bundled"
    _, header, *rows = (bundled / "data" / "machined_radii.csv").read_text().splitlines(keepends=True)
    study = (bundled / "machined_radii.yaml").read_text().replace("data/", "")
    return {"radii.yaml": study, "machined_radii.csv": "".join([header, *rows[::every]])}


def against_ngsolve() -> Row:
    case = CASES["helix"]
    exact = speed.converged(case)
    ours = speed.climb("springfe", speed.springfe_trials(case), exact)[1]
    theirs = speed.climb("NGSolve", speed.ngsolve_trials(case, "prisms"), exact)[1]
    return f"{case.title}, against NGSolve's prisms", theirs.seconds, ours.seconds


def against_calculix() -> Row:
    case = CASES["machined"]
    exact = speed.converged(case)
    trials = (speed.calculix_trial(case, mesh, case.inputs()) for mesh in ladder(case.model))
    theirs, ours = (
        next(trial for trial in some if abs(trial.rate / exact[0] - 1) <= speed.RATE_TOLERANCE)
        for some in (trials, speed.springfe_trials(case))
    )
    return f"{case.title}, rate alone, against CalculiX", theirs.seconds, ours.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("release", type=Path)
    parser.add_argument("rows", nargs="*")
    parser.add_argument("--every", type=int, default=1)
    given = parser.parse_args()
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

    versus, run = partial(against, given.release.resolve()), "run {} --fresh --workers 1 --out {{out}}".format
    rows: dict[str, tuple[float, Callable[[], Row]]] = {
        "end_coils": (4, partial(versus, "compression_end_coils", run("compression_end_coils"), 1, {})),
        "radii": (4, partial(versus, "machined_radii", run("radii.yaml"), 1, radii(given.every))),
        "buckles": (10, partial(versus, "A spring that buckles", BUCKLES + " analysis=nonlinear", 1, {})),
        "ngsolve": (5, against_ngsolve),
        "calculix": (5, against_calculix),
        "cold": (2, partial(versus, "One linear spring, from a cold start", ONE_CASE, 3, {})),
        "six": (2, partial(versus, "Six linear cases", run("six.yaml"), 3, {"six.yaml": SIX_CASES})),
    }
    for name in given.rows or [*rows, "growth"]:
        if name == "growth":
            speed.growth()
            continue
        target, measure = rows[name]
        title, theirs, ours = measure()
        print(f"| {title} | {theirs:.3g} s | {ours:.3g} s | {theirs / ours:.1f} | {target} |", flush=True)


if __name__ == "__main__":
    main()
