"""The waves of a moving pressure on the linear free surface: Havelock's Green function.

With h the pressure as a head of water, k0 = g / U^2 and N = k0 k tanh(k depth), the transform of
the elevation is -h N / (N - kx^2). Cells are dx by dy. The stream runs along -x.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from panelflow.arrays import Floats
from panelflow.flow.dispersion import energy_share, steady_waves

_SAMPLES_PER_CELL = 4
_PERIOD = 8  # Of the transform along x, in the longest distances that are wanted.


@dataclass(frozen=True)
class PressureKernel:
    k0: float
    depth: float
    dx: float
    dy: float

    def table(self, cells: int, strips: int) -> Floats:
        """The elevation at [cells + i, j], i cells astern and j strips aside of a unit head."""
        turns, weights = transverse_modes(strips)
        return self.modes(turns, cells).T @ (
            weights[:, None] * np.cos(np.outer(turns, np.arange(strips + 1)))
        )

    def modes(self, turns: Floats, cells: int) -> Floats:
        """The elevation at [mode, cells + i], of a head whose phase is ky dy = `turns` per strip.

        The free wave's pole is taken in closed form: a cosine from the cell's fore edge, less one
        from its aft edge. What is left of N / (N - kx^2) is the local flow, and is inverted by FFT.
        """
        from scipy.fft import irfft, next_fast_len

        # The modified wavenumber of a vortex lattice, whose only error is at its tips.
        ky = 2 / self.dy * np.sin(turns / 2)
        free_kx, free_k = (each[:, None] for each in steady_waves(ky, self.k0, self.depth))
        residue_factor = energy_share(free_kx, free_k, self.depth)
        count = next_fast_len(_PERIOD * cells) * _SAMPLES_PER_CELL
        kx = 2 * np.pi * np.fft.rfftfreq(count, self.dx / _SAMPLES_PER_CELL)
        k = np.hypot(kx, ky[:, None])
        restoring = self.k0 * k * (np.tanh(k * self.depth) if np.isfinite(self.depth) else 1.0)
        rest = restoring / (restoring - kx**2) + free_kx**2 / residue_factor / (kx**2 - free_kx**2)
        behind = np.arange(-cells, cells + 1)
        local = irfft(rest * np.sinc(kx * self.dx / (2 * np.pi)), count) * _SAMPLES_PER_CELL
        since_fore, since_aft = (self.dx * (behind + end).clip(0) for end in (0.5, -0.5))
        wave = (np.cos(free_kx * since_fore) - np.cos(free_kx * since_aft)) / residue_factor
        return np.asarray(wave - local[:, behind * _SAMPLES_PER_CELL])


@lru_cache(maxsize=8)
def transverse_modes(strips: int) -> tuple[Floats, Floats]:
    """Phases from 0 to pi, and weights that add up to 1, good for so many strips aside.

    They crowd toward 0, where the long waves are.
    """
    nodes, weights = np.polynomial.legendre.leggauss(40 + 3 * strips // 2)
    root = (nodes + 1) / 2
    return np.pi * root**2, weights * root
