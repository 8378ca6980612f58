"""The search of a free-form shape: quasi-Newton steps, with a probe for each control value.

The limits cost no flow solution, so each step minimises a quadratic model exactly within them, and
every design that is tried is one that could be built.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from panelflow.arrays import Floats
from panelflow.case.model import Case
from panelflow.errors import InputError
from panelflow.studies.building import reshaping_of, start_of
from panelflow.studies.design import DesignSpace, Values, design_space
from panelflow.studies.evaluation import Evaluation
from panelflow.studies.evolution import STALLED, Finished
from panelflow.studies.journal import Journal
from panelflow.studies.limits import least_within, limits_of

Judge = Callable[[Evaluation], Evaluation]
Evaluate = Callable[[Sequence[Values], Judge], list[Evaluation]]

# Of the limit. A solution that iterates is only as exact as its tolerance, so needs a longer one.
PROBE, ITERATED_PROBE = 0.03, 0.18
_TRIALS, _STRIDE = 4, 3.0  # For each gradient; and how much longer or shorter each next one is.
_LEAST_STEP = 0.005  # Of the limit.


class Descent:
    """A resumed study replays it on the saved values. Scores are per cent of the start's."""

    def __init__(self, space: DesignSpace, journal: Journal, evaluate: Evaluate) -> None:
        assert space.case.shape is not None
        self._journal, self._evaluate = journal, evaluate
        self._limit, self._size = space.case.shape.limit, len(space.names)
        self._limits = limits_of(space, reshaping_of(space))
        self._probe = self._limit * (ITERATED_PROBE if start_of(space).iterates else PROBE)
        self._left = space.case.optimise.evaluations
        if self._size == 1 and not space.case.optimise.displacement_tolerance:
            raise InputError("[shape]: one control value cannot hold the displacement. Give more.")
        if self._left < self._size + 3:
            raise InputError(
                f"[optimise] evaluations = {self._left} is too few for {self._size} control "
                f"values. One step takes {self._size + 3}, and a search about ten times that."
            )

    def run(self) -> None:
        self._journal.summary["still_gaining"] = True
        with suppress(Finished):
            self._descend()
            self._journal.summary["still_gaining"] = False
        if best := self._journal.best():
            at = np.array(best.values)
            reached = [each.name for each in self._limits if not each.exact and each.is_reached(at)]
            if np.abs(at).max() > 0.999 * self._limit:
                reached.append(f"half-breadths within {100 * self._limit:g} % (limit)")
            self._journal.summary["limits_reached"] = reached

    def _descend(self) -> None:
        """Returns when a step adds little to the gain. Raises Finished if the budget ends first."""
        from scipy.optimize import BFGS

        zero, identity = np.zeros(self._size), np.eye(self._size)
        # The start itself, unless a box to keep lies outside it.
        at = least_within(self._limits, self._limit, zero, identity, zero)
        assert at is not None
        if (score := self._score(at)) == np.inf:
            return
        slope, first = self._gradient(at, score), score
        # The first step would take the steepest control value to its limit.
        hessian = BFGS("damp_update", init_scale=float(np.abs(slope).max()) / self._limit or 1.0)
        hessian.initialize(self._size, "hess")
        curvature = hessian.init_scale * identity
        while step := self._best_step(at, score, slope, curvature):
            there, lower = step
            if score - lower <= STALLED * (first - lower):
                return
            steeper = self._gradient(there, lower)
            if (steeper != slope).any():
                hessian.update(there - at, steeper - slope)
                curvature = hessian.get_matrix()
            at, score, slope = there, lower, steeper

    def _best_step(
        self, at: Floats, score: float, slope: Floats, curvature: Floats
    ) -> tuple[Floats, float] | None:
        """Longer while that gains, or shorter until it does. Trials cost less than slopes."""
        best, stiffness, last = None, 1.0, at
        for trial in range(_TRIALS):
            there = least_within(self._limits, self._limit, slope, stiffness * curvature, at)
            if there is None or np.abs(there - last).max() < _LEAST_STEP * self._limit:
                break
            found, last = self._score(there), there
            if found < (best[1] if best else score):
                best = there, found
                if stiffness > 1:
                    break
                stiffness /= _STRIDE
            elif best:
                break
            else:
                stiffness *= _STRIDE ** (1 + (trial > 0))
        return best

    def _spend(self, count: int, spare: int = 0) -> None:
        if self._left < count + spare:
            raise Finished
        self._left -= count

    def _score(self, at: Floats) -> float:
        self._spend(1)
        (found,) = self._evaluate([_values(at)], lambda found: found)
        return (self._journal.may_win(found) and self._journal.percent(found)) or np.inf

    def _gradient(self, at: Floats, here: float) -> Floats:
        self._spend(self._size, spare=1)
        probes = [_values(at + step) for step in self._probe * np.eye(self._size)]
        there = [self._journal.percent(each) for each in self._evaluate(probes, _as_probe)]
        return np.array([(each or here) - here for each in there]) / self._probe


def _values(at: Floats) -> Values:
    return tuple((at.round(6) + 0.0).tolist())


def check_shape(case: Case) -> None:
    """Raises InputError for whatever in [shape] would stop a search."""
    space = design_space(case)
    limits_of(space, reshaping_of(space))


def _as_probe(found: Evaluation) -> Evaluation:
    return found if found.resistance_n is None else replace(found, status="probe")
