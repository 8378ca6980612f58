"""How far a transom has ventilated, and what that means for the wake and the drag."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Floats
from panelflow.flow.operators import Inflow
from panelflow.geometry.symmetry import Symmetry
from panelflow.meshing.grid import Block
from panelflow.meshing.model import Model
from panelflow.meshing.outline import Outline, TransomEdge, buttock_slopes
from panelflow.meshing.waterline import STILL_WATER, Waterline
from panelflow.water import GRAVITY


def dry_fraction(speed: float, depth: float, width: float, viscosity: float) -> float:
    """The ventilated fraction of its depth, by Doctors's regression as WaveBEM transcribes it."""
    froude = speed / np.sqrt(GRAVITY * depth)
    reynolds = np.sqrt(GRAVITY * depth**3) / viscosity
    return min(1.0, float(0.06296 * froude**2.834 * (width / depth) ** 0.1352 * reynolds**0.01338))


@dataclass(frozen=True)
class Transom:
    edge: TransomEdge
    dry: float  # The fraction of the way to its edge by which the water behind it has fallen.
    ambient: float = 0.0  # The height from which it falls: that of the stern's own wave.
    symmetry: Symmetry = Symmetry.HALF

    @property
    def level(self) -> float:
        """Of the water behind it."""
        return self.ambient - self.dry * (self.ambient + self.edge.depth)

    def thrust(self, froude: float) -> float:
        """The push of the water that stands on the face, for loads from the whole pressure."""
        return self._across(froude, lambda depth: (self.level + depth).clip(0) ** 2 / 2)

    def drag(self, froude: float) -> float:
        """The base drag: the still-water pressure that the face has lost.

        It goes with loads from the dynamic pressure alone, and so never with `thrust`.
        """
        fall = self.dry * max(self.edge.depth, 0.0)
        return self._across(froude, lambda d: (d.clip(0) ** 2 - (d - fall).clip(0) ** 2) / 2)

    def _across(self, froude: float, load: Callable[[Floats], Floats]) -> float:
        """Sums a load, given for each depth of the edge, by Simpson's rule."""
        ends = self.edge.segments
        loads = load(-np.stack([ends[:, 0, 2], ends[:, :, 2].mean(axis=1), ends[:, 1, 2]]))
        simpson = (loads[0] + 4 * loads[1] + loads[2]) / 6
        return (
            2
            * self.symmetry.copies
            / froude**2
            * float(np.sum(simpson * (ends[:, 1, 1] - ends[:, 0, 1])))
        )


def transom_of(
    outline: Outline,
    speed: float,
    length: float,
    viscosity: float,
    ambient: float,
    symmetry: Symmetry,
) -> Transom | None:
    edge = outline.transom
    if edge is None:
        return None
    if (immersion := edge.depth + ambient) <= 0:  # Only a wave has reached it.
        return Transom(edge, 1.0, ambient, symmetry)
    y = edge.segments[..., 1]
    width = float(2 * y.max() if outline.on_centreline else np.ptp(y))
    # Water that has climbed to the ambient height has slowed, as Bernoulli says.
    speed = math.sqrt(max(speed**2 - 2 * GRAVITY * ambient * length, 0.0))
    return Transom(
        edge, dry_fraction(speed, immersion * length, width * length, viscosity), ambient, symmetry
    )


def inflows(
    model: Model, transoms: Mapping[str, Transom], waterlines: Sequence[Waterline] = ()
) -> dict[int, Inflow]:
    """For each block that starts at a stern. By default the water beside it is still."""
    beside = {hull.outline: line for hull, line in zip(model.hulls, waterlines, strict=False)}
    found = {}
    for index, block in enumerate(model.grid.blocks):
        if block.behind is not None:
            hull = model.grid.outlines[block.behind]
            line = beside.get(hull, STILL_WATER)
            found[index] = _inflow(block, hull, line, transoms.get(hull.name))
    return found


def _inflow(
    block: Block, outline: Outline, waterline: Waterline, transom: Transom | None
) -> Inflow:
    """The height and slope at which the water leaves a stern, averaged over each strip.

    The water leaves the transom's edge where it has reached that. Elsewhere it leaves at the height
    of the waterline: along the buttock from a bottom that ends just ahead, and otherwise at the
    waterline's own slope. So nothing jumps when a rising wave first touches the edge.
    """
    stern, across = block.x[0], (np.arange(32) + 0.5) / 32
    y = block.y[0, :-1, None] + np.diff(block.y[0])[:, None] * across
    at, ahead = (np.stack([np.full_like(y, x), y], -1) for x in (stern, 2 * stern - block.x[1]))
    height = waterline.heights(at)
    slope = (waterline.heights(ahead) - height) / (ahead - at)[..., 0]
    if outline.rim:
        ends, normals = outline.rim.last_wetted(y.ravel())
        gap = np.nan_to_num(ends - stern, nan=1e3) / (stern - block.x[1])
        from_bottom = (np.exp(-(gap**2)) * normals[:, 2].clip(None, 0) ** 2).reshape(y.shape)
        slope += from_bottom * (buttock_slopes(normals).reshape(y.shape) - slope)
    if transom:
        edge, buttock = (v.reshape(y.shape) for v in transom.edge.profile(y.ravel()))
        span = transom.edge.segments[..., 1]
        under = (y > span.min()) & (y < span.max())
        level = np.maximum(edge, transom.level)
        height, slope = (
            np.where(under, level, height),
            np.where(under, transom.dry * buttock, slope),
        )
    return Inflow(height.mean(axis=1), slope.mean(axis=1))
