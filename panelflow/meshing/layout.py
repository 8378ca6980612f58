"""The plan of a free-surface grid: its stations and strips, settled once for each speed."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from panelflow.arrays import Floats
from panelflow.errors import InputError, SolveError
from panelflow.meshing.outline import Outline
from panelflow.meshing.sizing import Sizing


@dataclass(frozen=True)
class Footprint:
    """Where a body lies under water, or may lie in the course of a study."""

    aft: float
    fore: float
    inner: float
    outer: float
    fine: bool = True  # Whether the strips over it are to be narrow.


@dataclass(frozen=True, eq=False)
class Layout:
    """Holds while the hulls sink and trim, so that the grid only stretches."""

    stations: Floats  # Descending x: downstream.
    anchors: tuple[tuple[int, int, bool], ...]  # (station, hull, whether its bow or its stern)
    bow: float  # Of the foremost body.
    stern: float
    sides: tuple[float, float]  # The least and greatest y.
    strips: tuple[
        Floats | None, ...
    ]  # Fractions across the water inboard of each hull, and beyond.
    wake_strips: tuple[int, ...]  # Behind each hull's transom.
    standoffs: tuple[float, ...]  # How far the strips keep from each hull's afterbody.


def plan_layout(
    outlines: Sequence[Outline], footprints: Sequence[Footprint], sizing: Sizing
) -> Layout:
    """`outlines` run to port."""
    fore, aft = max(body.fore for body in footprints), min(body.aft for body in footprints)
    if sizing.up_to_wave:  # These outlines may reach along an overhang.
        aft = min([aft, *(hull.stern for hull in outlines)])
    stations, anchors = _stations(outlines, fore, aft, sizing)
    abeam = sizing.abeam(fore - stations[-1])
    starboard = 0.0 if sizing.symmetry.is_half else min(b.inner for b in footprints) - abeam
    sides = starboard, max(body.outer for body in footprints) + abeam

    # An overhang meets the water in a thin wedge, and the flow right beside that is panel noise.
    wedges = [min(hull.flare / 0.6, 1) if sizing.up_to_wave else hull.blunt for hull in outlines]
    standoffs = tuple(0.25 * sizing.cell * wedge for wedge in wedges)
    lanes = [hull.lane(stations, clear) for hull, clear in zip(outlines, standoffs, strict=True)]
    fine_bands = [(low.min(), high.max()) for low, high in lanes]
    fine_bands += [(body.inner, body.outer) for body in footprints if body.fine]

    def width_at(y: Floats) -> Floats:
        gaps = [np.maximum(np.maximum(low - y, y - high), 0) for low, high in fine_bands]
        return sizing.strip_width(np.min(gaps, axis=0))

    def strips_between(low: float, high: float, amid: bool) -> Floats | None:
        if high <= low and sizing.symmetry.is_half:
            return None
        if high <= low:
            raise SolveError(
                "seen from ahead, the waterlines of two hulls overlap at this attitude"
            )
        # Water about y = 0 gets twice what its half would, so a slight heel changes little.
        halves = 2 if amid and low < 0 < high else 1
        return _graded(low, high, width_at, _fewest_strips((high - low) / halves, sizing), halves)

    inboard = [sides[0]] + [float(high.max()) for _, high in lanes]
    outboard = [float(low.min()) for low, _ in lanes] + [sides[1]]
    strips = tuple(
        strips_between(low, high, amid=0 < index < len(lanes) or not lanes)
        for index, (low, high) in enumerate(zip(inboard, outboard, strict=True))
    )
    wake_strips = tuple(
        _wake_strips(hull, high[-1] - low[-1], sizing)
        for hull, (low, high) in zip(outlines, lanes, strict=True)
    )
    return Layout(stations, anchors, fore, aft, sides, strips, wake_strips, standoffs)


def _wake_strips(hull: Outline, width: float, sizing: Sizing) -> int:
    halves, fewest = 2 if hull.astride else 1, 2 if hull.on_centreline or hull.astride else 3
    return halves * max(fewest, round(width / halves / sizing.narrowest_strip))


def check_gaps(outlines: Sequence[Outline], sizing: Sizing) -> None:
    """Strips run the whole length of the grid, so each hull needs a lane of its own."""
    least_gap = 0.01
    inboard_name, inboard_edge = "", 0.0
    for hull in outlines:
        low, high = hull.inner, hull.outer
        if inboard_name:
            names, gap = f"'{inboard_name}' and '{hull.name}'", low.min() - inboard_edge
        else:
            names, gap = f"The two hulls of '{hull.name}'", 2 * low.min()
        faces_its_twin = sizing.symmetry.is_half and not hull.on_centreline
        if gap < least_gap and (inboard_name or faces_its_twin):
            raise InputError(
                f"{names} are too close for a grid between them: seen from ahead, their waterlines "
                f"are {max(gap, 0) * sizing.length:.3g} m apart, and need "
                f"{least_gap * sizing.length:.3g} m. Move them apart with the key y."
            )
        inboard_name, inboard_edge = hull.name, high.max()


def _stations(
    outlines: Sequence[Outline], fore: float, aft: float, sizing: Sizing
) -> tuple[Floats, tuple[tuple[int, int, bool], ...]]:
    """Even cells between the hulls' ends, which lie on stations; longer ones ahead and astern."""
    ends = [(hull.stern, index, False) for index, hull in enumerate(outlines)]
    ends.sort(key=lambda end: outlines[end[1]].transom is None)
    ends += [(hull.bow, index, True) for index, hull in enumerate(outlines)]
    kept: list[tuple[float, int, bool]] = []
    for end in ends:
        if all(abs(end[0] - other[0]) > 0.6 * sizing.cell for other in kept):
            kept.append(end)
    kept.sort(reverse=True)

    marks = [end[0] for end in kept] or [fore, aft]
    middle, anchors = [marks[0]], [0]
    for start, stop in pairwise(marks):
        count = max(1, round((start - stop) / sizing.cell))
        middle.extend(np.linspace(start, stop, count + 1)[1:])
        anchors.append(len(middle) - 1)
    ahead = (
        marks[0]
        + _outward(fore - marks[0], sizing.ahead, sizing.longest_cell_ahead, 0.12, sizing)[::-1]
    )
    astern = marks[-1] - _outward(
        marks[-1] - aft, sizing.astern, sizing.longest_cell_astern, 0.06, sizing
    )
    placed = tuple(
        (len(ahead) + at, end[1], end[2]) for at, end in zip(anchors, kept, strict=False)
    )
    return np.concatenate([ahead, middle, astern]), placed


def _outward(even: float, beyond: float, longest: float, growth: float, sizing: Sizing) -> Floats:
    """Distances to stations: even cells past the last body, then ones that lengthen slowly."""
    distances, step = [0.0], sizing.cell
    while distances[-1] < even + beyond - 1e-9:
        if distances[-1] > even + 0.1:
            step = min(step * (1 + growth / sizing.refinement), longest)
        distances.append(distances[-1] + step)
    return np.array(distances[1:])


def _fewest_strips(width: float, sizing: Sizing) -> int:
    """Three, unless they would be so narrow that the raised sources could not tell them apart."""
    return int(np.clip(width / (0.5 * sizing.narrowest_strip), 1, 3))


def _graded(
    low: float, high: float, width_at: Callable[[Floats], Floats], at_least: int, halves: int
) -> Floats:
    """Fractions from `low` to `high` whose steps follow the wanted width."""
    fractions = np.linspace(0, 1, 2001)
    density = (high - low) / width_at(low + (high - low) * (fractions[1:] + fractions[:-1]) / 2)
    count = np.concatenate([[0], np.cumsum(density)]) / len(density)
    steps = halves * max(at_least, math.ceil(count[-1] / halves - 0.2))
    return np.interp(np.linspace(0, count[-1], steps + 1), count, fractions)
