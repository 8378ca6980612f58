"""Rudders, skegs and drives in a transom's wake, where the free-surface grid has to run."""

from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Bools, Floats, Ints
from panelflow.geometry.clipping import clip, without_unused
from panelflow.geometry.surface import area_vectors, triangle_areas, unit_normals
from panelflow.geometry.topology import edge_keys, edges_of, groups, half_edges
from panelflow.hull_files.repair.transom import CREASE, find_transom

_WIDEST, _LONGEST = 0.2, 0.6  # An appendage's size, over the hull's breadth and its length.


@dataclass(frozen=True)
class _Wake:
    aft: float  # The least and greatest x of the transom's immersed face.
    fore: float
    edge: float  # Its lowest z.
    length: float  # Of the hull.


def without_appendages(
    vertices: Floats, triangles: Ints, level: float, half: bool
) -> tuple[Floats, Ints, list[str]]:
    """The hull with their footprints closed, and a warning that names each."""
    loose, slim = _slim_faces(vertices, triangles, level, half)
    if not slim.any() or slim.all():
        return vertices, triangles, []
    bare = triangles[~slim]
    transom = bare[find_transom(vertices, bare, level)]
    if not len(transom):
        return vertices, triangles, []
    wake = _wake_of(vertices, transom, level)
    parts = groups(len(vertices), half_edges(triangles[slim]))[triangles[:, 0]]
    aside, warnings = np.zeros(len(triangles), dtype=bool), []
    for part in np.unique(parts[slim]):
        faces = slim & (parts == part)
        wet = clip(vertices, triangles[faces], axis=2, level=level)
        mesh = wet.vertices, wet.triangulated()[0]
        if _stands_in(wake, *mesh, loose=bool(loose[faces].all())) and _has_two_sides(*mesh, half):
            aside |= faces
            warnings.append(_named(*mesh, half))
    if not warnings:
        return vertices, triangles, []
    return *without_unused(*_closed(vertices, triangles[~aside], triangles[aside], half)), warnings


def _wake_of(vertices: Floats, transom: Ints, level: float) -> _Wake:
    length, edge = float(np.ptp(vertices[:, 0])), float(vertices[transom, 2].min())
    lower = clip(vertices, transom, axis=2, level=max(level, edge + 0.005 * length))
    x = lower.vertices[lower.faces, 0]
    return _Wake(float(x.min()), float(x.max()), edge, length)


def _stands_in(wake: _Wake, vertices: Floats, wet: Ints, loose: bool) -> bool:
    behind = clip(vertices, wet, axis=0, level=wake.fore + 0.001 * wake.length)
    if not len(behind.faces):
        return False
    x, _, z = behind.vertices[behind.faces.ravel()].T
    if loose:  # A pod that passes clear beneath the transom is solved with the hull.
        return bool(z.max() > wake.edge)
    return bool(
        x.min() < wake.aft - 0.003 * wake.length or z.min() < wake.edge - 0.015 * wake.length
    )


def _has_two_sides(vertices: Floats, triangles: Ints, half: bool) -> bool:
    """The hull's own side, between a chine and the sheer, is slim too."""
    across = area_vectors(vertices, triangles)[:, 1]
    on_centreplane = half and (vertices[triangles, 1] == 0).any()
    return bool(on_centreplane or abs(across.sum()) < 0.5 * np.abs(across).sum())


def _slim_faces(vertices: Floats, triangles: Ints, level: float, half: bool) -> tuple[Bools, Bools]:
    """Faces of slim parts at the stern: those not joined to the hull, and those joined or not."""
    corners = vertices[triangles]
    wet = corners[corners[..., 2].min(axis=1) < level].reshape(-1, 3)
    if not len(wet):
        return (np.zeros(len(triangles), dtype=bool),) * 2
    stern, (length, breadth, _) = wet[:, 0].min(), np.ptp(wet, axis=0)

    def is_slim(labels: Ints, widest: float) -> Bools:
        low, high = np.full((2, labels.max() + 1, 3), np.inf) * np.array([1, -1])[:, None, None]
        np.minimum.at(low, labels, corners.min(axis=1))
        np.maximum.at(high, labels, corners.max(axis=1))
        narrow = high[:, 1] - low[:, 1] < widest * breadth
        return (narrow & (high[:, 0] < stern + _LONGEST * length))[labels]

    edges, normals = edges_of(triangles), unit_normals(vertices, triangles)
    one, other = (edges.twins // 3).T
    smooth = np.sum(normals[one] * normals[other], axis=1) > CREASE
    pieces = groups(len(vertices), half_edges(triangles))[triangles[:, 0]]
    loose = is_slim(pieces, 2 * _WIDEST if half else _WIDEST)
    return loose, loose | is_slim(groups(len(triangles), edges.twins[smooth] // 3), _WIDEST)


def _closed(vertices: Floats, kept: Ints, removed: Ints, half: bool) -> tuple[Floats, Ints]:
    """A fan over each opening that the removed faces leave."""
    edges = edges_of(kept)
    ends = edges.ends[edges.lone]
    ends = ends[np.isin(edge_keys(ends), edge_keys(half_edges(removed)))]
    rims = groups(len(vertices), ends)[ends[:, 0]]
    for rim in (ends[rims == label] for label in np.unique(rims)):
        hub = vertices[rim].mean(axis=(0, 1))
        if half and (vertices[rim, 1] == 0).any():
            hub[1] = 0
        kept = np.vstack([kept, np.column_stack([rim[:, ::-1], np.full(len(rim), len(vertices))])])
        vertices = np.vstack([vertices, hub])
    return vertices, kept


def _named(vertices: Floats, wet: Ints, half: bool) -> str:
    area = triangle_areas(vertices, wet).sum() * (2 if half else 1)
    x = vertices[wet, 0]
    return (
        f"set aside an appendage (a rudder, skeg or drive) in the transom's wake, from x = "
        f"{x.min():.4g} to {x.max():.4g}, with a wetted area of {area:.3g} m2 to each hull; to "
        "count its friction, add it to appendages under [resistance]"
    )
