"""Whole processes: start-up, compilation and memory."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import psutil

import panelflow
from benchmarks.timing import ROOT, Ratio, medians, seconds, wigley
from panelflow.case.toml_file import case_text
from panelflow.solver.setup import set_up


def _python(*arguments: object, **environment: str) -> float:
    command = [sys.executable, *map(str, arguments)]
    return seconds(
        partial(
            subprocess.run, command, check=True, capture_output=True, env=os.environ | environment
        )
    )


def _run(case: panelflow.Case, folder: str) -> list[object]:
    path = Path(folder) / "case.toml"
    path.write_text(case_text(case, path.parent), encoding="utf-8")
    return ["-m", "panelflow", "run", path, "--out", path.with_name("out"), "--no-plot"]


def startup() -> Iterator[Ratio]:
    times = medians(
        9, partial(_python, "-m", "panelflow", "--help"), partial(_python, "-c", "import numpy")
    )
    yield Ratio("--help, over importing numpy", *times, "s", 3)
    with tempfile.TemporaryDirectory() as folder:
        launch = panelflow.load_case(ROOT / "meshes" / "launch.toml").replace(speeds={"knots": 15})
        cold, warm = (_python(*_run(launch, folder), NUMBA_CACHE_DIR=folder) for _ in range(2))
        yield Ratio("Compiling every kernel, over 30 s", cold - warm, 30, "s", 1)
        if "PANELFLOW_THIRD_PARTY" not in os.environ:
            print("Skipped DTMB 5415: set PANELFLOW_THIRD_PARTY")
            return
        hull = {
            "file": Path(os.environ["PANELFLOW_THIRD_PARTY"], "hulls", "dtmb5415.stl"),
            "waterline": 6.15,
        }
        case = panelflow.Case(body=hull, speeds={"froude": 0.28}, solver={"attitude": "fixed"})
        imports = partial(_python, "-c", "import numba, scipy.linalg, pyvista")
        times = medians(7, partial(_python, *_run(case, folder)), imports)
        yield Ratio(
            "DTMB 5415 from its STL, over importing numba, scipy.linalg, pyvista", *times, "s", 3
        )


def memory() -> Iterator[Ratio]:
    """Free to sink and trim, which holds a second matrix."""
    case = wigley(2.9).replace(solver={"attitude": "free"})
    size = set_up(case).model_at_rest(0.35).unknowns
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, *map(str, _run(case, folder))]
        child, peak = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL), 0
        while child.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, child.memory_info().rss)
            time.sleep(0.02)
    if child.returncode:
        raise RuntimeError("the large case failed")
    allowed = 2 * np.float32().nbytes * size**2 / 1e9 + 1
    yield Ratio(
        f"Peak memory at {size:,} unknowns, over two float32 matrices + 1 GB",
        peak / 1e9,
        allowed,
        "GB",
        1,
    )
