"""Against exact linear solutions, and what must not matter."""

import numpy as np
import pytest

import panelflow
from panelflow.loads.wash import Cut, _sum_of_waves, continued_cut, panel_cut
from panelflow.methods.grid_doubts import share_ahead
from panelflow.studies.convergence import converge, richardson
from tests.helpers import BULB, DEMIHULL, NPL, THIN, WIGLEY, make_case, row, rows, waves_of

# Michell's integral for the thin Wigley, as Cw / (B/L)^2; and Sretensky's at depth 0.2 L.
MICHELL = {0.3: 0.2549, 0.35: 0.1485, 0.4: 0.3254, 0.5: 0.5377}
SRETENSKY = {0.3: 0.2635, 0.35: 0.2259, 0.38: 0.5872, 0.55: 0.4785}
FREE, BY_MICHELL = {"attitude": "free"}, {"method": "michell"}


def thin(table, solver=None, **tables):
    return [each.cw / 0.002**2 for each in rows(THIN, list(table), solver, **tables)]


@pytest.mark.parametrize(("resolution", "within"), [("medium", 0.07), ("fine", 0.04)])
def test_a_thin_wigley_gives_michells_integral(resolution, within):
    assert thin(MICHELL, {"resolution": resolution}) == pytest.approx(
        list(MICHELL.values()), rel=within
    )


def test_the_michell_method_gives_the_published_values():
    found = [1000 * each.cw for each in rows(WIGLEY, [0.25, 0.3, 0.35, 0.4, 0.5], BY_MICHELL)]
    assert found == pytest.approx([1.064, 2.142, 1.248, 2.734, 4.517], rel=0.005)
    assert thin(SRETENSKY, BY_MICHELL, water={"depth": 0.2}) == pytest.approx(
        list(SRETENSKY.values()), rel=0.005
    )


def test_michell_and_the_panels_agree_on_a_thin_trimaran_with_transoms():
    main = {"name": "main", "form": "npl", "length": 1, "beam": 0.004, "draught": 0.05}
    bodies = [main, main | {"name": "side", "length": 0.5, "y": 0.2, "x": 0.1}]
    michell, panels = row(bodies, 0.6, BY_MICHELL), row(bodies, 0.6)
    assert "transom dry" in michell.notes
    assert panels.cw == pytest.approx(michell.cw, rel=0.07)


def test_shallow_water_gives_sretenskys_integral():
    assert thin(SRETENSKY, water={"depth": 0.2}) == pytest.approx(
        list(SRETENSKY.values()), rel=0.08
    )
    assert row(THIN, 0.4, water={"depth": 3}).cw == pytest.approx(row(THIN, 0.4).cw, rel=0.01)


def test_a_ship_squats_more_in_shallow_water():
    deep, shallow = row(WIGLEY, 0.3, FREE), row(WIGLEY, 0.3, FREE, water={"depth": 0.2})
    assert shallow.sinkage_m > 1.3 * deep.sinkage_m
    assert shallow.depth_froude == pytest.approx(0.3 / np.sqrt(0.2))
    lowest = 0.0625 + shallow.sinkage_m + abs(np.radians(shallow.trim_deg)) / 2
    assert shallow.keel_clearance_m == pytest.approx(0.2 - lowest, abs=1e-5)
    assert (
        "onto the bed"
        in row(WIGLEY, 0.22, FREE | {"resolution": 0.5}, water={"depth": 0.064}).notes
    )


@pytest.mark.parametrize(("separation", "at_half"), [(0.3, 1.302), (0.4, 1.160)])
def test_a_thin_catamaran_interferes_as_michell_says(separation, at_half):
    pair, speeds = THIN | {"y": separation / 2}, [0.35, 0.5, 0.7]
    michell = [
        each.interference_factor for each in rows(pair, speeds, BY_MICHELL | {"interference": True})
    ]
    assert michell[1] == pytest.approx(at_half, abs=0.002)
    assert [
        each.interference_factor for each in rows(pair, speeds, {"interference": True})
    ] == pytest.approx(michell, rel=0.05)


def test_hulls_far_apart_do_not_interfere():
    far, close = (
        row(WIGLEY | {"y": 1.5}, 0.4, {"interference": True}),
        row(WIGLEY | {"y": 0.15}, 0.4),
    )
    assert far.interference_factor == pytest.approx(1, abs=0.03)
    assert far.panels <= 3 * close.panels
    assert close.interference_factor is None


def test_the_bulb_cuts_the_bulbcats_wave_resistance():
    placed = BULB | {"x": 28.696 + 0.246 * 35.87, "z": -0.79 - 0.661 * 1.58}
    bare, with_bulb = row(DEMIHULL, 0.7), row([DEMIHULL, placed], 0.7)
    assert 0.05 < 1 - with_bulb.wave_resistance_n / bare.wave_resistance_n < 0.15
    assert [body.name for body in with_bulb.bodies] == ["demihull", "bulb"]
    assert sum(body.total_resistance_n for body in with_bulb.bodies) == pytest.approx(
        with_bulb.total_resistance_n
    )


def test_transverse_waves_have_their_length_and_none_run_ahead():
    waves = waves_of(make_case(WIGLEY, 0.28)).panelled
    grid, elevation = waves.model.grid, waves.flow.elevation
    x, track = grid.blocks[0].centre_x, grid.split(elevation)[0][:, 0]
    at = np.flatnonzero((track[1:] * track[:-1] < 0) & (x[1:] < -0.15))
    crossings = x[at] + (x[at + 1] - x[at]) * track[at] / (track[at] - track[at + 1])
    assert crossings[-3] - crossings[-1] == pytest.approx(2 * np.pi * 0.28**2, rel=0.03)
    assert share_ahead(grid, elevation, bow=1.0) < 0.002


@pytest.mark.parametrize("form", [WIGLEY, NPL])
def test_size_position_and_reference_length_do_not_matter(form):
    small = row(form, 0.5, FREE)
    large = form | {key: 100 * form[key] for key in ("length", "beam", "draught")} | {"x": -3e6}
    found = row(large, 0.25, FREE, reference_length=400 * form["length"])
    assert found.cw == pytest.approx(small.cw, rel=1e-3)
    assert found.sinkage_m == pytest.approx(100 * small.sinkage_m, rel=2e-3)
    assert found.trim_deg == pytest.approx(small.trim_deg, rel=2e-3)


def test_the_attitude_does_not_depend_on_the_speed_before():
    alone, after = row(NPL, 0.5, FREE), rows(NPL, [0.45, 0.5], FREE)[1]
    assert after.cw == pytest.approx(alone.cw, rel=0.003)
    assert after.trim_deg == pytest.approx(alone.trim_deg, rel=0.015)


def test_a_transom_drains_smoothly():
    found = rows(NPL, {"from": 0.3, "to": 0.44, "step": 0.02}, {"resolution": "coarse"})
    assert "partly wet" in found[0].notes and "transom dry" in found[-1].notes
    cw = np.array([each.cw for each in found])
    assert np.abs(np.diff(cw) / cw[1:]).max() < 0.08


def test_friction_power_and_allowances():
    hull = {"form": "wigley", "length": 100, "beam": 10, "draught": 6.25}
    settings = {
        "form_factor": 1.1,
        "roughness": 150e-6,
        "correlation_allowance": 2e-4,
        "propulsive_efficiency": 0.6,
    }
    speed = 11.892  # Re = 1e9 in sea water at 15 degrees, where ITTC-57's table gives 1.531e-3.
    found = row(hull, speed / np.sqrt(980.665), BY_MICHELL, resistance=settings)
    ct = 1.1 * 1.531e-3 + 0.562e-3 + 2e-4 + found.cw  # With Bowden and Davison's allowance.
    assert (found.cf, found.ct) == pytest.approx((1.531e-3, ct), rel=1e-3)
    assert found.brake_power_kw == pytest.approx(
        ct * 0.5 * 1026.021 * speed**3 * 1487.9 / 600, rel=1e-3
    )


@pytest.mark.parametrize(
    ("body", "froude", "depth"),
    [(WIGLEY, 0.3, None), (WIGLEY, 0.5, None), (NPL | {"y": 0.24}, 0.5, None), (WIGLEY, 0.35, 0.2)],
)
def test_continued_waves_match_the_panel_solution(body, froude, depth):
    waves = waves_of(make_case(body, froude, water={"depth": depth}))
    for distance in (0.25, 0.4):
        solved = panel_cut(waves.panelled.model.grid, waves.panelled.flow.elevation, distance)
        if depth:  # The drawdown beside a hull in shallow water is no free wave.
            solved = Cut(solved.x[solved.x < 0], solved.elevation[solved.x < 0])
        continued = continued_cut(waves.spectrum, waves.sizing, distance, solved.x, stern=0.0)
        assert continued.highest_wave()[0] == pytest.approx(solved.highest_wave()[0], rel=0.15)


def test_far_wash_has_kelvins_period_and_decay():
    found = row(THIN, 0.4, wash={"distances": [4, 32]})
    near, far = found.wash
    assert far.height_m / near.height_m == pytest.approx(8 ** (-1 / 3), rel=0.15)
    assert far.period_s == pytest.approx(
        2 * np.pi * found.speed_m_s / 9.80665 * np.sqrt(2 / 3), rel=0.1
    )
    assert far.height_m == pytest.approx(
        row(THIN, 0.4, BY_MICHELL, wash={"distances": 32}).wash[0].height_m, rel=0.1
    )


def test_the_grid_uncertainty_covers_michells_value(tmp_path):
    found, _ = converge(make_case(THIN, [0.3, 0.4, 0.5]), tmp_path)
    assert len(found) == 3
    for each in found:
        assert (
            abs(each.fine - MICHELL[each.froude] * 0.002**2) <= each.uncertainty < 0.1 * each.fine
        )


@pytest.mark.parametrize("order", [0.8, 1, 2])
def test_richardson_finds_a_known_order_and_limit(order):
    found, limit, uncertainty, _ = richardson([3 + 0.1 / level**order for level in (0.7, 1, 1.4)])
    assert (found, limit) == pytest.approx((order, 3))
    assert uncertainty > 0.1 / 1.4**order


@pytest.mark.parametrize("values", [(1.0, 1.1, 1.05), (1.0, 1.02, 1.1)])
def test_without_monotone_convergence_there_is_a_bound_and_no_order(values):
    order, limit, bound, remark = richardson(values)
    assert order is None and limit is None and "not monotone" in remark
    assert bound == pytest.approx(0.3)


def test_the_public_names_are_the_documented_ones():
    from tests.helpers import ROOT

    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert all(f"`{name}" in page and getattr(panelflow, name) for name in panelflow.__all__)


@pytest.mark.parametrize("froude", [0.38, 0.42])
def test_above_the_critical_speed_the_wave_cut_gives_sretenskys_integral(froude):
    thin, water = WIGLEY | {"beam": 0.002}, {"depth": 0.1}
    exact = row(thin, froude, {"method": "michell"}, water=water).cw
    assert row(thin, froude, {"resolution": "coarse"}, water=water).cw_wave_cut == pytest.approx(
        exact, rel=0.1
    )


def test_the_quick_sum_of_far_waves_is_the_plain_one():
    random = np.random.default_rng(2)
    amplitude, kx = random.normal(size=(5000, 2)) @ [1, 1j], random.uniform(1, 50, 5000)
    x = np.arange(-1, -3, -0.013)
    plain = (np.exp(1j * np.outer(x, kx)) @ amplitude).real
    assert _sum_of_waves(amplitude, kx, x) == pytest.approx(plain, abs=1e-7)


def test_hulls_that_almost_touch_are_solved_and_converge():
    pair = NPL | {"y": NPL["beam"] / 2 + 0.006 * NPL["length"]}
    coarse, medium = (row(pair, 0.5, {"resolution": each}) for each in ("coarse", "medium"))
    assert coarse.status == "ok" and coarse.cw == pytest.approx(medium.cw, rel=0.03)
