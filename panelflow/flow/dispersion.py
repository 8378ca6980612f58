"""Steady waves in water of any depth. k0 is g / U^2, and an infinite depth is deep water."""

import math

import numpy as np

from panelflow.arrays import Floats


def steady_waves(ky: Floats, k0: float, depth: float) -> tuple[Floats, Floats]:
    """The kx and k that go with each transverse wavenumber: kx^2 = k0 k tanh(k h)."""
    k = k0 / 2 + np.sqrt(k0**2 / 4 + ky**2)
    if math.isfinite(depth):
        low, high = np.abs(ky), k
        for _ in range(50):
            k = (low + high) / 2
            too_high = k**2 - ky**2 > k0 * k * np.tanh(k * depth)
            low, high = np.where(too_high, low, k), np.where(too_high, k, high)
    return np.sqrt(k0 * k * np.tanh(k * depth)), k


def group_over_phase_speed(k: Floats, depth: float) -> Floats:
    twice = np.clip(2 * k * depth, 1e-9, 100)
    return 0.5 * (1 + twice / np.sinh(twice))


def energy_share(kx: Floats, k: Floats, depth: float) -> Floats:
    """1 - (group / phase speed) cos^2 theta: the part of a wave's energy that the vessel supplies.

    It is also the factor by which the residue at that wave's pole is divided.
    """
    return 1 - group_over_phase_speed(k, depth) * (kx / k) ** 2
