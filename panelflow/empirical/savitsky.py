"""Savitsky's method of 1964 for a prismatic planing hull, with the flaps of 1976."""

import math
from dataclasses import dataclass, replace

from panelflow.case.model import Case
from panelflow.empirical.regressions import outside
from panelflow.geometry.bottom import bottom_of
from panelflow.loads.friction import schoenherr
from panelflow.loads.planing import Tabs
from panelflow.vessel.assembly import Vessel
from panelflow.water import GRAVITY, Fluid

SOURCE = "Savitsky (1964), with Savitsky and Brown's flaps (1976)"
RANGES = {"beam Froude number": (0.6, 13), "trim": (2, 15), "wetted length in beams": (0, 4)}
_TRIMS = (0.3, 30.0)  # Degrees, between which the balance is sought.


@dataclass(frozen=True)
class Prism:
    """In kilograms, metres and degrees. With no `thrust_below`, every force passes through the
    centre of gravity."""

    mass: float
    beam: float
    deadrise: float
    lcg: float  # From the transom.
    vcg: float = 0.0  # From the keel.
    thrust_below: float | None = None  # The centre of gravity.
    thrust_angle: float | None = 0.0  # Up from the keel. None is level.
    tabs: Tabs | None = None


@dataclass(frozen=True)
class Planing:
    trim_deg: float  # Of the keel.
    wetted_beams: float  # The mean wetted length, over the beam.
    total_resistance_n: float
    out_of_range: tuple[str, ...] = ()


def prism_of(case: Case, vessel: Vessel) -> Prism:
    """One hull, by its greatest chine beam and its deadrise amidships."""
    body, at_rest, solver = vessel.bodies[0], vessel.hydrostatics, case.solver
    bottom, tabs = bottom_of(body), case.body[0].trim_tabs
    x, z = solver.centre_of_gravity or (at_rest.lcb_m, at_rest.vcb_m)
    ahead, below = x - bottom.x[0], None
    if tow := solver.tow_point:
        angle = bottom.keel_angle + math.radians(solver.thrust_angle or 0.0)
        below = z - tow[1] - (x - tow[0]) * math.tan(angle)
    return Prism(
        mass=case.water.fluid().density * at_rest.volume_m3 / (1 + body.paired),
        beam=bottom.beam,
        deadrise=math.degrees(bottom.deadrise),
        lcg=float(ahead),
        vcg=float(z - bottom.keel[0] - ahead * math.tan(bottom.keel_angle)),
        thrust_below=below,
        thrust_angle=solver.thrust_angle,
        tabs=Tabs(tabs.chord, tabs.span, tabs.angle) if tabs else None,
    )


def savitsky(prism: Prism, speed: float, water: Fluid, allowance: float = 0.0) -> Planing | None:
    """None if no trim balances the hull. `allowance` is added to Schoenherr's friction."""
    from scipy.optimize import brentq

    def moment(trim: float) -> float:
        return _at_trim(prism, speed, water, allowance, trim)[0]

    try:
        trim = brentq(moment, *_TRIMS, xtol=1e-6)
    except ValueError:
        return None
    found = _at_trim(prism, speed, water, allowance, trim)[1]
    values = speed / math.sqrt(GRAVITY * prism.beam), trim, found.wetted_beams
    return replace(found, out_of_range=outside(dict(zip(RANGES, values, strict=True)), RANGES))


def _at_trim(
    prism: Prism, speed: float, water: Fluid, allowance: float, trim: float
) -> tuple[float, Planing]:
    """The bow-up moment about the centre of gravity, and the hull's state."""
    from scipy.optimize import brentq

    beam, tabs, pressure = prism.beam, prism.tabs, water.density * speed**2 / 2
    froude, angle, rise = (
        speed / math.sqrt(GRAVITY * beam),
        *map(math.radians, (trim, prism.deadrise)),
    )
    tab_lift = pressure * tabs.lift if tabs else 0.0
    load = prism.mass * GRAVITY - tab_lift

    def with_deadrise(flat: float) -> float:
        return float(flat - 0.0065 * prism.deadrise * flat**0.6)

    def excess_lift(beams: float) -> float:
        flat = trim**1.1 * (0.012 * beams**0.5 + 0.0055 * beams**2.5 / froude**2)
        return with_deadrise(flat) - load / (pressure * beam**2)

    beams = brentq(excess_lift, 1e-9, 1e3)
    slowed = 1 - with_deadrise(0.012 * beams**0.5 * trim**1.1) / (beams * math.cos(angle))
    slowed = max(slowed, 0.01)
    plate = schoenherr(max(speed * math.sqrt(slowed) * beams * beam / water.viscosity, 1e4))
    friction = (plate + allowance) * pressure * slowed * beams * beam**2 / math.cos(rise)
    drag = load * math.tan(angle) + friction / math.cos(angle)
    centre = beams * beam * (0.75 - 1 / (5.21 * froude**2 / beams**2 + 2.39))
    moment = load / math.cos(angle) * (centre - prism.lcg)
    if tabs:
        drag += pressure * tabs.drag(trim)
        moment += tab_lift * (tabs.ahead_of_transom(beam) - prism.lcg)
    if prism.thrust_below is not None:
        upward = 0.0 if prism.thrust_angle is None else angle + math.radians(prism.thrust_angle)
        moment += drag / math.cos(upward) * prism.thrust_below
        moment -= friction * (prism.vcg - beam / 4 * math.tan(rise))
    return moment, Planing(trim, beams, drag)
