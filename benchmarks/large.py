"""Large grids. Each is solved in a process of its own, so that its peak of memory can be read."""

import math
import multiprocessing
import statistics
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import psutil

import panelflow
from benchmarks.timing import ROOT, Ratio, medians, seconds, third_party, wigley
from panelflow.flow import linear


def _measured(case: panelflow.Case, whole: bool) -> tuple[panelflow.Row, float]:
    panelflow.solve(case.replace(speeds={"froude": 0.4}, solver={"resolution": 1}))  # To warm up.
    if whole:
        linear.WHOLE_UP_TO = 10**9
    (row,) = panelflow.solve(case).rows
    if row.status == "failed":
        raise RuntimeError(row.notes)
    return row, _peak_gb()


def _peak_gb() -> float:
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e9
    memory = psutil.Process().memory_info()
    return getattr(memory, "peak_wset", memory.rss) / 1e9


def _alone(case: panelflow.Case, whole: bool = False) -> tuple[panelflow.Row, float]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measured, case, whole).result()


def slow_ship() -> Iterator[Ratio]:
    if not (hull := third_party("KCS_shipbuilder.stl", up="-z", waterline=10.8)):
        return
    solver = {"attitude": "fixed", "method": "dawson"}
    case = panelflow.Case(body=hull, speeds={"knots": 12}, solver=solver)
    (ours, peak), (whole, _) = _alone(case), _alone(case, whole=True)
    what = f"KCS at 12 knots, {ours.panels:,} unknowns, over the same by the whole LU"
    yield Ratio(what, ours.seconds, whole.seconds, "s", 0.1)
    yield Ratio("Its peak memory, over 1.5 GB", peak, 1.5, "GB", 1)
    allowed = max(1e-3 * whole.cw, 1e-6)
    yield Ratio("Its change of Cw, over 0.1 % or 1e-6", abs(ours.cw - whole.cw), allowed, "", 1)


def growth() -> Iterator[Ratio]:
    # A short run may fall wholly in a busy spell, so it is the median of four, either side.
    before, (large, much) = [_alone(wigley(2.85)) for _ in range(2)], _alone(wigley(9))
    shorts = before + [_alone(wigley(2.85)) for _ in range(2)]
    (small, little), brief = shorts[0], statistics.median(row.seconds for row, _ in shorts)
    times, sizes = large.panels / small.panels, f"{large.panels:,} unknowns, over {small.panels:,}"
    for what, more, less, unit, most in (
        ("Time", large.seconds, brief, "s", 1.4),
        ("Peak memory", much, little, "GB", 1.3),
    ):
        power = math.log(more / less, times)
        yield Ratio(f"{what} at {sizes}: N^{power:.2f}", more, less, unit, times**most)
    yield Ratio("The larger's peak memory, over 12 GB", much, 12, "GB", 1)


def heeled() -> Iterator[Ratio]:
    sailing = panelflow.load_case(ROOT / "meshes" / "yacht.toml").replace(solver={"resolution": 1})
    sailing = sailing.replace(speeds={"knots": 7})
    bare = sailing.replace(foil=[], solver={"heel": None, "leeway": None})
    runs = (partial(seconds, partial(panelflow.solve, case)) for case in (sailing, bare))
    what = "A yacht with keel and rudder, heeled and with leeway, over its bare hull upright"
    yield Ratio(what, *medians(3, *runs), "s", 4)
    yield Ratio("The same for peak memory", _alone(sailing)[1], _alone(bare)[1], "GB", 2.5)


def planing() -> Iterator[Ratio]:
    boat = panelflow.load_case(ROOT / "cases" / "planing_boat.toml").replace(speeds={"knots": 22})
    runs = (partial(seconds, partial(panelflow.solve, case)) for case in (boat, wigley(1.1)))
    what = "One free planing speed, over a fixed Dawson speed of 3,068 unknowns"
    yield Ratio(what, *medians(11, *runs), "s", 1)
    yield Ratio("Its peak memory, over 0.5 GB", _alone(boat)[1], 0.5, "GB", 1)
