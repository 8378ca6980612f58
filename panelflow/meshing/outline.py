"""A hull as the free-surface grid sees it: its waterline and the edge of its transom."""

from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Floats, Ints

# Strips that follow a waterline more steeply than this do not converge, so they leave a gap.
STERN_SLOPE = 0.3
BOW_SLOPE = 0.7
BLUNT_GAP = 0.15  # Of the beam.
_STEEPEST_BUTTOCK = 0.4


@dataclass(frozen=True, eq=False)
class TransomEdge:
    """The lower edge of an open transom, as segments that run toward +y along the bottom."""

    segments: Floats  # [segment, end, xyz]
    slopes: Floats  # dz/dx of the buttock that ends on each.

    @property
    def depth(self) -> float:
        return float(-self.segments[..., 2].min())

    def profile(self, y: Floats) -> tuple[Floats, Floats]:
        """The edge's z and the buttock's slope at each y; zero beside the transom."""
        heights, owner = extreme_crossing(self.segments[..., 1], -self.segments[..., 2], y)
        beside = np.isnan(heights)
        return np.where(beside, 0.0, -heights), np.where(beside, 0.0, self.slopes[owner])


@dataclass(frozen=True, eq=False)
class Rim:
    """The waterline, as segments in any order, with the unit normal of the panel under each."""

    segments: Floats  # [segment, end, xyz]
    normals: Floats

    def last_wetted(self, y: Floats) -> tuple[Floats, Floats]:
        """The x at which each buttock leaves the water, or NaN; and the hull's normal there."""
        aft, owner = extreme_crossing(self.segments[..., 1], -self.segments[..., 0], y)
        return -aft, self.normals[owner]


def buttock_slopes(normals: Floats) -> Floats:
    """dz/dx of the bottom, as far as water can leave along it."""
    slopes = normals[:, 0] / np.maximum(-normals[:, 2], 1e-30)
    return np.asarray(np.clip(slopes, -_STEEPEST_BUTTOCK, _STEEPEST_BUTTOCK))


@dataclass(frozen=True, eq=False)
class Outline:
    """Of one hull. Its inner side has the lesser y, which is 0 if only its half is solved."""

    name: str
    x: Floats  # From the stern to the bow.
    inner: Floats
    outer: Floats
    on_centreline: bool
    transom: TransomEdge | None
    trails: bool = False  # Whether strips start behind it, as wide as its lane is at the stern.
    flare: float = 0.0
    rim: Rim | None = None  # Of a hull that is wetted up to the wave.
    astride: bool = False  # Whether it is a whole hull about the vessel's centreplane.

    @property
    def stern(self) -> float:
        return float(self.x[0])

    @property
    def bow(self) -> float:
        return float(self.x[-1])

    def ends(self) -> tuple[float, float]:
        """The y of the stern's middle and of the stem."""
        tail, tip = (self.inner[[0, -1]] + self.outer[[0, -1]]) / 2
        return (0.0, 0.0) if self.on_centreline else (float(tail), float(tip))

    def lane(self, x: Floats, standoff: float) -> tuple[Floats, Floats]:
        """The inner and outer y of the band that the strips go round, `standoff` clear aft."""
        tail, tip = self.ends()
        along = (self.x - self.stern) / (self.bow - self.stern)
        clear = standoff * np.clip((0.4 - along) / 0.2, 0, 1)
        outer = self._side(x, self.outer + clear, tip, tail)
        if self.on_centreline:
            return np.zeros_like(outer), outer
        return -self._side(x, clear - self.inner, -tip, -tail), outer

    def _side(self, x: Floats, waterline: Floats, tip: float, tail: float) -> Floats:
        behind = waterline[0] if self.trails else tail
        reach = np.maximum(x, self.stern) if self.trails else x
        ahead_of_point = reach[:, None] - self.x
        slope = np.where(ahead_of_point > 0, BOW_SLOPE, -STERN_SLOPE)
        eased = (waterline - slope * ahead_of_point).max(axis=1)
        return np.maximum(eased, np.interp(x, self.x, waterline, left=behind, right=tip))

    @property
    def stern_gap(self) -> float:
        """How much of the beam the strips leave uncovered at the stern."""
        closing = STERN_SLOPE * (self.x - self.stern)
        open_width = (self.outer - closing).max() + (-self.inner - closing).max()
        transom_width = self.outer[0] - self.inner[0] if self.transom else 0.0
        beam = (self.outer - self.inner).max()
        return float((open_width - transom_width) / beam) if transom_width < 0.5 * beam else 0.0

    @property
    def blunt(self) -> bool:
        return self.stern_gap > BLUNT_GAP


def outline_of(
    name: str, waterline: Floats, on_centreline: bool, transom: TransomEdge | None
) -> Outline:
    """From waterline segments [segment, end, xyz] in any order, with or without gaps."""
    along, across = waterline[..., 0], waterline[..., 1]
    x = np.unique(along.round(10))
    outer = extreme_crossing(along, across, x)[0]
    inner = np.zeros_like(x) if on_centreline else -extreme_crossing(along, -across, x)[0]
    if transom:  # A trimmed or slightly skew transom must not pinch the end of the waterline.
        at_edge = x <= transom.segments[..., 0].max() + 1e-9
        at_edge[0] = True
        outer[at_edge], inner[at_edge] = outer[at_edge].max(), inner[at_edge].min()
    return Outline(name, x, inner, outer, on_centreline, transom, trails=bool(transom))


def extreme_crossing(along: Floats, values: Floats, at: Floats) -> tuple[Floats, Ints]:
    """The greatest value among the segments that span each position, and whose it is; or NaN."""
    start, end = along[:, 0], along[:, 1]
    position = at[:, None]
    spans = (position >= np.minimum(start, end) - 1e-9) & (
        position <= np.maximum(start, end) + 1e-9
    )
    run = np.where(end == start, 1.0, end - start)
    share = np.clip((position - start) / run, 0, 1)
    crossing = np.where(spans, values[:, 0] + share * (values[:, 1] - values[:, 0]), -np.inf)
    return np.where(spans.any(axis=1), crossing.max(axis=1), np.nan), crossing.argmax(axis=1)
