"""Between the solved speeds: the resistance at any speed, and the speed at a given power."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from panelflow.arrays import Floats
from panelflow.results.rows import Results, Row


@dataclass(frozen=True)
class Reached:
    """Froude numbers. One that lies beyond the solved speeds is None."""

    froude: float | None
    slowest: float | None  # At the top of the band of uncertainty.
    fastest: float | None
    doubtful: bool
    out_of_range: bool = False  # Whether it would rest on a speed that has no band.


def solved_rows(results: Results) -> list[Row]:
    """Those with a resistance, slowest first."""
    rows = [row for row in results.rows if (row.total_resistance_n or 0) > 0]
    return sorted(rows, key=lambda row: row.froude)


def column(rows: Sequence[Row], name: str) -> Floats:
    return np.array([getattr(row, name) or 0.0 for row in rows], dtype=float)


def between(speeds: Floats, values: Floats, wanted: ArrayLike) -> Floats:
    """Monotone cubics through the logarithms, so that a power law is met exactly."""
    from scipy.interpolate import PchipInterpolator

    return np.exp(PchipInterpolator(np.log(speeds), np.log(values))(np.log(wanted)))


def rated_power(results: Results) -> tuple[str, str]:
    """The column that a given power refers to, and its name: the nearest to the engine's."""
    settings = results.case.resistance
    margin = f" with a {settings.sea_margin:.0%} sea margin" if settings.sea_margin else ""
    if settings.propulsive_efficiency:
        return "brake_power_kw", f"brake power{margin}"
    name = "effective_power_at_sea_kw" if margin else "effective_power_kw"
    return name, f"effective power{margin}"


def relative_band(rows: Sequence[Row]) -> Floats:
    return np.minimum(column(rows, "uncertainty_n") / column(rows, "total_resistance_n"), 0.9)


def speed_at_power(results: Results, kilowatts: float) -> Reached:
    """The first speed that takes this power: a vessel cannot pass a hump that needs more."""
    rows = solved_rows(results)
    if len(rows) < 2:
        return Reached(None, None, None, False)
    froude, power = column(rows, "froude"), column(rows, rated_power(results)[0])
    found, slowest, fastest = (
        _first_crossing(froude, power * (1 + side * relative_band(rows)), kilowatts)
        for side in (0, 1, -1)
    )
    above = max(int(np.searchsorted(froude, found or 0.0)), 1)
    if found and any(row.uncertainty_n is None for row in rows[above - 1 : above + 1]):
        return Reached(None, None, None, True, out_of_range=True)
    doubtful = any(row.status == "doubtful" for row in rows[above - 1 : above + 1])
    return Reached(found, slowest, fastest, doubtful and found is not None)


def _first_crossing(froude: Floats, power: Floats, wanted: float) -> float | None:
    from scipy.optimize import brentq

    if not power[0] <= wanted <= power.max():
        return None
    above = int(np.argmax(power >= wanted))
    if np.isclose(power[above], wanted, rtol=1e-9, atol=0):
        return float(froude[above])
    span = froude[above - 1 : above + 1]
    return float(brentq(lambda at: between(froude, power, at) - wanted, *span))
