"""`solve_for`: the value of a parameter at which an output reaches a target."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from geometry.errors import Infeasible
from results.answer import Answer, Status
from results.errors import InputError
from studies.models import answer
from studies.search.axis import Axis, axis_of, feasible_part
from studies.search.crossing import Evidence, Goal, Hint, hint_from, leads_beyond, may_be_final, next_value
from studies.toolkit.model import Inputs, Model
from studies.toolkit.trials import cut_short_if

if TYPE_CHECKING:
    from studies.definition.cases import Search

_TOLERANCE = 1e-4  # without a step, the output comes this close to the target
_CHEAP_TOLERANCE = 4e-2  # cheap trials can be off by as much, and the slope carries the rest
_JUMP = 5e-3  # a change of mesh moves an output by less than this
_MOST_TRIALS = 40
_MOST_FAILURES = 4
_OURS = " That range is only the usual one: `between` under `solve_for` sets another."
_CEILINGS = re.compile("mises|shear|stress|utilisation|factor")


@dataclass(frozen=True)
class Trial:
    value: float
    output: float | None
    status: Status
    cheap: bool  # linear and coarse: it guides the search and is no part of the answer
    message: str = ""


@dataclass(frozen=True)
class Found:
    answer: Answer
    inputs: Inputs | None  # resolved at the value found; None if there is none
    trials: tuple[Trial, ...]


def solve_for(model: Model, search: "Search") -> Found:
    parameter = next(p for p in model.parameters if p.name == search.parameter)
    whole, wide = (axis_of(parameter, search.between, search.step, wide) for wide in (False, True))
    whole = whole if whole.lowest <= whole.highest else wide
    if whole.lowest > whole.highest:
        reason = f"No multiple of the step {whole.step:g} lies between the bounds of {search.parameter}."
        return Found(Answer("infeasible", message=reason), None, ())

    def feasible(value: float) -> bool:
        return not _objection(model, search, value)

    axis = feasible_part(whole, feasible) or (feasible_part(wide, feasible) if wide != whole else None)
    if axis is None:
        reason = _objection(model, search, whole.lowest) if search.between else ""
        reason = reason or _objection(model, search, next(whole.spread(1)))
        return Found(
            Answer(
                "infeasible",
                message=f"No {_span(search, whole)} is feasible. {reason}{_OURS * (not search.between)}",
            ),
            None,
            (),
        )

    goal = Goal(search.target, bool(_CEILINGS.search(search.output)), 1e-9 if axis.step else _TOLERANCE)
    trials: list[Trial] = []
    answers: dict[float, Answer] = {}  # of the real trials that were not cut short

    def attempt(value: float, changes: Inputs, known: Evidence | None, hint: Hint | None = None) -> Trial:
        """With what is `known`, a trial that cannot be the answer is cut short."""
        cut = False

        def enough(outputs: Mapping[str, float | str]) -> bool:
            nonlocal cut
            output = _number(outputs.get(search.output))
            if known is None or output is None or (not changes and may_be_final(known, hint, value, output)):
                return False
            return (cut := True)

        with cut_short_if(enough):
            found = _attempt(model, search, value, changes)
        if not changes and not cut:
            answers[value] = found
        return Trial(
            value, _number(found.outputs.get(search.output)), found.status, bool(changes), found.message
        )

    def explore(known: Evidence, hint: Hint | None, changes: Inputs, hasty: bool = True) -> Evidence:
        """The usual range is only where a search begins."""

        def noted(value: float, known: Evidence) -> Trial:
            trials.append(attempt(value, changes, known if hasty else None, hint))
            return trials[-1]

        known = _explore(known, hint, noted)
        if (
            leads_beyond(known, wide)
            and (more := feasible_part(wide, feasible))
            and leads_beyond(known, more)
        ):
            return _explore(replace(known, axis=more), hint, noted)
        return known

    hint = None
    if changes := _cheaper(search.inputs_at(axis.lowest)):
        rough = explore(Evidence(axis, replace(goal, tolerance=_CHEAP_TOLERANCE)), None, changes)
        axis, hint = rough.axis, hint_from(rough)
    for hasty in (True, False):
        known = explore(Evidence(axis, goal), hint, {}, hasty)
        real = [trial for trial in trials if not trial.cheap]
        value, note = _conclude(search, known, real)
        if value is not None and value not in answers:
            attempt(value, {}, None)
        # A trial that was cut short has not been shown to be stable, which matters if others are not.
        unproven = any(trial.status == "ok" and trial.value not in answers for trial in real)
        gave_way = any(
            found.status == "buckled" and found.outputs.get("buckling_kind") != "bowed"
            for found in answers.values()
        )
        fell_through = value is not None and search.output not in answers[value].outputs
        if not (fell_through or (unproven and gave_way)):
            break
        trials[:] = [trial for trial in trials if trial.cheap]
    if value is None:
        unsure = any(trial.status == "failed" for trial in real) or len(real) >= _MOST_TRIALS
        note += _at_the_end(model, search, known)
        return Found(Answer("failed" if unsure else "infeasible", message=note), None, tuple(trials))
    found = answers[value]
    found = replace(found, warnings=(*found.warnings, note)) if note else found
    return Found(found, search.inputs_at(value), tuple(trials))


def _objection(model: Model, search: "Search", value: float) -> str:
    """Why a value is not worth a solve, or nothing."""
    try:
        model.check(search.inputs_at(value))
    except (Infeasible, InputError) as reason:
        return str(reason) or "infeasible"
    return ""


def _at_the_end(model: Model, search: "Search", known: Evidence) -> str:
    """What stopped a search that came nearest to its target at an end of the axis."""
    best, axis = known.nearest()[0][0] if known.points else None, known.axis
    if best not in (axis.lowest, axis.highest) or known.crossing() or search.between:
        return ""
    beyond = best + (axis.step or 0.01 * best) * (1 if best == axis.highest else -1)
    reason = _objection(model, search, beyond)
    return f" Beyond that: {reason}" if reason else _OURS


def _attempt(model: Model, search: "Search", value: float, changes: Inputs) -> Answer:
    try:
        return answer(model, {**search.inputs_at(value), **changes})
    except InputError as reason:
        return Answer("infeasible", message=str(reason))
    except Exception as error:  # the answer may well lie elsewhere
        return Answer("failed", message=f"{type(error).__name__}: {error}")


def _number(output: float | str | None) -> float | None:
    return float(output) if isinstance(output, int | float) and math.isfinite(output) else None


def _cheaper(inputs: Inputs) -> Inputs:
    """The changes that make a trial cheap, or none if the real one is not dear enough to repay them."""
    dear = {"analysis": "nonlinear", "mesh": "fine", "solver": "reference"}
    cheap = {"analysis": "linear", "mesh": "coarse", "solver": "auto"}
    if not any(inputs.get(name) == word for name, word in dear.items()):
        return {}
    return {name: word for name, word in cheap.items() if name in inputs}


def _explore(known: Evidence, hint: Hint | None, attempt: Callable[[float, Evidence], Trial]) -> Evidence:
    failures = 0
    for _ in range(_MOST_TRIALS):
        value = next_value(known, hint)
        if value is None or failures >= _MOST_FAILURES:
            break
        trial = attempt(value, known)
        failures += trial.status == "failed"
        if trial.output is None:
            known = replace(known, gaps=(*known.gaps, value))
        else:
            known = replace(known, points=tuple(sorted((*known.points, (value, trial.output)))))
            if trial.cheap and len(known.points) > 1 and known.side(trial.output) == 0:
                break
    return known


def _conclude(search: "Search", known: Evidence, real: list[Trial]) -> tuple[float | None, str]:
    """The value found and any warning, or None and the reason. Only real solves count."""
    axis, name = known.axis, search.parameter
    troubles = sorted((t for t in real if t.output is None), key=lambda t: t.status != "failed")
    trouble = "".join(
        f" At {name} = {t.value:g}: {t.message or f'there is no {search.output}.'}" for t in troubles[:1]
    )
    if not known.points:
        return None, f"No {_span(search, axis)} gives {search.output}.{trouble}"
    best, output = known.nearest()[0]
    pair = known.crossing()
    if not axis.step:
        if known.side(output) == 0:
            return best, ""
        if pair and abs(output - search.target) <= _JUMP * abs(search.target):
            return best, f"{search.output} jumps across its target here; the nearest is {output:.6g}."
    elif pair or known.met_from_the_start():
        value = pair[1][0] if pair else known.points[0][0]
        below = next((t for t in real if math.isclose(t.value + axis.step, value, rel_tol=1e-9)), None)
        # A stress that grows with the parameter is within its limit only up to the step before.
        too_high = pair and known.goal.ceiling and known.side(pair[1][1]) > 0
        if below and below.output is not None:
            return below.value if too_high else value, ""
        if not too_high and (value == axis.lowest or (below and below.status != "failed")):
            return (
                value,
                f"The target is already met at {name} = {value:g}, the lowest value open to the search.",
            )
    if pair:
        (a, first), (b, second) = pair
        return None, (
            f"{search.output} passes from {first:.6g} to {second:.6g} between {name} = {a:g} and {b:g}, "
            f"but no value there was found to give {search.target:g}.{trouble}"
        )
    return None, (
        f"The target {search.output} = {search.target:g} cannot be met with {_span(search, axis)}: "
        f"the nearest is {output:.6g}, at {best:g}.{trouble}"
    )


def _span(search: "Search", axis: Axis) -> str:
    return f"{search.parameter} from {axis.lowest:.4g} to {axis.highest:.4g}"
