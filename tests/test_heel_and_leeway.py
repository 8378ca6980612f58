"""Flow with no plane of symmetry."""

import math
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import panelflow
from panelflow.geometry.attitude import Attitude
from panelflow.geometry.hydrostatics import buoyancy
from panelflow.solver.setup import set_up
from panelflow.studies.journal import read_journal
from panelflow.studies.polar import polars_of
from panelflow.vessel.heeling import heeled, wet_skin
from tests.helpers import NPL, QUICK, ROOT, WIGLEY, make_case, row, write_case

KEEL = {"name": "keel", "root": [0.55, 0, -0.03], "tip": [0.53, 0, -0.18], "root_chord": 0.1}
YACHT = {"file": ROOT / "meshes/yacht.csv", "units": "m"}


def codes(found):
    return [doubt.code for doubt in found.doubts]


@pytest.mark.parametrize(
    ("body", "method"), [(WIGLEY, "dawson"), (NPL | {"y": 0.24}, "dawson"), (YACHT, "nonlinear")]
)
def test_a_hundredth_of_a_degree_changes_next_to_nothing(body, method):
    level, tilted = (row(body, 0.4, QUICK | {"method": method, "heel": at}) for at in (0, 0.01))
    assert tilted.panels > 1.8 * level.panels
    assert tilted.cw == pytest.approx(level.cw, rel=0.005)
    assert tilted.cw_wave_cut == pytest.approx(level.cw_wave_cut, rel=0.005)
    assert (level.heel_deg, level.side_force_n, tilted.heel_deg) == (None, None, 0.01)


def test_opposite_heel_and_leeway_give_mirrored_answers():
    solver, wash = {"attitude": "free", "resolution": 0.4}, {"distances": [0.4]}
    port, starboard = (
        row(WIGLEY, 0.4, solver | {"heel": 8 * side, "leeway": 3 * side}, foil=KEEL, wash=wash)
        for side in (1, -1)
    )
    assert port.side_force_n > 0
    for name in ("total_resistance_n", "cw", "sinkage_m", "trim_deg", "foil_lift_n"):
        assert getattr(starboard, name) == pytest.approx(getattr(port, name), rel=2e-3)
    for name in ("side_force_n", "yaw_moment_nm", "heeling_moment_nm"):  # On a length of 1 m.
        assert abs(getattr(starboard, name) + getattr(port, name)) < 1e-3 * port.side_force_n
    heights = [{each.distance_m: each.height_m for each in r.wash} for r in (port, starboard)]
    assert heights[0][0.4] == pytest.approx(heights[1][-0.4], rel=5e-3)
    assert heights[0][0.4] != pytest.approx(heights[0][-0.4], rel=0.02)


def test_a_spheroid_that_drifts_feels_munks_moment_and_no_force():
    spheroid = {"form": "spheroid", "length": 6, "diameter": 1, "z": -12}
    case = make_case(spheroid, 0.6, {"leeway": 5, "resolution": 0.7})
    (found,) = panelflow.solve(case).rows
    along, across = 0.045, 0.918  # Lamb's coefficients of added mass, for 6 to 1.
    mass = case.water.fluid().density * math.pi / 6 * 6
    munk = (across - along) * mass * found.speed_m_s**2 * math.sin(math.radians(10)) / 2
    assert found.yaw_moment_nm == pytest.approx(munk, rel=0.04)
    assert abs(found.side_force_n) < 0.01 * munk / 6
    assert "bare-hull" in codes(found)


@settings(max_examples=6)
@given(st.floats(-12, 12))
def test_a_heeled_hull_floats_at_its_weight_and_its_lcb(degrees):
    vessel = set_up(make_case(NPL, 0.4)).vessel
    upright, pivot = vessel.hydrostatics, vessel.hydrostatics.waterline_middle_m
    attitude = Attitude(pivot=pivot, heel=heeled(vessel.bodies, degrees, pivot))
    skin = wet_skin(vessel.bodies[0], attitude)
    found = buoyancy(skin.vertices, skin.triangles)
    assert found.volume == pytest.approx(upright.volume_m3, rel=1e-4)
    assert found.moment_x / found.volume == pytest.approx(upright.lcb_m, rel=1e-4)


def test_two_hulls_given_one_by_one_are_the_pair():
    apart = [WIGLEY | {"name": f"at {y}", "y": y, "mirrored": False} for y in (0.2, -0.2)]
    assert row(apart, 0.5, QUICK).cw == pytest.approx(
        row(WIGLEY | {"y": 0.2}, 0.5, QUICK).cw, rel=0.01
    )


def test_a_proa_turns_toward_its_float_on_either_side():
    small = WIGLEY | {"name": "float", "length": 0.6, "beam": 0.05, "x": 0.2, "mirrored": False}
    port, starboard = (row([WIGLEY, small | {"y": y}], 0.4, QUICK) for y in (0.3, -0.3))
    assert port.cw == pytest.approx(starboard.cw, rel=2e-3)
    assert port.yaw_moment_nm == pytest.approx(-starboard.yaw_moment_nm, rel=0.01)
    assert port.yaw_moment_nm != 0


def test_the_leeway_is_found_for_a_side_force():
    asked = row(WIGLEY, 0.4, QUICK | {"leeway": -2.5}, foil=KEEL)
    found = row(WIGLEY, 0.4, QUICK | {"side_force": asked.side_force_n}, foil=KEEL)
    assert found.leeway_deg == pytest.approx(-2.5, rel=0.01)
    assert asked.side_force_n / asked.foils[0].side_force_n > 1.1  # The hull carries some too.
    too_much = row(WIGLEY, 0.4, QUICK | {"side_force": 50 * asked.side_force_n}, foil=KEEL)
    assert too_much.status == "failed" and "degrees of leeway" in too_much.notes


def test_a_board_set_at_an_angle_makes_a_force_that_leeway_alone_could_not():
    board = KEEL | {"angle": 15}
    asked = row(WIGLEY, 0.4, QUICK | {"leeway": 12}, foil=board)
    found = row(WIGLEY, 0.4, QUICK | {"side_force": asked.side_force_n}, foil=board)
    assert found.leeway_deg == pytest.approx(12, rel=0.02)


def test_a_hull_that_heels_onto_the_bed_is_aground():
    pair, water = WIGLEY | {"y": 0.3}, {"depth": 0.07}
    found = row(pair, 0.2, QUICK | {"heel": 3, "attitude": "fixed"}, water=water)
    assert found.status == "failed" and "heels onto the bed" in found.notes


def test_a_side_force_that_is_not_reached_is_doubted(monkeypatch):
    monkeypatch.setattr("panelflow.solver.leeway._MOST_TRIALS", 1)
    monkeypatch.setattr("panelflow.solver.leeway._CARRY_OVER", 3)
    assert "leeway-unsettled" in codes(row(WIGLEY, 0.4, QUICK | {"side_force": 1}, foil=KEEL))


def box(x, y, z):
    corners = np.array([[a, b, c] for a in x for b in y for c in z], dtype=float)
    faces = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
    return corners, np.array(faces)


@pytest.mark.parametrize("y", [0, 0.3])
def test_a_fin_in_the_file_is_doubted_and_printed_as_a_foil(y):
    hull, fin = box((0, 10), (-1, 1), (-0.5, 1)), box((4, 5.5), (y - 0.06, y + 0.06), (-2, -0.3))
    body = {"vertices": np.vstack([hull[0], fin[0]]), "faces": np.vstack([hull[1], fin[1] + 8])}
    solver = {"method": "dawson", "resolution": 0.4, "leeway": 3}
    results = panelflow.solve(make_case(body, 0.4, solver))
    assert "fin-without-lift" in codes(results.rows[0])
    (note,) = (each for each in results.notes if "[[foil]]" in each)
    (foil,) = tomllib.loads(note[note.index("[[foil]]") :])["foil"]
    assert foil["root"] + foil["tip"] == pytest.approx([5.5, y, -0.5, 5.5, y, -2], abs=0.04)
    assert (foil["root_chord"], foil["thickness"]) == pytest.approx((1.5, 0.08), rel=0.05)
    assert foil.get("mirrored", True) == (y == 0)
    rudder = {"root": [1, 0, -0.4], "tip": [1, 0, -1.5], "root_chord": 0.5}
    assert note in set_up(make_case(body, 0.4, {"side_force": 100}, foil=rudder)).notes()


def test_a_keel_that_lifts_adds_little_to_the_wave_drag_of_a_heeled_yacht():
    """Its root lies under a curved wave, which bends its vortices in the double model."""
    case = panelflow.load_case(ROOT / "meshes/yacht.toml").replace(speeds={"knots": 7})
    slight, sailing = (
        panelflow.solve(case.replace(solver={"heel": 15, "leeway": each, "resolution": 0.6})).rows[
            0
        ]
        for each in (0.1, 3)
    )
    assert sailing.status == "ok"
    assert sailing.cw == pytest.approx(slight.cw, rel=0.15)


def test_a_sweep_of_leeway_gives_the_effective_draught_of_a_lifting_line(cli):
    """Slow, the surface is a wall, which doubles the fin's span: Te = sqrt(2) T."""
    fin = {"root": [0, 0, 0], "tip": [0, 0, -1], "root_chord": 0.5, "thickness": 0}
    vary = [{"key": "leeway", "from": 0, "to": 4, "steps": 3}]
    study = {"vary": vary, "optimise": {"objective": "total_resistance"}}
    write_case("fin.toml", [], 0.12, {"resolution": 0.3}, foil=[fin], **study)
    swept = cli("sweep", "fin.toml", "--out", "polar")
    assert swept.status == 0 and "effective draught" in swept.out
    assert cli("report", "polar").status == 0
    assert "effective draught" in Path("polar/report.html").read_text("utf-8")
    (polar,) = polars_of(read_journal(Path("polar")))
    assert 0.85 < polar.effective_draught / math.sqrt(2) < 1  # Less, for the section's drag.


@pytest.mark.parametrize(
    ("solver", "tables", "message"),
    [
        ({"method": "michell", "heel": 5}, {}, '"michell" cannot take heel'),
        ({"method": "planing", "leeway": 2}, {}, '"planing" cannot take leeway'),
        ({"method": "michell"}, {"foil": KEEL}, '"michell" cannot take foils'),
        ({"side_force": 3}, {}, "needs a keel"),
        ({"side_force": 3, "leeway": 1}, {"foil": KEEL}, "Keep one"),
    ],
)
def test_what_cannot_be_solved_is_refused_by_name(solver, tables, message):
    with pytest.raises(panelflow.InputError, match=message):
        row(WIGLEY, 0.4, solver, **tables)


def test_a_heel_that_buries_the_deck_is_refused():
    with pytest.raises(panelflow.InputError, match="deck edge"):
        row(YACHT, 0.4, {"heel": 45})
