"""What is settled before any flow is solved: sizes, the estimate to use, and the memory."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from panelflow.case.bodies import FileBody
from panelflow.case.model import Case, froude_numbers
from panelflow.compiled import thread_count
from panelflow.errors import InputError, SolveError
from panelflow.geometry.attitude import Attitude
from panelflow.geometry.bottom import bottom_of
from panelflow.geometry.breadths import wetted_bounds
from panelflow.geometry.hydrostatics import body_length
from panelflow.geometry.surface import Body
from panelflow.loads.planing import Tabs
from panelflow.loads.wash import FARTHEST
from panelflow.meshing.layout import Footprint, check_gaps
from panelflow.meshing.model import Model, Plan
from panelflow.meshing.separation import as_the_flow_sees
from panelflow.meshing.sizing import Sizing
from panelflow.meshing.sterns import Sterns, sterns_of
from panelflow.methods.interface import Towing
from panelflow.methods.panelling import model_at_rest
from panelflow.methods.planing.suitability import PASSAGE, planing_share
from panelflow.methods.registry import DAWSON, METHODS, NONLINEAR, PLANING, Method
from panelflow.solver.fins import fin_notes, resists_leeway
from panelflow.solver.friction import FrictionModel
from panelflow.solver.rigging import check_rig, rig_notes, rig_of
from panelflow.solver.seaworthiness import instability
from panelflow.solver.stance import Stance, stance_of, symmetry_of
from panelflow.vessel.assembly import Vessel, build_vessel
from panelflow.water import GRAVITY

_SECONDS_PER_UNKNOWN, _SERIAL_SHARE = 8e-5, 0.3  # Of one linear solution, on one recent core.


@dataclass(frozen=True, eq=False)
class Setup:
    case: Case
    vessel: Vessel
    bodies: tuple[Body, ...]  # As the flow sees them.
    length: float  # The longest body's, in metres: the unit of the mesh and the flow.
    sterns: Sterns
    plan: Plan = field(default_factory=Plan)

    @property
    def froude_numbers(self) -> list[float]:
        return froude_numbers(self.case, self.vessel.reference_length)

    @property
    def method_name(self) -> str:
        """Of every method that its speeds use."""
        passes = self._ever_planes and not self.method.planes
        return f"{self.method.name} and {PLANING.name}" if passes else self.method.name

    @cached_property
    def method(self) -> Method:
        """That of the speeds at which it does not plane, if it has any."""
        if not self.case.solver.method and min(map(self.planing_share, self.froude_numbers)) == 1:
            return PLANING
        return self.method_afloat

    @property
    def method_afloat(self) -> Method:
        """The one that is named, or else the default for a vessel that does not plane."""
        if named := self.case.solver.method:
            return METHODS[named]
        return NONLINEAR if self._has_hull_file or self.sterns.blunt else DAWSON

    def planing_share(self, froude: float) -> float:
        """How far the planing method takes that one's place. A named method keeps it."""
        if self.case.solver.method or self.needs_panels:
            return 0.0
        return planing_share(self.bodies, self.speed(froude))

    @cached_property
    def stance(self) -> Stance:
        return stance_of(self.case, self.vessel, self.bodies)

    @property
    def needs_panels(self) -> bool:
        """Whether it has foils, or a flow with no plane of symmetry."""
        return bool(self.vessel.blades) or not symmetry_of(self.case, self.vessel).is_half

    @property
    def _ever_planes(self) -> bool:
        return self.method.planes or any(map(self.planing_share, self.froude_numbers))

    @property
    def _has_hull_file(self) -> bool:
        return any(isinstance(body, FileBody) for body in self.case.body)

    @property
    def iterates(self) -> bool:
        """Whether a speed's answer is only as exact as the tolerance of its steps."""
        return self.free or self.method.up_to_wave

    @property
    def friction(self) -> FrictionModel:
        return FrictionModel(self.case, self.vessel, self.method.solves_flow)

    @property
    def free(self) -> bool:
        return (
            self.case.solver.attitude == "free" and self.method.solves_flow and self.vessel.floats
        )

    def speed(self, froude: float) -> float:
        return froude * math.sqrt(GRAVITY * self.vessel.reference_length)

    def sizing(self, froude: float) -> Sizing:
        bodies = self.plan.parent or self.vessel.bodies
        sizes = [body_length(body) for body in bodies if body.pierces] or [self.length]
        tops = [wetted_bounds(body)[1][2] for body in bodies]
        tops += [blade.corners[..., 2].max() for blade in self.vessel.blades]
        submergence = max(-float(max(tops)), 0.0) / self.length
        return Sizing(
            length=self.length,
            froude=froude * math.sqrt(self.vessel.reference_length / self.length),
            refinement=self.case.solver.refinement,
            depth=(self.case.water.depth or math.inf) / self.length,
            shortest_hull=min(sizes) / self.length,
            submergence=submergence,
            symmetry=self.stance.symmetry,
            heel=math.radians(abs(self.case.solver.heel)),
            foils_alone=not bodies,
        )

    def towing(self, froude: float, leeway: float | None = None) -> Towing:
        """At the case's own leeway, unless another is given in degrees."""
        at_rest, speed, stance = self.vessel.hydrostatics, self.speed(froude), self.stance
        solver, viscosity = self.case.solver, self.case.water.fluid().viscosity
        yaw = math.radians(solver.leeway if leeway is None else leeway)
        attitude = Attitude(pivot=at_rest.waterline_middle_m, leeway=yaw, heel=stance.heel)
        tabs = self.case.body[0].trim_tabs if self.case.body else None
        return Towing(
            bodies=stance.hulls,
            sterns=self.sterns,
            sizing=self.sizing(froude),
            plan=self.plan,
            at_rest=attitude.scaled(1 / self.length),
            rig=rig_of(solver, self.vessel, self.length) if self.free else None,
            speed=speed,
            viscosity=viscosity,
            wetted_area=at_rest.wetted_area_m2 / self.length**2,
            friction=self.friction.at(speed, self.length).shared_out(stance.owners, stance.shares),
            tabs=Tabs(tabs.chord / self.length, tabs.span / self.length, tabs.angle)
            if tabs
            else None,
            blades=self.vessel.blades,
            foil_friction=self.friction.of_foils(speed) / self.length**2,
        )

    def model_at_rest(self, froude: float) -> Model:
        return model_at_rest(self.towing(froude))

    def seconds_needed(self, unknowns: int) -> float:
        """Roughly, for one speed."""
        per_unknown = (
            _SECONDS_PER_UNKNOWN * (1 + _SERIAL_SHARE * (thread_count() - 1)) / thread_count()
        )
        return 0.05 + per_unknown * unknowns * self.method.work[self.free]

    def like(self, parent: "Setup") -> "Setup":
        """With the unit, the grid's layout and the kind of stern of a vessel much like this one.

        The resistance is then a smooth function of the difference between the two.
        """
        own = sterns_of(self.bodies, parent.length)
        plan = Plan(parent.plan.cover, parent.stance.hulls)
        sterns = replace(own, blunt=parent.sterns.blunt)
        return replace(self, length=parent.length, sterns=sterns, plan=plan)

    def notes(self) -> tuple[str, ...]:
        notes = [*self.vessel.repairs, *self.vessel.warnings]
        notes += self.friction.notes(self.method.planes)
        if self.case.solver.attitude == "free" and not self.vessel.floats:
            notes.append("No body pierces the surface, so the attitude is held fixed.")
        elif self.case.solver.attitude == "free" and not self.free:
            notes.append(
                "Michell's integral gives no sinkage or trim, so the attitude is held fixed."
            )
        notes += rig_notes(self.case.solver, self.vessel, self.free)
        notes += [f"{doubt.fact}." for doubt in instability(self.vessel.hydrostatics)]
        return (*notes, *self._method_notes(), *self._planing_notes(), *self._fin_notes())

    def log(self) -> tuple[str, ...]:
        """The notes that only tell what the program did, which a client does not need."""
        return (*self.vessel.repairs, *self._method_notes(), *self._fin_notes())

    def _fin_notes(self) -> list[str]:
        solver = self.case.solver
        return fin_notes(self.vessel) if solver.leeway or solver.side_force is not None else []

    def _method_notes(self) -> list[str]:
        method, notes = self.method, []
        if self.case.solver.method is None and method.up_to_wave:
            why = "A hull is from a file or arrays"
            if not self._has_hull_file:
                why = "The stern is blunt or overhanging"
            notes.append(f"{why}, so the {method.name} method is used.")
        if self.sterns.blunt and method.panelled and not method.up_to_wave:
            notes.append("The stern is blunt or overhanging, so cw is the wave-cut estimate.")
        return notes

    def _planing_notes(self) -> list[str]:
        case, notes = self.case, []
        if not self._ever_planes:
            keys = {
                "trim_tabs": any(body.trim_tabs for body in case.body),
                "thrust_angle": case.solver.thrust_angle is not None,
            }
            ignored = (key for key, given in keys.items() if given)
            return [f"Only the planing method takes {key}, so it is ignored." for key in ignored]
        if not case.solver.method:
            notes.append(
                "The hull has hard chines and a transom, so the planing method takes over between "
                "volume Froude numbers of {:g} and {:g}.".format(*PASSAGE)
            )
        if case.resistance.form_factor not in (None, 1.0):
            notes.append(
                "The planing method's friction is at the local speed, with no form factor."
            )
        return notes


def _check_lift(setup: Setup) -> None:
    solver, vessel = setup.case.solver, setup.vessel
    if setup.needs_panels and not setup.method.panelled:
        given = {
            "heel": solver.heel,
            "leeway": solver.leeway,
            "side_force": solver.side_force is not None,
            "foils": vessel.blades,
            "a body that is lopsided or has no twin": not all(b.symmetric for b in vessel.bodies),
        }
        named = " or ".join(name for name, value in given.items() if value)
        raise InputError(
            f'method = "{setup.method.name}" cannot take {named}. Leave the key out, or use '
            '"nonlinear" or "dawson".'
        )
    if solver.side_force is not None and not resists_leeway(vessel.blades):
        raise InputError(
            "side_force needs a keel or another upright [[foil]], since a bare hull makes almost "
            "none in potential flow. Add one, or give leeway."
        )


def _check_planing(setup: Setup) -> None:
    if not setup.bodies:
        return
    (body, *others), tabs = setup.bodies, setup.case.body[0].trim_tabs
    if setup.method.planes and (others or not body.pierces):
        raise InputError(
            'method = "planing" takes one hull, or one pair, that floats. Remove the other '
            "bodies, or choose a panel method."
        )
    if tabs and body.pierces and not others:
        beam, length = bottom_of(body).beam, body_length(body)
        if tabs.span > 1.05 * beam or tabs.chord > 0.25 * length:
            raise InputError(
                f"trim_tabs of {tabs.chord:g} by {tabs.span:g} m do not fit a hull {length:.3g} m "
                f"long with a chine beam of {beam:.3g} m. Give their chord and span in metres."
            )


def set_up(case: Case, cover: Sequence[Footprint] = (), vessel: Vessel | None = None) -> Setup:
    """Raises InputError for whatever would spoil every speed."""
    vessel = vessel or build_vessel(case)
    length = max(map(body_length, vessel.bodies), default=vessel.hydrostatics.waterline_length_m)
    froude = froude_numbers(case, vessel.reference_length)[0]
    try:
        bodies = tuple(map(as_the_flow_sees, vessel.bodies))
        setup = Setup(case, vessel, bodies, length, sterns_of(bodies, length), Plan(cover))
    except SolveError as error:
        raise InputError(f"A hull cannot be panelled: {error}.") from None
    _check_lift(setup)
    _check_planing(setup)
    if setup.method.panelled:
        check_gaps(
            setup.sterns.outlines, replace(setup.sizing(froude), symmetry=setup.sterns.symmetry)
        )
    if setup.free:
        check_rig(case.solver, vessel)
    for distance in case.wash.distances:
        sides = [np.abs(np.array(wetted_bounds(body))[:, 1]).max() for body in vessel.bodies]
        half_beam = max(sides) if vessel.floats else 0.0
        if not half_beam < distance <= FARTHEST * setup.length:
            raise InputError(
                f"[wash] distances: {distance:g} m must be outside the hulls ({half_beam:.4g} m "
                f"from the track) and within {FARTHEST:g} lengths ({FARTHEST * setup.length:.4g} "
                "m)."
            )
    return setup
