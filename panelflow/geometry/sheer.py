"""The top edge of a hull's sides."""

from functools import lru_cache

import numpy as np

from panelflow.arrays import Floats
from panelflow.geometry.sections import plane_cut
from panelflow.geometry.surface import Body, Surface, unit_normals

DECK_NORMAL = 0.9  # A face whose normal has more z than this is a deck, and no side.
_STATIONS = 41
_OUTBOARD = 0.85  # Of a section's breadth. What stands further in is a deckhouse.
_NO_TOPSIDES = 1e-3  # Of the length.
# Within this share of the length from an end, a top that falls more steeply than this is a reverse
# transom, a reverse stem or a bulb, which are meant to be wet.
_ENDS, _STEEPEST_SHEER = 0.15, 0.3


def sheer_line(body: Body) -> Floats:
    """[starboard or port, point from aft forward, xyz] in the vessel's axes.

    Empty for a form, whose sides run on up.
    """
    if body.surface.loft or not body.pierces:
        return np.empty((2, 0, 3))
    return on_both_sides(body, _sheer(body.surface, -body.origin[2]) + np.array(body.origin))


def on_both_sides(body: Body, line: Floats) -> Floats:
    """[starboard or port, point, xyz], as far from the body's centreplane as the line is."""
    breadths, sides = np.abs(line[:, 1] - body.origin[1]), np.stack([line, line])
    sides[..., 1] = body.origin[1] + np.outer([-1, 1], breadths)
    return sides


@lru_cache(maxsize=8)
def _sheer(surface: Surface, level: float) -> Floats:
    x, sections = _side_sections(surface, level)
    if not len(x):
        return np.empty((0, 3))
    z = np.array([points[:, 2].max(initial=level) for points in sections])
    y = [_top_of_the_side(points)[1] if len(points) else 0.0 for points in sections]
    # The top of a bulb that just breaks the surface is no sheer.
    high = z - level > min(0.5 * np.median(z - level), 0.01 * np.ptp(x))
    return np.column_stack([x, y, z])[high]


def deck_edge(body: Body) -> Floats:
    """Where freeboard is measured: points from aft forward, in the vessel's axes.

    Empty for a submerged body, and for a file that holds only the wetted hull.
    """
    if not body.pierces:
        return np.empty((0, 3))
    surface, history = body.surface, body.surface.moved
    if surface.loft:
        edge = surface.loft.points[:, -1]
    elif history:
        edge = history.move(_deck_edge(history.parent, history.level))
    else:
        edge = _deck_edge(surface, -body.origin[2])
    return edge + np.array(body.origin)


@lru_cache(maxsize=8)
def _deck_edge(surface: Surface, level: float) -> Floats:
    x, sections = _side_sections(surface, level)
    edge = np.array([_top_of_the_side(points) for points in sections if len(points)]).reshape(-1, 3)
    edge[:, 2] -= surface.added_topsides
    if len(edge) < 3 or np.median(edge[:, 2]) - level < _NO_TOPSIDES * np.ptp(x):
        return np.empty((0, 3))
    slopes, ends = np.diff(edge[:, 2]) / np.diff(edge[:, 0]), round(_ENDS * len(edge))
    aft = np.flatnonzero(slopes[:ends] > _STEEPEST_SHEER).max(initial=-1) + 1
    fore = np.flatnonzero(slopes[::-1][:ends] < -_STEEPEST_SHEER).max(initial=-1) + 1
    return edge[aft : len(edge) - fore]


def _top_of_the_side(section: Floats) -> Floats:
    breadths = np.abs(section[:, 1])
    side = section[breadths >= _OUTBOARD * breadths.max()]
    return np.asarray(side[side[:, 2].argmax()])


def _side_sections(surface: Surface, level: float) -> tuple[Floats, list[Floats]]:
    """The x of stations along the sides that reach above the water, and the points of each."""
    vertices, triangles = surface.vertices, surface.triangles
    dry = triangles[vertices[triangles, 2].max(axis=1) > level]
    sides = dry[unit_normals(vertices, dry)[:, 2] < DECK_NORMAL]
    if not len(sides):
        return np.empty(0), []
    aft, length = vertices[sides, 0].min(), np.ptp(vertices[sides, 0])
    x = aft + length * np.linspace(0.001, 0.999, _STATIONS)
    return x, [plane_cut(vertices, sides, 0, at).reshape(-1, 3) for at in x]
