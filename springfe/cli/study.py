"""`springfe run` and `springfe report`."""

import re
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.text import Text

from springfe.cli.options import Units
from springfe.cli.terminal import STATUS_STYLES, complain, draw, figure, grid, plain, say

if TYPE_CHECKING:
    from studies.definition import Study
    from studies.run.folder import Folder
    from studies.run.reporting import Findings

_REMARKS = 5  # of each kind; the report has them all
_MANY_CASES = 500


def run(
    study: Annotated[str, typer.Argument(help="A study file, or a bundled study's name.", metavar="STUDY")],
    out: Annotated[
        Path | None, typer.Option(help="The run folder; by default runs/STUDY.", metavar="DIR")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(help="Processes here; by default as cores and memory allow.", metavar="N")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(help="Solve on this dask cluster.", metavar="ADDRESS")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="List the cases and solve nothing.")] = False,
    export: Annotated[
        list[Path] | None,
        typer.Option(
            help="With --dry-run: show a part's first case with its seats marked, as .png, .svg or .vtu.",
            metavar="FILE",
        ),
    ] = None,
    fresh: Annotated[bool, typer.Option("--fresh", help="Forget the stored cases and start again.")] = False,
    units: Units = None,
) -> None:
    """Run a study and write its report. Cases that are stored already are not solved again."""
    from results.errors import InputError
    from springfe._progress import Progress
    from springfe._run import carry_out
    from studies.definition.library import study_named, usual_folder
    from studies.run.folder import Folder
    from studies.run.running import Where

    where = Where(scheduler=scheduler, workers=workers)
    read = study_named(study, units)
    for warning in read.warnings:
        say(f"Warning: {warning}", "yellow", stderr=True)
    folder = Folder(out or usual_folder(read))
    if export and not dry_run:
        raise InputError("--export goes with --dry-run. For a solved case: springfe export RUN CASE FILE.")
    if dry_run:
        _forecast(read, folder, fresh, export or [])
        return
    again = (
        f"Finished cases are kept in {folder.path}; run again{' without --fresh' * fresh} to solve the rest."
    )
    try:
        findings, solved = carry_out(read, folder, where, fresh, Progress())
    except KeyboardInterrupt:
        say(f"\nStopped. {again}", "yellow", stderr=True)
        raise typer.Exit(130) from None
    except OSError as error:
        if not (error.filename or isinstance(error, ConnectionError)):
            raise
        complain(f"{error.filename}: {error.strerror}. {again}" if error.filename else f"{error} {again}")
        raise typer.Exit(1) from None
    _conclude(findings, folder, solved if read.solve else None)


def report(
    directory: Annotated[Path, typer.Argument(help="A run folder.", metavar="DIR")],
    study: Annotated[
        Path | None,
        typer.Option(
            help="Take derive, require, compare and fit from this file, not from DIR/study.yaml.",
            metavar="FILE",
        ),
    ] = None,
    units: Units = None,
) -> None:
    """Compare, fit and draw again from stored results, without solving."""
    from studies.run.folder import Folder
    from studies.run.reporting import findings_of, write_all

    folder = Folder(directory)
    folder.plan()  # before the claim, which would make a folder where there is none
    with folder.claimed():
        findings = findings_of(folder, study, units)
        write_all(findings, folder)
    _conclude(findings, folder, None)


def _conclude(findings: "Findings", folder: "Folder", solved: int | None) -> None:
    from results.tables.design import verdicts
    from results.tables.summary import summary
    from springfe.cli.design import FEW_CASES, show_cases, show_design
    from studies.run.records import ANSWERED

    table, frame = findings.table, findings.table.frame
    counts = Counter(frame["status"])
    effort = "" if solved is None else f" ({solved:,} solved now)"
    judged = verdicts(table)
    falls_short = "failed" in judged or (table.require and not frame["meets"].all())
    counted = _counted(counts, {"ok": ""} if falls_short else {})
    judgement = plain(f"; verdict: {judged}" * bool(judged), "red" if "failed" in judged else "")
    say(plain(table.title, "bold") + plain(": ") + counted + judgement + plain(effort, "dim"))
    for note in table.notes:
        say(note, "yellow")
    say()
    if table.is_design or table.require or table.objective:
        show_design(table, findings.assessment)
    # With few cases and a search, or nothing to compare, the cases themselves are the news.
    elif len(frame) <= FEW_CASES and (table.trials or not findings.assessment.contests):
        searched = [name for t in table.trials.values() for name in (t.parameter, t.output) if name in frame]
        news = dict.fromkeys([*searched, *findings.assessment.featured])
        show_cases(table, [*list(findings.assessment.names)[:3], *list(news)[:3], *table.derived])
    draw(summary(table, findings.assessment))
    # Failures first: they must not be crowded out.
    unsolved = frame[~frame["status"].isin(["ok", "pending"])]
    for status in sorted(set(unsolved["status"]), key=lambda status: (status in ANSWERED, status)):
        these = unsolved[unsolved["status"] == status]
        for number, message in list(these["message"].items())[:_REMARKS]:
            say(plain(f"Case {number + 1}, {status}: ", STATUS_STYLES[status]) + plain(message))
        if len(these) > _REMARKS:
            say(f"... and {len(these) - _REMARKS:,} more {status}.", "dim")
    warned: dict[str, list[tuple[int, str]]] = {}  # those that differ only in their numbers go together
    for number, cell in enumerate(frame["warnings"], 1):
        for text in filter(None, cell.split(" | ")):
            warned.setdefault(re.sub(r"-?\d[\d.,e+-]*", "#", text), []).append((number, text))
    for alike in sorted(warned.values(), key=len, reverse=True)[:_REMARKS]:
        (number, text), count = alike[0], len(alike)
        such_as = f", such as case {number}" * any(other != text for _, other in alike)
        say(plain(f"Warning, {count:,} case{'s' * (count > 1)}{such_as}: ", "yellow") + plain(text))
    if len(warned) > _REMARKS:
        say(f"... and {len(warned) - _REMARKS:,} more warnings.", "dim")
    if warned or len(unsolved):
        say()
    say(f"Table:  {folder.results}")
    say(f"Report: {folder.report}")
    raise typer.Exit(0 if set(counts) <= set(ANSWERED) else 1)


def _counted(counts: "Counter[str]", other_styles: dict[str, str]) -> Text:
    styles = STATUS_STYLES | other_styles
    parts = (plain(f"{count:,} {status}", styles.get(status, "")) for status, count in counts.most_common())
    return plain(f"{counts.total():,} case{'s' * (counts.total() != 1)}, ") + Text(", ").join(parts)


def _forecast(study: "Study", folder: "Folder", fresh: bool, export: list[Path]) -> None:
    from results.units import SYSTEMS, glossed
    from studies.definition.cases import expand
    from studies.run.running import forecast

    cases = expand(study)
    states = list(forecast(study, cases, folder if folder.is_run() and not fresh else None))
    model, system = study.grid.model, SYSTEMS[study.shown_in or "mm"]
    units = {p.name: p.unit for p in model.parameters} | dict(study.units)
    shown = {name: system[units[name]] for name in study.swept if units.get(name) in system}
    headings = ["case", *(f"{n} [{shown[n][0]}]" if n in shown else n for n in study.swept), "state", ""]
    rows = []
    for number, (case, (state, reason)) in enumerate(zip(cases, states, strict=True), 1):
        values = {**case.columns, **case.inputs}
        values |= {n: values[n] * shown[n][1] for n in shown if isinstance(values.get(n), float)}
        rows.append(
            [
                str(number),
                *(figure(values.get(name, "")) for name in study.swept),
                state,
                glossed(reason, system),
            ]
        )
    if len(rows) > _MANY_CASES or len(headings) > 9:  # a drawn table would take too long, or not fit
        widths = [max(len(row[i]) for row in (headings, *rows)) for i in range(len(headings) - 1)] + [0]
        lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in (headings, *rows))
        print(plain("\n".join(lines)).plain)
    else:
        styled = ([plain(cell, STATUS_STYLES.get(cell, "")) for cell in row] for row in rows)
        draw(grid(headings, styled, right=range(len(headings) - 2)))
    say()
    say(plain(study.name, "bold") + plain(": ") + _counted(Counter(state for state, _ in states), {}))
    if export:
        from studies.run.parts import preview_of

        for line in preview_of(study, cases[0], export):
            say(line)
    say(f"Nothing was solved{' or written' * (not export)}. The run folder is {folder.path}.", "dim")
