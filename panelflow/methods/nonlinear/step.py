"""One step: the flow problem linearised about a state, and the better state that it points to."""

from dataclasses import replace

import numpy as np

from panelflow.arrays import Floats
from panelflow.flow.influence import SourceField, Sources
from panelflow.flow.lifting import WithFoils
from panelflow.flow.linear import TOLERANCE, System, solve_system
from panelflow.flow.neighbours import neighbours_of
from panelflow.flow.operators import Inflow, differences, through_joins
from panelflow.flow.system import Conditions, Flow, WarmStart, images_of, places_of, strengths_from
from panelflow.meshing.model import Model
from panelflow.meshing.panels import flat_panels
from panelflow.methods.nonlinear.breaking import HIGHEST_CREST, SLOWEST_STREAM, eddy_viscosity
from panelflow.methods.nonlinear.state import HEIGHT, State, U, V

_REDUCTION = 0.05  # Of each step's linear residual. The next step takes up what is left.
_COLD = 0.02  # Of that, with no strengths to start from: the residual is then the whole flow's.
_MOST_BEFORE_NEW_FACTORS = 4  # Iterations.


def sources_of(state: State, slope: Floats) -> SourceField:
    """The hull's panels, their image, and the sheet of panels raised above the surface."""
    model, height = state.model, state.fields[:, HEIGHT]
    hull, grid, count = model.panels, model.grid, len(model.owners)
    # The image of a flared hull in z = 0 would lie in the water, so it is taken in the wave.
    image = model.image_in_the_wave
    sheet = grid.source_corners(np.column_stack([height, slope]))
    mirrored = images_of(model, False)
    sources = [
        Sources(hull, mirrored, own_points=0),
        Sources(flat_panels(image), mirrored),
        Sources(flat_panels(sheet), mirrored, first_unknown=count),
    ]
    return SourceField(sources)


def solve_about(
    state: State, inflows: dict[int, Inflow], warm_start: WarmStart | None
) -> tuple[Flow, WarmStart]:
    """The flow with the free-surface conditions linearised about `state`, and the next warm start.

    The base flow runs along that surface: W = U H_x + V H_y. Only the correction to the last
    strengths is solved for, and only roughly.
    """
    model, height = state.model, state.fields[:, HEIGHT]
    hull, grid, sizing = model.panels, model.grid, model.sizing
    operators = through_joins(
        differences(grid, inflows, level_ahead=bool(model.foils)), neighbours_of(grid)
    )
    slope, horizontal = operators.gradient(height), state.fields[:, [U, V]]
    base = np.column_stack([horizontal, np.sum(horizontal * slope, axis=1)])
    cells = grid.collocation_points() + np.outer(height, [0, 0, 1])
    breaking = operators.diffusion(eddy_viscosity(state, slope), cells[:, 0])
    conditions = Conditions(hull, base, slope, sizing.froude, operators, breaking)

    points = np.vstack([hull.centroids, cells])
    influence, places = WithFoils(sources_of(state, slope), points, model), places_of(model, points)

    guess = strengths_from(warm_start, places.labels)
    velocity = influence.whole_flow(guess)
    right = -conditions.residual(velocity)
    floor = TOLERANCE * np.linalg.norm(hull.normals[:, 0])
    atol = float(max(_REDUCTION * np.linalg.norm(right) * (1 if warm_start else _COLD), floor))
    system = System(influence, conditions.equations, right, places)
    found = solve_system(system, warm_start.preconditioner if warm_start else None, atol)
    preconditioner = found.preconditioner if found.iterations <= _MOST_BEFORE_NEW_FACTORS else None
    flow = conditions.flow(
        velocity + found.velocities, influence.foil_flow(guess + found.strengths)
    )
    # Where a crest is held short of breaking, the linearised height can pass the exact one's limit.
    flow = replace(flow, elevation=np.minimum(flow.elevation, sizing.froude**2 / 2))
    return flow, WarmStart(places.labels, guess + found.strengths, preconditioner)


def fields_from(model: Model, flow: Flow, passes: int) -> Floats:
    """[cell, height or u or v] of that flow, held short of breaking and smoothed across it."""
    beside = neighbours_of(model.grid)
    height = np.minimum(flow.elevation, HIGHEST_CREST * model.sizing.froude**2 / 2)
    u, v, _ = flow.surface_velocity.T
    smooth = [
        beside.smoothed(field, passes, odd=field is v)
        for field in (height, np.minimum(u, -SLOWEST_STREAM), v)
    ]
    return np.column_stack(smooth)
