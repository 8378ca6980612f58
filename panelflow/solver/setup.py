"""What is settled before any flow is solved: sizes, the estimate to use, and the memory."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import psutil

from panelflow.case.model import Case
from panelflow.errors import InputError, SolveError
from panelflow.flow.system import memory_needed
from panelflow.geometry.attitude import Attitude
from panelflow.geometry.breadths import wetted_bounds
from panelflow.geometry.vessel import Vessel, body_length, build_vessel
from panelflow.loads.wash import FARTHEST
from panelflow.meshing.hull import mesh_hull
from panelflow.meshing.layout import Footprint, check_gaps
from panelflow.meshing.model import Model, build_model, outlines_outward
from panelflow.meshing.open_stern import barely_open_or_closed
from panelflow.meshing.outline import BLUNT_GAP, Outline
from panelflow.meshing.sizing import Sizing
from panelflow.water import GRAVITY


@dataclass(frozen=True, eq=False)
class Setup:
    case: Case
    vessel: Vessel
    length: float  # The longest body's, in metres: the unit of the mesh and the flow.
    cover: Sequence[Footprint] = ()  # More water for the grid to reach over.
    blunt_override: bool | None = None  # Makes a comparison use one estimate throughout.

    @property
    def froude_numbers(self) -> list[float]:
        return self.case.speeds.froude_numbers(self.vessel.reference_length)

    @property
    def free(self) -> bool:
        solver = self.case.solver
        return solver.attitude == "free" and solver.method != "michell" and self.vessel.floats

    @property
    def at_rest(self) -> Attitude:
        return Attitude(pivot=self.vessel.hydrostatics.waterline_middle_m / self.length)

    def speed(self, froude: float) -> float:
        return froude * math.sqrt(GRAVITY * self.vessel.reference_length)

    def sizing(self, froude: float) -> Sizing:
        bodies = self.vessel.bodies
        sizes = [body_length(body) for body in bodies if body.pierces] or [self.length]
        return Sizing(
            length=self.length,
            froude=froude * math.sqrt(self.vessel.reference_length / self.length),
            refinement=self.case.solver.refinement,
            depth=(self.case.water.depth or math.inf) / self.length,
            shortest_hull=min(sizes) / self.length,
            submergence=min(max(-wetted_bounds(body)[1][2], 0) for body in bodies) / self.length,
        )

    @cached_property
    def outlines(self) -> list[Outline]:
        """At rest and at one set fineness, so that what follows from them is the hull's alone."""
        sizing = Sizing(self.length, froude=0.5, refinement=1.0)
        hulls = [body for body in self.vessel.bodies if body.pierces]
        return outlines_outward([mesh_hull(body, sizing, self.at_rest) for body in hulls])

    @property
    def blunt(self) -> bool:
        """Whether a stern is too blunt for the grid to follow, which spoils its pressure."""
        if self.blunt_override is not None:
            return self.blunt_override
        return any(outline.blunt for outline in self.outlines)

    @cached_property
    def stern_is_borderline(self) -> bool:
        """Whether a slightly different hull or draught would take the other estimate of Cw."""
        gap = max((outline.stern_gap for outline in self.outlines), default=0.0)
        margin = 0.015 * self.vessel.hydrostatics.draught_m
        return abs(gap - BLUNT_GAP) < 0.025 or any(
            barely_open_or_closed(body, margin) for body in self.vessel.bodies
        )

    def model_at_rest(self, froude: float) -> Model:
        sizing = self.sizing(froude)
        # A first count from the sizes alone, since even meshing a huge grid would fill the memory.
        check_memory(sizing.fewest_unknowns)
        model = build_model(self.vessel.bodies, sizing, self.at_rest, cover=self.cover)
        check_memory(model.unknowns)
        return model

    def draught_at(self, attitude: Attitude) -> float:
        placed = (body.surface.vertices + np.array(body.origin) for body in self.vessel.bodies)
        lowest = min(attitude.apply(points / self.length)[:, 2].min() for points in placed)
        return -float(lowest) * self.length

    def notes(self) -> tuple[str, ...]:
        notes = [*self.vessel.repairs, *self.vessel.warnings]
        solver = self.case.solver
        if self.case.resistance.form_factor is None:
            notes.append("The form factor 1 + k = 1.0 is assumed; set [resistance] form_factor.")
        if solver.attitude == "free" and not self.vessel.floats:
            notes.append("No body pierces the surface, so the attitude is held fixed.")
        elif solver.attitude == "free" and not self.free:
            notes.append(
                "Michell's integral gives no sinkage or trim, so the attitude is held fixed."
            )
        if solver.method != "michell" and self.blunt:
            notes.append("The stern is blunt or overhanging, so cw is the wave-cut estimate.")
        return tuple(notes)


def set_up(case: Case, cover: Sequence[Footprint] = ()) -> Setup:
    """Raises InputError for whatever would spoil every speed."""
    vessel = build_vessel(case)
    setup = Setup(case, vessel, max(map(body_length, vessel.bodies)), cover)
    froude = setup.froude_numbers[0]
    try:
        outlines = setup.outlines
    except SolveError as error:
        raise InputError(f"A hull cannot be panelled: {error}.") from None
    if case.solver.method != "michell":
        check_gaps(outlines, setup.sizing(froude))
    for distance in case.wash.distances:
        half_beam = vessel.hydrostatics.beam_m / 2 if vessel.floats else 0.0
        if not half_beam < distance <= FARTHEST * setup.length:
            raise InputError(
                f"[wash] distances: {distance:g} m must be outside the hulls ({half_beam:.4g} m "
                f"from the track) and within {FARTHEST:g} lengths ({FARTHEST * setup.length:.4g} "
                "m)."
            )
    return setup


def free_memory() -> float:
    free = float(psutil.virtual_memory().available)
    with suppress(OSError, ValueError):  # A container's limit, where there is one.
        free = min(free, float(Path("/sys/fs/cgroup/memory.max").read_text()))
    return free


def check_memory(unknowns: float) -> None:
    needed = memory_needed(unknowns)
    if needed > 1e8 and needed > 0.9 * (free := free_memory()):
        raise SolveError(
            f"the grid has at least {unknowns:,.0f} panels and needs {needed / 1e9:,.1f} GB of "
            f"memory, but {free / 1e9:.1f} GB is free; raise the speed, lower the resolution, or "
            'use method = "michell"'
        )
