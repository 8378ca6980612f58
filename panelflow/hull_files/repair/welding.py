"""Joining triangles that should touch, and dropping those that add nothing."""

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.geometry.clipping import without_unused
from panelflow.geometry.nearby import nearest, within
from panelflow.geometry.surface import triangle_areas
from panelflow.geometry.topology import (
    edge_keys,
    edges_of,
    first_of_each,
    groups,
    half_edges,
)


def weld(vertices: Floats, triangles: Ints, tolerance: float) -> tuple[Floats, Ints]:
    """Merges vertices that round to the same point."""
    _, first = first_of_each(np.round(vertices / tolerance).astype(np.int64))
    return without_unused(vertices, first[triangles])


def drop_collapsed(triangles: Ints) -> Ints:
    return triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]


def drop_flat(vertices: Floats, triangles: Ints, tolerance: float) -> Ints:
    """Drops triangles no higher than the tolerance."""
    longest = _longest_sides(vertices, triangles)
    return triangles[2 * triangle_areas(vertices, triangles) > tolerance * longest]


def drop_slivers(vertices: Floats, triangles: Ints, tolerance: float) -> Ints:
    """Drops those that are also a thousand times as long. Sewing then closes their slits."""
    longest = _longest_sides(vertices, triangles)
    heights = 2 * triangle_areas(vertices, triangles) / longest
    return triangles[(heights > tolerance) | (heights > 1e-3 * longest)]


def _longest_sides(vertices: Floats, triangles: Ints) -> Floats:
    corners = vertices[triangles]
    return np.asarray(np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1))


def drop_repeated(triangles: Ints) -> Ints:
    return triangles[first_of_each(np.sort(triangles, axis=1))[0]]


def close_gaps(vertices: Floats, triangles: Ints, tolerance: float) -> tuple[Ints, int]:
    """Sews open edges that lie within the tolerance of each other. Also counts the stitches."""
    stitches = 0
    for step in (_merge_corners, *[_split_edges] * 8):
        edges = edges_of(triangles)
        if not len(edges.lone):
            break
        triangles, count = step(vertices, triangles, edges.lone, edges.ends[edges.lone], tolerance)
        stitches += count
        if step is _split_edges and not count:
            break
    return (drop_repeated(drop_collapsed(triangles)) if stitches else triangles), stitches


def _merge_corners(
    vertices: Floats, triangles: Ints, lone: Ints, ends: Ints, tolerance: float
) -> tuple[Ints, int]:
    # No vertex may move far along its own border, or fine borders would shrivel.
    lengths = np.linalg.norm(vertices[ends[:, 0]] - vertices[ends[:, 1]], axis=1)
    reach = np.full(len(vertices), tolerance)
    np.minimum.at(reach, ends.ravel(), 0.4 * lengths.repeat(2))
    border = np.unique(ends)
    distances, others = nearest(vertices[border], vertices[border], min(7, len(border)))
    close = distances <= np.minimum(reach[border][:, None], reach[border[others]])
    links = np.column_stack([border.repeat(close.sum(axis=1)), border[others[close]]])
    labels = groups(len(vertices), links)
    first = np.unique(labels, return_index=True)[1]
    return drop_collapsed(first[labels][triangles]), len(vertices) - len(first)


def _split_edges(
    vertices: Floats, triangles: Ints, lone: Ints, ends: Ints, tolerance: float
) -> tuple[Ints, int]:
    """Splits open edges at the other borders' vertices that lie along them."""
    border = np.unique(ends)
    start, run = vertices[ends[:, 0]], vertices[ends[:, 1]] - vertices[ends[:, 0]]
    length = np.linalg.norm(run, axis=1)
    edge, found = within(vertices[border], start + run / 2, length / 2)
    vertex = border[found]
    share = np.einsum("pk,pk->p", vertices[vertex] - start[edge], run[edge]) / length[edge] ** 2
    off = np.linalg.norm(vertices[vertex] - start[edge] - share[:, None] * run[edge], axis=1)
    room = np.minimum(tolerance, 0.25 * length[edge] * np.minimum(share, 1 - share))
    fits = (off < room) & (triangles[lone[edge] // 3] != vertex[:, None]).all(axis=1)
    # A vertex that shares a closed edge with either end is on this edge's own side of the gap.
    at_border = triangles[np.isin(triangles, border).sum(axis=1) >= 2]
    joined = np.setdiff1d(edge_keys(half_edges(at_border)), edge_keys(ends))
    for end in range(2):
        fits &= ~np.isin(edge_keys(np.column_stack([ends[edge, end], vertex])), joined)
    order = np.flatnonzero(fits)[np.lexsort((share[fits], edge[fits]))]
    if not len(order):
        return triangles, 0

    keep, pieces = np.ones(len(triangles), dtype=bool), []
    for along in np.split(order, np.flatnonzero(np.diff(edge[order])) + 1):
        triangle, side = divmod(lone[edge[along[0]]], 3)
        if keep[triangle]:  # One side of each triangle in a pass.
            keep[triangle] = False
            first, last, apex = np.roll(triangles[triangle], -side)
            chain = np.array([first, *vertex[along], last])
            pieces.append(np.column_stack([chain[:-1], chain[1:], np.full(len(along) + 1, apex)]))
    return np.vstack([triangles[keep], *pieces]), len(pieces)
