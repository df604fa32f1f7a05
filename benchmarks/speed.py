"""springfe against CalculiX and NGSolve at equal accuracy, on one core: python benchmarks/speed.py [CASE ...]

Cases: helix, extension, compression, short, machined, search, growth. Each program gets the cheapest mesh
of its ladder that comes within 0.3 % of the converged rate and 1 % of the converged peak stress.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import multiprocessing
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from calculix import run_deck
from speed_cases import CASES, GROWING, STEEL, Case, ladder, load_case

from fea.load_case import Target
from fea.nonlinear import LoadPath
from fea.static import LinearPath
from results.fields.deck import deck, job_of
from results.fields.peaks import mises, peak_of
from studies.definition.cases import Search
from studies.models import MODELS, answer
from studies.search import solve_for
from studies.toolkit.inputs import resolve
from studies.toolkit.model import Inputs

RATE_TOLERANCE, STRESS_TOLERANCE = 0.003, 0.01


@dataclass(frozen=True)
class Trial:
    mesh: str
    rate: float
    stress: float
    seconds: float
    megabytes: float


def in_own_process(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float, float]:
    """The result, the median time of repeated calls as in a sweep, and the process's peak memory in MB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_timed, function, *arguments).result()


def _timed(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float, float]:
    times: list[float] = []
    while len(times) < 2 or (sum(times) < 3 and len(times) < 30):
        start = time.perf_counter()
        result = function(*arguments)
        times.append(time.perf_counter() - start)
    status = Path("/proc/self/status").read_text()
    return result, float(np.median(times[1:])), int(status.split("VmHWM:")[1].split()[0]) / 1e3


def _outputs(model: str, inputs: Inputs) -> dict[str, Any]:
    found = answer(MODELS[model], inputs)
    assert found.status == "ok", found.message
    return dict(found.outputs)


def _search(mesh: str) -> float:
    written = {**CASES["machined"].inputs(mesh=mesh)}
    del written["rounding_radius"]
    search = Search("rounding_radius", "rounding_stress_ratio", 1.0, None, 0.1, "machined", written, {}, {})
    found = solve_for(MODELS["machined"], search)
    assert found.inputs is not None, found.answer.message
    return float(found.inputs["rounding_radius"])


def converged(case: Case) -> tuple[float, float]:
    inputs = case.inputs()
    part, target = [*ladder(case.model).values()][-1](inputs), Target(inputs["deflection"])
    linear = LinearPath(part, load_case(part))
    if inputs["analysis"] == "linear":
        fields = linear.fields(linear.at(target))
    else:
        path = LoadPath(linear)
        fields = path.fields(path.advance(path.start, target))
    return fields.state.load / target.value, peak_of(fields, mises, case.regions).value


def springfe_trials(case: Case) -> Iterator[Trial]:
    for mesh in ("coarse", "normal", "fine"):
        outputs, seconds, megabytes = in_own_process(_outputs, case.model, case.inputs(mesh=mesh))
        yield Trial(mesh, outputs["rate"], outputs["peak_mises"], seconds, megabytes)


def calculix_trial(case: Case, mesh: str, inputs: Inputs) -> Trial:
    """Its time is that of the program alone: the mesh and the deck are given to it."""
    part, deflection = ladder(case.model)[mesh](inputs), inputs["deflection"]
    with tempfile.TemporaryDirectory() as folder:
        state = LinearPath(part, load_case(part)).at(Target(deflection))
        text = deck(job_of(part, load_case(part), state, inputs["analysis"] == "nonlinear"))
        found = run_deck(text, len(part.mesh.points), Path(folder))
    stress = mises(found.stress[part.mesh.nodes_of(*case.regions)]).max()
    return Trial(mesh, found.force / deflection, stress, found.seconds, found.megabytes)


def ngsolve_trials(case: Case, cells: str) -> Iterator[Trial]:
    from ngsolve_helix import ALSO_TRIED, LADDER, solve_helix

    sizes = [case.inputs()[name] for name in ("wire_diameter", "mean_diameter", "pitch", "active_coils")]
    for setting in (setting for setting in LADDER + ALSO_TRIED if setting.cells == cells):
        found, seconds, megabytes = in_own_process(solve_helix, setting, *sizes)
        mesh = f"order {setting.order}, {found.unknowns} unknowns"
        yield Trial(mesh, found.rate, found.peak_mises, seconds, megabytes)


def climb(name: str, trials: Iterable[Trial], exact: tuple[float, float]) -> tuple[Trial, Trial]:
    """The first trial that meets the rate, and the first that meets the stress too, or else the last."""
    for_rate = None
    for trial in trials:
        rate, stress = trial.rate / exact[0] - 1, trial.stress / exact[1] - 1
        print(
            f"  {name:19}{trial.mesh:26} rate {rate:+7.2%}  stress {stress:+7.2%}"
            f"{trial.seconds:9.3f} s{trial.megabytes:7.0f} MB",
            flush=True,
        )
        if abs(rate) <= RATE_TOLERANCE:
            for_rate = for_rate or trial
            if abs(stress) <= STRESS_TOLERANCE:
                return for_rate, trial
    print(f"  {name} never met both tolerances: its time below is a lower bound.")
    return for_rate or trial, trial


def compare(case: Case) -> tuple[Trial, Trial]:
    """Prints the ladders and the ratios. Returns our trial and CalculiX's."""
    print(f"{case.title}; to reach: {case.target:g}", flush=True)
    exact = converged(case)
    ours = climb("springfe", springfe_trials(case), exact)[1]
    meshes = [*ladder(case.model)][:-1]
    peers = {"CalculiX": (calculix_trial(case, mesh, case.inputs()) for mesh in meshes)}
    if case.model == "helix":
        peers |= {f"NGSolve {cells}": ngsolve_trials(case, cells) for cells in ("tetrahedra", "prisms")}
    found = {name: climb(name, trials, exact) for name, trials in peers.items()}
    for name, (for_rate, for_both) in found.items():
        ratio, lenient = (trial.seconds / ours.seconds for trial in (for_both, for_rate))
        print(f"  Ratio over {name}: {ratio:.1f}; {lenient:.1f} if it need only meet the rate", flush=True)
    return ours, found["CalculiX"][1]


def compare_search(ours: Trial, theirs: Trial) -> None:
    case = CASES["machined"]
    radius, seconds, megabytes = in_own_process(_search, ours.mesh)
    print(
        f"Radius search; to reach: 20\n  springfe: {radius:g} mm, {seconds:.1f} s, {megabytes:.0f} MB",
        flush=True,
    )
    radii = np.arange(1, round(radius / 0.1) + 1) / 10
    steps = [calculix_trial(case, theirs.mesh, case.inputs(rounding_radius=r)) for r in radii]
    total, most = sum(step.seconds for step in steps), max(step.megabytes for step in steps)
    print(f"  CalculiX: {len(steps)} solves, {total:.0f} s, {most:.0f} MB\n  Ratio: {total / seconds:.1f}")


def growth() -> None:
    print("From 10 to 100 coils, at the default mesh")
    for title, (model, spring_of) in GROWING.items():
        for analysis in ("linear", "nonlinear"):
            cases = (resolve(MODELS[model], STEEL | spring_of(n) | {"analysis": analysis}) for n in (10, 100))
            (_, short, least), (_, long, most) = (in_own_process(_outputs, model, inputs) for inputs in cases)
            print(
                f"  {title:18}{analysis:10}{short:7.3f} s to {long:7.3f} s ({long / short:.1f} times), "
                f"{least:.0f} to {most:.0f} MB",
                flush=True,
            )


def main(names: list[str]) -> None:
    for name, case in CASES.items():
        if name in names or (name == "machined" and "search" in names):
            chosen = compare(case)
    if "search" in names:
        compare_search(*chosen)
    if "growth" in names:
        growth()


if __name__ == "__main__":
    main(sys.argv[1:] or [*CASES, "search", "growth"])
