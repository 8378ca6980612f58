"""Flat panels, as a table of columns."""

from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Floats


@dataclass(frozen=True, eq=False)
class Panels:
    corners: Floats  # [panel, 4, 3], anticlockwise about the normal. A triangle repeats a corner.
    centroids: Floats
    normals: Floats
    areas: Floats

    def __len__(self) -> int:
        return len(self.areas)


def diagonal_cross(corners: Floats) -> Floats:
    """Twice each quadrilateral's area vector, even when it is twisted."""
    return np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])


def flat_panels(corners: Floats) -> Panels:
    """Panels from quadrilaterals, each flattened onto its mean plane."""
    cross = diagonal_cross(corners)
    areas = np.linalg.norm(cross, axis=1) / 2
    normals = cross / (2 * areas[:, None])
    heights = np.einsum("pck,pk->pc", corners, normals)
    flat = corners - (heights - heights.mean(axis=1, keepdims=True))[..., None] * normals[:, None]
    first, second, third, fourth = flat.transpose(1, 0, 2)
    share = np.einsum("pk,pk->p", np.cross(second - first, third - first), normals) / (2 * areas)
    centroids = (first + third + share[:, None] * second + (1 - share[:, None]) * fourth) / 3
    return Panels(flat, centroids, normals, areas)
