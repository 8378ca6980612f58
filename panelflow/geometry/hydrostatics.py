"""Volume, areas and main dimensions at rest."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.geometry.clipping import clip, without_unused
from panelflow.geometry.surface import Body, Surface, area_vectors, triangle_areas


@dataclass(frozen=True)
class Hydrostatics:
    """Of some bodies together, both of each pair counted. Positions are in the vessel's axes."""

    volume_m3: float
    wetted_area_m2: float  # Transom excluded.
    transom_area_m2: float
    waterplane_area_m2: float
    waterline_length_m: float  # Of the first body; its length if it is submerged.
    waterline_middle_m: float  # Likewise.
    beam_m: float  # Over all, under water.
    draught_m: float
    lcb_m: float
    vcb_m: float
    lcf_m: float | None = None  # None if nothing floats.
    # The first body's. Folders written before these were measured hold none.
    block_coefficient: float | None = None
    prismatic_coefficient: float | None = None
    midship_coefficient: float | None = None
    waterplane_coefficient: float | None = None
    draught_aft_m: float | None = None
    draught_fore_m: float | None = None
    lcb_percent: float | None = None  # Of the waterline's length, forward of its middle.
    # The whole vessel's, which older folders lack too.
    length_over_all_m: float | None = None
    beam_over_all_m: float | None = None
    least_freeboard_m: float | None = None  # None if no deck edge is known.
    bm_m: float | None = None  # Transverse.
    gm_m: float | None = None  # None without a centre of gravity.


@dataclass(frozen=True)
class Buoyancy:
    """Integrals over what lies under a wetted surface that is open only at z = 0."""

    volume: float
    moment_x: float
    moment_z: float
    waterplane: tuple[float, float, float]  # Integrals of 1, x and x^2 over it.


def buoyancy(vertices: Floats, triangles: Ints) -> Buoyancy:
    """By the divergence theorem along z, so upright faces may be left out. Exact on triangles."""
    plan_area = area_vectors(vertices, triangles)[:, 2]
    x, z = vertices[triangles, 0], vertices[triangles, 2]

    def linear(values: Floats) -> float:
        return float(np.sum(plan_area * values.sum(axis=1))) / 3

    def product(first: Floats, second: Floats) -> float:
        sums = (first * second).sum(axis=1) + first.sum(axis=1) * second.sum(axis=1)
        return float(np.sum(plan_area * sums)) / 12

    waterplane = (-float(plan_area.sum()), -linear(x), -product(x, x))
    return Buoyancy(linear(z), product(x, z), product(z, z) / 2, waterplane)


@lru_cache(maxsize=16)
def wetted(surface: Surface, lift: float) -> Surface:
    """The part under water when the surface is raised by `lift`, with still water at z = 0."""
    cut = clip(surface.vertices + np.array([0.0, 0.0, lift]), surface.triangles, axis=2)
    triangles, parents = cut.triangulated()
    vertices, triangles = without_unused(cut.vertices, triangles)
    return Surface(vertices, triangles, surface.transom[parents], surface.half)


def waterline_ends(body: Body) -> tuple[float, float]:
    """The aft and forward x of the waterline, or of the whole body if it is submerged."""
    vertices = wetted(body.surface, body.origin[2]).vertices
    afloat = vertices[vertices[:, 2] == 0]
    x = (afloat if len(afloat) > 2 else vertices)[:, 0] + body.origin[0]
    return float(x.min()), float(x.max())


def body_length(body: Body) -> float:
    aft, fore = waterline_ends(body)
    return fore - aft


@lru_cache(maxsize=16)
def _integrals(skin: Surface) -> tuple[Buoyancy, float, float]:
    areas = triangle_areas(skin.vertices, skin.triangles)
    shell, transom = float(areas[~skin.transom].sum()), float(areas[skin.transom].sum())
    return buoyancy(skin.vertices, skin.triangles), shell, transom


def hydrostatics(bodies: Sequence[Body]) -> Hydrostatics:
    totals = np.zeros(7)
    sides, draught = [], 0.0
    for body in bodies:
        skin = wetted(body.surface, body.origin[2])
        lift, shell, transom = _integrals(skin)
        copies = (2 if skin.half else 1) * (2 if body.paired else 1)
        moment_x = lift.moment_x + body.origin[0] * lift.volume
        moment_plane = lift.waterplane[1] + body.origin[0] * lift.waterplane[0]
        totals += copies * np.array(
            [lift.volume, moment_x, lift.moment_z, shell, transom, lift.waterplane[0], moment_plane]
        )
        sides += [each.placed(skin.bounds)[:, 1] for each in body.with_twin()]
        draught = max(draught, -float(skin.vertices[:, 2].min()))
    volume, moment_x, moment_z, shell, transom, waterplane, moment_plane = totals.tolist()
    floats = any(body.pierces for body in bodies)
    aft, fore = waterline_ends(bodies[0])
    return Hydrostatics(
        volume_m3=volume,
        wetted_area_m2=shell,
        transom_area_m2=transom,
        waterplane_area_m2=waterplane if floats else 0.0,
        waterline_length_m=fore - aft,
        waterline_middle_m=(aft + fore) / 2,
        beam_m=float(np.ptp(sides)),
        draught_m=draught,
        lcb_m=moment_x / volume,
        vcb_m=moment_z / volume,
        lcf_m=moment_plane / waterplane if floats and waterplane > 0 else None,
    )
