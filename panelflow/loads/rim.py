"""Loads that follow from the rim of a hull that is wetted up to the wave.

They are of the whole vessel, in the units of `pressure.py`.
"""

import numpy as np

from panelflow.arrays import Bools, Floats, Ints
from panelflow.geometry.sheer import DECK_NORMAL
from panelflow.loads.pressure import loads_from, pressure_coefficient
from panelflow.meshing.hull import HullMesh
from panelflow.meshing.panels import diagonal_cross, flat_panels
from panelflow.meshing.sizing import Sizing


def _on_waterline(hull: HullMesh) -> Bools:
    return np.abs(hull.levelled[..., 2]) < 1e-12


def _waterline(hull: HullMesh) -> tuple[Ints, Floats]:
    """The panels that reach the wave, and their edges there: [edge, end, xyz]."""
    on_waterline = _on_waterline(hull)
    panel, corner = np.nonzero(on_waterline & np.roll(on_waterline, -1, axis=1))
    return panel, hull.corners[panel[:, None], (corner[:, None] + np.arange(2)) % 4]


def hydrostatic_loads(hull: HullMesh, sizing: Sizing, pivot: float) -> Floats:
    """The six loads of the horizontal hydrostatic pressure on the hull. Buoyancy is the rest.

    By Stokes's theorem they are integrals round the rim, which a chink in the hull cannot spoil:
    at a height z, each unit of its length bears z^2 / Fn^2, at two thirds of that height.
    """
    edges = _waterline(hull)[1]
    if hull.outline and hull.outline.transom:
        edges = np.concatenate([edges, hull.outline.transom.segments])
    outward = np.cross([0, 0, 1], edges[:, 1] - edges[:, 0]) / sizing.froude**2
    points = np.stack([edges[:, 0], edges.mean(axis=1), edges[:, 1]])
    simpson = np.array([1, 4, 1])[:, None, None] / 6
    loads = loads_from(simpson * points[..., 2:] ** 2 * outward, points * [1, 1, 2 / 3], pivot)
    return sizing.symmetry.loads(loads.sum(axis=(0, 1)))


def leftover_head_force(hull: HullMesh, velocity: Floats, sizing: Sizing) -> float:
    """The force of the pressure left at the waterline, where it should have fallen to the air's.

    A head d there stands for water that would climb on, and press with rho g d^2 / 2 on each unit
    of frontal width. Bow and stern both count, since this measures an error and is no drag.
    `velocity` is that on the hull's panels.
    """
    edges, panels = _waterline(hull)[1], flat_panels(hull.corners)
    middles, across = edges.mean(axis=1), np.abs(edges[:, 0, 1] - edges[:, 1, 1])
    # Averaged over about a cell, since a sliver's own pressure is mostly noise. Deeper panels
    # count a little, for where the waterline has nothing but slivers.
    apart = np.linalg.norm(middles[:, None] - panels.centroids, axis=2) / sizing.cell
    weights = np.exp(-2 * apart**2) * panels.areas * (0.05 + _on_waterline(hull).any(axis=1))
    head = sizing.froude**2 / 2 * pressure_coefficient(velocity)
    left = weights @ (head - hull.wave[hull.faces].mean(axis=1)) / weights.sum(axis=1)
    return float(sizing.symmetry.copies / sizing.froude**2 * left.clip(0) ** 2 @ across)


def awash_share(hull: HullMesh) -> float:
    """Of the waterline's length, the part that has no side to lie against."""
    if not hull.outline:
        return 0.0
    panel, edges = _waterline(hull)
    normals = diagonal_cross(hull.corners[panel])
    upright = normals[:, 2] < DECK_NORMAL * np.linalg.norm(normals, axis=1)
    sides = 1 if hull.outline.on_centreline else 2
    covered = np.ptp(edges[upright, :, 0], axis=1).sum() / sides
    return max(1 - float(covered) / (hull.outline.bow - hull.outline.stern), 0.0)
