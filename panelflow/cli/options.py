"""Arguments that several commands take."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from panelflow.storage.writing import forcing

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="The case file (TOML).")]
Out = Annotated[
    Path | None,
    typer.Option(
        "--out",
        metavar="DIR",
        help="Where to write. By default a folder here, named after the input.",
    ),
]
Threads = Annotated[int | None, typer.Option(min=1, metavar="N", help="Use at most N threads.")]
NoPlot = Annotated[bool, typer.Option("--no-plot", help="Skip the picture.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def with_force(command: Callable[..., None]) -> Callable[..., None]:
    """The same command with the flag --force."""

    @wraps(command)
    def forced(*arguments: Any, force: bool = False, **options: Any) -> None:
        with forcing(force):
            command(*arguments, **options)

    help = "Replace a file even if panelflow did not write it, or if it has been changed."
    kind = Annotated[bool, typer.Option("--force", help=help)]
    flag = inspect.Parameter(
        "force", inspect.Parameter.KEYWORD_ONLY, default=False, annotation=kind
    )
    signature = inspect.signature(command)
    vars(forced)["__signature__"] = signature.replace(
        parameters=[*signature.parameters.values(), flag]
    )
    forced.__annotations__ = {**command.__annotations__, "force": kind}
    return forced


def number(help: str, low: float, high: float) -> Any:
    """Unlike typer's own bounds, these refuse nan."""

    def within(value: float | None) -> float | None:
        if value is not None and not low <= value <= high:
            raise typer.BadParameter(f"{value:g} is not between {low:g} and {high:g}.")
        return value

    return typer.Option(help=help, callback=within)


Power = Annotated[
    float | None,
    number(
        "Give the speed at this many kW: brake power, if the case has an efficiency.", 1e-9, 1e7
    ),
]


def out_folder(out: Path | None, source: Path, kind: str = "") -> Path:
    """Named after the file, never after the case's `name`, which may hold anything."""
    return out or Path("_".join(filter(None, [source.stem, kind, "results"])))
