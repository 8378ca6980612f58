"""Telling a hull from its mast and its fin, by how little those fill its outline."""

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.geometry.breadths import cast_across
from panelflow.geometry.clipping import clip, without_unused

_SLICES = 160
_WIDE = 0.2  # Of the widest slice.


def without_spars(vertices: Floats, triangles: Ints) -> tuple[Floats, Ints]:
    """Cuts off whatever thin thing makes up most of the file's extent along an axis."""
    for _ in range(3):
        outlines = _outlines(vertices, triangles)
        # The emptiest first: seen beside its mast, a hull is a thin thing too.
        fullness = [_fullness(widths) for _, widths in outlines]
        if fullness[axis := int(np.argmin(fullness))] >= 0.5:
            break
        for level, keep_above in zip(_wide_part(*outlines[axis]), (True, False), strict=True):
            cut = clip(vertices, triangles, axis=axis, level=level, keep_above=keep_above)
            vertices, triangles = without_unused(cut.vertices, cut.triangulated()[0])
    return vertices, triangles


def keel_and_deck(points: Floats, triangles: Ints) -> tuple[float, float]:
    """The z of the hull's own bottom and top, for points with x along it and z up."""
    return _wide_part(*_waterplanes(points, triangles))


def waterplane_share(points: Floats, triangles: Ints) -> float:
    """The area of the waterplane at z = 0, over that of the largest."""
    z, areas = _waterplanes(points, triangles)
    return float(np.interp(0, z, areas, left=0, right=0) / max(areas.max(), 1e-300))


def _waterplanes(points: Floats, triangles: Ints) -> tuple[Floats, Floats]:
    """Levels, and numbers in proportion to the areas within the outline at each."""
    x, z = _stations(points[:, 0]), _stations(points[:, 2])
    seen = cast_across(points, triangles, x, z)
    hit = np.isfinite(seen.low)
    # From the line of the stem, since half a shell has no thickness of its own.
    middle = points[points[:, 0].argmax(), 1]
    sides = np.abs(np.where(hit, [seen.low, seen.high], middle) - middle)
    return z, sides.max(axis=0).sum(axis=0)


def _stations(values: Floats) -> Floats:
    return values.min() + np.ptp(values) * (np.arange(_SLICES) + 0.5) / _SLICES


def _outlines(vertices: Floats, triangles: Ints) -> list[tuple[Floats, Floats]]:
    """For each axis: slices along it, and their widths in the larger of its two side views."""
    at, sides = [_stations(values) for values in vertices.T], np.ptp(vertices, axis=0)
    views: list[list[Floats]] = [[], [], []]
    for one, other in (0, 1), (1, 2), (2, 0):
        points = np.ascontiguousarray(vertices[:, [one, 3 - one - other, other]])
        hit = np.isfinite(cast_across(points, triangles, at[one], at[other]).low)
        views[one].append(hit.mean(axis=1) * sides[other])
        views[other].append(hit.mean(axis=0) * sides[one])
    return [(slices, max(pair, key=np.sum)) for slices, pair in zip(at, views, strict=True)]


def _fullness(widths: Floats) -> float:
    """1 for slices all alike; about the share of the wide ones, if the rest are thin."""
    return float(widths.sum() ** 2 / (_SLICES * np.sum(widths**2))) if widths.any() else 1.0


def _wide_part(at: Floats, widths: Floats) -> tuple[float, float]:
    wide, step = at[widths >= _WIDE * widths.max()], at[1] - at[0]
    return float(wide[0] - step), float(wide[-1] + step)
