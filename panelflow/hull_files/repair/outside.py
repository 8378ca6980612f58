"""Which side of each face the water is on, found by looking outward from it.

Nothing here needs the faces to be joined, or to agree with their neighbours.
"""

import numpy as np

from panelflow.arrays import Bools, Floats, Ints
from panelflow.geometry.surface import triangle_areas, unit_normals
from panelflow.geometry.topology import edges_of, groups
from panelflow.hull_files.repair.rays import Scene

_TILTED_RAYS = 6


def covered_twice(vertices: Floats, triangles: Ints, tolerance: float) -> Bools:
    """Faces that lie on a larger patch, which need not be triangulated in the same way."""
    normals, edges = unit_normals(vertices, triangles), edges_of(triangles)
    one, other = edges.twins.T
    # Two copies that share their border are folded flat onto each other there, not joined.
    same_way = np.where(edges.ends[one, 0] == edges.ends[other, 0], 1, -1)
    folded = same_way * np.sum(normals[one // 3] * normals[other // 3], axis=1) > 0.99999
    patches = groups(len(triangles), edges.twins[~folded] // 3)
    if patches.max() == 0:
        return np.zeros(len(triangles), dtype=bool)
    areas = triangle_areas(vertices, triangles)
    ranks = np.argsort(np.argsort(-np.bincount(patches, areas), kind="stable"))[patches]
    origins = vertices[triangles].mean(axis=1) - tolerance * normals
    reach = np.full(len(origins), 2 * tolerance)
    under = Scene(vertices, triangles).hits(origins, normals, reach, ranks, ranks)
    return (under >= 0) & (np.abs(np.sum(normals * normals[under], axis=1)) > 0.995)


def escapes(scene: Scene, origins: Floats, directions: Floats, level: float) -> Bools:
    """Rays from under water bounce off its surface, so that none leaves by an open deck."""
    bounces = (origins[:, 2] < level) & (directions[:, 2] > 1e-9)
    reach = np.full(len(origins), np.inf)
    reach[bounces] = (level - origins[bounces, 2]) / directions[bounces, 2] * (1 - 1e-6)
    free = scene.hits(origins, directions, reach) < 0
    again = bounces & free
    at_surface = origins[again] + reach[again, None] * directions[again]
    downward = directions[again] * np.array([1, 1, -1])
    free[again] = scene.hits(at_surface, downward, np.full(len(downward), np.inf)) < 0
    return free


def water_side(scene: Scene, vertices: Floats, triangles: Ints, level: float) -> tuple[Ints, Bools]:
    """1 where the water is on a face's front, -1 on its back, 0 on neither; and where on both."""
    normals, origins = unit_normals(vertices, triangles), _wet_points(vertices[triangles], level)
    nudge = 1e-9 * np.ptp(vertices, axis=0).max()

    def views(faces: Ints, directions: Floats) -> Ints:
        """[front and back, face]: 1 for each ray that gets out."""
        counts = []
        for sign in (1, -1):
            start, heading = origins[faces] + sign * nudge * normals[faces], sign * directions
            # An open hull's inside sees the sky too, so above the water only the horizon counts.
            may_look = (start[:, 2] < level) | (heading[:, 2] < 0.05)
            counts.append(may_look & escapes(scene, start, heading, level))
        return np.array(counts, dtype=int)

    seen = views(np.arange(len(triangles)), normals)
    unsure = np.flatnonzero(seen[0] == seen[1])
    ahead = normals[unsure]
    first = np.cross(ahead, np.array([0.8, 0.36, 0.48]))
    first /= np.maximum(np.linalg.norm(first, axis=1, keepdims=True), 1e-300)
    for turn in 2 * np.pi * np.arange(_TILTED_RAYS) / _TILTED_RAYS:
        sideways = np.cos(turn) * first + np.sin(turn) * np.cross(ahead, first)
        for tilt in (0.9, 1.55):
            seen[:, unsure] += views(unsure, np.cos(tilt) * ahead + np.sin(tilt) * sideways)
    # The walls of a narrow tunnel see out only along it.
    unseen = np.flatnonzero(~seen.any(axis=0) & (origins[:, 2] >= level))
    along = np.array([1.0, 0, 0]) - normals[unseen, :1] * normals[unseen]
    for way in (1, -1):
        seen[:, unseen] += views(unseen, way * along + 0.005 * normals[unseen])
    bare_plate = (seen.min(axis=0) >= _TILTED_RAYS + 2) & (origins[:, 2] < level)
    return np.where(seen.any(axis=0), np.where(seen[0] >= seen[1], 1, -1), 0), bare_plate


def _wet_points(corners: Floats, level: float) -> Floats:
    """A point inside each triangle, under water if any of the triangle is."""
    centres = corners.mean(axis=1)
    lowest = corners[np.arange(len(corners)), corners[..., 2].argmin(axis=1)]
    rise = np.maximum(centres[:, 2] - lowest[:, 2], 1e-300)
    depth = level - lowest[:, 2]
    share = np.where(depth > 1e-3 * rise, np.minimum(0.7 * depth, rise) / rise, 1.0)
    return lowest + share[:, None] * (centres - lowest)
