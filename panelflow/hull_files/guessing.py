"""Guesses at the keys that place a hull file, each tried as `check` would try it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import permutations
from pathlib import Path
from typing import Any

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.case.bodies import FileBody
from panelflow.errors import InputError
from panelflow.hull_files.loading import clean_hull, outer_skin, placed_hull
from panelflow.hull_files.orientation import (
    FAR_LESS,
    Axes,
    judged,
    lies_in_place,
    ranked_axes,
    whole_beam,
)
from panelflow.hull_files.plausibility import LONGEST_SHIP
from panelflow.hull_files.readers import read_hull_file
from panelflow.hull_files.readers.soup import METRES_PER, Soup, Unreadable, rotation
from panelflow.hull_files.readers.source import TABLE_SUFFIXES
from panelflow.hull_files.silhouettes import keel_and_deck, waterplane_share

_AS_IT_LIES = Axes("+x", "+z", 0.0, False)
# Craft with over a quarter of their length in beam are boats, barges and multihulls: under 150 m.
_BEAMY, _LONGEST_BEAMY = 0.25, 150.0


@dataclass(frozen=True)
class Placement:
    units: str | None  # None where the file declares its own.
    bow: str
    up: str
    draught: float | None  # None where z = 0 looks like the waterline.
    unsure: dict[str, str] = field(default_factory=dict)  # The keys in doubt, and why.


def guess_placement(path: Path, works: Callable[[Placement], bool] = lambda _: True) -> Placement:
    """The likeliest that floats with no doubt of its own; or that floats; or the likeliest.

    One that floats must also pass `works`.
    """
    readings = _readings(path)
    tried: list[tuple[bool, Placement]] = []
    for soup, axes in readings:
        if soup.sides.min() <= 0:
            return Placement("m", "+x", "+z", None)  # `check` will say what is wrong with it.
        if axes.likelihood <= readings[0][1].likelihood - FAR_LESS:
            break
        rivals = [other for _, other in readings if other is not axes]
        for guess in _placements(soup, axes, rivals):
            doubts = _new_doubts(path, soup, guess)
            if doubts is not None and not works(guess):
                doubts = None
            if doubts == []:
                return guess
            tried.append((doubts is None, replace(guess, unsure=guess.unsure | _troubled(doubts))))
    return min(tried, key=lambda each: each[0])[1]


def _troubled(doubts: list[str] | None) -> dict[str, str]:
    reason = f"every way that was tried leaves a doubt, as that {doubts[0]}" if doubts else ""
    return dict.fromkeys(("bow", "up"), reason or "it floats in no way that was tried")


def _spec(path: Path, **keys: Any) -> FileBody:
    return FileBody.model_validate({"file": path, **keys})


def _readings(path: Path) -> list[tuple[Soup, Axes]]:
    try:
        soup = read_hull_file(path)
    except InputError:
        is_table = any(suffix.lower() in TABLE_SUFFIXES for suffix in path.suffixes)
        if readings := _table_readings(path) if is_table else []:
            return readings
        raise
    if soup.stands_by == "keys":
        return _table_readings(path)
    if soup.sides.min() <= 0:
        return [(soup, _AS_IT_LIES)]
    if soup.bow is not None:
        return [(soup, Axes(soup.bow, "+z", 0.0, True))]
    return [(soup, axes) for axes in ranked_axes(soup)]


def _table_readings(path: Path) -> list[tuple[Soup, Axes]]:
    """A table's sections are joined up differently for each choice of axes."""
    found = []
    for along, upright in permutations("xyz", 2):
        for up in ("+" + upright, "-" + upright):
            with suppress(InputError):
                soup = read_hull_file(path, _spec(path, bow=along, up=up))
                if soup.sides.min() > 0 and soup.sides.argmax() == "xyz".index(along):
                    found.append((soup, judged(soup, along, up)))
    found.sort(key=lambda each: -each[1].likelihood)
    return found or [(read_hull_file(path), _AS_IT_LIES)]


def _placements(soup: Soup, axes: Axes, rivals: list[Axes]) -> Iterator[Placement]:
    points = soup.vertices @ rotation(axes.bow, axes.up).T
    in_place = (axes.bow, axes.up) == ("+x", "+z") and lies_in_place(soup)
    units, unsure = (None, {}) if soup.unit else _units(points, soup.triangles, in_place)
    if close := [each.up for each in rivals if each.likelihood > axes.likelihood - FAR_LESS]:
        unsure["up"] = f'its shape would also suit up = "{close[0]}"'
    if not axes.bow_is_clear:
        unsure["bow"] = "neither end is plainly the stern"
    elif any(each.up in close and each.bow != axes.bow for each in rivals):
        unsure["bow"] = "that depends on which way is up"
    metres = soup.unit or METRES_PER[str(units)]
    for draught in _draughts(points * metres, soup.triangles, in_place):
        yield Placement(units, axes.bow, axes.up, draught, unsure)


def _units(points: Floats, triangles: Ints, in_place: bool) -> tuple[str, dict[str, str]]:
    """Only size can tell, and a shape fits more than one."""
    length, beam = float(np.ptp(points[:, 0])), whole_beam(points, triangles)
    is_boat = beam > _BEAMY * length and length > _LONGEST_BEAMY and not in_place
    units, other = (
        ("mm", "ft") if length > LONGEST_SHIP else ("mm", "m") if is_boat else ("m", "ft")
    )
    if length * METRES_PER["ft"] > LONGEST_SHIP:
        return units, {}
    sizes = [
        f'{length * METRES_PER[each]:.4g} m long in "{each}"'
        for each in dict.fromkeys([units, other, "mm" if length > 100 else other])
    ]
    return units, {"units": f"the file declares none, and it is {', or '.join(sizes)}"}


def _draughts(points: Floats, triangles: Ints, in_place: bool) -> Iterator[float | None]:
    (x, _, z), (keel, deck) = points.T, keel_and_deck(points, triangles)
    height = float(min(np.ptp(z), 0.12 * np.ptp(x)))  # Without masts and deckhouses.
    fin = keel - float(z.min())  # Or a skeg, a rudder or a dome.
    if fin > 0.15 * height:
        height = min(height, deck - keel)
    else:
        fin = 0.0
    is_deep = z.min() + fin < -0.2 * height and z.max() > -0.01 * height
    is_submerged = -np.ptp(x) < z.max() <= -0.01 * height
    # A shallow hull is told from one on its baseline, with a keel under that, by its waterplane.
    if is_deep or (in_place and (is_submerged or waterplane_share(points, triangles) > 0.4)):
        yield None
    # Shallower, to clear a wet deck or a low sheer; and deeper, to get past a long keel.
    for draught in (fin + 0.45 * height, fin + 0.25 * height, 0.6 * float(np.ptp(z))):
        yield float(f"{draught:.4g}")


def _new_doubts(path: Path, soup: Soup, guess: Placement) -> list[str] | None:
    """Those that the guess adds to the file's own; None if it does not float."""
    try:
        raw = placed_hull(_spec(path, units=guess.units, bow=guess.bow, up=guess.up), soup)
        level = raw.vertices[:, 2].min() + guess.draught if guess.draught else 0.0
        clean = clean_hull(raw, outer_skin(raw, level), level)
    except (Unreadable, InputError):
        return None
    if guess.draught and clean.hulls[0][0].vertices[:, 2].max() < level:
        return None
    return [doubt for doubt in clean.doubts if doubt not in raw.doubts]
