"""Finding the transom among a file's faces."""

import numpy as np

from panelflow.arrays import Bools, Floats, Ints
from panelflow.geometry.surface import area_vectors, unit_normals
from panelflow.geometry.topology import edges_of, groups

CREASE = np.cos(np.radians(25))

STEEPEST_RAKE = 55.0  # Degrees from the level. A face that lies flatter is part of the bottom.


def find_transom(vertices: Floats, triangles: Ints, level: float) -> Bools:
    """A smooth patch at the stern that faces aft, reaches the surface, and ends in a crease.

    It may be raked or curved. A rounded stern has no crease, and a skeg's end stays under water.
    """
    transom = np.zeros(len(triangles), dtype=bool)
    corners = vertices[triangles]
    is_wet = corners[..., 2].min(axis=1) < level
    afloat = corners[is_wet & (corners[..., 2].max(axis=1) >= level), :, 0]
    if not afloat.size:
        return transom
    from_stern = (corners[..., 0].min(axis=1) - afloat.min()) / np.ptp(afloat)
    # Wider than the search, or a smooth stern would seem to end in a crease where the search does.
    near = np.flatnonzero(from_stern < 0.25)
    triangles, corners = triangles[near], corners[near]
    normals, areas = unit_normals(vertices, triangles), area_vectors(vertices, triangles)
    faces_aft = (normals[:, 0] < -0.4) & (from_stern[near] < 0.1)
    # A transom a little clear of the water counts too, since it may sink in.
    reach = level + 0.02 * float(np.ptp(afloat))
    patches, border, blends = _smooth_patches(vertices, triangles, faces_aft, reach)
    for patch in np.unique(patches[faces_aft & (corners[..., 2].min(axis=1) < reach)]):
        faces = patches == patch
        total = areas[faces].sum(axis=0)
        upright = -total[0] > 0.6 * np.linalg.norm(areas[faces], axis=1).sum()
        upright &= total[0] < np.tan(np.radians(STEEPEST_RAKE)) * total[2]
        creased = blends[faces.repeat(3)].sum() < 0.5 * border[faces.repeat(3)].sum()
        reaches = corners[faces, :, 2].max() >= level - 1e-6 * np.ptp(corners[..., 0])
        # A rudder's trailing edge is all of those too.
        broad = np.ptp(corners[faces, :, 1]) > 0.1 * np.ptp(corners[from_stern[near] < 0.1, :, 1])
        is_last = from_stern[near[faces]].min() < 0.05
        transom[near[faces]] = upright and creased and reaches and broad and is_last
    return transom


def _smooth_patches(
    vertices: Floats, triangles: Ints, faces_aft: Bools, reach: float
) -> tuple[Ints, Floats, Floats]:
    """Each face's patch; each side's length if it borders one below `reach`; and the same of
    the sides that do so with no crease."""
    edges, normals = edges_of(triangles), unit_normals(vertices, triangles)
    one, other = (edges.twins // 3).T
    smooth = np.sum(normals[one] * normals[other], axis=1) > CREASE
    inner = smooth & faces_aft[one] & faces_aft[other]
    patches = groups(len(triangles), edges.twins[inner] // 3)

    lengths = np.linalg.norm(np.diff(vertices[edges.ends], axis=1)[:, 0], axis=1)
    under_water = vertices[edges.ends, 2].min(axis=1) < reach
    on_centreplane = (vertices[edges.ends, 1] == 0).all(axis=1)
    border = lengths * (under_water & ~on_centreplane)
    border[edges.twins[inner]] = 0
    blends = np.zeros(len(lengths))
    blends[edges.twins[smooth]] = border[edges.twins[smooth]]
    return patches, border, blends
