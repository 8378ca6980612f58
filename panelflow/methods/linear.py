"""The linear methods: Dawson's, about the double-model flow, and Neumann-Kelvin's."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from panelflow.arrays import Floats
from panelflow.errors import SingularError
from panelflow.flow.system import Flow, KeptFactors, LinearSolver
from panelflow.geometry.attitude import Attitude
from panelflow.loads.balance import Balance, Extrapolation, Weight, movement
from panelflow.loads.foils import foil_loads
from panelflow.loads.pressure import SURGE, body_loads, lift_and_moment
from panelflow.loads.spectrum import wave_spectrum
from panelflow.loads.transom import Transom, inflows
from panelflow.meshing.grid import Grid
from panelflow.meshing.model import Model
from panelflow.meshing.open_stern import must_open
from panelflow.methods import doubts
from panelflow.methods.doubt import Doubt
from panelflow.methods.grid_doubts import of_the_grid
from panelflow.methods.interface import Panelled, Progress, Towing, Waves, panelled_waves
from panelflow.methods.panelling import (
    check_clear_of_bed,
    less_panel_error,
    model_at_rest,
    on_the_transoms,
)
from panelflow.methods.registry import DAWSON, Method

MOST_ATTITUDE_STEPS = 12
# The wave-cut estimate over the pressure one, as far as is usual for each kind of stern.
USUAL_RATIO = {"pointed": (0.5, 1.5), "transom": (0.55, 1.5), "blunt": (0.7, math.inf)}
SQUARE_STERN, SEPARATING_FROUDE = 0.6, 0.33
BORDERLINE_RATIO = 1.25  # Between the two estimates, where the choice between them is a close one.


@dataclass(frozen=True, eq=False)
class _AtAttitude:
    flow: Flow
    no_waves: Floats  # The double model's velocity on the hull.
    transoms: dict[str, Transom]
    pressure: Floats  # [body, 6]
    loads: Floats  # The same, with the transoms' base drag.


def solve(method: Method, towing: Towing, start: object, progress: Progress) -> Waves:
    try:
        return _solve(method, towing, start, progress)
    except SingularError:
        if all(body.surface.loft for body in towing.bodies):
            raise
    tidier = replace(towing, sizing=replace(towing.sizing, without_small_features=True))
    return _solve(method, tidier, start, progress)


def _solve(method: Method, towing: Towing, start: object, progress: Progress) -> Waves:
    model = at_rest = model_at_rest(towing)
    solver = LinearSolver(method is DAWSON, kept=start if isinstance(start, KeptFactors) else None)
    sizing, unsettled, steps = model.sizing, 0.0, 1
    # A blunt stern's grid depends a little on the way to its attitude, so it starts from rest.
    extrapolation = start if isinstance(start, Extrapolation) and not towing.sterns.blunt else None
    if towing.rig:
        balance = Balance(model, Weight(model, towing.rig, towing.viscous_drag), extrapolation)
        for steps in range(1, MOST_ATTITUDE_STEPS + 1):
            progress(f"step {steps}")
            check_clear_of_bed(towing, balance.attitude)
            if opened := _with_sunk_transoms_open(towing, balance.attitude):
                return _solve(method, opened, start, progress)
            model = towing.model(balance.attitude, model.layout)
            found = _at_one_attitude(towing, model, solver)
            step = balance.step(model, *_for_the_balance(model, found))
            unsettled = step / max(0.005 * movement(balance.extrapolation.attitude), 2e-6)
            if unsettled <= 1:
                break
        extrapolation = balance.extrapolation if unsettled <= 1 else None
    else:
        found = _at_one_attitude(towing, model, solver)

    panelled = less_panel_error(model, found.flow, found.loads, at_rest, found.no_waves)
    spectrum = wave_spectrum(model.grid, panelled.flow.elevation, model.layout.stern, sizing)
    drag, shares = _chosen_drag(towing, panelled, float(spectrum.drag.sum()))
    waves = replace(
        panelled_waves(method, towing, panelled, spectrum, found.transoms, drag),
        shares=shares,
        steps=steps,
        holds_transom_drag=shares is not None,
        start=extrapolation,
    )
    waves = replace(waves, model_error=doubts.separation_drag(towing, waves))
    return replace(waves, doubts=(*own_doubts(towing, waves, panelled), *_unsettled(unsettled)))


def _at_one_attitude(towing: Towing, model: Model, solver: LinearSolver) -> _AtAttitude:
    transoms, froude = towing.transoms(model.grid.outlines), model.sizing.froude
    flow, no_waves = solver.solve(model, inflows(model, transoms))
    pressure = body_loads(model, model.panels, flow.velocity)
    base = on_the_transoms(towing, model, transoms, lambda each: -each.drag(froude))
    return _AtAttitude(flow, no_waves, transoms, pressure, pressure + base)


def _for_the_balance(model: Model, found: _AtAttitude) -> tuple[Floats, float]:
    """The lift and bow-up moment; and the drag that the pull must meet, less the panels' error."""
    on_foils = foil_loads(model, found.flow.foils)
    error = body_loads(model, model.panels, found.no_waves)
    drag = (error - found.loads)[:, SURGE].sum() - on_foils[SURGE]
    return lift_and_moment(found.pressure.sum(axis=0) + on_foils), float(drag)


def _chosen_drag(towing: Towing, panelled: Panelled, cut: float) -> tuple[float, Floats | None]:
    """The drag to report, and each body's part of it if it is the pressure's.

    A blunt stern takes the wave cuts' figure. At low speed that is a floor under the pressure's.
    """
    if towing.sterns.blunt:
        return cut, None
    least = cut * (1 - doubts.trust_in_pressure(towing.sizing.froude))
    if least > max(panelled.wave_drag, 0):
        return least, None
    return panelled.wave_drag, panelled.body_drag


def own_doubts(towing: Towing, waves: Waves, panelled: Panelled) -> list[Doubt]:
    return [
        *doubts.of_any_method(towing, waves),
        *([] if towing.sterns.blunt else doubts.of_the_sterns(towing, waves)),
        *doubts.linear_on_a_blunt_stern(towing, waves),
        *_estimates_apart(towing, waves, panelled),
        *_borderline_stern(towing, waves, panelled),
        *of_the_grid(towing, panelled),
        *_separating(panelled.model.grid, towing.sizing.froude),
    ]


def _with_sunk_transoms_open(towing: Towing, attitude: Attitude) -> Towing | None:
    """None if no closed transom has sunk in. The estimate of Cw stays the hull's own."""
    bodies = towing.bodies
    sunk = [must_open(body, towing.sizing.length, attitude) for body in bodies]
    if not any(sunk):
        return None
    opened = (replace(b, transom_sinks=True) if s else b for b, s in zip(bodies, sunk, strict=True))
    return replace(towing, bodies=tuple(opened), plan=replace(towing.plan, parent=()))


def _estimates_apart(towing: Towing, waves: Waves, panelled: Panelled) -> Iterator[Doubt]:
    if doubts.waves_under_the_error(towing, waves):
        return
    stern = "blunt" if towing.sterns.blunt else "transom" if waves.transoms else "pointed"
    low, high = USUAL_RATIO[stern]
    if waves.sizing.depth_froude > 1:  # Such waves dwarf the error of a blunt stern's pressure.
        high = USUAL_RATIO["pointed"][1]
    pressure, cut = doubts.estimates(towing, waves, panelled)
    # A blunt stern's pressure figure is far too low, but should not be strongly negative.
    too_much = pressure < -cut if math.isinf(high) else cut > high * pressure
    if (cut < low * pressure or too_much) and abs(cut - pressure) > doubts.NEGLIGIBLE_CW:
        usual = f"{low:g} to {high:g}" if math.isfinite(high) else f"at least {low:g}"
        cure = "run `panelflow converge`"
        if any(transom.dry < 1 for transom in waves.transoms.values()) and cut < pressure:
            cure = "the difference is the drag of a wet transom, so take the two as bounds"
        yield Doubt(
            "estimates-apart",
            f"estimates far apart: cw is {cut:.3g} from wave cuts and {pressure:.3g} from "
            f"pressure, where a ratio of {usual} is usual for a {stern} stern",
            cure,
        )


def _separating(grid: Grid, froude: float) -> Iterator[Doubt]:
    for hull in grid.outlines:
        if hull.stern_gap > SQUARE_STERN and froude > SEPARATING_FROUDE:
            yield Doubt(
                "square-stern",
                f"the stern of '{hull.name}' ends bluntly over {hull.stern_gap:.0%} of its beam, "
                f"more than {SQUARE_STERN:.0%}, and above Froude number {SEPARATING_FROUDE:g} the "
                "water would leave it",
                "cut it off as a transom",
            )


def _borderline_stern(towing: Towing, waves: Waves, panelled: Panelled) -> Iterator[Doubt]:
    low, high = sorted(doubts.estimates(towing, waves, panelled))
    if high > max(BORDERLINE_RATIO * low, low + doubts.NEGLIGIBLE_CW) and towing.sterns.borderline:
        yield Doubt(
            "borderline-stern",
            "borderline stern: a slightly different hull or draught would take the other estimate "
            f"of cw, and the two are {low:.3g} and {high:.3g}, more than {BORDERLINE_RATIO:g} "
            "times apart",
            "take them as bounds",
        )


def _unsettled(unsettled: float) -> Iterator[Doubt]:
    if unsettled > 1:
        yield Doubt(
            "attitude-unsettled",
            f"attitude not converged: after {MOST_ATTITUDE_STEPS} steps the last was "
            f"{unsettled:.2g} times the tolerance",
            'try attitude = "fixed"',
        )
