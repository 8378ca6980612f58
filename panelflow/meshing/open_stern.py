"""Whether a file's transom is left open, and cutting it square."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from panelflow.arrays import Bools, Floats, Ints
from panelflow.errors import SolveError
from panelflow.geometry.attitude import Attitude
from panelflow.geometry.clipping import clip
from panelflow.geometry.hydrostatics import wetted
from panelflow.geometry.surface import MIRROR, Body, Surface
from panelflow.geometry.topology import groups, half_edges
from panelflow.hull_files.repair.transom import find_transom

NO_TRANSOM = -1e18
# Of the beam. A transom narrower than the first at rest stays closed, as part of a blunt stern,
# until the hull sinks so far that it is as wide as the second.
_OPEN_AT_REST, _OPEN_UNDER_WAY = 0.25, 0.5


def _immersed_share(body: Body, length: float, attitude: Attitude) -> float:
    """The width of the transom under water, over the beam."""
    surface = body.surface
    face = surface.vertices[surface.triangles[surface.transom]].reshape(-1, 3)
    face = np.vstack([face, face * MIRROR]) if surface.half else face
    cut = clip(
        attitude.apply(body.placed(face) / length), np.arange(len(face)).reshape(-1, 3), axis=2
    )
    y = cut.vertices[cut.faces, 1] * length
    width = np.ptp(y) if y.size else 0.0
    return float(width / np.ptp(wetted(surface, body.origin[2]).bounds[:, 1]))


def _is_open(body: Body) -> bool:
    return body.transom_sinks or _immersed_share(body, 1.0, Attitude()) >= _OPEN_AT_REST


def barely_open_or_closed(body: Body, margin: float) -> bool:
    """Whether floating `margin` metres higher or lower would decide otherwise."""
    if body.surface.loft or not body.surface.transom.any():
        return False
    light, deep = (_immersed_share(body, 1.0, Attitude(sinkage=way * margin)) for way in (-1, 1))
    return light < _OPEN_AT_REST <= deep


def must_open(body: Body, length: float, attitude: Attitude) -> bool:
    """A closed transom that the water would leave cleanly sucks the stern down without end."""
    if body.surface.loft or not body.surface.transom.any() or _is_open(body):
        return False
    return _immersed_share(body, length, attitude) >= _OPEN_UNDER_WAY


def opened_for_waves(body: Body) -> Body:
    """With its transom open, however high above still water, unless something is in its wake."""
    if body.surface.loft or not body.pierces:
        return body
    surface = with_high_transom(body.surface, -body.origin[2])
    opened = replace(body, surface=surface, transom_sinks=True)
    return opened if can_open(opened) else body


def can_open(body: Body) -> bool:
    """Whether the wake of its transom is clear."""
    plane = transom_plane(replace(body, transom_sinks=True), up_to_wave=True)
    return _can_open(body.surface, plane)


@lru_cache(maxsize=8)
def with_high_transom(surface: Surface, level: float) -> Surface:
    if surface.transom.any():
        return surface
    length = float(np.ptp(wetted(surface, -level).vertices[:, 0]))
    for height in (0.02, 0.04, 0.06, 0.08):
        transom = find_transom(surface.vertices, surface.triangles, level + height * length)
        if transom.any():
            moved = surface.moved
            if moved:
                moved = replace(moved, parent=with_high_transom(moved.parent, moved.level))
            return replace(surface, transom=transom, moved=moved)
    return surface


@lru_cache(maxsize=8)
def _can_open(surface: Surface, x: float) -> bool:
    try:
        without_stern(surface, x)
    except SolveError:
        return False
    return True


def transom_plane(body: Body, up_to_wave: bool = False) -> float:
    """The x, in the surface's axes, at which to cut: just clear of the face's lower part."""
    surface = body.surface
    if not (surface.transom.any() and _is_open(body)):
        return NO_TRANSOM
    overall, face = float(np.ptp(surface.vertices[:, 0])), surface.triangles[surface.transom]
    edge = surface.vertices[face, 2].min()
    level = max(-body.origin[2], edge + (0.01 if up_to_wave else 0.005) * overall)
    lower = clip(surface.vertices, face, axis=2, level=level)
    step = 0.001 * overall
    return step * math.ceil(lower.vertices[lower.faces, 0].max() / step + 0.05)


def without_stern(surface: Surface, x: float) -> tuple[Floats, Ints]:
    """Drops the transom and the hull aft of `x`, but keeps a rudder or a pod that reaches past."""
    if x == NO_TRANSOM:
        return surface.vertices, surface.triangles
    heights, _, parts, of_hull = _aft_of(surface, x, surface.transom)
    edge = surface.vertices[surface.triangles[surface.transom], 2].min()
    length = np.ptp(surface.vertices[:, 0])
    lows, highs = np.full(parts.max() + 1, np.inf), np.full(parts.max() + 1, -np.inf)
    np.minimum.at(lows, parts, heights.min(axis=1))
    np.maximum.at(highs, parts, heights.max(axis=1))
    astride = (lows < edge)[parts] & (highs > edge + 0.002 * length)[parts] & ~of_hull
    if astride.any() or lows[parts[of_hull]].min() < edge - 0.015 * length:
        raise SolveError(
            "a rudder, skeg or drive stands in the wake of its transom; remove it from the file"
        )
    return cut_across(surface, x, surface.transom)


def cut_across(surface: Surface, x: float, stern: Bools) -> tuple[Floats, Ints]:
    """Without the transom, and without what is aft of `x` and joined there to the faces `stern`."""
    _, parents, _, of_hull = _aft_of(surface, x, stern)
    spared = np.zeros(len(surface.triangles), dtype=bool)
    spared[parents[~of_hull]] = True
    cut = clip(
        surface.vertices, surface.triangles[~spared & ~surface.transom], 0, x, keep_above=True
    )
    return cut.vertices, np.vstack([cut.triangulated()[0], surface.triangles[spared]])


def _aft_of(surface: Surface, x: float, stern: Bools) -> tuple[Floats, Ints, Ints, Bools]:
    """For each triangle aft of `x`: its corners' z, the face that it came from, the number of its
    connected part, and whether that part holds any of the faces `stern`."""
    aft = clip(surface.vertices, surface.triangles, axis=0, level=x)
    pieces, parents = aft.triangulated()
    parts = groups(len(aft.vertices), half_edges(pieces))[pieces[:, 0]]
    return aft.vertices[pieces, 2], parents, parts, np.isin(parts, parts[stern[parents]])
