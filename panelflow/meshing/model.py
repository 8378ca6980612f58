"""All the panels of a vessel at one speed and attitude."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.geometry.attitude import Attitude
from panelflow.geometry.breadths import wetted_bounds
from panelflow.geometry.foils import Blade
from panelflow.geometry.hydrostatics import wetted
from panelflow.geometry.surface import Body
from panelflow.geometry.symmetry import Symmetry
from panelflow.meshing.foil_lattice import FoilLattice, foil_lattice
from panelflow.meshing.grid import Grid, build_grid
from panelflow.meshing.hull import HullMesh, mesh_hull
from panelflow.meshing.layout import Footprint, Layout, plan_layout
from panelflow.meshing.outline import Outline
from panelflow.meshing.panels import Panels, flat_panels
from panelflow.meshing.sizing import Sizing
from panelflow.meshing.waterline import STILL_WATER, Waterline


@dataclass(frozen=True, eq=False)
class Model:
    hulls: tuple[HullMesh, ...]  # One for each body.
    grid: Grid
    layout: Layout
    sizing: Sizing
    attitude: Attitude
    foils: FoilLattice | None = None  # None if no foil is in the water.

    @cached_property
    def panels(self) -> Panels:
        """Of all the bodies, in their order."""
        return flat_panels(self.corners)

    @property
    def corners(self) -> Floats:
        return np.concatenate([np.empty((0, 4, 3)), *(hull.corners for hull in self.hulls)])

    @property
    def levelled(self) -> Floats:
        """Those corners at z - eta, which with their image in z = 0 make a double model."""
        return np.concatenate([np.empty((0, 4, 3)), *(hull.levelled for hull in self.hulls)])

    @property
    def image_in_the_wave(self) -> Floats:
        """Those corners at 2 eta - z, in the order that keeps their normals outward."""
        return (2 * self.levelled - self.corners)[:, ::-1] * [1, 1, -1]

    def wave_near(self, points: Floats) -> Floats:
        """The water's height on the nearest parts of the hulls, by inverse-distance weighting."""
        vertices = np.concatenate([hull.vertices for hull in self.hulls])
        solved = points.reshape(-1, 3).copy()
        if self.sizing.symmetry.is_half:
            solved[:, 1] = np.abs(solved[:, 1])
        squared = np.sum((solved[:, None] - vertices) ** 2, axis=2)
        weights = (squared + (0.1 * self.sizing.cell) ** 2) ** -3
        waves = weights @ np.concatenate([hull.wave for hull in self.hulls]) / weights.sum(axis=1)
        return np.asarray(waves).reshape(points.shape[:-1])

    @cached_property
    def owners(self) -> Ints:
        """The body to which each of those panels belongs."""
        return np.repeat(
            np.arange(len(self.hulls)), np.array([len(h.faces) for h in self.hulls], int)
        )

    @property
    def unknowns(self) -> int:
        return len(self.owners) + len(self.grid)

    def labels(self) -> Ints:
        """A number for each unknown that stays with it from one attitude to the next."""
        groups = [hull.labels for hull in self.hulls]
        groups += [_cell_labels(*block.shape) for block in self.grid.blocks]
        return np.concatenate([labels + (group << 32) for group, labels in enumerate(groups)])


def _cell_labels(rows: int, strips: int) -> Ints:
    return np.arange(rows * strips) + (strips << 22)


@dataclass(frozen=True, eq=False)
class Plan:
    """What the designs of a study share, so that their grids are alike."""

    cover: Sequence[Footprint] = ()  # More water for the grid to reach over.
    parent: Sequence[Body] = ()  # Bodies much like the design's own, to lay the grid out for.


def build_model(
    bodies: Sequence[Body],
    sizing: Sizing,
    attitude: Attitude,
    layout: Layout | Plan | None = None,
    waterlines: Sequence[Waterline] = (),
    blades: Sequence[Blade] = (),
) -> Model:
    """Keeps a layout that is given, and otherwise plans one."""
    plan = Plan() if layout is None else layout
    if isinstance(plan, Plan) and plan.parent:
        plan = _parents_layout(
            tuple(plan.parent), sizing, attitude, tuple(plan.cover), tuple(blades)
        )
    hulls = tuple(
        mesh_hull(body, sizing, attitude, waterline)
        for body, waterline in zip(bodies, waterlines or [STILL_WATER] * len(bodies), strict=True)
    )
    outlines = outlines_outward(hulls)
    foils = foil_lattice(blades, sizing, attitude)
    if isinstance(plan, Plan):
        footprints = [*(_footprint_at(body, sizing, attitude) for body in bodies), *plan.cover]
        if foils:
            footprints.append(_footprint_of(foils.corners, sizing.symmetry, fine=not bodies))
        plan = plan_layout(outlines, footprints, sizing)
    return Model(hulls, build_grid(plan, outlines, sizing), plan, sizing, attitude, foils)


@lru_cache(maxsize=16)
def _parents_layout(
    parent: tuple[Body, ...],
    sizing: Sizing,
    attitude: Attitude,
    cover: tuple[Footprint, ...],
    blades: tuple[Blade, ...],
) -> Layout:
    return build_model(parent, sizing, attitude, Plan(cover), blades=blades).layout


def outlines_outward(hulls: Sequence[HullMesh]) -> list[Outline]:
    outlines = [hull.outline for hull in hulls if hull.outline]
    return sorted(outlines, key=lambda outline: outline.inner.min())


def footprint(body: Body, length: float, symmetry: Symmetry) -> Footprint:
    """Upright and at rest."""
    return _footprint_of(np.array(wetted_bounds(body)) / length, symmetry)


def _footprint_at(body: Body, sizing: Sizing, attitude: Attitude) -> Footprint:
    if not (attitude.heel or attitude.leeway):
        return footprint(body, sizing.length, sizing.symmetry)
    skin = wetted(body.surface, body.origin[2]).whole().vertices - [0, 0, body.origin[2]]
    turned = attitude.posed(np.zeros(2)).apply(body.placed(skin) / sizing.length)
    return _footprint_of(turned, sizing.symmetry)


def _footprint_of(points: Floats, symmetry: Symmetry, fine: bool = True) -> Footprint:
    points = points.reshape(-1, 3)
    (aft, inner, _), (fore, outer, _) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    return Footprint(aft, fore, max(inner, 0.0) if symmetry.is_half else inner, outer, fine)
