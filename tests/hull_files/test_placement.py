"""Units, axes and the water level, as given and as guessed."""

import json

import numpy as np
import pytest

import panelflow
from panelflow.hull_files.guessing import guess_placement
from panelflow.vessel.assembly import build_vessel
from tests import hulls, writers
from tests.helpers import make_case, write_case
from tests.hull_files import generated
from tests.hull_files.common import (
    HALF,
    HULL,
    STL,
    assert_same,
    solved,
)

PLACEMENTS = {
    "mm": (HULL * 1000, {"units": "mm"}, 'units = "mm"'),
    "ft": (HULL / 0.3048, {"units": "ft"}, 'units = "ft"'),
    "y up": (HULL[..., [0, 2, 1]] * [1, 1, -1], {"up": "+y"}, 'up = "+y"'),
    "z down": (HULL * [1, -1, -1], {"up": "-z"}, 'up = "-z"'),
    "z down, decked": (
        np.concatenate([HULL, hulls.lid(1.2)]) * [1, -1, -1],
        {"up": "-z"},
        'up = "-z"',
    ),
    "bow at -x": (HULL * [-1, -1, 1], {"bow": "-x"}, 'bow = "-x"'),
    "bow at +y": (HULL[..., [1, 0, 2]] * [-1, 1, 1], {"bow": "+y"}, 'bow = "+y"'),
}


@pytest.mark.parametrize("name", PLACEMENTS)
def test_units_and_axes_declared_or_suggested(name, clean, cli, tmp_path):
    triangles, keys, suggestion = PLACEMENTS[name]
    (tmp_path / "hull.stl").write_bytes(hulls.binary_stl(triangles))
    assert_same(solved(tmp_path / "hull.stl", **keys), clean)
    undeclared = cli("check", write_case("case.toml", {"file": "hull.stl"}))
    assert suggestion in undeclared.err


@pytest.mark.parametrize("name", [name for name in PLACEMENTS if name != "ft"])
def test_init_guesses_the_placement(name, clean, cli, tmp_path):
    (tmp_path / "my hull.stl").write_bytes(hulls.binary_stl(PLACEMENTS[name][0]))
    assert cli("init", "my hull.stl").status == 0
    assert "GUESS" in (tmp_path / "my hull.toml").read_text()
    found = json.loads(cli("check", "my hull.toml", "--json").out)["hydrostatics"]
    assert found["volume_m3"] == pytest.approx(clean.hydrostatics.volume_m3, rel=1e-4)
    assert found["lcb_m"] == pytest.approx(clean.hydrostatics.lcb_m, rel=1e-4)


def test_waterline_draught_displacement_and_scale_agree(clean, tmp_path):
    path = tmp_path / "hull.stl"
    path.write_bytes(hulls.binary_stl((HULL + np.array([0, 0, 5])) / 4))
    tonnes = clean.hydrostatics.volume_m3 * 1.026021
    for keys in (
        {"waterline": 5},
        {"draught": 1.1},
        {"displacement": tonnes},
        {"waterline": 5.5, "z": 0.5},
    ):
        found = build_vessel(make_case({"file": path, "scale": 4, **keys}, 0.4)).hydrostatics
        assert found.volume_m3 == pytest.approx(clean.hydrostatics.volume_m3, rel=1e-4)
    trimmed = build_vessel(
        make_case({"file": path, "scale": 4, "displacement": tonnes, "lcg": 8.5}, 0.4)
    )
    assert trimmed.hydrostatics.lcb_m == pytest.approx(8.5, abs=1e-4)
    assert trimmed.hydrostatics.volume_m3 == pytest.approx(clean.hydrostatics.volume_m3, rel=1e-4)


def test_cw_is_a_smooth_function_of_draught(tmp_path):
    (tmp_path / "hull.stl").write_bytes(STL)
    cw = np.array(
        [
            solved(tmp_path / "hull.stl", draught=each).rows[0].cw
            for each in np.linspace(1.04, 1.16, 7)
        ]
    )
    assert np.abs(np.diff(cw, 2)).max() < 0.01 * cw.mean()


FORECASTLE = generated.Form(35, 5.5, 2, 3, 2, 0.85, 0.5, 0, 0.9, 0)
FOR_INIT = {
    "forecastle.stl": lambda: hulls.binary_stl(
        FORECASTLE.triangles(False, False) + np.array([0, 0, 2])
    ),
    "wall-sided.stl": lambda: hulls.binary_stl(hulls.whole(hulls.sections(girth=1) * [1, 1, 0.5])),
    "barge.stl": lambda: hulls.binary_stl(hulls.box((0, -4, 0), (30, 4, 3))),
    "open barge.stl": lambda: hulls.binary_stl(
        hulls.box((0, -4, 0), (30, 4, 3))[[0, 1, 2, 3, 4, 6, 7, 8, 9, 10]]
    ),
    "hull.gf": lambda: writers.ghs_hull(hulls.sections()),
    "hull.dat": lambda: hulls.nemoh(HALF),
}


@pytest.mark.parametrize("name", FOR_INIT)
def test_init_writes_a_case_that_floats_upright(name, cli, tmp_path):
    (tmp_path / name).write_bytes(FOR_INIT[name]())
    assert cli("init", name, "--out", "a.toml").status == 0
    case = panelflow.load_case("a.toml")
    assert (case.body[0].bow, case.body[0].up) == ("-x" if name == "hull.gf" else "+x", "+z")
    assert (case.solver.method, case.resistance.form_factor) == (None, "estimate")
    assert not build_vessel(case).doubts


def test_init_passes_over_a_guess_that_does_not_float(tmp_path):
    tray = hulls.box((0, -4, 0), (30, 4, 3))
    (tmp_path / "a.stl").write_bytes(hulls.binary_stl(tray[tray[..., 2].max(axis=1) > 0]))
    assert guess_placement(tmp_path / "a.stl").up == "-z"


FIN, MAST = hulls.box((9, -0.08, -4), (11, 0.08, -1)), hulls.box((11, -0.1, 1), (11.2, 0.1, 27))


@pytest.mark.parametrize("rig", [[FIN], [MAST], [FIN, MAST]], ids=["fin", "mast", "both"])
def test_init_floats_a_yacht_on_its_hull(rig, tmp_path):
    yacht = np.concatenate([HULL, hulls.lid(1.2), *rig]) + np.array([0, 0, 4])
    (tmp_path / "a.stl").write_bytes(hulls.binary_stl(yacht))
    guess = guess_placement(tmp_path / "a.stl")
    assert (guess.bow, guess.up) == ("+x", "+z")
    assert yacht[..., 2].min() + guess.draught == pytest.approx(4, abs=0.3)
