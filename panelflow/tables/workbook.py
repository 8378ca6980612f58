"""The cells of an xlsx workbook, as text."""

import io
import warnings
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from panelflow.errors import InputError

_MOST_CELLS, _MOST_UNPACKED, _LAST_ROW = 3_000_000, 100_000_000, 2**20


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    hidden: bool
    rows: list[list[str]]
    uncached: str  # The first cell whose formula has no stored value, if any has none.


def read_sheets(path: Path, data: bytes, most_rows: int) -> list[Sheet]:
    from openpyxl import load_workbook

    too_large = InputError(
        f"{path}: it is over the limit for a workbook, of {most_rows:,} rows to a sheet and "
        f"{_MOST_UNPACKED // 10**6} MB unpacked. Copy the table to a workbook of its own."
    )
    try:
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
        if sum(member.file_size for member in members) > _MOST_UNPACKED:
            raise OverflowError
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which we do not need.
            values, formulas = (
                load_workbook(io.BytesIO(data), read_only=True, data_only=stored).worksheets
                for stored in (True, False)
            )
            return [_sheet(*pair, most_rows) for pair in zip(values, formulas, strict=True)]
    except OverflowError:
        raise too_large from None
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise.
        raise InputError(f"{path}: not a readable xlsx file ({error}). Save it again.") from None


def _sheet(values: Any, formulas: Any, most_rows: int) -> Sheet:
    # Some programs state a sheet's size wrongly.
    values.reset_dimensions()
    formulas.reset_dimensions()
    rows: list[list[str]] = []
    computed: list[tuple[str, Any]] = []
    cells = 0
    for number, (stored, written) in enumerate(zip(values.rows, formulas.rows, strict=True)):
        texts = ["" if cell.value is None else str(cell.value) for cell in stored]
        cells += len(texts)
        # Empty rows may carry a style, right down to the last that a spreadsheet has.
        if cells > _MOST_CELLS or number >= (most_rows if any(texts) else _LAST_ROW):
            raise OverflowError
        if number < most_rows:
            rows.append(texts)
        computed += [
            (formula.coordinate, cell.value)
            for cell, formula in zip(stored, written, strict=True)
            # A formula whose result is empty text is stored as such.
            if formula.data_type == "f" and (cell.value is not None or cell.data_type == "n")
        ]
    return Sheet(values.title, values.sheet_state != "visible", rows, _uncached(computed))


def _uncached(computed: list[tuple[str, Any]]) -> str:
    """Libraries that write formulas store nothing for each, or a zero for all."""
    if len(computed) > 5 and all(value == 0 for _, value in computed):
        return computed[0][0]
    return next((place for place, value in computed if value is None), "")
