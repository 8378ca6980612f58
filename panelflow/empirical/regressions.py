"""Regressions on two systematic series."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Floats
from panelflow.errors import InputError
from panelflow.storage.shipped import data_table

FERRY_SOURCE = "Costanzo, Mancini and Mauro, A Systematic Ferry Series (CNR-INM)"
ROUND_BILGE_SOURCE = "Sahoo, Browne and Salas, HIPER'04 (round-bilge hulls, fitted to SHIPFLOW)"

FERRY_RANGES = {
    "froude": (0.15, 0.35),
    "slenderness": (4.99, 8.44),
    "beam_over_draught": (2.1, 6.0),
    "block": (0.49, 0.54),  # The series has 0.515 throughout; this allows 5 %.
}
ROUND_BILGE_RANGES = {
    "froude": (0.4, 1.0),
    "length_over_beam": (10, 15),
    "beam_over_draught": (1.5, 2.5),
    "block": (0.4, 0.5),
    "slenderness": (8, 12),
    "half_entrance_deg": (4, 11),
    "deadrise_deg": (23, 45),
    "separation_over_length": (0.2, 0.4),
}


@dataclass(frozen=True)
class Estimate:
    value: float | None  # A plain coefficient. None at a speed for which there is no fit.
    quantity: str  # "CR" (residuary) or "Cw".
    source: str
    out_of_range: tuple[str, ...]


def ferry_series(
    froude: float, slenderness: float, beam_over_draught: float, block: float | None = None
) -> Estimate:
    """CR of a monohull ferry. `slenderness` is L / volume^(1/3); `block` is only range-checked."""
    given = _positive(
        froude=froude, slenderness=slenderness, beam_over_draught=beam_over_draught, block=block
    )
    table = data_table("ferry_series_coefficients")
    terms = [
        column * slenderness ** int(name[1]) * beam_over_draught ** int(name[2])
        for name, column in table.items()
        if name != "froude"
    ]
    value = _at_speed(froude, table["froude"], np.sum(terms, axis=0) / 1000)
    return Estimate(value, "CR", FERRY_SOURCE, outside(given, FERRY_RANGES))


def round_bilge(
    froude: float,
    length_over_beam: float,
    beam_over_draught: float,
    block: float,
    slenderness: float,
    half_entrance_deg: float,
    deadrise_deg: float,
    separation_over_length: float | None = None,
) -> Estimate:
    """Cw of a demihull alone or, given the centrelines' separation, of the catamaran."""
    given = _positive(
        froude=froude,
        length_over_beam=length_over_beam,
        beam_over_draught=beam_over_draught,
        block=block,
        slenderness=slenderness,
        half_entrance_deg=half_entrance_deg,
        deadrise_deg=deadrise_deg,
        separation_over_length=separation_over_length,
    )
    kind = "demihull" if separation_over_length is None else "catamaran"
    table = data_table(f"round_bilge_{kind}_coefficients")
    factors = [given[name] ** table[name] for name in table if name not in ("froude", "constant")]
    value = _at_speed(froude, table["froude"], np.exp(table["constant"]) * np.prod(factors, axis=0))
    return Estimate(value, "Cw", ROUND_BILGE_SOURCE, outside(given, ROUND_BILGE_RANGES))


def _positive(**parameters: float | None) -> dict[str, float]:
    given = {name: value for name, value in parameters.items() if value is not None}
    for name, value in given.items():
        if not 0 < value < math.inf:
            raise InputError(f"{name} = {value:g}: the regression needs a positive number.")
    return given


def _at_speed(froude: float, fitted: Floats, values: Floats) -> float | None:
    inside = fitted[0] - 1e-9 <= froude <= fitted[-1] + 1e-9
    return float(np.interp(froude, fitted, values)) if inside else None


def outside(
    given: Mapping[str, float], ranges: Mapping[str, tuple[float, float]], by: float = 1e-6
) -> tuple[str, ...]:
    """A line for each value that passes an end of its range by more than the fraction `by`."""
    return tuple(
        f"{name} = {given[name]:.4g} is outside {low:g} to {high:g}"
        for name, (low, high) in ranges.items()
        if name in given and not low * (1 - by) <= given[name] <= high * (1 + by)
    )
