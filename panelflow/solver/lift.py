"""A row's side force, moments and foils, in physical units."""

import math
from dataclasses import replace

import numpy as np

from panelflow.arrays import Floats
from panelflow.loads.foils import (
    foil_loads,
    induced_drag,
    lift_coefficients,
    section_drag,
    strip_loads,
)
from panelflow.loads.pressure import HEAVE, ROLL, SURGE, SWAY, YAW
from panelflow.methods.interface import Towing, Waves
from panelflow.results.rows import FoilForces, FoilStrip, Row


def total_loads(waves: Waves) -> Floats:
    """On the bodies and the foils, where both sides are solved."""
    panelled = waves.panelled
    assert panelled
    on_foils = foil_loads(panelled.model, panelled.flow.foils)
    return on_foils if panelled.loads is None else on_foils + panelled.loads


def foil_drags(towing: Towing, waves: Waves) -> tuple[Floats, Floats, float]:
    """The friction and the form drag of each strip, and the induced drag of them all."""
    if not (waves.panelled and (flow := waves.panelled.flow.foils)):
        return np.zeros(0), np.zeros(0), 0.0
    lattice, sizing = flow.lattice, towing.sizing
    reynolds = towing.speed * sizing.length * lattice.chords / towing.viscosity
    viscous = section_drag(lattice.areas, reynolds, lattice.thicknesses, lift_coefficients(flow))
    return *viscous, induced_drag(flow, sizing.depth)


def with_lift(row: Row, towing: Towing, waves: Waves, to_newtons: float) -> Row:
    length, attitude, half = towing.sizing.length, waves.attitude, towing.sizing.symmetry.is_half
    if half and not towing.blades:
        return row
    loads = np.zeros(6) if half else total_loads(waves) * to_newtons
    foils = _by_foil(towing, waves, to_newtons)
    return replace(
        row,
        heel_deg=round(math.degrees(attitude.heel.angle), 12) if attitude.heel else 0.0,
        leeway_deg=round(math.degrees(attitude.leeway), 12),
        side_force_n=float(loads[SWAY]),
        yaw_moment_nm=float(loads[YAW]) * length,
        heeling_moment_nm=float(loads[ROLL]) * length,
        foil_lift_n=float(sum(each.lift_n for each in foils)) if towing.blades else None,
        foils=foils,
    )


def _by_foil(towing: Towing, waves: Waves, to_newtons: float) -> tuple[FoilForces, ...]:
    if not (waves.panelled and (flow := waves.panelled.flow.foils)):
        return ()
    lattice, length = flow.lattice, towing.sizing.length
    loads, sections = strip_loads(waves.panelled.model, flow) * to_newtons, lift_coefficients(flow)
    friction, form, _ = foil_drags(towing, waves)
    sizes = np.column_stack([lattice.corners[:, :, 0].mean(axis=1), lattice.chords, lattice.widths])
    strips = np.column_stack([length * sizes, sections])
    found = []
    for name in dict.fromkeys(blade.name for blade in lattice.blades):
        own = lattice.names == name
        total = loads[own].sum(axis=0).tolist()
        found.append(
            FoilForces(
                name=name,
                lift_n=total[HEAVE],
                side_force_n=total[SWAY],
                pressure_drag_n=-total[SURGE],
                viscous_drag_n=float((friction + form)[own].sum()) * to_newtons,
                wetted_planform_m2=float(lattice.areas[own].sum()) * length**2,
                lift_coefficient=float(np.average(sections[own], weights=lattice.areas[own])),
                loading=tuple(FoilStrip(*each) for each in strips[own].tolist()),
            )
        )
    return tuple(found)
