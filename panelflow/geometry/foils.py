"""Foils as flat trapezia, with their volume and a skin to draw."""

from dataclasses import dataclass, replace

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.geometry.surface import MIRROR, grid_quads, split_quads, triangle_areas

SECTION_AREA, SECTION_CENTRE = 0.685, 0.42  # Over t c^2; and over c, from the leading edge.


def half_thickness(along: Floats) -> Floats:
    """Of a NACA four-digit section with a closed tail, over its thickness, along its chord."""
    powers = along[..., None] ** np.array([0.5, 1, 2, 3, 4])
    return np.asarray(5 * powers @ np.array([0.2969, -0.1260, -0.3516, 0.2843, -0.1036]))


@dataclass(frozen=True)
class Seal:
    """Where an end meets a body, which acts as an end plate and carries its lift over."""

    share: float  # 1 with no gap, and less as water can leak through one.
    y: float  # Of the body's centreplane.
    axis_z: float | None  # Of a submerged body. In a hull, the vortices run on up to the surface.


@dataclass(frozen=True, eq=False)
class Blade:
    """A part of a foil, or of its twin, that lies outside every body. In the vessel's axes."""

    name: str
    corners: Floats  # [end, leading or trailing edge, xyz]
    normal: Floats  # The way that a positive angle lifts.
    thickness: float  # Over the chord.
    angle: float  # Radians from zero lift.
    seals: tuple[Seal | None, Seal | None] = (None, None)

    @property
    def span(self) -> float:
        return float(np.linalg.norm(np.diff(self.corners[:, 0, 1:], axis=0)))

    @property
    def chords(self) -> Floats:
        return np.linalg.norm(self.corners[:, 1] - self.corners[:, 0], axis=1)

    def at(self, across: Floats, along: Floats) -> Floats:
        """[across, along, xyz]: at fractions of its span and of its chord."""
        edges = self.corners[0] + across[:, None, None] * (self.corners[1] - self.corners[0])
        return edges[:, :1] + along[:, None] * (edges[:, 1:] - edges[:, :1])

    def twin(self) -> "Blade":
        first, last = (seal and replace(seal, y=-seal.y) for seal in self.seals)
        corners, normal = self.corners * MIRROR, self.normal * MIRROR
        return replace(self, corners=corners, normal=normal, seals=(first, last))

    def under_water(self, heights: Floats) -> "Blade | None":
        """What is wet when its corners are at these heights. None if an edge is wholly dry."""
        dry = heights >= 0
        if not dry.any():
            return self
        if dry.all(axis=0).any():
            return None
        corners, seals = self.corners.copy(), list(self.seals)
        for end, edge in np.argwhere(dry).tolist():
            share = heights[end, edge] / (heights[end, edge] - heights[1 - end, edge])
            corners[end, edge] += share * (self.corners[1 - end, edge] - self.corners[end, edge])
            seals[end] = None
        return replace(self, corners=corners, seals=(seals[0], seals[1]))

    @property
    def area(self) -> float:
        """Of its planform."""
        return self.span * float(self.chords.mean())

    def volume_and_centre(self) -> tuple[float, Floats]:
        """By Simpson's rule, which is exact here."""
        across = np.array([0, 0.5, 1])
        volumes = np.interp(across, [0, 1], self.chords) ** 2 * np.array([1, 4, 1]) / 6
        centres = self.at(across, np.array([SECTION_CENTRE]))[:, 0]
        volume = SECTION_AREA * self.thickness * self.span * float(volumes.sum())
        return volume, volumes @ centres / volumes.sum()

    def skin(self) -> tuple[Floats, Ints]:
        """Closed triangles to draw or export. A plate is given a little thickness."""
        along = (1 - np.cos(np.linspace(0, np.pi, 13))) / 2
        around, sides = np.r_[along[::-1], along[1:]], np.repeat([1, -1], [13, 12])
        middle = self.at(np.array([0.0, 0, 1, 1]), around)
        widths = max(self.thickness, 0.002) * np.r_[0, self.chords, 0]
        offsets = np.outer(widths, sides * half_thickness(around))
        vertices = (middle + offsets[..., None] * self.normal).reshape(-1, 3)
        quads = grid_quads(4, len(around))
        if np.cross(self.corners[1, 0] - self.corners[0, 0], [1, 0, 0]) @ self.normal > 0:
            quads = quads[:, ::-1]
        triangles = split_quads(quads)
        areas = triangle_areas(vertices, triangles)
        return vertices, triangles[areas > 1e-9 * areas.max()]
