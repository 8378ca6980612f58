"""Generated hulls of the kinds that people bring: workboats, tugs, barges, chine boats, dories."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from panelflow.arrays import Floats
from panelflow.geometry.surface import both_sides, grid_quads

_ALONG = np.linspace(0, 1, 41)


def lines_through(x: Floats, corners: list[tuple[Any, Any]]) -> Floats:
    """[station, corner, xyz], from the y and z of each corner, which run from keel to sheer."""
    return np.stack([np.stack(np.broadcast_arrays(x, y, z), -1) for y, z in corners], axis=1)


def _taper(start: float, power: float) -> Floats:
    """From 1 at that fraction of the length to 0 at the bow."""
    return np.asarray(1 - ((_ALONG - start) / (1 - start)).clip(0) ** power)


def _with_raked_stem(points: Floats, rake: float) -> Floats:
    forward = ((_ALONG - 0.6) / 0.4).clip(0)[:, None] ** 2
    points[..., 0] += rake * forward * (points[..., 2] - points[..., 2].max())
    return points


def workboat(edge: float, ramp: Callable[[Floats], Floats]) -> Floats:
    """40 by 9.6 m, with two chines. The bottom rises to the transom's edge at the height `edge`."""
    rise = ramp((1 - _ALONG / 0.3).clip(0))
    keel, breadth, sheer = edge * rise, 4.8 * _taper(0.6, 2.2), 5.2
    lift = 1 - 0.8 * rise + 1.2 * (1 - _taper(0.65, 2))
    corners = [(0, keel), (0.88 * breadth, keel + 0.35 * lift), (breadth, keel + 0.95 * lift)]
    return _with_raked_stem(lines_through(40 * _ALONG, [*corners, (breadth, sheer)]), 0.35)


def flat_stern() -> Floats:
    return workboat(1.9, lambda aft: aft)


def ramped_stern() -> Floats:
    return workboat(2.5, lambda aft: aft**2 * (3 - 2 * aft) * 0.6 + 0.4 * aft)


def tug() -> Floats:
    """28 by 8.4 m, with round bilges and a broad counter."""
    aft = (1 - _ALONG / 0.45).clip(0)
    keel, breadth = 3.1 * aft**1.6, 4.2 * _taper(0.5, 2.3) * (1 - 0.3 * aft**3)
    round_bilge = np.linspace(0, np.pi / 2, 9)
    corners = [
        (breadth * np.sin(at) ** 0.8, keel + (3.8 - keel) * (1 - np.cos(at) ** 0.8))
        for at in round_bilge
    ]
    return _with_raked_stem(lines_through(28 * _ALONG, [*corners, (breadth, 5.6)]), 0.3)


def raked_barge(rake: float = 20.0) -> Floats:
    """A box of 48 by 9 m, with a bow rake of 24 degrees and this one at the stern."""
    run = 2.6 / np.tan(np.radians(rake))
    x, keel = np.array([0, run, 40.5, 48]), np.array([2.6, 0, 0, 3.3])
    return lines_through(x, [(0, keel), (4.5, keel), (4.5, 4.0)])


def spoon_barge() -> Floats:
    """50 by 10 m, with curved rakes, cut bilges, and a bow that is rounded in plan."""
    aft, fore = (1 - _ALONG / 0.2).clip(0), ((_ALONG - 0.8) / 0.2).clip(0)
    keel, breadth = 2.7 * aft**1.7 + 3.4 * fore**2.2, 5 * (1 - 0.55 * fore**2.5)
    corners = [(0, keel), (breadth - 0.4, keel), (breadth, keel + 0.4), (breadth, 4.3)]
    return lines_through(50 * _ALONG, corners)


def chine_boat() -> Floats:
    """12 by 3.6 m, with 15 degrees of deadrise and a deep transom."""
    fore, narrowing = 1 - _taper(0.45, 2.5), 1 - 0.08 * (1 - _ALONG / 0.4).clip(0) ** 2
    keel, chine = 0.5 * (1 - _taper(0.7, 3)), 1.6 * _taper(0.45, 2.5) * narrowing
    corners = [(0, keel), (chine, 0.43 + 0.65 * fore), (1.8 * _taper(0.5, 3) * narrowing, 1.9)]
    return _with_raked_stem(lines_through(12 * _ALONG, corners), 0.6)


def dory() -> Floats:
    """6 by 1.7 m, with a narrow rockered bottom, flared sides and a raked tombstone."""
    across = 1 - (2 * (0.04 + 0.96 * _ALONG) - 1) ** 2
    rocker = 0.1 * (2 * _ALONG - 1) ** 2
    points = lines_through(
        5 * _ALONG, [(0, rocker), (0.45 * across, rocker), (0.85 * across, 0.75)]
    )
    points[..., 0] += 0.8 * (2 * _ALONG[:, None] - 1) ** 3 * points[..., 2]
    return points


def as_body(points: Floats, solid: bool = True) -> dict[str, Any]:
    """The keys of a body. An open shell has neither deck nor transom."""
    centre = np.array([1.0, 0.0, 1.0])
    if solid:
        points = np.concatenate([points, points[:, -1:] * centre], axis=1)
    ends = [points[:1] * centre] if solid else []
    points = np.concatenate([*ends, points, points[-1:] * centre])
    vertices, faces = both_sides(points.reshape(-1, 3), grid_quads(*points.shape[:2]))
    faces = faces[vertices[faces, 1].any(axis=1)]
    return {"vertices": vertices, "faces": faces}


@dataclass(frozen=True)
class Kind:
    lines: Callable[[], Floats]
    draught: float  # Metres.
    froude: tuple[float, float, float]  # Its ordinary speeds: slow, usual and fast.


KINDS = {
    "flat stern": Kind(flat_stern, 2.4, (0.2, 0.26, 0.32)),
    "ramped stern": Kind(ramped_stern, 2.3, (0.2, 0.26, 0.32)),
    "tug": Kind(tug, 3.0, (0.22, 0.28, 0.34)),
    "raked barge": Kind(raked_barge, 2.0, (0.16, 0.19, 0.22)),
    "spoon barge": Kind(spoon_barge, 2.1, (0.16, 0.19, 0.22)),
    "chine boat": Kind(chine_boat, 0.65, (0.3, 0.4, 0.5)),
    "dory": Kind(dory, 0.22, (0.25, 0.32, 0.4)),
}
