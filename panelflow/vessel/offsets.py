"""A hull as a table of half-breadths."""

import numpy as np

from panelflow.arrays import Floats
from panelflow.errors import InputError
from panelflow.geometry.breadths import Breadths, cast_across
from panelflow.geometry.surface import Body

_STATIONS, _WET_LEVELS, _DRY_LEVELS = 81, 31, 8
_MOST_HOLLOW = 0.005  # Of the volume: about what the spacing of the table costs anyway.


def half_breadths(body: Body) -> tuple[Floats, Floats, Floats]:
    """Stations, heights above still water, and [station, height]. NaN lies above the sheer."""
    if not body.surface.half:
        raise InputError(
            f"'{body.name}' has unlike sides, which half-breadths cannot hold. Export STL or OBJ."
        )
    whole, shift = body.surface.whole(), np.array([body.origin[0], 0, body.origin[2]])
    (aft, _, keel), (fore, side, top) = whole.bounds + shift
    # Closer together toward the ends and the keel, where the breadths change fastest.
    x = aft + (fore - aft) * (1 - np.cos(np.linspace(0, np.pi, _STATIONS))) / 2
    if body.pierces and top > 1e-3 * -keel:
        wet = keel * np.cos(np.linspace(0, np.pi / 2, _WET_LEVELS))[:-1]
        z = np.concatenate([wet, np.linspace(0, top, _DRY_LEVELS + 1)])
    else:
        z = keel + (top - keel) * (1 - np.cos(np.linspace(0, np.pi, _WET_LEVELS))) / 2
    (x, rays_x), (z, rays_z) = _round_positions(x), _round_positions(z)
    seen = cast_across(whole.vertices + shift, whole.triangles, rays_x, rays_z)
    _check_solid(body.name, seen, x, z)
    breadths = np.maximum(seen.high, 0).round(_decimals(side))
    hull_above = np.cumsum(breadths[:, ::-1], axis=1)[:, ::-1] > 0
    has_topsides = breadths[:, z >= 0].any(axis=1, keepdims=True)
    return x, z, np.where(has_topsides & ~hull_above, np.nan, breadths)


def _decimals(size: float) -> int:
    """Enough to give a length to a part in 3,000: millimetres, for one of 3 to 30 m."""
    return int(np.ceil(np.log10(3000 / size)))


def _round_positions(exact: Floats) -> tuple[Floats, Floats]:
    """Each on the coarsest step of 1, 2 or 5 that keeps it apart; and where to measure each.

    The ends are measured where they truly lie, or a transom or a flat bottom might be missed.
    """
    decimals, gaps = _decimals(exact[-1] - exact[0]), np.diff(exact)
    steps = np.outer(10.0 ** np.arange(-decimals, 4 - decimals), [1, 2, 5]).ravel()
    step = steps[np.maximum(np.searchsorted(steps, 0.7 * np.minimum(gaps[:-1], gaps[1:])) - 1, 0)]
    first, last = exact[[0, -1]].round(decimals)
    inner = np.unique((np.round(exact[1:-1] / step) * step).round(decimals))
    inner = inner[(inner > first) & (inner < last)]
    return np.r_[first, inner, last] + 0.0, np.r_[exact[0], inner, exact[-1]]


def _check_solid(name: str, seen: Breadths, x: Floats, z: Floats) -> None:
    """One half-breadth to a waterline would fill in any water between the sides."""
    cells = np.outer(np.gradient(x), np.gradient(z) * (z <= 0))
    outline, solid = np.sum(cells * 2 * np.maximum(seen.high, 0)), np.sum(cells * seen.thickness)
    if outline > (1 + _MOST_HOLLOW) * solid > 0:
        raise InputError(
            f"'{name}' has a tunnel, or water between its skegs or keels, which half-breadths "
            f"would fill in, adding {outline / solid - 1:.1%} to its volume. Export STL or OBJ."
        )
