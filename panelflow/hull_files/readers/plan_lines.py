"""A skin through a boat's named lines: each faired from end to end, with flat planks between."""

from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Floats
from panelflow.hull_files.readers.sections import faired, half_skin, subdivided
from panelflow.hull_files.readers.soup import Soup, Unreadable

_ALONG, _ACROSS = 120, 24  # Enough for a plank's twist.
_NO_BREAKS = np.empty(0, dtype=int)


@dataclass(frozen=True, eq=False)
class Lines:
    names: list[str]
    stations: list[str]
    x: Floats  # Ascending.
    points: Floats  # [station, line, yz], with NaN for a gap.


def skin_of_lines(lines: Lines) -> Soup:
    points = _without_gaps(lines)
    if len(lines.names) < 2:
        raise Unreadable("it has only one line. Give the keel, any chines and the sheer.")
    x = subdivided(lines.x, _ALONG)
    points = faired(lines.x, points, _NO_BREAKS, x).round(9)  # Or a stem would have breadth.
    steps = np.arange(max(_ACROSS // len(lines.names), 2))
    share = (steps / len(steps))[:, None]
    planks = points[:, :-1, None] * (1 - share) + points[:, 1:, None] * share
    rings = np.concatenate([planks.reshape(len(x), -1, 2), points[:, -1:]], axis=1)
    return half_skin(np.insert(rings, 0, x[:, None], axis=2))


def _without_gaps(lines: Lines) -> Floats:
    """In order from the keel to the sheer."""
    points = lines.points.copy()
    for line, axis in np.ndindex(points.shape[1:]):
        values = points[:, line, axis]
        known = np.flatnonzero(~np.isnan(values))
        if len(known) > 1:
            between = slice(known[0], known[-1] + 1)
            values[between] = faired(lines.x[known], values[known], _NO_BREAKS, lines.x[between])
    y, z = points[..., 0], points[..., 1]
    on_stem = ~(y > 0).any(axis=1, keepdims=True)
    y[np.isnan(y) & on_stem] = 0
    for station, line in np.argwhere(np.isnan(y) != np.isnan(z)):
        if y[station, line] != 0:
            raise Unreadable(
                f"at station {lines.stations[station]}, the line '{lines.names[line]}' lacks its "
                f"{'height' if y[station, line] > 0 else 'half-breadth'}. Fill that in."
            )
    given = ~np.isnan(z)
    if not (whole := given.all(axis=1)).any():
        raise Unreadable("no station has all of its lines. Fill in the gaps of one amidships.")
    # Round a section from the keel, height and half-breadth together only grow.
    order = np.argsort(points[whole].sum(axis=(0, 2)), kind="stable")
    points, given = points[:, order], given[:, order]
    for station in np.flatnonzero(~whole):
        present = np.flatnonzero(given[station])
        if not len(present):
            raise Unreadable(f"station {lines.stations[station]} has no heights. Fill them in.")
        # A line that has ended runs into the next one up, as a chine runs up a raked stem.
        joins = np.searchsorted(present, np.arange(len(order))).clip(None, len(present) - 1)
        points[station] = points[station, present[joins]]
    return points
