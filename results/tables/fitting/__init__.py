"""Fitting a formula to a column. A fit that fails says why; it never raises."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from results.errors import InputError, suggestion
from results.expressions import parse
from results.notation import Notations, notations
from results.quantities import QUANTITIES, Quantity, quantity_by_unit
from results.tables.columns import Columns
from results.tables.comparison import counted_rows
from results.tables.deviation import Floats, Measure, measure_for
from results.tables.fitting.group import Aim, GroupFit, fit_group
from results.tables.fitting.one_sided import Side
from results.tables.fitting.shapes import Data, Shape, shape_of
from results.tables.requests import Fit
from results.tables.table import Table

MAX_GROUPS = 200


@dataclass(frozen=True, eq=False)
class FitResult:
    request: Fit
    label: str  # `rate_fit`: its column in the results
    measure: Measure
    variables: tuple[str, ...]
    groups: tuple[GroupFit, ...]  # one, unless the fit is made `by` columns
    values: Floats  # by row of the table; NaN in the cases that were not fitted
    errors: Floats
    text: str = ""  # the finished formula of all groups as one expression, if there is one
    side: Side | None = None
    scales: Mapping[str, float] = field(default_factory=dict)  # from the units of its text to those shown

    def predicted(self, group: GroupFit, values: Mapping[str, Any], rows: int) -> Floats:
        """By the group's text, from and in the units that are shown."""
        held = {name: x / self.scales[name] if name in self.scales else x for name, x in values.items()}
        return self.scales.get(self.request.output, 1) * parse(group.text).evaluate_columns(held, rows)

    def written(self, group: GroupFit | None = None) -> Notations:
        """The formula of one group, or of all, for use elsewhere."""
        return notations(self.request.output, (group or self).text)


def fit_column(table: Table, columns: Columns, fit: Fit, label: str) -> FitResult:
    values = np.full(columns.rows, np.nan)
    unit = table.units.get(fit.output, "")
    quantity = QUANTITIES.get(fit.output, quantity_by_unit(unit))
    try:
        shape = shape_of(fit)
        data, usable = _data(columns, fit, shape)
        measure = measure_for(quantity, unit, data.y[usable])
        if fit.residuals == "percent":
            data, measure = _in_percent(data, usable, measure, fit.output), Measure(True, "%")
        aim = Aim(measure, _side(fit, quantity), by_default=not (fit.residuals or fit.weight))
        groups = _groups(columns, fit, usable)
    except InputError as error:
        failed = GroupFit({}, np.empty(0, dtype=np.intp), str(error))
        return FitResult(fit, label, Measure(True, "%"), (), (failed,), values, values)
    fitted = tuple(fit_group(shape, data, rows, by, aim, columns, table.units) for by, rows in groups)
    for group in fitted:
        if not group.failure:
            values[group.rows] = group.fitted
    errors = measure.errors(values, data.y)
    text = _text(columns, fitted)
    return FitResult(fit, label, measure, tuple(shape.variables), fitted, values, errors, text, aim.side)


def _in_percent(data: Data, usable: np.ndarray, measure: Measure, output: str) -> Data:
    if measure.angle:
        raise InputError(
            f"{output} is an angle, whose errors are in degrees: leave out `residuals: percent`."
        )
    with np.errstate(all="ignore"):
        shares = data.in_percent()
    if len(zero := np.flatnonzero(usable & ~np.isfinite(shares.weights))):
        raise InputError(f"A residual cannot be in percent of {output}, which is 0 in case {zero[0] + 1}.")
    return shares


def _side(fit: Fit, quantity: Quantity) -> Side | None:
    if fit.side == "both":
        return None
    if fit.side != "safe":
        return Side(1 if fit.side == "above" else -1, fit.margin)
    if quantity.unsafe is None:
        raise InputError(
            f"It is not known which side of {fit.output} is safe: write `side: above` or `side: below`."
        )
    return Side(1 if quantity.unsafe == "low" else -1, fit.margin)


def _text(columns: Columns, groups: Sequence[GroupFit]) -> str:
    def test(group: GroupFit, name: str) -> str:
        value = group.group[name]
        if (columns[name][group.rows] == value).all():
            return f"{name} == {value!r}".removesuffix(".0")
        return f"abs({name} - {value!r}) < {1e-8 * abs(value):.1g}"

    fitted = [group for group in groups if not group.failure]
    if not fitted or not fitted[0].group:
        return fitted[0].text if fitted else ""
    parts = (f"({g.text}) if {' and '.join(test(g, name) for name in g.group)}" for g in fitted)
    try:
        return parse(" else ".join([*parts, "0 / 0"])).text
    except InputError:
        return ""  # too long to be pasted: each group has its own text


def _data(columns: Columns, fit: Fit, shape: Shape) -> tuple[Data, np.ndarray]:
    usable = counted_rows(columns, fit.output)
    weight = parse(fit.weight or "1")
    for name in (*shape.variables, *fit.by, *sorted(weight.names)):
        if name not in columns:
            hint = suggestion(name, [*columns, *shape.starts])
            raise InputError(f"'{name}' is neither a column of the results nor a coefficient.{hint}")
        usable &= columns.levels(name)[0] >= 0
    weights = weight.evaluate_columns(columns, columns.rows)
    if len(bad := np.flatnonzero(usable & ~(weights >= 0))):
        raise InputError(f"The weight '{weight.text}' is negative or not finite in case {bad[0] + 1}.")
    usable &= weights > 0
    if not usable.any():
        raise InputError(f"No case has a value for {fit.output} and for all that the fit uses.")
    return Data(
        {name: columns[name] for name in shape.variables}, columns.numbers(fit.output), weights
    ), usable


def _groups(columns: Columns, fit: Fit, usable: np.ndarray) -> list[tuple[dict, np.ndarray]]:
    rows = np.flatnonzero(usable)
    if not fit.by:
        return [({}, rows)]
    levels = [columns.levels(name) for name in fit.by]
    keys, member = np.unique([codes[rows] for codes, _ in levels], axis=1, return_inverse=True)
    if keys.shape[1] > MAX_GROUPS:
        raise InputError(f"`by` makes {keys.shape[1]:,} groups; the limit is {MAX_GROUPS}.")
    return [
        (
            {name: values[code] for name, (_, values), code in zip(fit.by, levels, key, strict=True)},
            rows[member.ravel() == number],
        )
        for number, key in enumerate(keys.T)
    ]
