"""Files that hold more than one body, or half of one."""

import numpy as np
import pytest

import panelflow
from panelflow.vessel.assembly import build_vessel
from tests import hulls
from tests.helpers import NPL, make_case, row
from tests.hull_files.common import (
    HALF,
    HULL,
    STL,
    VOLUME,
    vessel_of,
)

NONLINEAR = {"method": "nonlinear"}  # As a file is solved by default.


def test_a_file_under_water_is_a_submerged_body(tmp_path):
    from panelflow.geometry.forms.revolution import spheroid

    (tmp_path / "body.stl").write_bytes(
        hulls.binary_stl(hulls.whole(spheroid(6, 1).points[::2, ::2]))
    )
    results = panelflow.solve(
        make_case({"file": tmp_path / "body.stl", "z": -1}, 0.5, {"attitude": "free"})
    )
    assert "submerged body" in " ".join(results.notes)
    assert results.rows[0].cw == pytest.approx(
        row({"form": "spheroid", "length": 6, "diameter": 1, "z": -1}, 0.5, NONLINEAR).cw, rel=0.03
    )


def test_a_hull_with_no_freeboard_sinks_and_trims_like_one_with_upright_sides(tmp_path):
    found = []
    for name, freeboard in (("low.stl", 0), ("high.stl", 1.2)):
        (tmp_path / name).write_bytes(
            hulls.binary_stl(hulls.whole(hulls.sections(freeboard=freeboard)))
        )
        found.append(row({"file": tmp_path / name}, 0.5, {"attitude": "free"}))
    for column in ("cw", "sinkage_m", "trim_deg"):
        assert getattr(found[0], column) == pytest.approx(getattr(found[1], column), rel=0.03)


def test_a_catamaran_in_one_file_equals_a_pair_and_the_built_in_form(tmp_path):
    from panelflow.geometry.forms.npl import npl

    hull = hulls.whole(npl(NPL["length"], NPL["beam"], NPL["draught"]).points[::2, ::2])
    (tmp_path / "one.stl").write_bytes(hulls.binary_stl(hull))
    bridge = hulls.box((0.2, -0.24, 0.055), (1.2, 0.24, 0.08))
    (tmp_path / "both.stl").write_bytes(
        hulls.binary_stl(np.concatenate([hulls.both_sides(hull + np.array([0, 0.24, 0])), bridge]))
    )
    built_in = row(NPL | {"y": 0.24}, 0.5, NONLINEAR | {"attitude": "free"})
    for body in ({"file": tmp_path / "one.stl", "y": 0.24}, {"file": tmp_path / "both.stl"}):
        found = row(body, 0.5, {"attitude": "free"})
        assert found.wave_resistance_n == pytest.approx(built_in.wave_resistance_n, rel=0.03)
        assert found.trim_deg == pytest.approx(built_in.trim_deg, rel=0.05)


def test_far_apart_asymmetric_demihulls_may_face_either_way(tmp_path):
    skewed = HULL * np.where(HULL[..., 1:2] > 0, [1, 1.4, 1], [1, 0.6, 1])
    found = []
    for name, triangles in (("out.stl", skewed), ("in.stl", skewed[:, ::-1] * [1, -1, 1])):
        (tmp_path / name).write_bytes(hulls.binary_stl(triangles))
        found.append(
            panelflow.solve(
                make_case({"file": tmp_path / name, "y": 25}, 0.45, {"resolution": "coarse"})
            )
        )
    assert [each.hydrostatics.beam_m for each in found] == pytest.approx([53.92, 51.68])
    assert found[0].rows[0].cw == pytest.approx(found[1].rows[0].cw, rel=0.02)


@pytest.mark.parametrize("x", [-1.5, -4.5, 20.5])
@pytest.mark.parametrize("method", ["dawson", "michell"])
def test_a_pod_in_the_hulls_file_is_solved_like_a_body_of_its_own(x, method, tmp_path):
    from panelflow.geometry.forms.revolution import spheroid

    pod = hulls.whole(spheroid(4, 0.8).points[::2, ::3]) + np.array([x, 0, -1.7])
    (tmp_path / "hull.stl").write_bytes(STL)
    (tmp_path / "both.stl").write_bytes(hulls.binary_stl(np.concatenate([HULL, pod])))
    apart = [
        {"file": tmp_path / "hull.stl"},
        {"form": "spheroid", "length": 4, "diameter": 0.8, "x": x, "z": -1.7},
    ]
    one, two = (
        row(body, 0.5, {"method": method}) for body in ({"file": tmp_path / "both.stl"}, apart)
    )
    assert one.wave_resistance_n == pytest.approx(two.wave_resistance_n, rel=0.03)
    if method == "michell":  # The hull is only seven beams long.
        assert "too wide for thin-ship theory" in one.notes
    else:
        assert one.status == "ok"


def test_hulls_joined_under_water_are_refused(tmp_path):
    foil = hulls.box((9, -4, -0.7), (9.6, 4, -0.6))
    both = np.concatenate([hulls.both_sides(HULL + np.array([0, 4, 0])), foil])
    with pytest.raises(panelflow.InputError, match="joined under water"):
        vessel_of(tmp_path / "hull.stl", hulls.binary_stl(both))


def test_half_a_catamaran_is_known_by_its_bridge_deck(clean, tmp_path):
    demihull, path = HULL + np.array([0, 5, 0]), tmp_path / "half.stl"
    corners = np.array([[2, 0, 1.2], [15, 0, 1.2], [15, 5, 1.2], [2, 5, 1.2]])
    path.write_bytes(hulls.binary_stl(np.concatenate([demihull, corners[[[0, 1, 2], [0, 2, 3]]]])))
    found = build_vessel(make_case({"file": path}, 0.4)).hydrostatics
    assert found.volume_m3 == pytest.approx(2 * clean.hydrostatics.volume_m3, rel=1e-3)
    assert found.beam_m == pytest.approx(10 + 2 * hulls.HALF_BEAM, rel=1e-3)


def bridge(inner):
    return hulls.sheet(np.array([[(x, y, 1.2) for y in (0, inner)] for x in (2, 15)]))


FLAT_INSIDE = np.concatenate([HALF, hulls.sheet(hulls.sections()[:, [0, -1]] * [1, 0, 1])[:, ::-1]])
HALVES = {
    "a narrow tunnel": ([HULL + np.array([0, 1.6, 0]), bridge(0.3)], 2),
    "flat inner sides": ([FLAT_INSIDE + np.array([0, 0.5, 0]), bridge(0.5)], 1),
    "no transom faces": ([HULL[np.ptp(HULL[..., 0], axis=1) > 0] + [0, 3, 0], bridge(1.7)], 2),
    "a trimaran": ([HALF, HULL / 2 + [0, 5, 0]], 1.25),
    "a monohull that touches y = 0": ([HULL + np.array([0, 1.4, 0])], 1),
}


@pytest.mark.parametrize("name", HALVES)
@pytest.mark.parametrize("side", [1, -1])
def test_half_of_a_multihull(name, side, tmp_path):
    parts, hulls_worth = HALVES[name]
    vessel = vessel_of(tmp_path / "a.stl", hulls.binary_stl(np.concatenate(parts) * [1, side, 1]))
    assert vessel.hydrostatics.volume_m3 == pytest.approx(hulls_worth * VOLUME, rel=1e-3)
    transom = vessel.hydrostatics.transom_area_m2
    assert transom == pytest.approx(
        (1.5 if name == "a trimaran" else hulls_worth) * 0.675, rel=0.01
    )
    assert not vessel.doubts


@pytest.mark.parametrize("side", [1, -1])
def test_half_a_shell_with_a_whole_skeg(side, tmp_path):
    half = np.concatenate([HALF, hulls.box((8, -0.1, -1.5), (12, 0.1, -1))]) * [1, side, 1]
    vessel = vessel_of(tmp_path / "a.stl", hulls.binary_stl(half))
    assert vessel.hydrostatics.volume_m3 == pytest.approx(VOLUME + 0.32, rel=0.003)


def test_half_a_shell_with_both_skins_of_its_plating(tmp_path):
    outer = hulls.sections()
    inner = outer * [0.99, 0.96, 0.96] + [0.04, 0, 0]
    keel = hulls.sheet(np.stack([outer[:, 0], inner[:, 0]], axis=1))
    shell = np.concatenate([HALF, hulls.half(inner)[:, ::-1], keel])
    vessel = vessel_of(tmp_path / "a.stl", hulls.binary_stl(shell))
    assert vessel.hydrostatics.volume_m3 == pytest.approx(VOLUME, rel=1e-3)


def plated(inner):
    """With no transom, so that the water sees the inner skin."""
    outer = hulls.sections()
    return hulls.sheet(np.concatenate([outer, outer[:, ::-1] * [1, inner, inner]], axis=1))


NO_TRANSOM = HULL[np.ptp(HULL[..., 0], axis=1) > 0]
SEEN_FROM_ASTERN = {
    "a tank": [NO_TRANSOM, hulls.box((0.5, -0.5, -0.25), (4, 0.5, 0.5))],
    "a sole": [NO_TRANSOM, hulls.box((0.1, -0.7, -0.2), (14, 0.7, -0.1))],
    "plating": [plated(0.9)],
}


@pytest.mark.parametrize("name", SEEN_FROM_ASTERN)
def test_a_new_transom_shuts_in_what_lies_behind_it(name, tmp_path):
    content = hulls.binary_stl(np.concatenate(SEEN_FROM_ASTERN[name]))
    vessel = vessel_of(tmp_path / "a.stl", content)
    assert vessel.hydrostatics.volume_m3 == pytest.approx(VOLUME, rel=1e-3) and not vessel.doubts


def test_a_hollow_in_the_hull_does_not_pass_for_a_tunnel(tmp_path):
    vessel = vessel_of(tmp_path / "a.stl", hulls.binary_stl(plated(0.99)))
    assert "by rays through the file" in vessel.doubts[0]
