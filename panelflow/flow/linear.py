"""Source strengths that meet linear equations, by GMRES on a matrix that is never stored."""

from collections.abc import Iterator
from contextlib import nullcontext, suppress
from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import LinearOperator, gcrotmk

from panelflow.arrays import Floats, Ints
from panelflow.compiled import serial_blas
from panelflow.errors import SingularError
from panelflow.flow.influence import Equations, Influence
from panelflow.flow.marching import Factors, Marching, Places, factorise
from panelflow.flow.memory import room_for_whole_matrix

TOLERANCE = 5e-5
WHOLE_UP_TO = 900  # Unknowns. So few are quicker to factorise whole.
_ROUGH = 1e-3  # A solution with more residual than this is not upset by float32's rounding.
_THREADED_FROM = 2000
_RESIDUAL_LIMIT = 1e-3
_MOST_ITERATIONS = 80
_MOST_ON_OLD_FACTORS = 12


@dataclass(frozen=True, eq=False)
class System:
    """`equations.of(velocities) = right`, with one unknown for each point."""

    influence: Influence
    equations: Equations
    right: Floats
    places: Places


@dataclass(frozen=True, eq=False)
class Preconditioner:
    """An approximate inverse of one system, and so of any other that is much like it."""

    factors: Factors | Marching
    labels: Ints


@dataclass(frozen=True, eq=False)
class Solution:
    strengths: Floats
    velocities: Floats  # That they induce.
    preconditioner: Preconditioner
    iterations: int


def matching(labels: Ints, earlier: Ints) -> tuple[Ints, Ints]:
    """The places, among each, of the unknowns that both have."""
    _, here, there = np.intersect1d(labels, earlier, assume_unique=True, return_indices=True)
    return here, there


def solve_system(
    system: System, previous: Preconditioner | None = None, atol: float = 0.0
) -> Solution:
    """By GMRES, preconditioned with `previous`, or else by marching, or else by the whole LU.

    `atol` is a residual that will do, where that is more than the usual share of the right side.
    """
    size, scale = len(system.right), float(np.linalg.norm(system.right))
    if not np.isfinite(scale):
        raise SingularError("the flow is not finite")
    # The floor is the float32 rounding of velocities of order one.
    wanted, floor, residual = max(TOLERANCE * scale, atol), 1e-6 * np.sqrt(size), np.inf
    for preconditioner, usual in _preconditioners(system, previous):
        most = usual + system.influence.spare_iterations
        with serial_blas():
            found, residual = _iterate(system, preconditioner, wanted, most, None)
            if found.iterations < most and residual > 4 * wanted + floor:  # Rounding has crept in.
                found, residual = _iterate(system, preconditioner, wanted, most, found.strengths)
        if found.iterations < most and residual <= max(_RESIDUAL_LIMIT * scale, 2 * wanted) + floor:
            return found
        del found, preconditioner  # Make room for the next.
    raise SingularError(
        "the linear system is singular to working precision (relative residual "
        f"{residual / scale:.2g}, limit {_RESIDUAL_LIMIT:g}); try another resolution"
    )


def _preconditioners(
    system: System, previous: Preconditioner | None
) -> Iterator[tuple[Preconditioner, int]]:
    """Each dearer and surer than the last, with the iterations that it is allowed."""
    size, labels = len(system.right), system.places.labels
    if previous and len(matching(labels, previous.labels)[0]) > 0.9 * max(
        size, len(previous.labels)
    ):
        yield previous, _MOST_ON_OLD_FACTORS
    if size > WHOLE_UP_TO:
        with suppress(SingularError):  # A tile may be singular where the whole is not.
            marching = Marching(system.influence, system.equations, system.places)
            yield Preconditioner(marching, labels), _MOST_ITERATIONS
    if size <= WHOLE_UP_TO or room_for_whole_matrix(size):
        with serial_blas() if size < _THREADED_FROM else nullcontext():
            whole = factorise(system.influence.entries(system.equations).whole(size))
        yield Preconditioner(whole, labels), 5


def _iterate(
    system: System, preconditioner: Preconditioner, wanted: float, most: int, start: Floats | None
) -> tuple[Solution, float]:
    """Returns the solution by flexible GMRES, and the norm of its residual."""
    size, iterations = len(system.right), 0
    rough = start is None and wanted > _ROUGH * np.linalg.norm(system.right)
    products: list[tuple[Floats, Floats]] = []
    here, there = matching(system.places.labels, preconditioner.labels)
    # A panel that has only now got wet feels half its own strength.
    unmatched = np.where(np.arange(size) < system.places.hull_panels, 2.0, 0.0)

    def precondition(residual: Floats) -> Floats:
        nonlocal iterations
        iterations += 1
        moved, strengths = np.zeros(len(preconditioner.labels)), unmatched * residual
        moved[there] = residual[here]
        strengths[here] = preconditioner.factors.solve(moved)[there]
        return strengths

    def product(strengths: Floats) -> Floats:
        velocities = system.influence.velocities(strengths)
        if rough and len(products) <= _MOST_ON_OLD_FACTORS:
            products.append((strengths.copy(), velocities))
        return system.equations.of(velocities)

    # One cycle of this is flexible GMRES, which the preconditioner's float32 rounding cannot upset.
    matrix, applied = (
        LinearOperator((size, size), f, dtype=float) for f in (product, precondition)
    )
    strengths, _ = gcrotmk(
        matrix, system.right, start, rtol=0, atol=wanted, maxiter=1, M=applied, m=most, k=0
    )
    if 0 < len(products) <= _MOST_ON_OLD_FACTORS:
        # The answer is a sum of the vectors tried, and its velocities the same sum of theirs.
        tried, theirs = map(np.array, zip(*products, strict=True))
        velocities = np.tensordot(np.linalg.lstsq(tried.T, strengths)[0], theirs, 1)
    else:
        velocities = system.influence.velocities(strengths)
    found = Solution(strengths, velocities, preconditioner, iterations)
    return found, float(np.linalg.norm(system.right - system.equations.of(found.velocities)))
