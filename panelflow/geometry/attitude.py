"""Sinkage and trim."""

from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Floats


@dataclass(frozen=True)
class Attitude:
    """A turn about the point (pivot, 0, 0), then a drop."""

    sinkage: float = 0.0  # Positive down, in the unit of the points that it moves.
    trim: float = 0.0  # Radians, positive bow up.
    pivot: float = 0.0

    def apply(self, points: Floats) -> Floats:
        """The points, given at rest, as they lie at this attitude."""
        x, z = points[..., 0] - self.pivot, points[..., 2]
        moved = points.copy()
        moved[..., 0] = self.pivot + x * np.cos(self.trim) - z * np.sin(self.trim)
        moved[..., 2] = x * np.sin(self.trim) + z * np.cos(self.trim) - self.sinkage
        return moved
