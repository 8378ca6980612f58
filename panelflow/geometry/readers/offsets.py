"""Tables of offsets: a grid of half-breadths, or points grouped by station."""

import re
from dataclasses import replace

import numpy as np

from panelflow.arrays import Floats
from panelflow.errors import InputError
from panelflow.geometry.readers.sections import (
    distances_along,
    faired,
    half_skin,
    knuckles,
    skin_through,
    subdivided,
)
from panelflow.geometry.readers.soup import METRES_PER, Soup, Unreadable
from panelflow.tabular import NumberTable, words

_UNIT_WORDS = {"metres": "m", "meters": "m", "feet": "ft", "inch": "in", "inches": "in"}
_LAYOUTS = (
    "Give a grid (stations down the first column, waterline heights along the header) or "
    "columns headed x, y and z."
)


def read_offsets(table: NumberTable) -> Soup:
    names = [(words(heading) or [""])[0] for heading in table.header]
    if {"x", "y", "z"} <= set(names):
        columns = [names.index(axis) for axis in "xyz"]
        return replace(_points(table, columns), unit=_unit([table.header[at] for at in columns]))
    if not table.header:
        (_, first), *rest = table.rows
        if table.width == 3 and first[0] and len(first) == 3:
            return _points(table, [0, 1, 2])
        # A header of bare numbers looks like data; its corner cell may be empty or left out.
        header = ["", *first] if len(first) == table.width - 1 and first[0] else first
        table = replace(table, header=header, rows=rest)
    if len(table.rows) < 2 or len(table.header) < 3:
        raise Unreadable(f"it is too small for a table of offsets. {_LAYOUTS}")
    return replace(_grid(table), unit=_unit(table.header))


def _unit(headings: list[str]) -> float | None:
    last = [found[-1] for heading in headings if (found := words(heading))]
    units = {_UNIT_WORDS.get(word, word) for word in last} & set(METRES_PER)
    if len(units) > 1:
        raise Unreadable(
            f"its header mixes units ({', '.join(sorted(units))}). Use one throughout."
        )
    return METRES_PER[units.pop()] if units else None


def _points(table: NumberTable, columns: list[int]) -> Soup:
    x, y, z = (table.column(at) for at in columns)
    for row in range(1, len(x)):  # A station's x may stand on its first row only.
        x[row] = x[row - 1] if np.isnan(x[row]) else x[row]
    rows = np.flatnonzero(~np.isnan(x + y + z))
    if len(rows) < 4:
        raise Unreadable(f"it has too few points. {_LAYOUTS}")
    for values, column in ((np.abs(y), columns[1]), (np.abs(z), columns[2])):
        _check_outliers(table, values[rows, None], rows.tolist(), column)
    stations = [rows[x[rows] == station] for station in np.unique(x[rows])]
    if len(stations) > len(rows) / 1.5:
        raise Unreadable("its points are not grouped by station. Give each section one x.")
    return skin_through([(x[at[0]], np.column_stack([y[at], z[at]])) for at in stations], fair=True)


def _grid(table: NumberTable) -> Soup:
    if table.width > len(table.header):
        row = next(at for at, (_, cells) in enumerate(table.rows) if len(cells) > len(table.header))
        raise InputError(
            f"{table.cell(row, len(table.header))}: this row has more cells than the header. "
            "If commas mark decimals, part the columns with semicolons."
        )
    z = np.array([_height(heading) for heading in table.header[1:]])
    x = table.column(0)
    breadths = np.column_stack([table.column(at + 1) for at in range(len(z))])
    if np.isnan(x).any():
        raise InputError(f"{table.cell(int(np.isnan(x).argmax()), 0)}: the station's x is missing.")
    for name, values in (("station", x), ("waterline", z)):
        unique, counts = np.unique(values, return_counts=True)
        if counts.max() > 1:
            raise Unreadable(f"the {name} at {unique[counts.argmax()]:g} is there twice. Keep one.")
    for row, column in np.argwhere(breadths < 0)[:1]:
        raise InputError(f"{table.cell(row, column + 1)}: a half-breadth cannot be negative.")
    _check_outliers(table, np.nan_to_num(breadths), list(range(len(x))), 1)

    breadths = breadths[np.argsort(x)][:, np.argsort(z)]
    x, z = np.sort(x), np.sort(z)
    levels, along = subdivided(z, 48), subdivided(x, 120)
    sections = np.array([_section(z, row, levels) for row in breadths])
    y = faired(x, sections, np.empty(0, dtype=int), along)
    y[y < 1e-9 * y.max()] = 0
    return half_skin(np.stack(np.broadcast_arrays(along[:, None], y, levels), axis=-1))


def _height(heading: str) -> float:
    found = re.findall(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d{1,2})?", heading, re.ASCII)
    if len(found) != 1 or len(found[0]) > 25:
        raise Unreadable(f"the heading {heading[:40]!r} is not a waterline's height. {_LAYOUTS}")
    return float(found[0].replace(",", "."))


def _section(z: Floats, breadths: Floats, levels: Floats) -> Floats:
    """An empty cell is no hull under the keel, a gap between values, or upright above the sheer."""
    given = ~np.isnan(breadths)
    under_keel = np.cumsum(given) == 0
    curve = np.column_stack([np.nan_to_num(breadths), z])[given | under_keel]
    if len(curve) < 2:
        return np.full(len(levels), curve[0, 0])
    girth = distances_along(curve)
    fine = faired(girth, curve, knuckles(curve), subdivided(girth, 400))
    return np.maximum(np.interp(levels, fine[:, 1], fine[:, 0]), 0)


def _check_outliers(table: NumberTable, values: Floats, rows: list[int], first_column: int) -> None:
    """A slipped decimal mark makes one value tower over all those round it."""
    padded = np.pad(values, 1)
    shifts = [(r, c) for r in range(3) for c in range(3) if (r, c) != (1, 1)]
    height, width = values.shape
    around = np.max([padded[r : r + height, c : c + width] for r, c in shifts], axis=0)
    usual = np.percentile(values, 90, method="lower")
    towers = (values > 4 * np.maximum(around, usual)) | ((values > 12 * around) & (around > 0))
    for row, column in np.argwhere(towers & (values > 0.2 * usual) & (usual > 0))[:1]:
        raise InputError(
            f"{table.cell(rows[row], first_column + column)}: {values[row, column]:g} is far "
            f"larger than its neighbours (at most {around[row, column]:g}). Check its decimal mark."
        )
