"""The preconditioner: overlapping block Gauss-Seidel, which marches from the bow as the waves do.

Sorted downstream, the matrix is nearly lower triangular. It is cut into slabs of a few grid rows,
and wide slabs into tiles, so that the work and the memory grow only as the unknowns do. Each tile
is factorised with a margin beside and behind it, and keeps only its own part of the answer, which
makes it a restricted multiplicative Schwarz method.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import diags_array

from panelflow.arrays import Floats, Ints
from panelflow.compiled import for_each, serial_blas
from panelflow.errors import SingularError
from panelflow.flow.influence import Equations, Influence

_TILE = 320  # The most unknowns that a tile keeps. Factorising costs their cube.
_BESIDE, _BESIDE_ON_HULL = 6.0, 1.5  # Its margin across the stream, in cells.
_CLEAR_BESIDE, _CLEAR_BELOW = 8.0, 3.0  # How far from a waterline a tile may end, in cells.


@dataclass(frozen=True, eq=False)
class Places:
    """Where the unknowns lie."""

    rows: Floats  # Counted downstream, in rows of the grid.
    across: Floats  # y and z, in cells.
    slab: int  # Its length in rows.
    damping: float  # Of the waves in the march alone, per unit of length.
    hull_panels: int  # They come first.
    labels: Ints  # What each unknown stands for, from one attitude to the next.


@dataclass(frozen=True, eq=False)
class Factors:
    lu: Floats  # Of the transpose, which is how LAPACK sees a row-major matrix.
    pivots: Ints

    def solve(self, right: Floats) -> Floats:
        pivots = self.pivots.copy()  # SciPy shifts them in place, and threads share these factors.
        solution, _ = lapack.sgetrs(self.lu, pivots, right.astype(np.float32), trans=1)
        return np.asarray(solution)


def factorise(matrix: Floats) -> Factors:
    """Overwrites the matrix."""
    lu, pivots, singular_at = lapack.sgetrf(matrix.T, overwrite_a=True)
    if singular_at or not np.isfinite(lu.diagonal()).all():
        raise SingularError("the linear system is singular")
    return Factors(lu, pivots)


@dataclass(frozen=True, eq=False)
class _Tile:
    inside: Ints  # With its margins.
    own: Ints  # Places among those.
    upstream: Ints
    factors: Factors
    coupling: Floats  # [inside, upstream]


class Marching:
    def __init__(self, influence: Influence, equations: Equations, places: Places) -> None:
        on_surface = np.arange(len(places.rows)) >= places.hull_panels
        damped = equations.operator + diags_array(places.damping * on_surface)
        entries = influence.entries(replace(equations, operator=damped.tocsr()))

        def factorised(parts: tuple[Ints, Ints, Ints]) -> _Tile:
            own, inside, upstream = parts
            factors = factorise(entries.block(inside, inside))
            coupling = entries.block(inside, upstream)
            return _Tile(inside, np.searchsorted(inside, own), upstream, factors, coupling)

        with serial_blas():
            self._tiles = for_each(factorised, _tiles(places))

    def solve(self, right: Floats) -> Floats:
        solution, single = np.zeros(len(right), dtype=np.float32), right.astype(np.float32)
        for tile in self._tiles:
            residual = single[tile.inside] - tile.coupling @ solution[tile.upstream]
            solution[tile.inside[tile.own]] = tile.factors.solve(residual)[tile.own]
        return solution


def _tiles(places: Places) -> list[tuple[Ints, Ints, Ints]]:
    """Each one's own unknowns, those with its margins, and those upstream: all ascending."""
    order = np.argsort(places.rows, kind="stable")
    rows, tiles = places.rows[order], []
    # Longer slabs go with finer grids, whose waves are carried by more of the rows upstream.
    upstream_halo, margin = 5 * places.slab // 2 - 8, 4 + places.slab // 4
    for first in np.arange(np.floor(rows[0]), rows[-1] + 1e-9, places.slab):
        ends = first + np.array([-upstream_halo, 0, places.slab, places.slab + margin])
        ahead, begin, end, behind = np.searchsorted(rows, ends)
        if behind == len(rows):  # The last slab keeps its margin too.
            end = behind
        inside, upstream = np.sort(order[begin:behind]), np.sort(order[ahead:begin])
        for own in _pieces(order[begin:end], places):
            tiles.append((own, _beside(own, inside, places), _beside(own, upstream, places)))
        if end == len(rows):
            break
    return tiles


def _pieces(own: Ints, places: Places) -> list[Ints]:
    """Of a slab. No cut is near a waterline, where hull and sheet lean on each other."""
    if len(own) <= _TILE:
        return [own] if len(own) else []
    spots, on_hull = places.across[own], own < places.hull_panels
    deep = on_hull & (spots[:, 1] < -_CLEAR_BELOW)
    if deep.any() and not (deep.all() or on_hull.all()):
        return _pieces(own[~deep], places) + _pieces(own[deep], places)
    along = spots[:, np.ptp(spots, axis=0).argmax()]
    order = np.argsort(along, kind="stable")
    cuts = np.arange(len(own) // 8, len(own) * 7 // 8)
    if on_hull.any() and not on_hull.all():
        hull = np.concatenate([[-np.inf], np.sort(along[on_hull]), [np.inf]])
        at = along[order[cuts]]
        beyond = np.searchsorted(hull, at)
        cuts = cuts[np.minimum(hull[beyond] - at, at - hull[beyond - 1]) > _CLEAR_BESIDE]
    if not len(cuts):
        return [own]
    count = -(-len(own) // _TILE)
    cut = cuts[np.abs(cuts - len(own) * (count // 2) // count).argmin()]
    return _pieces(own[order[:cut]], places) + _pieces(own[order[cut:]], places)


def _beside(own: Ints, others: Ints, places: Places) -> Ints:
    spots, theirs = places.across[own], places.across[others]
    gaps = np.maximum(spots.min(axis=0) - theirs, theirs - spots.max(axis=0)).max(axis=1)
    return others[gaps <= np.where(others < places.hull_panels, _BESIDE_ON_HULL, _BESIDE)]
