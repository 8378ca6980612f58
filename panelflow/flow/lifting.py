"""Foils in the flow. Their circulation follows from the sources' strengths by one small solve,
so each product of the Krylov method meets the foils' conditions exactly."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from panelflow.arrays import Floats, Ints
from panelflow.compiled import serial_blas
from panelflow.flow.influence import Influence, SourceField
from panelflow.flow.vortices import line_images, line_velocities
from panelflow.meshing.foil_lattice import CHORDWISE, FoilLattice
from panelflow.meshing.model import Model
from panelflow.meshing.sizing import Sizing

STREAM = np.array([-1.0, 0.0, 0.0])
_CORE = 0.25  # Of a cell of the grid, for the points of a hull or of the surface.
_SPARE_ITERATIONS = 30


@dataclass(frozen=True, eq=False)
class Targets:
    """Points at which the foils' velocity is wanted."""

    points: Floats
    cores: np.ndarray
    assemblies: np.ndarray  # -1 for a point of a hull or of the surface.
    cell: float | None = None  # Of the grid, for such points.

    def velocities(
        self, lattice: FoilLattice, lines: Floats, strips: Ints, images: Floats, sources: bool
    ) -> Floats:
        """[point, xyz, line] of unit lines that lie in these strips.

        They have a Rosenhead-Moore core, except at the points of their own wing.
        """
        cores = lattice.widths[strips] / 2
        if self.cell:  # A cell less the line's depth: the surface can follow nothing finer.
            cores = (self.cell + lines[..., 2].max(axis=1)).clip(0)
        own = self.points, self.cores, self.assemblies
        return line_velocities(*own, lines, cores, lattice.assembly[strips], images, sources)


def _off_the_lattice(points: Floats, sizing: Sizing) -> Targets:
    cores, none = np.full(len(points), _CORE * sizing.cell), np.full(len(points), -1)
    return Targets(np.ascontiguousarray(points), cores, none, sizing.cell)


def on_the_lattice(lattice: FoilLattice, points: Floats) -> Targets:
    """`points` has one for each cell."""
    cores, labels = (each.repeat(CHORDWISE) for each in (lattice.widths / 2, lattice.assembly))
    return Targets(np.ascontiguousarray(points.reshape(-1, 3)), cores, labels)


def from_vortices(
    lattice: FoilLattice, targets: Targets, depth: float, first_image: int = 0
) -> Floats:
    """[point, xyz, line]. From `first_image` 1, only the images count."""
    images = line_images(lattice.reflections[lattice.line_strips], depth)[first_image:]
    return targets.velocities(lattice, lattice.lines, lattice.line_strips, images, sources=False)


def from_thickness(
    lattice: FoilLattice, targets: Targets, depth: float, first_image: int = 0
) -> Floats:
    """[point, xyz]"""
    if not lattice.outflow.any():
        return np.zeros_like(targets.points)
    strips, lines = (
        np.arange(len(lattice.owners)).repeat(CHORDWISE),
        lattice.bound.reshape(-1, 2, 3),
    )
    images = line_images(lattice.reflections[strips], depth)[first_image:]
    return (
        targets.velocities(lattice, lines, strips, images, sources=True) @ lattice.outflow.ravel()
    )


@dataclass(frozen=True, eq=False)
class FoilFlow:
    lattice: FoilLattice
    circulation: Floats  # [strip, chordwise], of each bound vortex.
    from_sources: Floats  # What the hull's and the surface's sources induce at its points.

    @property
    def line_strengths(self) -> Floats:
        return self.lattice.incidence @ self.circulation.ravel()

    def at(self, points: Floats, sizing: Sizing) -> Floats:
        """The velocity that the foils induce there."""
        targets, lattice = _off_the_lattice(points, sizing), self.lattice
        swirl = from_vortices(lattice, targets, sizing.depth) @ self.line_strengths
        return np.asarray(swirl + from_thickness(lattice, targets, sizing.depth))


class Circulation:
    """Finds the strengths at which no water passes through the foils."""

    def __init__(self, lattice: FoilLattice, depth: float) -> None:
        targets = on_the_lattice(lattice, lattice.controls)
        self._normals = lattice.normals.repeat(CHORDWISE, axis=0)
        washes = np.einsum("pkl,pk->pl", from_vortices(lattice, targets, depth), self._normals)
        with serial_blas():
            self._factors = lu_factor(washes @ lattice.incidence)
        self.in_onset_flow = self.cancelling(STREAM + from_thickness(lattice, targets, depth))

    def cancelling(self, velocity: Floats) -> Floats:
        """The circulations that cancel this velocity's normal part at the control points."""
        return np.asarray(lu_solve(self._factors, -np.sum(self._normals * velocity, axis=1)))


class WithFoils(Influence):
    """The sources' influence on the hull and the surface, with any foils' circulation eliminated.

    That is a Schur complement. With A the lattice's own normal influence, and v the sources'
    velocity at its control points, the circulation is that in the onset flow less A^-1 (n . v).
    """

    def __init__(self, field: SourceField, points: Floats, model: Model) -> None:
        self._lattice, self._count = (lattice := model.foils), len(points)
        every = np.vstack([points, lattice.points]) if lattice else points
        super().__init__(field, every, len(model.owners))
        self._onset = STREAM
        if lattice:
            targets, depth = _off_the_lattice(points, model.sizing), model.sizing.depth
            self._circulation = Circulation(lattice, depth)
            self._vortex_influence = from_vortices(lattice, targets, depth).reshape(
                3 * len(points), -1
            )
            thickness = from_thickness(lattice, targets, depth)
            self._onset = STREAM + thickness + self._of_the_foils(self._circulation.in_onset_flow)
            self.spare_iterations = _SPARE_ITERATIONS

    def of_the_sources(self, strengths: Floats) -> Floats:
        """As if there were no foils."""
        return super().velocities(strengths)[: self._count]

    def velocities(self, strengths: Floats) -> Floats:
        """What these strengths add to the flow, which is linear in them."""
        induced = super().velocities(strengths)
        if not self._lattice:
            return induced
        return induced[: self._count] + self._of_the_foils(self._response(induced[self._count :]))

    def whole_flow(self, strengths: Floats) -> Floats:
        return self._onset + self.velocities(strengths)

    def foil_flow(self, strengths: Floats) -> FoilFlow | None:
        if not self._lattice:
            return None
        induced = super().velocities(strengths)[self._count :]
        circulation = self._circulation.in_onset_flow + self._response(induced)
        return FoilFlow(self._lattice, circulation.reshape(-1, CHORDWISE), induced)

    def _response(self, at_the_lattice: Floats) -> Floats:
        at_controls, _ = np.split(at_the_lattice, 2)
        return self._circulation.cancelling(at_controls)

    def _of_the_foils(self, circulation: Floats) -> Floats:
        assert self._lattice
        strengths = (self._lattice.incidence @ circulation).astype(np.float32)
        with serial_blas():
            return np.asarray(self._vortex_influence @ strengths).reshape(-1, 3)
