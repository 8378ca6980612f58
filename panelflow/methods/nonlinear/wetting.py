"""How high the water stands on each hull, which is where the hull is cut."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from panelflow.arrays import Floats
from panelflow.flow.system import Flow
from panelflow.loads.pressure import pressure_coefficient
from panelflow.meshing.outline import Outline
from panelflow.meshing.waterline import Waterline
from panelflow.methods.nonlinear.breaking import HIGHEST_CREST
from panelflow.methods.nonlinear.state import HEIGHT, State

_UNDER_THE_SHEER = 0.001
_BROAD_STERN = (0.4, 0.8)  # The width of its wake, over the beam.


@dataclass(frozen=True, eq=False)
class Topsides:
    """Of one body, at its running attitude."""

    top: float  # The z of the highest point that is wet at rest.
    sheer: Floats  # [starboard or port, point, xyz]. Empty where the sides have no end.


def waterlines(state: State, topsides: Sequence[Topsides]) -> list[Waterline]:
    """For each body: the height of the water along it, or a level above it if it is submerged."""
    found = []
    for hull, sides, climb in zip(state.model.hulls, topsides, state.climb, strict=True):
        if hull.outline:
            line, raised = _beside(state, hull.outline), climb[::-1].clip(0)
            line = replace(line, inner=line.inner + raised, outer=line.outer + raised)
            found.append(_under_the_sheer(line, sides.sheer, hull.outline))
        else:
            found.append(_level_over(state, hull.vertices, sides.top))
    return found


def _beside(state: State, outline: Outline) -> Waterline:
    """The wave in the strips on each side, carried on to the hull."""
    lane = state.model.grid.outlines.index(outline)
    outer = _at_edge(state.open_water(lane + 1), state.passes)
    inner = outer
    if not outline.on_centreline:
        inner = _at_edge(state.open_water(lane)[:, ::-1], state.passes)
    blend = 0.3 * (outline.outer - outline.inner).max()
    x, middle = state.x[::-1], np.full_like(state.x, outline.ends()[1])
    if not state.model.sizing.symmetry.is_half:  # Heel and leeway bend and turn the hull's middle.
        middle = np.interp(x, outline.x, (outline.inner + outline.outer) / 2)
    return Waterline(x, _faired(inner), _faired(outer), middle, blend)


def _at_edge(strips: Floats, passes: int) -> Floats:
    """Each pass of smoothing leaves an even slope half a step further short of the edge."""
    step = strips[:, 0] - strips[:, min(1, strips.shape[1] - 1)]
    return np.asarray(strips[:, 0] + (passes + 1) / 2 * step)


def _faired(heights: Floats) -> Floats:
    """From the stern forward. A ripple from row to row would ripple the waterline and the grid."""
    padded = np.concatenate([heights[:1], heights, heights[-1:]])
    return np.convolve(padded, [0.2, 0.6, 0.2], mode="valid")[::-1]


def _under_the_sheer(line: Waterline, sheer: Floats, outline: Outline) -> Waterline:
    """A wave over the deck would leave the grid no waterline to follow."""
    if not sheer.size:
        return line
    limits = [np.interp(line.x, side[:, 0], side[:, 2]) - _UNDER_THE_SHEER for side in sheer]
    along = np.linspace(outline.stern, outline.bow, 200)
    excess = np.interp(along, line.x, np.maximum(line.inner - limits[0], line.outer - limits[1]))
    inner, outer = np.minimum(line.inner, limits[0]), np.minimum(line.outer, limits[1])
    return replace(line, inner=inner, outer=outer, over_the_sheer=float(np.mean(excess > 0)))


def _level_over(state: State, vertices: Floats, top: float) -> Waterline:
    """Above a submerged body and every wave near it, so that its image is out of the water."""
    cell, cells = state.model.sizing.cell, state.model.grid.collocation_points()[:, :2]
    low, high = vertices[:, :2].min(axis=0), vertices[:, :2].max(axis=0)
    near = np.all((cells > low - 2 * cell) & (cells < high + 2 * cell), axis=1)
    level = np.full(1, state.fields[near, HEIGHT].max(initial=max(top + 0.05 * cell, 0)))
    return Waterline(np.zeros(1), level, level)


def climb_under_sterns(state: State, flow: Flow) -> Floats:
    """[body, row]: how far the water under a broad stern stands above the wave beside it.

    It stays on the bottom for as long as it presses on it. Were such a stern cut at the wave beside
    it, the water would meet a corner there, and lose the pressure of all the bottom behind.
    """
    model, climb = state.model, np.zeros_like(state.climb)
    head = (
        np.minimum(pressure_coefficient(flow.velocity), HIGHEST_CREST) * model.sizing.froude**2 / 2
    )
    for index, hull in enumerate(model.hulls):
        if hull.outline and (share := _broadness(hull.outline)):
            own = model.owners == index
            plan_areas = (model.panels.areas * -model.panels.normals[:, 2])[own].clip(0)
            points = model.panels.centroids[own]
            climb[index] = share * _climb(state, hull.outline, points, plan_areas, head[own])
    return climb


def _broadness(outline: Outline) -> float:
    """From 0 for a stern that the water closes round, to 1 for one that it passes under."""
    low, high = outline.lane(outline.x[:1], standoff=0.0)
    beam = (outline.outer - outline.inner).max()
    return float(np.interp((high - low)[0] / beam, _BROAD_STERN, (0, 1)))


def _climb(
    state: State, outline: Outline, points: Floats, plan_areas: Floats, head: Floats
) -> Floats:
    """For each row, the level at which the bottom's pressure would vanish, less the wave beside it.

    That level is the mean over about a cell of the length, weighted by area in plan. The closure is
    our own. It acts on the after 30 % of the hull, and fades out by amidships.
    """
    beside, x, cell = _beside(state, outline), state.x, state.model.sizing.cell
    # The pressure deep on a hull says nothing of where its waterline lies.
    level = head - (beside.heights(points) - points[:, 2]).clip(0)
    apart = (x.clip(outline.stern, outline.bow)[:, None] - points[:, 0]) / cell
    weights = np.exp(-(apart**2) / 2) * plan_areas
    under = weights @ level / np.maximum(weights.sum(axis=1), 1e-300)
    above = under - beside.heights(np.column_stack([x, beside.middle_at(x)]))
    length = outline.bow - outline.stern
    reach = outline.stern + np.array([-4 * cell, -2 * cell, 0.3 * length, 0.5 * length])
    return np.asarray(above.clip(0) * np.interp(x, reach, (0, 1, 1, 0)))
