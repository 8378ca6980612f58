"""The leeway at which a vessel makes the side force that is asked for."""

import math
from dataclasses import replace

import numpy as np

from panelflow.case.solver import MOST_LEEWAY
from panelflow.errors import SolveError
from panelflow.loads.foils import loads_by_turning
from panelflow.loads.pressure import SWAY
from panelflow.methods.doubt import Doubt
from panelflow.methods.interface import Progress, Towing, Waves
from panelflow.methods.registry import Method
from panelflow.solver.lift import total_loads
from panelflow.solver.setup import Setup

_MOST_TRIALS = 7
_WITHIN, _DOUBTED_BEYOND = 0.003, 0.02  # Of the force, or of that from a degree of leeway.
_CARRY_OVER = 1.4  # A first guess at the whole vessel's side force over its foils' own.


def at_side_force(
    method: Method, setup: Setup, froude: float, newtons: float, progress: Progress
) -> tuple[Towing, Waves]:
    """The closest of a few solutions, by the secant method from the slope of the foils alone."""
    speed = setup.speed(froude)
    wanted = newtons / (setup.case.water.fluid().density / 2 * (speed * setup.length) ** 2)
    per_radian = loads_by_turning(setup.model_at_rest(froude), np.array([0.0, 0.0, 1.0]))[SWAY]
    slope = per_degree = per_radian * math.pi / 180 * (_CARRY_OVER if setup.vessel.floats else 1.0)
    if not per_degree > 0:
        raise SolveError("no foil that could make a side force is in the water")
    leeway, start, scale = wanted / slope, None, max(abs(wanted), per_degree)
    trials: list[tuple[float, Towing, Waves]] = []
    last: tuple[float, float] | None = None
    for _ in range(_MOST_TRIALS):
        if abs(leeway) > MOST_LEEWAY and last and last[0] == math.copysign(MOST_LEEWAY, leeway):
            raise SolveError(
                f"a side force of {newtons:.4g} N needs about {abs(leeway):.0f} degrees of leeway "
                f"at this speed, more than {MOST_LEEWAY:g}; the foils would stall long before"
            )
        leeway = float(np.clip(leeway, -MOST_LEEWAY, MOST_LEEWAY))
        progress(f"leeway {leeway:.2f}")
        towing = setup.towing(froude, leeway)
        waves = method.solve(towing, start, progress)
        shortfall = wanted - float(total_loads(waves)[SWAY])
        trials.append((abs(shortfall) / scale, towing, waves))
        if abs(shortfall) <= _WITHIN * scale:
            break
        if last:  # Held near the guess, since close trials differ mostly by their grids.
            slope = float(
                np.clip((last[1] - shortfall) / (leeway - last[0]), per_degree / 3, 3 * per_degree)
            )
        last, leeway, start = (leeway, shortfall), leeway + shortfall / slope, waves.start
    miss, towing, waves = min(trials, key=lambda trial: trial[0])
    if miss > _DOUBTED_BEYOND:
        fact = (
            f"the side force is {miss:.0%} from the one asked for, more than {_DOUBTED_BEYOND:.0%}"
        )
        waves = replace(
            waves, doubts=(Doubt("leeway-unsettled", fact, "give leeway"), *waves.doubts)
        )
    return towing, waves
