"""The free-surface problem, linearised about any flow and any surface, and its solution.

With Q = (U, V, W) that flow, H that surface, and q = (u, v, w) the total velocity:

    eta = Fn^2/2 (1 + Q.Q - 2 Q.q)                         (dynamic)
    U eta_x + V eta_y + (u - U) H_x + (v - V) H_y - w = 0    (kinematic)

Both are held where they are given, with no terms in d/dz to transfer them to z = eta.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from panelflow.arrays import Floats, Ints
from panelflow.compiled import serial_blas
from panelflow.errors import SingularError
from panelflow.flow.influence import Equations, Influence, SourceField, Sources, images
from panelflow.flow.lifting import STREAM, FoilFlow, WithFoils
from panelflow.flow.linear import (
    TOLERANCE,
    WHOLE_UP_TO,
    Preconditioner,
    Solution,
    System,
    matching,
    solve_system,
)
from panelflow.flow.marching import Places, factorise
from panelflow.flow.operators import Differences, Inflow, differences
from panelflow.meshing.model import Model
from panelflow.meshing.panels import Panels, flat_panels

_WILD_SPEED = 30


@dataclass(frozen=True, eq=False)
class Flow:
    velocity: Floats  # On the hull panels.
    elevation: Floats  # In the cells of the grid.
    surface_velocity: Floats
    foils: FoilFlow | None = None


@dataclass(frozen=True, eq=False)
class WarmStart:
    """A similar system's solution, which makes the next one quicker."""

    labels: Ints
    strengths: Floats
    preconditioner: Preconditioner | None


class Conditions:
    """No flow through each panel of the hull, and then the kinematic condition in each cell.

    The dynamic one gives eta = level + convected . q. With T = U d/dx + V d/dy, a cell's row is

        (H_x, H_y, -1) . q + T eta - (U H_x + V H_y) = 0
    """

    def __init__(
        self,
        hull: Panels,
        base: Floats,
        slope: Floats,
        froude: float,
        operators: Differences,
        breaking: csr_array | None = None,
    ) -> None:
        """`base` is Q and `slope` the gradient of H. `breaking` adds to T, to damp steep waves."""
        self._level = froude**2 / 2 * (1 + np.sum(base**2, axis=1))
        self._convected, self._count = -(froude**2) * base, len(hull)
        transport = operators.transport(base[:, 0], base[:, 1])
        if breaking is not None:
            transport = transport + breaking
        self.equations = Equations(
            np.vstack([hull.normals, np.column_stack([slope, np.full(len(base), -1.0)])]),
            np.vstack([np.zeros_like(hull.normals), self._convected]),
            _after_hull(transport, len(hull)),
        )
        known = transport @ self._level + base[:, 0] * operators.along_inflow
        drift = np.sum(base[:, :2] * slope, axis=1)
        self._known = np.concatenate([np.zeros(len(hull)), known - drift])

    def flow(self, velocity: Floats, foils: FoilFlow | None) -> Flow:
        elevation = self._level + np.sum(self._convected * velocity[self._count :], axis=1)
        return Flow(velocity[: self._count], elevation, velocity[self._count :], foils)

    def residual(self, velocity: Floats) -> Floats:
        return self.equations.of(velocity) + self._known


def _after_hull(operator: csr_array, count: int) -> csr_array:
    """The grid's operator, numbered among all the unknowns."""
    starts = np.concatenate([np.zeros(count, dtype=operator.indptr.dtype), operator.indptr])
    size = count + operator.shape[0]
    return csr_array((operator.data, operator.indices + count, starts), shape=(size, size))


def places_of(model: Model, points: Floats) -> Places:
    """Where the unknowns lie, for the preconditioner.

    `points` are the hull's centroids, and then perhaps the grid's cells.
    """
    stations = model.grid.blocks[-1].x
    rows = np.interp(-points[:, 0], -stations, np.arange(len(stations)))
    labels = model.labels()[: len(points)]
    cell, slab = model.sizing.cell, round(np.clip(8 * model.sizing.refinement / 3, 8, 16))
    # Waves far longer than a slab would grow in the march, since it forgets what lies upstream.
    damping = np.interp(model.sizing.wavelength / cell, [100, 300, 1000], [0, 0.015, 0.03]) / cell
    return Places(rows, points[:, 1:] / cell, slab, float(damping), len(model.owners), labels)


def strengths_from(warm_start: WarmStart | None, labels: Ints) -> Floats:
    strengths = np.zeros(len(labels))
    if warm_start:
        here, there = matching(labels, warm_start.labels)
        strengths[here] = warm_start.strengths[there]
    return strengths


def images_of(model: Model, mirror_in_surface: bool) -> Floats:
    return images(mirror_in_surface, model.sizing.depth, model.sizing.symmetry)


def double_model(
    model: Model, hull: Panels, previous: Preconditioner | None = None, onset: Floats = STREAM
) -> Solution:
    """The sources that turn the onset flow round the hull, with z = 0 as a rigid wall."""
    influence = Influence(_with_image(model, hull), hull.centroids)
    right, places = -np.sum(onset * hull.normals, axis=1), places_of(model, hull.centroids)
    return solve_system(System(influence, Equations.along(hull.normals), right, places), previous)


def _with_image(model: Model, hull: Panels) -> SourceField:
    return SourceField([Sources(hull, images_of(model, True), own_points=0)])


def double_model_with_foils(model: Model, hull: Panels, foils: FoilFlow) -> tuple[Floats, FoilFlow]:
    """Its velocity on the hull, and its flow at the foils, which keep their circulation."""
    lattice = foils.lattice
    foils = replace(foils, lattice=replace(lattice, reflections=np.ones_like(lattice.reflections)))
    if not len(hull):
        return np.empty((0, 3)), replace(foils, from_sources=np.zeros_like(foils.from_sources))
    onset = STREAM + foils.at(hull.centroids, model.sizing)
    found = double_model(model, hull, onset=onset)
    from_sources = Influence(_with_image(model, hull), lattice.points).velocities(found.strengths)
    return onset + found.velocities, replace(foils, from_sources=from_sources)


@dataclass(eq=False)
class KeptFactors:
    """The preconditioners of the first system that is solved with it, lent to later, like ones."""

    hull: Preconditioner | None = None
    whole: Preconditioner | None = None


class LinearSolver:
    """Solves models one after another, and reuses what it can of each for the next."""

    def __init__(
        self,
        about_double_model: bool,
        tolerance: float = TOLERANCE,
        kept: KeptFactors | None = None,
    ) -> None:
        self._tolerance = tolerance  # Of the residual, over the right side.
        self._about_double_model = about_double_model  # Dawson's; otherwise Neumann-Kelvin's.
        self._kept = kept
        self._hull_preconditioner = kept.hull if kept else None
        self._warm_start: WarmStart | None = None

    def _hull_alone(self, model: Model, influence: Influence) -> Floats:
        """The double model's strengths. A small one shares the whole system's near field."""
        hull = model.panels
        if not len(hull):
            return np.zeros(0)
        if len(hull) > WHOLE_UP_TO:
            found = double_model(model, hull, self._hull_preconditioner)
            self._hull_preconditioner = found.preconditioner
            return found.strengths
        directions = np.pad(hull.normals, ((0, len(model.grid)), (0, 0)))
        matrix = influence.entries(Equations.along(directions)).whole(len(hull))
        with serial_blas():
            return factorise(matrix).solve(hull.normals[:, 0])

    def solve(self, model: Model, inflows: Mapping[int, Inflow]) -> tuple[Flow, Floats]:
        """Returns the flow with waves, and the double model's velocity on the hull."""
        hull, grid, sizing, count = model.panels, model.grid, model.sizing, len(model.owners)
        sources = [
            Sources(hull, images_of(model, True), own_points=0),
            Sources(flat_panels(grid.source_corners()), images_of(model, False), None, count),
        ]
        points = np.vstack([hull.centroids, grid.collocation_points()])
        influence, places = WithFoils(SourceField(sources), points, model), places_of(model, points)
        alone = np.concatenate([self._hull_alone(model, influence), np.zeros(len(grid))])
        no_waves = STREAM + influence.of_the_sources(alone)
        if (
            not sizing.without_small_features
            and np.abs(no_waves[:count]).max(initial=0) > _WILD_SPEED
        ):
            raise SingularError("the linear system is singular, or nearly so")

        base = (
            no_waves[count:] * [1, 1, 0]
            if self._about_double_model
            else np.tile(STREAM, (len(grid), 1))
        )
        operators = differences(grid, inflows, level_ahead=bool(model.foils))
        slope = operators.gradient(sizing.froude**2 / 2 * (1 - np.sum(base**2, axis=1)))
        conditions = Conditions(hull, base, slope, sizing.froude, operators)

        # The unknowns are what the waves add to the double-model flow.
        velocity = influence.whole_flow(alone) if model.foils else no_waves
        system = System(influence, conditions.equations, -conditions.residual(velocity), places)
        atol = self._tolerance * float(np.linalg.norm(system.right))
        guess = strengths_from(self._warm_start, places.labels)
        previous = self._kept.whole if self._kept else None
        if self._warm_start:
            velocity = velocity + influence.velocities(guess)
            system = replace(system, right=-conditions.residual(velocity))
            previous = self._warm_start.preconditioner
        found = solve_system(system, previous, atol)
        if self._kept and not self._kept.whole:
            self._kept.hull, self._kept.whole = self._hull_preconditioner, found.preconditioner
        self._warm_start = WarmStart(places.labels, guess + found.strengths, found.preconditioner)
        foils = influence.foil_flow(alone + self._warm_start.strengths)
        return conditions.flow(velocity + found.velocities, foils), no_waves[:count]
