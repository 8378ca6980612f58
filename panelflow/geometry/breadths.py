"""A body seen from the side: where rays along y enter and leave it."""

from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.compiled import kernel
from panelflow.geometry.hydrostatics import wetted
from panelflow.geometry.surface import Body


@dataclass(frozen=True, eq=False)
class Breadths:
    """Each is [x, z]. Where a ray misses, `low` is +inf and `high` is -inf."""

    low: Floats
    high: Floats
    thickness: Floats


def wetted_bounds(body: Body) -> tuple[Floats, Floats]:
    """The lowest and highest corner of the box round the wetted part; of a pair, the port one."""
    corners = body.placed(wetted(body.surface, body.origin[2]).bounds) - [0, 0, body.origin[2]]
    return corners.min(axis=0), corners.max(axis=0)


def breadths(body: Body, x: Floats, z: Floats) -> Breadths:
    """Under water, on the grid of ascending x and z."""
    skin = wetted(body.surface, body.origin[2]).whole()
    vertices = body.placed(skin.vertices) - [0, 0, body.origin[2]]
    return cast_across(vertices, skin.triangles[:, ::-1] if body.flipped else skin.triangles, x, z)


def cast_across(vertices: Floats, triangles: Ints, x: Floats, z: Floats) -> Breadths:
    shape = (len(x), len(z))
    seen = Breadths(np.full(shape, np.inf), np.full(shape, -np.inf), np.zeros(shape))
    # An odd nudge inward keeps rays off the edges, where two triangles would both count.
    x = x + (x.mean() - x) * 1.37e-7 + 1.1e-10 * np.ptp(x)
    z = z + (z.mean() - z) * 0.83e-7 + 1.7e-10 * np.ptp(z)
    _cast(vertices, triangles.astype(np.int64), x, z, seen.low, seen.high, seen.thickness)
    return seen


@kernel
def _cast(
    vertices: Floats,
    triangles: Ints,
    x: Floats,
    z: Floats,
    low: Floats,
    high: Floats,
    thickness: Floats,
) -> None:
    for triangle in triangles:
        a, b, c = vertices[triangle[0]], vertices[triangle[1]], vertices[triangle[2]]
        facing = (b[2] - a[2]) * (c[0] - a[0]) - (b[0] - a[0]) * (c[2] - a[2])
        if facing == 0:
            continue
        columns = (
            np.searchsorted(x, min(a[0], b[0], c[0])),
            np.searchsorted(x, max(a[0], b[0], c[0])),
        )
        rows = np.searchsorted(z, min(a[2], b[2], c[2])), np.searchsorted(z, max(a[2], b[2], c[2]))
        for i in range(columns[0], columns[1]):
            for k in range(rows[0], rows[1]):
                dx, dz = x[i] - a[0], z[k] - a[2]
                to_b = (dz * (c[0] - a[0]) - dx * (c[2] - a[2])) / facing
                to_c = (dx * (b[2] - a[2]) - dz * (b[0] - a[0])) / facing
                if to_b >= 0 and to_c >= 0 and to_b + to_c <= 1:
                    y = a[1] + to_b * (b[1] - a[1]) + to_c * (c[1] - a[1])
                    low[i, k], high[i, k] = min(low[i, k], y), max(high[i, k], y)
                    thickness[i, k] += y if facing > 0 else -y
