"""The commands, as typer parses them."""

from typing import Annotated

import typer

from springfe.cli import catalogue, one_case, study, validation

app = typer.Typer(
    help="Finite-element studies of helical springs, set against the handbook formulas.",
    epilog="Start with `springfe run demo`. Exit status: 0 if every case has an answer, 1 if some "
    "failed or timed out, 2 for bad input.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command("run")(study.run)
app.command("solve")(one_case.solve)
app.command("report")(study.report)
app.command("export")(one_case.export)
app.command("validate")(validation.validate)
app.command("list")(catalogue.show)
app.command("new")(catalogue.new)
app.command("schema")(catalogue.schema)


def _show_version(asked: bool) -> None:
    if asked:
        import springfe

        print(f"springfe {springfe.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass
