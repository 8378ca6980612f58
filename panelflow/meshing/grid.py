"""The free-surface grid: blocks of strips that run downstream round the hulls."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from panelflow.arrays import Floats
from panelflow.errors import SolveError
from panelflow.geometry.surface import grid_quads
from panelflow.geometry.symmetry import Symmetry
from panelflow.meshing.layout import Layout
from panelflow.meshing.outline import Outline
from panelflow.meshing.sizing import Sizing

# In cells. With the shift, the grid's own short waves neither damp the real ones nor feed them.
_RISE, _SHIFT = 0.85, 0.5


@dataclass(frozen=True, eq=False)
class Block:
    """Cells [row, strip], with rows running downstream and strips to port."""

    x: Floats  # [row + 1]
    y: Floats  # [row + 1, strip + 1]
    behind: int | None = None  # The hull at whose stern this block starts.

    @property
    def shape(self) -> tuple[int, int]:
        return self.y.shape[0] - 1, self.y.shape[1] - 1

    @cached_property
    def centre_x(self) -> Floats:
        return (self.x[1:] + self.x[:-1]) / 2

    @cached_property
    def centre_y(self) -> Floats:
        return (self.y[1:, 1:] + self.y[1:, :-1] + self.y[:-1, 1:] + self.y[:-1, :-1]) / 4


@dataclass(frozen=True, eq=False)
class Grid:
    blocks: tuple[Block, ...]  # To port, from the centreline or from the starboard edge.
    outlines: tuple[Outline, ...]
    rise: float  # The height of the sources above still water.
    symmetry: Symmetry

    def __len__(self) -> int:
        return sum(block.centre_y.size for block in self.blocks)

    def split(self, values: Floats) -> list[Floats]:
        """One value for each cell, as an array [row, strip] for each block."""
        ends = np.cumsum([block.centre_y.size for block in self.blocks])[:-1]
        parts = zip(np.split(values, ends), self.blocks, strict=True)
        return [part.reshape(block.shape) for part, block in parts]

    def collocation_points(self) -> Floats:
        return np.vstack([_points(block.centre_x, block.centre_y, 0.0) for block in self.blocks])

    def source_corners(self, surface: Floats | None = None) -> Floats:
        """The cells raised, which smooths their field, and moved downstream along their strips.

        `surface` is the height and its two slopes in each cell. Sources rise along its normal:
        raised upright, they let the waves behind a deep transom grow without bound.
        """
        columns = np.zeros((3, len(self))) if surface is None else surface.T
        corners = []
        for block, *fields in zip(self.blocks, *map(self.split, columns), strict=True):
            height, by_x, by_y = map(_at_nodes, fields)
            nodes = np.stack(np.broadcast_arrays(block.x[:, None], block.y, height), axis=-1)
            up = np.stack([-by_x, -by_y, np.ones_like(height)], axis=-1)
            nodes = _downstream(nodes) + self.rise * up / np.linalg.norm(up, axis=-1)[..., None]
            corners.append(nodes.reshape(-1, 3)[grid_quads(*block.y.shape)])
        return np.concatenate(corners)


def _at_nodes(cells: Floats) -> Floats:
    rows = np.concatenate([cells[:1], (cells[1:] + cells[:-1]) / 2, cells[-1:]])
    return np.hstack([rows[:, :1], (rows[:, 1:] + rows[:, :-1]) / 2, rows[:, -1:]])


def _points(x: Floats, y: Floats, z: float) -> Floats:
    return np.stack(np.broadcast_arrays(x[:, None], y, z), axis=-1).reshape(-1, 3)


def _downstream(nodes: Floats) -> Floats:
    steps = np.diff(nodes, axis=0)
    return nodes + _SHIFT * np.concatenate([steps, steps[-1:]])


def build_grid(layout: Layout, outlines: Sequence[Outline], sizing: Sizing) -> Grid:
    x = _stretched(layout, outlines)
    lanes = [hull.lane(x, clear) for hull, clear in zip(outlines, layout.standoffs, strict=True)]
    inboard = [np.full_like(x, layout.sides[0])] + [high for _, high in lanes]
    outboard = [low for low, _ in lanes] + [np.full_like(x, layout.sides[1])]
    blocks = []
    for index, fractions in enumerate(layout.strips):
        if fractions is not None:
            if np.any(outboard[index] <= inboard[index]):
                raise SolveError("the waterlines of two hulls meet at the running attitude")
            if index and index == len(outlines):
                fractions = _like_streamlines(x, inboard[index], fractions, layout.sides[1])
            elif outlines and not (index or sizing.symmetry.is_half):
                mirrored = _like_streamlines(x, -outboard[0], 1 - fractions[::-1], -layout.sides[0])
                fractions = 1 - mirrored[:, ::-1]
            blocks.append(Block(x, _between(inboard[index], outboard[index], fractions)))
        if index < len(outlines) and outlines[index].trails:
            first = int(np.abs(x - outlines[index].stern).argmin())
            low, high = (edge[first:] for edge in lanes[index])
            # A transom that barely touches the water leaves no room for strips, and needs none.
            halves = 2 if outlines[index].astride else 1
            if (cells_wide := (high[-1] - low[-1]) / halves / sizing.cell) > 0.1:
                planned = max(layout.wake_strips[index] // halves, 1)
                count = halves * _wake_strips(planned, cells_wide, sizing.up_to_wave)
                across = np.linspace(0, 1, count + 1)
                blocks.append(Block(x[first:], _between(low, high, across), behind=index))
    return Grid(tuple(blocks), tuple(outlines), _RISE * sizing.cell, sizing.symmetry)


def _wake_strips(planned: int, cells_wide: float, up_to_wave: bool) -> int:
    """As planned, unless the transom has gone in or come out so far that they would not fit."""
    # On a wavy surface, narrow strips all but hide a sawtooth from the raised sources.
    narrowest, usual = (0.38, 0.55) if up_to_wave else (0.2, 0.4)
    return (
        planned if narrowest <= cells_wide / planned <= 0.8 else max(1, round(cells_wide / usual))
    )


def _like_streamlines(x: Floats, edge: Floats, fractions: Floats, half_width: float) -> Floats:
    """Fractions [station, strip] that straighten the strips away from the hull, as the flow does.

    Flow across the strips is what raises a sawtooth. A potential flow smooths the hull's outline
    with a Poisson kernel that widens with the distance from it, twice as fast as in two dimensions.
    """
    distance = fractions * (half_width - edge.max())
    bounds = np.concatenate([[np.inf], (x[1:] + x[:-1]) / 2, [-np.inf]])
    angles = np.arctan2(bounds - x[:, None], 2 * distance[1:, None, None], dtype=np.float32)
    smoothed = np.vstack([edge, np.einsum("dxs,s->dx", -np.diff(angles, axis=2), edge) / np.pi])
    steps = np.diff(distance)[:, None]
    squeeze = np.diff(smoothed, axis=0) / steps
    widths = steps * np.exp(squeeze - 0.5 * squeeze[:, [edge.argmax()]])
    return np.vstack([np.zeros(len(x)), np.cumsum(widths, axis=0)]).T / widths.sum(axis=0)[:, None]


def _between(low: Floats, high: Floats, fractions: Floats) -> Floats:
    return low[:, None] + (high - low)[:, None] * fractions


def _stretched(layout: Layout, outlines: Sequence[Outline]) -> Floats:
    """The planned stations, moved to follow the ends of the waterlines."""
    if not layout.anchors:
        return layout.stations
    at = [station for station, _, _ in layout.anchors]
    now = [outlines[hull].bow if bow else outlines[hull].stern for _, hull, bow in layout.anchors]
    moves = np.array(now) - layout.stations[at]
    x = layout.stations + np.interp(np.arange(len(layout.stations)), at, moves)
    if np.any(np.diff(x) / np.diff(layout.stations) < 0.4):
        # Ends of different hulls are passing each other: follow only the outermost two.
        x = layout.stations + np.interp(np.arange(len(x)), [at[0], at[-1]], moves[[0, -1]])
    return x
