"""Tables of measurements."""

import math
from collections.abc import Collection, Mapping
from pathlib import Path

import numpy as np

from panelflow.arrays import Floats
from panelflow.empirical.headings import QUANTITIES, quantity_named, scale_of, unit_of
from panelflow.errors import InputError
from panelflow.tables.tabular import NumberTable, read_table, words
from panelflow.water import GRAVITY

_SPEEDS = ["speed_m_s", "froude"]


def read_measurements(
    path: Path,
    length: float,
    force_unit: str | None = None,
    wanted: Collection[str] = tuple(QUANTITIES),
) -> dict[str, Floats]:
    """Columns by their names in results.csv, always with `froude` and `speed_m_s`."""
    table = read_table(path)
    headings = table.header or (["speed", "resistance"] if table.width == 2 else [])
    found: dict[str, Floats] = {}
    for names in [_SPEEDS, *([name] for name in wanted if name not in _SPEEDS)]:
        found |= _first_of(table, headings, names, force_unit)
    if not found.keys() & _SPEEDS:
        raise InputError(
            f"{path}: no column of speeds among {', '.join(headings) or 'unnamed columns'}. Head "
            "one speed_m_s, knots or froude."
        )
    _check_rows(table, found, headings)
    to_speed = math.sqrt(GRAVITY * length)
    speeds = found["speed_m_s"] if "speed_m_s" in found else found["froude"] * to_speed
    return found | {"speed_m_s": speeds, "froude": speeds / to_speed}


def _first_of(
    table: NumberTable, headings: list[str], names: Collection[str], force_unit: str | None
) -> dict[str, Floats]:
    """The first of these quantities that has a column with a plain heading."""
    unclear = []
    for name in names:
        columns = []
        for at, heading in enumerate(headings):
            if quantity_named(heading) != name:
                continue
            if (factor := _factor(table, heading, name, force_unit)) is None:
                unclear.append((heading, QUANTITIES[name].example))
            else:
                columns.append((heading, table.column(at) * factor))
        if columns:
            return {name: _agreed(table, columns)}
    for heading, example in unclear[:1]:
        raise InputError(
            f"{table.path}: the column {heading!r} does not give its unit, or not a known one. "
            f"Head it like {example}; or rename it, if it holds something else."
        )
    return {}


def _factor(table: NumberTable, heading: str, name: str, force_unit: str | None) -> float | None:
    units, unit = QUANTITIES[name].units, unit_of(heading, QUANTITIES[name])
    if name == "total_resistance_n" and force_unit and unit is not None:
        if unit and units[unit] != units[force_unit]:
            raise InputError(
                f"{table.path}: the column {heading!r} is in {unit}, not {force_unit}. Leave out "
                "--force-unit, or correct the heading."
            )
        unit = force_unit
    return units[unit] * scale_of(heading) if unit is not None and unit in units else None


def _agreed(table: NumberTable, columns: list[tuple[str, Floats]]) -> Floats:
    """Of several for one quantity, the model's; which must agree, once in the same unit."""
    (heading, values), *others = [c for c in columns if "ship" not in words(c[0])] or columns
    for other, again in others:
        if not np.allclose(values, again, rtol=0.02, equal_nan=True):
            raise InputError(
                f"{table.path}: the columns {heading!r} and {other!r} name one quantity, but "
                "differ. Remove or rename the one that is not to be used."
            )
    return values


def _check_rows(table: NumberTable, found: Mapping[str, Floats], headings: list[str]) -> None:
    for row, (line, cells) in enumerate(table.rows):
        if len(cells) > len(headings):
            raise InputError(
                f"{table.path}: line {line} has more cells than the header. If commas mark "
                "decimals, part the columns with semicolons."
            )
        if not found.get("speed_m_s", found.get("froude", np.empty(0)))[row] >= 0:
            raise InputError(f"{table.path}: line {line} has no speed, or a negative one.")
