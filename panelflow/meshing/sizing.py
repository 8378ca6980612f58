"""How large the panels are and how far they reach, from the speed and the resolution."""

import math
from dataclasses import dataclass

K = dict(perl=40, perw=20, rows=12, sub=1, cos=0.0, first=0.4, growth=0.15, widest=2.5, rise=0.85,
         shift=0.5, ahead=1.0, astern=0.9, asternw=0.6, margin=0.25, up=3, pa=12, ga=.12, aw=1.0, down=1, stretch=3.0, damp=1/12, blend=0.0)


@dataclass(frozen=True)
class Sizing:
    """Lengths are fractions of `length`, the longest body's, except where marked."""

    length: float  # Metres.
    froude: float  # On that length.
    refinement: float
    depth: float = math.inf
    shortest_hull: float = 1.0
    submergence: float = 0.0  # Of the shallowest body's top.

    @property
    def wavelength(self) -> float:
        """Of transverse waves in deep water. A bed only makes them longer."""
        return 2 * math.pi * self.froude**2

    @property
    def cell(self) -> float:
        """The length of the free-surface panels beside the hulls."""
        per_length = max(K["perl"], K["perw"] / self.wavelength, 16 / self.shortest_hull)
        return 1 / math.ceil(per_length * self.refinement - 1e-6)

    @property
    def longest_cell(self) -> float:
        wanted = self.wavelength / (40 * self.refinement)
        return min(max(wanted, self.cell), K["stretch"] * self.cell)

    @property
    def longest_cell_ahead(self) -> float:
        wanted = self.wavelength / (K["pa"] * self.refinement)
        return min(max(wanted, self.cell), 4 * self.cell)

    @property
    def narrowest_strip(self) -> float:
        return K["first"] * self.cell

    @property
    def widest_strip(self) -> float:
        return K["widest"] * self.cell

    @property
    def growth(self) -> float:
        """How much wider each strip is than the one before."""
        return K["growth"] / self.refinement

    @property
    def ahead(self) -> float:
        return min(K["ahead"], max(0.25, K["aw"]*self.wavelength))

    @property
    def astern(self) -> float:
        long_waves = min(K["asternw"] * self.wavelength, 3.0)
        return max(min(K["astern"], 0.3 + 1.5 * self.wavelength), long_waves)

    def abeam(self, wake_length: float) -> float:
        """Beyond the outermost body: the Kelvin wedge and a margin."""
        return wake_length / math.sqrt(8) + K["margin"]

    @property
    def fewest_unknowns(self) -> float:
        """A bound from below that needs no mesh."""
        rows = 1 / self.cell + (self.ahead / self.longest_cell_ahead + self.astern / self.longest_cell)
        return rows * self.abeam(1 + self.astern) / self.widest_strip

    def cells_along(self, metres: float) -> int:
        return max(4, round(metres / self.length / self.cell))
