"""Nonlinear speeds that are solved at once."""

import threading

import pytest

import panelflow
from panelflow import compiled
from panelflow.solver import side_by_side
from panelflow.solver.setup import set_up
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
        assert side_by_side._at_once(set_up(CASE), SPEEDS) == 2
        assert side_by_side._at_once(set_up(CASE.replace(solver={"resolution": 4})), SPEEDS) < 2
