"""A skin through transverse sections, faired between their points but sharp at chines."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.geometry.surface import grid_quads, split_quads
from panelflow.hull_files.readers.half_sections import half_sections, section_area, without_repeats
from panelflow.hull_files.readers.soup import Soup, Unreadable, joined, triangulate

_ALONG, _AROUND = 120, 64
FEW_POINTS = 5  # So few are a hard-chine hull's corners, and too few to find those by their turns.
_MOST_FAIRING = 0.03  # Of the volume, without a warning.


def distances_along(points: Floats) -> Floats:
    return np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))])


def knuckles(points: Floats) -> Ints:
    """Where a curve turns sharply, and far more than at the points on either side."""
    if len(points) < 3:
        return np.empty(0, dtype=int)
    steps = np.diff(points, axis=0)
    headings = np.unwrap(np.arctan2(steps[:, 1], steps[:, 0]))
    turns = np.pad(np.abs(np.degrees(np.diff(headings))), 2)
    before, here, after = turns[:-2], turns[1:-1], turns[2:]
    alone = (here > 12) & (here > 4 * np.maximum(before, after))
    # Two knuckles side by side, as at a spray rail, are each beside a straight run.
    paired = (
        (here > 40) & (here > 10 * np.minimum(before, after)) & (np.maximum(before, after) > 40)
    )
    return np.flatnonzero(alone | paired | (here > 60))


def faired(at: Floats, values: Floats, breaks: Ints, wanted: Floats) -> Floats:
    """Shape-preserving cubics, which start again at each break."""
    from scipy.interpolate import PchipInterpolator

    result = np.empty((len(wanted), *values.shape[1:]))
    for start, stop in pairwise([0, *breaks, len(at) - 1]):
        onward = wanted >= at[start] if start else np.ones(len(wanted), dtype=bool)
        piece = slice(start, stop + 1)
        result[onward] = PchipInterpolator(at[piece], values[piece])(wanted[onward])
    return result


def subdivided(at: Floats, count: int) -> Floats:
    """About `count` positions that include all of `at`."""
    parts = np.maximum(1, np.round(np.diff(at) / np.ptp(at) * count)).astype(int)
    runs = [
        np.linspace(*ends, n, endpoint=False) for ends, n in zip(pairwise(at), parts, strict=True)
    ]
    return np.concatenate([*runs, at[-1:]])


def half_skin(points: Floats) -> Soup:
    """From [station, girth, xyz], closed to the centreplane at the ends and along the bottom."""
    flat = np.array([1.0, 0.0, 1.0])
    points = np.concatenate([points[:, :1] * flat, points], axis=1)
    ends = points[[0, -1]]
    # Strips from the centreplane would wall off a tunnel, so such an end is one polygon.
    arched = ends[:, 0, 2] - ends[..., 2].min(axis=1) > 0.01 * np.ptp(ends[..., 2], axis=1)
    aft, fore = np.where(arched[:, None, None], ends, ends * flat)
    faces = [
        _end_face(end, way)
        for end, way in zip(ends[arched], np.array([-1, 1])[arched], strict=True)
    ]
    return joined([_skin(np.concatenate([[aft], points, [fore]])), *faces])


def _end_face(section: Floats, way: int) -> Soup:
    ring = without_repeats(np.vstack([section, section[-1] * np.array([1, 0, 1])]))[::way]
    return Soup(ring, triangulate(ring, np.arange(len(ring))[None]))


def _skin(points: Floats) -> Soup:
    quads = grid_quads(*points.shape[:2])
    triangles = split_quads(quads)
    vertices = points.reshape(-1, 3)
    corners = vertices[triangles]
    has_area = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]).any(axis=1)
    return Soup(vertices, triangles[has_area & corners[..., 1].any(axis=1)])


def skin_through(
    sections: list[tuple[float, Floats]], fair: bool, closed: bool = False, corners: bool = False
) -> Soup:
    """Sections are (x, points [y, z]). Unless `closed`, each is a half, from the keel up.

    With `corners`, straight lines join the points round each section, and along the hull too if
    its stations are few.
    """
    x, sections = _in_order(sections, fair)
    if closed:
        curves = [without_repeats(np.vstack([points, points[:1]])) for _, points in sections]
    else:
        curves = half_sections(sections, tunnels=not fair)
    hull = _rings(x, curves, fair, corners)
    warnings: tuple[str, ...] = ()
    if fair:
        x, hull, warnings = _faired_along(x, hull, curves, corners)
    points = np.concatenate([np.broadcast_to(x[:, None, None], (*hull.shape[:2], 1)), hull], axis=2)
    if not closed:
        return replace(half_skin(points), warnings=warnings)
    ends = points[[0, -1]].mean(axis=1, keepdims=True).repeat(points.shape[1], axis=1)
    return _skin(np.concatenate([ends[:1], points, ends[1:]]))


def _in_order(
    sections: list[tuple[float, Floats]], fair: bool
) -> tuple[Floats, list[tuple[float, Floats]]]:
    if not all(abs(x) < 1e12 and np.abs(points).max() < 1e12 for x, points in sections):
        raise Unreadable("a section holds a value that is vast, or no number. Correct it.")
    # Rounded, since a denormal step between two points would overflow the fairing.
    sections = [(round(x, 9), points.round(9)) for x, points in sections]
    sections.sort(key=lambda section: section[0])
    x = np.array([x for x, _ in sections])
    if len(np.unique(x)) < 2 or (fair and len(np.unique(x)) < len(x)):
        raise Unreadable(
            "it needs two or more stations, each at its own x. Check the first column."
        )
    return x, sections


def _rings(x: Floats, curves: list[Floats], fair: bool, corners: bool) -> Floats:
    """[station, girth, yz]: every section with as many points, and a chine at the same one."""
    # Chines are joined up where the sections agree on how many they have.
    breaks = [np.arange(1, len(curve) - 1) if corners else knuckles(curve) for curve in curves]
    chines = int(np.bincount([len(found) for found in breaks]).argmax())
    girths = [distances_along(curve) for curve in curves]
    known = [at for at, found in enumerate(breaks) if len(found) == chines and len(curves[at]) > 1]
    if not known:
        raise Unreadable("its sections have too few points. Give two or more at each station.")
    known = _longest_unbroken(known, x, curves, breaks)
    shares = np.array([girths[at][[0, *breaks[at], -1]] / girths[at][-1] for at in known])
    around = subdivided(shares.mean(axis=0), _AROUND)
    rings = []
    for at, (curve, girth) in enumerate(zip(curves, girths, strict=True)):
        if len(curve) == 1:
            rings.append(curve.repeat(len(around), axis=0))
            continue
        own = [np.interp(x[at], x[known], share) for share in shares.T]
        wanted = np.interp(around, shares.mean(axis=0), own) * girth[-1]
        rings.append(
            faired(girth, curve, breaks[at] if fair else np.arange(1, len(curve) - 1), wanted)
        )
    if corners:
        _level_stems(rings, curves, [len(found) != chines for found in breaks])
    return np.array(rings)


def _level_stems(rings: list[Floats], curves: list[Floats], merged: list[bool]) -> None:
    """Corners merge on a stem, and its girth then says nothing of where each one ends."""
    for end, beside in ((0, 1), (-1, -2)):
        if merged[end] and not rings[end][:, 0].any():
            z = rings[beside][:, 1]
            rings[end][:, 1] = np.interp(z, [z.min(), z.max()], curves[end][[0, -1], 1])


def _faired_along(
    x: Floats, rings: Floats, curves: list[Floats], corners: bool
) -> tuple[Floats, Floats, tuple[str, ...]]:
    """More stations, their rings, and a warning if the table leaves too much to the fairing."""
    straight, along = _volume(x, curves), subdivided(x, _ALONG)
    bends = np.arange(1, len(x) - 1 if corners and len(x) <= FEW_POINTS else 1)
    hull = faired(x, rings, bends, along)
    added = _volume(along, list(hull)) / straight - 1 if straight > 0 else 0.0
    warning = (
        f"its points are so sparse that fairing them changes its volume by {added:+.0%}; "
        "add more, and a midpoint wherever the hull is straight between two"
    )
    return along, hull, ((warning,) if abs(added) > _MOST_FAIRING else ())


def _volume(x: Floats, curves: list[Floats]) -> float:
    return float(np.trapezoid([section_area(curve) for curve in curves], x))


def _longest_unbroken(
    stations: list[int], x: Floats, curves: list[Floats], breaks: list[Ints]
) -> list[int]:
    """A knuckle that leaps across the section is another one; joining them would twist the skin."""

    def moves(points: list[Floats]) -> Floats:
        return np.linalg.norm(np.diff(points, axis=0), axis=2).max(axis=1, initial=0)

    leaps = moves([curves[at][breaks[at]] for at in stations])
    changes = moves([_evenly(curves[at]) for at in stations])
    broken = leaps > np.maximum(0.5 * np.diff(x[stations]), 3 * changes)
    runs = np.split(stations, 1 + np.flatnonzero(broken))
    return [int(at) for at in max(runs, key=lambda run: np.ptp(x[run]))]


def _evenly(curve: Floats) -> Floats:
    girth = distances_along(curve)
    wanted = np.linspace(0, girth[-1], 17)
    return np.column_stack([np.interp(wanted, girth, values) for values in curve.T])
