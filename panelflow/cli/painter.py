"""A second process that draws a run's summary, and loads matplotlib while the run is starting."""

import gc
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path


def summary_png(folder: Path) -> bytes:
    from panelflow.plots.figures import png_bytes
    from panelflow.plots.summary import summary_figure
    from panelflow.results.saved import open_folder

    return png_bytes(summary_figure(open_folder(folder)))


@contextmanager
def painter(wanted: bool) -> Iterator[Callable[[Path], bytes]]:
    """Yields what stands for `summary_png`. Where a second process cannot help, that is itself."""
    child = None
    if wanted and (os.cpu_count() or 1) > 1 and "matplotlib" not in sys.modules:
        pipe, command = subprocess.PIPE, [sys.executable, "-P", "-m", __name__]
        with suppress(OSError):
            child = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
    if child is None:
        yield summary_png
        return
    with child:
        try:
            yield partial(_painted_by, child)
        finally:
            child.kill()


def _painted_by(child: "subprocess.Popen[bytes]", folder: Path) -> bytes:
    picture, _ = child.communicate(os.fsencode(folder))
    whole = child.returncode == 0 and picture.startswith(b"\x89PNG")
    return picture if whole else summary_png(folder)


if __name__ == "__main__":
    gc.disable()
    import scipy.interpolate  # noqa: F401

    import panelflow.plots.summary  # noqa: F401

    if name := sys.stdin.buffer.read():  # Nothing comes if the run has died.
        sys.stdout.buffer.write(summary_png(Path(os.fsdecode(name))))
        sys.stdout.flush()
    os._exit(0)
