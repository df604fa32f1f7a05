"""`springfe solve`."""

import json
from pathlib import Path
from typing import Annotated

import typer

import springfe
from springfe.cli.terminal import STATUS_STYLES, draw, figure, grid, plain, say

_EXPORTS = (".vtu", ".msh", ".inp")


def solve(
    model: Annotated[str, typer.Argument(help="A model; see `springfe list`.", metavar="MODEL")],
    parameters: Annotated[
        list[str] | None,
        typer.Argument(help='wire_diameter=2 "youngs_modulus=206 GPa" ...', metavar="NAME=VALUE..."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one flat JSON object.")] = False,
    export: Annotated[
        list[Path] | None,
        typer.Option(
            help="Write .vtu with fields, .msh, or .inp for CalculiX. May be repeated.", metavar="FILE"
        ),
    ] = None,
) -> None:
    """Solve one case."""
    for path in export or ():
        if path.suffix.lower() not in _EXPORTS:
            raise springfe.InputError(f"Cannot export {path}: the name must end in {', '.join(_EXPORTS)}.")
        if not path.parent.is_dir():
            raise springfe.InputError(f"Cannot export {path}: there is no folder {path.parent}.")
    solution = springfe.solve(model, **_pairs(parameters or []))
    if as_json:
        print(json.dumps(dict(solution), indent=2))
    else:
        _show(solution)
    for path in export or ():
        if solution.outputs:
            say(f"Wrote {solution.export(path)}", stderr=as_json)
        else:
            say(f"{path} is not written: the case is {solution.status}.", "yellow", stderr=True)
    raise typer.Exit(1 if solution.status == "failed" else 0)


def _pairs(words: list[str]) -> dict[str, str]:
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
    def line(name: str, value: object) -> tuple[str, str, str]:
        return name, figure(value), solution.units.get(name, "")

    inputs = (line(*item) for item in solution.inputs.items() if item[0] not in solution.outputs)
    draw(plain(", ".join(f"{name}={value} {unit}".strip() for name, value, unit in inputs), "dim"))
    say()
    if solution.outputs:
        draw(grid(("", "", ""), (line(*item) for item in solution.outputs.items()), right=[1]))
        say()
    say(
        plain(solution.status, STATUS_STYLES[solution.status])
        + plain(f": {solution.message}" * bool(solution.message))
    )
    for warning in solution.warnings:
        say(f"Warning: {warning}", "yellow")
