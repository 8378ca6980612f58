"""From a clean skin to bodies: one for each hull that the file holds."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.geometry.breadths import cast_across
from panelflow.geometry.clipping import clip, without_unused
from panelflow.geometry.hydrostatics import buoyancy, wetted
from panelflow.geometry.surface import Surface
from panelflow.hull_files.confirming import volume_doubts
from panelflow.hull_files.readers.soup import Unreadable
from panelflow.hull_files.repair.appendages import without_appendages
from panelflow.hull_files.repair.freeboard import low_sheer, raise_sides
from panelflow.hull_files.repair.pipeline import Skin
from panelflow.hull_files.repair.transom import find_transom


@dataclass(frozen=True, eq=False)
class Part:
    surface: Surface  # About its own centreplane.
    y: float  # Of that plane.
    repairs: list[str]
    warnings: list[str]
    doubts: list[str]


def split_hulls(skin: Skin, level: float) -> list[Part]:
    """The longest comes first, since the first body sets the reference length."""
    lanes = _lanes(skin, level)
    walls = [None, *((left[1] + right[0]) / 2 for left, right in pairwise(lanes)), None]
    parts = []
    for (inner, outer), between in zip(lanes, pairwise(walls), strict=True):
        half = skin.half and inner == 0
        offset = 0.0 if half or not skin.half else (inner + outer) / 2
        repaired = _within(skin.vertices, skin.triangles, between, offset)
        doubts = volume_doubts(repaired, _within(*skin.unrepaired, between, offset), level, half)
        parts.append(replace(_finished(*repaired, level, half), y=offset, doubts=doubts))
    return sorted(parts, key=lambda part: -np.ptp(wetted(part.surface, -level).vertices[:, 0]))


def _within(
    vertices: Floats, triangles: Ints, walls: tuple[float | None, float | None], offset: float
) -> tuple[Floats, Ints]:
    for y, keep_above in zip(walls, (True, False), strict=True):
        if y is not None:
            cut = clip(vertices, triangles, axis=1, level=y, keep_above=keep_above)
            vertices, triangles = cut.vertices, cut.triangulated()[0]
    return without_unused(vertices - np.array([0, offset, 0]), triangles)


def _finished(vertices: Floats, triangles: Ints, level: float, half: bool) -> Part:
    repairs, added = [], 0.0
    vertices, triangles, warnings = without_appendages(vertices, triangles, level, half)
    if (sheer := low_sheer(vertices, triangles, level)) is not None:
        vertices, triangles = raise_sides(vertices, triangles, sheer)
        added = float(vertices[:, 2].max()) - sheer
        repairs.append(
            f"extended the sides upright from {max(sheer - level, 0):.3g} m above the water, "
            "for lack of freeboard"
        )
    transom = find_transom(vertices, triangles, level)
    surface = Surface(vertices, triangles, transom, half, added_topsides=added)
    wet = wetted(surface, -level)
    if not buoyancy(wet.vertices, wet.triangles).volume > 1e-3 * np.ptp(wet.bounds, axis=0).prod():
        raise Unreadable("part of it encloses no volume under water. Export the hull alone, whole.")
    _check_one_waterline(wet)
    return Part(surface, 0.0, repairs, warnings, [])


def _check_one_waterline(wet: Surface) -> None:
    """The grid goes round the outside of a hull's waterline, and would miss any water within."""
    whole, (low, high) = wet.whole(), wet.bounds
    x = np.linspace(low[0], high[0], 202)[1:-1]
    seen = cast_across(whole.vertices, whole.triangles, x, np.array([1e-3 * low[2]]))
    afloat = np.flatnonzero(np.isfinite(seen.low[:, 0]))
    if high[2] < 0 or not len(afloat):
        return
    widths = (seen.high - seen.low)[afloat, 0]
    envelope = np.interp(np.arange(afloat[0], afloat[-1] + 1), afloat, widths).sum()
    if seen.thickness.sum() < 0.8 * envelope:
        raise Unreadable(
            "it has open water between waterlines that are joined under water or lie in tandem, "
            "which the grid cannot reach. Remove what joins them, such as a foil, or give it as a "
            "submerged body of its own."
        )


def _lanes(skin: Skin, level: float) -> list[tuple[float, float]]:
    """The ranges of y that hold something under water."""
    cut = clip(skin.vertices, skin.triangles, axis=2, level=level)
    y = cut.vertices[cut.faces, 1]
    order = np.argsort(y.min(axis=1))
    low, high = y.min(axis=1)[order], np.maximum.accumulate(y.max(axis=1)[order])
    apart = 0.002 * np.ptp(cut.vertices[cut.faces, 0])
    gaps = np.flatnonzero(low[1:] - high[:-1] > apart) if skin.half else np.empty(0, dtype=int)
    lanes = list(zip(low[np.r_[0, gaps + 1]].tolist(), high[np.r_[gaps, -1]].tolist(), strict=True))
    return [(0.0 if abs(inner) < apart else inner, outer) for inner, outer in lanes]
