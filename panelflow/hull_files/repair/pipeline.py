"""From a file's triangles, already in metres and in the vessel's axes, to a clean outer skin."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from panelflow.arrays import Bools, Floats, Ints
from panelflow.geometry.clipping import clip, without_unused
from panelflow.geometry.surface import both_sides, triangle_areas
from panelflow.hull_files.readers.soup import Unreadable
from panelflow.hull_files.repair.openings import (
    close_keel,
    close_stern,
    holes_under_water,
    is_keel_slot,
    is_open_stern,
    open_rims,
    open_sterns_above,
    open_to_the_sea,
)
from panelflow.hull_files.repair.outside import covered_twice, water_side
from panelflow.hull_files.repair.rays import Scene
from panelflow.hull_files.repair.symmetry import Centreplane, find_centreplane, half_of_a_multihull
from panelflow.hull_files.repair.uniting import united
from panelflow.hull_files.repair.welding import (
    close_gaps,
    drop_collapsed,
    drop_flat,
    drop_repeated,
    drop_slivers,
    weld,
)

# As fractions of the length: what counts as one point, what as a sliver, and the widest gaps that
# are sewn, in turn.
_SAME_POINT = 1e-7
_THINNEST = 3e-6
_GAPS = (2e-5, 2e-4, 1.5e-3)
_LARGEST_HOLE = 1e-3  # Of the wetted area. One smaller is left, and changes nothing.


@dataclass(frozen=True, eq=False)
class Skin:
    vertices: Floats
    triangles: Ints
    half: bool  # Whether it is the y >= 0 half of the file's contents.
    repairs: tuple[str, ...]
    unrepaired: tuple[Floats, Ints]  # The same part, before its faces were sorted or turned.
    warnings: tuple[str, ...] = ()
    lopsided: str = ""  # How its sides differ, if it is a vessel's only hull.


class _Log(list[str]):
    def tally(self, number: int | np.integer, text: str) -> None:
        if number:
            self.append(text.format(f"{number:,}"))


def repair(vertices: Floats, triangles: Ints, level: float, paired: bool) -> Skin:
    """`level` is the z of still water. `paired` is for one hull of several, which has its own y."""
    log = _Log()
    length = float(np.ptp(vertices, axis=0).max())
    vertices, triangles = _tidied(vertices, triangles, length, log)
    lid = (np.abs(vertices[triangles, 2] - level) < 1e-6 * length).all(axis=1)
    log.tally(lid.sum(), "dropped a lid of {} faces in the waterplane")
    triangles = triangles[~lid]
    if not len(triangles) or vertices[triangles, 2].min() >= level - 1e-6 * length:
        raise Unreadable("none of its faces with any area is under water. Export the hull again.")

    centre = find_centreplane(vertices, triangles, level)
    if not paired and (half := half_of_a_multihull(vertices, triangles, level, centre)):
        centre = half
    if centre.mismatch and centre.gap and not paired:
        raise Unreadable(
            f"port and starboard are unlike: they differ {centre.mismatch}, and it lies to one "
            f"side of y = 0. If it is one hull of a catamaran, set y = {abs(centre.y):.4g}; if it "
            "stands alone, set mirrored = false."
        )
    if centre.y:
        log.append(f"moved its centreplane from y = {centre.y:.4g} m to y = 0")
    vertices = vertices - np.array([0, centre.y, 0])
    if centre.mismatch:
        skin = _outer_skin(vertices, triangles, level, 0, log)
        return replace(skin, lopsided="" if paired else centre.mismatch)
    if centre.side:
        log.append("mirrored the half hull in its centreplane")
    elif len(open_rims(*(starboard := _one_side(vertices, triangles, -1, _Log())), level, True)[1]):
        _outer_skin(*starboard, level, -1, _Log())  # Not used, but a hole in it is still a fault.
    side = centre.side or 1
    skin = _outer_skin(*_one_side(vertices, triangles, side, log), level, side, log)
    return replace(skin, warnings=_other_readings(centre, paired))


def _other_readings(centre: Centreplane, paired: bool) -> tuple[str, ...]:
    if paired and centre.closed_half:
        return (
            "its flat side on y = 0 is taken for a centreplane, which doubles it; if it is a whole "
            "demihull, export it away from y = 0",
        )
    if not paired and centre.gap > 0.02:
        return (
            "it lies to one side of y = 0, and is solved as a monohull; if it is half a "
            f"catamaran, set y = {abs(centre.y):.4g}",
        )
    return ()


def _outer_skin(vertices: Floats, triangles: Ints, level: float, side: int, log: _Log) -> Skin:
    """`side` is the one from which this half was taken, or 0 for a whole hull."""
    length = float(np.ptp(vertices, axis=0).max())
    twice = covered_twice(vertices, triangles, _GAPS[1] * length)
    log.tally(twice.sum(), "dropped {} duplicate faces that lie on others")
    covered, triangles = triangles[twice], _sewn(vertices, triangles[~twice], length, log)

    scene = _whole_scene(vertices, triangles, side)
    facing, bare_plate = water_side(scene, vertices, triangles, level)
    unsorted = vertices, triangles[~bare_plate]
    # A part that lies flush with another needs its covered faces, to be a solid.
    seen = np.pad(facing != 0, (0, len(covered)))
    if union := _united(vertices, np.vstack([triangles, covered]), seen, level, side, log):
        vertices, triangles = union
        scene = _whole_scene(vertices, triangles, side)
        facing, bare_plate = water_side(scene, vertices, triangles, level)
    wet = vertices[triangles, 2].min(axis=1) < level
    keep = (facing != 0) & ~bare_plate
    for lost, what in (
        ((facing == 0) & wet, "inner faces"),
        (bare_plate, "faces of plates with water on both sides"),
    ):
        area = triangle_areas(vertices, triangles[lost]).sum()
        log.tally(lost.sum(), f"dropped {{}} {what} ({area * (2 if side else 1):.3g} m2)")
    log.tally(np.sum(keep & wet & (facing < 0)), "turned {} reversed faces outward")
    triangles = np.where(facing[:, None] < 0, triangles[:, ::-1], triangles)[keep]
    if not (keep & wet).any():
        raise Unreadable("it encloses no volume under water. Export the hull's whole surface.")
    if not keep[wet].all():  # Inner faces keep the outer ones beside them from being sewn.
        triangles = _sewn(vertices, triangles, length, _Log())

    vertices, triangles = _watertight(vertices, triangles, level, side, scene, log)
    repairs = tuple(dict.fromkeys(log))
    return Skin(*without_unused(vertices, triangles), bool(side), repairs, unsorted)


def _united(
    vertices: Floats, triangles: Ints, seen: Bools, level: float, side: int, log: _Log
) -> tuple[Floats, Ints] | None:
    length = float(np.ptp(vertices, axis=0).max())
    if side:  # Half a part is no solid.
        whole = both_sides(vertices, triangles)
        (vertices, triangles), seen = weld(*whole, _SAME_POINT * length), np.tile(seen, 2)
    if not (union := united(vertices, triangles, seen, level)):
        return None
    vertices, triangles, count = union
    log.tally(count, "united {} parts that pass through each other")
    if side:
        vertices, triangles = _one_side(vertices, triangles, 1, _Log())
    vertices, triangles = _tidied(vertices, triangles, length, _Log())
    twice = covered_twice(vertices, triangles, _GAPS[1] * length)
    return vertices, _sewn(vertices, triangles[~twice], length, _Log())


def _whole_scene(vertices: Floats, triangles: Ints, side: int) -> Scene:
    return Scene(*both_sides(vertices, triangles)) if side else Scene(vertices, triangles)


def _without_enclosed(
    vertices: Floats, triangles: Ints, level: float, side: int, log: _Log
) -> Ints:
    """Less the tanks, soles and inner skins that the water reached only through an open stern."""
    facing, _ = water_side(_whole_scene(vertices, triangles, side), vertices, triangles, level)
    enclosed = (facing == 0) & (vertices[triangles, 2].min(axis=1) < level)
    log.tally(enclosed.sum(), "dropped {} faces that the new transom encloses")
    return triangles[~enclosed]


def _tidied(vertices: Floats, triangles: Ints, length: float, log: _Log) -> tuple[Floats, Ints]:
    vertices, welded = weld(vertices, triangles, _SAME_POINT * length)
    with_area = drop_flat(vertices, drop_collapsed(welded), 1e-3 * _SAME_POINT * length)
    stout = drop_slivers(vertices, with_area, _THINNEST * length)
    once = drop_repeated(stout)
    log.tally(len(welded) - len(with_area), "dropped {} degenerate faces with no area")
    log.tally(len(with_area) - len(stout), "dropped {} slivers")
    log.tally(len(stout) - len(once), "dropped {} duplicate faces")
    return vertices, once


def _one_side(vertices: Floats, triangles: Ints, side: int, log: _Log) -> tuple[Floats, Ints]:
    """The half to port (1) or starboard (-1), brought to port."""
    vertices, triangles = vertices * np.array([1, side, 1]), triangles[:, ::side]
    vertices[np.abs(vertices[:, 1]) < 2e-4 * np.abs(vertices[:, 1]).max(), 1] = 0
    log.tally(np.sum(~vertices[triangles, 1].any(axis=1)), "dropped {} faces on the centreplane")
    cut = clip(vertices, triangles, axis=1, keep_above=True)
    if not len(cut.faces):
        raise Unreadable("it encloses no volume. Export the hull's whole surface.")
    return without_unused(cut.vertices, cut.triangulated()[0])


def _sewn(vertices: Floats, triangles: Ints, length: float, log: _Log) -> Ints:
    total = 0
    for gap in _GAPS:
        triangles, stitches = close_gaps(vertices, triangles, gap * length)
        total += stitches
    log.tally(total, "welded gaps between patches in {} places")
    return triangles


def _watertight(
    vertices: Floats, triangles: Ints, level: float, side: int, scene: Scene, log: _Log
) -> tuple[Floats, Ints]:
    holes = holes_under_water(vertices, triangles, level, bool(side))
    if side and any(
        is_keel_slot(h, vertices) and h.area.any() and open_to_the_sea(h, scene, level)
        for h in holes
    ):
        vertices, triangles = close_keel(vertices, triangles)
        log.append("closed a narrow hole along the keel, between the shell and the centreplane")
        scene = _whole_scene(vertices, triangles, side)
        holes = holes_under_water(vertices, triangles, level, True)
    cut = clip(vertices, triangles, axis=2, level=level)
    wet = cut.triangulated()[0]
    largest = _LARGEST_HOLE * triangle_areas(cut.vertices, wet).sum()
    x, closed_stern = cut.vertices[wet, 0], False
    for hole in holes:
        area = float(np.linalg.norm(hole.area))
        if area < 0.01 * largest:
            continue
        centre = hole.centre * np.array([1, side or 1, 1]) - np.array([0, 0, level])
        place = "x = {:.4g}, y = {:.3g}, z = {:.3g}".format(*centre)
        if not open_to_the_sea(hole, scene, level):
            if area > largest:
                log.append(
                    "parts pass through each other but are too open to unite, so their joint is "
                    "only as exact as their faces are small"
                )
        elif is_open_stern(hole, x, level):
            vertices, triangles = close_stern(vertices, triangles, hole, bool(side))
            log.append("closed the open stern with a transom face")
            closed_stern = True
        elif area < largest:
            log.append(f"left open a crack of {area:.2g} m2 near {place}, too small to matter")
        else:
            raise Unreadable(
                f"it has a hole of about {area:.3g} m2 under water near {place} (z from still "
                "water). Close it. If that is the open deck, correct the waterline or the key up."
            )
    if closed_stern:
        triangles = _without_enclosed(vertices, triangles, level, side, log)
    # The stern wave will reach an open edge that is clear of still water.
    for hole in open_sterns_above(vertices, triangles, level, bool(side)):
        with suppress(Unreadable):
            vertices, triangles = close_stern(vertices, triangles, hole, bool(side))
            log.append("closed the open stern with a transom face")
    return vertices, triangles
