"""Equal cells over a planing bottom, in rows from the bow and strips along the stream."""

from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Bools, Floats
from panelflow.geometry.bottom import Bottom, bottom_of
from panelflow.geometry.surface import Body
from panelflow.meshing.sizing import Sizing

_ROWS, _STRIPS = 48, 12  # The second is from the keel to a chine.
_INSET = 0.25  # Of a strip, from each chine. It removes a vortex lattice's error at its tips.


@dataclass(frozen=True, eq=False)
class Lattice:
    """The port side at rest, in lengths. Arrays are [row, strip]."""

    x: Floats  # Of the cells' centres, descending.
    y: Floats
    dx: float
    dy: float
    z: Floats
    z_behind: Floats  # A cell further aft, with the bottom carried on past its edge.
    buttock_slope: Floats  # dz/dx.
    skin: Floats  # The area of bottom that each cell stands for, out to the chine.
    inside: Bools  # Whether there is a bottom there.
    copies: int  # The hulls that it stands for.

    @property
    def cell_area(self) -> float:
        """With its mirror image."""
        return 2 * self.dx * self.dy


def lattice_of(body: Body, sizing: Sizing) -> Lattice:
    bottom, strips = bottom_of(body), max(round(_STRIPS * sizing.refinement), 4)
    (low, high), rows = bottom.edges, max(round(_ROWS * sizing.refinement), 16)
    dx, dy = bottom.length / rows, (high - low) / 2 / (strips + _INSET)
    x = bottom.x[-1] - dx * (np.arange(rows) + 0.5)
    y = (high + low) / 2 + dy * (np.arange(-strips if body.paired else 0, strips) + 0.5)
    z, (aft, fore) = bottom.heights(x, y), (bottom.heights(x + s * dx / 2, y) for s in (-1, 1))
    inner, outer = (np.interp(x, bottom.x, side)[:, None] for side in bottom.chines.T)
    inside = (y > inner + _INSET * dy) & (y < outer - _INSET * dy)
    # A strip that a narrowing chine cuts ends there, so the buttock ahead gives its last slope.
    ends = inside & ~np.vstack([inside[1:], inside[-1:]])
    fall = np.where(ends, np.vstack([z[:1], z[:-1]]) - z, z - bottom.heights(x - dx, y))
    slope, unit = np.where(ends, fall, fore - aft) / dx, sizing.length
    skin = _girths(bottom, x, y, dy) * (strips + _INSET) / strips * 2 * dx / unit**2
    return Lattice(
        x=x / unit,
        y=(y + body.origin[1]) / unit,
        dx=dx / unit,
        dy=dy / unit,
        z=z / unit,
        z_behind=(z - fall) / unit,
        buttock_slope=slope,
        skin=skin,
        inside=inside,
        copies=1 + body.paired,
    )


def _girths(bottom: Bottom, x: Floats, y: Floats, dy: float) -> Floats:
    return np.asarray(np.hypot(dy, bottom.heights(x, y + dy / 2) - bottom.heights(x, y - dy / 2)))
