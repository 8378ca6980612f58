"""Longitudinal wave cuts at any distance from the track."""

import math
from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Complexes, Floats
from panelflow.flow.dispersion import steady_waves
from panelflow.interpolation import local_polynomial
from panelflow.loads.spectrum import Spectrum
from panelflow.meshing.grid import Grid
from panelflow.meshing.sizing import Sizing

FARTHEST = 100.0  # In lengths. The work grows as the square of the distance.


@dataclass(frozen=True, eq=False)
class Cut:
    x: Floats  # Descending, which is the order in which the shore sees it.
    elevation: Floats

    def highest_wave(self) -> tuple[float, float]:
        """The height and length of the highest pair of a crest and the trough next to it."""
        x, eta = self.x, self.elevation
        at = np.flatnonzero((eta[1:] > 0) != (eta[:-1] > 0))
        crossings = x[at] + (x[at + 1] - x[at]) * eta[at] / (eta[at] - eta[at + 1])
        bounds = np.concatenate([x[:1], crossings, x[-1:]])
        peaks = np.maximum.reduceat(np.abs(eta), np.concatenate([[0], at + 1]))
        if len(peaks) < 2:
            return float(np.ptp(eta)), float(x[0] - x[-1])
        first = int(np.argmax(peaks[1:] + peaks[:-1]))
        length = bounds[first] - bounds[first + 2]
        if first == 0 and len(peaks) > 2:  # The swell ahead of the bow has no start to measure.
            length = 2 * (bounds[1] - bounds[2])
        return float(peaks[first] + peaks[first + 1]), float(length)


def panel_cut(grid: Grid, elevation: Floats, distance: float) -> Cut | None:
    """From the solved cells. None if the cut is outside the grid or passes through a hull."""
    through_hull = any(hull.inner.min() <= distance <= hull.outer.max() for hull in grid.outlines)
    starboard = -math.inf if grid.symmetry.is_half else grid.blocks[0].centre_y[:, 0].max()
    if through_hull or not starboard <= distance <= grid.blocks[-1].centre_y[:, -1].min():
        return None
    blocks = list(zip(grid.blocks, grid.split(elevation), strict=True))
    x, wanted = grid.blocks[-1].centre_x, np.array([distance])
    heights = []
    for row in range(-len(x), 0):
        reaching = [(block, values) for block, values in blocks if len(values) >= -row]
        y = np.concatenate([block.centre_y[row] for block, _ in reaching])
        eta = np.concatenate([values[row] for _, values in reaching])
        heights.append(local_polynomial(y, eta, wanted)[0])
    fine = np.linspace(x[0], x[-1], 4 * len(x))
    return Cut(fine, local_polynomial(-x, np.array(heights), -fine))


def continued_cut(
    spectrum: Spectrum, sizing: Sizing, distance: float, x: Floats, stern: float
) -> Cut:
    """From the free-wave spectrum, which holds behind the stern and far to the side.

    `x` descends in even steps, and a negative distance is to starboard.
    """
    k0, middle = 1 / sizing.froude**2, stern + 0.5
    highest, side, distance = _highest_ky(spectrum), math.copysign(1, distance), abs(distance)
    step = min(np.pi / (distance + middle - x.min()), highest / 200)
    ky = np.arange(step / 2, highest, step)
    kx = steady_waves(ky, k0, sizing.depth)[0]
    # Seen from amidships the amplitude turns slowly enough to interpolate.
    turned = np.exp(1j * steady_waves(spectrum.ky, k0, sizing.depth)[0] * middle)
    odd = 0 if spectrum.odd is None else side * spectrum.odd
    outward, inward = (
        np.interp(ky, spectrum.ky, (spectrum.amplitude - 1j * way * odd) * turned)
        * (step / (2 * np.pi) * np.exp(1j * ky * way * distance))
        for way in (1, -1)
    )
    fading = np.exp(-((ky * max(distance, 0.5) / 4) ** 2))
    beside = int(np.count_nonzero(x > stern - 1 / 3))
    elevation = np.empty_like(x)
    elevation[beside:] = _sum_of_waves(outward + inward, kx, x[beside:] - middle)
    for start in range(0, beside, 32):
        rows = slice(start, min(start + 32, beside))
        part = x[rows, None]
        # Behind the stern every wave counts. Beside the vessel, an outward one exists only aft of
        # its crest through the vessel, and inward ones would be a mirrored wake running ahead.
        behind, abreast = np.clip(1 + 3 * (stern - part), 0, 1), 1 + stern - part
        going_out = np.maximum(behind, np.clip(abreast - distance * ky / kx, 0, 1))
        coming_in = np.maximum(behind, np.clip(abreast, 0, 1) * fading)
        waves = np.exp(1j * (part - middle) * kx) * (going_out * outward + coming_in * inward)
        elevation[rows] = waves.real.sum(axis=1)
    return Cut(x, elevation)


def _sum_of_waves(amplitude: Complexes, kx: Floats, x: Floats) -> Floats:
    """On even steps a phase is a block's plus a step's, which makes the sum a matrix product."""
    size = math.isqrt(len(x)) + 1
    starts, steps = x[::size], x[:size] - x[:1]
    total = np.zeros((len(starts), len(steps)))
    for first in range(0, len(kx), 4096):
        band = slice(first, first + 4096)
        at_starts = amplitude[band] * np.exp(1j * np.outer(starts, kx[band]))
        total += (at_starts @ np.exp(1j * np.outer(kx[band], steps))).real
    return total.ravel()[: len(x)]


def wash_cut(
    spectrum: Spectrum, near: Cut | None, sizing: Sizing, distance: float, bow: float, stern: float
) -> Cut:
    """Until the highest waves have passed: the cut `near` through the grid, then continued."""
    passing = abs(distance) * max(5, 10 * sizing.froude) + 3 * sizing.wavelength
    shortest = steady_waves(np.array([_highest_ky(spectrum)]), 1 / sizing.froude**2, sizing.depth)[
        0
    ]
    x = np.arange(bow + 0.3, stern - passing, -min(0.5 / shortest[0], sizing.wavelength / 40))
    if near is None:
        return continued_cut(spectrum, sizing, distance, x, stern)
    join = stern + 0.75 * (near.x[-1] - stern)  # Before the grid's end disturbs it.
    beyond = x[x < join]
    if not len(beyond):
        return near
    far, kept = continued_cut(spectrum, sizing, distance, beyond, stern), near.x >= join
    return Cut(np.r_[near.x[kept], far.x], np.r_[near.elevation[kept], far.elevation])


def _highest_ky(spectrum: Spectrum) -> float:
    """Below which lies all but 0.5 % of the drag."""
    carried = np.cumsum(spectrum.drag)
    return float(
        spectrum.ky[min(np.searchsorted(carried, 0.995 * carried[-1]) + 2, len(carried) - 1)]
    )
