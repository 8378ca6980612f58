"""From a file's triangles, already in metres and in the vessel's axes, to a clean outer skin."""

from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.geometry.clipping import clip, without_unused
from panelflow.geometry.readers.soup import Soup, Unreadable
from panelflow.geometry.repair.openings import close_stern, holes_under_water, open_to_the_sea
from panelflow.geometry.repair.outside import covered_twice, water_side
from panelflow.geometry.repair.rays import Scene
from panelflow.geometry.repair.symmetry import find_centreplane
from panelflow.geometry.repair.welding import (
    close_gaps,
    drop_collapsed,
    drop_flat,
    drop_repeated,
    weld,
)
from panelflow.geometry.surface import area_vectors

# As fractions of the length: what counts as one point, and the widest gaps that are sewn, in turn.
_SAME_POINT = 1e-7
_GAPS = (2e-5, 2e-4, 1.5e-3)
_LARGEST_HOLE = 1e-3  # Of the wetted area. One smaller is left, and changes nothing.


@dataclass(frozen=True, eq=False)
class Skin:
    vertices: Floats
    triangles: Ints
    half: bool  # Whether it is the y >= 0 half of the file's contents.
    repairs: tuple[str, ...]


class _Log(list[str]):
    def count(self, number: int, text: str) -> None:
        if number:
            self.append(text.format(f"{number:,}"))


def repair(vertices: Floats, triangles: Ints, level: float, may_be_lopsided: bool) -> Skin:
    """`level` is the z of still water."""
    log = _Log()
    length = float(np.ptp(vertices, axis=0).max())
    vertices, triangles = _tidied(vertices, triangles, length, log)
    if not len(triangles) or vertices[triangles, 2].min() >= level - 1e-6 * length:
        raise Unreadable("none of its faces with any area is under water. Export the hull again.")
    vertices, triangles, half = _port_half(vertices, triangles, level, may_be_lopsided, log)

    twice = covered_twice(vertices, triangles, _GAPS[0] * length)
    log.count(twice.sum(), "dropped {} duplicate faces that lie on others")
    triangles = _sewn(vertices, triangles[~twice], length, log)

    whole = Soup(vertices, triangles).with_mirror_image(1) if half else Soup(vertices, triangles)
    scene = Scene(whole.vertices, whole.triangles)
    side, bare_plate = water_side(scene, vertices, triangles, level)
    wet = vertices[triangles, 2].min(axis=1) < level
    log.count(np.sum((side == 0) & wet), "dropped {} inner faces")
    log.count(bare_plate.sum(), "dropped {} faces of plates with water on both sides")
    keep = (side != 0) & ~bare_plate
    log.count(np.sum(keep & wet & (side < 0)), "turned {} reversed faces outward")
    triangles = np.where(side[:, None] < 0, triangles[:, ::-1], triangles)[keep]
    if not (keep & wet).any():
        raise Unreadable("it encloses no volume under water. Export the hull's whole surface.")
    if not keep[wet].all():  # Inner faces keep the outer ones beside them from being sewn.
        triangles = _sewn(vertices, triangles, length, _Log())

    vertices, triangles = _watertight(vertices, triangles, level, half, scene, log)
    return Skin(*without_unused(vertices, triangles), half, tuple(log))


def _tidied(vertices: Floats, triangles: Ints, length: float, log: _Log) -> tuple[Floats, Ints]:
    vertices, welded = weld(vertices, triangles, _SAME_POINT * length)
    with_area = drop_flat(vertices, drop_collapsed(welded), 1e-3 * _SAME_POINT * length)
    once = drop_repeated(with_area)
    log.count(len(welded) - len(with_area), "dropped {} degenerate faces with no area")
    log.count(len(with_area) - len(once), "dropped {} duplicate faces")
    return vertices, once


def _port_half(
    vertices: Floats, triangles: Ints, level: float, may_be_lopsided: bool, log: _Log
) -> tuple[Floats, Ints, bool]:
    centre = find_centreplane(vertices, triangles, level)
    if centre.mismatch and not may_be_lopsided:
        raise Unreadable(
            f"port and starboard are unlike: they differ {centre.mismatch}. The flow must be "
            "symmetric, so export one half; or set y > 0 if it is one hull of a pair."
        )
    if centre.y:
        log.append(f"moved its centreplane from y = {centre.y:.4g} m to y = 0")
    vertices = (vertices - np.array([0, centre.y, 0])) * np.array([1, centre.side or 1, 1])
    if centre.mismatch:
        return vertices, triangles, False
    if centre.side:
        log.append("mirrored the half hull in its centreplane")
        triangles = triangles[:, :: centre.side]
    vertices[np.abs(vertices[:, 1]) < 2e-4 * np.abs(vertices[:, 1]).max(), 1] = 0
    log.count(np.sum(~vertices[triangles, 1].any(axis=1)), "dropped {} faces on the centreplane")
    cut = clip(vertices, triangles, axis=1, keep_above=True)
    return *without_unused(cut.vertices, cut.triangulated()[0]), True


def _sewn(vertices: Floats, triangles: Ints, length: float, log: _Log) -> Ints:
    total = 0
    for gap in _GAPS:
        triangles, stitches = close_gaps(vertices, triangles, gap * length)
        total += stitches
    log.count(total, "welded gaps between patches in {} places")
    return triangles


def _watertight(
    vertices: Floats, triangles: Ints, level: float, half: bool, scene: Scene, log: _Log
) -> tuple[Floats, Ints]:
    cut = clip(vertices, triangles, axis=2, level=level)
    wet = cut.triangulated()[0]
    wetted_area = np.linalg.norm(area_vectors(cut.vertices, wet), axis=1).sum()
    x = cut.vertices[wet, 0]
    for hole in holes_under_water(vertices, triangles, level, half):
        area = float(np.linalg.norm(hole.area))
        if area < 0.01 * _LARGEST_HOLE * wetted_area or not open_to_the_sea(hole, scene, level):
            continue
        at_stern = hole.rim[..., 0].max() < x.min() + 0.05 * np.ptp(x)
        if at_stern and hole.area[0] < -0.8 * area and hole.rim[..., 2].max() == level:
            vertices, triangles = close_stern(vertices, triangles, hole, half)
            log.append("closed the open stern with a transom face")
            continue
        place = "x = {:.4g}, y = {:.3g}, z = {:.3g}".format(*hole.centre - [0, 0, level])
        if area > _LARGEST_HOLE * wetted_area:
            raise Unreadable(
                f"it has a hole of about {area:.3g} m2 under water near {place} (z from still "
                "water). Close it. If that is the open deck, correct the waterline or the key up."
            )
        log.append(f"left open a crack of {area:.2g} m2 near {place}, too small to matter")
    return vertices, triangles
