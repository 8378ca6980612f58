"""The wetted panels of one body at one attitude."""

from dataclasses import dataclass, replace

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.errors import SolveError
from panelflow.geometry.attitude import Attitude
from panelflow.geometry.clipping import clip, without_unused
from panelflow.geometry.hydrostatics import waterline_ends
from panelflow.geometry.surface import Body, Loft
from panelflow.meshing.lofted import cut_loft
from panelflow.meshing.open_stern import NO_TRANSOM
from panelflow.meshing.outline import Outline, Rim, TransomEdge, buttock_slopes, outline_of
from panelflow.meshing.panels import diagonal_cross
from panelflow.meshing.remeshed import remeshed
from panelflow.meshing.sizing import Sizing
from panelflow.meshing.waterline import STILL_WATER, Waterline

_GIRTH_PANELS = 12
# Two more coordinates go through the cuts: the distance from the transom, and the wave's height.
_FROM_TRANSOM, _WAVE = 3, 4


@dataclass(frozen=True, eq=False)
class HullMesh:
    """What is solved of a body. In symmetric flow that is its half, or the port one of a pair."""

    vertices: Floats
    faces: Ints  # Four corners each; a triangle repeats one.
    labels: Ints  # The same for the same panel at another attitude.
    outline: Outline | None  # None for a submerged body.
    wave: Floats  # The height of the water at each vertex.

    @property
    def corners(self) -> Floats:
        return self.vertices[self.faces]

    @property
    def levelled(self) -> Floats:
        """The corners at z - eta: the hull sheared so that its waterline lies in z = 0."""
        return (self.vertices - np.outer(self.wave, [0, 0, 1]))[self.faces]


def mesh_hull(
    body: Body, sizing: Sizing, attitude: Attitude, waterline: Waterline = STILL_WATER
) -> HullMesh:
    on_centreline = sizing.symmetry.is_half and not body.paired
    vertices, faces, labels = _wetted_side(body, sizing, attitude, waterline, 1)
    if body.surface.half and not on_centreline:
        inboard, its_faces, its_labels = _wetted_side(body, sizing, attitude, waterline, -1)
        faces = np.vstack([faces, its_faces[:, [1, 0, 3, 2]] + len(vertices)])
        vertices = np.vstack([vertices, inboard])
        labels = np.hstack([2 * labels, 2 * its_labels + 1])
    if body.flipped:
        faces = faces[:, [1, 0, 3, 2]]
    if not len(faces):
        raise SolveError(f"'{body.name}' has lifted out of the water")

    outline = _outline(body, vertices, faces, sizing.up_to_wave, on_centreline)
    areas = np.linalg.norm(diagonal_cross(vertices[faces, :3]), axis=1)
    keep = areas > 1e-6 * np.median(areas)
    return HullMesh(_real(vertices), faces[keep], labels[keep], outline, vertices[:, _WAVE])


def _real(vertices: Floats) -> Floats:
    return np.asarray(vertices[..., :3] + vertices[..., _WAVE, None] * np.array([0, 0, 1]))


def _wetted_side(
    body: Body, sizing: Sizing, attitude: Attitude, waterline: Waterline, side: int
) -> tuple[Floats, Ints, Ints]:
    """Vertices lowered by the wave's height, so that a cut at z = 0 is a cut at the wave."""

    def placed(points: Floats, from_transom: Floats) -> Floats:
        moved = attitude.apply(body.placed(points * [1, side, 1]) / sizing.length)
        wave = waterline.heights(moved)
        moved[..., 2] -= wave
        return np.concatenate([moved, np.stack([from_transom / sizing.length, wave], -1)], axis=-1)

    if loft := body.surface.loft:
        x = loft.points[..., 0]
        from_transom = x - (x[:1] if body.surface.transom.any() else NO_TRANSOM)
        vertices, faces = _on_loft(body, loft, placed(loft.points, from_transom), sizing)
        return vertices, faces, np.arange(len(faces))
    skin = remeshed(body, sizing)
    cut = clip(placed(skin.vertices, skin.from_transom), skin.triangles, axis=2)
    return *without_unused(cut.vertices, cut.faces), cut.parents


def _on_loft(body: Body, loft: Loft, sections: Floats, sizing: Sizing) -> tuple[Floats, Ints]:
    aft, fore = waterline_ends(body)
    closed = not loft.points[:, -1, 1].any()
    if closed:
        count = round(32 * sizing.refinement)
        if body.pierces:
            count = max(count, sizing.cells_along(fore - aft))
        stations = (1 - np.cos(np.linspace(0, np.pi, count + 1))) / 2
    else:
        stations = np.linspace(0, 1, sizing.cells_along(fore - aft) + 1)
    return cut_loft(
        sections, loft.chine, closed, stations, round(_GIRTH_PANELS * sizing.refinement)
    )


def _outline(
    body: Body, vertices: Floats, faces: Ints, trails: bool, on_centreline: bool
) -> Outline | None:
    edges = vertices[np.stack([faces, np.roll(faces, -1, axis=1)], axis=-1)]
    has_length = np.abs(edges[:, :, 0, :3] - edges[:, :, 1, :3]).max(axis=-1) > 1e-10
    afloat = has_length & (edges[..., 2] == 0).all(axis=-1)
    if afloat.any() != body.pierces:
        change = "has gone under" if body.pierces else "breaks"
        raise SolveError(f"'{body.name}' {change} the surface at the running attitude")
    if not body.pierces:
        return None

    transom = None
    open_edge = has_length & ~afloat & (np.abs(edges[..., _FROM_TRANSOM]) < 1e-8).all(axis=-1)
    if open_edge.any():
        normals = diagonal_cross(_real(vertices[faces[np.nonzero(open_edge)[0]]]))
        transom = TransomEdge(_real(edges[open_edge]), buttock_slopes(normals))
        y = transom.segments[..., 1]
        if np.abs(y[:, 1] - y[:, 0]).sum() < 0.9 * np.ptp(y):
            raise SolveError(
                f"the edge of the transom of '{body.name}' has a gap; try another resolution"
            )
    outline = outline_of(body.name, edges[afloat][..., :3], on_centreline, transom)
    outline = replace(outline, astride=not on_centreline and body.origin[1] == 0)
    if not trails:
        return outline
    sides, segments = vertices[faces[np.nonzero(afloat)[0]]], edges[afloat][..., :3]
    rim = Rim(segments, _unit_normals(_real(sides)))
    return replace(outline, trails=True, flare=_flare(sides[..., :3], segments, outline), rim=rim)


def _unit_normals(panels: Floats) -> Floats:
    normals = diagonal_cross(panels)
    return np.asarray(normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300))


def _flare(panels: Floats, edges: Floats, outline: Outline) -> float:
    """How far the panels along the after waterline face down: from 0 for a wall to 1."""
    down = -_unit_normals(panels)[:, 2]
    along = (edges[..., 0].mean(axis=1) - outline.stern) / (outline.bow - outline.stern)
    weights = np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1) * np.maximum(0.25 - along, 1e-9)
    return float(np.average(down.clip(0), weights=weights))
