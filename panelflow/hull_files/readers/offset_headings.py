"""What the headings of a table of offsets say."""

import re

import numpy as np

from panelflow.hull_files.readers.soup import METRES_PER, Unreadable
from panelflow.tables.tabular import words

LAYOUTS = (
    "Give a grid (stations down the first column, waterline heights along the header) or "
    "columns headed x, y and z."
)
UNIT_WORDS = {
    **dict.fromkeys(("metre", "metres", "meter", "meters"), "m"),
    **dict.fromkeys(("millimetres", "millimeters"), "mm"),
    **dict.fromkeys(("centimetres", "centimeters"), "cm"),
    **dict.fromkeys(("inch", "inches"), "in"),
    **dict.fromkeys(("foot", "feet"), "ft"),
}
_STATION_WORDS = {"station", "stations", "stn", "sta", "st", "frame", "fr", "section", "ordinate"}
_AXIS_WORDS = {
    "x": {"x", "dist", "distance", "position", "location", "longitudinal"},
    "y": {"y", "half", "halfbreadth", "breadth", "hb"},
    "z": {"z", "height", "heights", "waterline", "waterlines", "wl"},
}
_OTHER_LINES = {"buttock", "buttocks", "butt", "btk", "bk", "diagonal", "diag"}
_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d{1,2})?", re.ASCII)


def axis_of(heading: str) -> str | None:
    """ "x", "y" or "z"; or "station", which may be an x or only a number."""
    first, *rest = words(heading) or [""]
    if first in _STATION_WORDS:
        return "x" if unit_of([heading]) or _AXIS_WORDS["x"] & set(rest) else "station"
    return next((axis for axis, known in _AXIS_WORDS.items() if first in known), None)


def unit_of(headings: list[str]) -> float | None:
    units = {unit for heading in headings for unit in _units_in(heading)}
    if len(units) > 1:
        raise Unreadable(
            f"its header mixes units ({', '.join(sorted(units))}). Use one throughout."
        )
    return METRES_PER[units.pop()] if units else None


def _units_in(heading: str) -> list[str]:
    """ "in" is inches in "x (in)" and "z (in above base)", but not in "x in feet"."""
    said = [UNIT_WORDS.get(word, word) for word in words(heading)]
    units = [word for word in said if word in METRES_PER and word != "in"]
    after = [(*said, "")[at + 1] for at, word in enumerate(said) if word == "in"]
    is_inches = {"", "from", "above", "below", "aft", "fwd", "forward"} & set(after)
    return units[-1:] or (["in"] if is_inches else [])


def is_waterline(heading: str) -> bool:
    return bool({"wl", "dwl", "lwl", "waterline", "z"} & set(words(heading)))


def other_lines(headings: list[str]) -> list[bool]:
    """Which are buttocks, diagonals or the sheer. "B1" is one only beside other headings."""
    short = [words(heading)[:1] in (["b"], ["d"]) for heading in headings]
    return [
        bool(_OTHER_LINES & set(words(heading)))
        or (is_short and not all(short))
        or (bool({"sheer", "deck"} & set(words(heading))) and not has_number(heading))
        for heading, is_short in zip(headings, short, strict=True)
    ]


def has_number(heading: str) -> bool:
    return _NUMBER.search(heading) is not None


def number_in(heading: str) -> float:
    if words(heading) in (["bl"], ["base"], ["baseline"], ["base", "line"]) and not has_number(
        heading
    ):
        return 0.0
    found = _NUMBER.findall(heading)
    if len(found) != 1 or len(found[0]) > 25 or heading.endswith("!"):  # As #DIV/0! does.
        raise Unreadable(f"the heading {heading[:40]!r} is not a waterline's height. {LAYOUTS}")
    return float(found[0].replace(",", "."))


def numbered_waterlines(headings: list[str]) -> tuple[str, ...]:
    """Lines plans number their waterlines, at whatever spacing."""
    matches = [re.fullmatch(r"[A-Za-z][A-Za-z ._]*(\d{1,3})", heading) for heading in headings]
    numbers = [int(match[1]) for match in matches if match]
    if len(numbers) < len(headings) or set(np.abs(np.diff(numbers))) != {1}:
        return ()
    return (
        f"the headings {headings[0]} to {headings[-1]} are taken as heights; if they only number "
        "the waterlines, head each with its height",
    )
