"""What a column of measurements holds, and in what unit, from its heading.

Every word must be known. "Fn vol" and "R std (N)" look like quantities that they are not.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from panelflow.tables.tabular import words
from panelflow.water import GRAVITY, KNOT


@dataclass(frozen=True)
class Quantity:
    names: set[str]
    units: Mapping[str, float]  # In SI. A unit "" may be left unsaid.
    example: str
    may_be_scaled: bool = False


_SPEED_UNITS = {
    **dict.fromkeys(["", "mps", "ms"], 1.0),
    **dict.fromkeys(["knots", "knot", "kn", "kt", "kts"], KNOT),
    **dict.fromkeys(["kmh", "kph"], 1 / 3.6),
    "fps": 0.3048,
    "mph": 0.44704,
    "cmps": 0.01,
    "mmps": 0.001,
}
_FORCE_UNITS = {
    **dict.fromkeys(["n", "newton", "newtons"], 1.0),
    **dict.fromkeys(["kgf", "kg", "kp"], GRAVITY),
    **dict.fromkeys(["lbf", "lb", "lbs"], 4.44822),
    "kn": 1e3,
}
_DEGREES = dict.fromkeys(["", "deg", "degree", "degrees"], 1.0)
QUANTITIES = {
    "speed_m_s": Quantity(
        {"speed", "v", "u", "vm", "velocity", "knots"}, _SPEED_UNITS, "V (m/s) or V (knots)"
    ),
    "froude": Quantity({"froude", "fn", "fr"}, {"": 1.0}, "Fn"),
    "cw": Quantity({"cw"}, {"": 1.0}, "Cw or Cw x1000", may_be_scaled=True),
    "ct": Quantity({"ct", "ctm"}, {"": 1.0}, "Ct or Ct x1000", may_be_scaled=True),
    "total_resistance_n": Quantity(
        {"resistance", "total", "r", "rt", "rm", "rtm", "drag", "force"},
        _FORCE_UNITS,
        "Rt (N) or Rt (kgf)",
    ),
    "sinkage_m": Quantity({"sinkage"}, {"mm": 1e-3, "cm": 1e-2, "m": 1.0}, "Sinkage (mm)"),
    "trim_deg": Quantity({"trim"}, _DEGREES | {"rad": 57.29578}, "Trim (deg)"),
}
_FILLERS = {
    *("model", "ship", "carriage", "tow", "towing", "hull", "number", "angle"),
    *("measured", "mean", "average", "avg", "corrected", "of", "the", "in", "x"),
}
_SPELLINGS = {
    "mps": r"(?:m|metres?|meters?)",
    "cmps": "cm",
    "mmps": "mm",
    "fps": r"(?:ft|feet)",
}
_SCALE = re.compile(r"x?(?:1(000+)|10\^?\(?[-+\u2212]?([1-9])\)?|1?e[-+]?0?([1-9]))(?!\d)")


def _words(heading: str) -> list[str]:
    text = re.sub(r"km[/_ ]hr?\b", " kmh ", heading.lower().replace("%", " percent "))
    for unit, length in _SPELLINGS.items():
        per_second = (
            rf"(?<![a-z]){length}(?:[ _]*(?:[/_ -]|per)[ _]*s(?:ec|econd)?\b|[ .]?s\^?[-\u2212]1)"
        )
        text = re.sub(per_second, f" {unit} ", text)
    return [word for word in words(_SCALE.sub(" ", text)) if word not in _FILLERS]


def quantity_named(heading: str) -> str | None:
    first = (_words(heading) or [""])[0]
    return next((name for name, each in QUANTITIES.items() if first in each.names), None)


def unit_of(heading: str, quantity: Quantity) -> str | None:
    """Empty if the heading gives none, and None if it holds anything not understood."""
    _, *rest = said = _words(heading)
    if len(said[0]) == 1 and rest and rest[0] in ("t", "m", "tm"):
        rest = rest[1:]  # A subscript.
    units = {word for word in (said[0], *rest) if word in quantity.units}
    is_scaled = _SCALE.search(heading.lower()) is not None
    if len(units) > 1 or set(rest) - units - quantity.names or is_scaled > quantity.may_be_scaled:
        return None
    return units.pop() if units else ""


def scale_of(heading: str) -> float:
    """Coefficients are small, so "x 10^3" and "x 10^-3" both mark thousandths."""
    found = _SCALE.search(heading.lower())
    if not found:
        return 1.0
    return 10.0 ** -(len(found[1]) if found[1] else int(found[2] or found[3]))
