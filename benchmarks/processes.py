"""Whole processes: start-up and compilation."""

import compileall
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import panelflow
from benchmarks.timing import ROOT, Ratio, lu_timer, medians, seconds, third_party, wigley
from panelflow.case.toml_file import case_text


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


def curve() -> Iterator[Ratio]:
    """Ten free nonlinear speeds as a user runs them, with the files and the picture."""
    if not (hull := third_party("dtmb5415.stl", waterline=6.15)):
        return
    compileall.compile_dir(Path(panelflow.__file__).parent, quiet=1)
    case = panelflow.Case(body=hull, speeds={"froude": {"from": 0.26, "to": 0.44, "step": 0.02}})
    with tempfile.TemporaryDirectory() as folder:
        command = _run(case, folder)[:-1]
        runs = partial(_python, *command), partial(_python, *command, "--threads", 1)
        both, one, lu = medians(3, *runs, lu_timer(3353))
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6
        yield Ratio("DTMB 5415: ten nonlinear speeds as a process, over an LU", both, lu, "s", 15)
        yield Ratio("The same, over itself on one thread", both, one, "s", 1 / 1.7)
        yield Ratio("Its peak memory, over 1.5 GB", peak, 1.5, "GB", 1)
        one_speed = partial(_python, *_run(wigley(1), folder)[:-1])
        times = medians(5, one_speed, partial(_python, "-c", "import numba, scipy.linalg"))
        what = "One linear speed and its picture, over importing numba and scipy.linalg"
        yield Ratio(what, *times, "s", 1.4 / 0.613)  # That import's time, where this took 2.1 s.


def startup() -> Iterator[Ratio]:
    # The baselines were compiled to bytecode when they were installed; a checkout may not be.
    compileall.compile_dir(Path(panelflow.__file__).parent, quiet=1)
    times = medians(
        9, partial(_python, "-m", "panelflow", "--help"), partial(_python, "-c", "import numpy")
    )
    yield Ratio("--help, over importing numpy", *times, "s", 3)
    with tempfile.TemporaryDirectory() as folder:
        launch = panelflow.load_case(ROOT / "meshes" / "launch.toml").replace(speeds={"knots": 15})
        cold, warm = (_python(*_run(launch, folder), NUMBA_CACHE_DIR=folder) for _ in range(2))
        yield Ratio("Compiling every kernel, over 30 s", cold - warm, 30, "s", 1)
        if hull := third_party("dtmb5415.stl", waterline=6.15):
            case = panelflow.Case(body=hull, speeds={"froude": 0.28}, solver={"attitude": "fixed"})
            imports = partial(_python, "-c", "import numba, scipy.linalg")
            times = medians(9, partial(_python, *_run(case, folder)), imports)
            yield Ratio(
                "DTMB 5415 from its STL, over importing numba and scipy.linalg", *times, "s", 2.5
            )
