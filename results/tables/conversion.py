"""A table and its assessment in other units. All is worked out first: formulas take mm, N and MPa."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from results.answer import Curve
from results.tables.assessment import Assessment
from results.tables.comparison import Contest
from results.tables.deviation import Measure, Score
from results.tables.fitting import FitResult
from results.tables.table import Table
from results.units import System, glossed, relabelled

_NOTE = "Fitted formulas take and give mm, N and MPa."


def converted(
    table: Table, assessment: Assessment, system: System, kept: Collection[str] = ()
) -> tuple[Table, Assessment]:
    """The columns `kept` stay as they are, and so does one that holds text among its numbers."""
    if not system:
        return table, assessment
    frame = pd.concat([table.frame, assessment.columns], axis=1)
    units = {**table.units, **assessment.units}
    kept = {*kept, *(name for name in frame if frame[name].dtype.kind not in "fi")}
    shown = {name: system[unit] for name, unit in units.items() if unit in system and name not in kept}
    scales = {name: factor for name, (_, factor) in shown.items()}
    units |= {name: unit for name, (unit, _) in shown.items()}
    frame = frame.assign(**{name: frame[name] * scales[name] for name in frame if name in scales})
    for name in {"message", "warnings", *["binding"] * bool(table.objective)} & set(frame):
        frame[name] = [glossed(text, system) for text in frame[name]]

    def scaled(values: Any, name: str) -> Any:
        return tuple(value * scales.get(name, 1) for value in values)

    stress = system["MPa"][1]
    return replace(
        table,
        frame=frame[list(table.frame)],
        units={name: units[name] for name in table.units},
        system=system,
        notes=(*(glossed(note, system) for note in table.notes), *[_NOTE] * bool(assessment.fits)),
        curves={
            row: {n: _curve(c, system) for n, c in curves.items()} for row, curves in table.curves.items()
        },
        pictures={
            row: replace(surface, mises=surface.mises * stress) for row, surface in table.pictures.items()
        },
        trials={
            row: replace(
                t,
                target=t.target * scales.get(t.output, 1),
                tried=scaled(t.tried, t.parameter),
                found=scaled(t.found, t.output),
            )
            for row, t in table.trials.items()
        },
    ), replace(
        assessment,
        columns=frame[list(assessment.columns)],
        units={name: units[name] for name in assessment.units},
        names=_named(assessment.names, scales),
        contests=tuple(
            _contest(contest, scales.get(contest.output, 1), system) for contest in assessment.contests
        ),
        fits=tuple(_fit(fit, scales, system) for fit in assessment.fits),
    )


def _named(values: Mapping[str, Any], scales: Mapping[str, float]) -> dict[str, Any]:
    return {name: value * scales[name] if name in scales else value for name, value in values.items()}


def _curve(curve: Curve, system: System) -> Curve:
    x_label, x = relabelled(curve.x_label, curve.x, system)
    y_label, y = relabelled(curve.y_label, curve.y, system)
    return Curve(x_label, y_label, x, y)


def _measure(measure: Measure, system: System) -> tuple[Measure, float]:
    """With the factor on its errors, which is 1 for those in percent."""
    unit, factor = system.get(measure.unit, (measure.unit, 1.0))
    return replace(measure, unit=unit), factor


def _score(score: Score, factor: float) -> Score:
    return replace(score, mean=score.mean * factor, worst=score.worst * factor, bias=score.bias * factor)


def _contest(contest: Contest, scale: float, system: System) -> Contest:
    measure, factor = _measure(contest.measure, system)
    candidates = tuple(
        replace(
            c,
            values=c.values * scale,
            errors=c.errors * factor,
            score=_score(c.score, factor),
            score_in_range=_score(c.score_in_range, factor),
        )
        for c in contest.candidates
    )
    return replace(contest, reference=contest.reference * scale, measure=measure, candidates=candidates)


def _fit(fit: FitResult, scales: Mapping[str, float], system: System) -> FitResult:
    scale = scales.get(fit.request.output, 1)
    measure, factor = _measure(fit.measure, system)
    groups = tuple(
        replace(
            group,
            group=_named(group.group, scales),
            fitted=group.fitted * scale,
            score=_score(group.score, factor),
            cross_validated=group.cross_validated * factor,
            start_error=group.start_error * factor,
        )
        for group in fit.groups
    )
    return replace(
        fit,
        measure=measure,
        groups=groups,
        values=fit.values * scale,
        errors=fit.errors * factor,
        scales=scales,
    )
