"""The Wigley hull: y = B/2 (1 - (2x/L - 1)^2) (1 - (z/T)^2), with upright topsides."""

import numpy as np

from panelflow.geometry.surface import Loft


def wigley(length: float, beam: float, draught: float) -> Loft:
    along = np.linspace(0, 1, 121)[:, None]
    height = np.concatenate([np.linspace(-1, 0, 41), [0.3, 0.6]])[None, :]
    half_breadth = 2 * beam * along * (1 - along) * (1 - np.minimum(height, 0) ** 2)
    return Loft(np.stack(np.broadcast_arrays(along * length, half_breadth, height * draught), -1))
