"""The `panelflow` command. Each command imports what it needs, so that --help is quick."""

import atexit
import gc
import sys
from typing import Annotated

import typer

from panelflow.cli import estimating, exporting, looking, preparing, solving, studying, tank
from panelflow.cli.options import with_force
from panelflow.errors import InputError
from panelflow.version import __version__

app = typer.Typer(
    help="Waves and wave resistance of ships. Start with: panelflow init",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    preparing.init,
    preparing.check,
    exporting.export,
    solving.run,
    solving.converge,
    looking.view,
    looking.report,
    looking.compare,
    tank.tank,
):
    app.command()(with_force(command))
app.command()(estimating.estimate)
for name, text in studying.HELP.items():
    app.command(name, help=text)(with_force(studying.study))
app.command("optimize", help=studying.HELP["optimise"], hidden=True)(with_force(studying.study))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"panelflow {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Only holds --version."""


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # A name may hold letters that the console lacks.
            stream.reconfigure(errors="backslashreplace")
    if arguments is None:  # The process is ours, so it need not sift all that its imports make.
        gc.set_threshold(200_000, 50, 100)
        atexit.register(gc.freeze)
    try:
        app(arguments, prog_name="panelflow")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
