"""What the regressions say of a case, from its first hull's own shape."""

import math
from dataclasses import dataclass, replace

import numpy as np

from panelflow.case.model import Case
from panelflow.empirical import holtrop, hsva
from panelflow.empirical.form_factor import FormFactor, estimate_form_factors
from panelflow.empirical.regressions import (
    FERRY_RANGES,
    ROUND_BILGE_RANGES,
    Estimate,
    ferry_series,
    outside,
    round_bilge,
)
from panelflow.empirical.savitsky import Planing, prism_of, savitsky
from panelflow.errors import InputError, SolveError
from panelflow.geometry.bottom import bottom_of
from panelflow.geometry.breadths import breadths
from panelflow.geometry.coefficients import HullShape, hull_shape
from panelflow.geometry.hydrostatics import waterline_ends
from panelflow.geometry.surface import Body
from panelflow.loads.friction import SHIP_REYNOLDS
from panelflow.methods.planing.suitability import PASSAGE, hull_volume_froude, planing_form
from panelflow.vessel.assembly import Vessel, build_vessel
from panelflow.water import GRAVITY

FAR = 0.25  # Beyond either end of a range, as a fraction of that end.


@dataclass(frozen=True)
class HoltropEstimate:
    speed_m_s: float
    parts: holtrop.Parts
    total_resistance_n: float
    effective_power_kw: float
    out_of_range: tuple[str, ...]


@dataclass(frozen=True)
class SeriesEstimates:
    parameters: dict[str, float]
    froude: list[float]
    series: dict[str, list[Estimate]]
    notes: list[str]
    speed_m_s: list[float]
    reference_length_m: float
    hull: HullShape
    form_factors: dict[str, FormFactor]
    holtrop: list[HoltropEstimate]  # Empty if the hull is far out of its range.
    far_out_of_range: dict[str, str]  # Why, for each method whose figures would mislead.
    savitsky: list[Planing | None]  # Of one hull. Empty unless it is of a planing form.
    hsva_brake_power_kw: list[float | None]  # Likewise. None where it does not plane.


def hull_parameters(body: Body) -> dict[str, float]:
    """Of one hull. The entrance is the chord over the first 5 % of the waterline, and the
    deadrise the chord from the keel to half the breadth of the largest section."""
    hull = hull_shape(body)
    x, z = np.linspace(*waterline_ends(body), 101), np.linspace(-hull.draught, 0, 401)
    widths = breadths(body, x, z).thickness
    midship = widths[widths.sum(axis=1).argmax()]
    rise = (
        z[np.argmax(midship >= midship.max() / 2)] - z[np.argmax(midship > 0)] + (z[1] - z[0]) / 2
    )
    parameters = {
        "length_over_beam": hull.length / hull.beam,
        "beam_over_draught": hull.beam / hull.draught,
        "block": hull.block,
        "slenderness": hull.slenderness,
        "half_entrance_deg": np.degrees(np.arctan2(widths[95, -1] / 2, 0.05 * hull.length)),
        "deadrise_deg": np.degrees(np.arctan2(rise, midship.max() / 4)),
    }
    if body.paired:
        parameters["separation_over_length"] = 2 * body.origin[1] / hull.length
    return {name: float(value) for name, value in parameters.items()}


def holtrop_beside(case: Case, vessel: Vessel, speed: float) -> float | None:
    """The bare hull's resistance with no allowance, if the method covers this vessel and speed."""
    body, *others = vessel.bodies
    if others or body.paired or not body.pierces or case.water.depth:
        return None
    hull = hull_shape(body)
    froude = speed / math.sqrt(GRAVITY * hull.length)
    if holtrop.out_of_range(hull, froude) or not holtrop.can_evaluate(hull):
        return None
    return replace(holtrop.resistance(hull, speed, case.water.fluid()), correlation=0.0).total


def estimate_case(case: Case) -> SeriesEstimates:
    """Of the bare hull, upright."""
    vessel = build_vessel(case.replace(foil=[]) if case.body else case)
    body = next((body for body in vessel.bodies if body.pierces), None)
    if body is None:
        raise InputError("The series are of surface ships, and no body of this case is one.")
    hull, shape, length = hull_shape(body), hull_parameters(body), vessel.reference_length
    numbers = case.speeds.froude_numbers(length)
    speeds = [froude * math.sqrt(GRAVITY * length) for froude in numbers]
    own = [froude * math.sqrt(length / hull.length) for froude in numbers]
    ferry = [
        ferry_series(fn, hull.slenderness, shape["beam_over_draught"], hull.block) for fn in own
    ]
    series = {"ferry_series": ferry, "round_bilge": [round_bilge(fn, **shape) for fn in own]}
    fullness = hull.volume / hull.length**3
    series["hsva"] = [hsva.semi_displacement(froude, fullness) for froude in own]
    far = _far_out_of_range(hull, shape, series)
    model = max(speeds) * hull.length / case.water.fluid().viscosity < SHIP_REYNOLDS
    whole = [] if "holtrop" in far else [_holtrop(case, hull, speed, model) for speed in speeds]
    notes = [*vessel.warnings, *_notes(case, vessel, body)]
    if whole and model:
        notes.append("At a model's size, Holtrop and Mennen's correlation allowance is left out.")
    names = [each.name for each in vessel.bodies]
    factors = dict(zip(names, estimate_form_factors(vessel.bodies), strict=True))
    planing, brake = _planing(case, vessel, speeds)
    return SeriesEstimates(
        shape, numbers, series, notes, speeds, length, hull, factors, whole, far, planing, brake
    )


def _planing(
    case: Case, vessel: Vessel, speeds: list[float]
) -> tuple[list[Planing | None], list[float | None]]:
    """Savitsky's figures, and HSVA's brake power."""
    (body, *others), water = vessel.bodies, case.water.fluid()
    if others or not planing_form(body):
        return [], []
    prism, bottom = prism_of(case, vessel), bottom_of(body)
    beam = (bottom.beam + bottom.transom_beam) / 2
    return [savitsky(prism, speed, water) for speed in speeds], [
        hsva.planing_brake_power(prism.mass, beam, speed)
        if hull_volume_froude(body, speed) >= PASSAGE[1]
        else None
        for speed in speeds
    ]


def _holtrop(case: Case, hull: HullShape, speed: float, model: bool) -> HoltropEstimate:
    try:
        parts = holtrop.resistance(hull, speed, case.water.fluid(), case.resistance.appendage_pairs)
    except SolveError as error:
        raise InputError(f"[speeds]: at {speed:.3g} m/s, the {error}.") from None
    parts = replace(parts, correlation=0.0) if model else parts
    beyond = holtrop.out_of_range(hull, speed / math.sqrt(GRAVITY * hull.length))
    return HoltropEstimate(speed, parts, parts.total, parts.total * speed / 1000, beyond)


def _far_out_of_range(
    hull: HullShape, shape: dict[str, float], series: dict[str, list[Estimate]]
) -> dict[str, str]:
    given = shape | holtrop.proportions(hull) | {"vol/L^3": hull.volume / hull.length**3}
    ranges = {
        "hsva": hsva.RANGES,
        "ferry_series": FERRY_RANGES,
        "round_bilge": ROUND_BILGE_RANGES,
        "holtrop": holtrop.RANGES,
    }
    far = {name: ", and ".join(outside(given, each, FAR)) for name, each in ranges.items()}
    for name, estimates in series.items():
        if not far[name] and all(each.value is None for each in estimates):
            far[name] = "it covers only Froude numbers {:g} to {:g}".format(*ranges[name]["froude"])
            if near := sorted(outside(given, ranges[name])):
                far[name] += f". Out of range: {', and '.join(near)}"
    if not far["holtrop"] and not holtrop.can_evaluate(hull):
        far["holtrop"] = "the hull is too full at one end"
    return {name: reason for name, reason in far.items() if reason}


def _notes(case: Case, vessel: Vessel, body: Body) -> list[str]:
    notes = []
    if body.paired:
        notes.append(
            "All but the round-bilge series are of monohulls, so their figures are for one hull "
            "alone."
        )
    if len(vessel.bodies) > 1:
        notes.append(
            f"The series know nothing of the other bodies: these figures are for '{body.name}'."
        )
    if case.water.depth:
        notes.append("The series are for deep water.")
    return notes
