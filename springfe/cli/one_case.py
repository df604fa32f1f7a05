"""`springfe solve` and `springfe export`."""

from pathlib import Path
from typing import Annotated

import typer

from springfe._run import stored_case
from springfe._solve import check_export
from springfe.cli.options import Units
from springfe.cli.solution import solve_and_show, write

_FILES = ".html for a data sheet, .vtu with fields, .msh, .inp for CalculiX, or .step for CAD"


def solve(
    model: Annotated[str, typer.Argument(help="A model; see `springfe list`.", metavar="MODEL")],
    parameters: Annotated[
        list[str] | None,
        typer.Argument(help='wire_diameter=2 "youngs_modulus=206 GPa" ...', metavar="NAME=VALUE..."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one flat JSON object.")] = False,
    export: Annotated[
        list[Path] | None,
        typer.Option(help=f"Write {_FILES}. May be repeated.", metavar="FILE"),
    ] = None,
    units: Units = None,
) -> None:
    """Solve one case."""
    raise typer.Exit(solve_and_show(model, parameters or [], as_json, export or [], units))


def export(
    folder: Annotated[Path, typer.Argument(help="A run folder.", metavar="RUN")],
    case: Annotated[int, typer.Argument(help="The number in the column `case`.", metavar="CASE")],
    files: Annotated[list[Path], typer.Argument(help=f"{_FILES}.", metavar="FILE...")],
    units: Units = None,
) -> None:
    """Solve one case of a stored run again, and write its data sheet or its mesh."""
    for path in files:
        check_export(path)
    solution = stored_case(folder, case, units)
    write(solution, files)
    raise typer.Exit(0 if solution.outputs else 1)
