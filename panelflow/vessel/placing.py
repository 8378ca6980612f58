"""A body's hulls, changed and trimmed as its keys say. Their points move; nothing is remeshed."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.case.bodies import BodySpec
from panelflow.errors import InputError
from panelflow.geometry.attitude import Attitude
from panelflow.geometry.changes.bulb import bulb_stretching, find_bulb
from panelflow.geometry.changes.lackenby import lackenby
from panelflow.geometry.changes.moving import moved, stretching, supple
from panelflow.geometry.hydrostatics import waterline_ends
from panelflow.geometry.surface import Body, Move, Surface, both_sides, joined
from panelflow.geometry.topology import edges_of


@dataclass(frozen=True, eq=False)
class Parts:
    """Bodies, with what there is to say of their files."""

    bodies: list[Body] = field(default_factory=list)
    repairs: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Afloat:
    """The hulls of one [[body]] table, the longest first, each about its own centreplane."""

    surfaces: tuple[Surface, ...]
    offsets: tuple[float, ...]  # The y of those planes.
    level: float  # The z of still water.
    panelled_at: float  # The level for which their panels are made.
    trimming: Move | None = None
    draughts: tuple[float, float] | None = None

    @property
    def keel(self) -> float:
        return min(float(surface.bounds[0, 2]) for surface in self.surfaces)

    @property
    def waterline(self) -> tuple[float, float]:
        return waterline_ends(Body("", self.surfaces[0], (0, 0, -self.level)))

    def moved(self, move: Move) -> "Afloat":
        return replace(
            self, surfaces=tuple(moved(s, move, self.panelled_at) for s in self.surfaces)
        )

    def trimmed(self, trim: float, about: float | None = None) -> "Afloat":
        """By radians, bow up, about the middle of the waterline or the x that is given."""
        if not trim:
            return self
        (aft, fore), (keel, top) = self.waterline, self.surfaces[0].bounds[:, 2]
        turn = Attitude(trim=trim, pivot=(aft + fore) / 2 if about is None else about)
        height = self.level if self.level <= top else float(keel + top) / 2
        move = turning(turn, height)
        return replace(self.moved(move), level=self.level - height, trimming=move)

    def with_draughts(self, level_keel: "Afloat", trim: float) -> "Afloat":
        """Of the baseline, at the ends of the waterline that it had on a level keel."""
        if not (trim and self.trimming) or self.level > self.surfaces[0].bounds[1, 2]:
            return self
        aft, fore = level_keel.waterline
        ends = np.array([[aft, 0, level_keel.keel], [fore, 0, level_keel.keel]])
        depths = (self.level - self.trimming(ends)[:, 2]) / math.cos(trim)
        return replace(self, draughts=(float(depths[0]), float(depths[1])))

    def mesh(self) -> tuple[Floats, Ints]:
        """Both sides of every hull, as a file would hold them."""
        meshes = []
        for surface, offset in zip(self.surfaces, self.offsets, strict=True):
            whole = surface.whole()
            mesh = whole.vertices + np.array([0, offset, 0]), whole.triangles
            meshes.append(both_sides(*mesh) if offset else mesh)
        return joined(meshes)

    def bodies(self, spec: BodySpec) -> list[Body]:
        return [
            Body(
                spec.name + (f" {n + 1}" if n else ""),
                surface,
                (spec.x, spec.y + offset, -self.level),
                trimming=self.trimming,
                draughts=None if n else self.draughts,
                mirrored=spec.mirrored or offset > 0,
            )
            for n, (surface, offset) in enumerate(zip(self.surfaces, self.offsets, strict=True))
        ]


def changed(afloat: Afloat, spec: BodySpec) -> Afloat:
    """The bulb, the stretches and then the shift of sections, so that the last comes out exact."""
    bulb = (spec.bulb_stretch_x, spec.bulb_stretch_y, spec.bulb_stretch_z)
    stretch = (spec.stretch_x, spec.stretch_y, spec.stretch_z)
    shifts = spec.prismatic_change or spec.lcb_change
    if shifts or bulb != (1, 1, 1):
        afloat = _with_first(afloat, supple(afloat.surfaces[0], afloat.panelled_at))
    if bulb != (1, 1, 1):
        found = find_bulb(afloat.surfaces[0], afloat.level)
        afloat = _first_moved(afloat, bulb_stretching(found, bulb))
    if stretch != (1, 1, 1):
        afloat = afloat.moved(stretching(stretch, afloat.level + spec.z))
    if shifts:
        shift = lackenby(afloat.surfaces[0], afloat.level, spec.prismatic_change, spec.lcb_change)
        afloat = _first_moved(afloat, shift)
    return afloat


def _with_first(afloat: Afloat, surface: Surface) -> Afloat:
    return replace(afloat, surfaces=(surface, *afloat.surfaces[1:]))


def _first_moved(afloat: Afloat, move: Move) -> Afloat:
    return _with_first(afloat, moved(afloat.surfaces[0], move, afloat.panelled_at))


def trim_of(afloat: Afloat, spec: BodySpec) -> float:
    """In radians, from `trim` or the two draughts."""
    if spec.draught_aft is None or spec.draught_fore is None:
        return math.radians(spec.trim)
    aft, fore = afloat.waterline
    trim = math.atan(spec.stretch_z * (spec.draught_aft - spec.draught_fore) / (fore - aft))
    if abs(trim) > math.radians(10):
        raise InputError(
            f"draught_aft and draught_fore trim it by {abs(math.degrees(trim)):.3g} degrees, more "
            "than 10. Give both in metres."
        )
    return trim


def deck_edge_is_wet(afloat: Afloat) -> bool:
    """Whether a move has put an open edge under water that was above it."""
    for surface in afloat.surfaces:
        if surface.loft and afloat.trimming:
            heights = surface.loft.points[:, -1, 2]
        elif history := surface.moved:
            edges = edges_of(history.parent.triangles)
            ends = history.parent.vertices[edges.ends[edges.lone]]
            rim = ends[ends[..., 1].any(axis=1) & (ends[..., 2] > history.level).all(axis=1)]
            heights = history.move(rim.reshape(-1, 3))[:, 2]
        else:
            continue
        if (heights < afloat.level).any():
            return True
    return False


def turning(turn: Attitude, height: float) -> Move:
    """Brings z = `height` to z = 0, and turns about a point there."""
    return lambda points: turn.apply(points - np.array([0, 0, height]))
