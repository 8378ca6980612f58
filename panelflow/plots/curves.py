"""Which curves show a run, for the summary picture and the report alike."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Floats
from panelflow.results.display import figure, speed_unit, units_for
from panelflow.results.power import (
    between,
    column,
    rated_power,
    relative_band,
    solved_rows,
    speed_at_power,
)
from panelflow.results.rows import Results, Row
from panelflow.results.speeds import SpeedUnit, physical_unit

# From the bottom of the stack up.
PARTS = {
    "friction_resistance_n": ("friction", "#9ecae1"),
    "form_resistance_n": ("form", "#6b8fb8"),
    "allowance_resistance_n": ("allowances", "#c7c7c7"),
    "appendage_resistance_n": ("appendages", "#a1d99b"),
    "air_resistance_n": ("air", "#d9c2e6"),
    "induced_resistance_n": ("induced", "#e99696"),
    "wave_resistance_n": ("waves", "#fdc086"),
}
_SECOND_OPINIONS = {
    "holtrop_resistance_n": "Holtrop and Mennen",
    "savitsky_resistance_n": "Savitsky",
}


@dataclass(frozen=True)
class Series:
    label: str
    froude: list[float]
    values: list[float]
    style: str  # A key of the tables of styles, or "area".
    floor: list[float] | None = None  # An area lies between this and the values.
    colour: str | None = None


@dataclass(frozen=True)
class Chart:
    title: str
    series: list[Series]
    unit: SpeedUnit


def powering_charts(results: Results, kilowatts: float | None = None) -> list[Chart]:
    """Power, and resistance with its parts stacked."""
    if not (rows := solved_rows(results)):
        return []
    units = units_for(row.total_resistance_n for row in rows)
    unit = physical_unit(results.case.speeds, results.reference_length_m)
    power = _power(results, rows, units.per_kilowatt, kilowatts or results.case.resistance.power)
    resistance = [
        *_stacked(rows, units.per_newton),
        *_of(rows, "total", "total_resistance_n", units.per_newton, "main"),
        *(
            series
            for name, label in _SECOND_OPINIONS.items()
            for series in _of(rows, label, name, units.per_newton, "check")
        ),
        *_marks(results, rows, "total_resistance_n", units.per_newton),
    ]
    return [
        Chart(f"{rated_power(results)[1].capitalize()}, {units.power}", power, unit),
        Chart(f"Resistance, {units.force}", resistance, unit),
    ]


def _power(results: Results, rows: list[Row], scale: float, given: float | None) -> list[Series]:
    name = rated_power(results)[0]
    froude, power, band = column(rows, "froude"), scale * column(rows, name), relative_band(rows)
    (dense, low), (_, high) = (_smooth(froude, power * (1 + side * band)) for side in (-1, 1))
    series = [
        Series("uncertainty", dense, high, "area", low, "#d3e4f3"),
        Series("", *_smooth(froude, power), "curve"),
        Series(name.split("_")[0] + " power", froude.tolist(), power.tolist(), "points"),
    ]
    if name != "effective_power_kw":
        series += _of(rows, "effective, calm", "effective_power_kw", scale, "second")
    for theirs, label in _SECOND_OPINIONS.items():
        ratio = column(rows, theirs) / column(rows, "total_resistance_n")
        if (known := ratio > 0).any():
            series.append(Series(label, *_smooth(froude[known], (power * ratio)[known]), "check"))
    if given and (reached := speed_at_power(results, given).froude):
        series.append(Series(f"at {figure(given)} kW", [reached], [scale * given], "reached"))
    return series + _marks(results, rows, name, scale)


def _smooth(froude: Floats, values: Floats) -> tuple[list[float], list[float]]:
    dense = np.union1d(np.linspace(froude[0], froude[-1], 40), froude)
    return dense.tolist(), (between(froude, values, dense) if len(dense) > 1 else values).tolist()


def _stacked(rows: Sequence[Row], scale: float) -> list[Series]:
    froude, top, series = column(rows, "froude").tolist(), np.zeros(len(rows)), []
    for name, (label, colour) in PARTS.items():
        if column(rows, name).any():
            floor, top = top, top + scale * column(rows, name)
            series.append(Series(label, froude, top.tolist(), "area", floor.tolist(), colour))
    return series


def charts(results: Results) -> list[Chart]:
    """The coefficients and the attitude."""
    rows = sorted((row for row in results.rows if row.status != "failed"), key=lambda r: r.froude)
    milli = results.reference_length_m < 15
    other = "cw_pressure" if all(row.cw == row.cw_wave_cut for row in rows) else "cw_wave_cut"
    wanted = [
        ("1000 Cw", 1e3, "cw", "Cw"),
        (f"Sinkage, {'mm' if milli else 'm'} (down)", 1e3 if milli else 1, "sinkage_m", "sinkage"),
        ("Trim, degrees (bow up)", 1, "trim_deg", "trim"),
        *([("1000 CT", 1e3, "ct", "CT")] if "ct" in results.measurements else []),
        ("Interference factor", 1, "interference_factor", "interference"),
    ]
    found = []
    for title, scale, name, label in wanted:
        if series := _of(rows, label, name, scale, "main"):
            if name == "cw":
                series += _of(rows, other[3:].replace("_", " "), other, scale, "second")
            series += _marks(results, rows, name, scale)
            found.append(Chart(title, series, speed_unit(results)))
    return found


def _of(rows: Sequence[Row], label: str, name: str, scale: float, style: str) -> list[Series]:
    """Empty if no row has that column."""
    known = [row for row in rows if getattr(row, name) is not None]
    values = (scale * column(known, name)).tolist()
    return [Series(label, [row.froude for row in known], values, style)] if known else []


def _marks(results: Results, rows: Sequence[Row], name: str, scale: float) -> list[Series]:
    doubted = [row for row in rows if row.status == "doubtful"]
    series = _of(doubted, "doubtful", name, scale, "doubtful")
    if name in results.measurements:
        pairs = zip(results.measurements["froude"], results.measurements[name], strict=True)
        points = [(froude or 0.0, scale * value) for froude, value in pairs if value is not None]
        froude, values = [at for at, _ in points], [value for _, value in points]
        series.append(Series("measured", froude, values, "measured"))
    return series
