"""Tables of numbers as people keep them: CSV in any dialect, aligned text, or a spreadsheet."""

import csv
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path

import numpy as np

from panelflow.arrays import Floats
from panelflow.errors import InputError
from panelflow.storage.files import decode, read_bytes
from panelflow.tables.workbook import Sheet, read_sheets

MOST_ROWS, MOST_TABLE_BYTES = 200_000, 30_000_000
_NOTHING = {"", "-", "--", "---", "\u2013", "\u2014", "\u2212", "n/a", "na", "#n/a", "null", "none"}
_PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_LOOKS_NUMERIC = re.compile(r"[-+]?[.,]?\d[\d.,' ]*([eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,' ]\d{3})+(\.\d*)?")
_UNIT = r"[(\[].*[)\]]|[a-zA-Z/]{0,3}|[a-z]{2}/[sh]|(?i:knots?|degrees|newtons?|metres|meters)|-"
_CORNERS = {"x", "z", "station", "stations", "stn", "height", "waterline", "wl"}
Line = tuple[int, list[str]]
OnItsSide = Callable[[list[Line]], bool]  # Whether a table's headings run down its first column.


@dataclass(frozen=True, eq=False)
class NumberTable:
    path: Path
    header: list[str]  # Empty if there is none.
    rows: list[Line]  # Each with its line number.
    decimal_comma: bool
    passed_over: int = 0  # Columns on the left that are empty, or hold labels.
    sheet: str | None = None
    other_sheets: tuple[Sheet, ...] = ()  # Those of its workbook that hold a table too.
    footer: tuple[Line, ...] = ()  # Rows of numbers below it, that start with a name.
    remarks: str = ""  # Its title and footnotes.
    turned: tuple[int, ...] = ()  # If it lay on its side: the line that each column was.

    def number(self, text: str) -> float | None:
        """NaN for a cell that says "nothing", and None for one that is no number."""
        if text.lower() in _NOTHING:
            return math.nan
        if self.decimal_comma:
            text = text.translate({ord(","): ".", ord("."): ","})
        if _GROUPED.fullmatch(text):
            text = re.sub("[,' ]", "", text)
        return float(text) if _PLAIN_NUMBER.fullmatch(text) and abs(float(text)) < 1e15 else None

    def column(self, index: int) -> Floats:
        texts = [cells[index] if index < len(cells) else "" for _, cells in self.rows]
        numbers = [self.number(text) for text in texts]
        if None in numbers:
            row = numbers.index(None)
            mark = "comma" if self.decimal_comma else "point"
            raise InputError(
                f"{self.cell(row, index)}: {texts[row][:40]!r} is not a number with a decimal "
                f"{mark}. Correct it, or leave the cell empty."
            )
        return np.array(numbers, dtype=float)

    def cell(self, row: int, column: int) -> str:
        heading = f" ({self.header[column]!r})" if column < len(self.header) else ""
        line, across = self.rows[row][0], self.passed_over + column + 1
        if self.turned:
            line, across = self.turned[across - 1], line
        return f"{self.path}: line {line}, column {across}{heading}"

    @property
    def width(self) -> int:
        return max(len(cells) for _, cells in self.rows)


def words(heading: str) -> list[str]:
    """A heading's words in lower case: "Speed_m_s" and "speed (m/s)" give the same."""
    return re.findall(r"[a-z]+", heading.lower())


def too_long_a_table() -> str:
    return (
        f"it is over the limit for a table, of {MOST_ROWS:,} rows and "
        f"{MOST_TABLE_BYTES // 10**6} MB. Keep fewer rows; a few thousand are plenty."
    )


def read_table(
    path: Path, data: bytes | None = None, sheet: str | None = None, turn: OnItsSide | None = None
) -> NumberTable:
    """Of a workbook: the sheet so named, or else the first visible one that holds a table."""
    data = read_bytes(path) if data is None else data
    if len(data) > MOST_TABLE_BYTES:
        raise InputError(f"{path}: {too_long_a_table()}")
    if data.startswith(b"PK\x03\x04"):
        return _from_workbook(path, read_sheets(path, data, MOST_ROWS), sheet, turn)
    if sheet is not None:
        raise InputError(f"{path}: it is not a workbook, and has no sheets. Remove the key sheet.")
    text = decode(data)
    if text.count("\n") > MOST_ROWS:
        raise InputError(f"{path}: {too_long_a_table()}")
    return _upright_table(path, _text(path, text), turn)


def sheet_table(path: Path, sheet: Sheet, turn: OnItsSide | None) -> NumberTable:
    if sheet.uncached:
        raise InputError(
            f"{path}: on the sheet '{sheet.name}', the formula in {sheet.uncached} has no stored "
            "value. Open the workbook in a spreadsheet program, and save it again."
        )
    return replace(_upright_table(path, _sheet_lines(sheet), turn), sheet=sheet.name)


def _sheet_lines(sheet: Sheet) -> list[Line]:
    return [(at, list(map(_clean, cells))) for at, cells in enumerate(sheet.rows, start=1)]


def _from_workbook(
    path: Path, sheets: list[Sheet], name: str | None, turn: OnItsSide | None
) -> NumberTable:
    tables = [
        sheet
        for sheet in sheets
        if sheet.uncached
        or any(_is_data(cells[at:]) for _, cells in _sheet_lines(sheet) for at in range(4))
    ]
    if name is None:
        found = [sheet for sheet in tables if not sheet.hidden]
        # One with plain rows of numbers comes before a title page with a labelled pair of them.
        found.sort(key=lambda each: sum(_is_data(cells) for _, cells in _sheet_lines(each)) < 2)
        if tables and not found:
            raise InputError(
                f"{path}: only hidden sheets hold tables, such as '{tables[0].name}'. Unhide the "
                "one that you mean."
            )
    else:
        found = [
            sheet for sheet in sheets if sheet.name.strip().casefold() == name.strip().casefold()
        ]
        if not found:
            names = ", ".join(sheet.name for sheet in sheets)
            raise InputError(f"{path}: it has no sheet '{name}'. Choose from: {names}.")
    if not found:
        return _table(path, [])
    others = tuple(sheet for sheet in tables if sheet is not found[0])
    return replace(sheet_table(path, found[0], turn), other_sheets=others)


def _upright_table(path: Path, lines: list[Line], turn: OnItsSide | None) -> NumberTable:
    remarks = "\n".join(
        " ".join(filter(None, cells))
        for _, cells in lines
        if sum(bool(_LOOKS_NUMERIC.fullmatch(cell)) for cell in cells) < 2
    )
    if turn is None or not turn(lines):
        return replace(_table(path, lines), remarks=remarks)
    block = [line for line in lines if sum(map(bool, line[1])) > 2]
    columns = zip_longest(*(cells for _, cells in block), fillvalue="")
    table = _table(path, [(at, list(cells)) for at, cells in enumerate(columns, start=1)])
    return replace(table, remarks=remarks, turned=tuple(number for number, _ in block))


def _table(path: Path, lines: list[Line]) -> NumberTable:
    lines = _without_labels([(number, _trimmed(cells)) for number, cells in lines if any(cells)])
    numeric = [index for index, (_, cells) in enumerate(lines) if _is_data(cells)]
    if not numeric:
        raise InputError(
            f"{path}: no row starts with two plain numbers. Give a table with its units in the "
            "header, and its columns parted by commas, semicolons, tabs or spaces."
        )
    first = numeric[0]
    while first >= 2 and _is_spoilt_data(lines[first - 1][1], lines[first - 2][1]):
        first -= 1
    # Notes below the table are passed over, unless they start with a number.
    rows = [
        (number, cells)
        for number, cells in lines[first:]
        if not re.match(r"#(?![A-Z/0]+[!?]$)", cells[0])
        and (number <= lines[numeric[-1]][0] or _LOOKS_NUMERIC.fullmatch(cells[0]))
    ]
    margin = min(next(at for at, cell in enumerate(cells) if cell) for _, cells in rows)
    rows = [(number, cells[margin:]) for number, cells in rows]
    header = _header([cells[margin:] for _, cells in lines[:first]])
    rows = [row for row in rows if row[1] != header]
    cells = [cell for _, row in rows for cell in row if _LOOKS_NUMERIC.fullmatch(cell)]
    commas = sum(cell.rfind(",") > cell.rfind(".") for cell in cells)
    points = sum(cell.rfind(".") > cell.rfind(",") for cell in cells)
    footer = tuple(
        (number, cells[margin:])
        for number, cells in lines[numeric[-1] + 1 :]
        if _is_named_row(cells[margin:]) and number > rows[-1][0]
    )
    return NumberTable(path, header, rows, commas > points, margin, footer=footer)


def _without_labels(lines: list[Line]) -> list[Line]:
    """Empties first columns that name every row, as in "Run 1", if the next has a heading."""
    for count in range(4):
        if labelled := [at for at, (_, cells) in enumerate(lines) if _is_data(cells[count:])]:
            break
    if not (count and labelled):
        return lines
    next_heading = _header([cells for _, cells in lines[: labelled[0]]])[count : count + 1]
    if not (next_heading and re.fullmatch(r"\D*[A-Za-z]\D*", next_heading[0])):
        return lines  # It may be a grid whose stations have names and no x.
    return [(at, [""] * count + cells[count:]) for at, cells in lines if any(cells[count:])]


def _trimmed(cells: list[str]) -> list[str]:
    last = max(index for index, cell in enumerate(cells) if cell)
    return cells[: last + 1]


def _is_data(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    numbers = [bool(_LOOKS_NUMERIC.fullmatch(cell)) for cell in filled]
    return len(filled) >= 2 and numbers[0] and (any(numbers[1:]) or filled[1].lower() in _NOTHING)


def _is_spoilt_data(cells: list[str], above: list[str]) -> bool:
    """A row whose first cell alone is no number, under a header; but not a grid's own header."""
    return _is_named_row(cells) and len(above) >= len(cells) and not _CORNERS & set(words(cells[0]))


def _is_named_row(cells: list[str]) -> bool:
    filled = [cell for cell in cells[1:] if cell.lower() not in _NOTHING]
    return bool(filled) and all(_LOOKS_NUMERIC.fullmatch(cell) for cell in filled)


def _header(above: list[list[str]]) -> list[str]:
    wide = [cells for cells in above if len(cells) >= 2]
    if not wide:
        return []
    is_units = all(re.fullmatch(_UNIT, cell) for cell in wide[-1])
    if is_units and len(wide) > 1 and len(wide[-2]) >= len(wide[-1]) and "x" not in wide[-1]:
        return [
            " ".join(pair).strip() for pair in zip(wide[-2], wide[-1] + [""] * 999, strict=False)
        ]
    return [wide[-1][0].lstrip("# "), *wide[-1][1:]]


def _clean(cell: str) -> str:
    cell = unicodedata.normalize("NFKC", cell).replace("\u200b", "").replace("\ufeff", "")
    return re.sub("^\u2212(?=.)", "-", cell.strip().strip("\x1a").strip('"').strip())


def _text(path: Path, text: str) -> list[Line]:
    lines = text.split("\n")
    with_numbers = [line for line in lines if re.match(r'[\s,;|"]*[-+\u2212]?[.,]?\d', line)][:200]
    votes = Counter(
        next((mark for mark in "\t;|" if mark in line.strip()), "") for line in with_numbers
    )
    delimiter = votes.most_common(1)[0][0] if votes else ""
    spaced = sum(bool(re.search(r"\d +[-+]?\d", line)) for line in with_numbers)
    if not delimiter and spaced > len(with_numbers) / 2:
        # A unit in brackets belongs to the word before it.
        cell = re.compile(r'"[^"]*"|[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?|\S+')
        split = [cell.findall(re.sub(r"^\s*#\s*(?=[xX]\b)", "", line)) for line in lines]
    else:
        try:
            reader = (
                csv.reader([line], delimiter=delimiter or ",", skipinitialspace=True)
                for line in lines
            )
            split = [next(row, []) for row in reader]
        except csv.Error as error:
            raise InputError(f"{path}: not a table of text ({error}). Save it as CSV.") from None
    return [
        (number, [_clean(cell) for cell in cells]) for number, cells in enumerate(split, start=1)
    ]
