"""Removing features far smaller than a panel, such as the hairline fillets of a stepped hull.

The remesher keeps them as tiny panels that lie on each other, and the system is then singular.
"""

import numpy as np

from panelflow.arrays import Bools, Floats, Ints
from panelflow.geometry.clipping import without_unused
from panelflow.geometry.surface import area_vectors, triangle_areas
from panelflow.geometry.topology import edges_of, first_of_each, half_edges

_MOST_ROUNDS = 30


def without_small_features(
    vertices: Floats, triangles: Ints, smallest: float
) -> tuple[Floats, Ints]:
    """Collapses edges shorter than `smallest`, and drops faces a tenth as high."""
    facing = area_vectors(vertices, triangles)
    for _ in range(_MOST_ROUNDS):
        turned = np.sum(area_vectors(vertices, triangles) * facing, axis=1) < 0
        merged = _merged_pairs(vertices, triangles, smallest, turned)
        if merged is None:
            break
        triangles = merged[triangles]
        kept = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1) & _single(triangles)
        triangles, facing = triangles[kept], facing[kept]
    corners = vertices[triangles]
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    heights = 2 * triangle_areas(vertices, triangles) / longest
    return without_unused(vertices, triangles[heights > 0.1 * smallest])


def _merged_pairs(vertices: Floats, triangles: Ints, smallest: float, turned: Bools) -> Ints | None:
    """For each vertex, the one that takes its place. No vertex is in two pairs."""
    ends = half_edges(triangles)
    lengths = np.linalg.norm(vertices[ends[:, 0]] - vertices[ends[:, 1]], axis=1)
    # A face that a collapse has turned over lies on its neighbours, and must go too.
    sides = lengths.reshape(-1, 3)
    folded = turned[:, None] & (sides == sides.min(axis=1, keepdims=True)) & (sides < 5 * smallest)
    short = np.flatnonzero((lengths < smallest) | folded.ravel())
    if not len(short):
        return None
    edges = edges_of(triangles)
    on_border = np.isin(np.arange(len(vertices)), edges.ends[edges.lone])
    merged, taken = np.arange(len(vertices)), np.zeros(len(vertices), dtype=bool)
    for pair in ends[short[np.argsort(lengths[short], kind="stable")]]:
        if not taken[pair].any():
            taken[pair] = True
            # A border stays where it is, and above all one on the centreplane.
            merged[pair] = min(pair, key=lambda at: (not on_border[at], abs(vertices[at, 1])))
    return merged


def _single(triangles: Ints) -> Bools:
    """Two faces on the same three corners enclose nothing."""
    first = first_of_each(np.sort(triangles, axis=1))[1]
    return np.asarray(np.bincount(first, minlength=len(first))[first] == 1)
