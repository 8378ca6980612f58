"""A table of points, grouped by station."""

from dataclasses import replace

import numpy as np

from panelflow.arrays import Floats
from panelflow.case.file_body import FileKeys
from panelflow.errors import InputError
from panelflow.hull_files.readers.offset_headings import LAYOUTS, unit_of
from panelflow.hull_files.readers.offset_margins import stated_unit
from panelflow.hull_files.readers.offset_ratios import check_not_ratios
from panelflow.hull_files.readers.offset_slips import (
    check_one_unit,
    check_outliers,
    check_stray_station,
    pits,
)
from panelflow.hull_files.readers.offset_stations import skin_of, stations_at
from panelflow.hull_files.readers.sections import FEW_POINTS
from panelflow.hull_files.readers.soup import LeftOut, Soup, Unreadable, rotation
from panelflow.tables.tabular import NumberTable


def read_points(table: NumberTable, columns: list[int], keys: FileKeys) -> Soup:
    """`columns` hold the file's x, y and z."""
    axes = rotation(keys.bow, keys.up)
    columns = [columns[at] for at in np.abs(axes).argmax(axis=1)]
    headings = [table.header[at] if table.header else "" for at in columns]
    (x, y, z), unit = _in_one_unit([table.column(at) for at in columns], headings)
    unit = unit or stated_unit(table.remarks)
    if np.isnan(x[0]):
        raise InputError(f"{table.cell(0, columns[0])}: the station's x is missing.")
    for row in range(1, len(x)):  # A station's x may stand on its first row only.
        x[row] = x[row - 1] if np.isnan(x[row]) else x[row]
    rows = np.flatnonzero(~np.isnan(x + y + z))
    if len(rows) < 4:
        raise Unreadable(f"it has too few points. {LAYOUTS}")
    check_not_ratios(headings, table.remarks, x[rows], y[rows], keys)
    check_outliers(np.abs(y[rows, None]), lambda row, _: table.cell(rows[row], columns[1]))
    check_outliers(np.abs(z[rows, None]), lambda row, _: table.cell(rows[row], columns[2]))
    check_stray_station(x[rows], lambda row: table.cell(rows[row], columns[0]))
    doubts = pits(np.abs(y[rows, None]), lambda row, _: table.cell(rows[row], columns[1]))
    placed = stations_at(x[rows], headings[0], keys, unit)
    soup = skin_through_points(placed.x, y[rows], z[rows], keys)
    return replace(
        soup,
        unit=unit,
        warnings=placed.warnings + soup.warnings,
        doubts=placed.doubts + doubts,
        left_out=_unused(table, columns, len(rows)),
    )


def _in_one_unit(columns: list[Floats], headings: list[str]) -> tuple[list[Floats], float | None]:
    """Each column may name its own."""
    units = [unit_of([heading]) for heading in headings]
    first, *others = units
    if first is None or None in others:
        return columns, unit_of(headings)
    return [
        each * ((own or first) / first) for each, own in zip(columns, units, strict=True)
    ], first


def _unused(table: NumberTable, columns: list[int], points: int) -> tuple[LeftOut, ...]:
    left_out = [
        LeftOut(f"column {table.passed_over + at + 1}", f"{filled} cells", "note")
        for at in range(min(table.width, 12))
        if at not in columns
        and (filled := sum(bool("".join(cells[at : at + 1])) for _, cells in table.rows))
    ]
    if points < len(table.rows):
        left_out.append(LeftOut("rows that lack a value", f"{len(table.rows) - points} of them"))
    return tuple(left_out)


def skin_through_points(x: Floats, y: Floats, z: Floats, keys: FileKeys) -> Soup:
    axes = rotation(keys.bow, keys.up)
    if len(np.unique(x)) > len(x) / 1.5:
        raise Unreadable(
            "its points are not grouped by station. Give each section one x; or, if the stations "
            'lie along another column, name it with the key bow, such as bow = "+y".'
        )
    check_one_unit(x, y, z)
    upright = np.column_stack([y, z]) * axes[1:].sum(axis=1)
    sections = [(float(station), upright[x == station]) for station in np.unique(x)]
    _check_centreplane([points for _, points in sections], "xyz"[np.abs(axes[1]).argmax()])
    counts = [len(np.unique(np.abs(points[:, 0]) + 1j * points[:, 1])) for _, points in sections]
    return skin_of(sections, keys, corners=bool(np.median(counts) <= FEW_POINTS))


def _check_centreplane(sections: list[Floats], across: str) -> None:
    """A stem shows where the centreplane is. Misplaced, it would still make a closed hull."""
    points = np.vstack(sections)
    size = np.ptp(points, axis=0)
    for end in (sections[0], sections[-1]):
        (wide, high), (y, z) = np.ptp(end, axis=0), end[0]
        if high == 0 and wide > 0.3 * size[0] and z == points[:, 1].min():
            raise Unreadable(
                "an end station lies flat across its bottom, like a stem on its side. If "
                f'column {across} holds the heights, set up = "+{across}".'
            )
        keel_too = all(np.abs(each[:, 0] - y).min() < 0.01 * size[0] for each in sections)
        if wide == 0 and keel_too and abs(y) > 0.25 * size[0] > 0:
            raise Unreadable(
                f"its keel and stem lie {abs(y):g} from {across} = 0. Give half-breadths from the "
                "centreplane, and place a demihull with the key y."
            )
