"""Waves that would break. They have no steady potential flow, so they are held short of it.

The closure is our own, and so are its constants. Wave cuts do not see the energy that it takes.
"""

import numpy as np

from panelflow.arrays import Floats
from panelflow.meshing.model import Model
from panelflow.methods.nonlinear.state import HEIGHT, State

HIGHEST_CREST = 0.65  # Of the height at which the water would stop.
SLOWEST_STREAM = 0.55  # Of U, along the surface: about the speed at such a crest, sqrt(1 - 0.65).
_BREAKS_FROM = 0.3  # The steepness ka, at which steady waves behind a body are seen to spill.
_EDDY_VISCOSITY = 2.0  # For each unit of steepness beyond that, in U / k.
_LONGEST_BREAKER = 0.08  # As 1 / k. What breaks behind a fast hull is shorter than its long waves.


def eddy_viscosity(state: State, slope: Floats) -> Floats:
    """2 min(1/k, 0.08) max(ka - 0.3, 0) in each cell, which sets in over 1/k astern of the hulls.

    It takes from a steep wave what a breaker would.
    Without it such a wave runs on to the end of the grid, and never settles.
    """
    model, k = state.model, state.model.sizing.froude**-2
    steepness = np.sqrt((k * state.fields[:, HEIGHT]) ** 2 + np.sum(slope**2, axis=1))
    astern = (k * _behind_the_stern(model)).clip(0, 1)
    size = min(1 / k, _LONGEST_BREAKER)
    return np.asarray(_EDDY_VISCOSITY * size * (steepness - _BREAKS_FROM).clip(0) * astern)


def stern_wave_steepness(model: Model, elevation: Floats) -> float:
    """ka, of the highest crest astern of the hulls."""
    return float(elevation[_behind_the_stern(model) > 0].max(initial=0.0) / model.sizing.froude**2)


def _behind_the_stern(model: Model) -> Floats:
    stern = min((hull.stern for hull in model.grid.outlines), default=model.layout.stern)
    return stern - model.grid.collocation_points()[:, 0]
