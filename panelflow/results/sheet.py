"""The free surface as one displaced sheet, and the wave profiles where it meets the hulls."""

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.flow.system import Flow
from panelflow.geometry.surface import grid_quads, joined
from panelflow.interpolation import local_polynomial
from panelflow.meshing.grid import Block
from panelflow.meshing.model import Model
from panelflow.meshing.outline import Outline
from panelflow.results.fields import Curve, Mesh


def wave_profiles(model: Model, flow: Flow) -> list[Curve]:
    """Along each side of each hull."""
    return _patches_and_profiles(model, flow)[1]


def _patches_and_profiles(model: Model, flow: Flow) -> tuple[list[Floats], list[Curve]]:
    grid, length = model.grid, model.sizing.length
    patches = [_nodes(*pair) for pair in zip(grid.blocks, grid.split(flow.elevation), strict=True)]
    full = [
        patch for patch, block in zip(patches, grid.blocks, strict=True) if block.behind is None
    ]
    profiles = []
    outer, inner = ("outer", "inner") if grid.symmetry.is_half else ("port", "starboard")
    # Full-length blocks and hulls alternate outward, and either may come first.
    for index, hull in enumerate(grid.outlines, start=len(full) - len(grid.outlines)):
        sides = [(outer, full[index][:, :2], hull.outer)]
        if not hull.on_centreline:
            sides.append((inner, full[index - 1][:, :-3:-1], hull.inner))
        for side, edge, waterline in sides:
            beside = _meet_waterline(edge, hull, waterline)
            profiles.append(Curve((hull.name, side), *(length * edge[beside, 0][:, [0, 2]].T)))
    return patches, profiles


def free_surface(model: Model, flow: Flow) -> tuple[Mesh, list[Curve]]:
    (patches, profiles), length = _patches_and_profiles(model, flow), model.sizing.length
    meshes = [(patch.reshape(-1, 3), grid_quads(*patch.shape[:2])) for patch in patches]
    vertices, quads = model.sizing.symmetry.mesh(*joined(meshes))
    plan = np.round(vertices[:, :2] * 1e8).astype(np.int64)
    _, first, merged = np.unique(
        plan[:, 0] * 2**32 + plan[:, 1], return_index=True, return_inverse=True
    )
    elevation = length * np.bincount(merged, vertices[:, 2]) / np.bincount(merged)
    sheet = np.column_stack([length * vertices[first, :2], elevation])
    return Mesh(sheet, merged[quads], vertex_data={"elevation": elevation}), profiles


def _nodes(block: Block, elevation: Floats) -> Floats:
    """[row, column, xyz] at the cells' corners and halfway across each strip."""
    rows, strips = block.shape
    across = np.arange(2 * strips + 1) / 2
    y = local_polynomial(np.arange(strips + 1.0), block.y.T, across, points=2).T
    eta = _to_nodes(_to_nodes(elevation, np.arange(rows + 1.0)).T, across).T
    return np.stack(np.broadcast_arrays(block.x[:, None], y, eta), axis=-1)


def _to_nodes(values: Floats, nodes: Floats) -> Floats:
    """Cubic between the cells' centres, and straight on for the half cell at each edge."""
    centres = np.arange(len(values)) + 0.5
    result = local_polynomial(centres, values, nodes)
    result[[0, -1]] = local_polynomial(centres, values, nodes[[0, -1]], points=2)
    return result


def _meet_waterline(columns: Floats, hull: Outline, waterline: Floats) -> Ints:
    """Carries a block's edge, the first of two columns, over any gap to the hull, in place."""
    edge, inside = columns[:, 0], columns[:, 1]
    x, (tail, tip) = edge[:, 0], hull.ends()
    behind = edge[-1, 1] if hull.trails else tail
    y = np.interp(x, hull.x, waterline, left=behind, right=tip)
    y[np.abs(x - hull.bow) < 1e-8] = tip
    y[np.abs(x - hull.stern) < 1e-8] = behind
    # Its slope holds for a strip's width at most.
    edge[:, 2] += (edge - inside)[:, 2] * np.clip((y - edge[:, 1]) / (edge - inside)[:, 1], 0, 2)
    edge[:, 1] = y
    return np.flatnonzero((x > hull.stern - 1e-8) & (x < hull.bow + 1e-8))
