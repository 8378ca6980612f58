"""From a clean skin to bodies: one for each hull that the file holds."""

import numpy as np

from panelflow.geometry.clipping import clip, without_unused
from panelflow.geometry.hydrostatics import buoyancy, wetted
from panelflow.geometry.readers.soup import Unreadable
from panelflow.geometry.repair.freeboard import low_sheer, raise_sides
from panelflow.geometry.repair.pipeline import Skin
from panelflow.geometry.repair.transom import find_transom
from panelflow.geometry.surface import Surface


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
        if (sheer := low_sheer(vertices, triangles, level)) is not None:
            vertices, triangles = raise_sides(vertices, triangles, sheer)
            repairs.append(
                f"extended the sides upright from {max(sheer - level, 0):.3g} m above the water, "
                "for lack of freeboard"
            )
        transom = find_transom(vertices, triangles, level)
        hulls.append((Surface(vertices, triangles, transom, half), offset))
        wet = wetted(hulls[-1][0], -level)
        if (
            not buoyancy(wet.vertices, wet.triangles).volume
            > 1e-3 * np.ptp(wet.bounds, axis=0).prod()
        ):
            raise Unreadable(
                "part of it encloses no volume under water. Export the hull alone, whole."
            )
    # The longest comes first, since the first body sets the reference length.
    return sorted(hulls, key=lambda hull: -np.ptp(wetted(hull[0], -level).vertices[:, 0])), repairs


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
