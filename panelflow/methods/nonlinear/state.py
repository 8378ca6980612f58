"""A guess at the answer: the surface, the flow along it, and the attitude."""

from dataclasses import dataclass, replace

import numpy as np

from panelflow.arrays import Floats
from panelflow.meshing.grid import Block, Grid
from panelflow.meshing.model import Model

HEIGHT, U, V = range(3)


@dataclass(frozen=True, eq=False)
class State:
    model: Model  # Its grid numbers the cells, though they may since have moved.
    x: Floats  # Of each row.
    fields: Floats  # [cell, HEIGHT or U or V]
    pose: Floats  # Sinkage and trim.
    climb: Floats  # [body, row]: how far the water under a stern stands above that beside it.
    passes: int  # Of smoothing across the strips.

    def vector(self) -> Floats:
        return np.concatenate([self.x, self.fields.ravel(), self.climb.ravel(), self.pose])

    def with_vector(self, vector: Floats) -> "State":
        ends = np.cumsum([self.x.size, self.fields.size, self.climb.size])
        x, fields, climb, pose = np.split(vector, ends)
        climb = climb.reshape(self.climb.shape)
        return replace(self, x=x, fields=fields.reshape(-1, 3), climb=climb, pose=pose)

    def _blocks(self) -> list[Floats]:
        """[row, strip, field] for each."""
        columns = map(self.model.grid.split, self.fields.T)
        return [np.stack(parts, axis=-1) for parts in zip(*columns, strict=True)]

    def interpolated_to(self, model: Model) -> "State":
        """The same surface in the cells of another grid."""
        old, grid, parts = self.model.grid, model.grid, []
        values = dict(zip(_roles(old), zip(old.blocks, self._blocks(), strict=True), strict=True))
        for role, block in zip(_roles(grid), grid.blocks, strict=True):
            # A wake that has only now opened starts as the water beside it.
            source, fields = values.get(role) or values["open", role[1] + 1]
            if role not in values:
                fields = fields[:, :1]
            elif fields.shape[1] != block.shape[1]:
                at, wanted = (_across(each, _hull_side(grid, block)) for each in (source, block))
                fields = _resampled(at, fields.swapaxes(0, 1), wanted).swapaxes(0, 1)
            fields = _resampled(-self.x[-len(fields) :], fields, -block.centre_x)
            parts.append(np.broadcast_to(fields, (*block.shape, 3)).reshape(-1, 3))
        x = grid.blocks[-1].centre_x
        climb = np.array([np.interp(-x, -self.x, each) for each in self.climb]).reshape(-1, len(x))
        return replace(self, model=model, x=x, fields=np.vstack(parts), climb=climb)

    def open_water(self, hull: int) -> Floats:
        """The heights [row, strip] of the water inboard of that hull, or outboard of the last."""
        grid = self.model.grid
        return grid.split(self.fields[:, HEIGHT])[_roles(grid).index(("open", hull))]


def _roles(grid: Grid) -> list[tuple[str, int]]:
    """Of each block: the wake of hull n, or the open water inboard of hull n."""
    hull = len(grid.outlines) + 1 - sum(block.behind is None for block in grid.blocks)
    roles = []
    for block in grid.blocks:
        roles.append(("open", hull) if block.behind is None else ("wake", block.behind))
        hull += block.behind is None
    return roles


def _hull_side(grid: Grid, block: Block) -> int | None:
    """Which edge is the inner one, of a block that runs out to the side of the grid."""
    if block is grid.blocks[-1]:
        return 0
    return -1 if block is grid.blocks[0] and not grid.symmetry.is_half else None


def _across(block: Block, hull_side: int | None) -> Floats:
    """Each strip's distance from the hull's side; or, between hulls, its fraction of the width."""
    y = block.centre_y[-1] - block.y[-1, hull_side or 0]
    return y / np.ptp(block.y[-1]) if hull_side is None else y


def _resampled(at: Floats, values: Floats, wanted: Floats) -> Floats:
    """Linearly along the first axis, and level beyond its ends."""
    place = np.interp(wanted, at, np.arange(len(at)))
    below = place.astype(int)
    share, above = (place - below)[:, None, None], np.minimum(below + 1, len(at) - 1)
    return np.asarray(values[below] * (1 - share) + values[above] * share)
