"""Tables of measurements. Each column's heading says what it holds, and in what unit."""

import math
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from panelflow.arrays import Floats
from panelflow.errors import InputError
from panelflow.tabular import NumberTable, read_table, words
from panelflow.water import GRAVITY, KNOT

# For each quantity: the words that name it, and its units in SI. A unit "" may be left unsaid.
_QUANTITIES: dict[str, tuple[set[str], Mapping[str, float]]] = {
    "froude": ({"froude", "fn", "fr"}, {"": 1.0}),
    "speed_m_s": (
        {"speed", "v", "u", "vm", "velocity", "knots"},
        {"knots": KNOT, "kn": KNOT, "kt": KNOT, "kts": KNOT, "km": 1 / 3.6, "ft": 0.3048, "": 1.0},
    ),
    "cw": ({"cw"}, {"": 1.0}),
    "ct": ({"ct"}, {"": 1.0}),
    "total_resistance_n": (
        {"resistance", "total", "r", "rt", "rtm", "drag", "force"},
        {
            "kgf": GRAVITY,
            "kg": GRAVITY,
            "kp": GRAVITY,
            "kn": 1e3,
            "lbf": 4.44822,
            "n": 1.0,
            "newtons": 1.0,
        },
    ),
    "sinkage_m": ({"sinkage"}, {"mm": 1e-3, "cm": 1e-2, "m": 1.0}),
    "trim_deg": ({"trim"}, {"deg": 1.0, "degrees": 1.0, "": 1.0}),
}


def read_measurements(
    path: Path, length: float, force_unit: str | None = None
) -> dict[str, Floats]:
    """Columns by their names in results.csv, always with `froude` and `speed_m_s`."""
    table = read_table(path)
    headings = table.header or (["speed", "resistance"] if table.width == 2 else [])
    found: dict[str, Floats] = {}
    for index, heading in enumerate(headings):
        first = (words(heading) or [""])[0]
        name = next((name for name, (names, _) in _QUANTITIES.items() if first in names), None)
        if name and name not in found:
            unit = force_unit if name == "total_resistance_n" else None
            found[name] = table.column(index) * _factor(table, heading, name, unit)
    if "froude" not in found and "speed_m_s" not in found:
        raise InputError(
            f"{path}: no column of speeds among {', '.join(headings) or 'unnamed columns'}. Head "
            "one speed_m_s, knots or froude."
        )
    _check_rows(table, found, headings)
    to_speed = math.sqrt(GRAVITY * length)
    speeds = found["speed_m_s"] if "speed_m_s" in found else found["froude"] * to_speed
    return found | {"speed_m_s": speeds, "froude": speeds / to_speed}


def _factor(table: NumberTable, heading: str, name: str, unit: str | None) -> float:
    units = _QUANTITIES[name][1]
    said = [word for word in ([unit] if unit else []) + words(heading) + [""] if word in units]
    if not said:
        raise InputError(
            f"{table.path}: the column {heading!r} does not give its unit. Add one of "
            f"{', '.join(units)} to its heading."
        )
    thousandths = re.search(r"1000|10\^3|e\+?3", heading.lower())
    return units[said[0]] / (1000 if thousandths else 1)


def _check_rows(table: NumberTable, found: Mapping[str, Floats], headings: list[str]) -> None:
    for row, (line, cells) in enumerate(table.rows):
        if len(cells) > len(headings):
            raise InputError(
                f"{table.path}: line {line} has more cells than the header. If commas mark "
                "decimals, part the columns with semicolons."
            )
        if not found.get("speed_m_s", found.get("froude", np.empty(0)))[row] >= 0:
            raise InputError(f"{table.path}: line {line} has no speed, or a negative one.")
