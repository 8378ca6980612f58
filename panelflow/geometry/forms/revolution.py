"""Bodies of revolution about the x axis, from the tail (x = 0) to the nose."""

import numpy as np

from panelflow.arrays import Floats
from panelflow.errors import InputError
from panelflow.geometry.surface import Loft

_ALONG = (1 - np.cos(np.linspace(0, np.pi, 97))) / 2


def spheroid(length: float, diameter: float) -> Loft:
    return _revolved(length, diameter * np.sqrt(_ALONG * (1 - _ALONG)))


def series58(
    length: float,
    diameter: float,
    max_section: float,
    nose_radius: float,
    tail_radius: float,
    prismatic_coefficient: float,
) -> Loft:
    coefficients = series58_polynomial(max_section, nose_radius, tail_radius, prismatic_coefficient)
    squared = np.polynomial.polynomial.polyval(1 - _ALONG, [0, *coefficients])
    if squared[1:-1].min() <= 0 or squared.max() > 0.2505:
        raise InputError(
            "max_section, nose_radius, tail_radius and prismatic_coefficient give no Series 58 "
            "body: its radius would vanish, or exceed half the diameter. Move them toward the "
            "parent's 0.40, 0.50, 0.10 and 0.65."
        )
    squared[[0, -1]] = 0
    return _revolved(length, diameter * np.sqrt(squared))


def series58_polynomial(widest: float, nose: float, tail: float, prismatic: float) -> Floats:
    """(radius/diameter)^2 as coefficients of s to s^6, with s from the nose (Gertler 1950)."""
    power = np.arange(1.0, 7.0)
    conditions = [
        (np.ones(6), 0.0),
        (widest**power, 0.25),
        (power * widest ** (power - 1), 0.0),
        (1.0 * (power == 1), 2 * nose),
        (power, -2 * tail),
        (1 / (power + 1), prismatic / 4),
    ]
    rows, values = zip(*conditions, strict=True)
    return np.linalg.solve(np.array(rows), np.array(values))


def _revolved(length: float, radius: Floats) -> Loft:
    angle = np.linspace(0, np.pi, 49)
    y, z = np.outer(radius, np.sin(angle)), np.outer(radius, -np.cos(angle))
    y[:, -1] = 0
    return Loft(np.stack(np.broadcast_arrays(_ALONG[:, None] * length, y, z), axis=-1))
