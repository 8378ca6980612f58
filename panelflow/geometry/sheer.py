"""The top edge of a hull's sides."""

from functools import lru_cache

import numpy as np

from panelflow.arrays import Floats
from panelflow.geometry.sections import plane_cut
from panelflow.geometry.surface import Body, Surface, unit_normals

DECK_NORMAL = 0.9  # A face whose normal has more z than this is a deck, and no side.
_STATIONS = 41


def sheer_line(body: Body) -> Floats:
    """Points from aft forward, in the vessel's axes. None for a form, whose sides run on up."""
    if body.surface.loft or not body.pierces:
        return np.empty((0, 3))
    return _sheer(body.surface, -body.origin[2]) + np.array(body.origin)


@lru_cache(maxsize=8)
def _sheer(surface: Surface, level: float) -> Floats:
    vertices, triangles = surface.vertices, surface.triangles
    dry = triangles[vertices[triangles, 2].max(axis=1) > level]
    sides = dry[unit_normals(vertices, dry)[:, 2] < DECK_NORMAL]
    if not len(sides):
        return np.empty((0, 3))
    aft, length = vertices[sides, 0].min(), np.ptp(vertices[sides, 0])
    x = aft + length * np.linspace(0.001, 0.999, _STATIONS)
    z = np.array([plane_cut(vertices, sides, 0, at)[..., 2].max(initial=level) for at in x])
    # The top of a bulb that just breaks the surface is no sheer.
    high = z - level > min(0.5 * np.median(z - level), 0.01 * length)
    return np.column_stack([x, np.zeros_like(x), z])[high]
