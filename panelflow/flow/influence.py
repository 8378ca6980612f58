"""The influence of groups of source panels, with their images, on a fixed set of points."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from panelflow.arrays import Floats, Ints
from panelflow.compiled import for_each, thread_count
from panelflow.flow import kernels
from panelflow.flow.kernels import BATCH
from panelflow.flow.tree import Tree, bound, source_order, split
from panelflow.geometry.symmetry import Symmetry
from panelflow.meshing.panels import Panels

_PAIRS_PER_POINT = 250  # Room for a first try at the near field. What is not used costs nothing.


def images(
    mirror_in_surface: bool, depth: float = math.inf, symmetry: Symmetry = Symmetry.HALF
) -> Floats:
    """Rows of (sign of y, sign of z, shift of z).

    They are a source, any mirror images in y = 0 and z = 0, and all of those in the bed.
    """
    signs = [(y, z) for z in ((1, -1) if mirror_in_surface else (1,)) for y in symmetry.y_signs]
    rows = [(y, z, 0.0) for y, z in signs]
    if math.isfinite(depth):
        rows += [(y, -z, -2 * depth) for y, z in signs]
    return np.array(rows, dtype=float)


@dataclass(frozen=True, eq=False)
class Sources:
    panels: Panels
    images: Floats
    own_points: int | None = None  # Where the panels' centroids start among the points, if there.
    first_unknown: int = 0  # Groups that share their unknowns have the same strengths.


@dataclass(frozen=True, eq=False)
class Equations:
    """One for each point: `local . velocity + operator @ (convected . velocity)`."""

    local: Floats
    convected: Floats
    operator: csr_array

    @classmethod
    def along(cls, directions: Floats) -> "Equations":
        return cls(directions, np.zeros_like(directions), csr_array((len(directions),) * 2))

    def of(self, velocity: Floats) -> Floats:
        convected = self.operator @ np.einsum("pk,pk->p", self.convected, velocity)
        return np.asarray(np.einsum("pk,pk->p", self.local, velocity) + convected)


class SourceField:
    """All the sources and their images, in a tree."""

    def __init__(self, groups: Sequence[Sources]) -> None:
        groups = [group for group in groups if len(group.panels)]
        # A distant origin would use up float32's digits.
        self.origin = np.array([np.round(groups[0].panels.centroids[:, 0].mean()), 0.0, 0.0])
        self.unknowns = max(group.first_unknown + len(group.panels) for group in groups)
        copies = [
            _copy(group, number, self.origin)
            for group in groups
            for number in range(len(group.images))
        ]
        centroids, corners, normals, owners, own_points = map(
            np.concatenate, zip(*copies, strict=True)
        )
        # A hull's boxes are deep and a sheet's are flat, so they are kept apart.
        order, nodes = source_order(centroids, int(np.sum(owners < len(groups[0].panels))))
        self.corners, self.normals = corners[order], normals[order]
        self.owners, self.own_points = owners[order], own_points[order]
        self.table = np.empty((len(order), 11), dtype=np.float32)
        charges = np.empty((len(order), 4, 4))
        kernels.panel_moments(self.corners, self.normals, self.table, charges)
        self.tree = Tree(nodes, charges, np.sqrt(self.table[:, kernels.NEAR2], dtype=float))

    @cached_property
    def layers(self) -> Ints:
        """[unknown, image]: its sources, and then -1."""
        order, counts = np.argsort(self.owners), np.bincount(self.owners)
        layers = np.full((self.unknowns, counts.max()), -1)
        layers[np.arange(counts.max()) < counts[:, None]] = order
        return layers


def _copy(group: Sources, image: int, origin: Floats) -> tuple[Floats, Floats, Floats, Ints, Ints]:
    panels, (sign_y, sign_z, shift) = group.panels, group.images[image]
    signs, offset = np.array([1, sign_y, sign_z]), np.array([0, 0, shift]) - origin
    corners = panels.corners[:, :: int(sign_y * sign_z)] * signs + offset
    numbers = np.arange(len(panels), dtype=np.int32)
    own = numbers + group.own_points if group.own_points is not None and not image else -1 - numbers
    return (
        panels.centroids * signs + offset,
        corners,
        panels.normals * signs,
        group.first_unknown + numbers,
        own,
    )


class Influence:
    """Works out the near field once, and then gives matrices and velocities as often as asked."""

    spare_iterations = 0  # For any coupling that the matrix's entries leave out.

    def __init__(self, field: SourceField, points: Floats, first_group: int = 0) -> None:
        """The first `first_group` points lie apart from the rest, as a hull's from a sheet's."""
        self.field, self._points = field, np.ascontiguousarray(points - field.origin)
        order, nodes = split(self._points, BATCH, first_group)
        boxes, _ = bound(nodes, self._points[order, None], np.zeros(len(points)))
        leaves = np.flatnonzero(nodes[:, 2] == 0)
        places = nodes[leaves, :1] + np.arange(BATCH)
        batches = np.where(places < nodes[leaves, 1:2], order[places % len(order)], -1)
        count = min(len(leaves), max(2 * thread_count(), len(leaves) // 64))
        self._shares = [(batches[n::count].copy(), boxes[leaves[n::count]]) for n in range(count)]
        self._near = self._near_field()

    def _near_field(self) -> tuple[Ints, Ints, Floats]:
        """For each point, a span of the unknowns near it and of their corrections."""
        field, tree = self.field, self.field.tree
        sources = (field.table, field.corners, field.normals, field.own_points)
        shared = (*sources, tree.nodes, tree.boxes, tree.reach, self._points)

        def of_share(share: tuple[Ints, Floats]) -> tuple[Ints, Floats]:
            room, needed = -1, _PAIRS_PER_POINT * share[0].size
            while needed > room:
                room = needed
                pairs, corrections = np.empty((room, 2), np.int32), np.empty((room, 3), np.float32)
                needed = kernels.near_field(*shared, *share, pairs, corrections)
            return pairs[:needed], corrections[:needed]

        found = for_each(of_share, self._shares)
        firsts = np.cumsum([0] + [len(pairs) for pairs, _ in found])
        spans = np.zeros((len(self._points), 2), dtype=np.int64)
        near = spans, np.empty(firsts[-1], np.int32), np.empty((firsts[-1], 3), np.float32)
        for_each(
            lambda n: kernels.sort_by_point(*found[n], field.owners, *near, firsts[n]),
            range(len(found)),
        )
        return near

    def velocities(self, strengths: Floats) -> Floats:
        """At every point. To the last bit, they do not depend on the number of threads."""
        field, tree, single = self.field, self.field.tree, strengths.astype(np.float32)
        velocities = np.empty_like(self._points)
        far = (
            tree.nodes,
            tree.boxes,
            tree.beyond,
            tree.proxy_starts,
            tree.proxies(single[field.owners]),
        )
        shared = (field.table, field.owners, *far, self._points, *self._near, single, velocities)
        for_each(lambda share: kernels.sum_velocities(*shared, *share), self._shares)
        return velocities

    def entries(self, equations: Equations) -> "Entries":
        operator = equations.operator
        return Entries(
            self.field.table,
            self.field.layers,
            self._points,
            *self._near,
            np.ascontiguousarray(equations.local, dtype=np.float32),
            np.ascontiguousarray(equations.convected, dtype=np.float32),
            operator.indptr.astype(np.int32),
            operator.indices.astype(np.int32),
            operator.data.astype(np.float32),
        )


class Entries:
    """Any part of the equations' matrix, in float32."""

    def __init__(self, *arguments: Floats | Ints) -> None:
        self._arguments = arguments

    def block(self, rows: Ints, columns: Ints) -> Floats:
        matrix = np.empty((len(rows), len(columns)), dtype=np.float32)
        kernels.fill_block(*self._arguments, rows, columns, matrix)
        return matrix

    def whole(self, size: int) -> Floats:
        matrix, every = np.empty((size, size), dtype=np.float32), np.arange(size)
        step = min(1024, -(-size // thread_count()))

        def fill(first: int) -> None:
            rows = slice(first, first + step)
            kernels.fill_block(*self._arguments, every[rows], every, matrix[rows])

        for_each(fill, range(0, size, step))
        return matrix
