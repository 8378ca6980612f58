"""What is settled before any flow is solved: sizes, the estimate to use, and the memory."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from panelflow.case.bodies import FileBody
from panelflow.case.model import Case
from panelflow.compiled import thread_count
from panelflow.errors import InputError, SolveError
from panelflow.geometry.attitude import Attitude
from panelflow.geometry.breadths import wetted_bounds
from panelflow.geometry.hydrostatics import body_length
from panelflow.geometry.surface import Body
from panelflow.loads.balance import Rig
from panelflow.loads.wash import FARTHEST
from panelflow.meshing.layout import Footprint, check_gaps
from panelflow.meshing.model import Model, Plan
from panelflow.meshing.separation import as_the_flow_sees
from panelflow.meshing.sizing import Sizing
from panelflow.meshing.sterns import Sterns, sterns_of
from panelflow.methods.interface import Towing
from panelflow.methods.panelling import model_at_rest
from panelflow.methods.registry import DAWSON, METHODS, NONLINEAR, Method
from panelflow.solver.friction import FrictionModel
from panelflow.solver.rigging import check_rig, rig_notes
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
        return self.case.speeds.froude_numbers(self.vessel.reference_length)

    @property
    def method_name(self) -> str:
        return self.method.name

    @property
    def method(self) -> Method:
        if named := self.case.solver.method:
            return METHODS[named]
        return NONLINEAR if self._has_hull_file or self.sterns.blunt else DAWSON

    @property
    def _has_hull_file(self) -> bool:
        return any(isinstance(body, FileBody) for body in self.case.body)

    @property
    def iterates(self) -> bool:
        """Whether a speed's answer is only as exact as the tolerance of its steps."""
        return self.free or self.method.up_to_wave

    @property
    def friction(self) -> FrictionModel:
        return FrictionModel(self.case, self.vessel, self.method.panelled)

    @property
    def free(self) -> bool:
        return self.case.solver.attitude == "free" and self.method.panelled and self.vessel.floats

    def speed(self, froude: float) -> float:
        return froude * math.sqrt(GRAVITY * self.vessel.reference_length)

    def sizing(self, froude: float) -> Sizing:
        bodies = self.plan.parent or self.vessel.bodies
        sizes = [body_length(body) for body in bodies if body.pierces] or [self.length]
        return Sizing(
            length=self.length,
            froude=froude * math.sqrt(self.vessel.reference_length / self.length),
            refinement=self.case.solver.refinement,
            depth=(self.case.water.depth or math.inf) / self.length,
            shortest_hull=min(sizes) / self.length,
            submergence=min(max(-wetted_bounds(body)[1][2], 0) for body in bodies) / self.length,
        )

    def towing(self, froude: float) -> Towing:
        at_rest, speed, water = (
            self.vessel.hydrostatics,
            self.speed(froude),
            self.case.water.fluid(),
        )
        solver = self.case.solver
        points = [
            point and (point[0] / self.length, point[1] / self.length)
            for point in (solver.centre_of_gravity, solver.tow_point)
        ]
        return Towing(
            bodies=self.bodies,
            sterns=self.sterns,
            sizing=self.sizing(froude),
            plan=self.plan,
            at_rest=Attitude(pivot=at_rest.waterline_middle_m / self.length),
            rig=Rig(*points) if self.free else None,
            speed=speed,
            viscosity=water.viscosity,
            wetted_area=at_rest.wetted_area_m2 / self.length**2,
            friction=self.friction.at(speed, self.length),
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
        plan = Plan(parent.plan.cover, parent.bodies)
        sterns = replace(own, blunt=parent.sterns.blunt)
        return replace(self, length=parent.length, sterns=sterns, plan=plan)

    def notes(self) -> tuple[str, ...]:
        notes = [*self.vessel.repairs, *self.vessel.warnings]
        notes += self.friction.notes()
        if self.case.solver.attitude == "free" and not self.vessel.floats:
            notes.append("No body pierces the surface, so the attitude is held fixed.")
        elif self.case.solver.attitude == "free" and not self.free:
            notes.append(
                "Michell's integral gives no sinkage or trim, so the attitude is held fixed."
            )
        notes += rig_notes(self.case.solver, self.vessel, self.free)
        return (*notes, *self._method_notes())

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


def set_up(case: Case, cover: Sequence[Footprint] = (), vessel: Vessel | None = None) -> Setup:
    """Raises InputError for whatever would spoil every speed."""
    vessel = vessel or build_vessel(case)
    length = max(map(body_length, vessel.bodies))
    froude = case.speeds.froude_numbers(vessel.reference_length)[0]
    try:
        bodies = tuple(map(as_the_flow_sees, vessel.bodies))
        setup = Setup(case, vessel, bodies, length, sterns_of(bodies, length), Plan(cover))
    except SolveError as error:
        raise InputError(f"A hull cannot be panelled: {error}.") from None
    if setup.method.panelled:
        check_gaps(setup.sterns.outlines, setup.sizing(froude))
    if setup.free:
        check_rig(case.solver, vessel)
    for distance in case.wash.distances:
        half_beam = vessel.hydrostatics.beam_m / 2 if vessel.floats else 0.0
        if not half_beam < distance <= FARTHEST * setup.length:
            raise InputError(
                f"[wash] distances: {distance:g} m must be outside the hulls ({half_beam:.4g} m "
                f"from the track) and within {FARTHEST:g} lengths ({FARTHEST * setup.length:.4g} "
                "m)."
            )
    return setup
