"""The cells of a boat plan's table, and the lengths in them: decimals or feet-inches-eighths."""

import csv
import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from panelflow.hull_files.readers.offset_headings import UNIT_WORDS
from panelflow.hull_files.readers.plan_labels import block_title
from panelflow.hull_files.readers.soup import METRES_PER
from panelflow.tables.tabular import Line, words

_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))
_MARKS = str.maketrans("\u2032\u2019\u201d\u2044", "''\"/", "\u200b\ufeff\x1a")
_GAP = re.compile(r"[-.*x ]*|#?n/?a|n\.a\.|none|null|nan", re.I)
_DECIMAL = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d\d?)?", re.I | re.ASCII)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[,' ]\d{3}(\.\d*)?", re.ASCII)
# A sign after the eighths adds or takes a sixteenth.
_EIGHTHS = re.compile(r"(-?)(?:(\d+) ?[-., ] ?)?(\d{1,4}) ?[-., ] ?(\d\d?) ?([-+]?)", re.ASCII)
_FRACTIONS = re.compile(
    r"""(-?)(?:(\d+) ?(?:'|ft) ?-? ?)?(\d+(?:\.\d+)?)??[- ]?(?:(\d\d?)/([1-9]\d?))? ?("|in)?""",
    re.ASCII,
)
_UNITS = {unit: unit for unit in METRES_PER} | UNIT_WORDS
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?([/.])\d\d?\1\d{4}|\d\d?/\d\d?/\d\d")


def text_cells(text: str) -> list[Line]:
    """Rows may start with words, so the delimiter is the mark that parts the most cells."""
    lines = text.splitlines()
    wide = {mark: sum(mark in line.strip() for line in lines) for mark in "\t;|,"}
    filled = sum(bool(re.search(r"\d", line)) for line in lines if not block_title(line.strip()))
    spaced = sum(bool(re.search(r"\d {2,}\S*\d", line)) for line in lines) > filled / 2
    if mark := next((mark for mark in "\t;|," if wide[mark] > filled / 2), ""):
        rows = [next(csv.reader([line], delimiter=mark, skipinitialspace=True)) for line in lines]
    else:
        rows = [re.split(r"\s{2,}" if spaced else r"\s+", line.strip()) for line in lines]
        rows = _aligned_right(rows)
    return tidy_cells(rows)


def _aligned_right(rows: list[list[str]]) -> list[list[str]]:
    """Spaces do not show how many words a row's label has, but its values come last."""
    for row in rows:
        if sum(map(is_value, row)) > 1:
            first = next(at for at, cell in enumerate(row) if is_value(cell) or is_gap(cell))
            row[:first] = [" ".join(row[:first])] if first else []
    width = max((len(row) for row in rows if sum(map(is_value, row)) > 1), default=0)
    rows = [row if len(row) <= width else [" ".join(row)] for row in rows]
    return [[""] * (width - len(row)) + row for row in rows]


def tidy_cells(rows: Sequence[Sequence[str]]) -> list[Line]:
    def tidy(cell: str) -> str:
        cell = re.sub("(?<=\\d)(?=[\u00bc-\u00be\u215b-\u215e])", " ", cell[:200])
        cell = unicodedata.normalize("NFKC", cell).translate(_DASHES).translate(_MARKS)
        return " ".join(cell.replace("''", '"').split())

    return [(number, [tidy(cell) for cell in row]) for number, row in enumerate(rows, start=1)]


def is_gap(cell: str) -> bool:
    return _GAP.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    """Whether it is meant for a length, however badly it is written."""
    return re.fullmatch(r"[-+.,]?\d([-+\d.,:'\"/ ]|ft|in|[cm]?m|e(?=[-+\d]))*", cell) is not None


@dataclass(frozen=True)
class Notation:
    """How a table writes its lengths."""

    decimal_comma: bool
    parts_of_an_inch: int
    has_feet: bool  # Not so in inches-eighths.

    @classmethod
    def of(cls, cells: Sequence[str], remarks: str) -> "Notation":
        decimals = [cell for cell in cells if _DECIMAL.fullmatch(cell)]
        commas = [cell for cell in decimals if "," in cell]
        # "1,250" beside "950" is in thousands.
        grouped = all(map(_THOUSANDS.fullmatch, commas)) and any(
            re.fullmatch(r"[1-9]\d\d|.*\..*", cell) for cell in decimals
        )
        said = set(words(remarks))
        sixteenths = bool(re.search(r"sixteenth|16ths", remarks, re.I)) and "eighths" not in said
        in_parts = sixteenths or bool(re.search(r"eighth|8ths", remarks, re.I))
        has_feet = not in_parts or bool({"feet", "ft"} & said) or not {"inches", "in"} & said
        return cls(bool(commas) and not grouped, 16 if sixteenths else 8, has_feet)

    def length(self, cell: str) -> tuple[float, float | None]:
        """Its value, NaN for a gap; and its unit in metres if it shows one. Raises ValueError."""
        if is_gap(cell):
            return math.nan, None
        if _DATE.fullmatch(cell):
            raise ValueError(
                "is a date, which a spreadsheet has made of feet-inches-eighths. Format the cells "
                "as text, and type them again"
            )
        if (parts := re.fullmatch(r"([-\d.,/ ]*\d) ?([a-z]+)", cell)) and parts[2] in _UNITS:
            value, own = self.length(parts[1])
            return value, own or METRES_PER[_UNITS[parts[2]]]
        if not self.decimal_comma and _THOUSANDS.fullmatch(cell):
            return float(re.sub("[,' ]", "", cell)), None
        if _DECIMAL.fullmatch(cell) and abs(value := float(cell.replace(",", "."))) < 1e9:
            return value, None
        if len(cell) < 20 and (parts := _EIGHTHS.fullmatch(cell)):
            return self._in_eighths(*parts.groups()) / 12, METRES_PER["ft"]
        if len(cell) < 20 and (parts := _FRACTIONS.fullmatch(cell)) and any(parts.groups()[1:4]):
            sign, feet, inches, over, under, mark = parts.groups()
            value = 12 * int(feet or 0) + float(inches or 0) + int(over or 0) / int(under or 1)
            value = -value if sign else value
            return (value / 12, METRES_PER["ft"]) if feet or mark else (value, None)
        raise ValueError("is not a length such as 1.25 or 1-10-6. Mark a gap with a dash")

    def _in_eighths(self, sign: str, feet: str | None, inches: str, parts: str, more: str) -> float:
        if feet is None and self.has_feet:
            raise ValueError(
                "has two parts. Write feet-inches-eighths in full, or title the table "
                '"inches-eighths"'
            )
        if feet is not None and int(inches) > 11:
            raise ValueError("has over 11 inches. Correct it")
        if int(parts) >= self.parts_of_an_inch:
            raise ValueError(
                f"has over {self.parts_of_an_inch - 1} parts of an inch. Correct it, or title the "
                'table "feet-inches-sixteenths"'
            )
        fraction = int(parts) + {"+": 0.5, "-": -0.5, "": 0}[more]
        value = 12 * int(feet or 0) + int(inches) + fraction / self.parts_of_an_inch
        return -value if sign else value
