"""The child process of `cad.py`: python cad_child.py CAD_FILE MESH.npz

The volume that flat triangles miss is their area times their mean distance from the true surface.
So each surface is refined until that distance, measured against the CAD kernel, is negligible.
"""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

Array = Any  # This script stands alone, outside the package.
_DEFLECTION, _MEAN_GAP = 4e-5, 2e-5  # Of the model's length.
_SAMPLES, _MOST_ROUNDS, _MOST_TRIANGLES = 40, 6, 150_000


def tessellate(source: str, target: str) -> None:
    import gmsh

    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    # Loose surfaces beside a solid are part of the model too.
    gmsh.model.occ.importShapes(source, highestDimOnly=False)
    gmsh.model.occ.synchronize()
    tags = np.array([tag for _, tag in gmsh.model.getEntities(2)])
    curves = sum(not len(gmsh.model.getAdjacencies(*c)[0]) for c in gmsh.model.getEntities(1))
    if not len(tags) and gmsh.model.getEntities():
        np.savez(target, curves=curves)
        return
    boxes = np.array([gmsh.model.getBoundingBox(2, tag) for tag in tags]).reshape(-1, 2, 3)
    size = np.ptp(boxes.reshape(-1, 3), axis=0).max()
    meshes = [
        refined(*mesh, partial(_nearest, gmsh, tag), _MEAN_GAP * size)
        for tag, mesh in zip(tags, _facets(gmsh, tags, size), strict=True)
    ]
    points, faces, gaps = zip(*meshes, strict=True)
    starts = np.cumsum([0, *map(len, points)])
    areas = [_areas(*mesh[:2]).sum() for mesh in meshes]
    failed = np.array([not len(each) for each in faces])
    np.savez(
        target,
        vertices=np.vstack(points),
        triangles=np.vstack([each + start for each, start in zip(faces, starts, strict=False)]),
        size=size,
        gap=np.average(gaps, weights=areas) / size,
        failed=tags[failed],
        failed_boxes=np.ptp(boxes[failed], axis=1),
        curves=curves,
    )


def _facets(gmsh: Any, tags: Array, size: float) -> list[tuple[Array, Array]]:
    """The CAD kernel's own: gmsh's mesher can take minutes over a patch with a pole."""
    gmsh.option.setNumber("Mesh.StlLinearDeflectionRelative", 0)
    gmsh.option.setNumber("Mesh.StlAngularDeflection", 0.25)
    gmsh.option.setNumber("Mesh.StlLinearDeflection", _DEFLECTION * size)
    gmsh.model.mesh.importStl()
    nodes, coordinates, _ = gmsh.model.mesh.getNodes()
    points = np.zeros((int(nodes.max()) + 1, 3))
    points[nodes] = coordinates.reshape(-1, 3)
    meshes = []
    for tag in tags:
        corners = gmsh.model.mesh.getElementsByType(2, tag)[1].astype(int)
        used, faces = np.unique(corners, return_inverse=True)
        meshes.append((points[used], faces.reshape(-1, 3)))
    return meshes


def _nearest(gmsh: Any, tag: int, points: Array) -> Array:
    if not len(points):
        return points
    try:
        return np.reshape(gmsh.model.getClosestPoint(2, tag, points.ravel())[0], points.shape)
    except Exception:  # gmsh raises nothing narrower. One point that fails spoils the batch.
        if len(points) == 1:
            return points
        return np.vstack([_nearest(gmsh, tag, half) for half in np.array_split(points, 2)])


def _areas(points: Array, faces: Array) -> Array:
    first, second, third = points[faces.T]
    return np.linalg.norm(np.cross(second - first, third - first), axis=1) / 2


def _mean_gap(points: Array, faces: Array, nearest: Callable[[Array], Array]) -> float:
    """From the middles of the faces to the surface, less that from their corners.

    Corners on a border lie off the surface by as much as the file's own edge curves do.
    """
    areas = np.cumsum(_areas(points, faces))
    count = min(_SAMPLES, len(faces))
    picked = points[faces[np.searchsorted(areas, (np.arange(count) + 0.5) / count * areas[-1])]]
    offsets = nearest(picked.reshape(-1, 3)).reshape(picked.shape) - picked
    # Under a parabolic cap, the mean height is three quarters of that at the centroid.
    return 0.75 * float(np.linalg.norm(_sags(picked, offsets, nearest), axis=1).mean())


def _sags(corners: Array, offsets: Array, nearest: Callable[[Array], Array]) -> Array:
    """Of edges or faces. One that is as long as they are has found the wrong place."""
    middles = corners.mean(axis=1)
    sags = nearest(middles) - middles - offsets.mean(axis=1)
    spans = np.linalg.norm(np.ptp(corners, axis=1), axis=1)
    return sags * (np.linalg.norm(sags, axis=1) < 0.3 * spans)[:, None]


def refined(
    points: Array, faces: Array, nearest: Callable[[Array], Array], allowed: float
) -> tuple[Array, Array, float]:
    """Also the mean gap that remains. The border stays, so that neighbours still meet."""
    gap = _mean_gap(points, faces, nearest) if len(faces) else 0.0
    if gap <= allowed:
        return points, faces, gap
    offsets, settled = nearest(points) - points, 0
    for _ in range(_MOST_ROUNDS):
        sides = np.sort(np.stack([faces, np.roll(faces, -1, axis=1)], axis=2), axis=2)
        edges, of_side, uses = np.unique(
            sides.reshape(-1, 2), axis=0, return_inverse=True, return_counts=True
        )
        new = np.flatnonzero((uses == 2) & (edges[:, 1] >= settled))
        sags = _sags(points[edges[new]], offsets[edges[new]], nearest)
        far = np.linalg.norm(sags, axis=1) > 2 * allowed
        split, added, settled = edges[new[far]], np.full(len(edges), -1), len(points)
        added[new[far]] = settled + np.arange(len(split))
        on_surface = (points[split] + offsets[split]).mean(axis=1) + sags[far]
        points, offsets = np.vstack([points, on_surface]), np.vstack([offsets, 0 * on_surface])
        faces = _split(faces, added[of_side.reshape(-1, 3)])
        gap = _mean_gap(points, faces, nearest)
        if gap <= allowed or not len(split) or len(faces) > _MOST_TRIANGLES:
            break
    return points, faces, gap


def _split(faces: Array, middles: Array) -> Array:
    """`middles` holds the new vertex on each side of each face, or -1."""
    counts = (middles >= 0).sum(axis=1)
    # Turned so that a single split side comes first, and a single whole side last.
    turn = np.where(counts == 1, middles.argmax(axis=1), middles.argmin(axis=1) + 1)
    order = (turn[:, None] + np.arange(3)) % 3
    rings = np.hstack([np.take_along_axis(each, order, axis=1) for each in (faces, middles)])
    patterns = (
        [[0, 1, 2]],
        [[0, 3, 2], [3, 1, 2]],
        [[3, 1, 4], [0, 3, 4], [0, 4, 2]],
        [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]],
    )
    return np.vstack(
        [rings[counts == n][:, each].reshape(-1, 3) for n, each in enumerate(patterns)]
    )


if __name__ == "__main__":
    tessellate(*sys.argv[1:3])
