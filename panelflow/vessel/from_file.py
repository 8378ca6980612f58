"""The bodies in a hull file, afloat as its [[body]] table says.

The file is repaired once, on a level keel. Changes, trim and other draughts then move its points.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.case.bodies import Changes, FileBody, MeshBody
from panelflow.case.file_body import FileKeys
from panelflow.errors import InputError
from panelflow.geometry.changes.moving import stretching, waterline_shift
from panelflow.geometry.clipping import without_unused
from panelflow.geometry.hydrostatics import hydrostatics
from panelflow.geometry.surface import Move
from panelflow.hull_files.contents import stamp_of
from panelflow.hull_files.floating import level_for, trim_for
from panelflow.hull_files.loading import (
    CleanHull,
    RawHull,
    clean_hull,
    explained,
    outer_skin,
    placed_hull,
    read_hull,
)
from panelflow.hull_files.plausibility import displacement_doubts, flooding
from panelflow.hull_files.readers.soup import Soup, Unreadable, from_polygons
from panelflow.vessel.placing import Afloat, Parts, changed, deck_edge_is_wet, trim_of, turning

# Of the length: how far the water may rise or fall on panels and a transom found at another level.
_MOST_SHIFT = 0.02
_DEEPEST = 10  # Lengths under water: beyond that a body makes no waves at any usual speed.
_LEVEL_KEYS = ("waterline", "draught", "displacement", "draught_aft", "draught_fore", "z")


@dataclass(frozen=True, eq=False)
class _Repaired:
    raw: RawHull
    clean: CleanHull
    afloat: Afloat
    keel: float  # The file's lowest point, from which `draught` is measured.


def load_hull(spec: FileBody, parent: FileBody, density: float) -> Parts:
    """With the repairs and panels of `parent`, a table for the same file, if it is near enough."""
    stamp = stamp_of(spec.file)
    # Without its name and place in plan, so that a study that moves the hull floats it only once.
    anywhere = {"name": "", "x": 0, "y": 1e-9 if spec.paired else 0.0}
    own, like = (each.model_copy(update=anywhere) for each in (spec, parent))
    clean, afloat, remarks = _load(own, like, density, stamp)
    if spec.y and any(afloat.offsets):
        raise InputError(f"{spec.file}: it holds a pair of hulls already. Remove the key y.")
    bodies = afloat.bodies(spec)
    repairs = [*remarks, *clean.repairs] + [
        f"'{body.name}' is wholly under water, and is solved as a submerged body"
        for body in bodies
        if not body.pierces
    ]
    unexpected = _weight_doubts(like, density, stamp)
    named = [
        [f"{spec.file.name}: {line}." for line in lines]
        for lines in (repairs, clean.warnings + unexpected, clean.doubts + unexpected)
    ]
    return Parts(bodies, *named)


@lru_cache(maxsize=4)
def _load(
    spec: FileBody, parent: FileBody, density: float, stamp: object
) -> tuple[CleanHull, Afloat, list[str]]:
    reading = set(FileKeys.model_fields) - {"scale"}
    if _only(spec, *reading) != _only(parent, *reading):
        parent = spec
    repaired = _repaired(_level_keel(parent), density, stamp)
    with explained(repaired.raw):
        level_keel = _changed(_at_own_level(repaired, spec, parent, density), spec, density)
        afloat, trim = _trimmed(level_keel, spec, density)
        clean = repaired.clean
        if not _fits_its_panels(afloat):
            if _level_keel(parent) != _level_keel(spec):
                return _load(spec, spec, density, stamp)
            clean, afloat = _repaired_again(repaired, afloat, spec, density)
    remarks = []
    if spec.lcg is not None:
        remarks.append(f"trimmed by {math.degrees(trim):.3f} degrees (bow up) to suit lcg")
    if spec.displacement:
        remarks.append(f"floats at a draught of {afloat.level + spec.z - afloat.keel:.4g} m")
    return clean, afloat, remarks


def _weight_doubts(spec: FileBody, density: float, stamp: object) -> list[str]:
    """Of the file as it is loaded, before any change of shape."""
    if spec.expected_displacement is None:
        return []
    spec = spec.model_copy(update=Changes().model_dump())
    volume = hydrostatics(_load(spec, spec, density, stamp)[1].bodies(spec)).volume_m3
    return displacement_doubts(spec, volume * density / 1000)


def _only(spec: FileBody, *keys: str) -> FileBody:
    """With every other key at its default, but for whether it is one of a pair."""
    shape = ("vertices", "faces") if isinstance(spec, MeshBody) else ("file",)
    return spec.model_construct(
        **{key: getattr(spec, key) for key in (*keys, *shape, "y", "mirrored")}
    )


def _level_keel(spec: FileBody) -> FileBody:
    level_keel = _only(spec, *FileKeys.model_fields, *_LEVEL_KEYS)
    draught = spec.mean_draught or spec.draught
    return level_keel.model_copy(
        update={"draught": draught, "draught_aft": None, "draught_fore": None}
    )


@lru_cache(maxsize=2)
def _read(spec: FileBody, stamp: object) -> RawHull:
    return _raw(spec)


def _raw(spec: FileBody) -> RawHull:
    if not isinstance(spec, MeshBody):
        return read_hull(spec)
    try:
        soup = from_polygons(np.array(spec.vertices), spec.faces)
    except Unreadable as error:
        raise InputError(f"{spec.file}: {error}") from None
    return placed_hull(spec, Soup(*without_unused(soup.vertices, soup.triangles), unit=1.0))


@lru_cache(maxsize=4)
def _repaired(spec: FileBody, density: float, stamp: object) -> _Repaired:
    raw = _read(_only(spec, *FileKeys.model_fields), stamp)
    keel = float(raw.vertices[:, 2].min())
    with explained(raw):
        level = _level_by_keys(spec, keel)
        if spec.displacement:
            level = level_for(*_rough_skin(raw, spec, density))
        return _Repaired(raw, *_cleaned(raw, spec, level, density), keel)


def _level_by_keys(spec: FileBody, keel: float) -> float:
    draught = spec.mean_draught or spec.draught
    return keel + draught if draught else spec.waterline or 0.0


def _rough_skin(raw: RawHull, spec: FileBody, density: float) -> tuple[Floats, Ints, float]:
    """Its vertices and triangles, and the volume that they must displace."""
    keel, top = raw.vertices[:, 2].min(), raw.vertices[:, 2].max()
    # Cleaning needs a water level, so a first pass takes one that is safely below the deck.
    skin = outer_skin(raw, keel + 0.3 * (top - keel))
    return skin.vertices, skin.triangles, _volume(spec, density, skin.half)


def _volume(spec: FileBody, density: float, half: bool) -> float:
    copies = (2 if half else 1) * (2 if spec.paired else 1)
    return 1000 * (spec.displacement or 0.0) / density / copies


def _cleaned(
    raw: RawHull, spec: FileBody, level: float, density: float
) -> tuple[CleanHull, Afloat]:
    """`level` is where the keys put the water before the key z lifts the hull."""
    flooded = "" if spec.displacement else flooding(spec, raw.vertices, level)
    skin = None
    if spec.displacement:
        skin = outer_skin(raw, level)
        level = level_for(skin.vertices, skin.triangles, _volume(spec, density, skin.half))
    level -= spec.z
    _check_wet(raw.vertices, level)
    try:
        if skin is None or spec.z:
            skin = outer_skin(raw, level)
        clean = clean_hull(raw, skin, level)
    except Unreadable:
        if flooded:  # Its open deck would be reported as a hole.
            raise Unreadable(f"{flooded}.") from None
        raise
    if flooded:  # A closed body may be meant to run submerged, but hardly a length down.
        lengths_down = (level - raw.vertices[:, 2].max()) / np.ptp(raw.vertices[:, 0])
        if lengths_down > _DEEPEST:
            raise Unreadable(f"{flooded}.")
        doubts = [flooded, *clean.doubts] if lengths_down > 1 else clean.doubts
        clean = replace(clean, warnings=[flooded, *clean.warnings], doubts=doubts)
    surfaces, offsets = zip(*clean.hulls, strict=True)
    return clean, Afloat(surfaces, offsets, level, level)


def _check_wet(vertices: Floats, level: float) -> None:
    keel, top = vertices[:, 2].min(), vertices[:, 2].max()
    if level - keel < 2e-4 * np.ptp(vertices[:, 0]):
        raise Unreadable(
            f"it is wholly above the water, or all but: it runs from z = {keel:.4g} to {top:.4g} "
            f"m, and still water is at z = {level:.4g}. Set waterline, draught or displacement, "
            "and check the keys up and units."
        )


def _at_own_level(repaired: _Repaired, spec: FileBody, parent: FileBody, density: float) -> Afloat:
    afloat, factor = repaired.afloat, spec.scale / parent.scale
    if _level_keel(spec) == _level_keel(parent):
        return afloat
    afloat = afloat.moved(stretching((factor, factor, factor), 0.0))
    afloat = replace(afloat, offsets=tuple(factor * offset for offset in afloat.offsets))
    if spec.displacement:
        return _floated(afloat, spec, density)
    level = _level_by_keys(spec, factor * repaired.keel) - spec.z
    _check_wet(afloat.surfaces[0].vertices, level)
    return replace(afloat, level=level)


def _changed(afloat: Afloat, spec: FileBody, density: float) -> Afloat:
    try:
        new = changed(afloat, spec)
    except InputError as error:
        raise InputError(f"{spec.file}: {error}") from None
    return afloat if new is afloat else _floated(new, spec, density)


def _together(afloat: Afloat, spec: FileBody, density: float) -> tuple[Floats, Ints, float]:
    """Their vertices and triangles, and the volume that these must displace."""
    if len(afloat.surfaces) > 1 or afloat.offsets[0]:
        return *afloat.mesh(), _volume(spec, density, half=False)
    (hull,) = afloat.surfaces
    return hull.vertices, hull.triangles, _volume(spec, density, hull.half)


def _floated(afloat: Afloat, spec: FileBody, density: float) -> Afloat:
    if not spec.displacement:
        return afloat
    return replace(afloat, level=level_for(*_together(afloat, spec, density)) - spec.z)


def _trimmed(afloat: Afloat, spec: FileBody, density: float) -> tuple[Afloat, float]:
    if spec.lcg is None:
        trim = trim_of(afloat, spec)
    else:
        trim = trim_for(*_together(afloat, spec, density), spec.lcg).trim
    if not trim:
        return afloat, trim
    if spec.lcg is None:
        trimmed = afloat.trimmed(trim)
    else:
        trimmed = replace(afloat, level=afloat.level + spec.z).trimmed(trim, about=spec.lcg)
    return _floated(trimmed, spec, density).with_draughts(afloat, trim), trim


def _fits_its_panels(afloat: Afloat) -> bool:
    limit = _MOST_SHIFT * max(
        np.ptp((each.moved.parent if each.moved else each).vertices[:, 0])
        for each in afloat.surfaces
    )
    shifts = (waterline_shift(surface, afloat.level) for surface in afloat.surfaces)
    return bool(max(shifts) <= limit) and not deck_edge_is_wet(afloat)


def _repaired_again(
    repaired: _Repaired, afloat: Afloat, spec: FileBody, density: float
) -> tuple[CleanHull, Afloat]:
    """The water now reaches what the repair never checked, so repair the hull as it lies."""
    move: Move = afloat.trimming or (lambda points: points)
    raw, level = repaired.raw, afloat.level + spec.z
    if spec.model_dump(include=set(Changes.model_fields)) == Changes().model_dump():
        raw = replace(raw, vertices=move(raw.vertices))
    else:
        vertices, triangles = afloat.mesh()
        raw = replace(raw, vertices=vertices, soup=replace(raw.soup, triangles=triangles))
    clean, fresh = _cleaned(raw, spec, level, density)
    return clean, replace(fresh, trimming=afloat.trimming, draughts=afloat.draughts)


def length_when_turned_first(spec: FileBody, density: float) -> float:
    """The waterline's length as format 1 found it for `lcg`, to the digit: journals hashed it."""
    assert spec.lcg is not None
    raw = _raw(spec)
    vertices, triangles, volume = _rough_skin(raw, spec, density)
    level = level_for(vertices, triangles, volume)
    move = turning(trim_for(vertices, triangles, volume, spec.lcg), level)
    level = level_for(move(vertices), triangles, volume)
    raw = replace(raw, vertices=move(raw.vertices))
    aft, fore = _cleaned(raw, spec, level, density)[1].waterline
    return (fore + spec.x) - (aft + spec.x)
