"""Which end of a hull is its bow. No one sign serves both a launch and a tanker."""

import numpy as np

from panelflow.arrays import Floats

STATIONS, LEVELS = 400, 40
CLEAR = 1.0  # Evidence that no single weak sign can reach.
_ALONG = (np.arange(STATIONS) + 0.5) / STATIONS - 0.5


def bow_evidence(breadths: Floats) -> float:
    """Positive if the bow is at the last station, for half-breadths [station, level].

    Each sign is over its size on a hull that shows it plainly, and changes sign with the ends.
    """
    if not breadths.any():
        return 0.0
    aft, fore = _bluntness(breadths), _bluntness(breadths[::-1])
    transom = _up_to(2, (aft - fore) / 0.2)
    plan, areas, tips = breadths.max(axis=1), breadths.sum(axis=1), STATIONS // 20
    share = np.cumsum(breadths.sum(axis=0)) / breadths.sum()
    lower, upper = (
        _centre(breadths @ np.diff(share.clip(*band), prepend=band[0]))
        for band in ((0, 0.35), (0.45, 0.8))
    )
    # A transom or a barge's rake hides the signs of a ship's stern.
    pointed = 1 - max(aft, fore)
    overhang = pointed * _up_to(0.9, (lower - upper) / 0.04)
    # A fine hull's deck is wider aft. A full ship is fuller forward, most of all low down.
    wider_aft = (plan[:tips].mean() - plan[-tips:].mean()) / plan.max() / 0.4 - _centre(plan) / 0.1
    full = pointed * float(np.interp(areas.mean() / areas.max(), [0.7, 0.8], [0, 1]))
    fullness = (1 - full) * _up_to(0.8, wider_aft) + full * _up_to(0.9, lower / 0.04)
    return transom + overhang + fullness + _up_to(0.6, _sheer(breadths) / 0.2)


def _up_to(most: float, sign: float) -> float:
    return float(np.clip(sign, -most, most))


def _centre(widths: Floats) -> float:
    return float(_ALONG @ widths / max(widths.sum(), 1e-300))


def _bluntness(breadths: Floats) -> float:
    """The breadth with which the waterlines start, over their greatest: 1 for a square end."""
    start = (breadths > 0.01 * breadths.max()).argmax(axis=0)
    near, far = (
        breadths[np.minimum(start + step, STATIONS - 1), np.arange(LEVELS)] for step in (2, 9)
    )
    # A round end widens as a square root, so twice as much at four times the distance.
    flat, weights = (2 * near - far).clip(0, near), breadths.sum(axis=0)
    return float(flat @ weights / (breadths.max(axis=0) @ weights))


def _sheer(breadths: Floats) -> float:
    """How much higher the hull stands toward its last station, over its depth."""
    tops = ((breadths > 0) * np.arange(1, LEVELS + 1)).max(axis=1) / LEVELS
    near_an_end = slice(STATIONS // 20, STATIONS // 5)
    return float(np.median(tops[::-1][near_an_end]) - np.median(tops[near_an_end]))
