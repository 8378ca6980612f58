"""A hull file, read, placed, repaired and checked."""

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.case.bodies import FileBody
from panelflow.errors import InputError
from panelflow.geometry.clipping import without_unused
from panelflow.geometry.floating import level_for, trim_for
from panelflow.geometry.guessing import LONGEST_SHIP, guess_axes, rotation
from panelflow.geometry.hydrostatics import buoyancy, wetted
from panelflow.geometry.parts import split_hulls
from panelflow.geometry.readers import read_hull_file
from panelflow.geometry.readers.soup import METRES_PER, Unreadable
from panelflow.geometry.repair.pipeline import Skin, repair
from panelflow.geometry.surface import Body, Surface, area_vectors


@dataclass(frozen=True, eq=False)
class HullFile:
    bodies: list[Body]
    repairs: list[str]
    warnings: list[str]


@dataclass(frozen=True, eq=False)
class _Loaded:
    hulls: list[tuple[Surface, float]]
    level: float
    repairs: list[str]
    warnings: list[str]


def load_hull(spec: FileBody, density: float) -> HullFile:
    stamp = None
    with suppress(OSError, ValueError):  # Reading it reports these.
        stamp = (status := spec.file.stat()).st_mtime_ns, status.st_size
    # Without its name and place in plan, so that a study that moves the hull reads it only once.
    loaded = _load(
        spec.model_copy(update={"name": "", "x": 0, "y": min(spec.y, 1e-9)}), density, stamp
    )
    if spec.y > 0 and any(offset for _, offset in loaded.hulls):
        raise InputError(f"{spec.file}: it holds a pair of hulls already. Remove the key y.")
    # The largest hull comes first, since the first body sets the reference length.
    hulls = sorted(
        loaded.hulls, key=lambda hull: -np.ptp(wetted(hull[0], -loaded.level).vertices[:, 0])
    )
    bodies = [
        Body(
            spec.name + (f" {n + 1}" if n else ""),
            surface,
            (spec.x, spec.y + offset, -loaded.level),
        )
        for n, (surface, offset) in enumerate(hulls)
    ]
    repairs = loaded.repairs + [
        f"'{body.name}' is wholly under water, and is solved as a submerged body"
        for body in bodies
        if not body.pierces
    ]
    named = [
        [f"{spec.file.name}: {line}." for line in lines] for lines in (repairs, loaded.warnings)
    ]
    return HullFile(bodies, *named)


@lru_cache(maxsize=4)
def _load(spec: FileBody, density: float, stamp: object) -> _Loaded:
    soup = read_hull_file(spec.file)
    vertices, triangles = without_unused(soup.vertices, soup.triangles)
    unit = METRES_PER[spec.units] if spec.units else soup.unit or 1.0
    vertices = vertices @ rotation(spec.bow, spec.up).T * (unit * spec.scale)
    size = np.ptp(vertices, axis=0)
    remarks, warnings = [], []
    if size.max() > LONGEST_SHIP:
        warnings.append(
            f'it is {size.max():.5g} m long; if it is not in metres, set units = "mm" or "ft"'
        )
    elif not (spec.units or soup.unit or spec.scale != 1):
        warnings.append(
            f'metres are assumed, which makes it {size.max():.4g} m long; set units = "m" to confirm, or units = "ft" or "mm"'
        )
    try:
        if size.min() <= 1e-7 * size.max() or size.max() < 1e-5:
            raise Unreadable("it is flat or minute, and encloses no volume. Export the whole hull.")
        skin, level = _afloat(spec, vertices, triangles, density, remarks)
        hulls, finishing = split_hulls(skin, level)
        warnings += _looks_wrong(hulls, level)
    except Unreadable as error:
        hints = [
            f"Note that {hint}."
            for hint in warnings + _axis_hint(spec, soup.vertices, soup.triangles)
        ]
        raise InputError(" ".join([f"{spec.file}: {error}", *hints])) from None
    if skin.vertices[:, 2].max() > level:
        finishing.append("clipped at the waterline")
    return _Loaded(hulls, level, [*remarks, *skin.repairs, *finishing], warnings)


def _afloat(
    spec: FileBody, vertices: Floats, triangles: Ints, density: float, remarks: list[str]
) -> tuple[Skin, float]:
    """The clean skin, and the z of still water in its axes."""
    keel, top = vertices[:, 2].min(), vertices[:, 2].max()
    level = keel + spec.draught if spec.draught else spec.waterline or 0.0
    if spec.displacement:
        # Cleaning needs a water level, so a first pass takes one that is safely below the deck.
        skin = repair(vertices, triangles, keel + 0.3 * (top - keel), spec.y > 0)
        copies = (2 if skin.half else 1) * (2 if spec.y > 0 else 1)
        volume = 1000 * spec.displacement / density / copies
        level = level_for(skin.vertices, skin.triangles, volume)
        if spec.lcg is not None:
            turn = trim_for(skin.vertices, skin.triangles, volume, spec.lcg)
            vertices = turn.apply(vertices - np.array([0, 0, level]))
            level = level_for(
                turn.apply(skin.vertices - np.array([0, 0, level])), skin.triangles, volume
            )
            remarks.append(f"trimmed by {np.degrees(turn.trim):.3f} degrees (bow up) to suit lcg")
        skin = repair(vertices, triangles, level, spec.y > 0)
        level = level_for(skin.vertices, skin.triangles, volume)
        remarks.append(f"floats at a draught of {level - skin.vertices[:, 2].min():.4g} m")
    level -= spec.z
    if level - vertices[:, 2].min() < 2e-4 * np.ptp(vertices[:, 0]):
        raise Unreadable(
            f"it is wholly above the water, or all but: it runs from z = {keel:.4g} to {top:.4g} m, "
            f"and still water is at z = {level:.4g}. Set waterline, draught or displacement, and "
            "check the keys up and units."
        )
    if spec.displacement and not spec.z:
        return skin, level
    return repair(vertices, triangles, level, spec.y > 0), level


def _axis_hint(spec: FileBody, vertices: Floats, triangles: Ints) -> list[str]:
    if np.ptp(vertices, axis=0).min() <= 0:
        return []
    bow, up = guess_axes(vertices, triangles)
    if bow[1] == spec.bow[1] and up == spec.up:
        return []
    return [f'its shape suggests bow = "{bow}" and up = "{up}"']


def _looks_wrong(hulls: list[tuple[Surface, float]], level: float) -> list[str]:
    skins = [wetted(surface, -level) for surface, _ in hulls]
    skin = max(skins, key=lambda each: np.ptp(each.vertices[:, 0]))
    afloat, areas = (
        buoyancy(skin.vertices, skin.triangles),
        area_vectors(skin.vertices, skin.triangles),
    )
    size = np.ptp(skin.whole().vertices, axis=0)
    if afloat.volume <= 1e-3 * size.prod():
        raise Unreadable("it encloses no volume under water. Export the hull's whole surface.")
    warnings = []
    if size[0] < size[1:].max():
        warnings.append(
            'it is shorter than it is wide or deep; check the key bow, such as bow = "+y"'
        )
    waterplane, moment, _ = afloat.waterplane
    plan = -areas[areas[:, 2] < 0, 2].sum()
    if waterplane < 0.1 * plan:
        return warnings
    x = skin.vertices[skin.vertices[:, 2] == 0, 0]
    if len(x) and moment / waterplane > (x.min() + x.max()) / 2 + 0.012 * np.ptp(x):
        warnings.append(
            'its waterline is fuller forward than aft; if it runs stern first, reverse the key bow (bow = "-x" for most such files)'
        )
    lowest = skin.vertices[skin.triangles, 2].max(axis=1) < -0.9 * size[2]
    if -areas[lowest, 2].sum() > 0.97 * plan or waterplane < 0.8 * plan:
        warnings.append(
            'its bottom is as wide as a deck; if it is upside down, reverse the key up (up = "-z" for most such files)'
        )
    return warnings
