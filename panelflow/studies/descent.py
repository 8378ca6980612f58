"""The search of a free-form shape: SLSQP, with gradients from one probe for each control value."""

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
from panelflow.studies.evolution import Finished
from panelflow.studies.journal import Journal
from panelflow.studies.limits import limits_of

Judge = Callable[[Evaluation], Evaluation]
Evaluate = Callable[[Sequence[Values], Judge], list[Evaluation]]

# Of the limit. A solution that iterates is only as exact as its tolerance, so needs a longer one.
PROBE, ITERATED_PROBE = 0.03, 0.18
STALLED = 0.03  # The search ends when two steps add less than this share to the gain.
_UNSOUND = 150.0  # Per cent: makes the line search step back.


class Descent:
    """A resumed study replays it on the saved values. It works in units of the limit."""

    def __init__(self, space: DesignSpace, journal: Journal, evaluate: Evaluate) -> None:
        assert space.case.shape is not None
        start = start_of(space)
        self._journal, self._evaluate = journal, evaluate
        self._limit, self._size = space.case.shape.limit, len(space.names)
        self._limits = limits_of(space, reshaping_of(space))
        self._probe = ITERATED_PROBE if start.iterates else PROBE
        self._left = space.case.optimise.evaluations
        self._scores: dict[Values, float] = {}
        self._slopes: dict[Values, Floats] = {}
        self._reached: list[float] = []
        if self._size == 1 and not space.case.optimise.displacement_tolerance:
            raise InputError("[shape]: one control value cannot hold the displacement. Give more.")
        if self._left < self._size + 3:
            raise InputError(
                f"[optimise] evaluations = {self._left} is too few for {self._size} control "
                f"values. One step takes {self._size + 3}, and a search about ten times that."
            )

    def run(self) -> None:
        from scipy.optimize import minimize

        start = np.zeros(self._size)
        constraints = [
            {
                "type": "eq" if limit.exact else "ineq",
                "fun": lambda at, limit=limit: limit.margins(at * self._limit) / self._limit,
            }
            for limit in self._limits
        ]
        with suppress(Finished):
            # SLSQP's first step is the gradient itself, so this scales it to the limit.
            scale = float(np.abs(self._gradient(start)).max()) or 1.0
            minimize(
                lambda at: self._score(at) / scale,
                start,
                jac=lambda at: self._gradient(at) / scale,
                method="SLSQP",
                bounds=[(-1, 1)] * self._size,
                constraints=constraints,
                options={"maxiter": self._left, "ftol": 1e-5},
            )

    def _values(self, at: Floats) -> Values:
        return tuple(((at * self._limit).round(9) + 0.0).tolist())

    def _spend(self, count: int, spare: int = 0) -> None:
        if self._left < count + spare:
            raise Finished
        self._left -= count

    def _score(self, at: Floats) -> float:
        values = self._values(at)
        if values not in self._scores:
            self._spend(1)
            (found,) = self._evaluate([values], self._against_limits)
            sound = self._journal.may_win(found) or found.status == "infeasible"
            self._scores[values] = (sound and self._journal.percent(found)) or _UNSOUND
        return self._scores[values]

    def _against_limits(self, found: Evaluation) -> Evaluation:
        broken = [each.broken for each in self._limits if not each.is_kept(np.array(found.values))]
        if broken and self._journal.may_win(found):
            return replace(found, status="infeasible", notes=" | ".join(broken))
        return found

    def _gradient(self, at: Floats) -> Floats:
        values, here = self._values(at), self._score(at)
        if values not in self._slopes:
            self._note_step(values, here)
            self._spend(self._size, spare=1)
            probes = [self._values(at + step) for step in self._probe * np.eye(self._size)]
            there = [self._journal.percent(each) for each in self._evaluate(probes, _as_probe)]
            self._slopes[values] = np.array([(each or here) - here for each in there]) / self._probe
        return self._slopes[values]

    def _note_step(self, values: Values, score: float) -> None:
        if score == _UNSOUND:
            raise Finished
        self._reached.append(score)
        last = self._reached[-3:]
        kept = all(limit.is_kept(np.array(values)) for limit in self._limits)
        if kept and len(last) == 3 and max(last) - min(last) <= STALLED * abs(100 - score):
            raise Finished


def check_shape(case: Case) -> None:
    """Raises InputError for whatever in [shape] would stop a search."""
    space = design_space(case)
    limits_of(space, reshaping_of(space))


def _as_probe(found: Evaluation) -> Evaluation:
    return found if found.resistance_n is None else replace(found, status="probe")
