"""Friction and its allowances, after the ITTC."""

import math

from panelflow.errors import SolveError


def ittc57(reynolds: float) -> float:
    if reynolds < 1e3:
        raise SolveError(f"Reynolds number {reynolds:.3g} is too low for the ITTC-57 friction line")
    return 0.075 / (math.log10(reynolds) - 2) ** 2


def roughness_allowance(roughness: float, length: float) -> float:
    """The ITTC-78 addition to CF (Bowden and Davison). Both lengths are in metres."""
    return max(105 * (roughness / length) ** (1 / 3) - 0.64, 0.0) / 1000
