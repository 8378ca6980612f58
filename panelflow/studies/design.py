"""The designs that a case's [[vary]] tables, or its [shape] table, span."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from panelflow.case.model import Case
from panelflow.case.solver import RESOLUTIONS
from panelflow.errors import InputError
from panelflow.geometry.measures import waterplane_inertia
from panelflow.hull_files.contents import Stamp, hull_stamps
from panelflow.meshing.layout import Footprint
from panelflow.meshing.model import footprint
from panelflow.methods.registry import NONLINEAR, PLANING, Method
from panelflow.solver.setup import Setup, set_up
from panelflow.studies.variables import (
    SOLVER_KEYS,
    checked_variables,
    part_named,
    start_value,
    with_values,
)
from panelflow.vessel.assembly import Vessel, build_bodies

Values = tuple[float, ...]
# How far these keys may go from the start, as a factor, before its grid would no longer suit.
_GRID_SUITS = dict.fromkeys(("length", "stretch_x", "scale"), 1.15) | dict.fromkeys(
    ("beam", "stretch_y", "diameter"), 1.35
)


@dataclass(frozen=True)
class Particulars:
    """What a study's tolerances limit."""

    volume_m3: float
    lcb_m: float
    beam_m: float
    inertia_m4: float


def particulars(vessel: Vessel) -> Particulars:
    at_rest, inertia = vessel.hydrostatics, sum(map(waterplane_inertia, vessel.bodies))
    return Particulars(at_rest.volume_m3, at_rest.lcb_m, at_rest.beam_m, inertia)


@dataclass(frozen=True)
class DesignSpace:
    case: Case  # With its reference length and method pinned, so that all designs are comparable.
    given: Case  # As the user wrote it.
    weights: Values
    cover: tuple[Footprint, ...]  # Everywhere that a submerged body may go.
    at_start: Particulars
    warnings: tuple[str, ...]
    same_layout: bool  # Whether every design's grid is laid out like the start's.
    same_panels: bool = True  # Whether hull files keep the start's panels.
    stamps: tuple[Stamp, ...] = ()  # So that no cache outlasts a change to a hull file.

    @property
    def names(self) -> list[str]:
        if shape := self.case.shape:
            net = product(range(1, shape.stations + 1), range(1, shape.levels + 1))
            return [f"{shape.body}.shape_{station}_{level}" for station, level in net]
        return [f"{vary.body}.{vary.key}" for vary in self.case.vary]

    @property
    def bounds(self) -> list[tuple[float, float]]:
        return [(min(v.start, v.to), max(v.start, v.to)) for v in self.case.vary]

    @property
    def start(self) -> Values:
        if self.case.shape:
            return (0.0,) * len(self.names)
        return tuple(start_value(self.case, vary) for vary in self.case.vary)

    @property
    def search_resolution(self) -> float:
        """A free-form search takes hundreds of solutions, and a coarse grid shows it the way."""
        own, shape = self.case.solver.refinement, self.case.shape
        return own if shape is None else shape.resolution or min(own, RESOLUTIONS["coarse"])

    def solved_with(self, **solver: Any) -> "DesignSpace":
        return replace(self, case=self.case.replace(solver=solver))

    def excess(self, design: Particulars) -> tuple[float, str]:
        """How far a design breaks the constraints, in tolerances, and how."""
        limits, start = self.case.optimise, self.at_start
        moves = abs(design.lcb_m - start.lcb_m) / (self.case.reference_length or 1.0)
        gains = abs(design.volume_m3 / start.volume_m3 - 1) if start.volume_m3 else 0.0
        loses = 1 - design.inertia_m4 / start.inertia_m4 if start.inertia_m4 else 0.0
        changes = [
            ("displacement changes by {:.2%}", gains, limits.displacement_tolerance),
            ("LCB changes by {:.2%} of the length", moves, limits.lcb_tolerance),
            (
                "beam changes by {:.2%}",
                abs(design.beam_m / start.beam_m - 1) if start.beam_m else 0.0,
                limits.beam_tolerance,
            ),
            ("the waterplane's inertia falls by {:.2%}", loses, limits.inertia_tolerance),
        ]
        broken = [(text, by, most) for text, by, most in changes if most and by > most]
        reasons = [f"{text.format(by)}, more than {most:.2%}" for text, by, most in broken]
        return sum(by / most - 1 for _, by, most in broken), " | ".join(reasons)


def design_space(case: Case, kind: str = "optimise") -> DesignSpace:
    given = case = _checked(case, kind)
    setup = set_up(case)
    case = case.replace(
        reference_length=setup.vessel.reference_length, solver={"method": _one_method(setup).name}
    )
    speeds = len(setup.froude_numbers)
    weights = case.optimise.weights or (1.0,) * speeds
    if len(weights) != speeds or not sum(weights):
        raise InputError(
            f"[optimise] weights needs {speeds} values, one for each speed, not all zero."
        )
    return DesignSpace(
        case,
        given,
        weights=tuple(weight / sum(weights) for weight in weights),
        cover=_cover(case, setup),
        at_start=particulars(setup.vessel),
        warnings=(*setup.vessel.warnings, *_unsound_method(setup)),
        same_layout=_layout_suits_all(case, setup.vessel),
        stamps=hull_stamps(case),
    )


def _checked(case: Case, kind: str) -> Case:
    """With the bodies' names as they spell them, and only the tables that this study reads."""
    if kind == "sweep" or case.shape is None:
        return case.replace(vary=checked_variables(case), shape=None)
    if case.vary:
        raise InputError(
            "[shape] and [[vary]] cannot be searched together. Optimise one, and then the other "
            "from its best.toml."
        )
    if not case.body:
        raise InputError("[shape] changes a body, and the case has none. For a foil, use [[vary]].")
    name = part_named(
        [body.name for body in case.body], case.shape.body or case.body[0].name, "[shape]"
    )
    return case.replace(shape={"body": name})


def _one_method(setup: Setup) -> Method:
    """Designs are compared by one method, so a boat in the passage takes the leading one."""
    shares = [setup.planing_share(froude) for froude in setup.froude_numbers]
    if sum(shares) >= len(shares) / 2:
        return PLANING
    # A free form finds a linear method's errors, so it is searched by the method that judges it.
    return NONLINEAR if setup.case.shape and not setup.case.solver.method else setup.method_afloat


def _unsound_method(setup: Setup) -> Iterator[str]:
    method = _one_method(setup)
    if setup.method_name != setup.method.name:
        yield (
            f"These speeds pass from a panel method to planing, and a study has one method: "
            f"{method.name}. Its figures will differ from a run's."
        )
    if method.planes and setup.case.optimise.objective != "total_resistance":
        yield (
            "A planing boat trades the drag of its trim against friction, so only objective = "
            '"total_resistance" finds its best.'
        )
    varies_a_foil = any(
        vary.body == foil.name for vary in setup.case.vary for foil in setup.case.foil
    )
    if varies_a_foil and setup.case.optimise.objective != "total_resistance":
        yield 'Wave resistance leaves out the foils\' drag, so set objective = "total_resistance".'
    if setup.sterns.blunt and method.sees_still_water:
        yield (
            f'method = "{method.name}" is linear, and can rank blunt or overhanging sterns '
            "like this one wrongly. Leave the key out to search by the nonlinear method."
        )


def _layout_suits_all(case: Case, vessel: Vessel) -> bool:
    piercing = {body.name for body in vessel.bodies if body.pierces}
    for vary in case.vary:
        if vary.key in SOLVER_KEYS or (vary.key in ("x", "y") and vary.body in piercing):
            return False
        start, most = start_value(case, vary), _GRID_SUITS.get(vary.key)
        if most and not all(start / most <= end <= start * most for end in (vary.start, vary.to)):
            return False
    # While only submerged bodies vary, the cover alone keeps the grid the same.
    return bool(case.shape) or any(vary.body in piercing for vary in case.vary)


def _cover(case: Case, setup: Setup) -> tuple[Footprint, ...]:
    submerged = {body.name for body in setup.vessel.bodies if not body.pierces}
    reach: dict[str, list[Footprint]] = {}
    corners = list(product(*((vary.start, vary.to) for vary in case.vary[:8])))
    for corner in corners if submerged else []:
        with suppress(InputError):  # An impossible corner is never solved, so it needs no grid.
            design = with_values(case, (*corner, *(vary.start for vary in case.vary[8:])))
            for body in build_bodies(design, case).bodies:
                if body.name in submerged:
                    reach.setdefault(body.name, []).append(
                        footprint(body, setup.length, setup.stance.symmetry)
                    )
    return tuple(
        Footprint(
            min(f.aft for f in places),
            max(f.fore for f in places),
            min(f.inner for f in places),
            max(f.outer for f in places),
        )
        for places in reach.values()
    )
