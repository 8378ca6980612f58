"""One speed, a curve, and a study."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import panelflow
from benchmarks.timing import ROOT, Ratio, lu_timer, medians, seconds, wigley
from panelflow.solver.setup import set_up
from panelflow.studies.design import design_space
from panelflow.studies.executors import open_workers
from panelflow.studies.journal import open_journal
from panelflow.studies.search import Study


def fixed() -> Iterator[Ratio]:
    for resolution, rounds in ((1.1, 15), (1.8, 3)):
        case = wigley(resolution)
        size = panelflow.solve(case).rows[0].panels
        ours, lu = medians(rounds, partial(seconds, partial(panelflow.solve, case)), lu_timer(size))
        yield Ratio(f"One fixed speed, {size:,} unknowns, over a float64 LU", ours, lu, "s", 1.2)


def free() -> Iterator[Ratio]:
    for name in ("wigley", "npl"):
        case = panelflow.load_case(ROOT / "cases" / f"{name}.toml")
        runs = [
            partial(panelflow.solve, case.replace(solver={"attitude": a}))
            for a in ("free", "fixed")
        ]
        ours, held = medians(3, *(partial(seconds, run) for run in runs))
        yield Ratio(f"cases/{name}.toml, free over fixed", ours, held, "s", 2.5)


def study() -> Iterator[Ratio]:
    space = design_space(panelflow.load_case(ROOT / "cases" / "bulbcat_optimise.toml"))
    size = set_up(space.case, space.cover).model_at_rest(0.7).unknowns
    (before,) = medians(3, lu_timer(size))
    with tempfile.TemporaryDirectory() as folder, open_workers() as workers:
        journal = open_journal(Path(folder), "optimise", space)
        ours = seconds(Study(space, journal, workers).optimise)
    (after,) = medians(3, lu_timer(size))
    count = len(journal.evaluations)
    what = f"BulbCat study, {count} evaluations of {size:,} unknowns, over as many LUs"
    yield Ratio(what, ours, count * (before + after) / 2, "s", 1.2)
