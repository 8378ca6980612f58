"""Dense float32 systems: an LU factorisation, which also preconditions systems near its own."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas, lapack

from panelflow.arrays import Floats, Ints
from panelflow.errors import SolveError

_TOLERANCE = 2e-5
_MOST_ITERATIONS = 30


@dataclass(frozen=True, eq=False)
class Factors:
    lu: Floats  # Of the transpose, which is how LAPACK sees a row-major matrix.
    pivots: Ints
    labels: Ints  # What each unknown stands for.

    def solve(self, right: Floats) -> Floats:
        solution, _ = lapack.sgetrs(self.lu, self.pivots, right.astype(np.float32), trans=1)
        return np.asarray(solution, dtype=np.float64)


def factorise(matrix: Floats, labels: Ints) -> Factors:
    """Overwrites the matrix."""
    lu, pivots, singular_at = lapack.sgetrf(matrix.T, overwrite_a=True)
    if singular_at or not np.isfinite(lu.diagonal()).all():
        raise SolveError("the linear system is singular")
    return Factors(lu, pivots, labels)


def solve_near(matrix: Floats, right: Floats, labels: Ints, near: Factors) -> Floats | None:
    """GMRES, preconditioned by a similar system's factors. None if that would be no quicker."""
    _, here, there = np.intersect1d(labels, near.labels, assume_unique=True, return_indices=True)
    if len(here) < 0.9 * len(labels):
        return None
    diagonal = matrix.diagonal().astype(np.float64)

    def precondition(residual: Floats) -> Floats:
        moved = np.zeros(len(near.labels))
        moved[there] = residual[here]
        step = residual / diagonal  # For the few panels that have only now got wet.
        step[here] = near.solve(moved)[there]
        return step

    size = np.linalg.norm(right)
    basis, steps = [right / size], []
    hessenberg = np.zeros((_MOST_ITERATIONS + 1, _MOST_ITERATIONS))
    for count in range(1, _MOST_ITERATIONS + 1):
        steps.append(precondition(basis[-1]))
        image = blas.sgemv(1.0, matrix.T, steps[-1].astype(np.float32), trans=1).astype(np.float64)
        for row, direction in enumerate(basis):
            hessenberg[row, count - 1] = np.sum(direction * image)
            image -= hessenberg[row, count - 1] * direction
        hessenberg[count, count - 1] = np.sqrt(np.sum(image**2))
        if not np.isfinite(hessenberg[count, count - 1]):
            return None
        reduced, target = hessenberg[: count + 1, :count], np.eye(count + 1)[0]
        mix = np.linalg.lstsq(reduced, target)[0]
        if np.linalg.norm(reduced @ mix - target) < _TOLERANCE:
            return size * np.einsum("s,su->u", mix, np.array(steps))
        basis.append(image / hessenberg[count, count - 1])
    return None
