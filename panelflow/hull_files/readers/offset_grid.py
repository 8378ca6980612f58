"""A grid of half-breadths, with its stations down the side or along the top."""

import re
from dataclasses import dataclass, replace

import numpy as np

from panelflow.arrays import Floats
from panelflow.case.file_body import FileKeys
from panelflow.errors import InputError
from panelflow.hull_files.readers.offset_headings import (
    LAYOUTS,
    axis_of,
    has_number,
    number_in,
    numbered_waterlines,
    other_lines,
    unit_of,
)
from panelflow.hull_files.readers.offset_margins import stated_unit
from panelflow.hull_files.readers.offset_ratios import check_not_ratios
from panelflow.hull_files.readers.offset_slips import (
    Place,
    check_one_unit,
    check_outliers,
    check_stray_station,
    pits,
)
from panelflow.hull_files.readers.offset_stations import skin_of, stations_at
from panelflow.hull_files.readers.soup import LeftOut, Soup, Unreadable
from panelflow.tables.tabular import NumberTable


@dataclass(frozen=True, eq=False)
class _Grid:
    stations: Floats
    heights: Floats
    breadths: Floats  # [station, waterline]
    heading: str  # Of the stations.
    place: Place


def read_grid(table: NumberTable, keys: FileKeys) -> Soup:
    _check_layout(table, keys)
    side, columns = _columns(table.header)
    headings = [table.header[at] for at in columns]
    corner = table.header[side]
    grid = _Grid(
        table.column(side),
        np.array([number_in(heading) for heading in headings]),
        np.column_stack([table.column(at) for at in columns]),
        corner,
        lambda row, column: table.cell(row, columns[column]),
    )
    for row in np.flatnonzero(np.isnan(grid.stations))[:1]:
        raise InputError(f"{table.cell(row, side)}: the station's x is missing.")
    _check_labelled(grid)
    check_not_ratios([corner, *headings], table.remarks, grid.stations, grid.breadths, keys)
    check_stray_station(grid.stations, lambda row: table.cell(row, side))
    unit = unit_of([corner, *headings]) or stated_unit(table.remarks)
    if _stations_lie_across(grid, headings[0]):
        soup = _skin(_turned(grid, headings[0]), keys, unit)
        soup = replace(soup, notes=("read with its stations along the header",))
    else:
        # A corner that says "z" or "WL" then heads the top row.
        soup = _skin(replace(grid, heading=_station_label([corner])), keys, unit)
        soup = replace(soup, warnings=numbered_waterlines(headings) + soup.warnings)
    beyond = (
        LeftOut(f"the offsets headed {heading!r}, which is no waterline", f"{len(table.rows)} rows")
        for at, heading in enumerate(table.header)
        if heading and at not in columns and (at > columns[0] or other_lines([heading, ""])[0])
    )
    return replace(soup, unit=unit, left_out=tuple(beyond))


def _check_layout(table: NumberTable, keys: FileKeys) -> None:
    if len(table.rows) < 2 or len(table.header) < 3:
        raise Unreadable(f"it is too small for a table of offsets. {LAYOUTS}")
    if (keys.bow[1], keys.up[1]) != ("x", "z"):
        raise Unreadable(
            "a grid of offsets has its stations along x and its waterlines along z. Set bow to "
            '"+x" or "-x", and up to "+z", or to "-z" if the header gives depths.'
        )
    if table.width > len(table.header):
        row = next(at for at, (_, cells) in enumerate(table.rows) if len(cells) > len(table.header))
        raise InputError(
            f"{table.cell(row, len(table.header))}: this row has more cells than the header. "
            "If commas mark decimals, part the columns with semicolons."
        )
    if all(re.search(r"[A-Za-z]-\.?\d", heading) for heading in table.header[1:]):
        raise Unreadable(
            f"in the heading {table.header[-1]!r}, the hyphen may or may not be a minus sign. "
            "Head each waterline with its height alone."
        )


def _columns(header: list[str]) -> tuple[int, list[int]]:
    """That which labels the rows, and those of half-breadths. Other lines may follow."""
    labels = [axis_of(heading) if not has_number(heading) else None for heading in header[:2]]
    first = 2 if labels[1] in ("x", "z", "station") else 1
    side = 1 if labels[1] in ("x", "z") else 0
    last = max((at for at, heading in enumerate(header) if has_number(heading)), default=0)
    if last <= first:
        raise Unreadable(f"the heading {header[-1][:40]!r} is not a waterline's height. {LAYOUTS}")
    is_other = other_lines(header[first : last + 1])
    columns = [first + at for at, other in enumerate(is_other) if not other]
    # A deck's or a keel's column may stand between the waterlines and the buttocks.
    while columns and not has_number(header[columns[-1]]):
        columns.pop()
    if len(columns) < 2:
        raise Unreadable(f"it holds buttocks or diagonals, and no waterlines. {LAYOUTS}")
    return side, columns


def _check_labelled(grid: _Grid) -> None:
    def in_order(values: Floats) -> bool:
        steps = np.diff(values)
        return bool(steps.any() and ((steps >= 0).all() or (steps <= 0).all()))

    is_bare = not re.search(r"[^\d\s.,eE+-]", grid.heading)
    repeats = max(len(each) - len(np.unique(each)) for each in (grid.stations, grid.heights))
    shuffled = grid.heading and not (in_order(grid.stations) and in_order(grid.heights))
    if is_bare and (shuffled or repeats > 1):
        raise Unreadable(
            "it looks like a bare matrix of half-breadths. Add a first column with each station's "
            "x, and a header with each waterline's height."
        )


def _stations_lie_across(grid: _Grid, first_heading: str) -> bool:
    """A hull widens steadily from the keel up; along its length it widens, and narrows again."""

    def steadiness(axis: int, positions: Floats) -> float:
        steps = np.diff(np.nan_to_num(grid.breadths).take(np.argsort(positions), axis), axis=axis)
        return float(np.abs(steps.sum(axis=axis)).sum() / max(np.abs(steps).sum(), 1e-300))

    if (along_the_top := axis_of(first_heading)) in ("x", "station", "z"):
        return along_the_top != "z"
    steadier_down = steadiness(0, grid.stations) - steadiness(1, grid.heights)
    longer_across = bool(np.ptp(grid.heights) > np.ptp(grid.stations))
    if axis_of(grid.heading) == "x":  # That word in the corner may yet head the top row.
        return longer_across and steadier_down > 0.35
    if abs(steadier_down) > 0.35:
        return steadier_down > 0
    return longer_across and axis_of(grid.heading) != "station"


def _station_label(headings: list[str]) -> str:
    """A corner may hold two labels, as in "WL / x"."""
    labels = (label for heading in headings for label in re.split(r"[\\/|]", heading))
    return next((label for label in labels if axis_of(label) in ("x", "station")), "")


def _turned(grid: _Grid, first_heading: str) -> _Grid:
    return _Grid(
        grid.heights,
        grid.stations,
        grid.breadths.T,
        _station_label([first_heading, grid.heading]),
        lambda station, waterline: grid.place(waterline, station),
    )


def _check_values(grid: _Grid) -> None:
    for name, values in (("station", grid.stations), ("waterline", grid.heights)):
        unique, counts = np.unique(values, return_counts=True)
        if counts.max() > 1:
            raise Unreadable(f"the {name} at {unique[counts.argmax()]:g} is there twice. Keep one.")
    for row, column in np.argwhere(grid.breadths < 0)[:1]:
        raise InputError(f"{grid.place(row, column)}: a half-breadth cannot be negative.")
    check_outliers(np.nan_to_num(grid.breadths), grid.place)


def _skin(grid: _Grid, keys: FileKeys, unit: float | None) -> Soup:
    _check_values(grid)
    placed = stations_at(grid.stations, grid.heading, keys, unit)
    x, z = placed.x, grid.heights * (1 if keys.up == "+z" else -1)
    check_one_unit(x, grid.breadths, z)
    breadths = grid.breadths[np.argsort(x)][:, np.argsort(z)]
    breadths[breadths < 1e-3 * np.nan_to_num(breadths).max()] = 0  # Rounding, not hull.
    x, z = np.sort(x), np.sort(z)
    soup = skin_of(_sections(x, z, breadths), keys)
    return replace(
        soup,
        warnings=placed.warnings
        + soup.warnings
        + _vague_transom(z, breadths, 0 if keys.bow == "+x" else -1),
        doubts=placed.doubts + pits(grid.breadths, grid.place),
    )


def _sections(x: Floats, z: Floats, breadths: Floats) -> list[tuple[float, Floats]]:
    hull = np.flatnonzero(np.nansum(breadths, axis=1) > 0)
    if not len(hull):
        raise Unreadable("all its half-breadths are zero or empty. Fill them in.")
    deepest = int((breadths > 0).any(axis=0).argmax())
    sections = {at: _section(z, breadths[at], deepest) for at in hull.tolist()}
    for at in range(max(hull[0] - 1, 0), min(hull[-1] + 2, len(x))):
        if at not in sections:  # A stem or a sternpost, as deep as the section beside it.
            sections[at] = sections[hull[np.abs(hull - at).argmin()]][[0, -1]] * np.array([0, 1])
    return [(x[at], section) for at, section in sections.items()]


def _section(z: Floats, breadths: Floats, deepest: int) -> Floats:
    """Points [y, z] from the keel up. Empty cells above the keel are passed over."""
    first = int(np.argmax(breadths > 0))
    points = np.column_stack([breadths, z])[first:][~np.isnan(breadths[first:])]
    if len(zeros := np.flatnonzero(np.cumsum(points[::-1, 0])[::-1] == 0)):
        points = points[: zeros[0] + 1]  # It closes at the top, as a bulb does.
    if first == 0:
        return points
    # The keel lies between two waterlines: where the section, carried on down, would close.
    keel = z[first - 1]
    if len(points) > 1 and points[1, 0] > points[0, 0]:
        (low, bottom), (high, above) = points[:2]
        # As a V where the keel is deepest, and elsewhere halfway between a V and a round bottom.
        powers = np.array([1] if first == deepest else [1, 2])
        closes = bottom - (above - bottom) / ((high / low) ** powers - 1)
        keel = np.maximum(closes, keel).mean()
    return np.vstack([[0, keel], points])


def _vague_transom(z: Floats, breadths: Floats, stern: int) -> tuple[str, ...]:
    """A flat bottom may lie anywhere between two waterlines, and a transom's drag rests on it."""
    transom = np.nan_to_num(breadths[stern])
    first = int(np.argmax(transom > 0))
    is_flat = transom[first] > 0.5 * transom.max() and transom.max() > 0.25 * np.nanmax(breadths)
    if not (first and is_flat):
        return ()
    return (
        f"its transom's bottom lies somewhere between the waterlines at {z[first - 1]:g} and "
        f"{z[first]:g}; if that is under water, Cw rests on a guess, so give the hull as points",
    )
