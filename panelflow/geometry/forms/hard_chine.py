"""A deep-V hull with one chine and a transom. Its lines are panelflow's own."""

import numpy as np

from panelflow.arrays import Floats
from panelflow.errors import InputError
from panelflow.geometry.surface import Loft

_ALONG = np.linspace(0, 1, 101)
_WIDEST = 0.4  # Of the length, from the transom.
_CHINE_BREADTH = 0.92  # Of the waterline's.
_CHINE_HEIGHT = 0.65  # Of the local depth above the keel, unless a deadrise is given.
_PRISMATIC = 0.6509  # Unless a block coefficient is given. Floats the BulbCat's 137 t.
_FREEBOARD = 1.0  # Of the draught.
_BOTTOM_POINTS, _SIDE_POINTS = 13, 7


def hard_chine(
    length: float,
    beam: float,
    draught: float,
    block_coefficient: float | None,
    deadrise: float | None,
    transom_area_ratio: float,
) -> Loft:
    chine_height = _CHINE_HEIGHT
    if deadrise is not None:
        chine_height = np.tan(np.radians(deadrise)) * _CHINE_BREADTH * beam / 2 / draught
        if chine_height > 0.9:
            steepest = np.degrees(np.arctan(1.8 * draught / (_CHINE_BREADTH * beam)))
            raise InputError(
                f"deadrise = {deadrise:g} lifts the chine out of the water. With this beam and "
                f"draught, keep it under {steepest:.1f} degrees."
            )
    fullness = _CHINE_BREADTH * chine_height / 2 + (1 + _CHINE_BREADTH) * (1 - chine_height) / 2

    # Every section has one shape, so the block coefficient sets the entrance alone.
    powers = np.geomspace(1.05, 8, 80)
    blocks = [
        fullness * np.trapezoid(np.prod(_lines(power, transom_area_ratio), axis=0), _ALONG)
        for power in powers
    ]
    if block_coefficient is None:
        block_coefficient = float(np.clip(_PRISMATIC * fullness, blocks[0], blocks[-1]))
    elif not blocks[0] <= block_coefficient <= blocks[-1]:
        raise InputError(
            f"block_coefficient = {block_coefficient:g} cannot be had with this deadrise and "
            f"transom. Give one from {blocks[0]:.3f} to {blocks[-1]:.3f}."
        )
    breadth, depth = _lines(float(np.interp(block_coefficient, blocks, powers)), transom_area_ratio)

    bottom, side = np.linspace(0, 1, _BOTTOM_POINTS), np.linspace(0, 1, _SIDE_POINTS)[1:]
    section_y = np.concatenate([bottom * _CHINE_BREADTH, 1 + (side - 1) * (1 - _CHINE_BREADTH)])
    section_z = np.concatenate([bottom * chine_height - 1, (side - 1) * (1 - chine_height)])
    y = np.column_stack([np.outer(breadth, section_y), 1.12 * breadth]) * beam / 2
    z = np.column_stack([np.outer(depth, section_z), np.full_like(depth, _FREEBOARD)]) * draught
    points = np.stack(np.broadcast_arrays(_ALONG[:, None] * length, y, z), axis=-1)
    return Loft(points, chine=_BOTTOM_POINTS - 1)


def _lines(entrance_power: float, transom_area_ratio: float) -> tuple[Floats, Floats]:
    """Waterline breadth and keel depth along the hull, each as a fraction of its greatest."""
    run = np.maximum(1 - _ALONG / _WIDEST, 0)
    entrance = np.maximum((_ALONG - _WIDEST) / (1 - _WIDEST), 0)
    breadth = 1 - (1 - transom_area_ratio**0.2) * run**2 - entrance**entrance_power
    forefoot = np.maximum((_ALONG - 0.7) / 0.3, 0)
    depth = 1 - (1 - transom_area_ratio**0.8) * run**1.5 - 0.7 * forefoot**3
    return breadth, depth
