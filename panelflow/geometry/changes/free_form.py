"""A smooth change of a hull's half-breadths: each is scaled by 1 + f(x, z), with f a B-spline.

Points keep their x and z, so the profile stays, a chine stays sharp and a transom stays square.
f lies between its least and greatest control values, so while those are above -1 no point can
cross the centreplane.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Floats
from panelflow.geometry.surface import Move


@dataclass(frozen=True)
class Spline:
    """Control values along one axis, from `low` to `high`."""

    low: float
    high: float
    count: int
    most_degree: int
    fades: tuple[bool, bool]  # Whether each end joins a part of the hull that stays as it is.
    levels_off: bool = False  # Whether it has no slope at `high`, and so no knuckle beyond it.

    def basis(self, at: Floats) -> Floats:
        """[point, control]"""
        return self._basis(np.clip((at - self.low) / (self.high - self.low), 0, 1), 0)

    def bends(self) -> Floats:
        """[place, control]: second derivatives, over a span of 1, wherever they can be greatest."""
        return self._basis(np.linspace(0, 1, self._total - self._degree + 1), 2)

    @property
    def _total(self) -> int:
        """With the controls that are held at zero, or at the last one's value."""
        return self.count + self.most_degree * sum(self.fades) + self.levels_off

    @property
    def _degree(self) -> int:
        return min(self.most_degree, self._total - 1)

    def _basis(self, shares: Floats, derivative: int) -> Floats:
        from scipy.interpolate import BSpline

        knots = np.pad(np.linspace(0, 1, self._total - self._degree + 1), self._degree, "edge")
        controls = np.eye(self._total, self.count, -self.most_degree * self.fades[0])
        if self.levels_off:
            controls[-1] = controls[-2]
        return np.asarray(BSpline(knots, controls, self._degree)(shares, derivative))


@dataclass(frozen=True)
class FreeForm:
    along: Spline
    up: Spline

    @property
    def size(self) -> int:
        return self.along.count * self.up.count

    def basis(self, points: Floats) -> Floats:
        """[point, control]"""
        along, up = self._factors(points)
        return (along[:, :, None] * up[:, None, :]).reshape(len(points), self.size)

    def move(self, controls: Sequence[float]) -> Move:
        net = np.reshape(controls, (self.along.count, self.up.count))

        def move(points: Floats) -> Floats:
            flat = points.reshape(-1, 3).copy()
            along, up = self._factors(flat)
            flat[:, 1] *= 1 + np.sum(along @ net * up, axis=1)
            return flat.reshape(points.shape)

        return move

    def bends(self) -> Floats:
        """[place, control]: of every row of controls along the hull, and every column up it."""
        along = np.kron(self.along.bends(), np.eye(self.up.count))
        return np.vstack([along, np.kron(np.eye(self.along.count), self.up.bends())])

    def _factors(self, points: Floats) -> tuple[Floats, Floats]:
        return self.along.basis(points[:, 0]), self.up.basis(points[:, 2])
