"""Options that several commands share."""

from typing import Annotated

import typer

Units = Annotated[
    str | None,
    typer.Option(
        "--units", help="Show results in `mm`, N and MPa, or in `inch`, lbf and psi.", metavar="UNITS"
    ),
]
