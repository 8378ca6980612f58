"""The nonlinear problem at one speed, as a map from a state to a better one."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from panelflow.arrays import Floats
from panelflow.errors import SolveError
from panelflow.flow.system import STREAM, Flow, LinearSolver, WarmStart, double_model
from panelflow.geometry.sheer import sheer_line
from panelflow.loads.balance import Weight, buoyancy_heeling, movement
from panelflow.loads.foils import foil_loads, foil_stiffness
from panelflow.loads.pressure import (
    ROLL,
    SURGE,
    body_loads,
    lift_and_moment,
    loads_from,
    pressure_coefficient,
)
from panelflow.loads.rim import hydrostatic_loads
from panelflow.loads.transom import Transom
from panelflow.meshing.layout import Layout
from panelflow.meshing.model import Model
from panelflow.meshing.open_stern import opened_for_waves
from panelflow.meshing.waterline import STILL_WATER, Waterline
from panelflow.methods.interface import Panelled, Towing
from panelflow.methods.nonlinear.state import HEIGHT, State
from panelflow.methods.nonlinear.step import fields_from, solve_about, wake_inflows
from panelflow.methods.nonlinear.wetting import Topsides, climb_under_sterns, waterlines
from panelflow.methods.panelling import (
    check_clear_of_bed,
    lid_loads,
    model_at_rest,
    side_force_error,
)

PASSES = 2  # Of smoothing across the strips.
_FIRST_STEP = 3e-3  # The tolerance of Dawson's problem, which is only a first guess.
_STERN_WAVE = 0.2  # With the sinkage, over the Froude number squared.
_DOUBLE_MODEL_HOLDS = (0.3, 0.5)  # Froude numbers. Toward the hump the stern lies in a trough.


@dataclass(frozen=True, eq=False)
class Trial:
    """A state, the flow about it, and what that flow would have it be."""

    state: State
    wanted: State
    flow: Flow
    waterlines: Sequence[Waterline]
    transoms: dict[str, Transom]
    warm_start: WarmStart | None

    @property
    def surface_residual(self) -> float:
        """The greatest change of height that is still wanted, over the highest wave."""
        change = self.wanted.fields[:, HEIGHT] - self.state.fields[:, HEIGHT]
        climb = self.wanted.climb - self.state.climb
        return float(max(np.abs(change).max(), np.abs(climb).max(initial=0)) / self.scale)

    @property
    def attitude_residual(self) -> float:
        """The movement of the hull's ends that is still wanted, over how far they have moved."""
        moved = max(movement(self.wanted.pose), 0.1 * self.scale)
        return movement(self.wanted.pose - self.state.pose) / moved

    @property
    def scale(self) -> float:
        return max(float(np.abs(self.wanted.fields[:, HEIGHT]).max()), 1e-12)


class Problem:
    def __init__(self, towing: Towing) -> None:
        self.towing = replace(
            towing,
            bodies=tuple(map(opened_for_waves, towing.bodies)),
            sizing=replace(towing.sizing, up_to_wave=True, without_small_features=True),
            plan=replace(towing.plan, parent=tuple(map(opened_for_waves, towing.plan.parent))),
        )
        self.at_rest = model_at_rest(self.towing)
        self._weight = towing.rig and Weight(self.at_rest, towing.rig, towing.viscous_drag)
        self._double_model: Floats | None = None  # Its velocity on the hulls at rest.
        self._foil_stiffness = foil_stiffness(self.at_rest)
        self._sheers = [sheer_line(body) / towing.sizing.length for body in towing.bodies]

    def first(self) -> Trial:
        """Dawson's problem, at rest."""
        model, solver = self.at_rest, LinearSolver(about_double_model=True, tolerance=_FIRST_STEP)
        transoms, still = (
            self.towing.transoms(model.grid.outlines),
            [STILL_WATER] * len(model.hulls),
        )
        flow, self._double_model = solver.solve(model, wake_inflows(model, still, transoms))
        level = fields_from(model, flow, PASSES) * [0, 1, 1]
        x = model.grid.blocks[-1].centre_x
        state = State(model, x, level, np.zeros(2), np.zeros((len(still), len(x))), PASSES)
        return self._trial(state, flow, still, transoms, None)

    def can_follow(self, other: Trial) -> bool:
        """Whether that is the answer for a vessel much like this one, at this very speed.

        Another speed's answer saves a step or two, and would make this one depend on the list.
        """
        model, own = other.state.model, self.at_rest
        kinds = [[bool(hull.outline) for hull in each.hulls] for each in (model, own)]
        alike = kinds[0] == kinds[1] and len(model.layout.strips) == len(own.layout.strips)
        return alike and math.isclose(own.sizing.froude, model.sizing.froude)

    def smoother(self, trial: Trial) -> Trial:
        """From now on, smooths the surface more: a last resort, which calms short steep waves."""
        state = replace(trial.state, passes=trial.state.passes + 2)
        return self._trial(state, trial.flow, trial.waterlines, trial.transoms, trial.warm_start)

    def attempt(self, guess: State, warm_start: WarmStart | None) -> Trial:
        towing = self.towing
        attitude = towing.at_rest.posed(guess.pose)
        check_clear_of_bed(towing, attitude)
        moving = replace(attitude, leeway=0.0, heel=None)  # The panels at rest have those already.
        topsides = [
            Topsides(moving.apply(hull.vertices)[:, 2].max(), attitude.apply(sheer))
            for hull, sheer in zip(self.at_rest.hulls, self._sheers, strict=True)
        ]
        lines = waterlines(guess, topsides)
        model = towing.model(attitude, self._layout(guess), lines)
        state, transoms = guess.on(model), self._transoms(model, lines)
        flow, warm_start = solve_about(state, wake_inflows(model, lines, transoms), warm_start)
        return self._trial(state, flow, lines, transoms, warm_start)

    def _transoms(self, model: Model, lines: Sequence[Waterline]) -> dict[str, Transom]:
        """Each drains from the head that its run recovers, or at speed from the wave beside it.

        The regression for draining is of hulls with no run. Taken from still water, it would
        suck on the whole of a rising bottom. At low speed the wave beside it follows the dead
        water's level, and so cannot set it.
        """
        ambient, slow = {}, float(np.interp(model.sizing.froude, _DOUBLE_MODEL_HOLDS, (1, 0)))
        for index, (hull, line) in enumerate(zip(model.hulls, lines, strict=True)):
            if hull.outline and (edge := hull.outline.transom):
                wave = float(line.heights(edge.segments).mean())
                head = self._recovered_heads[index] if slow else 0.0
                ambient[hull.outline.name] = max(slow * head + (1 - slow) * wave, 0.0)
        return self.towing.transoms(model.grid.outlines, ambient)

    @cached_property
    def _recovered_heads(self) -> list[float]:
        """Of each body: the double model's, over about the last half draught of its length."""
        model, panels = self.at_rest, self.at_rest.panels
        if (velocity := self._double_model) is None:
            velocity = STREAM + double_model(model, panels).velocities
        head, found = model.sizing.froude**2 / 2 * pressure_coefficient(velocity), []
        for index, hull in enumerate(model.hulls):
            own, half_draught = model.owners == index, -hull.vertices[:, 2].min() / 2
            x = panels.centroids[own, 0]
            weights = panels.areas[own] * np.exp((x.min() - x) / half_draught)
            found.append(float(np.average(head[own], weights=weights)))
        return found

    @cached_property
    def _planned(self) -> Layout:
        """For the hulls sunk by about a stern wave, to give a wetted overhang its cells."""
        towing = self.towing
        sunk = replace(towing.at_rest, sinkage=_STERN_WAVE * min(towing.sizing.froude, 0.5) ** 2)
        with suppress(SolveError):
            layout = towing.model(sunk, towing.plan).layout
            if layout.stern < self.at_rest.layout.stern - 0.5 * towing.sizing.cell:
                return replace(layout, standoffs=self.at_rest.layout.standoffs)
        return self.at_rest.layout

    def _layout(self, guess: State) -> Layout:
        """Wakes keep their number of strips while they can, or the steps might never settle."""
        layout = self._planned
        last = {block.behind: block.shape[1] for block in guess.model.grid.blocks}
        strips = tuple(last.get(hull, count) for hull, count in enumerate(layout.wake_strips))
        return replace(layout, wake_strips=strips)

    def _trial(
        self,
        state: State,
        flow: Flow,
        lines: Sequence[Waterline],
        transoms: dict[str, Transom],
        warm_start: WarmStart | None,
    ) -> Trial:
        model, pose = state.model, state.pose
        if self._weight:
            loads = _pressure_loads(model, flow).sum(axis=0) + foil_loads(model, flow.foils)
            drag = -loads[SURGE] - sum(
                each.thrust(model.sizing.froude) for each in transoms.values()
            )
            left, stiffness = self._weight.unbalanced(model, lift_and_moment(loads), drag)
            pose = pose - np.linalg.solve(stiffness + self._foil_stiffness, left)
        wanted = replace(state, fields=fields_from(model, flow, state.passes), pose=pose)
        wanted = replace(wanted, climb=climb_under_sterns(wanted, flow))
        return Trial(state, wanted, flow, lines, transoms, warm_start)

    def panelled(self, trial: Trial) -> Panelled:
        """With the loads from the whole pressure, less the panelling's own error."""
        model, flow = trial.state.model, trial.flow
        # The same panels, under a level surface, are a double model.
        level, loads = model.lowered_panels(1), _pressure_loads(model, flow)
        under_a_lid, foil_drag = lid_loads(model, level, flow)
        ahead = model.attitude.turn(np.array([1.0, 0.0, 0.0]))
        for index, body in enumerate(self.towing.bodies):
            if transom := trial.transoms.get(body.name):
                thrust = transom.thrust(model.sizing.froude) * ahead / ahead[0]
                middle = transom.edge.segments.mean(axis=(0, 1))
                loads[index] += loads_from(thrust, middle, model.attitude.pivot)
        panelled = Panelled(model, flow, (under_a_lid - loads)[:, SURGE], foil_drag)
        if model.sizing.symmetry.is_half or not model.hulls:
            return panelled
        whole = loads.sum(axis=0) - side_force_error(model, level)
        whole[ROLL] += buoyancy_heeling(model) - buoyancy_heeling(self.at_rest)
        return replace(panelled, loads=whole)


def _pressure_loads(model: Model, flow: Flow) -> Floats:
    """[body, 6] of all the pressure on the wetted hulls but its upward, still-water part."""
    still = [hydrostatic_loads(hull, model.sizing, model.attitude.pivot) for hull in model.hulls]
    return body_loads(model, model.panels, flow.velocity) + np.reshape(still, (-1, 6))
