"""Tables of offsets: which sheet holds one, and whether it is a grid, points or a plan's lines."""

from dataclasses import replace

import numpy as np

from panelflow.case.file_body import FileKeys
from panelflow.errors import InputError
from panelflow.hull_files.readers.offset_grid import read_grid
from panelflow.hull_files.readers.offset_headings import axis_of, has_number
from panelflow.hull_files.readers.offset_margins import (
    has_waterlines_down_the_side,
    with_named_rows,
)
from panelflow.hull_files.readers.offset_points import read_points
from panelflow.hull_files.readers.offset_ratios import is_ratio
from panelflow.hull_files.readers.plan_cells import is_value, text_cells, tidy_cells
from panelflow.hull_files.readers.plan_labels import speaks_of_lines
from panelflow.hull_files.readers.plan_layout import Plan, plan_in
from panelflow.hull_files.readers.plan_table import read_plan
from panelflow.hull_files.readers.soup import LeftOut, Soup, Unreadable
from panelflow.hull_files.readers.source import Source
from panelflow.storage.files import decode
from panelflow.tables.tabular import MOST_ROWS, NumberTable, read_table, sheet_table, words
from panelflow.tables.workbook import Sheet, read_sheets

_LARGEST_PLAN = 300_000  # Bytes. Longer tables are not searched for named lines.
_OTHER_TOPICS = {"displacement", "displ", "disp", "heel", "angle", "speed", "volume", "mass"}


def read_offsets(source: Source) -> Soup:
    keys = source.keys
    plan, sheets = _plan_of(source)
    if not plan.is_certain:
        try:
            return _read_numbers(source)
        except (Unreadable, InputError):
            if not plan.is_possible:
                raise
    soup = read_plan(plan, keys)
    others = tuple(_other_sheet(sheet, sheets[0].name, keys) for sheet in sheets[1:])
    return replace(soup, left_out=soup.left_out + others)


def _plan_of(source: Source) -> tuple[Plan, list[Sheet]]:
    """With a workbook's sheets that hold a table; the plan's own comes first."""
    keys, data = source.keys, source.data
    if not data.startswith(b"PK\x03\x04"):
        text = decode(data) if len(data) < _LARGEST_PLAN and keys.sheet is None else ""
        return plan_in(text_cells(text) if speaks_of_lines(text) else []), []
    sheets = [
        sheet
        for sheet in read_sheets(keys.file, data, MOST_ROWS)
        if sum(sum(map(is_value, row)) > 1 for row in sheet.rows) > 1
    ]
    plans = [_plan_on(sheet) for sheet in sheets]
    if not any(plan.is_possible for plan in plans):
        return Plan(), []
    for sheet, plan in zip(sheets, plans, strict=True):
        named = sheet.name.strip().casefold() == (keys.sheet or "").strip().casefold()
        if named or not (keys.sheet or sheet.hidden):
            if plan.is_possible:
                return plan, [sheet, *(other for other in sheets if other is not sheet)]
            if _holds_a_hull(sheet, keys):
                break
    return Plan(), []


def _plan_on(sheet: Sheet) -> Plan:
    text = "\n".join(map(" ".join, sheet.rows))
    is_worth_it = len(text) < _LARGEST_PLAN and not sheet.uncached and speaks_of_lines(text)
    return plan_in(tidy_cells(sheet.rows) if is_worth_it else [])


def _read_numbers(source: Source) -> Soup:
    keys = source.keys
    table = read_table(keys.file, source.data, keys.sheet, has_waterlines_down_the_side)
    if keys.sheet is None and _is_about_something_else(table):
        for sheet in table.other_sheets:
            if not sheet.hidden and _holds_a_hull(sheet, keys):
                table = read_table(keys.file, source.data, sheet.name, has_waterlines_down_the_side)
                break
    try:
        soup = _hull_in(table, keys)
    except (Unreadable, InputError) as error:
        if keys.sheet or not table.other_sheets:
            raise
        cause = str(error).removeprefix(f"{keys.file}: ")
        others = ", ".join(repr(sheet.name) for sheet in table.other_sheets)
        raise Unreadable(
            f"on the sheet '{table.sheet}': {cause} Or name another with the key sheet: {others}."
        ) from None
    sheets = tuple(_other_sheet(sheet, table.sheet, keys) for sheet in table.other_sheets)
    return replace(soup, left_out=soup.left_out + sheets)


def _other_sheet(sheet: Sheet, read: str | None, keys: FileKeys) -> LeftOut:
    what = f"the {'hidden ' if sheet.hidden else ''}sheet '{sheet.name}'"
    size = f"{sum(map(any, sheet.rows))} rows"
    if keys.sheet:
        return LeftOut(what, size, "note")
    cure = f"'{read}' was read, and the key sheet chooses"
    if sheet.hidden or not _holds_a_hull(sheet, keys):
        return LeftOut(what, size, "warning", cure)
    return LeftOut(f"{what}, which holds a hull too", size, "doubt", cure)


def _is_about_something_else(table: NumberTable) -> bool:
    """Such as hydrostatics, weights or cross curves. Offsets with a slip in them are not."""
    if not table.header or any(map(axis_of, table.header)):
        return False
    return bool(_OTHER_TOPICS & set(words(table.header[0]))) or not any(
        map(has_number, table.header)
    )


def _holds_a_hull(sheet: Sheet, keys: FileKeys) -> bool:
    if _plan_on(sheet).is_certain:
        return True
    try:
        table = sheet_table(keys.file, sheet, has_waterlines_down_the_side)
        if _is_about_something_else(table):
            return False
        _hull_in(table, keys)
    except (Unreadable, InputError):
        return False
    return True


def _hull_in(table: NumberTable, keys: FileKeys) -> Soup:
    table, sums = with_named_rows(table)
    soup = _points_or_grid(table, keys)
    return replace(soup, left_out=soup.left_out + sums)


def _points_or_grid(table: NumberTable, keys: FileKeys) -> Soup:
    if columns := _headed_points(table.header) if table.header else _bare_points(table):
        return read_points(table, columns, keys)
    if not table.header:
        # A header of bare numbers looks like data; its corner cell may be empty or left out.
        (_, first), *rest = table.rows
        header = ["", *first] if len(first) == table.width - 1 and first[0] else first
        table = replace(table, header=header, rows=rest)
    return read_grid(table, keys)


def _headed_points(header: list[str]) -> list[int] | None:
    """The columns of x, y and z. Those very letters come before other words for them."""
    letters = [(words(heading) or [""])[0] for heading in header]
    meant = [None if has_number(heading) else axis_of(heading) for heading in header]
    numbered = ["x" if axis == "station" else axis for axis in meant]
    lengths = [None if is_ratio(full) else each for each, full in zip(letters, header, strict=True)]
    for names in (lengths, list(letters), meant, numbered):
        if {"x", "y", "z"} <= set(names):
            return [names.index(axis) for axis in "xyz"]
    return None


def _bare_points(table: NumberTable) -> list[int] | None:
    """Three columns; or more, with a count or a station's number before, or a flag after."""
    first = table.rows[0][1]
    if table.width == 3:
        return [0, 1, 2] if len(first) == 3 and first[0] else None
    if not 3 < table.width < 6 or not first[0] or len(first) < 3:
        return None
    marks = {"".join(cells[3:]) for _, cells in table.rows}
    if all(table.number(mark) in (None, 0, 1) or not mark for mark in marks):
        return [0, 1, 2]
    leading = [[cells[at] if at < len(cells) else "" for _, cells in table.rows] for at in (0, 1)]
    runs = [1 + np.count_nonzero(np.array(each[1:]) != np.array(each[:-1])) for each in leading]
    grouped = [count < len(table.rows) / 1.5 for count in runs]
    if not grouped[0] or runs[0] < 2:
        counted = leading[0] == [str(row + 1) for row in range(len(table.rows))]
        return [1, 2, 3] if counted and grouped[1] and table.width == 4 else None
    return [1, 2, 3] if runs[0] == runs[1] else [0, 1, 2]
