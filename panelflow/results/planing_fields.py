"""What there is to look at of a planing bottom: its pressure, and its waves. In metres."""

import numpy as np

from panelflow.arrays import Floats
from panelflow.geometry.attitude import Attitude
from panelflow.geometry.clipping import without_unused
from panelflow.geometry.surface import MIRROR, both_sides, grid_quads
from panelflow.loads.pressure_waves import elevations
from panelflow.methods.interface import Planed
from panelflow.results.fields import Curve, Mesh

_AHEAD, _ASTERN, _ABEAM = 0.3, 2.0, 0.9  # Lengths.
_WIDENING = 1.06  # Of each strip of the sheet beyond the hull.


def bottom_mesh(planed: Planed, attitude: Attitude, length: float, speed: float) -> Mesh:
    """The wetted cells. The velocity has the water's speed, and the buttocks' direction."""
    lattice, wet = planed.lattice, planed.wet
    heights = np.pad(lattice.z, 1, mode="reflect", reflect_type="odd")
    z = (heights[1:, 1:] + heights[1:, :-1] + heights[:-1, 1:] + heights[:-1, :-1]) / 4
    x, y = _edges(lattice.x, -lattice.dx), _edges(lattice.y, lattice.dy)
    corners = attitude.apply(np.stack(np.broadcast_arrays(x[:, None], y, z), -1).reshape(-1, 3))
    vertices, faces = without_unused(length * corners, grid_quads(*z.shape)[wet.ravel(), ::-1])
    angle = attitude.trim + np.arctan(lattice.buttock_slope[wet])
    along = -np.column_stack([np.cos(angle), np.zeros_like(angle), np.sin(angle)])
    velocity = speed * planed.speeds[wet][:, None] * along
    data = {
        "cp": np.tile(2 * planed.kernel.k0 * planed.head[wet], 2),
        "velocity": np.vstack([velocity, velocity * MIRROR]),
        "body": np.zeros(2 * len(faces)),
    }
    return Mesh(*both_sides(vertices, faces), face_data=data)


def wave_sheet(planed: Planed, name: str, length: float) -> tuple[Mesh, list[Curve]]:
    """The free surface, open under the wetted bottom, and the wave beside the outer chine."""
    lattice, dy = planed.lattice, planed.lattice.dy
    rows = np.arange(-round(_AHEAD / lattice.dx), len(lattice.x) + round(_ASTERN / lattice.dx))
    edges = _edges(lattice.y, dy)
    inboard = np.linspace(0, edges[0], round(edges[0] / (2 * dy)) + 1)[:-1]
    count = np.log1p(_ABEAM * (_WIDENING - 1) / dy) / np.log(_WIDENING)
    y = np.r_[inboard, edges, edges[-1] + dy * np.cumsum(_WIDENING ** np.arange(count))]
    eta = elevations(planed.kernel, lattice.y, planed.head, rows, y)
    # From the cells' centres to their edges, where the bottom's corners are.
    eta, x = (eta[1:] + eta[:-1]) / 2, lattice.x[0] - lattice.dx * (rows[1:] - 0.5)

    covered, first = np.zeros((len(x) - 1, len(y) - 1), dtype=bool), -rows[0] - 1
    beside, across = slice(first, first + len(lattice.x)), len(inboard) + np.arange(len(lattice.y))
    covered[beside, across] = planed.wet
    whole_y, whole_eta = np.r_[-y[:0:-1], y], np.hstack([eta[:, :0:-1], eta])
    points = np.stack(np.broadcast_arrays(x[:, None], whole_y, whole_eta), -1).reshape(-1, 3)
    quads = grid_quads(*whole_eta.shape)[~np.hstack([covered[:, ::-1], covered]).ravel()]
    vertices, quads = without_unused(length * points, quads)
    profile = Curve((name, "outer"), length * x[beside], length * eta[beside, across[-1] + 2])
    return Mesh(vertices, quads, vertex_data={"elevation": vertices[:, 2]}), [profile]


def _edges(centres: Floats, step: float) -> Floats:
    return np.r_[centres - step / 2, centres[-1] + step / 2]
