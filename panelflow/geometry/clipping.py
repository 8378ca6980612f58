"""Cutting triangles with a plane."""

from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Clipped:
    vertices: Floats
    faces: Ints  # Four corners each; a triangle repeats its last.
    parents: Ints  # The triangle from which each face came.

    def triangulated(self) -> tuple[Ints, Ints]:
        """Triangles, and the parent of each."""
        quads = self.faces[:, 2] != self.faces[:, 3]
        triangles = np.vstack([self.faces[:, :3], self.faces[quads][:, [0, 2, 3]]])
        return triangles, np.concatenate([self.parents, self.parents[quads]])


def clip(
    vertices: Floats, triangles: Ints, axis: int, level: float = 0.0, keep_above: bool = False
) -> Clipped:
    """The part below (or above) `level` on an axis. Faces that lie in the plane are dropped.

    Neighbours share their new vertices, which lie exactly on the plane, as do old vertices that
    were within rounding of it. Vertices that end up unused stay in the list.
    """
    height = (vertices[:, axis] - level) * (-1.0 if keep_above else 1.0)
    extent = np.ptp(vertices[:, :3], axis=0).max() if len(vertices) else 0.0
    height[np.abs(height) <= 1e-8 * extent] = 0.0
    vertices = vertices.copy()
    vertices[height == 0, axis] = level

    side = np.sign(height)[triangles]
    some_kept, some_lost = (side < 0).any(axis=1), (side > 0).any(axis=1)
    whole = np.flatnonzero(some_kept & ~some_lost)
    crossing = np.flatnonzero(some_kept & some_lost)

    starts, ends = triangles[crossing], np.roll(triangles[crossing], -1, axis=1)
    is_cut = height[starts] * height[ends] < 0
    keys = np.minimum(starts, ends).astype(np.int64) * len(vertices) + np.maximum(starts, ends)
    edges, edge_of_cut = np.unique(keys[is_cut], return_inverse=True)
    low, high = np.divmod(edges, max(len(vertices), 1))
    share = (height[low] / (height[low] - height[high]))[:, None]
    cuts = vertices[low] + share * (vertices[high] - vertices[low])
    cuts[:, axis] = level

    # Walk round each cut triangle, corner, edge, corner, ..., and keep the three or four that stay.
    ring = np.full((len(crossing), 3, 2), -1)
    ring[:, :, 0] = np.where(height[starts] <= 0, starts, -1)
    ring[:, :, 1][is_cut] = len(vertices) + edge_of_cut
    walk = ring.reshape(-1, 6)
    pieces = np.take_along_axis(walk, np.argsort(walk < 0, axis=1, kind="stable"), axis=1)[:, :4]
    pieces[:, 3] = np.where(pieces[:, 3] < 0, pieces[:, 2], pieces[:, 3])

    return Clipped(
        np.vstack([vertices, cuts]),
        np.vstack([triangles[whole][:, [0, 1, 2, 2]], pieces]),
        np.concatenate([whole, crossing]),
    )


def without_unused(vertices: Floats, faces: Ints) -> tuple[Floats, Ints]:
    used = np.zeros(len(vertices), dtype=bool)
    used[faces] = True
    return vertices[used], (np.cumsum(used) - 1)[faces]
