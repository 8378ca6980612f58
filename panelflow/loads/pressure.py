"""Loads from the pressure on the hull. Forces are over rho U^2 L^2 / 2, and moments over that L.

A load is six numbers: the force along x, y and z, and the moment about each, through (pivot, 0, 0).
"""

import numpy as np

from panelflow.arrays import Floats
from panelflow.meshing.model import Model
from panelflow.meshing.panels import Panels

SURGE, SWAY, HEAVE, ROLL, PITCH, YAW = range(6)


def pressure_coefficient(velocity: Floats) -> Floats:
    return 1 - np.sum(velocity**2, axis=1)


def loads_from(forces: Floats, points: Floats, pivot: float) -> Floats:
    """[..., 6] of forces that act at these points."""
    return np.concatenate([forces, np.cross(points - np.array([pivot, 0, 0]), forces)], axis=-1)


def body_loads(model: Model, panels: Panels, velocity: Floats) -> Floats:
    """[body, 6] from the dynamic pressure on these panels, and on any mirror image."""
    forces = -(pressure_coefficient(velocity) * panels.areas)[:, None] * panels.normals
    each = loads_from(forces, panels.centroids, model.attitude.pivot)
    summed = [np.bincount(model.owners, column, len(model.hulls)) for column in each.T]
    return model.sizing.symmetry.loads(np.array(summed, dtype=float).T)


def lift_and_moment(loads: Floats) -> Floats:
    """The upward force, and the bow-up moment."""
    return np.array([loads[HEAVE], -loads[PITCH]])
