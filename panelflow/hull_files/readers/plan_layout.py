"""Which station, line and quantity each cell of a boat plan's table belongs to.

Stations may run along the top, down the side, or head a block each. The heights and the
half-breadths may share one table, or have one each.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from panelflow.hull_files.readers.plan_cells import is_gap, is_value
from panelflow.hull_files.readers.plan_labels import (
    block_title,
    kind_of,
    length_in,
    line_name,
    quantity_of,
    says_station,
    station_name,
)
from panelflow.tables.tabular import Line


@dataclass(frozen=True)
class Entry:
    station: str
    line: str  # Empty for a station's position, and for a point that has no name.
    quantity: str | None  # "x", "y" or "z".
    label: str  # All that heads it.
    text: str
    row: int
    column: int

    @property
    def place(self) -> str:
        return f"line {self.row}, column {self.column + 1}"


@dataclass
class Plan:
    entries: list[Entry] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # Titles and footnotes.
    blocks: int = 0  # How many are titled "Station n".
    station_label: str = ""

    @property
    def kinds(self) -> list[str | None]:
        """Of each named line."""
        return [kind_of(name) for name in {each.line for each in self.entries} if name]

    @property
    def is_possible(self) -> bool:
        """Whether the table may be a plan's, if it is neither a grid nor a list of points."""
        known = [kind for kind in self.kinds if kind not in (None, "plane")]
        if "plane" in self.kinds:
            return len(known) > 1 and bool(self._complete)
        return self.blocks > 1 or len(known) > 1 or len(self._complete) > 1

    @property
    def is_certain(self) -> bool:
        """Not so for a grid with its sheer beside it, nor for a list of points that names them."""
        is_list = len(self.entries) <= 3 * len({each.row for each in self.entries})
        has_lines = bool(self._complete) and not is_list
        # Points that each have an x are a list too, whatever remarks part them.
        has_blocks = 1 < self.blocks >= sum(each.quantity == "x" for each in self.entries)
        return self.is_possible and "plane" not in self.kinds and (has_lines or has_blocks)

    @property
    def _complete(self) -> set[str]:
        """The lines that have both heights and half-breadths."""
        y, z = ({each.line for each in self.entries if each.quantity == axis} for axis in "yz")
        return (y & z) - {""}


def plan_in(lines: Sequence[Line]) -> Plan:
    """Finds what it can in any table, and refuses nothing."""
    scan = _Scan(Plan())
    for number, cells in lines:
        if not all(map(is_gap, cells)):
            scan.take(number, cells)
    return scan.plan


@dataclass
class _Scan:
    plan: Plan
    topic: str = ""  # The last label that named a quantity. It holds for the rows below it.
    stations: dict[int, str] = field(default_factory=dict)  # By column, if they run along the top.
    header: list[list[str]] = field(default_factory=list)  # Otherwise, the rows of headings.
    above: Line | None = None  # The last row, if it was a header.
    name: str = ""  # The last that labelled a line's row.
    station: str = ""  # That of the block, or of the last row that gave one.

    def take(self, number: int, cells: list[str]) -> None:
        filled = [cell for cell in cells if cell]
        text, above, self.above = " ".join(filled), self.above, None
        is_short = len(filled) < 3 or (len(filled) < 5 and "x" in filled)
        if is_short and (title := block_title(text)):
            self.station, rest = title
            self.plan.blocks += 1
            self._take_position(number, rest)
        elif self.plan.blocks and len(filled) < 3 and quantity_of(text) == "x" and length_in(text):
            self._take_position(number, text)
        elif stations := self._stations_along(cells):
            self._take_stations(stations, (number, cells), above)
        elif len(filled) > 1 and not any(map(is_value, filled)) and _are_headings(filled):
            self._take_headings((number, cells), above)
        elif _is_remark(filled) or not (self.stations or self.header or self.plan.blocks):
            self.plan.remarks.append(text)
            self._note_topic([text] if _is_remark(filled) else [])
        elif self.stations:
            self._take_line(number, cells)
        else:
            self._take_station(number, cells)

    def _take_position(self, number: int, text: str) -> None:
        if length := length_in(text):
            label = text.lower().replace(length, " ")
            self.plan.entries.append(Entry(self.station, "", "x", label, length, number, 0))

    def _take_stations(self, stations: dict[int, str], line: Line, above: Line | None) -> None:
        labels, had_stations = line[1][: min(stations)], bool(self.stations)
        self.stations, self.header, self.above = stations, [], line
        self._note_topic(labels)
        self.plan.station_label = " ".join(labels)
        self.plan.remarks.append(self.plan.station_label)
        if above and had_stations:  # Their positions stood above their numbers.
            self._take_line(*above)

    def _take_headings(self, line: Line, above: Line | None) -> None:
        cells = line[1]
        self.plan.remarks.append(" ".join(cells))
        if self.stations and all(map(is_gap, cells[min(self.stations) :])):
            self._note_topic(cells)  # A line with no offsets.
            return
        self.header = [*self.header, cells] if above else [cells]
        self.stations, self.above = {}, line
        self._note_topic(cells[:1])

    def _stations_along(self, cells: list[str]) -> dict[int, str]:
        """If this row heads each column with a station."""
        filled = [at for at, cell in enumerate(cells) if cell]
        found = [at for at in filled if is_value(cells[at]) or _is_station(cells[at])]
        labels = cells[: found[0]] if found else cells
        said = [at for at, cell in enumerate(labels) if says_station(cell)]
        if said:
            first = said[-1] + 1
            names = [cell for cell in cells[first:] if cell]
            found = found or [at for at in filled if at >= first and len(cells[at]) < 4]
            words = [cell for cell in names if not is_value(station_name(cell))]
            if sum(_are_headings([cell], stations=False) for cell in words) > 2:
                return {}
        if len(found) < 3 or (self.stations and quantity_of(" ".join(labels)) == "x"):
            return {}
        if not said and sum(map(_is_station, cells)) < 3:
            # Unless it is a station's own row, or a line's.
            if self.header or self.plan.blocks or line_name(" ".join(labels)):
                return {}
            if self.stations and not self._are_stations(cells[found[0] :]):
                return {}
        first = said[-1] + 1 if said else found[0]
        return {at: station_name(cells[at]) for at in filled if at >= first}

    def _are_stations(self, cells: list[str]) -> bool:
        return {station_name(cell) for cell in cells if cell} <= set(self.stations.values())

    def _note_topic(self, labels: list[str]) -> None:
        self.topic = next((each for each in labels if quantity_of(each) in ("y", "z")), self.topic)

    def _take_line(self, number: int, cells: list[str]) -> None:
        labels = cells[: min(self.stations)]
        self._note_topic(labels)
        label = " ".join(labels)
        if quantity_of(label) in ("y", "z") and not line_name(label):
            labels = [self.name, *labels]  # One name may span its heights and its half-breadths.
        self.name = line_name(" ".join(labels))
        for at, cell in enumerate(cells):
            if at in self.stations:
                self._add(self.stations[at], labels, cell, number, at)
            elif at > min(self.stations) and is_value(cell):
                self._add("", labels, cell, number, at)

    def _take_station(self, number: int, cells: list[str]) -> None:
        headings = self._headings(cells)
        side = next((at for at, each in enumerate(headings) if _heads_stations(each)), None)
        if side is None and not self.plan.blocks:
            side = next(at for at, cell in enumerate(self.header[-1]) if cell)
            if side and kind_of(line_name(" ".join(headings[side]))):
                side -= 1  # The corner is empty.
        if side is not None and side < len(cells) and cells[side]:
            self.station = station_name(cells[side])
            self.plan.station_label = " ".join(headings[side])
        # A column with no line and no quantity in its heading names the row's.
        names = [at for at, each in enumerate(headings) if not _are_headings(each, stations=False)]
        labels = [cells[at] for at in names if at != side and at < len(cells)]
        labels = [each for each in labels if not is_value(each) and _are_headings([each], False)]
        for at, cell in enumerate(cells):
            heading = headings[at] if at < len(headings) else []
            if at == side:
                if quantity_of(" ".join(heading)) == "x" and cell:
                    self._add(self.station, heading, cell, number, at)
            elif at >= len(headings):
                if is_value(cell):
                    self._add("", labels, cell, number, at)
            elif at not in names or is_value(cell):
                self._add(self.station, [*heading, *labels], cell, number, at)

    def _headings(self, cells: list[str]) -> list[list[str]]:
        """Each column's. One in an upper row spans the empty cells to its right."""
        if not self.header:  # A block of bare points.
            values = [at for at, cell in enumerate(cells) if is_value(cell)]
            axes = dict(zip(values[::-1], "zyx", strict=False))
            return [[axes.get(at, "")] for at in range(len(cells))]
        width = max(map(len, self.header))
        *upper, last = (row + [""] * (width - len(row)) for row in self.header)
        for row in upper:
            for at in range(1, width):
                row[at] = row[at] or row[at - 1]
        return [list(column) for column in zip(*upper, last, strict=True)]

    def _add(self, station: str, labels: list[str], text: str, row: int, column: int) -> None:
        line = " ".join(filter(None, map(line_name, dict.fromkeys(labels))))
        quantity = next(filter(None, map(quantity_of, labels[::-1])), None)
        if quantity is None:
            labels, quantity = [self.topic, *labels], quantity_of(self.topic)
        line = "" if quantity == "x" else line
        self.plan.entries.append(
            Entry(station, line, quantity, " ".join(labels), text, row, column)
        )


def _is_station(cell: str) -> bool:
    """Such as "Sta 3"."""
    return (title := block_title(cell)) is not None and not title[1]


def _heads_stations(heading: list[str]) -> bool:
    return any(map(says_station, heading)) and not kind_of(line_name(heading[-1]))


def _are_headings(cells: list[str], stations: bool = True) -> bool:
    if stations and all(not line_name(cell) for cell in cells):
        return True  # A row of units.
    return any(
        quantity_of(cell) or kind_of(line_name(cell)) or (stations and says_station(cell))
        for cell in cells
        if len(cell) < 50
    )


def _is_remark(filled: list[str]) -> bool:
    if len(filled) == 1 or not any(map(is_value, filled)) or filled[0].startswith("# "):
        return True
    return "spac" in filled[0].lower() or "interval" in filled[0].lower()
