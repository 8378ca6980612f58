"""Tables whose offsets are fractions of the hull's dimensions, as a systematic series gives."""

import re

import numpy as np

from panelflow.arrays import Floats
from panelflow.case.file_body import FileKeys
from panelflow.hull_files.readers.soup import Unreadable

_RATIO = re.compile(
    r"(?:(?<![a-z])(?:2?[xyz]|breadths?|heights?) ?/[ (]*(?:0?\.5 ?\*? ?)?"
    r"|(?:%|per ?cent|fractions?) ?(?:of )?(?:the )?(?:half.?)?)"
    r"(l|b|t|d|h)(?:_?(?:pp|bp|wl|oa|max)|ength|eam|raught|raft)?\b",
    re.I,
)
_SAID_SO = re.compile(r"normali[sz]ed|non.?dimensional|dimensionless", re.I)


def is_ratio(heading: str) -> bool:
    return _RATIO.search(heading) is not None


def check_not_ratios(
    headings: list[str], remarks: str, x: Floats, y: Floats, keys: FileKeys
) -> None:
    """`x` and `y` are the stations and the half-breadths, as the table gives them."""
    widest = np.nanmax(np.abs(y), initial=0)
    found = [match for heading in headings for match in _RATIO.finditer(heading)]
    if keys.station_spacing:
        found = [match for match in found if match[1] not in "lL"]
    if widest in (1, 100):  # A title alone may be about anything.
        found += filter(
            None, (_RATIO.search(each) or _SAID_SO.search(each) for each in remarks.splitlines())
        )
    is_unit_square = widest == 1 and np.ptp(x) == 1
    # Offsets that are all over the length are a hull of length 1, which the key scale sizes.
    over_length = widest < 1 and all(match[1] in "lL" for match in found)
    if not (found or is_unit_square) or (over_length and keys.scale != 1):
        return
    said = (
        ", ".join([*dict.fromkeys(match.string[:30].strip() for match in found)][:3])
        or "from 0 to 1"
    )
    raise Unreadable(
        f"its offsets are ratios ({said}), so it needs the hull's dimensions. Multiply them by the "
        "length, the half-beam and the draught, and head them x, y and z"
        + ("; or, if all are over the length, give that as the key scale." if over_length else ".")
    )
