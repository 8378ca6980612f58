"""The waves that a lattice of pressures leaves."""

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.flow.dispersion import energy_share, steady_waves
from panelflow.flow.pressure_kernel import PressureKernel, transverse_modes
from panelflow.loads.spectrum import Spectrum

_BANDS = 1200


def pressure_spectrum(kernel: PressureKernel, x: Floats, y: Floats, head: Floats) -> Spectrum:
    """Of the heads [x, y] on cells with those centres, and of their mirror images."""
    edges = np.pi / kernel.dy * np.linspace(0, 1, _BANDS + 1) ** 2
    ky = (edges[1:] + edges[:-1]) / 2
    kx, k = steady_waves(ky, kernel.k0, kernel.depth)
    cell = 2 * kernel.dx * kernel.dy * np.sinc(kx * kernel.dx / (2 * np.pi))
    across = np.cos(np.outer(ky, y)) * np.sinc(ky * kernel.dy / (2 * np.pi))[:, None]
    transform = cell * np.sum(np.exp(-1j * np.outer(kx, x)) * (across @ head.T), axis=1)
    share = energy_share(kx, k, kernel.depth)
    amplitude = -1j * kx / share * transform
    return Spectrum(ky, amplitude, kernel.k0 / np.pi * abs(amplitude) ** 2 * share * np.diff(edges))


def elevations(
    kernel: PressureKernel, y: Floats, head: Floats, rows: Ints, aside: Floats
) -> Floats:
    """[row, aside], where `rows` count whole cells downstream of the first of `head`."""
    reach = int(np.abs(rows).max()) + len(head)
    turns, weights = transverse_modes(int((aside.max() + y.max()) / kernel.dy))
    modes = kernel.modes(turns, reach)
    # The lattice's shortest waves do not travel as real ones do, and are faded out.
    fading = np.cos(turns / 2) ** 2
    strengths = 2 * (weights * fading)[:, None] * np.cos(np.outer(turns, y / kernel.dy)) @ head.T
    along = sum(
        strength[:, None] * modes[:, reach + rows - row] for row, strength in enumerate(strengths.T)
    )
    return np.asarray(np.transpose(along) @ np.cos(np.outer(turns, aside / kernel.dy)))
