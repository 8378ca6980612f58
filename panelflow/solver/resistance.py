"""From the drag of the waves to total resistance and power."""

from dataclasses import replace

import numpy as np

from panelflow.arrays import Floats
from panelflow.case.model import Case
from panelflow.empirical.savitsky import prism_of, savitsky
from panelflow.empirical.series import holtrop_beside
from panelflow.loads.friction import air_drag
from panelflow.methods.interface import Towing, Waves
from panelflow.results.accuracy import FOIL_ERROR, total_uncertainty, wave_uncertainty
from panelflow.results.rows import BodyResistance, Row
from panelflow.solver.lift import foil_drags, with_lift
from panelflow.vessel.assembly import Vessel


def _transom_drags(towing: Towing, waves: Waves) -> tuple[Floats, Floats]:
    """For each body: its transom's part of the drag, and the fraction of it that is still wet."""
    counted = waves.transoms if waves.holds_transom_drag else {}
    transoms = [counted.get(body.name) for body in towing.bodies]
    drags = [each.drag(waves.sizing.froude) if each else 0.0 for each in transoms]
    return np.array(drags), np.array([1 - each.dry if each else 0.0 for each in transoms])


def counted_twice(form: Floats, transom: Floats, wet: Floats) -> Floats:
    """Form drag is the pressure that the stern fails to recover, and so is the suction on a wet
    transom: only the greater of the two acts. A dry transom's drag goes into waves instead."""
    return wet * np.minimum(form, transom)


def resistance_row(case: Case, vessel: Vessel, froude: float, towing: Towing, waves: Waves) -> Row:
    speed = towing.speed
    settings, pressure = case.resistance, 0.5 * case.water.fluid().density * speed**2
    to_newtons = pressure * waves.sizing.length**2
    unit, wave = pressure * vessel.hydrostatics.wetted_area_m2, waves.drag * to_newtons
    viscous, (transom, wet) = waves.viscous, _transom_drags(towing, waves)
    if settings.shares_transom_drag:  # The flow's own form drag holds none of it.
        twice = counted_twice(viscous.form_by_formula, transom, wet)
        viscous = replace(viscous, form=viscous.form - twice)
    friction, form, allowance, form_error = (
        float(each.sum()) * to_newtons
        for each in (viscous.friction, viscous.form, viscous.allowance, viscous.form_error)
    )
    foil_friction, foil_form, induced = (
        float(np.sum(each)) * to_newtons for each in foil_drags(towing, waves)
    )
    air = air_drag(settings.frontal_area or 0.0, speed)
    plate = (float(towing.friction.by_formula.friction.sum()) * to_newtons + foil_friction) / unit
    friction, form = friction + foil_friction, form + foil_form
    form_error += FOIL_ERROR * (foil_friction + foil_form + induced)
    appendages = pressure * plate * sum(a * k for a, k in settings.appendage_pairs)
    total = wave + friction + form + allowance + appendages + air + induced
    wet_drag, unsure = float(wet @ transom) * to_newtons, waves.model_error * to_newtons
    wave_error = wave * wave_uncertainty(waves.method, waves.steepness)
    doubt = total_uncertainty(wave_error, form_error, wet_drag, unsure)
    plain = towing.sizing.symmetry.is_half and not towing.blades
    bare = holtrop_beside(case, vessel, speed) if plain else None
    planing = _savitsky_beside(case, vessel, speed) if waves.method.planes else None
    row = Row(
        froude=froude,
        speed_m_s=speed,
        status="ok",
        cw=wave / unit,
        wave_resistance_n=wave,
        cf=friction / unit,
        ct=total / unit,
        total_resistance_n=total,
        bodies=_by_body(towing, waves, viscous.total * to_newtons, to_newtons),
        form_factor=round(1 + form / friction, 12),
        friction_resistance_n=friction,
        form_resistance_n=form,
        allowance_resistance_n=allowance or None,
        appendage_resistance_n=appendages or None,
        air_resistance_n=air or None,
        uncertainty_n=doubt,
        holtrop_resistance_n=bare and bare + allowance + appendages + air,
        savitsky_resistance_n=planing and planing + allowance + appendages + air,
        induced_resistance_n=induced if towing.blades else None,
    )
    return _with_power(with_lift(row, towing, waves, to_newtons), total * speed / 1000, case)


def _savitsky_beside(case: Case, vessel: Vessel, speed: float) -> float | None:
    """The bare hull's resistance, where the method covers it."""
    if vessel.bodies[0].paired or case.water.depth or case.solver.attitude == "fixed":
        return None
    found = savitsky(prism_of(case, vessel), speed, case.water.fluid())
    return None if not found or found.out_of_range else found.total_resistance_n


def _with_power(row: Row, effective: float, case: Case) -> Row:
    margin, efficiency = case.resistance.sea_margin, case.resistance.propulsive_efficiency
    at_sea = effective * (1 + (margin or 0.0))
    return replace(
        row,
        effective_power_kw=effective,
        effective_power_at_sea_kw=at_sea if margin else None,
        brake_power_kw=at_sea / efficiency if efficiency else None,
    )


def _by_body(
    towing: Towing, waves: Waves, viscous: Floats, to_newtons: float
) -> tuple[BodyResistance, ...]:
    shares: list[float | None] = [None] * len(viscous)
    if len(viscous) == 1 and not towing.blades:
        shares = [waves.drag * to_newtons]
    elif waves.shares is not None:
        shares = (waves.shares * to_newtons).tolist()
    return tuple(
        BodyResistance(body.name, wave, rest, None if wave is None else wave + rest)
        for body, wave, rest in zip(towing.bodies, shares, viscous.tolist(), strict=True)
    )
