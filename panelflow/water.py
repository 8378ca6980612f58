"""Gravity, and the density and viscosity of water (ITTC 7.5-02-01-03)."""

from dataclasses import dataclass

import numpy as np

from panelflow.errors import InputError
from panelflow.storage.shipped import data_table

GRAVITY = 9.80665
KNOT = 1852 / 3600


@dataclass(frozen=True)
class Fluid:
    density: float  # kg/m3
    viscosity: float  # kinematic, m2/s


def ittc_water(kind: str, temperature: float) -> Fluid:
    """Sea or fresh water at a temperature in degrees Celsius."""
    table = data_table("ittc_water")
    known = table["temperature_c"]
    if not known[0] <= temperature <= known[-1]:
        raise InputError(
            f"temperature = {temperature:g} is outside the ITTC table ({known[0]:g} to "
            f"{known[-1]:g} C). Give density and viscosity instead."
        )
    return Fluid(
        density=float(np.interp(temperature, known, table[f"{kind}_density"])),
        viscosity=float(np.interp(temperature, known, table[f"{kind}_viscosity"])),
    )
