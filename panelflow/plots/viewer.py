"""Opens the 3D view in a child process, since VTK crashes where it finds no OpenGL."""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from panelflow.errors import InputError
from panelflow.files import write_bytes
from panelflow.results.rows import Row
from panelflow.results.saved import Saved, open_folder

# What VTK silently falls back on when the display refuses it.
_WINDOWLESS = ("vtkEGLRenderWindow", "vtkOSOpenGLRenderWindow")


@dataclass(frozen=True)
class Request:
    folders: list[str]
    froude: float | None = None
    png: str | None = None
    view: str = "perspective"
    exaggeration: float = 1.0


def common_speeds(folders: list[Saved], froude: float | None) -> tuple[list[list[Row]], int]:
    """The rows to step through, one from each folder; and which to show first."""
    first, *others = folders
    for saved in folders:
        if not saved.with_waves():
            raise InputError(
                f"{saved.path} holds no wave pattern: its speeds failed, or it was solved with "
                'method = "michell".'
            )

    def nearest(saved: Saved, wanted: float) -> Row:
        return min(saved.with_waves(), key=lambda row: abs(row.froude - wanted))

    speeds = [
        [row, *(nearest(other, row.froude) for other in others)] for row in first.with_waves()
    ]
    speeds = [rows for rows in speeds if abs(rows[-1].froude / rows[0].froude - 1) < 0.03]
    if not speeds:
        raise InputError("The two folders have no speed in common. Run both at the same speeds.")
    wanted = froude if froude is not None else (first.showpiece() or speeds[0][0]).froude
    index = min(range(len(speeds)), key=lambda at: abs(speeds[at][0].froude - wanted))
    if froude is not None and not abs(speeds[index][0].froude - froude) <= 0.0051:
        saved_speeds = ", ".join(f"{rows[0].froude:.3g}" for rows in speeds)
        raise InputError(
            f"There is no result at Froude number {froude:g}. Choose from: {saved_speeds}."
        )
    return speeds, index


def show(request: Request) -> None:
    common_speeds([open_folder(Path(folder)) for folder in request.folders], request.froude)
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
            raise InputError(
                f"This machine cannot render with OpenGL ({last}). On Debian or Ubuntu: apt "
                "install libegl1 libgl1-mesa-dri (or libosmesa6). `panelflow report` needs neither."
            )
        if request.png:
            write_bytes(Path(request.png), picture.read_bytes())


def _render(request: Request) -> None:
    from panelflow.plots.controls import add_controls
    from panelflow.plots.scene import Scene

    folders = [open_folder(Path(folder)) for folder in request.folders]
    scene = Scene(folders, *common_speeds(folders, request.froude), off_screen=bool(request.png))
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
