"""What every reader returns: triangles in the file's own units and axes, in any state."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.geometry import surface
from panelflow.geometry.surface import both_sides

MOST_TRIANGLES = 5_000_000
METRES_PER = {"m": 1.0, "mm": 0.001, "cm": 0.01, "ft": 0.3048, "in": 0.0254}
NO_FACES: Ints = np.empty((0, 3), dtype=int)
_MOST_SIDES = 5000  # Of a polygon that is not convex, since cutting its ears is slow.


class Unreadable(Exception):
    """The cause and the cure. The file's name is added by whoever catches it."""


@dataclass(frozen=True, eq=False)
class LeftOut:
    """Something in the file that is not in the hull."""

    what: str
    size: str | Floats  # In words, or as the sides of its box in the file's unit.
    weight: Literal["note", "warning", "doubt"] = "warning"
    cure: str = ""

    def told(self, metres: float) -> str:
        size = self.size
        if not isinstance(size, str):
            size = " x ".join(f"{side * metres:.3g}" for side in size) + " m"
        return f"left out {self.what} ({size})" + (f"; {self.cure}" if self.cure else "")


@dataclass(frozen=True, eq=False)
class Soup:
    vertices: Floats
    triangles: Ints
    unit: float | None = None  # In metres, where the file declares it.
    warnings: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()  # Reasons to think that this is not the hull that was meant.
    notes: tuple[str, ...] = ()  # How the file was read, where there was a choice.
    left_out: tuple[LeftOut, ...] = ()
    # What settles which way is up: the format's own rule, or the keys that it was read with.
    stands_by: Literal["format", "keys"] | None = None
    bow: str | None = None  # Where the format says which way that lies.

    def with_mirror_image(self, axis: int) -> "Soup":
        vertices, triangles = both_sides(self.vertices, self.triangles, axis)
        return replace(self, vertices=vertices, triangles=triangles)

    def placed(self, matrix: Floats) -> "Soup":
        """Moved by a 4 x 4 matrix that acts on columns. A mirror leaves the faces' sides alone."""
        with np.errstate(all="ignore"):
            vertices = self.vertices @ matrix[:3, :3].T + matrix[:3, 3]
            mirrors = np.linalg.det(matrix[:3, :3]) < 0
        return replace(
            self, vertices=vertices, triangles=self.triangles[:, :: -1 if mirrors else 1]
        )

    @property
    def sides(self) -> Floats:
        """Of the box round its faces."""
        with np.errstate(all="ignore"):
            return np.ptp(self.vertices[self.triangles.ravel()], axis=0)


def joined(soups: Sequence[Soup]) -> Soup:
    """Their faces alone."""
    check_count(sum(len(soup.triangles) for soup in soups))
    for soup in soups:
        check_indices(soup.triangles, len(soup.vertices))
    meshes = [(np.empty((0, 3)), NO_FACES), *((soup.vertices, soup.triangles) for soup in soups)]
    return Soup(*surface.joined(meshes))


def rotation(bow: str, up: str) -> Floats:
    """Its rows are forward, port and up, in the file's axes."""
    forward, upward = (np.eye(3)["xyz".index(axis[1])] * int(f"{axis[0]}1") for axis in (bow, up))
    return np.array([forward, np.cross(upward, forward), upward])


def check_count(triangles: int) -> None:
    if triangles > MOST_TRIANGLES:
        raise Unreadable(
            f"it holds {triangles:,} triangles, over the limit of {MOST_TRIANGLES:,} (5 million). "
            "Export it more coarsely; 100,000 are plenty."
        )


def numbers(tokens: Sequence[str] | Sequence[bytes], what: str) -> Floats:
    try:
        return np.array(list(map(float, tokens)), dtype=float)
    except ValueError as error:
        culprit = str(error).split(": ", 1)[-1].removeprefix("b")[:40]
        raise Unreadable(
            f"{what} holds {culprit}, which is not a number. Export it again."
        ) from None


def cut_short(what: str) -> Unreadable:
    return Unreadable(f"it is cut short or damaged: {what}. Copy or export it again.")


def check_indices(faces: Ints, vertex_count: int) -> None:
    if faces.size and not 0 <= faces.min() <= faces.max() < vertex_count:
        raise cut_short(f"a face names a vertex beyond the {vertex_count} that it has")


def from_polygons(vertices: Floats, polygons: Iterable[Sequence[int]]) -> Soup:
    by_sides = defaultdict(list)
    for polygon in polygons:
        by_sides[len(polygon)].append(polygon)
    try:
        faces = [triangulate(vertices, np.array(alike, dtype=int)) for alike in by_sides.values()]
    except OverflowError:
        raise cut_short("a face names a vertex far beyond those that it has") from None
    return Soup(vertices, np.vstack([NO_FACES, *faces]))


def triangulate(vertices: Floats, polygons: Ints) -> Ints:
    """Polygons with one number of sides. Fans serve for convex ones, and ears for the rest."""
    check_indices(polygons, len(vertices))
    sides = polygons.shape[1]
    if sides <= 3:
        return polygons if sides == 3 else NO_FACES
    fans = polygons[:, [[0, corner, corner + 1] for corner in range(1, sides - 1)]]
    with np.errstate(all="ignore"):
        corners = vertices[fans]
        crosses = np.cross(corners[:, :, 1] - corners[:, :, 0], corners[:, :, 2] - corners[:, :, 0])
        normals = crosses.sum(axis=1)
        folded = (np.einsum("pfk,pk->pf", crosses, normals) < 0).any(axis=1)
        ears = [_ears(vertices, polygons[at], normals[at]) for at in np.flatnonzero(folded)]
    return np.vstack([fans[~folded].reshape(-1, 3), *ears])


def _ears(vertices: Floats, ring: Ints, normal: Floats) -> Ints:
    if len(ring) > _MOST_SIDES:
        raise Unreadable(f"a face has {len(ring):,} sides. Export the hull as triangles.")
    triangles = []
    while len(ring) > 3:
        here = vertices[ring]
        before, after = np.roll(here, 1, axis=0), np.roll(here, -1, axis=0)
        turns = np.cross(here - before, after - here) @ normal
        ear = int(np.argmax(turns))  # Stands if the polygon crosses itself and has no true ear.
        for tip in np.flatnonzero(turns > 0):
            corners = np.array([before[tip], here[tip], after[tip]])
            inward = np.cross(normal, np.roll(corners, -1, axis=0) - corners)
            depth = np.einsum("pek,ek->pe", here[turns <= 0][:, None] - corners, inward)
            if not ((depth >= 0).all(axis=1) & ((depth > 0).sum(axis=1) >= 2)).any():
                ear = int(tip)
                break
        triangles.append(ring[[ear - 1, ear, (ear + 1) % len(ring)]])
        ring = np.delete(ring, ear)
    return np.array([*triangles, ring])
