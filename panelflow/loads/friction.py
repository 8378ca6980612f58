"""Friction and its allowances, after the ITTC."""

import math

from panelflow.errors import SolveError

USUAL_ROUGHNESS = 150e-6  # Metres.
AIR_DENSITY = 1.225  # kg/m3, at 15 C.
AIR_DRAG_COEFFICIENT = 0.8
SHIP_REYNOLDS = 3e7  # Towing tanks work below it.


def ittc57(reynolds: float) -> float:
    if reynolds < 1e3:
        raise SolveError(f"Reynolds number {reynolds:.3g} is too low for the ITTC-57 friction line")
    return 0.075 / (math.log10(reynolds) - 2) ** 2


def schoenherr(reynolds: float) -> float:
    """A flat plate's CF, from 0.242 / sqrt(CF) = log10(Re CF). ITTC-57 is steeper on purpose."""
    friction = ittc57(reynolds)
    for _ in range(20):
        friction = (0.242 / math.log10(reynolds * friction)) ** 2
    return friction


def roughness_allowance(roughness: float, length: float) -> float:
    """Bowden and Davison's addition to CF, from the 1999 text of ITTC-78. Lengths in metres."""
    return max(105 * (roughness / length) ** (1 / 3) - 0.64, 0.0) / 1000


def ittc_roughness(roughness: float, length: float, reynolds: float) -> float:
    """dCF of ITTC-78 as now revised (7.5-02-03-01.4)."""
    return 0.044 * ((roughness / length) ** (1 / 3) - 10 * reynolds ** (-1 / 3)) + 0.000125


def ittc_correlation(reynolds: float) -> float:
    """CA of the same revision."""
    return (5.68 - 0.6 * math.log10(reynolds)) / 1000


def hull_allowances(
    roughness: float | None, length: float, reynolds: float, current: bool
) -> tuple[float, float]:
    """dCF and CA. The older term stands for both of the current ones, so it comes alone."""
    if not current:
        return roughness_allowance(roughness or 0.0, length), 0.0
    height = USUAL_ROUGHNESS if roughness is None else roughness
    return ittc_roughness(height, length, reynolds), ittc_correlation(reynolds)


def air_drag(frontal_area: float, speed: float) -> float:
    """In newtons, in still air."""
    return 0.5 * AIR_DENSITY * speed**2 * AIR_DRAG_COEFFICIENT * frontal_area
