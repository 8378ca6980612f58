"""The net under all readers: what is left out, and what makes a result doubtful."""

import numpy as np
import pytest

from panelflow import InputError
from panelflow.vessel.assembly import build_vessel
from tests import hulls
from tests.helpers import make_case, row
from tests.hull_files.common import (
    HALF,
    HULL,
    STL,
    VOLUME,
    closed_half,
    vessel_of,
)


def test_a_file_that_could_mean_another_hull_gets_a_warning(tmp_path):
    x, z = np.linspace(0, 110, 23), np.linspace(0, 10, 6)
    lines = np.column_stack([x, hulls.bulbous(x, z, 3)]).round(3).astype(str)
    numbered = hulls.table([["x", *(f"WL{n}" for n in range(6))], *lines]).encode()
    for name, content, keys, warning in (
        ("aside.stl", hulls.binary_stl(HULL + np.array([0, 5, 0])), {}, "catamaran, set y = 5"),
        ("split.stl", hulls.binary_stl(closed_half()), {"y": 5}, "which doubles it"),
        ("numbered.csv", numbered, {"draught": 3}, "WL0 to WL5 are taken as heights"),
    ):
        (tmp_path / name).write_bytes(content)
        vessel = build_vessel(make_case({"file": tmp_path / name, **keys}, 0.4))
        assert warning in " ".join(vessel.warnings)


DECKED = np.concatenate([HULL, hulls.lid(1.2)])
DOUBTFUL = {
    "20000 m long": (HULL * 1000, {}),
    "only 0.02 m long": (HULL, {"units": "mm"}),
    "shorter than it is wide": (HULL * [0.1, 1, 1], {}),
    "as no vessel is": (HULL * [1, 0.03, 1], {}),
    "stern first": (HULL, {"bow": "-x"}),
    "stood on its keel": (
        np.concatenate([HULL, hulls.box((9, -0.1, -3), (12, 0.1, -1.1))]),
        {"draught": 1.1},
    ),
    "waterline is 2.8 m long": (
        np.concatenate([HULL * [0.14, 1.5, 1], hulls.box((-3, -0.1, -1), (1, 0.1, -0.5))]),
        {},
    ),
    "upside down": (DECKED, {"up": "-z"}),
    "from expected_displacement": (HULL, {"expected_displacement": 2 * VOLUME * 1.026}),
}


@pytest.mark.parametrize("doubt", DOUBTFUL)
def test_a_real_doubt_is_more_than_a_warning(doubt, tmp_path):
    triangles, keys = DOUBTFUL[doubt]
    vessel = vessel_of(tmp_path / "a.stl", hulls.binary_stl(triangles), **keys)
    assert doubt in " ".join(vessel.doubts)
    assert set(vessel.doubts) <= set(vessel.warnings)


def test_a_doubt_reaches_the_results_and_a_missing_unit_does_not(clean, tmp_path):
    assert "metres are assumed" in " ".join(clean.notes) and clean.rows[0].status == "ok"
    assert not vessel_of(tmp_path / "a.stl", STL, expected_displacement=VOLUME * 1.04).doubts
    body = {"file": tmp_path / "a.stl", "expected_displacement": VOLUME * 1.06}
    found = row(body, 0.45, {"method": "dawson", "resolution": 0.5})
    assert found.status == "doubtful" and "expected_displacement" in found.notes


def test_triangles_beyond_the_count_of_an_stl_are_a_doubt(tmp_path):
    content = hulls.binary_stl(HULL + np.array([0, 4, 0])) + hulls.binary_stl(HULL)[84:]
    assert "room for 2,1" in vessel_of(tmp_path / "a.stl", content).doubts[0]


def test_the_second_volume_sees_a_hole_but_lets_a_tunnel_pass():
    from panelflow.hull_files.confirming import volume_doubts

    whole, holed = hulls.indexed(HULL), hulls.indexed(HULL[np.abs(HULL[..., 1]).max(axis=1) > 0.3])
    assert not volume_doubts(whole, whole, 0, False) and volume_doubts(holed, holed, 0, False)
    pair = hulls.indexed(hulls.both_sides(HULL + np.array([0, 2, 0])))
    assert not volume_doubts(pair, pair, 0, False)


@pytest.mark.parametrize("rake", [0, 3])
def test_a_barge_gets_no_false_warning(rake, tmp_path):
    barge = hulls.box((0, -4, -1.5), (30, 4, 1.5))
    barge[..., 0] += rake * (barge[..., 2] < 0) * np.sign(15 - barge[..., 0])
    vessel = vessel_of(tmp_path / "a.stl", hulls.binary_stl(barge), units="m")
    assert vessel.hydrostatics.volume_m3 == pytest.approx(8 * 1.5 * (30 - 1.5 * rake))
    assert vessel.warnings == ()


def test_a_hole_that_the_repairs_miss_is_caught_by_the_second_volume(tmp_path, monkeypatch):
    monkeypatch.setattr("panelflow.hull_files.repair.pipeline.open_to_the_sea", lambda *_: False)
    slotted = hulls.binary_stl(hulls.sheet(hulls.sections()[:, 1:]))
    assert "by rays through the file" in vessel_of(tmp_path / "a.stl", slotted).doubts[0]


def test_keels_of_no_thickness_are_named_and_raise_no_doubt(tmp_path):
    keel = hulls.sheet(np.array([[(x, y, -y) for x in (8, 12)] for y in (1, 3)]))
    vessel = vessel_of(tmp_path / "a.stl", hulls.binary_stl(hulls.both_sides(np.r_[HALF, keel])))
    assert "water on both sides (22.6 m2)" in " ".join(vessel.repairs) and not vessel.doubts


@pytest.mark.parametrize(
    ("keys", "fault"),
    [
        ({"draught": 1100}, "draught of 1100 m exceeds its depth of 2.3 m"),
        ({"draught_aft": 1100, "draught_fore": 1100}, "exceeds its depth"),
        ({"waterline": 300}, "waterline at 300 m is above its top"),
    ],
)
def test_a_water_level_in_the_files_unit_is_named(keys, fault, tmp_path):
    for hull in HULL, DECKED:
        with pytest.raises(InputError, match=f"{fault}.* is in metres"):
            vessel_of(tmp_path / "a.stl", hulls.binary_stl(1000 * hull), units="mm", **keys)


def test_a_closed_body_may_have_a_draught_over_its_depth(tmp_path):
    near = vessel_of(tmp_path / "a.stl", hulls.binary_stl(DECKED), draught=4)
    assert "exceeds its depth" in " ".join(near.warnings) and not near.doubts
    assert "exceeds its depth" in vessel_of(tmp_path / "a.stl", draught=110).doubts[0]
