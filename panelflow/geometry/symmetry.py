"""Whether the flow is solved on the port side alone, and what that half then stands for.

Meshes, grids and loads hold only what is solved. Everything that makes them whole is here.
"""

from enum import Enum

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.geometry.surface import MIRROR, both_sides

_EVEN_LOADS = np.array([1, 0, 1, 0, 1, 0])  # Surge, heave and pitch survive a mirror image.


class Symmetry(Enum):
    HALF = 2
    NONE = 1

    @property
    def is_half(self) -> bool:
        return self is Symmetry.HALF

    @property
    def copies(self) -> int:
        """How many of each solved panel the vessel has."""
        return self.value

    @property
    def y_signs(self) -> tuple[int, ...]:
        return (1, -1) if self.is_half else (1,)

    def mesh(self, vertices: Floats, faces: Ints) -> tuple[Floats, Ints]:
        return both_sides(vertices, faces) if self.is_half else (vertices, faces)

    def scalars(self, values: np.ndarray) -> np.ndarray:
        return np.tile(values, self.copies)

    def vectors(self, values: Floats) -> Floats:
        return np.concatenate([values, values * MIRROR]) if self.is_half else values

    def loads(self, solved: Floats) -> Floats:
        """Of the whole vessel, from the [..., force and moment] on what is solved."""
        return solved * (2 * _EVEN_LOADS if self.is_half else 1)
