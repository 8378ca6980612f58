"""Offsets as boat plans print them: the heights and half-breadths of named lines, by station."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from panelflow.arrays import Floats
from panelflow.case.file_body import FileKeys
from panelflow.hull_files.readers.offset_headings import unit_of
from panelflow.hull_files.readers.offset_margins import stated_unit
from panelflow.hull_files.readers.offset_points import skin_through_points
from panelflow.hull_files.readers.offset_ratios import check_not_ratios
from panelflow.hull_files.readers.offset_slips import check_one_unit, check_outliers, pits
from panelflow.hull_files.readers.offset_stations import Stations, stations_at
from panelflow.hull_files.readers.plan_cells import Notation, is_gap
from panelflow.hull_files.readers.plan_labels import kind_of, runs_aft, runs_down, stated_spacing
from panelflow.hull_files.readers.plan_layout import Entry, Plan
from panelflow.hull_files.readers.plan_lines import Lines, skin_of_lines
from panelflow.hull_files.readers.soup import LeftOut, Soup, Unreadable

_NAMES = {"y": "half-breadths", "z": "heights"}
_BOW, _STERN = {"stem", "bow", "fp"}, {"transom", "stern", "ap"}


def read_plan(plan: Plan, keys: FileKeys) -> Soup:
    if (keys.bow[1], keys.up[1]) != ("x", "z"):
        raise Unreadable(
            'a plan has its stations along x and its heights along z. Set bow to "+x" or "-x", '
            'and up to "+z", or to "-z" if its heights run downward.'
        )
    entries, left_out = _of_the_hull(plan)
    lengths = _Lengths(entries, "\n".join(plan.remarks))
    stations = list(dict.fromkeys(each.station for each in entries if not is_gap(each.text)))
    entries = [each for each in entries if each.station in stations]
    placed = _positions(stations, entries, lengths, plan.station_label, keys)
    breadths = np.array([lengths[each] for each in entries if each.quantity == "y"])
    check_not_ratios([each.label for each in entries], lengths.remarks, placed.x, breadths, keys)
    entries = [each for each in entries if each.quantity != "x"]
    if all(each.line for each in entries):
        soup = _through_lines(entries, lengths, stations, placed.x, keys)
    else:
        soup = _through_points(entries, lengths, dict(zip(stations, placed.x, strict=True)), keys)
    return replace(
        soup,
        unit=lengths.unit,
        warnings=placed.warnings + soup.warnings,
        doubts=placed.doubts + soup.doubts,
        left_out=left_out,
        stands_by="keys",
    )


def _of_the_hull(plan: Plan) -> tuple[list[Entry], tuple[LeftOut, ...]]:
    """Without waterlines, buttocks, the deck's crown and whatever else is no line of the shell."""
    quantities: dict[str, set[str | None]] = defaultdict(set)
    for each in plan.entries:
        if not is_gap(each.text):
            quantities[each.line].add(each.quantity)
    if "plane" in plan.kinds and "chine" not in plan.kinds:
        raise Unreadable(
            "it gives its sections by waterlines and buttocks, and has no chine. Give the "
            "half-breadths alone, headed by each waterline's height; or columns x, y and z."
        )
    others = [
        name
        for name, given in quantities.items()
        if name
        and kind_of(name) in ("plane", "crown", None)
        and (kind_of(name) or not given >= {"y", "z"})
    ]
    entries = [each for each in plan.entries if each.line in quantities and each.line not in others]
    for each in entries:
        if not each.station:
            raise Unreadable(f"{each.place}: {each.text!r} belongs to no station. Check its row.")
        if each.quantity is None:
            raise Unreadable(
                f"{each.place}: nothing says whether '{each.line}' holds heights or half-breadths. "
                "Put one of those words in its label, or ahead of its group."
            )
    if not any(each.quantity == "y" for each in entries):
        raise Unreadable("it has no half-breadths. Give them under that heading, by line.")
    return entries, tuple(
        LeftOut(f"the offsets of '{name}', which is no line of the shell", "one line")
        for name in others
    )


class _Lengths:
    """The entries' values, all in one unit: `unit`, in metres, if the table shows it."""

    def __init__(self, entries: list[Entry], remarks: str) -> None:
        self.remarks = remarks
        labels = " ".join({each.label for each in entries})
        self._notation = Notation.of([each.text for each in entries], f"{remarks} {labels}")
        read = {each: self._read(each.text, each.place) for each in entries}
        marked = [each for each in entries if read[each][1] and each.quantity != "x"]
        labelled = {each.label: _unit_in(each.label) for each in entries}
        offsets = [labelled[each.label] for each in entries if each.quantity != "x"]
        self.unit = (
            (read[marked[0]][1] if marked else None)
            or next(filter(None, offsets), None)
            or stated_unit(remarks)
            or next(filter(None, (unit for _, unit in read.values())), None)
        )
        self._values = {}
        for each, (value, own) in read.items():
            if marked and not own and each.quantity != "x" and abs(value) > 0:
                raise Unreadable(
                    f"{each.place}: {each.text!r} is a plain number, where others are written as "
                    f"{marked[0].text}. Write them all one way."
                )
            self._values[each] = self._converted(value, own or labelled[each.label])

    def __getitem__(self, entry: Entry) -> float:
        return self._values[entry]

    def spacing(self) -> float | None:
        """Of the stations, from a remark such as "Stations spaced 2-0-0 apart"."""
        if text := stated_spacing(self.remarks):
            return self._converted(*self._read(text, "the stations' spacing"))
        return None

    def _converted(self, value: float, own: float | None) -> float:
        return value * own / self.unit if own and self.unit else value

    def _read(self, text: str, place: str) -> tuple[float, float | None]:
        try:
            return self._notation.length(text)
        except ValueError as error:
            raise Unreadable(f"{place}: {text[:40]!r} {error}.") from None

    def of_station(self, name: str) -> tuple[float, bool]:
        """The number in its name, and whether that is plainly a length."""
        try:
            value, own = self._notation.length(name)
        except ValueError:
            return np.nan, False
        return self._converted(value, own), own is not None


def _unit_in(label: str) -> float | None:
    return None if re.search("eighth|sixteenth", label, re.I) else unit_of([label])


def _positions(
    stations: list[str], entries: list[Entry], lengths: _Lengths, heading: str, keys: FileKeys
) -> Stations:
    given = [each for each in entries if each.quantity == "x" and not is_gap(each.text)]
    if given and keys.station_spacing:
        raise Unreadable(f"{given[0].place} places a station. Remove station_spacing.")
    if given:
        at: dict[str, float] = {}
        for each in given:
            if at.setdefault(each.station, lengths[each]) != lengths[each]:
                raise Unreadable(f"{each.place}: station {each.station} has a position already.")
        placed, heading = (
            Stations(np.array([at.get(name, np.nan) for name in stations])),
            given[0].label,
        )
    else:
        placed = _by_their_names(stations, lengths, heading, keys)
    for name in np.array(stations)[np.isnan(placed.x)][:1]:
        raise Unreadable(
            f"nothing says where the station '{name}' lies. Give each station's position, "
            'labelled such as "From transom".'
        )
    x = placed.x.round(9)
    if len(np.unique(x)) < max(len(x), 2):
        raise Unreadable("it needs two or more stations, each at its own position.")
    aft = runs_aft(heading)
    for station, is_bow in ((stations[x.argmin()], True), (stations[x.argmax()], False)):
        if station in _BOW | _STERN:
            aft = (station in _BOW) == is_bow
    # Where the table says which end is the bow, that end goes where the key bow expects it.
    return replace(placed, x=-x if aft == (keys.bow == "+x") else x)


def _by_their_names(
    stations: list[str], lengths: _Lengths, heading: str, keys: FileKeys
) -> Stations:
    values, are_lengths = zip(*map(lengths.of_station, stations), strict=True)
    numbers = np.array(values)
    if any(are_lengths) or np.isnan(numbers).any():
        return Stations(numbers)
    if not keys.station_spacing and (spacing := lengths.spacing()):
        return Stations(numbers * spacing)
    is_distance = runs_aft(heading) is not None or bool(_unit_in(heading))
    placed = stations_at(numbers, "x" if is_distance else "station", keys, lengths.unit)
    if is_distance or keys.station_spacing or placed.doubts:
        return placed
    warning = (
        f"its stations {numbers.min():g} to {numbers.max():g} are taken for distances; if they "
        "are only numbers, set station_spacing"
    )
    return replace(placed, warnings=(warning,))


def _signed(entry: Entry, lengths: _Lengths) -> float:
    if entry.quantity == "y" and lengths[entry] < 0:
        raise Unreadable(f"{entry.place}: a half-breadth cannot be negative.")
    return -lengths[entry] if entry.quantity == "z" and runs_down(entry.label) else lengths[entry]


def _through_lines(
    entries: list[Entry], lengths: _Lengths, stations: list[str], x: Floats, keys: FileKeys
) -> Soup:
    names = list(dict.fromkeys(each.line for each in entries))
    stations, x = [stations[at] for at in np.argsort(x)], np.sort(x)
    cells: dict[tuple[int, int, int], Entry] = {}
    points = np.full((len(x), len(names), 2), np.nan)
    for each in entries:
        index = stations.index(each.station), names.index(each.line), int(each.quantity == "z")
        if cells.setdefault(index, each) is not each:
            raise Unreadable(
                f"{each.place}: the {_NAMES[str(each.quantity)]} of '{each.line}' at station "
                f"{each.station} are given twice. Check the labels."
            )
        points[index] = _signed(each, lengths)
    for line, axis in np.argwhere(np.isnan(points).all(axis=0)):
        if axis or not (kind_of(names[line]) == "keel" or names[line] == "bottom"):
            raise Unreadable(
                f"the line '{names[line]}' has no {_NAMES['yz'[axis]]}. Add them, under that name."
            )
        points[:, line, 0] = 0
    doubts = _slips(points, cells)
    check_one_unit(x, points[..., 0], points[..., 1][~np.isnan(points[..., 1])])
    upright = np.array([1, 1 if keys.up == "+z" else -1])
    _check_upright(names, points[..., 1] * upright[1], keys)
    soup = skin_of_lines(Lines(names, stations, x, points * upright))
    gaps = int(np.isnan(points).any(axis=2).sum())
    return replace(
        soup.placed(np.diag([1, *upright, 1])),
        doubts=doubts,
        notes=(f"faired its lines through the gaps in {gaps} places",) if gaps else (),
    )


def _slips(points: Floats, cells: dict[tuple[int, int, int], Entry]) -> tuple[str, ...]:
    """A line is fair, so each offset lies near the straight line between its neighbours."""
    size = np.nanmax(points, axis=(0, 1)) - np.nanmin(points, axis=(0, 1))
    before, here, after = points[:-2], points[1:-1], points[2:]
    beyond = np.maximum(here - np.maximum(before, after), np.minimum(before, after) - here)
    return tuple(
        f"at {cells[at + 1, line, axis].place}, {cells[at + 1, line, axis].text} is far from its "
        "neighbours along the line; check it against the plan"
        for at, line, axis in np.argwhere(beyond > 0.3 * size)[:3]
    )


def _check_upright(names: list[str], z: Floats, keys: FileKeys) -> None:
    is_sheer = np.array([kind_of(name) == "sheer" for name in names])
    if (
        is_sheer.any()
        and not is_sheer.all()
        and np.nanmean(z[:, is_sheer]) < np.nanmean(z[:, ~is_sheer])
    ):
        raise Unreadable(
            "its sheer lies below its other lines, so its heights run the other way. Set up = "
            f'"{"-z" if keys.up == "+z" else "+z"}".'
        )


def _through_points(
    entries: list[Entry], lengths: _Lengths, x: dict[str, float], keys: FileKeys
) -> Soup:
    """Blocks whose points are not all named."""
    rows: dict[object, dict[str | None, Entry]] = defaultdict(dict)
    by_rows = len({(each.row, each.quantity) for each in entries}) == len(entries)
    for each in entries:
        point = each.row if by_rows else (each.station, each.column)
        if rows[point].setdefault(each.quantity, each) is not each:
            raise Unreadable(f"{each.place}: it belongs to no named line. Label it, as 'Chine'.")
    for row in rows.values():
        if len(row) < 2 or any(is_gap(each.text) for each in row.values()):
            place = next(iter(row.values())).place
            raise Unreadable(f"{place}: a point needs a half-breadth and a height.")
    across, up = ([row[axis] for row in rows.values()] for axis in "yz")
    y, z = (
        np.array([lengths[each] for each in across]),
        np.array([_signed(each, lengths) for each in up]),
    )
    check_outliers(np.abs(y[:, None]), lambda row, _: f"{keys.file}: {across[row].place}")
    check_outliers(np.abs(z[:, None]), lambda row, _: f"{keys.file}: {up[row].place}")
    soup = skin_through_points(np.array([x[each.station] for each in across]), y, z, keys)
    return replace(soup, doubts=pits(np.abs(y[:, None]), lambda row, _: f": {across[row].place}"))
