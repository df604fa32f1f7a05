"""A fit against its data, and its residuals."""

from dataclasses import replace

import numpy as np

from results.report import canvas, captions
from results.report.canvas import COLOURS
from results.report.comparison_plots import error_header
from results.report.plotting.plot import Axis, Key, Look, Plot
from results.tables.columns import Columns
from results.tables.fitting import FitResult
from results.tables.table import Table


def fit_plots(table: Table, columns: Columns, fit: FitResult) -> dict[str, Plot]:
    """The fit itself if it has one variable, else its parity; then the residuals against each variable."""
    groups = [group for group in fit.groups if not group.failure]
    few = len(groups) <= len(COLOURS)
    colours = [COLOURS[number if few else 0] for number in range(len(groups))]
    keys = [
        Key(captions.of_values(group.group, table.units), Look(colour, "o"))
        for group, colour in zip(groups, colours, strict=True)
        if few and group.group
    ]
    varied = [
        name for name in fit.variables if len(columns.levels(name)[1]) > 1 and name not in fit.request.by
    ]
    curve = len(varied) == 1 and columns.is_numeric(varied[0])
    y, header = columns.numbers(fit.request.output), captions.of_column(table, fit.request.output)
    total = sum(len(group.rows) for group in groups)

    if curve:
        (across, x), up, series = canvas.input_axis(table, columns, varied[0]), Axis(header), []
    else:
        across, x = canvas.axis_of(header, np.concatenate([y, fit.values])), y
        ends = [np.nanmin(fit.values), np.nanmax(fit.values)]
        up, series = replace(across, name=f"{header}, fitted"), [canvas.line(ends, ends, width=0.7)]
    for group, colour in zip(groups, colours, strict=True):
        series.append(canvas.dots(x[group.rows], y[group.rows] if curve else group.fitted, colour, of=total))
        if curve:
            fine = np.linspace(x[group.rows].min(), x[group.rows].max(), 200)
            values = {name: columns[name][group.rows[0]] for name in fit.variables} | {varied[0]: fine}
            series.append(canvas.line(fine, fit.predicted(group, values, len(fine)), colour))
    plots = {"data": Plot(across, up, series, keys)}

    up = Axis(error_header(fit.measure, "residual"), zero=True)
    for name in varied[:5] or [fit.request.output]:
        across, x = canvas.input_axis(table, columns, name)
        series = [
            canvas.dots(x[group.rows], fit.errors[group.rows], colour, of=total)
            for group, colour in zip(groups, colours, strict=True)
        ]
        plots[f"residual {name}"] = Plot(across, up, series, keys)
    return plots
