"""The nonlinear problem at one speed, as the fixed point x = G(x) of a map between states."""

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
from panelflow.loads.balance import Weight, movement
from panelflow.loads.foils import foil_loads, foil_stiffness
from panelflow.loads.pressure import (
    SURGE,
    body_loads,
    lift_and_moment,
    pressure_coefficient,
)
from panelflow.loads.rim import hydrostatic_loads
from panelflow.loads.transom import Transom, inflows
from panelflow.meshing.layout import Layout
from panelflow.meshing.model import Model
from panelflow.meshing.open_stern import opened_for_waves
from panelflow.meshing.waterline import STILL_WATER, Waterline
from panelflow.methods.interface import Panelled, Towing
from panelflow.methods.nonlinear.state import HEIGHT, State
from panelflow.methods.nonlinear.step import fields_from, solve_about
from panelflow.methods.nonlinear.wetting import Topsides, climb_under_sterns, waterlines
from panelflow.methods.panelling import (
    check_clear_of_bed,
    less_panel_error,
    model_at_rest,
    on_the_transoms,
)

PASSES = 2  # Of smoothing across the strips.
_FIRST_STEP = 3e-3  # The tolerance of Dawson's problem, which is only a first guess.
_STERN_WAVE = 0.2  # With the sinkage, over the Froude number squared.
_DOUBLE_MODEL_HOLDS = (0.3, 0.5)  # Froude numbers. Toward the hump the stern lies in a trough.


@dataclass(frozen=True, eq=False)
class Trial:
    """An iterate x (`state`), the flow linearised about it, and G(x) (`updated`)."""

    state: State
    updated: State
    flow: Flow
    waterlines: Sequence[Waterline]
    transoms: dict[str, Transom]
    warm_start: WarmStart | None

    @property
    def surface_residual(self) -> float:
        """The greatest height in G(x) - x, over the highest wave."""
        change = self.updated.fields[:, HEIGHT] - self.state.fields[:, HEIGHT]
        climb = self.updated.climb - self.state.climb
        return float(max(np.abs(change).max(), np.abs(climb).max(initial=0)) / self.scale)

    @property
    def attitude_residual(self) -> float:
        """The movement of the hull's ends in G(x) - x, over how far they have moved from rest."""
        moved = max(movement(self.updated.pose), 0.1 * self.scale)
        return movement(self.updated.pose - self.state.pose) / moved

    @property
    def scale(self) -> float:
        return max(float(np.abs(self.updated.fields[:, HEIGHT]).max()), 1e-12)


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
        flow, self._double_model = solver.solve(model, inflows(model, transoms))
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

    def evaluate(self, guess: State, warm_start: WarmStart | None) -> Trial:
        """One step: cuts the hulls at that surface and attitude, and solves the flow about it."""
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
        state, transoms = guess.interpolated_to(model), self._transoms(model, lines)
        flow, warm_start = solve_about(state, inflows(model, transoms, lines), warm_start)
        return self._trial(state, flow, lines, transoms, warm_start)

    def _transoms(self, model: Model, lines: Sequence[Waterline]) -> dict[str, Transom]:
        """The transoms, each with the level from which it ventilates.

        That is the double model's pressure head at the stern up to Fn 0.3, the wave beside the
        edge from Fn 0.5, and a blend between. It is never below still water.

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
        """The double model's pressure head on each body, over about its last half draught."""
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
        """The layout for the hulls sunk by about a stern wave, so that an overhang has cells."""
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
        """Finds G(x): the flow's own surface, and a Newton step in sinkage and trim."""
        model, pose = state.model, state.pose
        if self._weight:
            loads = _pressure_loads(model, flow).sum(axis=0) + foil_loads(model, flow.foils)
            drag = -loads[SURGE] - sum(
                each.thrust(model.sizing.froude) for each in transoms.values()
            )
            residual, stiffness = self._weight.unbalanced(model, lift_and_moment(loads), drag)
            pose = pose - np.linalg.solve(stiffness + self._foil_stiffness, residual)
        updated = replace(state, fields=fields_from(model, flow, state.passes), pose=pose)
        updated = replace(updated, climb=climb_under_sterns(updated, flow))
        return Trial(state, updated, flow, lines, transoms, warm_start)

    def panelled(self, trial: Trial) -> Panelled:
        """The flow, with each body's drag and the vessel's loads from the whole pressure."""
        model, flow, froude = trial.state.model, trial.flow, self.towing.sizing.froude
        loads = _pressure_loads(model, flow)
        loads += on_the_transoms(self.towing, model, trial.transoms, lambda t: t.thrust(froude))
        return less_panel_error(model, flow, loads, self.at_rest)


def _pressure_loads(model: Model, flow: Flow) -> Floats:
    """[body, 6] of all the pressure on the wetted hulls but its upward, still-water part."""
    still = [hydrostatic_loads(hull, model.sizing, model.attitude.pivot) for hull in model.hulls]
    return body_loads(model, model.panels, flow.velocity) + np.reshape(still, (-1, 6))
