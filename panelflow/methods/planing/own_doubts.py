"""Reasons for doubt that only the planing method has."""

import math
from collections.abc import Iterator

import numpy as np

from panelflow.geometry.bottom import Bottom
from panelflow.loads.planing import porpoising_trim
from panelflow.methods.doubt import Doubt
from panelflow.methods.planing.problem import Problem, Running
from panelflow.methods.planing.suitability import HARD_CHINE, hull_volume_froude, square_stern

SLOWEST = 1.2  # The volume Froude number.
_STEP_SLOPE, _STEP_SHARE = 0.2, 0.3  # Beyond the buttock's own slope; and of the beam.
TAB_CHORD, TAB_ANGLE, TAB_FROUDE = 0.1, 15.0, (2.0, 7.0)  # Savitsky and Brown's range.
_TAB_SHARE = 0.1  # Of the weight.


def of_the_hull(bottom: Bottom) -> Iterator[Doubt]:
    panels = 'below Fn 1, use method = "nonlinear"'
    if bottom.hardness < HARD_CHINE[0]:
        yield Doubt(
            "round-bilge",
            f"round bilges: two knuckles make only {bottom.hardness:.0%} of their turn, below "
            f"{HARD_CHINE[0]:.0%}, so there is no chine for the water to leave",
            panels,
        )
    if not square_stern(bottom):
        yield Doubt(
            "no-transom",
            "the stern narrows or rises too much to plane: it has no broad, immersed transom",
            panels,
        )
    else:
        yield from _step(bottom)


def _step(bottom: Bottom) -> Iterator[Doubt]:
    slopes = np.diff(bottom.z[bottom.planing_part], axis=0) / (bottom.x[1] - bottom.x[0])
    inside = (bottom.y > bottom.chines[:, :1]) & (bottom.y < bottom.chines[:, 1:])
    inside = inside[bottom.planing_part]
    stepped = (slopes < np.median(slopes, axis=0) - _STEP_SLOPE) & inside[1:] & inside[:-1]
    if stepped.any(axis=0).sum() > _STEP_SHARE * inside.any(axis=0).sum():
        yield Doubt(
            "step",
            f"the bottom has a step near x = {bottom.x[stepped.sum(axis=1).argmax()]:.3g} m, and "
            "the method keeps the water on the bottom behind it, where air would come in",
        )


def of_the_running(problem: Problem, running: Running) -> Iterator[Doubt]:
    towing = problem.towing
    if (froude := hull_volume_froude(towing.bodies[0], towing.speed)) < SLOWEST:
        yield Doubt(
            "too-slow-to-plane",
            f"too slow to plane: the volume Froude number is {froude:.2f}, below {SLOWEST:g}, so "
            "the transom and the sides are still wet and the resistance is too high",
            "leave out `method`, to pass from a panel method to planing",
        )
    yield from _wet_bow(problem, running)
    if towing.rig:
        yield from _porpoising(problem, running)
    yield from _tabs(problem, running)


def _wet_bow(problem: Problem, running: Running) -> Iterator[Doubt]:
    inside, wet = problem.lattice.inside, running.contact.wet
    if wet[inside.any(axis=1).argmax()].any():
        yield Doubt(
            "wet-bow",
            "the bow is wet: the water reaches the stem, whose own wave and drag are left out",
            "move the centre of gravity aft, or raise the tabs",
        )


def _porpoising(problem: Problem, running: Running) -> Iterator[Doubt]:
    lift = problem.weight / problem.lattice.copies / problem.beam**2
    limit = porpoising_trim(lift, math.degrees(problem.deadrise))
    if (trim := problem.keel_trim(running.contact)) > limit:
        yield Doubt(
            "porpoising",
            f"it may porpoise: the keel trims {trim:.1f} degrees, above the {limit:.1f} of Day and "
            "Haag's chart",
            "move the centre of gravity forward, or lower the tabs",
        )


def _tabs(problem: Problem, running: Running) -> Iterator[Doubt]:
    tabs, share = problem.towing.tabs, problem.tab_lift / problem.weight
    if not tabs or share < _TAB_SHARE:
        return
    froude, (slow, fast) = problem.towing.sizing.froude / math.sqrt(problem.beam), TAB_FROUDE
    beyond = {
        f"their angle is over {TAB_ANGLE:g} degrees": tabs.angle > TAB_ANGLE,
        f"their chord is over {TAB_CHORD:.0%} of the wetted length": (
            tabs.chord > TAB_CHORD * (running.keel_length + running.chine_length) / 2
        ),
        f"the Froude number on the beam is outside {slow:g} to {fast:g}": not slow
        <= froude
        <= fast,
    }
    if reasons := [reason for reason, holds in beyond.items() if holds]:
        yield Doubt(
            "tabs",
            f"the tabs carry {share:.0%} of the weight, by a formula that is out of its range: "
            + " and ".join(reasons),
        )
