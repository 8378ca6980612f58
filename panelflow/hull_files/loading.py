"""A hull file, read, repaired and checked. `floating` decides where the water lies."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from panelflow.arrays import Floats
from panelflow.case.bodies import FileBody
from panelflow.errors import InputError
from panelflow.geometry.hydrostatics import wetted
from panelflow.geometry.surface import MIRROR, Surface
from panelflow.hull_files.parts import split_hulls
from panelflow.hull_files.plausibility import (
    axis_hints,
    barely_afloat,
    judge_shape,
    size_doubts,
    unit_warnings,
)
from panelflow.hull_files.readers import read_hull_file
from panelflow.hull_files.readers.soup import METRES_PER, Soup, Unreadable, rotation
from panelflow.hull_files.repair.pipeline import Skin, repair


@dataclass(frozen=True, eq=False)
class RawHull:
    spec: FileBody  # Of the keys that place it, only whether y > 0 is kept.
    soup: Soup
    vertices: Floats  # The soup's, in metres, with the bow to +x and z up.
    warnings: list[str]
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class CleanHull:
    hulls: list[tuple[Surface, float]]  # Each about its own centreplane, with that plane's y.
    repairs: list[str]
    warnings: list[str]
    doubts: list[str] = field(default_factory=list)  # Warnings that make every result doubtful.


def read_hull(spec: FileBody) -> RawHull:
    return placed_hull(spec, read_hull_file(spec.file, spec))


def placed_hull(spec: FileBody, soup: Soup) -> RawHull:
    metres = (METRES_PER[spec.units] if spec.units else soup.unit or 1.0) * spec.scale
    vertices = soup.vertices @ rotation(spec.bow, spec.up).T * metres
    size = np.ptp(vertices, axis=0)

    def left_out(weight: str) -> list[str]:
        return [each.told(metres) for each in soup.left_out if each.weight == weight]

    raw = RawHull(
        spec,
        soup,
        vertices,
        [*soup.warnings, *left_out("warning"), *unit_warnings(spec, soup, size.max())],
        [*soup.notes, *left_out("note")],
        [*soup.doubts, *left_out("doubt"), *size_doubts(size.max())],
    )
    with explained(raw):
        if size.min() <= 1e-7 * size.max() or size.max() < 1e-5:
            raise Unreadable("it is flat or minute, and encloses no volume. Export the whole hull.")
    return raw


@contextmanager
def explained(raw: RawHull) -> Iterator[None]:
    """Turns a fault of the hull into a message that names its file and the likely causes."""
    try:
        yield
    except Unreadable as error:
        remarks = raw.doubts + raw.warnings + axis_hints(raw.spec, raw.soup)
        hints = [
            f"Note that {'it ' if each.startswith('left out') else ''}{each}." for each in remarks
        ]
        raise InputError(" ".join([f"{raw.spec.file}: {error}", *hints])) from None


def outer_skin(raw: RawHull, level: float) -> Skin:
    """`level` is the z of still water."""
    return repair(raw.vertices, raw.soup.triangles, level, raw.spec.paired or not raw.spec.mirrored)


def clean_hull(raw: RawHull, skin: Skin, level: float) -> CleanHull:
    parts = split_hulls(skin, level)
    wet = [wetted(part.surface, -level) for part in parts]
    warnings, doubts = judge_shape(raw.spec, raw.soup, parts[0].surface, wet[0])
    whole = np.vstack([skin.vertices, skin.vertices * MIRROR]) if skin.half else skin.vertices
    doubts = doubts or barely_afloat(whole, wet, [part.y > 0 for part in parts])
    repairs = [*raw.notes, *skin.repairs, *(line for part in parts for line in part.repairs)]
    if skin.vertices[:, 2].max() > level:
        repairs.append("clipped at the waterline")
    doubts = [*raw.doubts, *(line for part in parts for line in part.doubts), *doubts]
    warnings += [*skin.warnings, *(line for part in parts for line in part.warnings)]
    if skin.lopsided:
        unlike = f"port and starboard are unlike: they differ {skin.lopsided}, so both are solved"
        # A hull that lies on its side is lopsided too.
        if hints := axis_hints(raw.spec, raw.soup):
            doubts.append(f"{unlike}; but {hints[0]}")
        else:
            warnings.append(unlike)
    hulls = [(part.surface, part.y) for part in parts]
    return CleanHull(hulls, repairs, [*doubts, *raw.warnings, *warnings], doubts)
