"""Where the stations of a table lie, and a skin through them."""

from dataclasses import dataclass, replace

import numpy as np

from panelflow.arrays import Floats
from panelflow.case.file_body import FileKeys
from panelflow.hull_files.readers.offset_headings import axis_of
from panelflow.hull_files.readers.sections import skin_through
from panelflow.hull_files.readers.soup import METRES_PER, Soup, Unreadable, rotation
from panelflow.tables.tabular import words


@dataclass(frozen=True, eq=False)
class Stations:
    x: Floats  # In the table's unit.
    warnings: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()


def stations_at(values: Floats, heading: str, keys: FileKeys, unit: float | None) -> Stations:
    """`values` may be positions, or the numbers of a lines plan. `unit` is the header's."""
    axis = axis_of(heading)
    is_distance = axis not in (None, "station")
    if keys.station_spacing:
        if is_distance:
            raise Unreadable(f"its column {heading!r} places the stations. Remove station_spacing.")
        metres = METRES_PER[keys.units] if keys.units else unit or 1.0
        return Stations(values * keys.station_spacing / metres)
    frames = words(heading)[:1] in (["frame"], ["fr"]) and not np.any(values % 0.5)
    if is_distance or not (frames or _look_numbered(np.unique(values), axis)):
        return Stations(values)
    remark = (
        f"its stations {values.min():g} to {values.max():g} look like numbers, and are taken for "
        "distances; set station_spacing, or head them x if they are distances"
    )
    return Stations(values, doubts=(remark,)) if axis else Stations(values, warnings=(remark,))


def _look_numbered(values: Floats, axis: str | None) -> bool:
    """Lines plans count to 10 or 20, with halves and quarters at the ends; yards count frames."""
    if len(values) < 3 or np.mean(values * 4 % 1 == 0) < 0.8:
        return False
    by_ones = np.diff(values).max() == 1
    last = values[-3:][values[-3:] >= values[-1] - 2]
    to_ten_or_twenty = bool(np.isin([10, 20], last).any() and values[0] <= 1)
    return by_ones or to_ten_or_twenty if axis == "station" else by_ones and to_ten_or_twenty


def skin_of(sections: list[tuple[float, Floats]], keys: FileKeys, corners: bool = False) -> Soup:
    """From upright sections at the file's own stations, back to the file's axes."""
    soup, axes = skin_through(sections, fair=True, corners=corners), rotation(keys.bow, keys.up)
    matrix = np.eye(4)
    matrix[:3, :3] = np.vstack([np.abs(axes[0]), axes[1:]]).T
    return replace(soup.placed(matrix), stands_by="keys")
