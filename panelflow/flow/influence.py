"""The influence of groups of source panels, with their images, on a fixed set of points."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from panelflow.arrays import Floats, Ints
from panelflow.compiled import for_each, thread_count
from panelflow.flow import kernels
from panelflow.flow.kernels import BLOCK
from panelflow.meshing.panels import Panels

# In distances from a panel's centroid to its farthest corner. The expansion errs by 0.3 % there.
NEAR_RADIUS = 4.0


def images(mirror_in_surface: bool, depth: float = math.inf) -> Floats:
    """A source, its mirror image in y = 0 and perhaps z = 0, and all of those in the bed."""
    signs = [(y, z) for z in ((1, -1) if mirror_in_surface else (1,)) for y in (1, -1)]
    rows = [(y, z, 0.0) for y, z in signs]
    if math.isfinite(depth):
        rows += [(y, -z, -2 * depth * z) for y, z in signs]
    return np.array(rows, dtype=np.float32)


@dataclass(frozen=True, eq=False)
class Sources:
    panels: Panels
    images: Floats
    own_points: int | None = None  # Where the panels' centroids start among the points, if there.


@dataclass(frozen=True, eq=False)
class _Block:
    table: Floats
    index: int
    images: Floats
    first: int  # Its first column.
    width: int
    pairs: Ints
    corrections: Floats


class Influence:
    """Works out the near field once, and then gives matrices and velocities as often as asked."""

    def __init__(self, groups: Sequence[Sources], points: Floats) -> None:
        # A distant origin would use up float32's digits.
        self._origin = np.array([np.round(points[:, 0].mean()), 0.0, 0.0])
        self._exact_points = np.ascontiguousarray(points - self._origin, dtype=np.float64)
        self._points = self._exact_points.astype(np.float32)
        jobs, column = [], 0
        for group in groups:
            table = _block_table(group.panels, self._origin)
            jobs += [(group, table, index, column) for index in range(len(table))]
            column += len(group.panels)
        self._blocks = for_each(lambda job: self._prepare(*job), jobs)

    def _prepare(self, group: Sources, table: Floats, index: int, column: int) -> _Block:
        start = index * BLOCK
        pairs, needed = np.empty((0, 3), dtype=np.int32), 200 * BLOCK
        while needed > len(pairs):
            pairs = np.empty((needed, 3), dtype=np.int32)
            needed = kernels.near_pairs(table, index, group.images, self._points, pairs)
        pairs = pairs[:needed]
        corrections = np.empty(pairs.shape, dtype=np.float32)
        corners = np.ascontiguousarray(group.panels.corners[start : start + BLOCK] - self._origin)
        normals = np.ascontiguousarray(group.panels.normals[start : start + BLOCK])
        own = -1 if group.own_points is None else group.own_points + start
        kernels.near_corrections(
            table,
            index,
            group.images,
            self._exact_points,
            corners,
            normals,
            own,
            pairs,
            corrections,
        )
        return _Block(table, index, group.images, column + start, len(corners), pairs, corrections)

    def _arguments(self, block: _Block) -> tuple[object, ...]:
        return block.table, block.index, block.images, self._points, block.pairs, block.corrections

    def velocities(self, strengths: Floats) -> Floats:
        """At every point. Fewer strengths than sources leave out the later groups."""
        single = strengths.astype(np.float32)
        blocks = [block for block in self._blocks if block.first < len(strengths)]

        def of_share(share: list[_Block]) -> Floats:
            total = np.zeros_like(self._exact_points)
            for block in share:
                own = single[block.first : block.first + block.width]
                kernels.add_velocities(*self._arguments(block), own, total)
            return total

        # A fixed split keeps the sum, to the last bit, independent of the number of threads.
        return np.sum(for_each(of_share, [blocks[share::16] for share in range(16)]), axis=0)

    def matrix(
        self, direct: Floats, carried: Floats | None = None, operator: csr_array | None = None
    ) -> Floats:
        """The square float32 matrix of `direct . velocity + operator @ (carried . velocity)`.

        It covers as many leading points and sources as `direct` has rows.
        """
        size = len(direct)
        if carried is None or operator is None:
            carried, operator = np.zeros_like(direct), csr_array((size, size))
        matrix = np.empty((size, size), dtype=np.float32)
        # Threads that share columns would queue to touch the same fresh pages, so do that by rows.
        for_each(lambda rows: rows[:, ::1024].fill(0), np.array_split(matrix, thread_count()))
        shared = (
            np.ascontiguousarray(direct, dtype=np.float32),
            np.ascontiguousarray(carried, dtype=np.float32),
            operator.indptr.astype(np.int32),
            operator.indices.astype(np.int32),
            operator.data.astype(np.float32),
            matrix,
        )

        def fill(block: _Block) -> None:
            kernels.fill_columns(*self._arguments(block), *shared, block.first, block.width)

        for_each(fill, [block for block in self._blocks if block.first < size])
        return matrix


def _block_table(panels: Panels, origin: Floats) -> Floats:
    """The columns that the kernels read, as [block, column, source]."""
    arms = panels.corners - panels.centroids[:, None]
    onward = np.roll(arms, -1, axis=1)
    fan = np.einsum("pck,pk->pc", np.cross(arms, onward), panels.normals) / 2
    spokes = np.concatenate([arms, onward, arms + onward], axis=1)
    moments = (spokes * np.tile(fan, 3)[..., None]).transpose(0, 2, 1) @ spokes / 12
    quadrupole = 1.5 * moments - 0.5 * np.einsum("pkk->p", moments)[:, None, None] * np.eye(3)
    upper = np.triu_indices(3)
    columns = np.column_stack(
        [
            panels.centroids - origin,
            panels.areas / (4 * np.pi),
            quadrupole[:, upper[0], upper[1]] / (4 * np.pi),
            NEAR_RADIUS**2 * np.einsum("pck,pck->pc", arms, arms).max(axis=1),
        ]
    )
    # Fill the last block with sources of no strength and next to no near field.
    padding = np.zeros((-len(panels) % BLOCK, columns.shape[1]))
    padding[:, :3], padding[:, kernels.NEAR2] = (0.0, 0.0, 1e3), 1e-6
    table = np.vstack([columns, padding]).reshape(-1, BLOCK, columns.shape[1])
    return np.ascontiguousarray(table.transpose(0, 2, 1), dtype=np.float32)
