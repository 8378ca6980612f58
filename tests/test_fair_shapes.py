"""The limits of a free-form search, and how a study tells its result."""

import html
import json
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import ConvexHull

import panelflow
from panelflow.geometry.breadths import cast_across
from panelflow.studies import search
from panelflow.studies.building import reshaping_of
from panelflow.studies.design import design_space
from panelflow.studies.journal import read_journal
from panelflow.studies.limits import least_within, limits_of
from panelflow.studies.summary import conclusion
from tests.helpers import NPL, ROOT, WIGLEY, make_case, write_case

LAUNCH = {"file": str(ROOT / "meshes" / "launch.stl"), "units": "mm", "draught": 1.2}
THIN_SHIP = {"method": "michell", "resolution": 0.3}


def pushed(body, seed, **shape):
    """The start, and the vessel that a random gradient drives as far as the limits allow."""
    space = design_space(make_case(body, 0.4, shape=shape))
    change = reshaping_of(space)
    size = change.form.size
    slope = np.random.default_rng(seed).normal(size=size)
    found = least_within(limits_of(space, change), 0.3, slope, np.eye(size), np.zeros(size))
    return change.vessel, change.vessel_with(found)


def half_breadths(vessel, x, z):
    (body,) = vessel.bodies
    whole = body.surface.whole()
    return cast_across(whole.vertices + np.array(body.origin), whole.triangles, x, z).high


def hollows(vessel):
    """How far each waterline and each section lies inside its convex hull, over the beam."""
    (aft, _, keel), (fore, breadth, top) = vessel.bodies[0].surface.bounds + vessel.bodies[0].origin
    x, z = np.linspace(aft, fore, 83)[1:-1], np.linspace(keel, top, 31)[1:-1]
    y, depths = half_breadths(vessel, x, z), []
    for along, line in [*((x, each) for each in y.T), *((z, each) for each in y)]:
        points = np.column_stack([along, line])[np.isfinite(line)]
        if len(points) > 2:
            planes = ConvexHull(np.vstack([points, points * [1, -1]])).equations
            planes = planes[planes[:, 1] > 1e-9]
            taut = (-(planes[:, :1] * points[:, 0] + planes[:, 2:]) / planes[:, 1:2]).min(axis=0)
            depths.append((taut - points[:, 1]).max() / (2 * breadth))
    return np.array(depths)


@pytest.mark.parametrize("body", [WIGLEY, NPL, LAUNCH], ids=["wigley", "npl", "launch"])
@pytest.mark.parametrize("seed", [1, 2])
def test_no_push_makes_a_hollow_or_costs_stability(body, seed):
    before, after = pushed(body, seed)
    old, new = before.hydrostatics, after.hydrostatics
    assert (hollows(after) - 1.3 * hollows(before)).max() < 0.003
    assert abs(new.bm_m / old.bm_m - 1) <= 0.02 and abs(new.lcb_percent - old.lcb_percent) <= 1
    moved = after.bodies[0].surface.bounds - before.bodies[0].surface.bounds
    assert np.abs(moved).max() > 1e-3 * old.beam_m


def test_hollows_are_allowed_when_asked_for():
    before, after = pushed(WIGLEY, 1, fair=False)
    assert hollows(before).max() < 1e-3 and hollows(after).max() > 0.01


@given(st.integers(0, 999), st.integers(1, 4))
def test_the_topsides_take_the_waterlines_change_with_no_knuckle(seed, levels):
    form = reshaping_of(design_space(make_case(NPL, 0.4, shape={"levels": levels}))).form
    random = np.random.default_rng(seed)
    points = np.array([[1.0, 1, z] for z in (-1e-5, 0, 0.02, 0.06)])
    y = form.move(random.uniform(-0.3, 0.3, form.size))(points)[:, 1]
    assert y == pytest.approx(y[1], abs=1e-6) and y[1] != 1


def test_a_shape_is_searched_by_the_method_that_judges_it():
    def method(**solver):
        return design_space(make_case(WIGLEY, 0.4, solver, shape={})).case.solver.method

    assert (method(), method(method="dawson")) == ("nonlinear", "dawson")


def test_limits_that_cannot_all_be_met_are_named(cli):
    wider = {"x": [0.3, 0.7], "y": [0, 0.05], "z": [-0.002, -0.001]}
    shape = {"keep": [wider], "stations": 4, "levels": 2}
    tolerances = {"beam_tolerance": 0.5, "displacement_tolerance": 0.5}
    outcome = cli("check", write_case("case.toml", shape=shape, optimise=tolerances))
    assert outcome.status == 2 and "BM within 2 %" in outcome.err and "box 1" in outcome.err
    assert "beam_tolerance" not in outcome.err and "LCB" not in outcome.err
    looser = tolerances | {"inertia_tolerance": 0.5}
    assert cli("check", write_case("case.toml", shape=shape, optimise=looser)).status == 0


def test_a_sweep_with_no_design_inside_its_limits_names_them():
    vary = {"body": "wigley", "key": "beam", "from": 0.07, "to": 0.08, "steps": 2}
    limits = {"displacement_tolerance": 0.01, "lcb_tolerance": 0.01}
    said = repr(panelflow.sweep(make_case(WIGLEY, 0.4, THIN_SHIP, vary=vary, optimise=limits)))
    assert "broken: displacement (2 designs)." in said


@pytest.fixture
def unchecked(monkeypatch):
    monkeypatch.setattr(search.Winner, "_check", lambda _: None)


@pytest.mark.parametrize(("evaluations", "ran_out"), [(9, True), (400, False)])
def test_a_study_says_when_its_budget_ran_out(evaluations, ran_out, unchecked):
    tables = {"shape": {"stations": 4, "levels": 1}, "optimise": {"evaluations": evaluations}}
    study = panelflow.optimise(make_case(WIGLEY, 0.3, THIN_SHIP, **tables))
    assert study.gain_percent > 1 and ("The budget ran out" in repr(study)) == ran_out


def test_a_study_and_its_page_open_with_the_checked_gain(cli):
    solver = {"method": "dawson", "resolution": 0.4, "attitude": "fixed"}
    tables = {
        "shape": {"stations": 4, "levels": 1},
        "optimise": {"evaluations": 10, "objective": "total_resistance"},
        "resistance": {"propulsive_efficiency": 0.5},
    }
    study = panelflow.optimise(make_case(WIGLEY, 0.3, solver, **tables), out="out")
    checks = json.loads(Path("out/study.json").read_text())["summary"]["checks"]
    gains = [
        100 - 100 * pair["best"][0]["total_resistance_n"] / pair["start"][0]["total_resistance_n"]
        for pair in (checks["finer"], checks["nonlinear"])
    ]
    assert study.checked_gain_percent == pytest.approx(min(gains))
    assert abs(min(gains) - study.gain_percent) > 0.1
    assert study.notes[0].startswith("Verdict: ") and f" {abs(min(gains)):.1f} % " in study.notes[0]

    assert cli("report", "out").status == 0
    page = Path("out/report.html").read_text("utf-8")
    text = html.unescape(re.sub(r"<(script|style)>.*?</\1>|<[^>]*>", " ", page, flags=re.S))
    order = [study.notes[0], "Power, before", "brake power", "Lines, before", "BM", "The search"]
    assert sorted(order, key=text.index) == order
    assert text.index(f"{study.gain_percent:.2f} %") > text.index("The search")


def test_a_shape_study_of_an_earlier_release_opens_and_is_never_searched_again(cli, unchecked):
    shape, optimise = {"stations": 4, "levels": 1}, {"evaluations": 9}
    case = write_case("case.toml", WIGLEY, 0.3, THIN_SHIP, shape=shape, optimise=optimise)
    assert cli("optimise", case, "--out", "out", "--no-plot").status == 0
    record = json.loads(Path("out/study.json").read_text())
    del record["shape_rules"]
    record["evaluations"]["2"]["values"][0] = 0.123  # No search of today would ask for this.

    def resumed():
        Path("out/study.json").write_text(json.dumps(record))
        before = {path: path.read_bytes() for path in Path("out").glob("[!.]*.*")}
        outcome = cli("optimise", case, "--out", "out", "--no-plot")
        assert before == {path: path.read_bytes() for path in Path("out").glob("[!.]*.*")}
        return outcome

    assert "Verdict: " in resumed().out and cli("report", "out").status == 0
    del record["summary"]["verdict"]
    assert "defaults for such a case have changed" in resumed().err
    assert "no verdict yet" in conclusion(read_journal(Path("out")))[0]
