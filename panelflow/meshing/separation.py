"""Where the water leaves a steep stern rake. The flow sees the hull cut off there, as a transom.

Water follows a flat bottom that rises at up to 15 degrees, and leaves one of 55 degrees at its
foot. Between the two, the line of separation moves evenly down the rake, so that the drag of the
dead water grows from nothing to that of the whole section's, with no step.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from panelflow.arrays import Bools, Floats
from panelflow.geometry.clipping import without_unused
from panelflow.geometry.surface import Body, Surface, area_vectors
from panelflow.geometry.topology import edges_of
from panelflow.hull_files.repair.transom import STEEPEST_RAKE
from panelflow.meshing.open_stern import can_open, cut_across, with_high_transom

ATTACHED = 15.0  # Degrees of rake.
_FLAT_DEADRISE = (15.0, 30.0)  # Degrees. Round a steeper V, water comes in from the sides.
_AFTERBODY, _STATIONS = 0.4, 1000


def as_the_flow_sees(body: Body) -> Body:
    """The body itself, unless water would leave its stern rake."""
    if body.surface.loft or not body.pierces:
        return body
    surface, rise = _cut_at_separation(body.surface, -body.origin[2])
    return replace(body, surface=surface, separated_rise=rise) if rise else body


@lru_cache(maxsize=8)
def _cut_at_separation(surface: Surface, level: float) -> tuple[Surface, float]:
    """The surface that is left, and how far the bottom rises along what is cut off."""
    if moved := surface.moved:  # It keeps its parent's panels, and so its parent's cut.
        parent, rise = _cut_at_separation(moved.parent, moved.level)
        if not rise:
            return surface, 0.0
        vertices = moved.move(parent.vertices)
        return replace(parent, vertices=vertices, moved=replace(moved, parent=parent)), rise
    found = _separation(with_high_transom(surface, level))
    if found is None:
        return surface, 0.0
    x, rise, rake = found
    cut, reach = _closed_at(surface, x, rake), level + 0.08 * np.ptp(surface.vertices[:, 0])
    in_reach = cut.vertices[cut.triangles[cut.transom], 2].min(initial=np.inf) < reach
    return (cut, rise) if in_reach and can_open(Body("", cut, (0, 0, -level))) else (surface, 0.0)


def _separation(surface: Surface) -> tuple[float, float, Bools] | None:
    """The x of the line of separation, the rise of the bottom behind it, and the rake's faces."""
    x, areas = (
        surface.vertices[surface.triangles, 0],
        area_vectors(surface.vertices, surface.triangles),
    )
    length, bottom = float(np.ptp(x)), (areas[:, 2] < 0) & ~surface.transom
    if not bottom.any():
        return None
    face = surface.vertices[surface.triangles[surface.transom]].reshape(-1, 3)
    stern = face[face[:, 2].argmin(), 0] if len(face) else x[bottom].min()
    stations = stern + _AFTERBODY * length * np.linspace(0, 1, _STATIONS + 1)

    deadrise = np.degrees(np.arctan2(np.abs(areas[:, 1]), -areas[:, 2]))
    flat = np.interp(deadrise, _FLAT_DEADRISE, (1, 0)) * bottom
    facing_aft = (-areas[:, 0]).clip(0) * ~surface.transom
    rising, plan, closing = (
        _spread(x, each, stations) for each in (flat * facing_aft, -flat * areas[:, 2], facing_aft)
    )
    slope = rising / np.maximum(plan, 1e-12 * length**2)
    # Water that leaves a steep patch comes back on to a gentler tail behind it.
    to_stern = np.cumsum(slope) / np.arange(1, _STATIONS + 1)
    angle = np.degrees(np.arctan(np.minimum(slope, to_stern)))
    share = np.interp(angle, (ATTACHED, STEEPEST_RAKE), (0, 1))
    # A gentle rake counts by its part of the section. Water leaves a steep one however narrow.
    part = (rising / np.maximum(closing, 1e-12 * length**2)).clip(0, 1)
    counts = part / (part + (1 - part) * (1 - 0.95 * share))
    separated = share @ counts * (stations[1] - stern)
    if separated < 0.001 * length:
        return None
    rise = np.interp(stern + separated, stations[1:], np.cumsum(slope)) * (stations[1] - stern)
    return float(stern + separated), float(rise), flat * facing_aft > 0


def _spread(x: Floats, amounts: Floats, stations: Floats) -> Floats:
    """The sum between each pair of stations, with each face's amount spread evenly along it."""
    used = (amounts > 0) & (x.min(axis=1) < stations[-1])
    low, high = x[used].min(axis=1), x[used].max(axis=1)
    high = np.maximum(high, low + 1e-3 * (stations[1] - stations[0]))
    ends, density = np.concatenate([low, high]), amounts[used] / (high - low)
    order = np.argsort(ends)
    between = np.cumsum(np.concatenate([density, -density])[order])[:-1] * np.diff(ends[order])
    if not between.size:
        return np.zeros(len(stations) - 1)
    total = np.interp(stations, ends[order], np.concatenate([[0], np.cumsum(between)]))
    return np.diff(total).clip(0)


def _closed_at(surface: Surface, x: float, rake: Bools) -> Surface:
    """Without what lies aft of `x`, and with a fan of faces across the cut as its transom."""
    vertices, triangles = cut_across(surface, x, rake | surface.transom)
    edges = edges_of(triangles)
    ends = edges.ends[edges.lone]
    ends = ends[(vertices[ends, 0] == x).all(axis=1)]
    rim = vertices[ends].reshape(-1, 3)
    if not len(rim):
        return replace(surface, transom=np.zeros_like(surface.transom))
    hub = [x, 0.0 if surface.half else rim[:, 1].mean(), rim[:, 2].max()]
    fan = np.column_stack([ends[:, ::-1], np.full(len(ends), len(vertices))])
    whole = np.vstack([triangles, fan])
    transom = np.arange(len(whole)) >= len(triangles)
    return Surface(*without_unused(np.vstack([vertices, hub]), whole), transom, surface.half)
