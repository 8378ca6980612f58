"""Arguments that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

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


def out_folder(out: Path | None, source: Path, kind: str = "") -> Path:
    """Named after the file, never after the case's `name`, which may hold anything."""
    return out or Path("_".join(filter(None, [source.stem, kind, "results"])))
