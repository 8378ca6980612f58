"""The nonlinear method behind the common interface."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from panelflow.errors import AgroundError, SolveError
from panelflow.loads.rim import leftover_head_force
from panelflow.loads.spectrum import wave_spectrum
from panelflow.methods import doubts
from panelflow.methods.grid_doubts import of_the_grid
from panelflow.methods.interface import Progress, Towing, Waves, panelled_waves
from panelflow.methods.nonlinear import own_doubts
from panelflow.methods.nonlinear.breaking import stern_wave_steepness
from panelflow.methods.nonlinear.problem import PASSES, Problem, Trial
from panelflow.methods.nonlinear.search import NEARLY, Outcome, search
from panelflow.methods.registry import DAWSON, Method

_SLOW_PRESSURE_ERROR = 4e-4  # Of Cw: the most that the panels are seen to add on a slow ship.
_LEAST_OF_THE_CUT = 0.85  # Over a submerged body, wave cuts read up to a tenth too high.


def solve(method: Method, towing: Towing, start: object, progress: Progress) -> Waves:
    problem, outcome, spent = Problem(towing), None, 0
    if isinstance(start, Trial) and problem.can_follow(start):
        with suppress(SolveError, np.linalg.LinAlgError):
            outcome = search(problem, problem.evaluate(start.state, start.warm_start), progress)
    if outcome is None or outcome.residual_ratio > 1:  # The answer must not depend on the start.
        spent = outcome.steps if outcome else 0
        outcome = search(problem, problem.first(), progress)
    outcome = replace(outcome, steps=outcome.steps + spent)
    if outcome.residual_ratio > 1 and isinstance(outcome.obstacle, AgroundError):
        raise outcome.obstacle
    if outcome.residual_ratio > NEARLY:
        return _by_dawson_instead(towing, outcome, progress)
    return _waves(method, problem, outcome)


def _by_dawson_instead(towing: Towing, outcome: Outcome, progress: Progress) -> Waves:
    linear = DAWSON.solve(towing, None, progress)
    stuck, trim = own_doubts.unconverged(outcome), [d for d in linear.doubts if d.code == "trim"]
    why = [*trim, replace(stuck, advice="")] if trim else [stuck]
    # Their advice would be the method that has just failed, or would treat a symptom.
    others = (replace(each, advice="") for each in linear.doubts if each not in trim)
    found = (*why, own_doubts.numbers_from("Dawson's linear method"), *others)
    return replace(linear, doubts=found, steps=outcome.steps, start=None)


def _waves(method: Method, problem: Problem, outcome: Outcome) -> Waves:
    trial, towing = outcome.best, problem.towing
    model, sizing, panelled = trial.state.model, towing.sizing, problem.panelled(trial)
    stern = min([model.layout.stern, *(hull.stern for hull in model.grid.outlines)])
    spectrum = wave_spectrum(model.grid, trial.flow.elevation, stern, sizing)
    pressure, cut = panelled.wave_drag, float(spectrum.drag.sum())
    base_drag = sum((1 - each.dry) * each.drag(sizing.froude) for each in trial.transoms.values())
    drag = chosen_drag(pressure, cut, base_drag, sizing.froude, towing.wetted_area)
    waves = panelled_waves(method, towing, panelled, spectrum, trial.transoms, drag)
    leftover = sum(
        leftover_head_force(hull, trial.flow.velocity[model.owners == index], sizing)
        for index, hull in enumerate(model.hulls)
    )
    found = [
        *doubts.of_any_method(towing, waves),
        *doubts.of_the_sterns(towing, waves),
        *own_doubts.estimates_apart(towing, waves, pressure, cut + base_drag),
        *own_doubts.leftover_head(towing, waves, leftover),
        *of_the_grid(towing, panelled),
        *own_doubts.awash(towing, trial),
    ]
    if outcome.residual_ratio > 1:
        found[:0] = own_doubts.unconverged(outcome), own_doubts.numbers_from("its best step")
    smoothed = trial.state.passes > PASSES
    return replace(
        waves,
        shares=panelled.body_drag if drag == pressure else None,
        steps=outcome.steps,
        model_error=float(np.hypot(leftover, doubts.separation_drag(towing, waves))),
        steepness=stern_wave_steepness(model, trial.flow.elevation),
        doubts=tuple(found),
        remarks=("its short waves were smoothed more than is usual",) if smoothed else (),
        # More smoothing would pass on to whatever started from it.
        start=trial if outcome.residual_ratio <= 1 and not smoothed else None,
    )


def chosen_drag(
    pressure: float, cut: float, base_drag: float, froude: float, wetted_area: float
) -> float:
    """The drag to report: the pressure's, but no less than 0.85 of the wave cuts'.

    At low speed the panels' error swamps it. So as `trust_in_pressure` falls to 0, it moves to the
    wave cuts' drag plus a wet transom's base drag, but down by no more than that error can be.
    It is continuous in every argument.
    """
    drag = max(pressure, _LEAST_OF_THE_CUT * cut)
    unexplained = min(drag - cut - base_drag, _SLOW_PRESSURE_ERROR * wetted_area)
    return drag - (1 - doubts.trust_in_pressure(froude)) * unexplained
