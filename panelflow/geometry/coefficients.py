"""One hull's main dimensions and form coefficients, measured from its skin."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from panelflow.arrays import Floats
from panelflow.geometry.hydrostatics import Hydrostatics, hydrostatics, waterline_ends, wetted
from panelflow.geometry.measures import transverse_inertia
from panelflow.geometry.sections import plane_cut, section_areas
from panelflow.geometry.sheer import deck_edge
from panelflow.geometry.surface import Body, Surface, with_twins


@dataclass(frozen=True)
class HullShape:
    """Of a single hull, in metres. A submerged body's draught is its height."""

    length: float
    beam: float
    draught: float  # The mean one, without a sonar dome.
    draught_fore: float
    volume: float
    wetted_area: float
    prismatic: float
    midship: float
    waterplane: float
    lcb: float  # Per cent of the length, forward of its middle.
    transom_area: float = 0.0
    bulb_area: float = 0.0  # The section at the fore end of the waterline.
    bulb_height: float = 0.0  # Of that section's centre, above the keel.

    @property
    def block(self) -> float:
        return self.volume / (self.length * self.beam * self.draught)

    @property
    def slenderness(self) -> float:
        return self.length / self.volume ** (1 / 3)

    @property
    def largest_section(self) -> float:
        return self.volume / (self.prismatic * self.length)


def area_curve(body: Body, count: int = 101) -> tuple[Floats, Floats]:
    """The x of stations over the whole wetted length, and the areas of one hull's sections."""
    skin = wetted(body.surface, body.origin[2])
    aft, fore = skin.vertices[:, 0].min(), skin.vertices[:, 0].max()
    x = np.linspace(aft + 1e-6 * (fore - aft), fore, count)
    return x + body.origin[0], section_areas(skin, x)


def hull_shape(body: Body) -> HullShape:
    return _shape(body.surface, body.origin[2], body.draughts or (0.0, 0.0))


@lru_cache(maxsize=16)
def _shape(surface: Surface, lift: float, draughts: tuple[float, float]) -> HullShape:
    """Kept by surface, since every set-up places a new body."""
    body, skin = Body("", surface, (0.0, 0.0, lift)), wetted(surface, lift)
    at_rest, (aft, fore), (x, areas) = hydrostatics([body]), waterline_ends(body), area_curve(body)
    length, volume = at_rest.waterline_length_m, at_rest.volume_m3
    _, beam, height = np.ptp(skin.bounds, axis=0).tolist()
    largest, depth_there = float(areas.max()), _depth(skin, x[areas.argmax()])
    by_the_head = draughts[1] - draughts[0] or _rake(skin, aft, fore)
    draught = _mean_draught(skin, aft, fore, by_the_head) if body.pierces else height
    draught_fore = max(draught + by_the_head / 2, 0.0)
    # A trimmed hull's largest section is deeper than the mean, and counts only by its fullness.
    midship = largest / (beam * (max(draught, depth_there) if body.pierces else height))
    bulb_area, bulb_depth = _bulb(skin, fore + 1e-4 * length)
    return HullShape(
        length=length,
        beam=beam,
        draught=draught,
        draught_fore=draught_fore,
        volume=volume,
        wetted_area=at_rest.wetted_area_m2,
        prismatic=volume / (midship * beam * draught * length),
        midship=midship,
        waterplane=at_rest.waterplane_area_m2 / (length * beam),
        lcb=100 * (at_rest.lcb_m - at_rest.waterline_middle_m) / length,
        transom_area=at_rest.transom_area_m2,
        bulb_area=bulb_area,
        bulb_height=max(draught_fore - bulb_depth, 0.0) if bulb_area else 0.0,
    )


def dome_depth(body: Body) -> float:
    """How far the lowest point of a hull that pierces the surface hangs below its keel."""
    lowest = np.mean(body.draughts or -wetted(body.surface, body.origin[2]).bounds[0, 2])
    shape = hull_shape(body)
    raked = 0.0 if body.draughts else abs(shape.draught_fore - shape.draught)
    return max(float(lowest) - shape.draught - raked, 0.0)


def _rake(skin: Surface, aft: float, fore: float) -> float:
    """How much deeper a straight keel is at the bow than at the stern, in a hull drawn so."""
    depths = [_depth(skin, aft + at * (fore - aft)) for at in (0.3, 0.4, 0.5, 0.6, 0.7)]
    slopes = 10 * np.diff(depths)
    # A curved bottom has no such line. It fades out, so that no small change makes a step.
    straight = np.interp(np.ptp(slopes) / max(np.abs(slopes).max(), 1e-30), (0.1, 0.3), (1, 0))
    return float(straight * slopes.mean())


def _mean_draught(skin: Surface, aft: float, fore: float, by_the_head: float) -> float:
    """The deepest point with the trim taken out. In the forward quarter, whatever hangs below
    the line of the keel is a dome."""
    x, _, z = skin.vertices.T
    along = (x - aft) / (fore - aft)
    depths = -z - by_the_head * (along - 0.5)
    first, second = (
        _depth(skin, aft + at * (fore - aft)) - by_the_head * (at - 0.5) for at in (0.5, 0.75)
    )
    keel = max(depths[along <= 0.75].max(initial=0.0), second, 2 * second - first)
    return float(min(depths.max(), keel))


def _depth(skin: Surface, x: float) -> float:
    return -float(plane_cut(skin.vertices, skin.triangles, 0, x)[..., 2].min(initial=0.0))


def _bulb(skin: Surface, x: float) -> tuple[float, float]:
    """The area of the section at x, and the depth of its centre."""
    _, y, z = plane_cut(skin.vertices, skin.triangles, 0, x).T
    if not y.size:
        return 0.0, 0.0
    strips = np.abs((y.mean(axis=0) - (0.0 if skin.half else y.mean())) * (z[1] - z[0]))
    if not strips.any():
        return 0.0, 0.0
    depth = -float(np.average(z.mean(axis=0), weights=strips))
    return float(section_areas(skin, np.array([x]))[0]), depth


def vessel_hydrostatics(bodies: Sequence[Body], vcg: float | None = None) -> Hydrostatics:
    """With the first body's form coefficients and end draughts, and the vessel's stability.

    BM = I / volume, and GM = VCB + BM - VCG, with heights from still water.
    """
    first, shape, whole = bodies[0], hull_shape(bodies[0]), hydrostatics(bodies)
    level = hydrostatics([first]).draught_m
    aft, fore = first.draughts or (level, level)
    bm = transverse_inertia(bodies) / whole.volume_m3
    corners = np.vstack([hull.placed(hull.surface.bounds) for hull in with_twins(bodies)])
    deck = np.vstack([deck_edge(body) for body in bodies])
    return replace(
        whole,
        block_coefficient=shape.block,
        prismatic_coefficient=shape.prismatic,
        midship_coefficient=shape.midship,
        waterplane_coefficient=shape.waterplane if first.pierces else None,
        draught_aft_m=aft,
        draught_fore_m=fore,
        lcb_percent=100 * (whole.lcb_m - whole.waterline_middle_m) / whole.waterline_length_m,
        length_over_all_m=float(np.ptp(corners[:, 0])),
        beam_over_all_m=float(np.ptp(corners[:, 1])),
        least_freeboard_m=float(deck[:, 2].min()) if len(deck) else None,
        bm_m=bm,
        gm_m=None if vcg is None else whole.vcb_m + bm - vcg,
    )
