"""Cells side by side, through the joins of blocks and through the centreline."""

from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Bools, Floats, Ints
from panelflow.meshing.grid import Grid

_JOINED = 0.15  # The widest gap between two cells that are neighbours, in rises of the sources.


@dataclass(frozen=True, eq=False)
class Neighbours:
    """A cell with none on one side has itself there, as has one beside its own mirror image."""

    inboard: Ints
    outboard: Ints
    on_centreline: Bools
    y: Floats
    widths: Floats

    def smoothed(self, field: Floats, passes: int, odd: bool = False) -> Floats:
        """By 1-2-1 passes across the strips. An odd field changes sign at the centreline."""
        signs = np.where(self.on_centreline & odd, -1.0, 1.0)
        for _ in range(passes):
            field = (signs * field[self.inboard] + 2 * field + field[self.outboard]) / 4
        return field


def neighbours_of(grid: Grid) -> Neighbours:
    edges = [(block.y[1:] + block.y[:-1]) / 2 for block in grid.blocks]
    low, high = (np.concatenate([e[:, s].ravel() for e in edges]) for s in (np.s_[:-1], np.s_[1:]))
    rows = np.concatenate([np.arange(-len(e), 0).repeat(e.shape[1] - 1) for e in edges])
    order = np.argsort(rows, kind="stable")
    one, other = order[:-1], order[1:]
    # A whole hull parts its two sides where its half would part one from its mirror image.
    lanes = np.cumsum([block.behind is None for block in grid.blocks]).repeat(
        [block.centre_y.size for block in grid.blocks]
    )
    astride = [n for n, hull in enumerate(grid.outlines, start=1) if hull.astride]
    halves = np.where(np.isin(lanes[one], astride) & (lanes[other] > lanes[one]), 2, 1)
    joined = (rows[one] == rows[other]) & (low[other] - high[one] < halves * _JOINED * grid.rise)
    inboard, outboard = np.arange(len(rows)), np.arange(len(rows))
    inboard[other[joined]], outboard[one[joined]] = one[joined], other[joined]
    on_centreline = (inboard == np.arange(len(rows))) & (low < _JOINED * grid.rise)
    on_centreline &= grid.symmetry.is_half
    return Neighbours(inboard, outboard, on_centreline, (low + high) / 2, high - low)
