"""The free waves behind the vessel, from transverse cuts, and the resistance that they carry."""

from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Complexes, Floats
from panelflow.flow.dispersion import energy_share, steady_waves
from panelflow.geometry.symmetry import Symmetry
from panelflow.interpolation import local_polynomial
from panelflow.meshing.grid import Grid
from panelflow.meshing.sizing import Sizing

_CUTS = (0.35, 0.9)  # The part of the way from the stern to the end of the grid that is cut.
_LEAST_TURN = 1.0  # Radians.


@dataclass(frozen=True, eq=False)
class Spectrum:
    """eta(x, y) = 1/pi Re integral of (amplitude cos(ky y) + odd sin(ky y)) exp(i kx x) dky."""

    ky: Floats  # The middles of bands, above zero.
    amplitude: Complexes
    drag: Floats  # Of each band, over rho U^2 L^2 / 2.
    odd: Complexes | None = None  # None in symmetric flow.


def wave_spectrum(grid: Grid, elevation: Floats, stern: float, sizing: Sizing) -> Spectrum:
    """Wave-pattern analysis by multiple transverse cuts, after Eggers, Sharma and Ward.

    The drag is k0 / pi times the integral of |A|^2 `energy_share` over ky.
    """
    x, y, eta = _cuts(grid, elevation, stern)
    sides = grid.blocks[0].y[-1, 0], grid.blocks[-1].y[-1, -1]
    k0, depth = 1 / sizing.froude**2, sizing.depth
    step = np.pi / (2 * sizing.symmetry.copies * np.ptp(sides))
    ky = np.arange(step / 2, np.pi / sizing.cell, step)
    kx, k = steady_waves(ky, k0, depth)
    parts = _transforms(y, eta, ky, sides, sizing.symmetry)
    even, *odd = (_free_waves(part, x, kx, ky, stern, sizing) for part in parts)
    squared = np.sum(np.abs([even, *odd]) ** 2, axis=0)
    return Spectrum(ky, even, k0 / np.pi * squared * energy_share(kx, k, depth) * step, *odd)


def _free_waves(
    transform: Floats, x: Floats, kx: Floats, ky: Floats, stern: float, sizing: Sizing
) -> Complexes:
    """The amplitude of each mode, from its transform [ky, cut]."""
    # Least squares over the cuts, for each mode: a sine, a cosine, and the fading local flow.
    # That fades with the distance from a point in the afterbody, 0.3 ahead of the stern.
    weights = np.sqrt(np.abs(np.gradient(x)))
    phase, away = np.outer(kx, x), stern + 0.3 - x
    local = np.exp(-np.outer(ky, away - away[0])) * away[0] / away
    basis = np.stack([np.cos(phase), np.sin(phase), local], axis=-1) * weights[:, None]
    normal = np.einsum("kxa,kxb->kab", basis, basis)
    fitted = np.linalg.solve(normal, np.einsum("kxa,kx->ka", basis, transform * weights)[..., None])
    amplitude = fitted[:, 0, 0] - 1j * fitted[:, 1, 0]
    if sizing.depth_froude > 1:
        # The longest waves barely turn across the cuts, so the fit cannot tell them from the local
        # flow. A vessel makes less of them the longer they are, in proportion.
        first = min(int(np.searchsorted(kx * np.ptp(x), _LEAST_TURN)), len(ky) - 1)
        from_amidships = np.exp(1j * (kx[first] - kx[:first]) * (stern + 0.5))
        amplitude[:first] = amplitude[first] * kx[:first] / kx[first] * from_amidships
    return np.asarray(amplitude)


def _cuts(grid: Grid, elevation: Floats, stern: float) -> tuple[Floats, Floats, Floats]:
    """Rows clear of the stern's local flow and of the grid's end: x, and y and eta [row, strip]."""
    x = grid.blocks[-1].centre_x
    behind = (stern - x) / (stern - x[-1])
    chosen = np.flatnonzero((behind > _CUTS[0]) & (behind < _CUTS[1])) - len(x)
    y = np.hstack([block.centre_y[chosen] for block in grid.blocks])
    eta = np.hstack([values[chosen] for values in grid.split(elevation)])
    return x[chosen], y, eta


def _transforms(
    y: Floats, eta: Floats, ky: Floats, sides: tuple[float, float], symmetry: Symmetry
) -> list[Floats]:
    """The integrals across the wake of eta cos(ky y), and of any eta sin(ky y), as [ky, row]."""
    width = sides[1] - sides[0]
    count = int(2 * ky[-1] * width / np.pi) + 1
    even = sides[0] + (np.arange(count) + 0.5) * width / count
    if symmetry.is_half:
        y, eta = np.hstack([-y[:, ::-1], y]), np.hstack([eta[:, ::-1], eta])
    cuts = np.array([local_polynomial(*row, even, points=6) for row in zip(y, eta, strict=True)])
    waves = [np.cos] if symmetry.is_half else [np.cos, np.sin]
    scale = symmetry.copies * width / count
    return [scale * np.einsum("ky,xy->kx", wave(np.outer(ky, even)), cuts) for wave in waves]
