"""Printing. A user's text is never taken for markup, and its control codes never reach the terminal."""

from collections.abc import Iterable, Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

STATUS_STYLES = {"ok": "green", "solved": "green", "infeasible": "yellow", "buckled": "yellow"} | {
    "failed": "red",
    "timeout": "red",
}


def plain(text: str, style: str = "") -> Text:
    return Text("".join(c if c.isprintable() or c == "\n" else " " for c in text), style, overflow="fold")


def say(text: str | Text = "", style: str = "", stderr: bool = False) -> None:
    """One line, unbroken, so that a path or a command in it can be copied."""
    Console(stderr=stderr).print(plain(text, style) if isinstance(text, str) else text, soft_wrap=True)


def complain(text: str) -> None:
    say(plain("Error: ", "bold red") + plain(text), stderr=True)


def width() -> int:
    console = Console()
    return console.width if console.is_terminal else max(console.width, 120)


def draw(renderable: Any) -> None:
    Console(width=width()).print(renderable)


def grid(headings: Sequence[str], rows: Iterable[Sequence[str | Text]], right: Sequence[int] = ()) -> Table:
    """The first column is a name, and is never broken."""
    table = Table(
        box=box.SIMPLE_HEAD,
        show_edge=False,
        show_header=any(headings),
        header_style="dim",
        collapse_padding=True,
    )
    for index, heading in enumerate(headings):
        justify: Any = "right" if index in right else "left"
        table.add_column(plain(heading), justify=justify, no_wrap=index == 0, overflow="fold")
    for row in rows:
        table.add_row(*(plain(cell) if isinstance(cell, str) else cell for cell in row))
    return table


def figure(value: Any) -> str:
    return f"{value + 0.0:.6g}" if isinstance(value, float) else str(value)
