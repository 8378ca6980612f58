"""A hull's bottom as a height over the plan, between the lines where planing water leaves it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from panelflow.arrays import Bools, Floats
from panelflow.geometry.hydrostatics import wetted
from panelflow.geometry.sections import plane_cut
from panelflow.geometry.surface import Body, Surface, unit_normals

_STATIONS, _BUTTOCKS = 121, 161
_PLANING_PART = 0.6  # Of the length, from the transom.
_TALLEST_STRAKE = 0.05  # Of the beam. A taller wall is the hull's side.
_SKEG = 0.05  # Of the beam, to each side.
_WALLS = np.radians([20, 26, 15])  # By which a wall may be taken as steeper than the bottom.
_KNUCKLE, _BILGE = 0.01, 0.35  # Of the beam, round the girth on each side of a point.


@dataclass(frozen=True, eq=False)
class Bottom:
    """Of one hull, at rest. In metres, with x and z the vessel's, and y from the hull's origin."""

    x: Floats  # Stations, from the transom forward.
    y: Floats
    z: Floats  # [station, buttock]. Beyond a chine, it stays at the chine's height.
    chines: Floats  # [station, side]: the least and the greatest y of the bottom.
    hardness: float  # The share of the after sections' turn of bilge that two knuckles make.

    @property
    def length(self) -> float:
        return float(self.x[-1] - self.x[0])

    @property
    def planing_part(self) -> slice:
        return slice(round(_PLANING_PART * len(self.x)))

    @property
    def edges(self) -> tuple[float, float]:
        """The least and the greatest y of the chines, along the part that planes."""
        chines = self.chines[self.planing_part]
        return float(chines.min()), float(chines.max())

    @property
    def beam(self) -> float:
        return self.edges[1] - self.edges[0]

    @property
    def transom_beam(self) -> float:
        return float(self.chines[0, 1] - self.chines[0, 0])

    @property
    def keel(self) -> Floats:
        return self.z.min(axis=1)

    @property
    def keel_angle(self) -> float:
        """Radians, bow up, of the keel's after half."""
        half = len(self.x) // 2
        return float(np.arctan(np.polyfit(self.x[:half], self.keel[:half], 1)[0]))

    @property
    def deadrise(self) -> float:
        """Radians, amidships, of the wedge that has the same breadth and area under the chines."""
        at = int(np.searchsorted(self.x, self.x[0] + self.length / 2))
        low, high = self.chines[at]
        heights = np.interp(np.linspace(low, high, 101), self.y, self.z[at])
        return float(np.arctan2(4 * (heights.mean() - heights.min()), high - low))

    def heights(self, x: Floats, y: Floats) -> Floats:
        """[x, y]. Aft of the transom the buttocks run straight on."""
        across = np.array([np.interp(y, self.y, row) for row in self.z])
        place = (x - self.x[0]) / (self.x[1] - self.x[0])
        below = np.floor(place).astype(int).clip(0, len(self.x) - 2)
        return across[below] + (place - below)[:, None] * (across[below + 1] - across[below])


def bottom_of(body: Body) -> Bottom:
    return _bottom(body.surface, body.origin[0], body.origin[2])


@lru_cache(maxsize=8)
def _bottom(surface: Surface, shift: float, lift: float) -> Bottom:
    skin = surface.whole()
    vertices, shell = skin.vertices + np.array([0, 0, lift]), skin.triangles[~skin.transom]
    first, last = vertices[shell, 0].min(axis=1), vertices[shell, 0].max(axis=1)
    (aft, whole_from), bow = _transom_edge(surface, lift), wetted(surface, lift).bounds[1, 0]
    fore = min(bow + 0.05 * (bow - aft), last.max())
    x = np.linspace(aft, fore, _STATIONS)
    y = np.linspace(skin.bounds[0, 1], skin.bounds[1, 1], _BUTTOCKS)
    margin = 1e-4 * (fore - aft)
    cut_at = x.clip(whole_from + margin, fore - margin)
    cuts = (plane_cut(vertices, shell[(first <= at) & (last > at)], 0, at) for at in cut_at)
    sections = [_underside(each) for each in cuts]
    chines = _fairest_chines(sections)
    z = np.array(
        [np.interp(y.clip(*ends), *each) for ends, each in zip(chines, sections, strict=True)]
    )
    after_half = zip(chines[: len(x) // 2], sections, strict=False)
    hardness = [_hardness(*each, high, high - low) for (low, high), each in after_half]
    if behind := int(np.count_nonzero(x < whole_from)):  # Across a curved or a pointed transom.
        slope = (z[behind + 2] - z[behind]) / (x[behind + 2] - x[behind])
        z[:behind] = z[behind] + np.outer(x[:behind] - x[behind], slope)
    return Bottom(x + shift, y, z, chines, float(np.median(hardness)))


def _transom_edge(surface: Surface, lift: float) -> tuple[float, float]:
    """The mean and the greatest x of the bottom's after edge."""
    skin = wetted(surface, lift)
    down = (unit_normals(skin.vertices, skin.triangles)[:, 2] < -0.7) & ~skin.transom
    edge = skin.vertices[np.intersect1d(skin.triangles[down], skin.triangles[skin.transom]), 0]
    if not len(edge):
        edge = skin.bounds[:1, 0]
    return float(edge.min() + edge.max()) / 2, float(edge.max())


def _underside(segments: Floats) -> tuple[Floats, Floats]:
    """The y and z of a section as seen from below."""
    if not len(segments):
        return np.array([-1e-9, 1e-9]), np.zeros(2)
    y, z = segments.T[1:]
    gap = 1e-6 * max(np.ptp(y), 1e-6)
    across = np.unique(np.round(y / gap)) * gap
    across = np.unique(np.add.outer(across, [-2 * gap, 2 * gap]))[1:-1]
    if len(across) < 2:
        return np.array([-1e-9, 1e-9]) + y.mean(), np.full(2, z.min())
    if len(across) > 2000:
        across = np.linspace(across[0], across[-1], 2000)
    along = (across[:, None] - y[0]) / np.where(y[1] == y[0], 1e-300, y[1] - y[0])
    heights = np.where((along >= 0) & (along <= 1), z[0] + along.clip(0, 1) * (z[1] - z[0]), np.inf)
    lowest = heights.min(axis=1)
    return across, np.where(np.isfinite(lowest), lowest, z.max())


def _fairest_chines(sections: Sequence[tuple[Floats, Floats]]) -> Floats:
    """A strake near the angle of a wall would count as one here and as bottom there. So the angle
    is taken that gives chines with no jumps."""
    tried = []
    for wall in _WALLS:
        chines = np.array([_chines(*each, wall) for each in sections])
        kinks = np.abs(np.diff(chines[: round(_PLANING_PART * len(chines))], 2, axis=0))
        tried.append((kinks.sum(), chines))
        if kinks.max() < _KNUCKLE * np.ptp(chines):
            return chines
    return min(tried, key=lambda each: each[0])[1]


def _chines(y: Floats, z: Floats, steeper: float) -> tuple[float, float]:
    """Outward from the keel, the foot of the first wall on each side."""
    angles, order = np.arctan2(np.diff(z), np.diff(y)), np.argsort(np.abs(np.diff(z) / np.diff(y)))
    covered = np.cumsum(np.diff(y)[order])
    usual = abs(angles[order[np.searchsorted(covered, 0.35 * covered[-1])]])
    wall, tall = usual + steeper, _TALLEST_STRAKE * float(np.ptp(y))
    keels = np.flatnonzero(z <= z.min() + 1e-4 * np.ptp(y))
    # A skeg's wall is no chine, so none is sought near the keel.
    beside = np.searchsorted(y, y[keels].mean() + _SKEG * np.ptp(y) * np.array([-1, 1]))
    starboard, port = min(keels[0], beside[0]), max(keels[-1], beside[1] - 1)
    high = port + _foot_of_wall(angles[port:] > wall, np.diff(z)[port:], tall)
    low = starboard - _foot_of_wall(
        -angles[:starboard][::-1] > wall, -np.diff(z)[:starboard][::-1], tall
    )
    return float(y[low]), float(y[high])


def _foot_of_wall(steep: Bools, rises: Floats, tall: float) -> int:
    """How many pieces lie before the first run of steep ones that is tall, or that ends them."""
    foot, height = 0, 0.0
    for index, (is_steep, rise) in enumerate(zip(steep, rises, strict=True)):
        foot, height = (foot, height + rise) if is_steep else (index + 1, 0.0)
        if height > tall:
            break
    return foot


def _hardness(y: Floats, z: Floats, chine: float, beam: float) -> float:
    """Near 1 for one or two chines. Round bilges turn by degrees, even in coarse facets."""
    if not beam > 0:
        return 1.0
    points, step = y + 1j * z, _KNUCKLE * beam / 4
    if y[-1] - chine < _KNUCKLE * beam:  # An upright side is not seen from below.
        points = np.append(points, points[-1] + 1j * beam)
    girth = np.r_[0, np.cumsum(np.abs(np.diff(points)))]
    middle = np.interp(chine, y, girth[: len(y)])
    along = np.arange(middle - _BILGE * beam, min(middle + _BILGE * beam, girth[-1]), step)
    angles = np.angle(np.diff(np.interp(along, girth, points)))
    turns, knuckles = angles[8:] - angles[:-8], 0.0
    for _ in range(2):
        at = int(turns.argmax())
        knuckles += turns[at]
        turns[max(at - 8, 0) : at + 9] = 0
    return float(min(knuckles / max(angles[-1] - angles[0], 1e-9), 1.0))
