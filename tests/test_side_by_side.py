"""Nonlinear speeds, and the designs of a study, that are solved at once."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import panelflow
from panelflow import compiled
from panelflow.flow.marching import factorise
from panelflow.solver import side_by_side
from panelflow.solver.setup import set_up
from panelflow.solver.speed import solve_speed
from panelflow.studies import search
from panelflow.studies.building import set_up_design
from panelflow.studies.design import design_space
from panelflow.studies.evaluation import Job, _head_start
from tests.helpers import QUICK, WIGLEY, make_case

SPEEDS = [0.3, 0.35, 0.4, 0.45, 0.5, 0.55]
CASE = make_case(WIGLEY, SPEEDS, QUICK | {"method": "nonlinear", "resolution": 0.4})


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(compiled, "_CORES", 2)


def test_they_are_the_answers_of_one_thread_and_are_reported_in_order(monkeypatch, tmp_path):
    solve, second_saved, reported = side_by_side.solve_speed, threading.Event(), []

    def first_is_slow(setup, froude, *others):
        if froude == SPEEDS[0]:
            assert second_saved.wait(60)
        elif (tmp_path / "fn0.350").exists():
            second_saved.set()
        return solve(setup, froude, *others)

    alone = panelflow.solve(CASE, threads=1).rows
    monkeypatch.setattr(side_by_side, "solve_speed", first_is_slow)
    together = panelflow.solve(CASE, out=tmp_path, threads=2, on_row=reported.append).rows
    assert [each.froude for each in reported] == SPEEDS
    assert [each.cw for each in together] == pytest.approx([each.cw for each in alone], rel=1e-9)


def test_an_interrupt_stops_the_others_and_the_run_resumes(tmp_path):
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        panelflow.solve(CASE, out=tmp_path, threads=2, on_row=interrupt)
    assert not compiled._sharers
    kept = panelflow.load_results(tmp_path).rows
    assert 0 < len(kept) < len(SPEEDS)
    resumed = panelflow.solve(CASE, out=tmp_path, threads=2, resume=True).rows
    assert [each.froude for each in resumed] == SPEEDS and resumed[0] == kept[0]


def test_large_grids_take_turns():
    with compiled.limit_threads(2):
        assert side_by_side.room_for(set_up(CASE), SPEEDS) == 2
        assert side_by_side.room_for(set_up(CASE.replace(solver={"resolution": 4})), SPEEDS) < 2


def test_an_interrupt_ends_work_that_would_never_finish():
    def endless():
        while True:
            compiled.for_each(time.sleep, [0.01])

    results = side_by_side.side_by_side([endless, lambda: "quick"], at_once=2)
    assert next(results) == "quick"
    results.close()
    assert not compiled._sharers


def test_threads_can_share_one_factorisation():
    matrix = np.random.default_rng(0).normal(size=(300, 300)).astype(np.float32)
    factors, right = factorise(matrix.copy()), matrix.sum(axis=1)
    with compiled.serial_blas(), ThreadPoolExecutor(2) as pool:
        solutions = np.array(list(pool.map(factors.solve, [right] * 2000)))
    assert np.abs(solutions - 1).max() < 0.01


STUDY = CASE.replace(
    body={"name": "hull"},
    speeds={"froude": 0.4},
    vary=[{"body": "hull", "key": "beam", "from": 0.08, "to": 0.12, "steps": 6}],
)


def test_a_studys_designs_are_solved_at_once_to_the_answers_of_one_thread(monkeypatch):
    evaluate, company = search.evaluate, []

    def watched(*arguments):
        company.append(compiled.solutions_running())
        return evaluate(*arguments)

    alone = panelflow.sweep(STUDY, threads=1).to_pandas()
    monkeypatch.setattr(search, "evaluate", watched)
    together = panelflow.sweep(STUDY, threads=2).to_pandas()
    assert company[0] == 1 and max(company) == 2
    assert list(together.objective) == pytest.approx(list(alone.objective), rel=1e-9)


def test_a_design_on_the_starts_factors_has_the_resistance_of_its_own_run():
    bulb = {"name": "bulb", "form": "spheroid", "length": 0.2, "diameter": 0.04, "z": -0.12}
    vary = [{"body": "bulb", "key": "x", "from": 0.2, "to": 0.8, "steps": 4}]
    case = make_case([WIGLEY, bulb | {"x": 0.5}], 0.45, {"attitude": "fixed"}, vary=vary)
    space = design_space(case, "sweep")
    for x in (0.2, 0.8):
        own = solve_speed(set_up_design(space, (x,))[0], 0.45).row.wave_resistance_n
        assert search.evaluate(Job(space), (x,)).resistance_n == pytest.approx(own, rel=1e-3)
    assert _head_start(space, 0.45).whole is not None


def test_an_interrupted_study_leaves_no_design_running_and_none_failed(tmp_path):
    def interrupt(journal):
        if len(journal.evaluations) == 2:
            raise KeyboardInterrupt

    with compiled.limit_threads(2), pytest.raises(KeyboardInterrupt):
        search.run_study(design_space(STUDY, "sweep"), "sweep", tmp_path, on_progress=interrupt)
    assert not compiled._sharers
    assert list(panelflow.sweep(STUDY, out=tmp_path).to_pandas().status) == ["ok"] * 6
