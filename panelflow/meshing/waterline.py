"""The height at which a body is cut when it is wetted up to the wave."""

from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Floats


@dataclass(frozen=True, eq=False)
class Waterline:
    x: Floats  # Ascending.
    inner: Floats  # The height along each side.
    outer: Floats
    middle: Floats | float = 0.0  # The y about which one side's height turns into the other's,
    blend: float = 1.0  # over this distance.
    over_the_sheer: float = 0.0  # The share of the hull along which the wave would stand higher.

    def middle_at(self, x: Floats) -> Floats:
        return np.interp(x, self.x, np.broadcast_to(self.middle, self.x.shape))

    def heights(self, points: Floats) -> Floats:
        inner, outer = (
            np.interp(points[..., 0], self.x, side) for side in (self.inner, self.outer)
        )
        share = np.clip(0.5 + (points[..., 1] - self.middle_at(points[..., 0])) / self.blend, 0, 1)
        return np.asarray(inner + share * (outer - inner))


STILL_WATER = Waterline(np.zeros(1), np.zeros(1), np.zeros(1))
