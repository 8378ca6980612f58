"""One design, set up so that it differs from the start by nothing but its values."""

from dataclasses import replace
from functools import lru_cache

from panelflow.errors import InputError
from panelflow.solver.setup import Setup, set_up
from panelflow.studies.design import DesignSpace, Values
from panelflow.studies.variables import with_values
from panelflow.vessel.assembly import Vessel, build_vessel
from panelflow.vessel.reshaping import Reshaping, reshaping


@lru_cache(maxsize=2)
def start_of(space: DesignSpace) -> Setup:
    return set_up(space.case, space.cover)


@lru_cache(maxsize=2)
def reshaping_of(space: DesignSpace) -> Reshaping:
    return reshaping(space.case, start_of(space).vessel)


def set_up_design(space: DesignSpace, values: Values) -> tuple[Setup, list[str]]:
    """With the reasons, if any, why it cannot be compared with the start."""
    start = start_of(space)
    if space.case.shape:
        case, vessel = space.case.replace(shape=None), reshaping_of(space).vessel_with(values)
    else:
        case, vessel = with_values(space.case, values), _varied(space, values)
    # Where two formulas for the form factor meet, a search would slide toward the lower one.
    own = set_up(case, space.cover, replace(vessel, like=start.vessel.bodies))
    # Every design uses the start's estimate of Cw, or the search would exploit the change.
    setup = replace(own, sterns=replace(own.sterns, blunt=start.sterns.blunt))
    if space.same_layout and _edges(own) == _edges(start):
        setup = own.like(start)
    linear = setup.method.panelled and not setup.method.up_to_wave
    if linear and own.sterns.blunt != start.sterns.blunt:
        return setup, [
            f"its stern is {'blunt' if own.sterns.blunt else 'not blunt'}, unlike the start's, "
            "so its own cw would be the other estimate; start a study from it"
        ]
    return setup, []


def _varied(space: DesignSpace, values: Values) -> Vessel:
    case = with_values(space.case, values)
    for body, start in zip(case.body, space.case.body, strict=True):
        if body.paired != start.paired:
            raise InputError(f"y = {body.y:g} changes whether '{body.name}' is one body or a pair")
    return build_vessel(case, space.case if space.same_panels else None)


def _edges(setup: Setup) -> list[tuple[str, bool]]:
    """The waterlines that a grid goes round, and whether each has an open transom."""
    return [(outline.name, outline.transom is not None) for outline in setup.sterns.outlines]
