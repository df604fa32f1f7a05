"""One case on the terminal."""

import json
from collections.abc import Sequence
from pathlib import Path

import springfe
from springfe._solve import check_export
from springfe.cli.terminal import STATUS_STYLES, draw, figure, grid, plain, say

_ACCURACY = ("unknowns", "rate_error", "stress_error")
_PLACE = {"region": "{}", "turn": "turn {:.2f}", "side": "{} side"}  # of a peak, by how its outputs end


def solve_and_show(
    model: str,
    words: Sequence[str],
    as_json: bool = False,
    files: Sequence[Path] = (),
    units: str | None = None,
) -> int:
    """Returns the exit status."""
    for path in files:
        check_export(path)
    solution = springfe.solve(model, **{"units": units or "mm", **_pairs(words)})
    if as_json:
        print(json.dumps(dict(solution) | ({"units": solution.units} if units else {}), indent=2))
    else:
        _show(solution)
    write(solution, files, quietly=as_json)
    return 1 if solution.status == "failed" else 0


def write(solution: springfe.Solution, files: Sequence[Path], quietly: bool = False) -> None:
    for path in files:
        if solution.outputs:
            say(f"Wrote {solution.export(path)}", stderr=quietly)
        else:
            say(
                f"{path} is not written: the case is {solution.status}. {solution.message}",
                "yellow",
                stderr=True,
            )


def _pairs(words: Sequence[str]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for word in words:
        name, equals, value = (part.strip() for part in word.partition("="))
        if not (name and equals and value):
            raise springfe.InputError(
                f"'{word}' is not name=value. Quote a value that has spaces: \"youngs_modulus=206 GPa\"."
            )
        if name in pairs:
            raise springfe.InputError(f"{name} is given twice.")
        pairs[name] = value
    return pairs


def _show(solution: springfe.Solution) -> None:
    """The verdict first, then what was found, and the remarks."""
    given = (_line(solution, name) for name in solution.inputs if name not in solution.outputs)
    draw(plain(", ".join(f"{name}={value} {unit}".strip() for name, value, unit in given), "dim"))
    say()
    if solution.checks:
        _show_checks(solution)
    if solution.outputs:
        rows = ((*_line(solution, name), plain(_place(solution, name), "dim")) for name in _listed(solution))
        draw(grid(("", "", "", ""), rows, right=[1]))
        say()
    status = plain(solution.status, STATUS_STYLES[solution.status])
    if solution.get("verdict") == "failed" and solution.status == "ok":
        status = plain(f"Solved, but the spring fails its {solution.governing_check} check", "red")
    say(status + plain(f": {solution.message}" * bool(solution.message)))
    for warning in solution.warnings:
        say(f"Warning: {warning}", "yellow")


def _line(solution: springfe.Solution, name: str) -> tuple[str, str, str]:
    return name, figure(solution[name]), solution.units.get(name, "")


def _listed(solution: springfe.Solution) -> list[str]:
    """The outputs that no other line gives, with those about the mesh last."""
    outputs = solution.outputs

    def repeats(name: str) -> bool:
        peak, _, part = name.rpartition("_")
        if name.startswith("working_"):
            return figure(outputs[name]) == figure(outputs.get(name.removeprefix("working_")))
        in_checks = part == "utilisation" or name in ("verdict", "governing_check")
        return (in_checks and bool(solution.checks)) or (
            part in _PLACE and peak.startswith("peak_") and peak in outputs
        )

    return sorted((name for name in outputs if not repeats(name)), key=lambda name: name in _ACCURACY)


def _place(solution: springfe.Solution, name: str) -> str:
    found = ((words, solution.outputs.get(f"{name}_{part}")) for part, words in _PLACE.items())
    return ", ".join(
        words.format(value) for words, value in found if value is not None and name.startswith("peak_")
    )


def _rounded(value: float) -> str:
    return f"{float(f'{value:.4g}'):.9g}"


def _show_checks(solution: springfe.Solution) -> None:
    if verdict := solution.get("verdict"):
        governs = (
            f", with {solution.governing_check} governing at a utilisation of {solution.utilisation:.3f}"
        )
        say(
            plain("verdict: ")
            + plain(verdict, "bold green" if verdict == "passed" else "bold red")
            + plain(governs)
        )
    else:
        say("No verdict: a check is missing.", "yellow")
    say()
    rows = (
        (
            check.name,
            plain(f"{check.utilisation:.3f}", "" if check.passed else "red"),
            _rounded(check.value),
            "none" if check.limit is None else _rounded(check.limit),
            check.unit,
            plain(check.source, "dim"),
        )
        for check in solution.checks
    )
    draw(grid(("check", "utilisation", "value", "limit", "", "source"), rows, right=[1, 2, 3]))
    say()
