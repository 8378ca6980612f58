"""Which hulls plane, and from what speed."""

import math
from collections.abc import Sequence

import numpy as np

from panelflow.geometry.bottom import Bottom, bottom_of
from panelflow.geometry.hydrostatics import body_length, hydrostatics
from panelflow.geometry.surface import Body
from panelflow.water import GRAVITY

# Each pair is a border, across which the planing method's share changes evenly.
PASSAGE = (1.0, 1.5)  # Volume Froude numbers: the transom and the sides run dry.
SLENDER = (7.0, 8.0)  # Waterline length over chine beam.
HARD_CHINE = (0.7, 0.85)  # The share of the turn of bilge that two knuckles make.
BROAD_TRANSOM = (0.4, 0.6)  # Of the chine beam.
DEEP_TRANSOM = (0.3, 0.5)  # Of the draught.


def volume_froude(speed: float, volume: float) -> float:
    return speed / math.sqrt(GRAVITY * volume ** (1 / 3))


def hull_volume_froude(body: Body, speed: float) -> float:
    """Of one hull of a pair."""
    return volume_froude(speed, hydrostatics([body]).volume_m3 / (1 + body.paired))


def planing_share(bodies: Sequence[Body], speed: float) -> float:
    """From 0 to 1: how much of the default answer at this speed is the planing method's."""
    body, *others = bodies
    if others or not body.pierces:
        return 0.0
    fast = float(np.interp(hull_volume_froude(body, speed), PASSAGE, (0, 1)))
    return fast and fast * planing_form(body)


def planing_form(body: Body) -> float:
    """From 0 to 1: how far it is a beamy hull with hard chines and a broad, deep transom."""
    bottom = bottom_of(body)
    if not bottom.beam > 0:
        return 0.0
    beamy = np.interp(body_length(body) / bottom.beam, SLENDER, (1, 0))
    return float(beamy * np.interp(bottom.hardness, HARD_CHINE, (0, 1)) * square_stern(bottom))


def square_stern(bottom: Bottom) -> float:
    """From 0 to 1: how far the bottom ends in a transom that the water can leave."""
    broad = np.interp(bottom.transom_beam / bottom.beam, BROAD_TRANSOM, (0, 1))
    # Across the middle half of the beam, so that a skeg does not count.
    depths = -np.median(bottom.z[:, np.abs(bottom.y - np.mean(bottom.edges)) < bottom.beam / 4], 1)
    return float(broad * np.interp(depths[0] / max(depths.max(), 1e-300), DEEP_TRANSOM, (0, 1)))
