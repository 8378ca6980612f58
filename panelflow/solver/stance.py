"""A vessel as its flow will have it at rest: upright and halved, or heeled and whole."""

from collections.abc import Sequence
from dataclasses import dataclass

from panelflow.case.model import Case
from panelflow.geometry.attitude import Attitude, Heel
from panelflow.geometry.surface import Body
from panelflow.geometry.symmetry import Symmetry
from panelflow.vessel.assembly import Vessel
from panelflow.vessel.foils import is_symmetric
from panelflow.vessel.heeling import fit_for_heel, heeled, wet_area

_DRY = 0.02  # Of its wetted area upright: a hull that heel leaves less than this is flying.


@dataclass(frozen=True, eq=False)
class Stance:
    symmetry: Symmetry
    heel: Heel | None  # In metres.
    hulls: tuple[Body, ...]  # Those that are solved.
    owners: tuple[int, ...]  # The vessel's body that each is, or is one of.
    shares: tuple[float, ...]  # Its wetted area, over that body's upright.


def symmetry_of(case: Case, vessel: Vessel) -> Symmetry:
    solver = case.solver
    level = not (solver.heel or solver.leeway) and solver.side_force is None
    alike = all(body.symmetric for body in vessel.bodies) and all(map(is_symmetric, case.foil))
    return Symmetry.HALF if level and alike else Symmetry.NONE


def stance_of(case: Case, vessel: Vessel, bodies: Sequence[Body]) -> Stance:
    """`bodies` are the vessel's, as the flow sees them."""
    if (symmetry := symmetry_of(case, vessel)).is_half:
        return Stance(
            symmetry, None, tuple(bodies), tuple(range(len(bodies))), (1.0,) * len(bodies)
        )
    pivot = vessel.hydrostatics.waterline_middle_m
    heel = heeled(vessel.bodies, case.solver.heel, pivot) if case.solver.heel else None
    attitude, found = Attitude(pivot=pivot, heel=heel), []
    for owner, (own, seen) in enumerate(zip(vessel.bodies, bodies, strict=True)):
        for whole, hull in zip(own.with_twin(), seen.with_twin(), strict=True):
            share = wet_area(whole, attitude) / wet_area(whole, Attitude()) if heel else 1.0
            if share > _DRY:
                hull = fit_for_heel(hull, attitude) if heel else hull
                found.append((hull, owner, share / (1 + own.paired)))
    hulls, owners, shares = zip(*found, strict=True) if found else ((), (), ())
    return Stance(symmetry, heel, hulls, owners, shares)
