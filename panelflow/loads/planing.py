"""What is known of planing from experiment: trim tabs, whisker spray and porpoising."""

import math
from dataclasses import dataclass

import numpy as np

# Day and Haag's chart, as OpenPlaning fits it: cubics in sqrt(CL / 2), by the deadrise in degrees.
_PORPOISING = {
    0: (-376.37, 329.74, -38.485, 1.3415),
    10: (-356.05, 314.36, -41.674, 3.5786),
    20: (-254.51, 239.65, -23.936, 3.0195),
}
_PORPOISING_RANGE = (0.13, 0.30)
_TURBULENT_SPRAY = 1.5e6  # The Reynolds number.


@dataclass(frozen=True)
class Tabs:
    """Savitsky and Brown's flaps, at one transom. Forces are over rho U^2 / 2."""

    chord: float
    span: float
    angle: float  # Degrees down.

    @property
    def lift(self) -> float:
        """With what they add to the bottom ahead of them."""
        return 0.046 * self.chord * self.angle * self.span

    def ahead_of_transom(self, beam: float) -> float:
        """Where that lift acts."""
        return 0.6 * beam - self.chord * self.span / beam

    def drag(self, trim: float) -> float:
        """Their own, and that of their lift on the trimmed bottom. `trim` is in degrees."""
        return self.lift * (0.0052 * (trim + self.angle) + math.tan(math.radians(trim)))


def whisker_spray(beam: float, lead: float, deadrise: float, reynolds: float) -> float:
    """The friction of the sheet ahead of the stagnation line, over rho U^2 / 2, after Savitsky,
    DeLorme and Datla. It leaves at twice that line's angle to the keel.

    `lead` is the wetted keel less the wetted chine, and `reynolds` is for unit length.
    """
    spread = 2 * math.atan2(beam / 2, lead)
    if (direction := spread / math.cos(deadrise)) >= math.pi / 2:
        return 0.0
    length = beam / (4 * math.sin(spread) * math.cos(deadrise))
    own = reynolds * length
    laminar = 1.328 / math.sqrt(own)
    friction = laminar if own < _TURBULENT_SPRAY else max(0.074 / own**0.2 - 4800 / own, laminar)
    return friction * beam * length * math.cos(direction)


def porpoising_trim(lift_coefficient: float, deadrise: float) -> float:
    """The keel's trim above which it begins. Angles are in degrees; the lift is over q b^2."""
    root, (low, high) = math.sqrt(lift_coefficient / 2), _PORPOISING_RANGE
    if root > high:
        return math.inf
    trims = [np.polyval(cubic, max(root, low)) for cubic in _PORPOISING.values()]
    return float(np.interp(deadrise, list(_PORPOISING), trims))
