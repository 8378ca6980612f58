"""Tables of measurements. Each column's heading says what it holds, and in what unit."""

import math
import re
from collections.abc import Collection, Mapping
from pathlib import Path

import numpy as np

from panelflow.arrays import Floats
from panelflow.errors import InputError
from panelflow.tabular import NumberTable, read_table, words
from panelflow.water import GRAVITY, KNOT

_SPEED_UNITS = {
    **dict.fromkeys(["knots", "knot", "kn", "kt", "kts"], KNOT),
    **dict.fromkeys(["km", "kmh", "kph"], 1 / 3.6),
    **dict.fromkeys(["ft", "fps"], 0.3048),
    "mph": 0.44704,
    "cm": 0.01,
    "mm": 0.001,
    **dict.fromkeys(["ms", "mps", "s", "sec", "second", ""], 1.0),
}
_FORCE_UNITS = {
    **dict.fromkeys(["kgf", "kg", "kp"], GRAVITY),
    **dict.fromkeys(["lbf", "lb", "lbs"], 4.44822),
    **dict.fromkeys(["n", "newton", "newtons"], 1.0),
    "kn": 1e3,
}
# For each quantity: the words that name it, and its units in SI. A unit "" may be left unsaid.
_QUANTITIES: dict[str, tuple[set[str], Mapping[str, float]]] = {
    "froude": ({"froude", "fn", "fr"}, {"": 1.0}),
    "speed_m_s": ({"speed", "v", "u", "vm", "velocity", "knots"}, _SPEED_UNITS),
    "cw": ({"cw"}, {"": 1.0}),
    "ct": ({"ct"}, {"": 1.0}),
    "total_resistance_n": (
        {"resistance", "total", "r", "rt", "rtm", "drag", "force"},
        _FORCE_UNITS,
    ),
    "sinkage_m": ({"sinkage"}, {"mm": 1e-3, "cm": 1e-2, "m": 1.0}),
    "trim_deg": ({"trim"}, {"deg": 1.0, "degrees": 1.0, "": 1.0}),
}
_UNIT_HINTS = {"speed_m_s": "m/s, knots, km/h, mph, ft/s", "total_resistance_n": "N, kN, kgf, lbf"}
_QUALIFIERS = {"model", "measured", "mean", "carriage", "towing", "ship"}
_PARTS_OF_THE_RESISTANCE = {
    "f",
    "w",
    "r",
    "v",
    "friction",
    "frictional",
    "wave",
    "residuary",
    "air",
}


def read_measurements(
    path: Path,
    length: float,
    force_unit: str | None = None,
    wanted: Collection[str] = tuple(_QUANTITIES),
) -> dict[str, Floats]:
    """Columns by their names in results.csv, always with `froude` and `speed_m_s`."""
    table = read_table(path)
    headings = table.header or (["speed", "resistance"] if table.width == 2 else [])
    found: dict[str, Floats] = {}
    for name in dict.fromkeys(["speed_m_s", "froude", *wanted]):
        columns = {at: text for at, text in enumerate(headings) if _quantity(text) == name}
        if columns and not (name == "froude" and "speed_m_s" in found):
            unit = force_unit if name == "total_resistance_n" else None
            found[name] = _one_column(table, columns, name, unit)
    if "froude" not in found and "speed_m_s" not in found:
        raise InputError(
            f"{path}: no column of speeds among {', '.join(headings) or 'unnamed columns'}. Head "
            "one speed_m_s, knots or froude."
        )
    _check_rows(table, found, headings)
    to_speed = math.sqrt(GRAVITY * length)
    speeds = found["speed_m_s"] if "speed_m_s" in found else found["froude"] * to_speed
    return found | {"speed_m_s": speeds, "froude": speeds / to_speed}


def _quantity(heading: str) -> str | None:
    first, *rest = [word for word in words(heading) if word not in _QUALIFIERS] or [""]
    name = next((name for name, (names, _) in _QUANTITIES.items() if first in names), None)
    is_a_part = name == "total_resistance_n" and rest and rest[0] in _PARTS_OF_THE_RESISTANCE
    return None if is_a_part else name


def _one_column(
    table: NumberTable, columns: Mapping[int, str], name: str, unit: str | None
) -> Floats:
    """Of several for one quantity, the model's; which must agree, once in the same unit."""
    of_model = {at: text for at, text in columns.items() if "ship" not in words(text)} or columns
    (heading, values), *others = (
        (text, table.column(at) * _factor(table, text, name, unit)) for at, text in of_model.items()
    )
    for other, again in others:
        if not np.allclose(values, again, rtol=0.02, equal_nan=True):
            raise InputError(
                f"{table.path}: the columns {heading!r} and {other!r} name one quantity, but "
                "differ. Remove or rename the one that is not to be used."
            )
    return values


def _factor(table: NumberTable, heading: str, name: str, unit: str | None) -> float:
    names, units = _QUANTITIES[name]
    said = sorted((word for word in words(heading) if word in units), key=list(units).index)
    # A bare "V" is in m/s, but "V (m/min)" must not be.
    bare = name != "speed_m_s" or set(words(heading)) <= names | _QUALIFIERS | {"m"}
    if not (said or unit or ("" in units and bare)) or "min" in words(heading):
        raise InputError(
            f"{table.path}: the column {heading!r} does not give its unit, or not a known one. "
            f"Head it with one of {_UNIT_HINTS.get(name, ', '.join(filter(None, units)))}."
        )
    if said and unit and units[said[0]] != units[unit]:
        raise InputError(
            f"{table.path}: the column {heading!r} is in {said[0]}, not {unit}. Leave out "
            "--force-unit, or correct the heading."
        )
    thousandths = re.search(r"1000|10\^3|e\+?3", heading.lower())
    return units[said[0] if said else unit or ""] / (1000 if thousandths else 1)


def _check_rows(table: NumberTable, found: Mapping[str, Floats], headings: list[str]) -> None:
    for row, (line, cells) in enumerate(table.rows):
        if len(cells) > len(headings):
            raise InputError(
                f"{table.path}: line {line} has more cells than the header. If commas mark "
                "decimals, part the columns with semicolons."
            )
        if not found.get("speed_m_s", found.get("froude", np.empty(0)))[row] >= 0:
            raise InputError(f"{table.path}: line {line} has no speed, or a negative one.")
