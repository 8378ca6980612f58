"""Interpolation that keeps the height of a wave sampled only a few times."""

import numpy as np

from panelflow.arrays import Floats


def local_polynomial(at: Floats, values: Floats, wanted: Floats, points: int = 4) -> Floats:
    """Lagrange's polynomial through the nearest samples. `at` ascends along the first axis."""
    points = min(points, len(at))
    first = np.clip(np.searchsorted(at, wanted) - points // 2, 0, len(at) - points)
    read = first[:, None] + np.arange(points)
    nodes, same = at[read], np.eye(points, dtype=bool)
    spans = nodes[:, :, None] - nodes[:, None, :] + same
    weights = np.where(same, 1.0, (wanted[:, None] - nodes)[:, None, :] / spans).prod(axis=2)
    return np.einsum("wp,wp...->w...", weights, values[read])
