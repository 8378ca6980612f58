"""What keeps a free-form change fair: the lines stay convex wherever the start's are.

A line's sag at a point is how far it lies inside the chord between two points either side: positive
in a hollow. Only half-breadths change, so every sag is linear in the control values.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Floats
from panelflow.geometry.breadths import cast_across
from panelflow.geometry.sheer import deck_edge
from panelflow.vessel.reshaping import Reshaping

_STATIONS, _WET_LEVELS, _DRY_LEVELS = 49, 16, 4
_SPANS = (1, 2, 4, 8, 16)  # From the point to each end of the chord, in stations or levels.
_CURVE_KEPT = 0.25  # Of a convex line's sag, so that no flat lies between two shoulders.
_FACETS = 1e-4  # Of the beam: the sag that a mesh's own facets may make.
_DEEPER_BY = 2e-3  # Of the beam: the most by which a hollow in plan may deepen.


@dataclass(frozen=True)
class Inequalities:
    """room + slopes @ controls >= 0"""

    room: Floats
    slopes: Floats

    def margins(self, controls: Floats) -> Floats:
        return self.room + self.slopes @ controls


def fair_lines(change: Reshaping, limit: float) -> Inequalities:
    """Of the waterlines, the sheer in plan and the sections. Margins are fractions of the beam."""
    body, whole = change.body, change.body.surface.whole()
    (aft, starboard, keel), (fore, port, top) = whole.bounds
    level = min(-body.origin[2], top)
    x = aft + (fore - aft) * np.linspace(0.002, 0.998, _STATIONS)
    wet = keel + (level - keel) * np.linspace(0.02, 1, _WET_LEVELS)
    z = np.union1d(wet, np.linspace(level, top, _DRY_LEVELS + 1)[:-1])
    seen = cast_across(whole.vertices, whole.triangles, x, z)
    y = np.where(seen.high > seen.low, (seen.high - seen.low) / 2, np.nan)
    points = np.stack(np.broadcast_arrays(x[:, None], y, z), axis=-1)
    sheer = deck_edge(body) - np.array(body.origin)
    sheer[:, 1] = np.abs(sheer[:, 1])
    found = [
        *_sags(change, points.transpose(1, 0, 2), axis=0),
        *_sags(change, sheer[None, :: max(len(sheer) // _STATIONS, 1)], axis=0),
        *_sags(change, points, axis=2),
    ]
    room = np.concatenate([each.room for each in found])
    slopes = np.vstack([each.slopes for each in found])
    within_reach = room < limit * np.abs(slopes).sum(axis=1)
    return Inequalities(
        room[within_reach] / (port - starboard), slopes[within_reach] / (port - starboard)
    )


def _sags(change: Reshaping, lines: Floats, axis: int) -> Iterator[Inequalities]:
    """`lines` is [line, point, xyz], each running along `axis`, with NaN for y off the hull."""
    beam = float(np.ptp(change.body.surface.bounds[:, 1]))
    shares = change.form.basis(lines.reshape(-1, 3)).reshape(*lines.shape[:2], change.form.size)
    for span in (each for each in _SPANS if 2 * each < lines.shape[1]):
        thirds = (np.s_[:, : -2 * span], np.s_[:, span:-span], np.s_[:, 2 * span :])
        first, middle, last = (lines[each][..., axis] for each in thirds)
        way = (middle - first) / (last - first)
        terms = [
            weight * lines[each][..., 1]
            for weight, each in zip((1 - way, -np.ones_like(way), way), thirds, strict=True)
        ]
        on_hull = np.isfinite(sag := terms[0] + terms[1] + terms[2])
        slopes = sum(t[..., None] * shares[each] for t, each in zip(terms, thirds, strict=True))
        sag, slopes, own = sag[on_hull], np.asarray(slopes)[on_hull], shares[thirds[1]][on_hull]
        # A hollow may scale with the breadth, as flare does when a section is widened.
        kept = np.where(sag > 0, 1.0, _CURVE_KEPT) * sag
        yield Inequalities(kept - sag + _FACETS * beam, kept[:, None] * own - slopes)
        if axis == 0:
            yield Inequalities(np.full((sag > 0).sum(), _DEEPER_BY * beam), -slopes[sag > 0])
