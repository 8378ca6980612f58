"""The one surface type in which every form and every hull file ends, and a body placed from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from panelflow.arrays import Bools, Floats, Ints

Move = Callable[[Floats], Floats]  # From points [..., xyz] to their new places.

MIRROR = np.array([1.0, -1.0, 1.0])


@dataclass(frozen=True, eq=False)
class Loft:
    """Port half-sections from stern to bow, each from the keel up: points[station, girth]."""

    points: Floats
    chine: int | None = None  # The girth index of a knuckle that panels must follow.


@dataclass(frozen=True, eq=False)
class Moved:
    """How a surface came from another by moving its points. It keeps that one's panels."""

    parent: "Surface"
    level: float  # The z of still water, in the parent's axes, for which those panels are made.
    move: Move


@dataclass(frozen=True, eq=False)
class Surface:
    """A body's skin, topsides included, in metres in its own axes. The top may be open."""

    vertices: Floats
    triangles: Ints  # Anticlockwise seen from the water.
    transom: Bools  # Which triangles make up the transom face.
    half: bool  # Whether this is the y >= 0 half of a body that is symmetric about its own y = 0.
    loft: Loft | None = None  # The same skin as sections, where they make better panels.
    moved: Moved | None = None
    added_topsides: float = 0.0  # The height by which a repair has carried its sides upward.

    @cached_property
    def bounds(self) -> Floats:
        """The lowest and highest corner of the box round both sides."""
        vertices = self.whole().vertices
        return np.array([vertices.min(axis=0), vertices.max(axis=0)])

    def whole(self) -> "Surface":
        if not self.half:
            return self
        vertices, triangles = both_sides(self.vertices, self.triangles)
        return Surface(vertices, triangles, np.tile(self.transom, 2), half=False)


@dataclass(frozen=True, eq=False)
class Body:
    """A surface placed in the vessel at rest. One with origin y > 0 may stand for a pair."""

    name: str
    surface: Surface
    origin: tuple[float, float, float]
    transom_sinks: bool = False  # Whether a transom that is clear at rest goes in at this speed.
    separated_rise: float = 0.0  # Of a steep rake that has been cut off, as lying in dead water.
    trimming: Move | None = None  # From the axes of its file or form to those of its surface.
    draughts: tuple[float, float] | None = None  # Of a trimmed hull's baseline, aft and forward.
    mirrored: bool = True  # Whether it has a twin, if it lies to port.
    flipped: bool = False  # Whether it is the mirror image of its surface, as that twin is.

    @property
    def paired(self) -> bool:
        return self.mirrored and self.origin[1] > 0

    @property
    def symmetric(self) -> bool:
        """About the vessel's centreplane, with any twin."""
        return self.paired or (self.surface.half and self.origin[1] == 0)

    def placed(self, points: Floats) -> Floats:
        """From the axes of its surface to the vessel's."""
        return (points * MIRROR if self.flipped else points) + np.array(self.origin)

    def with_twin(self) -> "tuple[Body, ...]":
        """Itself and any twin, each standing for itself alone."""
        alone = replace(self, mirrored=False)
        if not self.paired:
            return (alone,)
        x, y, z = self.origin
        return alone, replace(
            alone, name=f"{self.name} (starboard)", origin=(x, -y, z), flipped=True
        )

    @cached_property
    def pierces(self) -> bool:
        """Whether the body reaches still water level."""
        heights = self.surface.vertices[:, 2] + self.origin[2]
        return bool(heights.max() > -1e-9 * np.ptp(heights))


def both_sides(vertices: Floats, faces: Ints, axis: int = 1) -> tuple[Floats, Ints]:
    """A mesh and then its mirror image, whose faces are turned to look outward too."""
    image = vertices * np.where(np.arange(3) == axis, -1, 1)
    return np.vstack([vertices, image]), np.vstack([faces, faces[:, ::-1] + len(vertices)])


def joined(meshes: Sequence[tuple[Floats, Ints]]) -> tuple[Floats, Ints]:
    starts = np.cumsum([0] + [len(vertices) for vertices, _ in meshes])
    faces = [faces + start for (_, faces), start in zip(meshes, starts, strict=False)]
    return np.vstack([vertices for vertices, _ in meshes]), np.vstack(faces)


def area_vectors(vertices: Floats, triangles: Ints) -> Floats:
    """Each triangle's outward normal times its area."""
    first, second, third = (vertices[triangles[:, corner]] for corner in range(3))
    return 0.5 * np.cross(second - first, third - first)


def triangle_areas(vertices: Floats, triangles: Ints) -> Floats:
    return np.linalg.norm(area_vectors(vertices, triangles), axis=1)


def unit_normals(vertices: Floats, triangles: Ints) -> Floats:
    areas = area_vectors(vertices, triangles)
    return areas / np.maximum(np.linalg.norm(areas, axis=1, keepdims=True), 1e-300)


def with_twins(bodies: Sequence[Body]) -> list[Body]:
    """Every hull of these bodies, each standing for itself alone."""
    return [hull for body in bodies for hull in body.with_twin()]


def grid_quads(rows: int, columns: int) -> Ints:
    """Corner indices of the cells of a row-major grid, facing outward for a port loft."""
    index = np.arange(rows * columns).reshape(rows, columns)
    corners = (index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1])
    return np.stack(corners, axis=-1).reshape(-1, 4)


def split_quads(quads: Ints) -> Ints:
    """The first triangle of every quadrilateral, and then the second of every one."""
    return np.vstack([quads[:, [0, 1, 2]], quads[:, [0, 2, -1]]])


def lofted_surface(loft: Loft) -> Surface:
    """Triangulates a loft, closing with a flat face each end that has breadth."""
    stations, girth, _ = loft.points.shape
    aft, fore = loft.points[0], loft.points[-1]
    on_centreplane = np.array([1.0, 0.0, 1.0])
    points = np.concatenate([[aft * on_centreplane], loft.points, [fore * on_centreplane]])
    quads = grid_quads(stations + 2, girth)
    triangles = split_quads(quads)
    transom = np.tile(np.arange(len(quads)) < girth - 1, 2)
    vertices = points.reshape(-1, 3)
    has_area = np.any(area_vectors(vertices, triangles) != 0, axis=1)
    keep = has_area & np.any(vertices[triangles, 1] > 0, axis=1)
    return Surface(vertices, triangles[keep], transom[keep], half=True, loft=loft)
