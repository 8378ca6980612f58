"""Which way a file's hull points, judged by its shape alone.

Ships are long and symmetric. Below their widest they close gradually, and above it they end
abruptly, in a deck or in nothing.
"""

from dataclasses import dataclass, replace

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.geometry.breadths import cast_across
from panelflow.hull_files import ends
from panelflow.hull_files.readers.soup import Soup, rotation
from panelflow.hull_files.silhouettes import without_spars

_RAYS, _BESIDE = (60, 160), 8
FAR_LESS = 0.5  # Axes so much less likely are not offered: a hull may well float on its side.
_USUAL = {"+z": 0.04, "+y": 0.02}  # These settle it for a box or a tube.
_IN_PLACE = 0.2  # For a file that lies as panelflow exports one.


@dataclass(frozen=True)
class Axes:
    bow: str
    up: str
    likelihood: float  # That `up` points upward; about 3 where all the signs agree.
    bow_is_clear: bool


def ranked_axes(soup: Soup) -> list[Axes]:
    """The likeliest first. The length is taken to lie along the longest side, masts aside."""
    vertices, triangles = without_spars(soup.vertices, soup.triangles)
    soup = replace(soup, vertices=vertices, triangles=triangles)
    along = "xyz"[int(soup.sides.argmax())]
    ups = [sign + axis for axis in "xyz" if axis != along for sign in "+-"]
    if soup.stands_by == "format":
        along, ups = "xy"[int(soup.sides[:2].argmax())], ["+z"]
    return sorted((judged(soup, along, up) for up in ups), key=lambda each: -each.likelihood)


def judged(soup: Soup, along: str, up: str) -> Axes:
    points, triangles = soup.vertices @ rotation("+" + along, up).T, soup.triangles
    _, fit = _centreplane(points, *_sides(points, triangles))
    likelihood = fit + 0.7 * uprightness(points, triangles) + _USUAL.get(up, 0.0)
    in_place = (along, up) == ("x", "+z") and lies_in_place(soup)
    ahead = bow_ahead(points, triangles)
    # Where the shape says little, the bow is where it usually is.
    is_reversed = ahead < (-ends.CLEAR if in_place else -0.1 * ends.CLEAR)
    bow = ("-" if is_reversed else "+") + along
    return Axes(bow, up, likelihood + _IN_PLACE * in_place, abs(ahead) >= ends.CLEAR)


def lies_in_place(soup: Soup) -> bool:
    """Whether it straddles y = 0 evenly, and reaches well under z = 0."""
    (_, right, keel), (_, left, top) = soup.vertices.min(axis=0), soup.vertices.max(axis=0)
    if soup.stands_by == "keys":  # A table holds one side.
        right = -left
    return bool(abs(left + right) < 1e-3 * (left - right) and keel < -0.05 * (top - keel))


def bow_ahead(points: Floats, triangles: Ints) -> float:
    """The evidence that the bow is toward +x, for points with z upward."""
    return ends.bow_evidence(_half_breadths(points, triangles, (ends.STATIONS, ends.LEVELS)))


def whole_beam(points: Floats, triangles: Ints) -> float:
    """Of the ship, if the file holds only half of it."""
    return 2 * float(_half_breadths(points, triangles).max())


def uprightness(points: Floats, triangles: Ints) -> float:
    """From -1, upside down, to 1, for points with x along the ship and z perhaps upward."""
    breadths = _half_breadths(points, triangles)
    # A barge is a box in section, and shows it only by its raked ends.
    lengths = (breadths > 0).sum(axis=0)[None, :].astype(float)
    return _closes_below(breadths) + 0.25 * _closes_below(lengths)


def _closes_below(widths: Floats) -> float:
    """How much wider each row is just below its widest stretch than just above it."""
    widest = widths.max(axis=1, keepdims=True)
    padded = np.pad(widths, [(0, 0), (_BESIDE, _BESIDE)])
    wide, steps = padded >= 0.97 * np.maximum(widest, 1e-300), np.arange(1, _BESIDE + 1)
    below = wide.argmax(axis=1)[:, None] - steps
    above = wide.shape[1] - 1 - wide[:, ::-1].argmax(axis=1)[:, None] + steps
    beside = [
        np.take_along_axis(padded, at % wide.shape[1], axis=1).mean(axis=1) for at in (below, above)
    ]
    return float((beside[0] - beside[1]).sum() / max(widest.sum(), 1e-300))


def _sides(points: Floats, triangles: Ints, rays: tuple[int, int] = _RAYS) -> tuple[Floats, Floats]:
    """Where rays along y enter and leave, as [station, level]; NaN where they miss."""
    x, z = (
        np.linspace(each.min(), each.max(), count + 2)[1:-1]
        for each, count in zip(points.T[::2], rays, strict=True)
    )
    seen = cast_across(points, triangles, x, z)
    hit = np.isfinite(seen.low)
    return np.where(hit, seen.low, np.nan), np.where(hit, seen.high, np.nan)


def _half_breadths(points: Floats, triangles: Ints, rays: tuple[int, int] = _RAYS) -> Floats:
    low, high = _sides(points, triangles, rays)
    plane, _ = _centreplane(points, low, high)
    return np.nan_to_num(np.maximum(np.abs(low - plane), np.abs(high - plane)))


def _centreplane(points: Floats, low: Floats, high: Floats) -> tuple[float, float]:
    """Its y, for a whole ship or half of one; and how well it fits, up to 2."""
    edges = float(points[:, 1].min()), float(points[:, 1].max())
    if (mirrored := _mirrored(edges, low, high)) > 0.6:
        return sum(edges) / 2, 1 + mirrored
    return max(((edge, _cut_along(points, edge)) for edge in edges), key=lambda each: each[1])


def _mirrored(edges: tuple[float, float], low: Floats, high: Floats) -> float:
    """The share of the rays that find the two sides alike.

    Those from one face of the box to the other say little: a flat deck mirrors a flat bottom.
    """
    near = 0.01 * (edges[1] - edges[0])
    unlike = np.abs(low + high - sum(edges)) > 2 * near
    weights = np.where(high - low > edges[1] - edges[0] - near, 0.05, 1) * np.isfinite(low)
    return float(1 - weights[unlike].sum() / max(weights.sum(), 1e-300))


def _cut_along(points: Floats, plane: float) -> float:
    """How well this y serves as the plane in which half a ship was cut."""
    x, y, z = points.T
    width = np.ptp(y)
    # The whole profile lies in a centreplane, but only some of it in a flat bottom or side.
    profile = _outline_area(points[np.abs(y - plane) < 0.01 * width]) / _outline_area(points)
    # Toward its bow a hull closes on its centreplane, while its stem stays high.
    tips = [np.abs(x - end) < 0.05 * np.ptp(x) for end in (x.min(), x.max())]
    narrowing = [np.ptp(z[tip]) / np.ptp(z) - np.abs(y[tip] - plane).max() / width for tip in tips]
    at_zero = abs(plane) < 1e-3 * width
    return float(profile * (0.9 + 0.5 * at_zero) + 0.6 * max(narrowing, key=abs))


def _outline_area(points: Floats) -> float:
    """Of their convex hull, seen from the side."""
    from scipy.spatial import ConvexHull, QhullError

    try:
        return float(ConvexHull(points[:, ::2]).volume)
    except (QhullError, ValueError):
        return 1e-300
