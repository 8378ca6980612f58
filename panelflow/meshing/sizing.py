"""How large the panels are and how far they reach, from the speed and the resolution."""

import math
from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Floats
from panelflow.geometry.symmetry import Symmetry

_CELLS_PER_LENGTH = 40
_CELLS_PER_WAVE = 20
_CELLS_PER_SHORT_HULL = 16
_CELLS_PER_DEPTH = 8
_CELLS_FOR_CUTS = 10


@dataclass(frozen=True)
class Sizing:
    """Lengths are fractions of `length`, the longest body's."""

    length: float  # Metres.
    froude: float  # On that length.
    refinement: float
    depth: float = math.inf
    shortest_hull: float = 1.0
    submergence: float = 0.0  # Of the shallowest body's top.
    up_to_wave: bool = False  # Whether the hulls are wetted by the wave, and not by still water.
    without_small_features: bool = False  # Of a remeshed file: those far under a panel's size.
    symmetry: Symmetry = Symmetry.HALF
    heel: float = 0.0  # Radians, either way: topsides must be panelled as far as it wets them.
    foils_alone: bool = False

    @property
    def wavelength(self) -> float:
        """Of transverse waves in deep water. A bed only makes them longer."""
        return 2 * math.pi * self.froude**2

    @property
    def waveless(self) -> bool:
        """A foil's wave drag fades as exp(-4 pi depth / wavelength), which here is under 0.03 %."""
        return self.foils_alone and self.wavelength < 1.5 * self.submergence

    @property
    def depth_froude(self) -> float:
        return self.froude / math.sqrt(self.depth)

    @property
    def cell(self) -> float:
        """The length of the free-surface panels beside the hulls."""
        per_length = max(
            _CELLS_PER_LENGTH,
            _CELLS_PER_WAVE / max(self.wavelength, 1e-30),
            _CELLS_PER_SHORT_HULL / self.shortest_hull,
        )
        if self.foils_alone:  # The surface feels nothing finer than their depth.
            by_depth = np.clip(
                _CELLS_PER_DEPTH / max(self.submergence, 1e-30), 10, _CELLS_PER_LENGTH
            )
            per_length = max(by_depth, 0 if self.waveless else _CELLS_PER_WAVE / self.wavelength)
        return 1 / math.ceil(per_length * self.refinement - 1e-6)

    def cells_along(self, metres: float) -> int:
        return max(4, round(metres / self.length / self.cell))

    @property
    def longest_cell_astern(self) -> float:
        return min(max(self.wavelength / (40 * self.refinement), self.cell), 3 * self.cell)

    @property
    def longest_cell_ahead(self) -> float:
        """There are no waves to resolve ahead, only the swell that the bow pushes."""
        return min(max(self.wavelength / (12 * self.refinement), self.cell), 4 * self.cell)

    def strip_width(self, from_body: Floats) -> Floats:
        """Narrow at a body, even across the Kelvin wedge, and growing again beyond it."""
        growth = 0.15 / self.refinement
        inside = np.minimum(self.narrowest_strip + growth * from_body, self.widest_strip)
        return inside + growth * np.maximum(from_body - self._wedge(1 + self.astern), 0)

    @property
    def narrowest_strip(self) -> float:
        return 0.4 * self.cell

    @property
    def widest_strip(self) -> float:
        return 2.5 * self.cell

    @property
    def _shallowness(self) -> float:
        """From 0 to 1: near the critical speed, the disturbance spreads far ahead and abeam."""
        return float(np.interp(self.depth_froude, [0.45, 0.75, 1.4, 3.0], [0, 1, 1, 0]))

    @property
    def ahead(self) -> float:
        deep = min(1.0, max(0.25, self.wavelength)) + 2 * min(self.submergence, self.wavelength)
        return deep + 0.8 * self._shallowness

    @property
    def astern(self) -> float:
        """Far enough for the wave cuts to span a good part of the longest wave."""
        short_waves = min(0.9, 0.3 + 1.5 * self.wavelength)
        deep = max(short_waves, min(0.6 * self.wavelength, 3.0))
        if self.foils_alone:
            deep = max(deep, _CELLS_FOR_CUTS * self.cell)
        return deep + 4 * min(self.submergence, self.wavelength) + 0.4 * self._shallowness

    def _wedge(self, wake_length: float) -> float:
        return wake_length / math.sqrt(8) + 0.25 + 2 * min(self.submergence, self.wavelength)

    def abeam(self, wake_length: float) -> float:
        """Beyond the outermost body."""
        return self._wedge(wake_length) + 2.5 * self._shallowness

    @property
    def fewest_unknowns(self) -> float:
        """A bound from below that needs no mesh."""
        outside = self.ahead / self.longest_cell_ahead + self.astern / self.longest_cell_astern
        one_side = (1 / self.cell + outside) * self._wedge(1 + self.astern) / self.widest_strip
        return 2 * one_side / self.symmetry.copies
