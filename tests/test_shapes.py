"""Trim, changes of shape, the free-form search, and the hull that comes back."""

import math
from pathlib import Path

import meshio
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import panelflow
from panelflow.geometry.breadths import breadths
from panelflow.geometry.changes.free_form import FreeForm, Spline
from panelflow.geometry.measures import run_angle, waterplane_inertia
from panelflow.geometry.surface import area_vectors
from panelflow.solver.setup import set_up
from panelflow.studies import search
from panelflow.studies.journal import Journal, read_journal
from panelflow.studies.summary import conclusion
from panelflow.vessel.assembly import build_vessel
from tests import hulls
from tests.helpers import DEMIHULL, NPL, ROOT, WIGLEY, make_case, row, write_case

LAUNCH = {"file": str(ROOT / "meshes" / "launch.stl"), "units": "mm", "draught": 1.2}
CATAMARAN = {"file": str(ROOT / "meshes" / "catamaran.obj"), "displacement": 95}
ROUGH = {"attitude": "fixed", "resolution": 0.4}
LINEAR = ROUGH | {"method": "dawson"}
THIN_SHIP = {"method": "michell", "resolution": 0.3}


def vessel(body):
    return build_vessel(make_case(body, 0.4))


def at_rest(body):
    return vessel(body).hydrostatics


def prismatic(found):
    (body,), rest = found.bodies, found.hydrostatics
    x = rest.waterline_middle_m + rest.waterline_length_m * np.linspace(-0.499, 0.499, 150)
    z = -rest.draught_m * (np.arange(300) + 0.5)[::-1] / 300
    largest = breadths(body, x, z).thickness.mean(axis=1).max() * rest.draught_m
    return rest.volume_m3 / (largest * rest.waterline_length_m)


@pytest.fixture
def barge(tmp_path):
    """40 by 8 m, with its keel at z = 0 and 6 m of side."""
    (tmp_path / "barge.stl").write_bytes(hulls.binary_stl(hulls.box((0, -4, 0), (40, 4, 6))))
    return {"file": tmp_path / "barge.stl"}


@pytest.mark.parametrize(("aft", "fore"), [(3.2, 2.8), (2.5, 3.1), (5, 1)])
def test_a_barge_floats_at_the_draughts_given(aft, fore, barge):
    trim, mean = math.atan((aft - fore) / 40), (aft + fore) / 2
    by_ends = vessel(barge | {"draught_aft": aft, "draught_fore": fore})
    by_angle = vessel(barge | {"draught": mean, "trim": math.degrees(trim)})
    by_weight = vessel(barge | {"displacement": 320 * mean * 1.026021, "trim": math.degrees(trim)})
    # The centroid of a trapezium, from the middle of the waterline, turned with the hull.
    ahead, below = 40 * (fore - aft) / (12 * mean), mean / 2 - (aft - fore) ** 2 / (24 * mean)
    for found in (by_ends, by_angle, by_weight):
        assert found.bodies[0].draughts == pytest.approx((aft, fore), rel=1e-3)
        assert found.hydrostatics.volume_m3 == pytest.approx(320 * mean, rel=1e-3)
        lcb = 20 + ahead * math.cos(trim) + below * math.sin(trim)
        assert found.hydrostatics.lcb_m == pytest.approx(lcb, abs=0.01)


def test_the_expected_displacement_is_that_of_the_hull_before_it_is_changed(barge):
    body = barge | {"draught": 3, "stretch_x": 1.3}
    assert not vessel(body | {"expected_displacement": 985}).doubts
    assert vessel(body | {"expected_displacement": 1280}).doubts


def test_a_trim_that_puts_an_open_deck_under_is_refused(tmp_path):
    with pytest.raises(panelflow.InputError, match="edge of its deck"):
        vessel(WIGLEY | {"trim": 6})
    (tmp_path / "open.stl").write_bytes(hulls.binary_stl(hulls.whole()))
    with pytest.raises(panelflow.InputError, match="hole"):
        vessel({"file": tmp_path / "open.stl", "waterline": 0.7, "trim": -6})


def test_a_trim_opens_the_transom_that_it_immerses():
    light = LAUNCH | {"draught": 0.55}
    level, trimmed = (set_up(make_case(light | {"trim": trim}, 0.5)) for trim in (0, 2))
    assert level.sterns.outlines[0].transom is None and trimmed.sterns.outlines[0].transom
    assert trimmed.vessel.bodies[0].surface.moved


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (WIGLEY | {"draught_aft": 0.06}, "only together"),
        (WIGLEY | {"draught_aft": 0.06, "draught_fore": 0.05, "trim": 1}, "Keep one"),
        (WIGLEY | {"draught_aft": 0.3, "draught_fore": 0.01}, "more than 10"),
        (LAUNCH | {"draught_aft": 1.2, "draught_fore": 1}, "Keep one"),
        (CATAMARAN | {"lcg": 12, "trim": 1}, "Keep one"),
        (WIGLEY | {"prismatic_change": 0.2}, "pass each other"),
        (LAUNCH | {"bulb_stretch_x": 1.2}, "no bulbous bow"),
        (WIGLEY | {"stretch_x": 0}, "stretch_x"),
    ],
)
def test_keys_that_cannot_be_met_get_a_message(keys, expected):
    with pytest.raises(panelflow.InputError, match=expected):
        vessel(keys)


def test_a_stretched_form_is_the_form_with_those_dimensions():
    stretched = WIGLEY | {"stretch_x": 1.2, "stretch_y": 0.9, "stretch_z": 1.1}
    built = WIGLEY | {"length": 1.2, "beam": 0.09, "draught": 0.06875}
    assert row(stretched, 0.4, ROUGH).cw == pytest.approx(row(built, 0.4, ROUGH).cw, rel=1e-4)


def test_a_stretched_file_displaces_more_unless_its_weight_is_given():
    stretches = {"stretch_x": 1.1, "stretch_y": 1.2, "stretch_z": 0.9}
    for body, growth in ((LAUNCH, 1.1 * 1.2 * 0.9), (CATAMARAN, 1)):
        assert at_rest(body | stretches).volume_m3 == pytest.approx(
            growth * at_rest(body).volume_m3
        )


@given(st.sampled_from([WIGLEY, NPL, LAUNCH]), st.floats(-0.04, 0.04), st.floats(-0.01, 0.01))
def test_lackenbys_shift_changes_only_what_is_asked(body, fuller, forward):
    before, after = vessel(body), vessel(body | {"prismatic_change": fuller, "lcb_change": forward})
    old, new = before.hydrostatics, after.hydrostatics
    for name in ("volume_m3", "waterline_length_m", "draught_m"):
        assert getattr(new, name) == pytest.approx(getattr(old, name), rel=2e-4)
    assert (new.lcb_m - old.lcb_m) / old.waterline_length_m == pytest.approx(forward, abs=1e-4)
    assert prismatic(after) - prismatic(before) == pytest.approx(fuller, abs=5e-4)


@pytest.mark.parametrize("axis", "xyz")
def test_a_bulb_grows_one_way_and_the_hull_behind_it_stays(axis, tmp_path):
    z = np.linspace(-2, 1.5, 57)
    stem = 30 + np.maximum(z, 0) + 1.5 * np.sqrt(np.maximum(1 - ((z + 1.2) / 0.8) ** 2, 0))
    along = np.sin(np.linspace(0, np.pi / 2, 60))[:, None]
    y = 2 * np.sqrt(along * (1 - along)) * np.sqrt((z + 2) / 3.5)
    points = np.stack(np.broadcast_arrays(along * stem, y, z), axis=-1)
    (tmp_path / "hull.stl").write_bytes(hulls.binary_stl(hulls.whole(points)))
    x, z = np.linspace(0.5, 33, 651), np.linspace(-1.99, -0.01, 199)
    before, after = (
        breadths(vessel({"file": tmp_path / "hull.stl"} | keys).bodies[0], x, z).high.clip(0)
        for keys in ({}, {f"bulb_stretch_{axis}": 1.2})
    )

    def sizes(half_breadths):
        columns, rows = np.nonzero(half_breadths[x > 30.1])
        return np.array([np.ptp(columns) + 2, half_breadths[x > 30.1].max(), np.ptp(rows)])

    expected = [1.2 if each == axis else 1 for each in "xyz"]
    assert sizes(after) / sizes(before) == pytest.approx(expected, abs=0.04)
    assert after[x < 26] == pytest.approx(before[x < 26], abs=1e-6)


def test_a_flat_bottom_is_the_limit_of_a_shallow_vee():
    hull = DEMIHULL | {"y": 0}
    flat, nearly = (row(hull | {"deadrise": angle}, 0.6, ROUGH) for angle in (0, 0.1))
    assert flat.status == "ok" and flat.cw == pytest.approx(nearly.cw, rel=0.005)


def test_the_measures_of_a_wigley_hull():
    one, pair = (vessel(WIGLEY | {"y": y}).bodies[0] for y in (0, 0.3))
    own = 4 / 105 * 0.1**3
    assert waterplane_inertia(one) == pytest.approx(own, rel=1e-3)
    assert waterplane_inertia(pair) == pytest.approx(2 * (own + 0.2 / 3 * 0.3**2), rel=1e-3)
    assert 8 < run_angle(one) < math.degrees(math.atan(0.2))


@given(st.integers(1, 9), st.integers(1, 4), st.integers(0, 999))
def test_a_free_form_change_is_bounded_and_joins_the_rest_smoothly(stations, levels, seed):
    along, up = Spline(2, 6, stations, 3, (True, True)), Spline(-1, 0.3, levels, 2, (False, False))
    form, random = FreeForm(along, up), np.random.default_rng(seed)
    points = random.uniform((0, 0.1, -1), (8, 1, 2), (200, 3))
    points[:2, 0] = 2.001, 5.999
    moved = form.move(random.uniform(-0.9, 0.9, form.size))(points)
    change = np.abs(moved[:, 1] / points[:, 1] - 1)
    assert (moved[:, ::2] == points[:, ::2]).all() and 0 < change.max() <= 0.9
    assert change[np.abs(points[:, 0] - 4) > 1.998].max() < 1e-7


@pytest.mark.parametrize("suffix", ["stl", "obj", "csv"])
@pytest.mark.parametrize("body", [LAUNCH, NPL])
def test_an_exported_hull_reads_back_as_the_changed_one(body, suffix, cli):
    body = body | {"trim": 0.4, "stretch_x": 1.1, "prismatic_change": 0.02}
    assert cli("export", write_case("case.toml", body), f"out.{suffix}").status == 0
    back, meant = at_rest({"file": f"out.{suffix}"}), at_rest(body)
    for name in ("volume_m3", "lcb_m", "beam_m", "draught_m"):
        tolerance = 0.01 if suffix == "csv" else 1e-5
        assert getattr(back, name) == pytest.approx(getattr(meant, name), rel=tolerance)


def test_export_keeps_the_files_own_faces_and_never_overwrites_it(cli):
    Path("hull.stl").write_bytes(hulls.binary_stl(hulls.whole()))
    write_case("case.toml", {"file": "hull.stl", "stretch_y": 1.1})
    cli("export", "case.toml", "wider.stl")
    counts = [len(meshio.read(name).cells[0]) for name in ("hull.stl", "wider.stl")]
    assert counts[1] == pytest.approx(counts[0], rel=0.05)
    assert "own hull file" in cli("export", "case.toml", "hull.stl").err
    assert ".stl, .obj" in cli("export", "case.toml", "hull.step").err


def shape_case(body, shape, optimise, solver=THIN_SHIP, froude=0.4):
    shape = {"stations": 4, "levels": 2, "limit": 0.2} | shape
    return write_case("case.toml", body, froude, solver, shape=shape, optimise=optimise)


@pytest.fixture
def unchecked(monkeypatch):
    """Leaves out the costly checks of the gain, where only the search is tested."""
    monkeypatch.setattr(search.Winner, "_check", lambda _: None)


def best_vessel():
    return build_vessel(panelflow.load_case("out/best.toml"))


def test_a_shape_study_gives_back_a_better_hull_and_resumes(cli, monkeypatch):
    case = shape_case(LAUNCH, {"stations": 3}, {"evaluations": 24}, LINEAR, [0.5, 0.6])
    real, solved = search.evaluate, []

    def stopping(job, values):
        solved.append(values)
        if len(solved) == 11:
            raise KeyboardInterrupt
        return real(job, values)

    monkeypatch.setattr(search, "evaluate", stopping)
    assert cli("optimise", case, "--out", "out").status == 130
    assert cli("report", "out").status == 0
    outcome = cli("optimise", case, "--out", "out")
    assert outcome.status == 0 and "Verdict: confirmed" in outcome.out
    assert len(solved) == len(set(solved)) + 1 and Path("out/study.png").exists()

    journal, before, after = read_journal(Path("out")), vessel(LAUNCH), best_vessel()
    assert after.hydrostatics.volume_m3 == pytest.approx(before.hydrostatics.volume_m3, rel=5e-4)
    surface = after.bodies[0].surface
    face = area_vectors(surface.vertices, surface.triangles[surface.transom])
    assert len(face) and np.abs(face[:, 1:]).max() < 1e-5
    rerun = panelflow.solve(panelflow.load_case("out/best.toml")).rows
    assert journal.percent(journal.best()) < 98
    assert np.mean([each.wave_resistance_n for each in rerun]) == pytest.approx(
        journal.best().resistance_n, rel=0.03
    )


BOX = {"x": [0.8, 0.85], "y": [0, 0.024], "z": [-0.01, -0.001]}


def breadth_at_box(found):
    return breadths(found.bodies[0], np.array([0.8, 0.85]), np.array([-0.01, -0.001])).high.min()


@pytest.mark.parametrize(
    ("shape", "optimise", "measure", "bound"),
    [
        ({}, {"beam_tolerance": 0.02}, lambda found: -found.hydrostatics.beam_m, -0.102),
        ({}, {"inertia_tolerance": 0.02}, lambda f: waterplane_inertia(f.bodies[0]), 3.7333e-5),
        ({}, {"displacement_tolerance": 0.03}, lambda f: f.hydrostatics.volume_m3, 2.6938e-3),
        ({"keep": [BOX]}, {}, breadth_at_box, 0.024),
        ({"keep": [{"x": BOX["x"], "z": BOX["z"]}]}, {}, breadth_at_box, 0.02484),
        ({"x": [0.3, 1]}, {"lcb_tolerance": 0.002}, lambda f: f.hydrostatics.lcb_m, 0.498),
    ],
)
def test_the_search_stops_at_each_limit(shape, optimise, measure, bound, cli, unchecked):
    """Without its limit, each of these would end beyond it."""
    froude = 0.5 if "inertia_tolerance" in optimise else 0.3  # There, volume is wanted deep down.
    case = shape_case(WIGLEY, shape, optimise | {"evaluations": 50}, froude=froude)
    assert cli("optimise", case, "--out", "out", "--no-plot").status == 0
    assert measure(best_vessel()) == pytest.approx(bound, rel=2e-3)


def test_many_stations_make_no_ripples_and_other_bodies_stay(cli, unchecked):
    bodies = [WIGLEY | {"y": 0.3, "x": 0.2, "name": "side"}, WIGLEY | {"name": "main"}]
    shape = {"body": "Side", "stations": 16, "levels": 1}
    case = shape_case(bodies, shape, {"evaluations": 40}, froude=0.25)
    assert cli("optimise", case, "--out", "out").status == 0
    side, main = best_vessel().bodies
    assert main.surface is vessel(WIGLEY).bodies[0].surface and side.origin[:2] == (0.2, 0.3)
    along = np.linspace(0.05, 0.95, 19)
    waterline = breadths(side, along + 0.2, np.array([-1e-5])).high[:, 0] - 0.3
    change = waterline / (0.2 * along * (1 - along)) - 1
    assert np.abs(change).max() > 0.03 and np.abs(np.diff(change, 2)).max() < 1.05 * 20 * 0.05**2


@pytest.mark.parametrize(
    ("shape", "optimise", "expected"),
    [
        ({"body": "wigly"}, {}, "Did you mean 'wigley'"),
        ({"x": [5, 6]}, {}, "from x = 0 to 1 m"),
        ({"x": [0.5]}, {}, "two ends"),
        ({"limit": 1.5}, {}, "limit"),
        ({"keep": [BOX | {"y": [0, 0.05]}]}, {}, "box 1 is not inside"),
        ({}, {"evaluations": 6}, "too few"),
    ],
)
def test_a_wrong_shape_table_gets_a_message(shape, optimise, expected, cli):
    outcome = cli("optimise", shape_case(WIGLEY, shape, optimise))
    assert outcome.status == 2 and expected in outcome.err


@pytest.mark.parametrize(
    ("angles", "warns"), [((18, 26), True), ((9, 14), False), ((30, 30), False)]
)
def test_a_steeper_afterbody_is_warned_of(angles, warns):
    start = search.Evaluation((1.0,), "ok", 1.0)
    summary = {"run_angles_deg": {"hull": angles}, "verdict": "not real", "verdict_reason": ""}
    journal = Journal(Path(), "sweep", "", "wave_resistance", ["x"], "", start, {1: start}, summary)
    assert any("may separate" in line for line in conclusion(journal)) == warns
