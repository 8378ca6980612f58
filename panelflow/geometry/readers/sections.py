"""A skin through transverse sections, faired between their points but sharp at chines."""

from itertools import pairwise

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.geometry.readers.soup import Soup, Unreadable
from panelflow.geometry.surface import grid_quads

_ALONG, _AROUND = 120, 64


def distances_along(points: Floats) -> Floats:
    return np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))])


def knuckles(points: Floats) -> Ints:
    """Where a curve turns sharply, and far more than at the points on either side."""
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
    """Shape-preserving cubics, which start afresh at each break."""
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
    return _skin(np.concatenate([points[:1] * flat, points, points[-1:] * flat]))


def _skin(points: Floats) -> Soup:
    quads = grid_quads(*points.shape[:2])
    triangles = np.vstack([quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]])
    vertices = points.reshape(-1, 3)
    corners = vertices[triangles]
    has_area = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]).any(axis=1)
    return Soup(vertices, triangles[has_area & corners[..., 1].any(axis=1)])


def skin_through(sections: list[tuple[float, Floats]], fair: bool, closed: bool = False) -> Soup:
    """Sections are (x, points [y, z]). Unless `closed`, each is a half, from the keel up."""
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
    if not closed:
        sections = [(at, _without_mirror_image(points)) for at, points in sections]
    curves = [
        _without_repeats(np.vstack([p, p[:1]]) if closed else _keel_to_sheer(p))
        for _, p in sections
    ]

    for at, curve, (_, points) in zip(x, curves, sections, strict=True):
        sides = np.sign(points[points[:, 0] != 0, 0])
        falls = -np.diff(curve[:, 1]).clip(None, 0).sum()
        if not closed and (
            np.count_nonzero(np.diff(sides)) > 2 or falls > 0.8 * np.ptp(curve[:, 1]) > 0
        ):
            raise Unreadable(
                f"the points of the station at {at:g} are out of order. Give one side, from the "
                "keel to the sheer."
            )

    if not closed:
        _check_sides_alike(sections, curves)

    # Chines are joined up where the sections agree on how many they have.
    breaks = [knuckles(curve) if len(curve) > 2 else np.empty(0, dtype=int) for curve in curves]
    chines = int(np.bincount([len(found) for found in breaks]).argmax())
    girths = [distances_along(curve) for curve in curves]
    known = [at for at, found in enumerate(breaks) if len(found) == chines and len(curves[at]) > 1]
    if not known:
        raise Unreadable("its sections have too few points. Give two or more at each station.")
    shares = np.array([girths[at][[0, *breaks[at], -1]] / girths[at][-1] for at in known])
    around = subdivided(shares.mean(axis=0), _AROUND)
    rings = []
    for at, (curve, girth) in enumerate(zip(curves, girths, strict=True)):
        if len(curve) == 1:
            rings.append(curve.repeat(len(around), axis=0))
            continue
        own = shares[np.abs(np.array(known) - at).argmin()]
        wanted = np.interp(around, shares.mean(axis=0), own) * girth[-1]
        rings.append(
            faired(girth, curve, breaks[at] if fair else np.arange(1, len(curve) - 1), wanted)
        )

    hull = np.array(rings)
    if fair:
        along = subdivided(x, _ALONG)
        x, hull = along, faired(x, hull, np.empty(0, dtype=int), along)
    points = np.concatenate([np.broadcast_to(x[:, None, None], (*hull.shape[:2], 1)), hull], axis=2)
    if not closed:
        return half_skin(points)
    ends = points[[0, -1]].mean(axis=1, keepdims=True).repeat(points.shape[1], axis=1)
    return _skin(np.concatenate([ends[:1], points, ends[1:]]))


def _without_repeats(points: Floats) -> Floats:
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    return points[np.concatenate([[True], steps > 1e-9 * steps.sum()])]


def _check_sides_alike(sections: list[tuple[float, Floats]], port: list[Floats]) -> None:
    """Only the port side is used, so a starboard side that differs must not pass unseen."""

    def area(curve: Floats) -> float:
        return float(np.trapezoid(curve[:, 0], curve[:, 1]))

    allowed = 0.02 * max(map(area, port))
    astray = 0.05 * max(curve[:, 0].max() for curve in port)
    for (at, points), curve in zip(sections, port, strict=True):
        if min(points[:, 0].max(), -points[:, 0].min()) <= astray:
            continue  # One side, which may stray a little over the centreplane.
        mirrored = _keel_to_sheer(points * np.array([-1, 1]))
        if abs(area(curve) - area(mirrored)) > allowed:
            raise Unreadable(
                f"port and starboard are unlike at the station at {at:g}. Give one side, from the "
                "centreplane; or export an asymmetric demihull as a mesh."
            )


def _without_mirror_image(points: Floats) -> Floats:
    """The port points alone, where they run one way and starboard only repeats them."""
    from scipy.spatial import KDTree

    port, starboard = (points[side * points[:, 0] >= 0] * np.array([side, 1]) for side in (1, -1))
    if not len(port) or len(port) != len(starboard):
        return points
    if KDTree(port).query(starboard)[0].max() > 0.005 * np.ptp(port, axis=0).max():
        return points
    port = port[np.sort(np.unique(port, axis=0, return_index=True)[1])]
    rises = np.diff(port[:, 1])
    return port if (rises >= 0).all() or (rises <= 0).all() else points


def _port_side(ring: Floats) -> Floats:
    """Of a section drawn right round, from its lowest point on the centreplane."""
    onward = np.roll(ring, -1, axis=0)
    crosses = np.flatnonzero(ring[:, 0] * onward[:, 0] < 0)
    share = ring[crosses, :1] / (ring[crosses, :1] - onward[crosses, :1])
    crossings = (ring[crosses] + share * (onward[crosses] - ring[crosses])) * np.array([0, 1])
    ring = np.insert(ring, crosses + 1, crossings, axis=0)
    keel = int(np.where(ring[:, 0] == 0, ring[:, 1], np.inf).argmin())
    ring = np.roll(ring, -keel, axis=0)
    if ring[np.flatnonzero(ring[:, 0])[0], 0] < 0:
        ring = np.roll(ring[::-1], 1, axis=0)
    return ring[: np.argmax(ring[:, 0] < 0)]


def _keel_to_sheer(points: Floats) -> Floats:
    """One side of a section that may be given from either end, whole, or with its deck."""
    if points[:, 0].max() <= 0:
        points = points * np.array([-1, 1])
    elif points[:, 0].min() < -0.01 * points[:, 0].max():
        points = _port_side(points)
    points = np.column_stack([np.maximum(points[:, 0], 0), points[:, 1]])
    if len(points) > 2 and (points[0] == points[-1]).all():
        points = points[:-1]
    if (points[-1, 1], points[-1, 0]) < (points[0, 1], points[0, 0]):
        points = points[::-1]
    steps = np.diff(points, axis=0)
    # A deck runs inboard, nearly level, after the side has risen. A bulb's top is not last.
    is_deck = (steps[:, 0] < 0) & (np.abs(steps[:, 1]) < -0.2 * steps[:, 0])
    rises_to_it = len(steps) > 1 and abs(steps[~is_deck][-1:, 1].sum()) > 0
    last = len(points)
    while rises_to_it and last > 2 and is_deck[last - 2]:
        last -= 1
    turn = steps[last - 2 : last]
    sharp = len(turn) == 2 and turn[0] @ turn[1] < 0.7 * np.prod(np.linalg.norm(turn, axis=1))
    return points[:last] if sharp else points
