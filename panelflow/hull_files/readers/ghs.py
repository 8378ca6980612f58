"""GHS geometry files. Shapes are sections in feet; components place them; parts gather those.

x grows aft, y to starboard and z upward. A name means the last thing so named above it.
"""

from dataclasses import dataclass, replace

import numpy as np

from panelflow.arrays import Floats
from panelflow.hull_files.readers.layers import Piece, chosen
from panelflow.hull_files.readers.sections import skin_through
from panelflow.hull_files.readers.soup import (
    METRES_PER,
    LeftOut,
    Soup,
    Unreadable,
    cut_short,
    joined,
    numbers,
)
from panelflow.hull_files.readers.source import Source
from panelflow.storage.files import decode

Sections = list[tuple[float, Floats]]
_TANK, _SAIL = 4, 10  # The lowest type numbers of parts that hold a load, and that catch wind.


@dataclass(frozen=True, eq=False)
class _Component:
    name: str
    side: int  # 1 as drawn, -1 with y negated, 0 with its mirror image too.
    effectiveness: float
    shift: Floats
    sections: Sections

    def corners(self) -> Floats:
        points = np.vstack([np.insert(yz, 0, x, axis=1) for x, yz in self.sections])
        sides = [self.side] if self.side else [1, -1]
        return np.vstack([points * np.array([1, side, 1]) for side in sides]) + self.shift


@dataclass(frozen=True, eq=False)
class _Part:
    name: str
    kind: int
    components: list[_Component]


def read_ghs(source: Source) -> Soup:
    if (source.keys.bow[1], source.keys.up) != ("x", "+z"):
        raise Unreadable('a GHS file runs along x, with z up. Set bow = "-x" or "+x", and no up.')
    try:
        parts = _parts(_records(decode(source.data)))
    except (IndexError, KeyError, ValueError, OverflowError):
        raise cut_short("a shape, component or part is incomplete") from None
    displacers = [part for part in parts if part.kind < _TANK]
    if not displacers:
        raise Unreadable("none of its parts displaces water (type 1). Export the hull with it.")
    pieces = [
        Piece(
            part.name, joined([_skin(each) for each in part.components if each.effectiveness > 0])
        )
        for part in displacers
    ]
    soup = chosen(pieces, source.keys.layers, "part")
    left_out = soup.left_out + _deductions(displacers) + _not_displacing(parts)
    return replace(soup, unit=METRES_PER["ft"], left_out=left_out, stands_by="format", bow="-x")


def _records(text: str) -> list[list[str]]:
    records: list[list[str]] = [[]]
    for line in (line.strip(" \t\x1a") for line in text.split("\n")):
        if line == "****":
            return records[1:]
        if line in ("*", "**", "***") or (line.startswith("*CRT") and len(records) > 1):
            records.append([line])
        elif not line.startswith("\\"):
            records[-1].append(line)
    raise cut_short("a GHS geometry file ends with a line of four stars")


def _parts(records: list[list[str]]) -> list[_Part]:
    shapes: dict[str, Sections] = {}
    components: dict[str, _Component] = {}
    parts = []
    for mark, *record in records:
        lines = [line for line in record if line]
        if mark == "*":
            shapes[lines[0]] = _sections(lines[1:])
        elif mark == "**":
            name, side, effectiveness, shift, shape = lines[:5]
            place = int(float(side)), float(effectiveness), _values(shift, 3)
            components[name] = _Component(name, int(np.sign(place[0])), *place[1:], shapes[shape])
        elif mark == "***":
            # The fluid's name may be blank.
            kind, _, _, count, *names = lines[2 if record[1] else 1 :]
            named = [components[names[at]] for at in range(int(count))]
            parts.append(_Part(lines[0].partition("\\")[0].strip(), int(kind), named))
    if parts:
        return parts
    # A file of bare shapes, as some programs write it: the first is the hull.
    bare = [_Component(name, 0, 1, np.zeros(3), shape) for name, shape in shapes.items()]
    return [
        _Part(each.name, _TANK if at else 1, [each])
        for at, each in enumerate(list(components.values()) or bare)
    ]


def _values(line: str, count: int) -> Floats:
    """The first so many. A point may go on with a surface code, a radius and a line's name."""
    values = numbers(line.replace(",", " ").split()[:count], "a line")
    if len(values) < count or not (np.abs(values) < 1e12).all():
        raise cut_short(f"the line {line[:40]!r} should start with {count} ordinary numbers")
    return values


def _sections(lines: list[str]) -> Sections:
    sections, at = [], 1
    for _ in range(max(int(lines[0]), 1)):
        x, count = _values(lines[at], 2)
        if not 1 <= count < len(lines) - at:
            raise cut_short(f"the section at {x:g} lacks some of its points")
        points = np.array([_values(line, 2) for line in lines[at + 1 : at + 1 + int(count)]])
        sections.append((float(x), points))
        at += 1 + int(count)
    return sections


def _skin(component: _Component) -> Soup:
    """Mirrored about the shape's own origin, and only then shifted."""
    y = np.concatenate([points[:, 0] for _, points in component.sections])
    # A shape drawn right round the centreline is symmetric too, whatever its side says.
    on_centreline = component.shift[1] == 0 and abs(y.min() + y.max()) < 0.01 * np.ptp(y)
    # Side 0 doubles a shape that stands clear of its origin, as the hulls of a catamaran do.
    apart = component.side == 0 and _stands_clear(component.sections)
    symmetric = (component.side == 0 or on_centreline) and not apart
    soup = skin_through(component.sections, fair=False, closed=not symmetric)
    soup = soup.with_mirror_image(1) if symmetric or apart else soup
    matrix = np.diag([1.0, component.side or 1, 1, 1])
    matrix[:3, 3] = component.shift
    return soup.placed(matrix)


def _stands_clear(sections: Sections) -> bool:
    """Whether it is a ring away from y = 0. Ends that do not meet are joined to their images."""
    y = np.abs(np.concatenate([points[:, 0] for _, points in sections]))
    widest = max((points for _, points in sections), key=lambda points: np.ptp(points[:, 0]))
    closed = np.abs(widest[0] - widest[-1]).max() < 0.01 * np.ptp(widest[:, 0])
    return bool(y.min() > 0.02 * y.max() and closed)


def _box(components: list[_Component]) -> Floats:
    return np.ptp(np.vstack([each.corners() for each in components]), axis=0)


def _deductions(displacers: list[_Part]) -> tuple[LeftOut, ...]:
    """A thruster's tunnel changes little. A well or a propeller's tunnel changes the hull."""
    components = [each for part in displacers for each in part.components]
    voids = [each for each in components if each.effectiveness <= 0]
    if voids and sum(_box([each]).prod() for each in voids) > 0.01 * _box(components).prod():
        raise Unreadable(
            f"the hull has a large deducted component, '{voids[0].name}'. Export it as STL."
        )
    return tuple(LeftOut(f"the deducted component '{each.name}'", _box([each])) for each in voids)


def _not_displacing(parts: list[_Part]) -> tuple[LeftOut, ...]:
    left_out = []
    for what, kinds in (("tanks", range(_TANK, _SAIL)), ("windage parts", range(_SAIL, 10**9))):
        if alike := [part for part in parts if part.kind in kinds and part.components]:
            names = ", ".join(part.name for part in alike[:6]) + (
                " and more" if len(alike) > 6 else ""
            )
            box = _box([each for part in alike for each in part.components])
            left_out.append(LeftOut(f"the {what} {names}", box, "note"))
    return tuple(left_out)
