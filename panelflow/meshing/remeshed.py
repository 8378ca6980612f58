"""Even triangles on a hull from a file, whatever the file's own are like.

The hull is remeshed once, up to well above the water, and each attitude clips those triangles.
Sizes move in steps, so that nearby draughts clip the same triangles and Cw varies smoothly.
"""

import math
import threading
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.errors import SolveError
from panelflow.geometry.clipping import clip, without_unused
from panelflow.geometry.hydrostatics import wetted
from panelflow.geometry.nearby import nearest
from panelflow.geometry.splitting import split_long_edges
from panelflow.geometry.surface import Body, Surface, area_vectors, triangle_areas, unit_normals
from panelflow.geometry.topology import edges_of, groups
from panelflow.meshing.open_stern import NO_TRANSOM, transom_plane, without_stern
from panelflow.meshing.signals import handlers_kept
from panelflow.meshing.sizing import Sizing
from panelflow.meshing.small_features import without_small_features

_SMALL_FEATURE = 0.1  # Of a panel's side.
_VOTERS = 50  # The largest faces of a patch, which settle the way that it faces.
# MMG borrows the whole process's stderr and signals, and two calls at once never give them back.
_MMG_LOCK = threading.Lock()


@dataclass(frozen=True, eq=False)
class Remeshed:
    """In the surface's own axes."""

    vertices: Floats
    triangles: Ints
    from_transom: Floats  # How far each vertex is ahead of where the stern is cut and left open.


def remeshed(body: Body, sizing: Sizing) -> Remeshed:
    surface, level = body.surface, -body.origin[2]
    if moved := surface.moved:
        opens = transom_plane(body) != NO_TRANSOM
        origin = (0, body.origin[1], -moved.level)
        unmoved = Body(body.name, moved.parent, origin, transom_sinks=opens)
        parent = remeshed(unmoved, sizing)
        return replace(parent, vertices=moved.move(parent.vertices))
    skin = wetted(surface, -level)
    overall, keel = float(np.ptp(surface.vertices[:, 0])), float(surface.vertices[:, 2].min())
    length = float(np.ptp(skin.vertices[:, 0]))
    area = triangle_areas(skin.vertices, skin.triangles).sum()
    girth = area / length / (1 if surface.half else 2)

    along = min(1.4 * sizing.cell * sizing.length, length / (30 * sizing.refinement))
    around = min(girth / (6.5 * sizing.refinement), along)
    along, around = (
        overall * 2 ** (round(3 * math.log2(size / overall)) / 3) for size in (along, around)
    )
    step = (0.08 if sizing.up_to_wave else 0.02) * overall
    wetted_to = level + math.tan(sizing.heel) * (abs(body.origin[1]) + surface.bounds[1, 1])
    top = keel + step * (math.ceil((wetted_to - keel) / step) + (1 if sizing.up_to_wave else 2))
    plane = transom_plane(body, sizing.up_to_wave)
    return _remesh(
        surface, around, min(along / around, 4.0), top, plane, sizing.without_small_features
    )


@lru_cache(maxsize=8)
def _remesh(
    surface: Surface, size: float, stretch: float, top: float, transom_x: float, tidy: bool
) -> Remeshed:
    cut = clip(*without_stern(surface, transom_x), axis=2, level=top)
    vertices, triangles = without_unused(cut.vertices, cut.triangulated()[0])
    # Squeezed along x, even triangles come back as long ones, as a ship's flow wants.
    origin, scale = surface.bounds[0] * np.array([1, 0, 1]), size * np.array([stretch, 1, 1])
    squeezed = (vertices - origin) / scale
    if not len(triangles) or _too_much_work(squeezed, triangles):
        raise SolveError("its proportions are no ship's; look in the file for a stray vertex")
    # mmg bends every edge to suit the normals at its ends, which would swell long flat faces.
    squeezed, triangles = split_long_edges(squeezed, triangles, 0.7)
    even, faces = _evened(squeezed, triangles)
    faces = _facing_like(even, faces, squeezed, triangles)
    if tidy:
        even, faces = without_small_features(even, faces, _SMALL_FEATURE)
    points = even * scale + origin
    # mmg lets a border drift a little off the plane in which it lay.
    edges = edges_of(faces)
    border = np.isin(np.arange(len(points)), edges.ends[edges.lone])
    at_transom = border & (np.abs(points[:, 0] - transom_x) < 0.12 * scale[0])
    points[at_transom, 0] = transom_x
    if surface.half:
        points[even[:, 1] < np.where(border & ~at_transom, 0.02, 1e-6), 1] = 0
        faces = faces[points[faces, 1].any(axis=1)]
    return Remeshed(points, faces, points[:, 0] - transom_x)


def _too_much_work(vertices: Floats, triangles: Ints) -> bool:
    """More panels than any memory could solve, or minutes of splitting. Edges are to be 1 long."""
    area = triangle_areas(vertices, triangles).sum()
    pieces, planes = (
        np.floor(np.ptp(vertices[triangles], axis=1)).sum(),
        np.ptp(vertices, axis=0).sum(),
    )
    return bool(area > 5e4 or planes > 1500 or pieces * planes > 5e7)


def _evened(vertices: Floats, triangles: Ints) -> tuple[Floats, Ints]:
    """mmg gives up on some slivers, so it is tried again without them."""
    for smallest in (0.03 * _SMALL_FEATURE, 0.3 * _SMALL_FEATURE):
        with suppress(SolveError):
            return _mmg(vertices, triangles)
        vertices, triangles = without_small_features(vertices, triangles, smallest)
    return _mmg(vertices, triangles)


def _mmg(vertices: Floats, triangles: Ints) -> tuple[Floats, Ints]:
    """To edges of about unit length, and shorter where the surface bends."""
    try:
        from mmgpy import MmgMeshS
    except ImportError:
        raise SolveError(
            "hull files need mmgpy, which has no wheel for this machine; build it with "
            "`pip install mmgpy`, or use a built-in form"
        ) from None

    mesh = MmgMeshS(np.ascontiguousarray(vertices), triangles.astype(np.int32))
    try:
        with _MMG_LOCK, handlers_kept():
            mesh.remesh(hmax=1.0, hmin=0.4, hausd=0.1, hgrad=1.5, ar=45, verbose=-1)
    except RuntimeError as error:
        raise SolveError(
            f"remeshing the hull failed ({error}); try another resolution, or export it again"
        ) from None
    return np.array(mesh.get_vertices()), np.array(mesh.get_triangles(), dtype=int)


def _facing_like(vertices: Floats, faces: Ints, source: Floats, source_faces: Ints) -> Ints:
    """mmg turns each patch to agree with one of its faces, which may be a folded sliver."""
    areas, patches = area_vectors(vertices, faces), groups(len(faces), edges_of(faces).twins // 3)
    order = np.lexsort((-np.linalg.norm(areas, axis=1), patches))
    ranks = np.arange(len(faces)) - np.searchsorted(patches[order], patches[order])
    voters = order[ranks < _VOTERS]
    _, under = nearest(source[source_faces].mean(axis=1), vertices[faces[voters]].mean(axis=1), 1)
    votes = np.sum(areas[voters] * unit_normals(source, source_faces[under[:, 0]]), axis=1)
    wrong = np.bincount(patches[voters], votes) < 0
    return np.where(wrong[patches, None], faces[:, ::-1], faces)
