"""What stands round the numbers of a table of offsets: its title, and the names of its rows."""

import re
from dataclasses import replace

from panelflow.hull_files.readers.offset_headings import has_number, is_waterline, unit_of
from panelflow.hull_files.readers.soup import LeftOut
from panelflow.tables.tabular import Line, NumberTable, words

_SUMMARIES = {"sum", "total", "totals", "mean", "average", "max", "min", "area", "volume", "moment"}
_PERPENDICULAR = re.compile(r"[AF]\.? ?P\.?(P\.?)?", re.IGNORECASE)
_STATED_UNIT = re.compile(
    r"\b(?:dimensions|dims|offsets|measurements|values|breadths|units?)\b"
    r"(?: are| given)*(?: in |\s*[:=(\[]\s*(?:in (?=[a-z]))?)(?:decimal )?([a-z]+)"
)


def has_waterlines_down_the_side(lines: list[Line]) -> bool:
    labels = [next(filter(None, cells), "") for _, cells in lines]
    named = [label for label in labels if is_waterline(label) and has_number(label)]
    return len(set(named)) == len(named) >= 3


def with_named_rows(table: NumberTable) -> tuple[NumberTable, tuple[LeftOut, ...]]:
    """A last row headed "FP" or "Transom" is a station, and no footnote."""
    wide = [row for row in table.footer if len(row[1]) > 2 and not row[1][0].startswith("#")]
    sums = [row for row in wide if not row[1][0] or _SUMMARIES & set(words(row[1][0]))]
    rows = table.rows + [row for row in wide if row not in sums]
    left_out = (
        LeftOut(f"the row {cells[0]!r}", f"{len(cells)} cells", "note") for _, cells in sums
    )
    return _perpendiculars_numbered(replace(table, rows=rows)), tuple(left_out)


def _perpendiculars_numbered(table: NumberTable) -> NumberTable:
    """Where the other stations count between 0 and 10 or 20, AP and FP are those two."""
    named = [bool(_PERPENDICULAR.fullmatch(cells[0])) for _, cells in table.rows]
    others = [cells[0] for (_, cells), name in zip(table.rows, named, strict=True) if not name]
    numbers = [number for text in others if (number := table.number(text)) is not None]
    if not any(named) or len(numbers) < max(len(others), 5):
        return table
    rows = list(table.rows)
    for at in (at for at, name in enumerate(named) if name):
        before = named[:at].count(False)
        beside = numbers[max(before - 1, 0) : before + 1]
        ends = [end for end in (0, 10, 20) if all(0 < abs(each - end) <= 1 for each in beside)]
        if len(ends) == 1 and ends[0] not in numbers:
            rows[at] = rows[at][0], [str(ends[0]), *rows[at][1][1:]]
    return replace(table, rows=rows)


def stated_unit(remarks: str) -> float | None:
    """From a title or a footnote, such as "All dimensions in feet"."""
    units = {unit_of([word]) for word in _STATED_UNIT.findall(remarks.lower())} - {None}
    return units.pop() if len(units) == 1 else None
