"""Finite differences on the free-surface grid."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array, csr_array

from panelflow.arrays import Floats, Ints
from panelflow.flow.neighbours import Neighbours
from panelflow.meshing.grid import Block, Grid

_ROWS_AHEAD = 3
_DAMPING = 0.25

Stencil = tuple[Ints, Floats]  # For each cell: the cells that it reads, and their weights.


@dataclass(frozen=True, eq=False)
class Inflow:
    """The surface where it leaves a transom: its height and d/dx, for each strip."""

    elevation: Floats
    slope: Floats


@dataclass(frozen=True, eq=False)
class Differences:
    """Every field is one row for each cell of the grid."""

    along: Stencil  # d/dx along a strip, biased upstream: that is the radiation condition.
    along_inflow: Floats  # What the transoms' known values add to that, for the elevation.
    along_central: Stencil  # For smooth fields that are known everywhere.
    across: Stencil  # d/dy.
    damping: Stencil  # Artificial dissipation: a fourth difference across the strips, over width.
    strip_slope: Floats  # dy/dx.

    def gradient(self, field: Floats) -> Floats:
        by_y = _apply(self.across, field)
        by_x = _apply(self.along_central, field) - self.strip_slope * by_y
        return np.column_stack([by_x, by_y])

    def transport(self, u: Floats, v: Floats) -> csr_array:
        """u d/dx + v d/dy. Damped where strips slant or are crossed, or a sawtooth would rise."""
        crossflow = v - u * self.strip_slope
        shear = np.abs(crossflow) + np.abs(self.strip_slope)
        terms = [(self.along, u), (self.across, crossflow), (self.damping, shear)]
        columns = np.hstack([stencil[0] for stencil, _ in terms])
        weights = np.hstack([stencil[1] * speed[:, None] for stencil, speed in terms])
        rows = np.repeat(np.arange(len(u)), columns.shape[1])
        return coo_array((weights.ravel(), (rows, columns.ravel())), shape=(len(u), len(u))).tocsr()

    def diffusion(self, viscosity: Floats, x: Floats) -> csr_array:
        """-d/dx (viscosity d/dx) along the strips. It flattens a wave, and keeps its volume."""
        ahead, own, _ = self.along_central[0].T
        ahead, own = ahead[ahead != own], own[ahead != own]
        flux = (viscosity[ahead] + viscosity[own]) / (2 * (x[ahead] - x[own]) ** 2)
        rows, columns = np.r_[own, ahead, own, ahead], np.r_[own, ahead, ahead, own]
        weights = np.r_[flux, flux, -flux, -flux]
        return coo_array((weights, (rows, columns)), shape=(len(x), len(x))).tocsr()


def _apply(stencil: Stencil, field: Floats) -> Floats:
    return np.einsum("cs,cs->c", field[stencil[0]], stencil[1])


def differences(
    grid: Grid, inflows: Mapping[int, Inflow], level_ahead: bool = False
) -> Differences:
    """`inflows` has an entry for each block that starts at a transom.

    The water comes in with no slope, or with `level_ahead` at no height. Foils need that: at speed,
    their far-reaching upwash would otherwise lift the whole surface.
    """
    parts, first = [], 0
    for index, block in enumerate(grid.blocks):
        cells = first + np.arange(block.centre_y.size).reshape(block.shape)
        parts.append(_of_block(block, cells, inflows.get(index), level_ahead))
        first += cells.size

    def joined(name: str) -> Stencil:
        cells, weights = zip(*(getattr(part, name) for part in parts), strict=True)
        return np.vstack(cells), np.vstack(weights)

    return Differences(
        along=joined("along"),
        along_inflow=np.concatenate([part.along_inflow for part in parts]),
        along_central=joined("along_central"),
        across=joined("across"),
        damping=joined("damping"),
        strip_slope=np.concatenate([part.strip_slope for part in parts]),
    )


def through_joins(operators: Differences, beside: Neighbours) -> Differences:
    """Those operators, with d/dy and the damping central across block joins and the centreline.

    One-sided differences at a block's edge would look downwind wherever the flow crosses it.
    """
    own, inner, outer = np.arange(len(beside.y)), beside.inboard, beside.outboard
    has_inner, has_outer = (inner != own) | beside.on_centreline, outer != own
    before = np.where(beside.on_centreline, 2 * beside.y, beside.y - beside.y[inner])
    before, after = (
        np.where(has_inner, before, 1),
        np.where(has_outer, beside.y[outer] - beside.y, 1),
    )
    both = has_inner & has_outer
    share = np.where(both, after / (before + after), has_inner)
    back, forth = share / before, (1 - share) * has_outer / after
    across = np.column_stack([inner, own, outer]), np.column_stack([-back, back - forth, forth])

    # The second difference of the second difference, where a cell has one.
    farther_in = np.where(beside.on_centreline, outer, inner[inner])
    left, mid, right = 1.0 * both[inner] * has_inner, 1.0 * both, 1.0 * both[outer] * has_outer
    fourth = [left, -2 * (left + mid), left + 4 * mid + right, -2 * (mid + right), right]
    read = np.column_stack([farther_in, inner, own, outer, outer[outer]])
    damping = read, _DAMPING * np.column_stack(fourth) / beside.widths[:, None]
    return replace(operators, across=across, damping=damping)


def _of_block(block: Block, cells: Ints, inflow: Inflow | None, level_ahead: bool) -> Differences:
    strips = block.shape[1]

    def by_rows(read: Ints, weights: Floats) -> Stencil:
        return cells[read].transpose(0, 2, 1).reshape(cells.size, -1), weights.repeat(
            strips, axis=0
        )

    def by_strips(read: Ints, weights: Floats) -> Stencil:
        return cells[:, read].reshape(cells.size, -1), weights.reshape(cells.size, -1)

    read, weights, known = _upstream(block, inflow is not None)
    if level_ahead and not inflow:
        weights[0, _ROWS_AHEAD] = 1 / (block.centre_x[0] - block.x[0])
    along_inflow: Floats = np.zeros(block.shape)
    if inflow:
        along_inflow = np.outer(known[:, 0], inflow.elevation) + np.outer(known[:, 1], inflow.slope)
    widths = np.diff(block.y[1:] + block.y[:-1], axis=1) / 2
    damped, fourth = _fourth_difference(strips)
    middles = (block.y[:, 1:] + block.y[:, :-1]) / 2
    return Differences(
        along=by_rows(read, weights),
        along_inflow=along_inflow.ravel(),
        along_central=by_rows(*_central(block.centre_x)),
        across=by_strips(*_central(block.centre_y)),
        damping=by_strips(damped, _DAMPING * fourth / widths[..., None]),
        strip_slope=(np.diff(middles, axis=0) / np.diff(block.x)[:, None]).ravel(),
    )


def _upstream(block: Block, from_transom: bool) -> tuple[Ints, Floats, Floats]:
    """Rows read, their weights, and the weights of the height and slope at a transom.

    Three rows upstream and one downstream damp only the shortest waves. Stencils of this order
    that lie wholly upstream make those waves grow.
    """
    x = block.centre_x
    steps = np.arange(-_ROWS_AHEAD, 2)
    wanted = np.arange(len(x))[:, None] + steps
    read = np.clip(wanted, 0, len(x) - 1)
    whole = (read == wanted).all(axis=1)
    weights, known = np.zeros(read.shape), np.zeros((len(x), 2))
    weights[whole] = _derivative_weights(x[read[whole]] - x[whole, None])
    for row in np.flatnonzero(~whole):
        # The first two rows and the last look upstream only.
        last_step = 1 if 2 <= row < len(x) - 1 else 0
        used = (read[row] == wanted[row]) & (steps >= -2) & (steps <= last_step)
        offsets = x[read[row, used]] - x[row]
        if from_transom and row < 2:
            edge, power = block.x[0] - x[row], np.arange(len(offsets) + 2)
            fits = np.vstack(
                [offsets[:, None] ** power, edge**power, power * edge ** (power - 1.0)]
            )
            solved = np.linalg.solve(fits.T, 1.0 * (power == 1))
            weights[row, used], known[row] = solved[:-2], solved[-2:]
        elif row > 0:  # The first row has no slope, so no wave comes in.
            weights[row, used] = _derivative_weights(offsets)
    return read, weights, known


def _derivative_weights(offsets: Floats) -> Floats:
    """Of the polynomial through points at these offsets [..., point], at offset zero."""
    scale = np.abs(offsets).max(axis=-1, keepdims=True)
    power = np.arange(offsets.shape[-1])
    fits = (offsets / scale)[..., None, :] ** power[:, None]
    wanted = np.broadcast_to(1.0 * (power == 1), offsets.shape)
    return np.linalg.solve(fits, wanted[..., None])[..., 0] / scale


def _central(positions: Floats) -> tuple[Ints, Floats]:
    """Three-point differences along the last axis, and two-point ones at its ends."""
    count = positions.shape[-1]
    read = np.clip(np.arange(count)[:, None] + np.array([-1, 0, 1]), 0, count - 1)
    steps = np.diff(positions, axis=-1)
    before, after = steps[..., :-1], steps[..., 1:]
    weights = np.zeros((*positions.shape, 3))
    if count < 2:
        return read, weights
    weights[..., 1:-1, 0] = -after / (before * (before + after))
    weights[..., 1:-1, 2] = before / (after * (before + after))
    weights[..., 0, 2], weights[..., -1, 0] = 1 / steps[..., 0], -1 / steps[..., -1]
    weights[..., 1] = -weights[..., 0] - weights[..., 2]
    return read, weights


def _fourth_difference(count: int) -> tuple[Ints, Floats]:
    """As the square of the second difference, so that it damps at the edges too."""
    second = np.diff(np.eye(count), n=2, axis=0).reshape(-1, count)
    fourth = np.pad(second.T @ second, ((0, 0), (2, 2)))
    strip = np.arange(count)[:, None]
    return np.clip(strip + np.arange(-2, 3), 0, count - 1), fourth[strip, strip + np.arange(5)]
