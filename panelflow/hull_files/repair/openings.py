"""Holes under water, and the open top."""

from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Bools, Floats, Ints
from panelflow.geometry.clipping import clip, without_unused
from panelflow.geometry.surface import area_vectors, unit_normals
from panelflow.geometry.topology import edges_of, groups
from panelflow.hull_files.readers.soup import Unreadable
from panelflow.hull_files.repair.outside import escapes
from panelflow.hull_files.repair.rays import Scene
from panelflow.hull_files.repair.welding import drop_collapsed

_WIDEST_SLOT = 0.06  # Of the half-breadth.
_AFT_END = 0.15  # Of the length: as far forward as the foot of a raked transom may lie.


@dataclass(frozen=True, eq=False)
class Hole:
    rim: Floats  # [edge, end, xyz], running as the faces round it do.
    centre: Floats
    area: Floats  # As a vector, out of the hull.
    normals: Floats  # Of the face beside each edge.


def open_rims(
    vertices: Floats, triangles: Ints, level: float, half: bool
) -> tuple[Floats, Ints, Floats]:
    """Vertices; the ends of the open edges under water and off the centreplane; their normals."""
    cut = clip(vertices, triangles, axis=2, level=level)
    wet = cut.triangulated()[0]
    edges = edges_of(wet)
    _, y, z = cut.vertices[edges.ends[edges.lone]].T
    rim = edges.lone[(z != level).any(axis=0) & ((y != 0).any(axis=0) | (not half))]
    return cut.vertices, edges.ends[rim], unit_normals(cut.vertices, wet[rim // 3])


def holes_under_water(vertices: Floats, triangles: Ints, level: float, half: bool) -> list[Hole]:
    """The triangles must face outward. A crack shows as a hole of next to no area."""
    vertices, ends, normals = open_rims(vertices, triangles, level, half)
    rims, labels = vertices[ends], groups(len(vertices), ends)[ends[:, 0]]
    holes = []
    for label in np.unique(labels):
        rim = rims[labels == label]
        lengths = np.linalg.norm(rim[:, 1] - rim[:, 0], axis=1)
        centre = lengths @ rim.mean(axis=1) / max(lengths.sum(), 1e-300)
        # A rim that ends on the centreplane or the surface is closed along them.
        hub = centre.copy()
        if half and (rim[..., 1] == 0).any():
            hub[1] = 0
        if (rim[..., 2] == level).any():
            hub[2] = level
            hub = _flattest_hub(rim, hub)
        area = np.cross(rim[:, 1] - hub, rim[:, 0] - hub).sum(axis=0) / 2
        holes.append(Hole(rim, centre, area, normals[labels == label]))
    return holes


def _flattest_hub(rim: Floats, hub: Floats) -> Floats:
    """Moved along x to where the fan from it is flattest: into a raked opening's plane."""
    hubs = np.tile(hub, (17, 1))
    hubs[:, 0] = np.linspace(rim[..., 0].min(), rim[..., 0].max(), len(hubs))
    fans = np.cross(rim[:, 1] - hubs[:, None], rim[:, 0] - hubs[:, None])
    spanned, whole = np.linalg.norm(fans.sum(axis=1), axis=1), np.linalg.norm(fans, axis=2).sum(1)
    return np.asarray(hubs[np.argmax(spanned / np.maximum(whole, 1e-300))])


def open_to_the_sea(hole: Hole, scene: Scene, level: float) -> bool:
    """Not so where one part of the file passes into another, and the rim is on or inside that."""
    if _open_in_the_middle(hole, scene, level):
        return True
    is_long = np.ptp(hole.rim[..., 0]) > 0.1 * scene.length
    return bool(is_long) and _open_along_the_rim(hole, scene, level)


def _open_along_the_rim(hole: Hole, scene: Scene, level: float) -> bool:
    """For a long or bent hole, such as a slot along the keel, whose middle lies inside the hull."""
    runs = hole.rim[:, 1] - hole.rim[:, 0]
    lengths = np.linalg.norm(runs, axis=1)
    # Never so far as to step across a slot, onto the mirror image.
    step = np.minimum(
        0.2 * np.linalg.norm(hole.area) / lengths.sum(), 0.5 * np.abs(hole.rim[..., 1]).mean(axis=1)
    )[:, None]
    beyond = np.cross(runs / np.maximum(lengths, 1e-300)[:, None], hole.normals)
    starts = hole.rim.mean(axis=1) + step * (beyond - hole.normals)
    return bool(lengths @ escapes(scene, starts, hole.normals, level) > 0.5 * lengths.sum())


def _open_in_the_middle(hole: Hole, scene: Scene, level: float) -> bool:
    outward = hole.area / np.linalg.norm(hole.area)
    size = np.sqrt(np.linalg.norm(hole.area))
    starts = (hole.centre + hole.rim.mean(axis=1)) / 2 - 0.05 * size * outward
    directions = np.tile(outward, (len(starts), 1))
    covered = scene.hits(starts, directions, np.full(len(starts), 0.3 * size)) >= 0
    slanted = directions + 0.7 * (starts - hole.centre) / size
    sees_out = escapes(scene, starts, directions, level) | escapes(scene, starts, slanted, level)
    return bool(np.mean(sees_out & ~covered) > 0.5)


def is_keel_slot(hole: Hole, vertices: Floats) -> bool:
    """Of a half hull: whether it is mostly a gap between the shell and the centreplane."""
    lengths = np.linalg.norm(hole.rim[:, 1] - hole.rim[:, 0], axis=1)
    slot = lengths @ _beside_centreplane(hole.rim, vertices)
    return bool(slot > max(0.5 * lengths.sum(), 0.25 * np.ptp(vertices[:, 0])))


def _beside_centreplane(rim: Floats, vertices: Floats) -> Bools:
    runs = rim[:, 1] - rim[:, 0]
    near = (rim[..., 1] < _WIDEST_SLOT * vertices[:, 1].max()).all(axis=1) & rim[..., 1].any(axis=1)
    return near & (np.abs(runs[:, 1]) < 0.5 * np.linalg.norm(runs, axis=1))


def close_keel(vertices: Floats, triangles: Ints) -> tuple[Floats, Ints]:
    """Carries open edges beside the centreplane straight across to it, as a flat keel would."""
    edges = edges_of(triangles)
    ends = edges.ends[edges.lone]
    start, end = ends[_beside_centreplane(vertices[ends], vertices)].T
    images = np.arange(len(vertices)) + len(vertices) * (vertices[:, 1] != 0)
    strips = np.column_stack([end, start, images[start], end, images[start], images[end]])
    return without_unused(
        np.vstack([vertices, vertices * np.array([1, 0, 1])]),
        np.vstack([triangles, drop_collapsed(strips.reshape(-1, 3))]),
    )


def is_open_stern(hole: Hole, x: Floats, level: float) -> bool:
    """Whether a hole under `level` is a missing transom. `x` spans the hull under that level."""
    aft, fore = hole.rim[..., 0].min(), hole.rim[..., 0].max()
    at_stern = aft < x.min() + 0.05 * np.ptp(x) and fore < x.min() + _AFT_END * np.ptp(x)
    faces_aft = hole.area[0] < -0.6 * np.linalg.norm(hole.area)
    return bool(at_stern and faces_aft and hole.rim[..., 2].max() == level)


def open_sterns_above(vertices: Floats, triangles: Ints, level: float, half: bool) -> list[Hole]:
    """Missing transoms whose edge is above still water, found by flooding the hull to there."""
    edges, x = edges_of(triangles), vertices[triangles, 0]
    rim = vertices[edges.ends[edges.lone]]
    aft = rim[..., 0].max(axis=1) < x.min() + _AFT_END * np.ptp(x)
    rim = rim[rim[..., 1].any(axis=1) & aft]
    if not len(rim):
        return []
    edge, top = rim[..., 2].min(), rim[..., 2].max()
    if not level - 1e-3 * np.ptp(x) < edge < level + 0.1 * np.ptp(x):
        return []
    for flooded in edge + (top - edge) * np.array([0.5, 0.2]):
        holes = holes_under_water(vertices, triangles, flooded, half)
        large = [hole for hole in holes if np.linalg.norm(hole.area) > 1e-6 * np.ptp(x) ** 2]
        if sterns := [hole for hole in large if is_open_stern(hole, x, flooded)]:
            return sterns
    return []


def _on_centreplane(hole: Hole, half: bool) -> bool:
    return half and bool(hole.rim[..., 1].min() < _WIDEST_SLOT * hole.rim[..., 1].max())


def _of_this_hull(rim: Floats, ends: Ints, in_face: Bools, hole: Hole, half: bool) -> Bools:
    """Leaves out the open edges of a bridge deck, and of other hulls that end abreast of it."""
    inner, outer = hole.rim[..., 1].min(), hole.rim[..., 1].max()
    y = rim[..., 1]
    if half and not _on_centreplane(hole, half):
        in_face = in_face & (y.min(axis=1) > 0.5 * inner)
    labels = groups(int(ends.max(initial=0)) + 1, ends[in_face])[ends[:, 0]]
    margin = 0.25 * (outer - inner)
    abreast = in_face & (y.max(axis=1) >= inner - margin) & (y.min(axis=1) <= outer + margin)
    return in_face & np.isin(labels, labels[abreast])


def close_stern(vertices: Floats, triangles: Ints, hole: Hole, half: bool) -> tuple[Floats, Ints]:
    """Fills a missing transom, up to the top of its rim, with a fan."""
    edges = edges_of(triangles)
    ends = edges.ends[edges.lone]
    rim = vertices[ends]
    outward = hole.area / np.linalg.norm(hole.area)
    thickness = 1.5 * np.abs((hole.rim - hole.centre) @ outward).max() + 1e-3 * np.ptp(
        vertices[:, 0]
    )
    run = rim[:, 1] - rim[:, 0]
    in_face = (np.abs((rim - hole.centre) @ outward) <= thickness).all(axis=1)
    in_face &= np.abs(run @ outward) < 0.7 * np.linalg.norm(run, axis=1)
    in_face &= _of_this_hull(rim, ends, in_face, hole, half)
    if not in_face.any():
        raise Unreadable("its stern is open under water, and too ragged to close. Add the transom.")
    points = rim[in_face].reshape(-1, 3)
    top = points[points[:, 2].argmax()]
    hub = np.array([top[0], 0.0 if _on_centreplane(hole, half) else hole.centre[1], top[2]])
    fan = np.column_stack([ends[in_face, ::-1], np.full(in_face.sum(), len(vertices))])
    vertices = np.vstack([vertices, hub])
    areas = area_vectors(vertices, fan) @ outward
    if -areas[areas < 0].sum() > 0.7 * areas[areas > 0].sum():
        fan = fan[areas > 0]  # The rest is the rim of the plating's inner skin.
    return vertices, np.vstack([triangles, fan])
