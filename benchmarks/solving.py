"""One speed, a curve, and a study."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import panelflow
from benchmarks.timing import ROOT, Ratio, lu_timer, medians, seconds, third_party, wigley
from panelflow.solver.setup import set_up
from panelflow.studies.design import design_space
from panelflow.studies.search import run_study


def fixed() -> Iterator[Ratio]:
    for resolution, rounds, most in ((1.1, 21, 0.4), (1.8, 3, 0.12)):
        case = wigley(resolution)
        size = panelflow.solve(case).rows[0].panels
        ours, lu = medians(rounds, partial(seconds, partial(panelflow.solve, case)), lu_timer(size))
        yield Ratio(f"One fixed speed, {size:,} unknowns, over a float64 LU", ours, lu, "s", most)


def free() -> Iterator[Ratio]:
    for name in ("wigley", "npl"):
        case = panelflow.load_case(ROOT / "cases" / f"{name}.toml")
        runs = [
            partial(panelflow.solve, case.replace(solver={"attitude": a}))
            for a in ("free", "fixed")
        ]
        ours, held = medians(3, *(partial(seconds, run) for run in runs))
        yield Ratio(f"cases/{name}.toml, free over fixed", ours, held, "s", 2.5)


def nonlinear() -> Iterator[Ratio]:
    yacht = {"file": ROOT / "validation" / "tank" / "delft" / "sysser01.csv"}
    for name, body, speeds in (
        ("DTMB 5415", third_party("dtmb5415.stl", waterline=6.15), (0.28, 0.32, 0.36, 0.4, 0.44)),
        ("Delft hull 1", yacht, (0.3, 0.35, 0.4, 0.45, 0.5)),
    ):
        if not body:
            continue
        solvers = {"method": "nonlinear"}, {"method": "dawson", "attitude": "fixed"}
        cases = [panelflow.Case(body=body, speeds={"froude": speeds}, solver=s) for s in solvers]
        times = medians(3, *(partial(_per_speed, case) for case in cases))
        yield Ratio(
            f"{name}: a free nonlinear speed in a sweep, over a fixed linear one", *times, "s", 10
        )


def _per_speed(case: panelflow.Case) -> float:
    return seconds(partial(panelflow.solve, case)) / len(case.speeds.froude or ())


def study() -> Iterator[Ratio]:
    space = design_space(panelflow.load_case(ROOT / "cases" / "bulbcat_optimise.toml"))
    size = set_up(space.case, space.cover).model_at_rest(0.7).unknowns
    (lu,) = medians(3, lu_timer(size))
    with tempfile.TemporaryDirectory() as folder:
        ours = seconds(partial(run_study, space, "optimise", Path(folder)))
    count = space.case.optimise.evaluations
    what = f"BulbCat study, {count} evaluations of {size:,} unknowns, over as many LUs"
    yield Ratio(what, ours, count * lu, "s", 0.132)
