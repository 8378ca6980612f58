"""Opens the 3D view in a child process, since VTK crashes where it finds no OpenGL."""

import json
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from panelflow.errors import InputError
from panelflow.plots.pairing import equal_speeds
from panelflow.results.rows import Row
from panelflow.results.saved import Saved, open_folder
from panelflow.storage.file_kinds import PICTURE
from panelflow.storage.writing import check, write

# What VTK silently falls back on when the display refuses it.
_WINDOWLESS = ("vtkEGLRenderWindow", "vtkOSOpenGLRenderWindow")


@dataclass(frozen=True)
class Request:
    folders: list[str]
    froude: float | None = None
    png: str | None = None
    view: str = "perspective"
    exaggeration: float = 1.0
    knots: float | None = None


def common_speeds(folders: list[Saved], request: Request) -> tuple[list[list[Row]], int]:
    """The rows to step through, one from each folder; and which to show first."""
    for saved in folders:
        if not saved.with_waves():
            raise InputError(
                f"{saved.path} holds no wave pattern: its speeds failed, or it was solved with "
                'method = "michell".'
            )
    speeds = equal_speeds(folders)
    if not speeds:
        solved = "; ".join(f"{each.path} has {_in_knots(each.with_waves())}" for each in folders)
        raise InputError(
            f"The two folders have no speed in common: {solved}. Run both at the same speeds, "
            "given in knots or metres_per_second; or use `panelflow compare`, which interpolates."
        )
    return speeds, _first_shown(folders[0], [rows[0] for rows in speeds], request)


def _in_knots(rows: list[Row]) -> str:
    return ", ".join(f"{row.speed_knots:.4g}" for row in rows) + " knots"


def _first_shown(saved: Saved, rows: list[Row], request: Request) -> int:
    """A Froude number is the first design's."""
    if request.knots is not None and request.froude is not None:
        raise InputError("Give --froude or --knots, not both.")
    if request.knots is not None:
        gaps = [abs((row.speed_knots or 0.0) - request.knots) for row in rows]
        if not min(gaps) <= 0.051:
            raise InputError(
                f"There is no result at {request.knots:g} knots. Choose from: {_in_knots(rows)}."
            )
        return gaps.index(min(gaps))
    wanted = request.froude if request.froude is not None else (saved.showpiece() or rows[0]).froude
    gaps = [abs(row.froude - wanted) for row in rows]
    if request.froude is not None and not min(gaps) <= 0.0051:
        numbers = ", ".join(f"{row.froude:.3g}" for row in rows)
        raise InputError(f"There is no result at Froude number {wanted:g}. Choose from: {numbers}.")
    return gaps.index(min(gaps))


def show(request: Request) -> None:
    common_speeds([open_folder(Path(folder)) for folder in request.folders], request)
    if request.png:
        check(Path(request.png), PICTURE)
    has_screen = sys.platform != "linux" or os.environ.get("DISPLAY")
    if request.png is None and not has_screen:
        raise InputError("There is no display to open a window on. Use --png FILE for a picture.")
    with tempfile.TemporaryDirectory() as scratch:
        picture = Path(scratch) / "view.png"
        job = replace(request, png=str(picture)) if request.png else request
        command = [sys.executable, "-P", "-m", __name__, json.dumps(asdict(job))]
        child = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if child.returncode == 2:
            raise InputError(child.stdout.strip())
        if child.returncode or (request.png and not picture.exists()):
            last = (child.stderr.strip().splitlines() or ["it crashed"])[-1][-200:]
            if "Traceback" in child.stderr and not re.search("GL|Mesa|libX", child.stderr):
                raise InputError(f"The view could not be drawn: {last}")
            raise InputError(
                f"This machine cannot render with OpenGL ({last}). On Debian or Ubuntu: apt "
                "install libegl1 libgl1-mesa-dri (or libosmesa6). `panelflow report` needs neither."
            )
        if request.png:
            write(Path(request.png), PICTURE, picture.read_bytes())


def _render(request: Request) -> None:
    from panelflow.plots.controls import add_controls
    from panelflow.plots.scene import Scene

    folders = [open_folder(Path(folder)) for folder in request.folders]
    scene = Scene(folders, *common_speeds(folders, request), off_screen=bool(request.png))
    scene.exaggeration = request.exaggeration
    scene.draw()
    scene.look(request.view)
    if request.png:
        scene.plotter.screenshot(request.png)
    elif scene.plotter.render_window.GetClassName() in _WINDOWLESS:
        raise InputError(
            f"No window can be opened on the display '{os.environ.get('DISPLAY')}': it does not "
            "answer, or it has no OpenGL. Use --png FILE for a picture."
        )
    else:
        add_controls(scene)
        scene.plotter.show()


if __name__ == "__main__":
    try:
        _render(Request(**json.loads(sys.argv[1])))
    except InputError as error:  # Handed to the parent, which reports it.
        sys.stdout.write(str(error))
        sys.exit(2)
