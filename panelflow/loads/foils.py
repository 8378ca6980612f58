"""Loads on the foils, in the units of `pressure.py`."""

import math

import numpy as np
from numpy.typing import ArrayLike

from panelflow.arrays import Floats
from panelflow.flow.lifting import (
    STREAM,
    Circulation,
    FoilFlow,
    from_thickness,
    from_vortices,
    on_the_lattice,
)
from panelflow.loads.friction import ittc57
from panelflow.loads.pressure import lift_and_moment, loads_from
from panelflow.meshing.foil_lattice import CHORDWISE
from panelflow.meshing.model import Model

_LEAST_REYNOLDS = 1e4  # The friction line means nothing below it, as at a pointed tip.
_BED_IMAGES = 8  # Each way, of the wake between the surface and the bed.


def strip_loads(model: Model, flow: FoilFlow) -> Floats:
    """[strip, 6]: Kutta and Joukowski's force on the vortices, and Lagally's on the sources.

    In a flow q those are 2 circulation q x span, and -2 outflow q. The forces between the foils'
    sources, and between those and the vortices, cancel in the total and are left out. Images count.
    """
    lattice, depth = flow.lattice, model.sizing.depth
    targets = on_the_lattice(lattice, lattice.load_points)
    outside = flow.from_sources[len(targets.points) :] + from_thickness(lattice, targets, depth, 1)
    swirl, images = (
        from_vortices(lattice, targets, depth, n) @ flow.line_strengths for n in (0, 1)
    )
    spans = np.diff(lattice.bound, axis=2).reshape(-1, 3)
    forces = 2 * flow.circulation.reshape(-1, 1) * np.cross(STREAM + outside + swirl, spans)
    forces -= 2 * lattice.outflow.reshape(-1, 1) * (outside + images)
    return (
        loads_from(forces, targets.points, model.attitude.pivot)
        .reshape(-1, CHORDWISE, 6)
        .sum(axis=1)
    )


def foil_loads(model: Model, flow: FoilFlow | None) -> Floats:
    """The six loads on all the foils together."""
    return strip_loads(model, flow).sum(axis=0) if flow else np.zeros(6)


def lift_coefficients(flow: FoilFlow) -> Floats:
    """Each strip's cl = 2 circulation / chord, positive the way that its angle lifts."""
    lattice = flow.lattice
    lifts = np.cross(STREAM, np.diff(lattice.bound[:, 0], axis=1)[:, 0])
    signs = np.sign(np.sum(lifts * lattice.normals, axis=1))
    return np.asarray(2 * signs * flow.circulation.sum(axis=1) / lattice.chords)


def induced_drag(flow: FoilFlow, depth: float) -> float:
    """The sum of circulation times downwash times width, along the wake in Trefftz's plane.

    There the surface is a wall to them at any speed, and all else that it does is in the waves.
    """
    lattice = flow.lattice
    strips = lattice.wake_strips
    potential_jumps = flow.circulation.sum(axis=1)[strips] * lattice.wake_shares
    ends, points = (
        each[..., 1] + 1j * each[..., 2] for each in (lattice.wake, lattice.wake_points)
    )
    cores, labels = lattice.widths[strips] / 2, lattice.assembly[strips]
    smoothing = np.maximum.outer(cores, cores) ** 2 * np.not_equal.outer(labels, labels) + 1e-24
    shifts = 2 * depth * np.arange(-_BED_IMAGES, _BED_IMAGES + 1) if math.isfinite(depth) else [0]
    velocity = np.zeros(len(points), dtype=complex)
    for shift in shifts:
        for places, image_sign in ((ends, 1), (ends.conj(), -1)):
            apart = points[:, None, None] - places - 1j * shift
            swirl = 1j * apart / (np.abs(apart) ** 2 + smoothing[..., None]) / (2 * np.pi)
            velocity += image_sign * (swirl[..., 0] - swirl[..., 1]) @ potential_jumps
    return float(potential_jumps @ (velocity * (ends[:, 1] - ends[:, 0]).conj()).imag)


def section_drag(
    area: ArrayLike, reynolds: ArrayLike, thickness: ArrayLike, lift: ArrayLike = 0.0
) -> tuple[Floats, Floats]:
    """The friction and the form drag of such a planform's area, with Re on its own chord.

    Hoerner's: 1 + k = 1 + 2 t + 60 t^4 at zero lift, and the whole grows by 1 + cl^2.
    """
    friction = 2 * np.asarray(area) * np.vectorize(ittc57)(np.maximum(reynolds, _LEAST_REYNOLDS))
    t = np.asarray(thickness)
    return friction, friction * ((1 + 2 * t + 60 * t**4) * (1 + np.square(lift)) - 1)


def loads_by_turning(model: Model, axis: Floats) -> Floats:
    """The loads on the foils alone in the stream, for each radian of turn about this axis."""
    if not (lattice := model.foils):
        return np.zeros(6)
    inflow = np.tile(-np.cross(axis, STREAM), (lattice.outflow.size, 1))
    circulation = Circulation(lattice, model.sizing.depth).cancelling(inflow)
    forces = (
        2 * circulation[:, None] * np.cross(STREAM, np.diff(lattice.bound, axis=2).reshape(-1, 3))
    )
    return loads_from(forces, lattice.load_points.reshape(-1, 3), model.attitude.pivot).sum(axis=0)


def foil_stiffness(model: Model) -> Floats:
    """How their lift and bow-up moment change with sinkage, which is little, and with trim."""
    by_trim = lift_and_moment(loads_by_turning(model, np.array([0.0, -1.0, 0.0])))
    return np.column_stack([np.zeros(2), by_trim])
