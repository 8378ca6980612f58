"""The planing method behind the common interface."""

from dataclasses import replace

import numpy as np

from panelflow.loads.pressure_waves import pressure_spectrum
from panelflow.loads.viscous import Viscous
from panelflow.methods import doubts
from panelflow.methods.interface import Planed, Progress, Towing, Waves
from panelflow.methods.panelling import check_clear_of_bed
from panelflow.methods.planing import own_doubts
from panelflow.methods.planing.problem import Problem, Running
from panelflow.methods.registry import Method

_FRICTION_ERROR = 0.25  # For the band: the sides may be wet, and the spray is only estimated.


def solve(method: Method, towing: Towing, start: object, progress: Progress) -> Waves:
    problem = Problem(towing)
    running, steps = problem.solve(progress)
    lattice, contact = problem.lattice, running.contact
    check_clear_of_bed(towing, attitude := problem.attitude(contact))
    area = float(np.sum(lattice.skin * running.fractions))
    waves = Waves(
        method,
        towing.sizing,
        pressure_spectrum(problem.kernel, lattice.x, lattice.y, contact.head),
        transoms={},
        drag=running.pressure_drag,
        attitude=attitude,
        viscous=_viscous(towing, running, area),
        wetted_area=area,
        steps=steps,
        planed=Planed(
            lattice,
            problem.kernel,
            contact.wet,
            contact.head,
            np.sqrt(running.speeds_squared),
            running.keel_length,
            running.chine_length,
        ),
    )
    found = [
        *own_doubts.of_the_hull(problem.bottom),
        *own_doubts.of_the_running(problem, running),
        *doubts.of_any_method(towing, waves),
    ]
    return replace(waves, doubts=tuple(found))


def _viscous(towing: Towing, running: Running, area: float) -> Viscous:
    """The friction is on the wetted bottom at the local speed, so it takes no form factor."""
    at_rest, none = towing.friction.by_formula, np.zeros(1)
    friction = np.array([running.friction.sum() + running.spray_friction])
    return replace(
        at_rest,
        friction=friction,
        form=none,
        allowance=at_rest.allowance * area / towing.wetted_area,
        form_error=_FRICTION_ERROR * friction,
        form_by_formula=none,
    )
