"""Bertram and Mesbahi's fits to HSVA's tests of fast monohulls."""

from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Floats
from panelflow.empirical.regressions import Estimate, outside
from panelflow.water import KNOT

SOURCE = "Bertram and Mesbahi, HIPER'04 (HSVA's fast monohulls)"
FAST_FROM = 0.5  # The two networks disagree by a quarter where they overlap.
RANGES = {"froude": (0.2, 1.2), "vol/L^3": (0.002, 0.007)}


@dataclass(frozen=True)
class _Network:
    ranges: dict[str, tuple[float, float]]
    inputs: tuple[tuple[float, float], ...]  # The factor and the offset of Fn and of vol / L^3.
    output: tuple[float, float, float]  # The least value, the span and the bias.
    nodes: tuple[tuple[float, ...], ...]  # Each has a weight, a bias, and the inputs' factors.


_FAST = _Network(
    ranges={"froude": (0.4, 1.2), "vol/L^3": (0.002, 0.005)},
    inputs=((1.125, -0.4), (300, -0.549)),
    output=(0.024806, 0.05389, 0.9473),
    nodes=(
        (0.1904, -0.3260, 0.1852, 0.1022),
        (2.4479, 3.9759, -7.5136, -1.6368),
        (-1.5372, 1.3266, 1.6764, -4.9726),
        (-1.7522, 3.1882, 4.1851, -5.2130),
        (-1.8346, 1.4979, -0.8394, -6.2047),
    ),
)
_SLOW = _Network(
    ranges={"froude": (0.2, 0.45), "vol/L^3": (0.0025, 0.007)},
    inputs=((3, -0.55), (199.3, -0.44642)),
    output=(0.019134, 0.05333, 0.03358),
    nodes=(
        (-2.38217, 3.20130, -6.76554, 2.88373),
        (-2.95919, 8.00008, -4.98452, -5.99841),
        (2.42695, 1.43160, 3.79446, -3.92012),
        (2.41849, -1.55789, 0.34187, 5.01403),
    ),
)


def semi_displacement(froude: float, fullness: float) -> Estimate:
    """A bare hull's total resistance at full size, over rho U^2 vol^(2/3) / 2. `fullness` is
    vol / L^3."""
    net = _FAST if froude >= FAST_FROM else _SLOW
    inputs, nodes = np.array(net.inputs), np.array(net.nodes)
    scaled = inputs[:, 0] * (froude, fullness) + inputs[:, 1]
    least, span, bias = net.output
    hidden = _sigmoid(nodes[:, 1] + nodes[:, 2:] @ scaled)
    value = float(least + span * _sigmoid(bias + nodes[:, 0] @ hidden))
    fitted = RANGES["froude"][0] - 1e-9 <= froude <= RANGES["froude"][1] + 1e-9
    beyond = outside({"froude": froude, "vol/L^3": fullness}, net.ranges)
    return Estimate(value if fitted else None, "CT on vol^(2/3)", SOURCE, beyond)


def planing_brake_power(mass: float, beam: float, speed: float) -> float:
    """In kW, from kg, m and m/s. `beam` is the mean of the greatest and the transom's."""
    knots = speed / KNOT
    return 0.7354 * (mass * knots / 765.2 + beam**2 * knots**3 / 1051.1)


def _sigmoid(x: Floats) -> Floats:
    return np.asarray(0.5 + 0.5 * np.tanh(x / 2))
