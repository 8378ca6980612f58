"""Reasons for doubt that only the nonlinear method has."""

from collections.abc import Iterator

import numpy as np

from panelflow.loads.rim import awash_share
from panelflow.methods.doubt import Doubt
from panelflow.methods.doubts import HOLD_THE_TRIM, SMALL_SHARE
from panelflow.methods.interface import Towing, Waves
from panelflow.methods.nonlinear.problem import Trial
from panelflow.methods.nonlinear.search import ATTITUDE_TOLERANCE, SURFACE_TOLERANCE, Outcome
from panelflow.methods.nonlinear.state import HEIGHT

USUAL_RATIO = (0.35, 1.5)  # The grid damps short waves, and none of them carries the spray's drag.
AWASH_SHARE = 0.05
LEFTOVER_SHARE = 0.15  # Of the resistance.


def estimates_apart(
    towing: Towing, waves: Waves, pressure: float, behind: float
) -> Iterator[Doubt]:
    """`behind` is the drag that the waves and the dead water account for."""
    (low, high), drag = USUAL_RATIO, min(pressure, waves.drag)
    matters = abs(behind - drag) > SMALL_SHARE * (towing.viscous_drag + waves.drag)
    if matters and not low * drag <= behind <= high * drag:
        cause = ", as when most of the drag goes into a breaking wave" if behind < drag else ""
        yield Doubt(
            "estimates-apart",
            f"estimates far apart: cw is {behind / towing.wetted_area:.3g} from wave cuts and "
            f"{drag / towing.wetted_area:.3g} from pressure, where a ratio of {low:g} to "
            f"{high:g} is usual{cause}",
            "run `panelflow converge`",
        )


def leftover_head(towing: Towing, waves: Waves, force: float) -> Iterator[Doubt]:
    if (share := force / (waves.drag + towing.viscous_drag)) > LEFTOVER_SHARE:
        yield Doubt(
            "leftover-head",
            "pressure is left at the waterline, where the water would climb on and break, as at a "
            f"bluff bow: it is worth {share:.0%} of the resistance, above {LEFTOVER_SHARE:.0%}, "
            "and is in the band but not in the drag",
        )


def awash(towing: Towing, trial: Trial) -> Iterator[Doubt]:
    for body, hull, line in zip(
        towing.bodies, trial.state.model.hulls, trial.waterlines, strict=True
    ):
        if (share := max(awash_share(hull), line.over_the_sheer)) > AWASH_SHARE:
            yield Doubt(
                "awash",
                f"the wave washes over the deck, the sheer or a bulb of '{body.name}' along "
                f"{share:.0%} of its waterline, above {AWASH_SHARE:.0%}",
                "give the deck more freeboard, or the bulb more draught",
            )


def unconverged(outcome: Outcome) -> Doubt:
    best = outcome.best
    residuals = [
        ("surface", best.surface_residual, SURFACE_TOLERANCE),
        ("attitude", best.attitude_residual, ATTITUDE_TOLERANCE),
    ]
    left = " and ".join(
        f"the {name}'s residual is {value:.1%}, above {most:.1%}"
        for name, value, most in residuals
        if not value <= most
    )
    cause = f" (a step failed, since {outcome.obstacle})" if outcome.obstacle else ""
    fact = f"the nonlinear method did not converge: after {outcome.steps} steps {left}{cause}"
    if best.attitude_residual > best.surface_residual:
        return Doubt("unconverged", fact, HOLD_THE_TRIM)
    where = f"the wave near x = {_restless_x(best):.3g} m will not settle, as if it broke"
    finer = best.state.model.sizing.refinement > 0.7
    return Doubt(
        "unconverged",
        f"{fact}; {where}",
        'try resolution = "coarse", or a lower speed' if finer else "try a lower speed",
    )


def numbers_from(source: str) -> Doubt:
    return Doubt("stand-in", f"these numbers are from {source}")


def _restless_x(trial: Trial) -> float:
    """In metres: where the surface most wants to move."""
    model = trial.state.model
    change = np.abs(trial.updated.fields[:, HEIGHT] - trial.state.fields[:, HEIGHT])
    return float(model.grid.collocation_points()[change.argmax(), 0] * model.sizing.length)
