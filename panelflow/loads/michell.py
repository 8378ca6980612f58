"""Michell's thin-ship integral, which in finite depth is Sretensky's.

Each body becomes a sheet of sources on its own centreplane, as strong as its thickness grows.
A transom is left open, as in the panel method, and its hydrostatic drag is added separately.
"""

from collections.abc import Sequence

import numpy as np

from panelflow.arrays import Complexes, Floats
from panelflow.flow.dispersion import energy_share, steady_waves
from panelflow.geometry.breadths import breadths, wetted_bounds
from panelflow.geometry.hydrostatics import wetted
from panelflow.geometry.surface import Body
from panelflow.loads.spectrum import Spectrum
from panelflow.meshing.sizing import Sizing


def michell_spectrum(bodies: Sequence[Body], sizing: Sizing) -> Spectrum:
    k0 = 1 / sizing.froude**2
    draught = min(-wetted_bounds(body)[0][2] for body in bodies) / sizing.length
    # The drag per band falls as ky^-3, and the bands crowd where the long waves are.
    edges = 60 * max(k0, 1 / draught) * np.linspace(0, 1, round(3000 * sizing.refinement)) ** 3
    ky = (edges[1:] + edges[:-1]) / 2
    kx, k = steady_waves(ky, k0, sizing.depth)
    share = energy_share(kx, k, sizing.depth)
    amplitude = np.sum([_kochin(body, sizing, kx, ky, k) for body in bodies], axis=0) / share
    return Spectrum(ky, amplitude, k0 / np.pi * np.abs(amplitude) ** 2 * share * np.diff(edges))


def _kochin(body: Body, sizing: Sizing, kx: Floats, ky: Floats, k: Floats) -> Complexes:
    """The sources' sum, each weighted by its phase and by the wave's decay down to it."""
    low, high = wetted_bounds(body)
    x = np.linspace(low[0], high[0], round(160 * sizing.refinement) + 1)
    levels = np.linspace(0, 1, round(48 * sizing.refinement) + 1)
    z = low[2] + (high[2] - low[2]) * (1 - np.cos(np.pi * levels)) / 2
    middles = (z[1:] + z[:-1]) / 2
    thickness = breadths(body, x, middles).thickness / sizing.length
    thickness[[0, -1]] = 0
    skin = wetted(body.surface, body.origin[2])
    if skin.transom.any():  # Its section runs on aft, so that it has no sink.
        face = skin.vertices[skin.triangles[skin.transom]]
        ahead = face[..., 0].max() + body.origin[0] + 1e-4 * (x[-1] - x[0])
        section = breadths(body, np.array([ahead]), middles).thickness[0] / sizing.length
        behind = (x[:, None] < ahead) & (z[1:] > face[..., 2].min())
        thickness = np.where(behind, section, thickness)
    x, z = x / sizing.length, z / sizing.length

    # cosh k(z + h) / cosh kh, integrated over each level.
    depth, k = min(sizing.depth, 1e9), k[:, None]
    decay = (np.exp(k * z) - np.exp(-k * (z + 2 * depth))) / (k * (1 + np.exp(-2 * k * depth)))
    sources = np.diff(decay, axis=1) @ -np.diff(thickness, axis=0).T
    phase = np.exp(-1j * np.outer(kx, (x[1:] + x[:-1]) / 2))
    single = np.sum(sources * phase, axis=1) * np.sinc(kx * (x[1] - x[0]) / (2 * np.pi))
    offset = (low[1] + high[1]) / 2 / sizing.length
    return single * 2 * np.cos(ky * offset) if body.paired else single
