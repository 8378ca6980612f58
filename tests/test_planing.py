"""Planing boats, from the case to the files."""

import json
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import panelflow
from panelflow.geometry.bottom import bottom_of
from panelflow.results.display import power_lines
from panelflow.solver.setup import set_up
from tests.helpers import BULB, DEMIHULL, NPL, ROOT, WIGLEY, write_case
from validation.everyday_hulls import as_body
from validation.planing import compared
from validation.planing_hulls import chined, fridsma, prism

RUNABOUT = {"form": "hard-chine", "length": 7, "beam": 2.3, "draught": 0.4, "deadrise": 18}
RUNABOUT |= {"transom_area_ratio": 0.95, "name": "hull"}
PRISM = as_body(prism(10, 2.5, 15)) | {"displacement": 6, "lcg": 4}
TABS = {"chord": 0.25, "span": 1.5, "angle": 5}
PLANING = {"method": "planing"}


def case_of(body, knots, solver=None, **tables):
    speeds = {"knots": np.atleast_1d(knots).tolist()}
    return panelflow.Case(body=body, speeds=speeds, solver=solver or {}, **tables)


def run(*arguments, **tables):
    return panelflow.solve(case_of(*arguments, **tables)).rows


def at(*arguments, **tables):
    return run(*arguments, **tables)[0]


def codes(row):
    return {doubt.code for doubt in row.doubts}


def test_fridsmas_prisms():
    found = compared(fridsma(method="planing"))
    resistance, trim = np.abs(found.ours).mean(axis=0)
    assert resistance < 7
    assert trim < 0.75  # The aim of 0.6 is missed, as the validation says. It must get no worse.


def test_a_runabout_planes_by_default_and_lies_near_savitsky():
    for row in run(RUNABOUT, [15, 25, 40]):
        assert (row.method, row.status) == ("planing", "ok")
        assert row.total_resistance_n == pytest.approx(row.savitsky_resistance_n, rel=0.2)
        assert 0 <= row.wetted_chine_length_m < row.wetted_keel_length_m < 7
        assert row.cw_wave_cut < row.cw and row.sinkage_m < 0 < row.trim_deg


def test_a_patrol_boat_gets_one_answer_as_a_form_and_as_a_file():
    body = {"form": "hard-chine", "length": 24, "beam": 5.6, "draught": 1.3, "deadrise": 12}
    case = case_of(body | {"transom_area_ratio": 0.9, "block_coefficient": 0.54}, 25)
    skin = set_up(case).bodies[0].surface.whole()
    arrays = {"vertices": skin.vertices, "faces": skin.triangles, "draught": 1.3}
    form, file = (
        panelflow.solve(case).rows[0],
        at(arrays, 25, resistance={"form_factor": "estimate"}),
    )
    assert file.total_resistance_n == pytest.approx(form.total_resistance_n, rel=0.005)
    assert form.total_resistance_n == pytest.approx(form.savitsky_resistance_n, rel=0.1)


def test_the_passage_joins_the_two_methods_with_no_step():
    volume = panelflow.hydrostatics(case_of(RUNABOUT, 10)).volume_m3
    knots = np.sqrt(9.80665 * volume ** (1 / 3)) / (1852 / 3600)
    speeds = knots * np.array([0.999, 1.001, 1.25, 1.499, 1.501])
    rows = run(RUNABOUT, speeds, {"resolution": "coarse"}, wash={"distances": [20]})
    totals = [row.total_resistance_n for row in rows]
    assert [row.method for row in rows[::4]] == ["dawson", "planing"]
    assert all(slow < fast for slow, fast in pairwise(totals))
    assert totals[1] < 1.015 * totals[0] and totals[4] < 1.005 * totals[3]
    middle = rows[2]
    assert middle.volume_froude == pytest.approx(1.25) and "50% planing" in middle.notes
    parts = middle.wave_resistance_n + middle.friction_resistance_n + middle.form_resistance_n
    assert parts == pytest.approx(middle.total_resistance_n) and middle.wash[0].height_m > 0


@pytest.mark.parametrize(
    "body",
    [
        DEMIHULL,
        [DEMIHULL, BULB],
        {"form": "npl", "length": 16, "beam": 3.5, "draught": 0.8},
        {"file": ROOT / "meshes" / "launch.stl", "units": "mm", "draught": 1.2},
        RUNABOUT | {"transom_area_ratio": 0.2},
    ],
)
def test_slender_round_and_pointed_hulls_stay_with_the_panels(body):
    assert "planing" not in set_up(case_of(body, 35)).method_name


def test_the_answer_keeps_to_scale():
    big = RUNABOUT | {key: 4 * RUNABOUT[key] for key in ("length", "beam", "draught")}
    water = {"density": 1025, "viscosity": 1e-6}
    small, large = at(RUNABOUT, 25, water=water), at(big, 50, water=water | {"viscosity": 8e-6})
    assert (large.ct, large.trim_deg) == pytest.approx((small.ct, small.trim_deg), rel=1e-4)


def test_hulls_far_apart_and_a_deep_bed_change_nothing():
    alone, far, near = (at(RUNABOUT | {"y": y}, 20) for y in (0, 12, 1.4))
    assert far.total_resistance_n == pytest.approx(2 * alone.total_resistance_n, rel=0.003)
    assert abs(near.trim_deg - alone.trim_deg) > 0.05
    deep, shallow = (at(RUNABOUT, 20, water={"depth": depth}) for depth in (100, 1.2))
    assert deep.cw == pytest.approx(alone.cw, rel=0.001) and shallow.cw < 0.98 * alone.cw


def test_resistance_is_smooth_in_the_place_of_the_weight():
    places = np.linspace(3.9, 4.1, 9)
    totals = [at(PRISM, 28, {"centre_of_gravity": [x, 0.3]}).total_resistance_n for x in places]
    assert totals == pytest.approx(np.polyval(np.polyfit(places, totals, 2), places), rel=0.003)


def test_resistance_makes_no_step_as_the_chines_run_dry():
    knots = np.linspace(36, 52, 17)
    rows = run(RUNABOUT, knots)
    totals = [row.total_resistance_n for row in rows]
    assert rows[0].wetted_chine_length_m > 0 == rows[-1].wetted_chine_length_m
    powers = np.diff(np.log(totals)) / np.diff(np.log(knots))
    assert powers.min() > 0 and powers.max() < 2


def test_tabs_lower_the_bow_as_savitsky_and_brown_say(cli):
    def trims(body):
        case = write_case("case.toml", body, 1.5, {})
        theirs = json.loads(cli("estimate", case, "--json").out)["savitsky"][0]["trim_deg"]
        return np.array([panelflow.solve(panelflow.load_case(case)).rows[0].trim_deg, theirs])

    ours, theirs = trims(RUNABOUT | {"trim_tabs": TABS}) - trims(RUNABOUT)
    assert ours < -0.5 and ours == pytest.approx(theirs, rel=0.25)


def test_a_low_thrust_lifts_the_bow_and_a_raked_shaft_lifts_the_stern():
    high, low = (at(PRISM, 28, {"tow_point": [0.3, z]}) for z in (0.5, -0.8))
    raked = at(PRISM, 28, {"tow_point": [0.3, -0.8], "thrust_angle": 10})
    assert high.trim_deg < low.trim_deg and raked.trim_deg < low.trim_deg


def test_other_methods_say_that_they_ignore_tabs_and_the_thrust_angle():
    case = case_of(WIGLEY | {"trim_tabs": TABS | {"chord": 0.01, "span": 0.01}}, 2)
    notes = " ".join(set_up(case.replace(solver={"thrust_angle": 5})).notes())
    assert "takes trim_tabs, so it is ignored" in notes and "takes thrust_angle" in notes


def stepped():
    x, keel = np.array([0, 3.5, 3.501, 8, 10]), np.array([0.06, 0.06, 0, 0, 0.9])
    return as_body(chined(x, keel, np.array([1, 1, 1, 1, 0.0]), 15, 1.5)) | {"draught": 0.45}


@pytest.mark.parametrize(
    ("body", "knots", "solver", "code", "banded"),
    [
        (NPL | {"beam": 0.35}, 8, PLANING, "round-bilge", False),
        (RUNABOUT | {"transom_area_ratio": 0.2}, 18, PLANING, "no-transom", False),
        (stepped(), 30, {}, "step", False),
        (RUNABOUT, 7, PLANING, "too-slow-to-plane", False),
        (RUNABOUT, 15, {"method": "michell"}, "planing", False),
        (PRISM | {"lcg": 2.2}, 32, {}, "porpoising", True),
        (RUNABOUT, 12, {"centre_of_gravity": [3.5, 0]}, "wet-bow", True),
        (RUNABOUT | {"trim_tabs": TABS | {"angle": 18}}, 18, {}, "tabs", True),
    ],
)
def test_what_it_cannot_take_is_doubted(body, knots, solver, code, banded):
    found = at(body, knots, solver)
    assert code in codes(found) and (found.uncertainty_n is not None) == banded


def test_out_of_range_there_is_no_speed_for_a_power():
    results = panelflow.solve(case_of(RUNABOUT, [20, 30], {"method": "michell"}))
    power = np.mean([row.effective_power_kw for row in results.rows])
    assert "No speed is given" in power_lines(results, power)[0]


def test_a_speed_with_no_equilibrium_fails_alone():
    slow, flying = run(RUNABOUT | {"trim_tabs": TABS | {"angle": 10}}, [14, 47])
    assert slow.total_resistance_n > 0 and flying.status == "failed"
    assert "no equilibrium" in flying.notes and "tabs" in flying.notes


def test_a_strake_near_the_angle_of_a_wall_makes_no_spike():
    boat = RUNABOUT | {"length": 10, "beam": 3, "draught": 0.55, "block_coefficient": 0.44}
    totals = [at(boat | {"deadrise": each}, 28).total_resistance_n for each in (18, 18.25, 18.5)]
    assert max(totals) < 1.03 * min(totals)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ([DEMIHULL, BULB], "one hull, or one pair"),
        (RUNABOUT | {"trim_tabs": TABS | {"span": 150}}, "metres"),
    ],
)
def test_bad_input_is_named(body, words):
    with pytest.raises(panelflow.InputError, match=words):
        run(body, 30, PLANING)


@pytest.mark.parametrize("seed", range(6))
def test_the_chine_is_found_past_rails_skegs_and_flare(seed):
    random = np.random.default_rng(seed)
    half, slope, flare = random.uniform([0.8, 0.05, 0], [1.5, 0.45, 0.3])
    rail = random.uniform(0.4, 0.7) * half
    y = np.array([0, 0.03, 0.03, rail, rail + 0.06, rail + 0.06, half, half + flare])
    z = np.r_[-0.15, -0.15, slope * y[[2, 3, 3, 5, 6]], 1.6]
    lines = np.stack(np.broadcast_arrays(np.array([[0.0], [9]]), y, z), -1)
    setup = set_up(case_of(as_body(lines) | {"draught": 0.15 + 0.8 * slope * half + 0.1}, 30))
    bottom = bottom_of(setup.bodies[0])
    assert bottom.beam == pytest.approx(2 * half, rel=1e-3) and bottom.hardness > 0.9


def test_the_fields_hold_the_weight_and_meet_the_bottom():
    case = case_of(RUNABOUT, 25)
    results = panelflow.solve(case)
    (row,), fields = results.rows, results.fields(results.rows[0].froude)
    hull = fields.hull.extract_surface(algorithm=None).compute_normals(consistent_normals=False)
    down = -hull.cell_data["Normals"][:, 2] * hull.compute_cell_sizes()["Area"]
    lift = hull["cp"] @ down * row.speed_m_s**2 / 2
    assert lift == pytest.approx(9.80665 * results.hydrostatics.volume_m3, rel=0.02)
    edge, water = hull.points[np.abs(hull.points[:, 1]) < 1e-6], fields.free_surface.points
    keel = edge[edge[:, 0].argmin()]
    behind = water[np.linalg.norm(water[:, :2] - keel[:2], axis=1).argmin()]
    assert behind[2] == pytest.approx(keel[2], abs=0.03)


def test_the_commands_take_a_planing_boat(cli):
    vary = [{"body": "hull", "key": "trim_tabs.angle", "from": 0, "to": 6, "steps": 3}]
    tables = {"vary": vary, "optimise": {"objective": "total_resistance", "evaluations": 20}}
    case = write_case("case.toml", RUNABOUT | {"trim_tabs": TABS}, 1.0, {}, **tables)
    assert (
        "Method: planing" in cli("check", case, "--png", "check.png").out
        and Path("check.png").exists()
    )
    assert "Savitsky" in cli("estimate", case).out
    for command in ("converge", "sweep", "optimise"):
        outcome = cli(command, case, "--out", command)
        assert outcome.status == 0, outcome.err
    assert "Verdict: " in outcome.out and "wave cuts" not in outcome.out
    assert cli("compare", "converge", "optimise", "--out", "both").status == 0
    assert cli("report", "optimise").status == 0 and Path("optimise/report.html").exists()


def test_a_planing_run_resumes_with_a_slower_speed_by_its_own_method(tmp_path):
    panelflow.solve(case_of(RUNABOUT, 20, {"resolution": 0.5}), out=tmp_path)
    case = case_of(RUNABOUT, [6.5, 20], {"resolution": 0.5})
    rows = panelflow.solve(case, out=tmp_path, resume=True).rows
    assert [row.method for row in rows] == ["dawson", "planing"]
