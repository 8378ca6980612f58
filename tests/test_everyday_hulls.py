"""Flat sterns, open shells, rakes and barges: what must hold with no tank to ask."""

from functools import cache

import numpy as np
import pytest

import panelflow
from tests.helpers import WIGLEY, make_case, row, rows
from validation.everyday_hulls import KINDS, as_body, dory, lines_through, raked_barge, workboat

COARSE = {"attitude": "free", "resolution": "coarse"}
ESTIMATE = {"form_factor": "estimate"}


def towed(lines, draught, knots, solid=True, **solver):
    case = panelflow.Case(
        body=as_body(lines, solid) | {"draught": draught},
        speeds={"knots": [knots]},
        solver=COARSE | solver,
        resistance=ESTIMATE,
    )
    return panelflow.solve(case).rows[0]


@cache
def supply_boat(draught, solid=True, knots=11.5):
    """Its transom's edge is 2.5 m above the keel."""
    return towed(workboat(2.5, lambda aft: aft), draught, knots, solid)


@cache
def barge(rake, knots=9.0):
    return towed(raked_barge(rake), 2.0, knots)


def converged(found):
    return found.method == "nonlinear" and "not converge" not in found.notes


def test_drag_under_a_flat_stern_is_smooth_in_draught_and_no_less_than_its_waves():
    found = [supply_boat(draught) for draught in (1.9, 2.15, 2.4, 2.65)]
    assert all(converged(each) and each.cw > 0.8 * each.cw_wave_cut for each in found)
    cw = np.array([each.cw for each in found])
    assert np.abs(np.diff(np.log(cw))).max() < 0.2


def test_a_shell_that_is_open_above_still_water_equals_the_solid():
    shell, solid = supply_boat(2.4, solid=False), supply_boat(2.4)
    assert shell.total_resistance_n == pytest.approx(solid.total_resistance_n, rel=0.02)


def test_a_shell_with_a_narrow_raked_opening_equals_the_solid():
    shell, solid = (towed(dory(), 0.22, 4.8, solid) for solid in (False, True))
    assert shell.total_resistance_n == pytest.approx(solid.total_resistance_n, rel=0.02)


def test_drag_grows_with_the_stern_rake_and_makes_no_leap():
    gentle, *steep = (barge(rake).total_resistance_n for rake in (14, 36, 44, 60))
    assert gentle < min(steep) and max(steep) < 1.25 * min(steep)


def test_a_figure_that_rests_on_separation_says_so_and_has_a_wide_band():
    gentle, steep = barge(14), barge(36)
    assert "separation" not in gentle.notes
    assert steep.status == "doubtful" and "model of separation" in steep.notes
    assert steep.uncertainty_n > 0.3 * steep.total_resistance_n


def box(x, keel, breadth):
    return lines_through(x, [(0, keel), (breadth, keel), (breadth, 3.6)])


def test_a_curved_rake_is_no_transom():
    rake = np.linspace(0, 6, 9)
    x, keel = np.hstack([rake, 34 + rake]), 3.2 * np.hstack([1 - rake / 6, rake / 6]) ** 2.2
    found = panelflow.hydrostatics(make_case(as_body(box(x, keel, 4)) | {"draught": 2.5}, 0.2))
    along = np.linspace(0, 40, 40001)
    depth = 2.5 - np.interp(along, x, keel)
    girth = 8 * np.hypot(1, np.gradient(depth, along)) + 2 * depth
    assert found.transom_area_m2 == 0
    assert found.wetted_area_m2 == pytest.approx(girth[depth > 0].sum() / 1000, rel=0.001)


def test_a_raked_barge_converges_and_a_pointed_bow_makes_it_no_worse():
    square = towed(box([0, 6, 39, 45], [2.7, 0, 0, 3], 3.8), 2.4, 8.7, resolution=1)
    bow = np.linspace(0, 1, 7)
    breadth = 3.8 * np.hstack([1, 1, 1 - bow**2])
    lines = box([0, 6, *(33 + 12 * bow)], [2.7, *0 * breadth[1:]], breadth)
    pointed = towed(lines, 2.4, 8.7, resolution=1)
    assert converged(square) and converged(pointed)
    assert pointed.total_resistance_n < 1.1 * square.total_resistance_n


def test_loading_a_tug_does_not_lower_its_resistance():
    light, deep = (towed(KINDS["tug"].lines(), each, 9.0, resolution=0.85) for each in (3.0, 3.25))
    assert deep.total_resistance_n > light.total_resistance_n


def test_a_wet_transom_gets_the_gap_to_holtrop_and_no_bound():
    found = supply_boat(3.3, knots=9.0)
    gap = abs(found.total_resistance_n / found.holtrop_resistance_n - 1)
    assert "wet transom" in found.notes and "too high" not in found.notes
    assert f"the total is {gap:.0%}" in found.notes


def test_a_small_waterplane_that_trims_steeply_is_told_so():
    along, turn = np.linspace(0, 1, 31)[:, None], np.linspace(0, 0.9 * np.pi, 11)
    radius = 1.3 * np.sqrt(1 - (2 * along - 1) ** 4)
    y = np.hstack([radius * np.sin(turn), np.repeat(0.25 * radius, 2, axis=1)])
    z = np.hstack([1.3 - 1.3 * np.cos(turn), 2.8, 8])
    lines = np.stack(np.broadcast_arrays(28 * along, y, z), -1)
    found = row(as_body(lines) | {"draught": 4, "y": 5.5}, 0.55, COARSE)
    assert found.status == "doubtful" and abs(found.trim_deg) > 3
    assert "the vessel trims" in found.notes and 'attitude = "fixed"' in found.notes
    assert "set the body deeper" not in found.notes


def test_a_barge_that_does_not_converge_gets_advice_that_can_be_followed(monkeypatch):
    monkeypatch.setattr("panelflow.methods.nonlinear.search.MOST_STEPS", 1)
    found = towed(raked_barge(14), 2.0, 9.0, attitude="fixed")
    assert found.status == "doubtful" and "did not converge" in found.notes
    assert "a lower speed" in found.notes and 'use method = "nonlinear"' not in found.notes


@pytest.mark.parametrize("seed", range(3))
def test_a_random_everyday_hull_converges_and_changes_little_with_its_draught(seed):
    random = np.random.default_rng(seed)
    kind = KINDS[["flat stern", "tug", "chine boat"][seed]]
    lines = kind.lines() * [1, random.uniform(0.9, 1.1), 1]
    draught, froude = kind.draught * random.uniform(0.9, 1.1), random.uniform(*kind.froude[1:])
    knots = froude * np.sqrt(9.81 * np.ptp(lines[..., 0])) / 0.5144
    solid, shell = towed(lines, draught, knots), towed(lines, 1.01 * draught, knots, solid=False)
    assert all(converged(each) and each.cw > 0.8 * each.cw_wave_cut for each in (solid, shell))
    assert shell.total_resistance_n == pytest.approx(solid.total_resistance_n, rel=0.05)


@pytest.mark.parametrize("method", ["dawson", "nonlinear"])
def test_a_flat_stern_is_the_same_alone_and_in_any_list(method):
    body, solver = (
        as_body(KINDS["flat stern"].lines()) | {"draught": 2.4},
        COARSE | {"method": method},
    )
    alone, after = (rows(body, speeds, solver)[-1].cw for speeds in ([0.32], [0.42, 0.32]))
    assert after == pytest.approx(alone, rel=0.003)


def test_a_hull_from_arrays_is_nonlinear_by_default_and_a_fine_form_is_not():
    boat = as_body(KINDS["chine boat"].lines()) | {"draught": 0.65}
    assert [row(body, 0.5, {"resolution": 0.4}).method for body in (boat, WIGLEY)] == [
        "nonlinear",
        "dawson",
    ]
