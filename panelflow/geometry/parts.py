"""From a clean skin to bodies: one for each hull that the file holds."""

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.geometry.clipping import clip, without_unused
from panelflow.geometry.repair.openings import raise_sides
from panelflow.geometry.repair.pipeline import Skin
from panelflow.geometry.repair.topology import edges_of
from panelflow.geometry.repair.transom import find_transom
from panelflow.geometry.surface import Surface, area_vectors

# Of the length: how high the sides must reach, for a hull to sink and trim.
FREEBOARD = 0.04


def split_hulls(skin: Skin, level: float) -> tuple[list[tuple[Surface, float]], list[str]]:
    """Each hull about its own centreplane, with that plane's y; and what was done on the way."""
    hulls, repairs = [], []
    lanes = _lanes(skin, level)
    for index, (inner, outer) in enumerate(lanes):
        vertices, triangles = skin.vertices, skin.triangles
        half = skin.half and inner == 0
        bounds = [((lanes[index - 1][1] + inner) / 2, True)] if index else []
        bounds += [((outer + lanes[index + 1][0]) / 2, False)] if index + 1 < len(lanes) else []
        for y, keep_above in bounds:
            cut = clip(vertices, triangles, axis=1, level=y, keep_above=keep_above)
            vertices, triangles = cut.vertices, cut.triangulated()[0]
        offset = 0.0 if half or not skin.half else (inner + outer) / 2
        vertices, triangles = without_unused(vertices - np.array([0, offset, 0]), triangles)
        vertices, triangles = _with_freeboard(vertices, triangles, level, half, repairs)
        hulls.append(
            (Surface(vertices, triangles, find_transom(vertices, triangles, level), half), offset)
        )
    return hulls, repairs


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


def _with_freeboard(
    vertices: Floats, triangles: Ints, level: float, half: bool, repairs: list[str]
) -> tuple[Floats, Ints]:
    length = np.ptp(vertices[:, 0])
    top = vertices[:, 2].max()
    if top < level - 1e-4 * length:
        return vertices, triangles
    if top < level:  # Rounding in the file; the sides were meant to reach the water.
        vertices = np.where(
            (vertices[:, 2:] > top - 1e-7 * length) & np.array([0, 0, 1], bool), level, vertices
        )
        top = level
    edges = edges_of(triangles)
    rim = vertices[edges.ends[edges.lone]]
    rim = rim[
        (rim[..., 2].min(axis=1) > level - 1e-7 * length) & ~(half & ~rim[..., 1].any(axis=1))
    ]
    # The sheer is the lowest level at which much of the length is open, or else the deck.
    runs = np.abs(rim[:, 1, 0] - rim[:, 0, 0])
    order = np.argsort(rim[..., 2].min(axis=1))
    is_open = np.cumsum(runs[order]) > 0.3 * length
    sheer = rim[order[is_open.argmax()], :, 2].min() if is_open.any() else top
    lowest = rim[runs > 0, :, 2].min() if is_open.any() else top
    if sheer - level > 0.02 * length or (top - level > 0.02 * length and not is_open.any()):
        return vertices, triangles
    areas = area_vectors(vertices, triangles)
    if (
        not is_open.any()
        and -areas[vertices[triangles, 2].min(axis=1) > top - 1e-6 * length, 2].sum()
        > 0.5 * areas[areas[:, 2] < 0, 2].sum()
    ):
        return vertices, triangles  # Rounded on top like a submarine, with no deck to raise.
    cut_at = max(level, lowest if is_open.any() else top)
    repairs.append(
        f"extended the sides upright from {cut_at - level:.3g} m above the water, for lack of freeboard"
    )
    return without_unused(*raise_sides(vertices, triangles, cut_at, FREEBOARD * length))
