"""The union of parts that pass through each other, such as a hull and its keel.

manifold3d unites only solids. So each part is capped, and the caps are taken off the result.
"""

from typing import Any

import numpy as np

from panelflow.arrays import Bools, Floats, Ints
from panelflow.geometry.clipping import clip, without_unused
from panelflow.geometry.surface import triangle_areas
from panelflow.geometry.topology import edge_keys, edges_of, groups, half_edges
from panelflow.hull_files.repair.rays import Scene

# Of a part's area under water. A dome's cap is half of it, and a loose patch's about all.
_LARGEST_CAP = 0.6
_TOUCHING = 1e-7  # Of the length.


def united(
    vertices: Floats, triangles: Ints, seen: Bools, level: float
) -> tuple[Floats, Ints, int] | None:
    """The new mesh and the number of parts in the union; None if no two can be united.

    The mesh is a whole ship's, and `seen` marks the faces that the water or the horizon sees.
    """
    patches = _parts(triangles)
    # Without the bulkheads and tanks, the patches of shell between them make one part again.
    outer = np.flatnonzero(np.isin(patches, patches[seen]))
    parts = np.full(len(triangles), -1)
    parts[outer] = _parts(triangles[outer])
    wet = np.unique(parts[vertices[triangles, 2].min(axis=1) < level])
    members = np.isin(parts, wet[wet >= 0])
    solids = {
        part: solid
        for part in _crossing(vertices, triangles[members], parts[members])
        if (solid := _solid(*without_unused(vertices, triangles[parts == part]), level))
    }
    members = np.isin(parts, list(solids))
    crossing = _crossing(vertices, triangles[members], parts[members])
    if not crossing:
        return None
    points, faces = _union([solids[part] for part in crossing])
    rest = triangles[~np.isin(parts, crossing)]
    return np.vstack([vertices, points]), np.vstack([rest, faces + len(vertices)]), len(crossing)


def _parts(triangles: Ints) -> Ints:
    return groups(len(triangles), edges_of(triangles).twins // 3)


def _crossing(vertices: Floats, triangles: Ints, parts: Ints) -> list[int]:
    """The parts that have an edge through another's face, or a face that such an edge meets."""
    if len(np.unique(parts)) < 2:
        return []
    scene, ends, owners = Scene(vertices, triangles), half_edges(triangles), parts.repeat(3)
    starts, runs = vertices[ends[:, 0]], vertices[ends[:, 1]] - vertices[ends[:, 0]]
    reach = 1 + _TOUCHING * scene.length / np.linalg.norm(runs, axis=1)
    found: set[int] = set()
    for order in (1, -1):  # A ray meets only the parts ranked below its own.
        met = scene.hits(starts, runs, reach, order * parts, order * owners)
        found.update(owners[met >= 0].tolist(), parts[met[met >= 0]].tolist())
    return sorted(found)


def _solid(vertices: Floats, triangles: Ints, level: float) -> Any:
    """A Manifold, whose fourth coordinate is 1 on its caps; None for a plate or a loose patch."""
    import manifold3d

    triangles = _wound_alike(triangles)
    edges = edges_of(triangles)
    rim = edges.ends[edges.lone]
    loops = np.unique(groups(len(vertices), rim)[rim[:, 0]], return_inverse=True)[1]
    hubs = [vertices[rim[loops == loop]].mean(axis=(0, 1)) for loop in np.unique(loops)]
    caps = np.column_stack([rim[:, ::-1], len(vertices) + loops])
    points, faces = np.vstack([vertices, *hubs]), np.vstack([triangles, caps])
    if _wet_area(points, caps, level) > _LARGEST_CAP * _wet_area(points, triangles, level):
        return None
    if not _is_closed(faces):
        return None
    if np.linalg.det(points[faces] - points.mean(axis=0)).sum() < 0:
        faces = faces[:, ::-1].copy()
    # The caps get copies of the vertices, so that their mark does not bleed into the skin.
    faces[len(triangles) :] += len(points)
    own = np.arange(len(points), dtype=np.uint64)
    marked = np.vstack([np.insert(points, 3, mark, axis=1) for mark in (0, 1)])
    mesh = manifold3d.Mesh64(marked, faces.astype(np.uint64), own + len(points), own)
    return manifold3d.Manifold(mesh)


def _is_closed(triangles: Ints) -> bool:
    """Whether each edge is run as often one way as the other."""
    ends = half_edges(triangles)
    forward = ends[:, 0] < ends[:, 1]
    one, other = (np.sort(edge_keys(ends[way])) for way in (forward, ~forward))
    return len(triangles) >= 4 and np.array_equal(one, other)


def _wound_alike(triangles: Ints) -> Ints:
    """One part's faces, all looking to the same side as its first."""
    edges, count = edges_of(triangles), len(triangles)
    one, other = edges.twins.T
    # Face t + count stands for face t reversed. Neighbours that agree run their edge both ways.
    clash = count * (edges.ends[one, 0] == edges.ends[other, 0])
    links = np.column_stack([one // 3, other // 3 + clash])
    sides = groups(2 * count, np.vstack([links, (links + count) % (2 * count)]))
    return np.where((sides[:count] == sides[0])[:, None], triangles, triangles[:, ::-1])


def _wet_area(vertices: Floats, triangles: Ints, level: float) -> float:
    cut = clip(vertices, triangles, axis=2, level=level)
    return float(triangle_areas(cut.vertices, cut.triangulated()[0]).sum())


def _union(solids: list[Any]) -> tuple[Floats, Ints]:
    import manifold3d

    mesh = manifold3d.Manifold.batch_boolean(solids, manifold3d.OpType.Add).to_mesh64()
    points, faces = np.array(mesh.vert_properties), np.array(mesh.tri_verts, dtype=int)
    return points[:, :3], faces[points[faces, 3].mean(axis=1) < 0.5]
