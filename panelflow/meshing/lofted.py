"""Quadrilaterals on a loft, recut at each attitude but always alike in number and order."""

import numpy as np

from panelflow.arrays import Bools, Floats, Ints
from panelflow.errors import SolveError
from panelflow.geometry.surface import grid_quads


def cut_loft(
    sections: Floats, chine: int | None, closed: bool, stations: Floats, rows: int
) -> tuple[Floats, Ints]:
    """Vertices and faces of the part under z = 0.

    `sections` is [station, girth, coordinate], already at its attitude; coordinates after x, y
    and z are carried along. `stations` are fractions of the wetted length, from the stern.
    """
    sections = _at_stations(sections, stations)
    if not closed:
        upright = sections[:, -1:].copy()
        upright[..., 2] = np.maximum(upright[..., 2], 0) + np.ptp(sections[..., 0])
        sections = np.concatenate([sections, upright], axis=1)
    steps = np.linalg.norm(np.diff(sections[..., 1:3], axis=1), axis=2)
    girth = np.concatenate([np.zeros((len(sections), 1)), np.cumsum(steps, axis=1)], axis=1)
    wet_girth, pierces = _wet_girth(sections[..., 2], girth)

    if chine is None:
        fractions = np.linspace(0, 1, rows + 1) if closed else _finer_at_ends(rows)
        wanted = wet_girth[:, None] * fractions
    else:
        # Where the chine lifts clear, its row stays just under the waterline.
        knuckle = np.minimum(girth[:, chine], 0.92 * wet_girth)[:, None]
        side_rows = max(2, round(0.4 * rows))
        bottom = knuckle * np.linspace(0, 1, max(2, rows - side_rows) + 1)
        side = knuckle + (wet_girth[:, None] - knuckle) * _finer_at_ends(side_rows)[1:]
        wanted = np.hstack([bottom, side])

    points = _along_girth(sections, girth, wanted)
    points[pierces, -1, 2] = 0
    return points.reshape(-1, points.shape[2]), grid_quads(*wanted.shape)


def _finer_at_ends(rows: int) -> Floats:
    even = np.linspace(0, 1, rows + 1)
    return (even + (1 - np.cos(np.pi * even)) / 2) / 2


def _at_stations(sections: Floats, stations: Floats) -> Floats:
    keel = sections[:, 0, 2]
    wet = np.flatnonzero(keel < 0)
    if len(wet) < 2:
        raise SolveError("a body has lifted out of the water")
    index = np.arange(len(keel), dtype=float)
    ends = [float(wet[0]), float(wet[-1])]
    for end, (inside, outward) in enumerate([(wet[0], -1), (wet[-1], 1)]):
        if 0 <= inside + outward < len(keel):
            ends[end] += outward * keel[inside] / (keel[inside] - keel[inside + outward])
    x = sections[:, 0, 0]
    aft, fore = np.interp(ends, index, x)
    position = np.interp(aft + stations * (fore - aft), x, index)
    below = np.minimum(position.astype(int), len(keel) - 2)
    share = (position - below)[:, None, None]
    return sections[below] * (1 - share) + sections[below + 1] * share


def _wet_girth(heights: Floats, girth: Floats) -> tuple[Floats, Bools]:
    """The girth at which each section reaches z = 0, and whether it does."""
    dry = heights >= -1e-12
    pierces = np.asarray(dry.any(axis=1))
    station = np.arange(len(heights))
    above = np.maximum(dry.argmax(axis=1), 1)
    low, high = heights[station, above - 1], heights[station, above]
    share = np.clip(-low / np.maximum(high - low, 1e-300), 0, 1)
    crossing = girth[station, above - 1] * (1 - share) + girth[station, above] * share
    return np.where(pierces, crossing, girth[:, -1]), pierces


def _along_girth(sections: Floats, girth: Floats, wanted: Floats) -> Floats:
    below = (girth[:, None, 1:-1] <= wanted[:, :, None]).sum(axis=2)
    station = np.arange(len(sections))[:, None]
    start, end = girth[station, below], girth[station, below + 1]
    share = np.clip((wanted - start) / np.maximum(end - start, 1e-300), 0, 1)[..., None]
    return sections[station, below] * (1 - share) + sections[station, below + 1] * share
