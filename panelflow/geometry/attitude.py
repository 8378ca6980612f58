"""Heel, leeway, sinkage and trim."""

from dataclasses import dataclass, replace

import numpy as np

from panelflow.arrays import Floats


@dataclass(frozen=True)
class Heel:
    """A turn about the x axis, and the sinkage and trim at which the vessel then floats at rest."""

    angle: float  # Radians, starboard side down.
    sinkage: float = 0.0
    trim: float = 0.0


@dataclass(frozen=True)
class Attitude:
    """Any heel; turns about the point (pivot, 0, 0), first to port and then bow up; and a drop."""

    sinkage: float = 0.0  # Positive down, in the unit of the points that it moves.
    trim: float = 0.0  # Radians, positive bow up.
    pivot: float = 0.0
    leeway: float = 0.0  # Radians, positive with the bow to port of the track.
    heel: Heel | None = None

    def apply(self, points: Floats) -> Floats:
        """The points, given upright and at rest, as they lie at this attitude."""
        if heel := self.heel:
            afloat = Attitude(heel.sinkage, heel.trim, self.pivot)
            points = afloat.apply(_turned(points, heel.angle, 1, 2, 0.0))
        if self.leeway:
            points = _turned(points, self.leeway, 0, 1, self.pivot)
        moved = _turned(points, self.trim, 0, 2, self.pivot)
        moved[..., 2] -= self.sinkage
        return moved

    def turn(self, directions: Floats) -> Floats:
        return self.apply(directions) - self.apply(np.zeros(3))

    def posed(self, sinkage_and_trim: Floats) -> "Attitude":
        return replace(self, sinkage=float(sinkage_and_trim[0]), trim=float(sinkage_and_trim[1]))

    def scaled(self, factor: float) -> "Attitude":
        """The same in another unit of length."""
        heel = self.heel and replace(self.heel, sinkage=factor * self.heel.sinkage)
        return replace(self, sinkage=factor * self.sinkage, pivot=factor * self.pivot, heel=heel)


def _turned(points: Floats, angle: float, first: int, second: int, centre: float) -> Floats:
    """From the first axis toward the second, about `centre` on the first."""
    along, across = points[..., first] - centre, points[..., second]
    moved = points.astype(float)
    moved[..., first] = centre + along * np.cos(angle) - across * np.sin(angle)
    moved[..., second] = along * np.sin(angle) + across * np.cos(angle)
    return moved
