"""How far to trust a total resistance. These figures set the band, and never move a result."""

import math
from dataclasses import replace

from panelflow.methods.registry import Method
from panelflow.results.rows import Row

_WET_TRANSOM_ERROR = 0.25  # Of the drag of the part that is wet, which rests on a regression.
GIVEN_FORM_FACTOR = 0.05  # Towing tanks differ by about this much in 1 + k.
FOIL_ERROR = (
    0.2  # Of the foils' viscous and induced drag. A judgement, with no tank test behind it.
)
_GRID_ERROR = 0.05  # Of the wave resistance, at medium resolution.
# The codes of the doubts that put a speed outside its method's theory.
_OUT_OF_RANGE = {
    "planing",
    "critical-speed",
    "round-bilge",
    "no-transom",
    "step",
    "too-slow-to-plane",
    "stall",
    "cavitation",
    "ventilation",
    "lifted-clear",
}


def without_band_out_of_range(row: Row) -> Row:
    """No tank test says how far out such a figure is."""
    beyond = any(doubt.code in _OUT_OF_RANGE for doubt in row.doubts)
    return replace(row, uncertainty_n=None) if beyond else row


def wave_uncertainty(method: Method, steepness: float) -> float:
    """As a share of the wave resistance. A real stern wave loses the more to viscosity and
    breaking the steeper it is, so the share is at least its steepness, ka."""
    return max(method.wave_error, steepness)


def total_uncertainty(
    wave: float, form: float, wet_transom: float = 0.0, model: float = 0.0
) -> float:
    """In newtons, from the errors of the wave and the form drag, the drag of a wet transom, and
    any error that the method has measured in its own flow. They are taken to be independent."""
    return math.hypot(wave, form, _WET_TRANSOM_ERROR * wet_transom, model)


def usual_grid_error(refinement: float) -> float:
    """As a fraction of the wave resistance, for a case whose own has not been measured."""
    return _GRID_ERROR / min(refinement, refinement**2)
