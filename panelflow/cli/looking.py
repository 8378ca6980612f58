"""`view` and `report`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from panelflow.cli.terminal import say

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A folder of results.")]


class Camera(StrEnum):
    perspective = "perspective"
    top = "top"
    side = "side"


def view(
    folder: Folder,
    other: Annotated[
        Path | None, typer.Argument(help="A second design, shown to starboard.")
    ] = None,
    png: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a picture; no display needed.")
    ] = None,
    froude: Annotated[float | None, typer.Option(metavar="F", help="The speed to show.")] = None,
    camera: Annotated[Camera, typer.Option(help="Where to look from.")] = Camera.perspective,
    exaggeration: Annotated[float, typer.Option(min=1, max=10, help="Stretches heights.")] = 1.0,
) -> None:
    """Show the vessel on its waves in 3D. Solves nothing."""
    from panelflow.plots.viewer import Request, show

    folders = [str(path) for path in (folder, other) if path]
    show(Request(folders, froude, str(png) if png else None, camera.value, exaggeration))
    if png:
        say(f"Saved {png}")


def report(folder: Folder) -> None:
    """Write DIR/report.html, which works offline."""
    from panelflow.plots.report import write_report

    say(f"Saved {write_report(folder)}")
