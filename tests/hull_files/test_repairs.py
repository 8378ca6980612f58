"""Dirty meshes, each made from one clean hull."""

import numpy as np
import pytest

from panelflow import InputError
from panelflow.vessel.assembly import build_vessel
from tests import hulls
from tests.helpers import make_case, write_case
from tests.hull_files.common import (
    HALF,
    HULL,
    STL,
    assert_same,
    closed_half,
    solved,
    vessel_of,
)

RANDOM = np.random.default_rng(1)


def test_the_clean_hull_has_its_exact_volume_and_needs_no_repair(clean):
    x = np.linspace(0, hulls.LENGTH, 2001)
    areas = np.pi / 2 * hulls.half_breadth(x) * hulls.keel_depth(x)
    assert clean.hydrostatics.volume_m3 == pytest.approx(np.trapezoid(areas, x), rel=0.005)
    assert clean.hydrostatics.transom_area_m2 == pytest.approx(areas[0], rel=0.005)
    assert not any(
        word in " ".join(clean.notes) for word in ("dropped", "turned", "welded", "if it ")
    )


def some_reversed():
    return np.where(RANDOM.random(len(HULL))[:, None, None] < 1 / 3, HULL[:, ::-1], HULL)


def hairline_gaps():
    patch = (HULL[..., 0].mean(axis=1) // 4).astype(int) * 2 + (HULL[..., 2].mean(axis=1) > -0.5)
    return HULL + RANDOM.uniform(-4e-4, 4e-4, (12, 3))[patch][:, None]


def unlike_patches():
    aft, fore = hulls.sections(np.linspace(0, 20, 41))[:19], hulls.sections(girth=17)[18:]
    return hulls.both_sides(
        np.concatenate(
            [HALF[np.ptp(HALF[..., 0], axis=1) == 0], hulls.sheet(aft), hulls.sheet(fore)]
        )
    )


def patch_twice_with_other_diagonals():
    return np.concatenate([HULL, hulls.both_sides(hulls.sheet(hulls.sections()[::-1][19:26, :6]))])


def zero_area_faces():
    a, b = HULL[::9, 0], HULL[::9, 1]
    return np.concatenate(
        [HULL, np.stack([a, a, b], axis=1), np.stack([a, (a + b) / 2, b], axis=1)]
    )


def slivers():
    x = np.linspace(0, 20, 41)
    return hulls.whole(hulls.sections(x[(x <= 7) | (x >= 11)], girth=40))


def about_the_waterplane():
    vertices, faces = hulls.indexed(HULL)
    vertices[:, 2] += (vertices[:, 2] == 0) * RANDOM.choice([-1e-9, 0, 1e-9], len(vertices))
    return vertices[faces]


def with_bulkhead():
    section = hulls.sections()[20]
    return np.concatenate(
        [HULL, hulls.both_sides(hulls.sheet(np.stack([section, section * [1, 0, 1]])))]
    )


MESHES = {
    "all reversed": (lambda: HULL[:, ::-1], "reversed faces"),
    "a third reversed": (some_reversed, "reversed faces"),
    "hairline gaps": (hairline_gaps, "welded"),
    "unlike patches": (unlike_patches, "welded"),
    "patch twice": (lambda: np.concatenate([HULL, HULL[100:300]]), "duplicate"),
    "patch twice, other diagonals": (patch_twice_with_other_diagonals, "duplicate"),
    "zero-area faces": (zero_area_faces, "degenerate"),
    "slivers": (slivers, ""),
    "vertices about z = 0": (about_the_waterplane, ""),
    "lid": (lambda: np.concatenate([HULL, hulls.lid(0)]), "lid"),
    "deck": (lambda: np.concatenate([HULL, hulls.lid(1.2)]), "clipped"),
    "bulkhead": (with_bulkhead, "inner faces"),
    "tank inside": (
        lambda: np.concatenate([HULL, hulls.box((8, -0.4, -0.7), (10, 0.4, -0.2))]),
        "inner faces",
    ),
    "superstructure": (
        lambda: np.concatenate([HULL, hulls.lid(1.2), hulls.box((5, -0.2, 1.2), (9, 1, 4))]),
        "clipped",
    ),
    "port half": (lambda: HALF, "mirrored"),
    "starboard half": (lambda: HALF[:, ::-1] * [1, -1, 1], "mirrored"),
    "centreline at -1e-12": (lambda: HALF - [0, 1e-12, 0], "mirrored"),
    "half closed on the centreplane": (closed_half, "on the centreplane"),
    "off centre": (lambda: HULL + np.array([0, 3, 0]), "moved its centreplane"),
    "no transom face": (lambda: HULL[np.ptp(HULL[..., 0], axis=1) > 0], "closed the open stern"),
    "no freeboard": (
        lambda: hulls.whole(hulls.sections(freeboard=0)),
        "extended the sides upright",
    ),
    "no freeboard, lid": (
        lambda: np.concatenate([hulls.whole(hulls.sections(freeboard=0)), hulls.lid(0)]),
        "upright",
    ),
}


@pytest.mark.parametrize("name", MESHES)
def test_a_dirty_mesh_gives_the_clean_result(name, clean, tmp_path):
    make, named = MESHES[name]
    (tmp_path / "hull.stl").write_bytes(hulls.ascii_stl(make()))
    assert_same(solved(tmp_path / "hull.stl"), clean, named)


def test_half_a_million_triangles(clean, tmp_path):
    dense = hulls.whole(hulls.sections(np.linspace(0, 20, 1001), girth=125))
    assert len(dense) > 500_000
    (tmp_path / "hull.stl").write_bytes(hulls.binary_stl(dense))
    assert_same(solved(tmp_path / "hull.stl"), clean)


def with_hole():
    centres = HULL.mean(axis=1)
    return HULL[np.linalg.norm(centres - [9, -1.0, -0.75], axis=1) > 0.45]


def lopsided():
    bulge = 1 + 0.3 * np.exp(-((HULL[..., 0] - 14) ** 2)) * (HULL[..., 1] > 0)
    return np.stack([HULL[..., 0], HULL[..., 1] * bulge, HULL[..., 2]], axis=-1)


def with_nan():
    broken = HULL.copy()
    broken[7, 1, 2] = np.nan
    return hulls.binary_stl(broken)


BAD = {
    "empty": (lambda: b"", "empty"),
    "binary cut short": (lambda: STL[:5000], "cut short"),
    "text cut short": (lambda: hulls.ascii_stl(HULL)[:90000], "cut short"),
    "not a mesh": (lambda: b"Dear colleague, the hull is attached.\n" * 9, "not an STL"),
    "nan": (with_nan, "NaN"),
    "above the water": (
        lambda: hulls.binary_stl(HULL + np.array([0, 0, 3])),
        "above the water, or all but: it runs from z = 1.9",
    ),
    "hole": (lambda: hulls.binary_stl(with_hole()), "under water near x = 9"),
    "hole to port": (lambda: hulls.binary_stl(with_hole() * [1, -1, 1]), "under water near x = 9"),
    "six million": (
        lambda: bytes(80) + (6_000_000).to_bytes(4, "little") + bytes(999),
        "5 million",
    ),
    "flat": (lambda: hulls.binary_stl(hulls.lid(-1)), "no volume"),
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_file_gets_a_message(name, cli, tmp_path):
    make, cause = BAD[name]
    (tmp_path / "bad.stl").write_bytes(make())
    outcome = cli("run", write_case("case.toml", {"file": "bad.stl"}))
    assert outcome.status == 2
    assert "bad.stl" in outcome.err and cause in outcome.err


def test_a_lopsided_hull_is_solved_on_both_sides_with_a_warning(cli, tmp_path):
    (tmp_path / "bulge.stl").write_bytes(hulls.binary_stl(lopsided()))
    outcome = cli("run", write_case("case.toml", {"file": "bulge.stl"}), "--no-plot")
    assert outcome.status == 0 and "near x = 1" in outcome.err and "both are solved" in outcome.err


def test_a_fin_that_passes_into_the_hull_is_kept_with_a_remark(clean, tmp_path):
    fin = hulls.box((8, -0.05, -1.8), (10, 0.05, -0.9))
    (tmp_path / "hull.stl").write_bytes(
        hulls.binary_stl(np.concatenate([HULL, fin[fin[..., 2].min(axis=1) < -1]]))
    )
    vessel = build_vessel(make_case({"file": tmp_path / "hull.stl"}, 0.4))
    assert vessel.hydrostatics.draught_m == pytest.approx(1.8)
    assert "pass through each other" in " ".join(vessel.repairs)


def test_a_slot_along_the_keel_is_closed_if_narrow_and_else_refused(tmp_path):
    def without_strakes(count):
        return hulls.binary_stl(hulls.sheet(hulls.sections(girth=48)[:, count:]))

    whole = vessel_of(tmp_path / "a.stl", without_strakes(0)).hydrostatics
    slotted = vessel_of(tmp_path / "b.stl", without_strakes(1))
    assert slotted.hydrostatics.volume_m3 == pytest.approx(whole.volume_m3, rel=1e-3)
    assert "hole along the keel" in " ".join(slotted.repairs)
    with pytest.raises(InputError, match="hole of about"):
        vessel_of(tmp_path / "c.stl", without_strakes(5))


def test_slivers_are_dropped_before_the_remesher_sees_them(tmp_path):
    y = hulls.sections()[0, -1, 1] * np.linspace(-1, 1, 9)
    edge = np.column_stack([1e-5 * (y**2 - y[0] ** 2), y, 0 * y + 1.2])
    slivers = np.stack([edge[:1].repeat(7, axis=0), edge[1:-1], edge[2:]], axis=1)
    vessel = vessel_of(tmp_path / "a.stl", hulls.ascii_stl(np.concatenate([HULL, slivers])))
    assert "dropped 7 slivers" in " ".join(vessel.repairs)
