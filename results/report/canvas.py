"""The look that all plots share, and their files."""

import base64
import io
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from results.columns import Columns, printable, shown
from results.deviation import Floats

# Okabe and Ito's colours, which readers with any colour vision can tell apart, and two more.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a", "#8c6d31", "#777777")
MARKERS = ("o", "s", "^", "D", "v", "P", "<", ">", "h")
INK = "#222222"

STYLE: dict[Any, Any] = {
    "font.size": 8.5,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "text.parse_math": False,  # a user's $ is a $
    "svg.fonttype": "none",
    "svg.hashsalt": "springfe",
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#888888",
    "axes.linewidth": 0.7,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 9,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 6),
    "grid.color": "#ebebeb",
    "grid.linewidth": 0.6,
    "xtick.color": "#555555",
    "ytick.color": "#555555",
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
}

_KINDS = ("parity", "error", "sweep", "curve", "fit", "influence", "search", "stress")
_WIDTH = 9.0  # inches
_DENSE = 1500  # points above which a series is stored as pixels

Key = tuple[str, dict[str, Any]]  # a legend's entry: its label and the look of its line


@dataclass(frozen=True)
class Plate:
    """A saved figure, as the page shows it."""

    source: str  # a data URL
    files: tuple[str, ...]  # relative to the report
    caption: str


class Gallery:
    """The folder of figures. Those of an earlier report go; other files there are left alone."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._names: set[str] = set()
        folder.mkdir(parents=True, exist_ok=True)
        for path in folder.iterdir():
            if re.fullmatch(rf"({'|'.join(_KINDS)})-[a-z0-9_]+\.(svg|pdf|png)", path.name):
                path.unlink()

    def save(self, figure: Figure, kind: str, subject: str, caption: str) -> Plate:
        name = f"{kind}-{re.sub(r'[^a-z0-9]+', '_', subject.lower())[:60] or 'figure'}"
        while name in self._names:
            name += "_"
        self._names.add(name)
        formats = ("png",) if kind == "stress" else ("svg", "pdf")
        contents = []
        for suffix in formats:
            undated: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(suffix, {})
            figure.savefig(content := io.BytesIO(), format=suffix, dpi=220, metadata=undated)
            (self._folder / f"{name}.{suffix}").write_bytes(content.getvalue())
            contents.append(content.getvalue())
        media = "png" if kind == "stress" else "svg+xml"
        source = f"data:image/{media};base64,{base64.b64encode(contents[0]).decode()}"
        return Plate(source, tuple(f"{self._folder.name}/{name}.{suffix}" for suffix in formats), caption)


def label(text: str, longest: int = 44) -> str:
    """Text that is safe and short enough for a figure."""
    text = printable(text)
    text = text if len(text) <= longest else f"{text[: longest // 2]}…{text[1 - longest // 2 :]}"
    return f" {text}" if text.startswith("_") else text  # matplotlib hides a label that starts so


def panels(count: int, keys: Sequence[Key] = (), height: float = 2.3, gap: float = 0.75) -> list[Axes]:
    """A figure of `count` panels in rows, with a legend above.

    The margins are fixed: matplotlib's layout engines would draw everything twice.
    """
    across = 2 if count == 4 else min(count, 3)
    down = -(-count // across)
    longest = max((len(label(text)) for text, _ in keys), default=1)
    per_line = max(1, min(len(keys), int(8.2 / (0.55 + 0.068 * longest))))
    top = 0.25 + 0.19 * -(-len(keys) // per_line)
    tall = top + down * (height + 0.6)
    figure = Figure(figsize=(_WIDTH, tall))
    wide = (_WIDTH - 1.05 - gap * (across - 1)) / across
    found = []
    for number in range(count):
        row, column = divmod(number, across)
        left, bottom = 0.85 + column * (wide + gap), tall - top - row * (height + 0.6) - height
        found.append(figure.add_axes((left / _WIDTH, bottom / tall, wide / _WIDTH, height / tall)))
        found[-1].locator_params(nbins=5 if across == 3 else 7)
    if keys:
        figure.legend(
            [Line2D([], [], **{"ls": "", "ms": 5, **look}) for _, look in keys],
            [label(text) for text, _ in keys],
            loc="upper center",
            ncols=per_line,
            columnspacing=1.4,
            handlelength=1.5,
            handletextpad=0.4,
            borderaxespad=0.1,
        )
    return found


def figure_of(axes: Sequence[Axes]) -> Figure:
    figure = axes[0].figure
    assert isinstance(figure, Figure)
    return figure


def name_axis(axis: Axis, header: str) -> None:
    axis.set_label_text(textwrap.fill(label(header, 66), 34 if axis.axis_name == "y" else 44))  # type: ignore[attr-defined]


def dots(
    axes: Axes, x: Floats, y: Floats, colour: str, marker: str = "o", *, of: int, hollow: bool = False
) -> None:
    """Points whose size suits a plot `of` so many."""
    if len(x):
        size, alpha = (
            (5.0, 0.9)
            if of <= 60
            else (3.6, 0.75)
            if of <= 600
            else (2.4, 0.55)
            if of <= 6000
            else (1.3, 0.4)
        )
        edge = 0.8 if hollow or marker == "x" else 0
        axes.plot(
            x, y, ls="", marker=marker, ms=size, alpha=alpha, color=colour, mfc="none" if hollow else colour,
            mew=edge if of <= 6000 else edge / 2, rasterized=of > _DENSE,
        )  # fmt: skip


def spans_decades(values: Floats) -> bool:
    """Whether most values would crowd into one end of a linear axis."""
    known = values[np.isfinite(values)]
    return bool(len(known) and 0 < 25 * known.min() < known.max() > 3 * np.median(known))


def make_logarithmic(axes: Axes, which: str, values: Floats) -> None:
    (axes.set_xscale if which == "x" else axes.set_yscale)("log")
    axis = axes.xaxis if which == "x" else axes.yaxis
    few = np.nanmax(values) < 300 * np.nanmin(values)
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if few else (1,), numticks=9 if few else 6))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_locator(NullLocator())


def input_axis(axes: Axes, columns: Columns, name: str, header: str) -> Floats:
    """Set the x axis up for a column of numbers or of text, and return each case's place on it."""
    name_axis(axes.xaxis, header)
    codes, values = columns.levels(name)
    if not columns.is_numeric(name):
        step = -(-len(values) // 12)
        texts = [label(shown(value), 14) for value in values[::step]]
        axes.set_xticks(range(0, len(values), step), texts, fontsize=7, rotation=15 * (len(values) > 3))
        axes.set_xlim(-0.5, len(values) - 0.5)
        return np.where(codes < 0, np.nan, codes)
    if spans_decades(columns[name]):
        make_logarithmic(axes, "x", columns[name])
    elif 1 < len(values) <= 6 and np.diff(values).min() > 0.12 * np.ptp(values):
        axes.set_xticks(values, [shown(value, 3) for value in values])
    return columns[name]
