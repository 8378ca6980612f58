"""The search of the [[vary]] ranges: differential evolution, rand/1/exp with F 0.6 and CR 0.8."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from panelflow.arrays import Floats
from panelflow.studies.design import DesignSpace, Particulars, Values
from panelflow.studies.evaluation import Evaluation
from panelflow.studies.journal import Journal

_PENALTY = 1e9  # Per cent: worse than any design that works.
STALLED = 0.03  # A search has settled when its last stretch adds less than this share to the gain.


class Finished(Exception):
    """Stops one of SciPy's searches from inside."""


def evolve(
    space: DesignSpace, journal: Journal, evaluate: Callable[[Sequence[Values]], list[Evaluation]]
) -> None:
    """A resumed study replays it on the saved values."""
    from scipy.optimize import differential_evolution
    from scipy.stats import qmc

    settings = space.case.optimise
    low, high = np.array(space.bounds).T
    members = max(5, min(10 * len(low), settings.evaluations // 5))
    random = np.random.default_rng(settings.seed)
    population = qmc.scale(qmc.LatinHypercube(len(low), rng=random).random(members), low, high)
    population[0] = np.clip(space.start, low, high)
    left = settings.evaluations

    def generation(columns: Floats) -> Floats:
        nonlocal left
        designs = [tuple(values) for values in columns.T.round(12).tolist()][:left]
        scores = [_score(space, journal, each) for each in evaluate(designs)]
        if (left := left - len(designs)) <= 0:
            raise Finished
        return np.array(scores)

    with suppress(Finished):
        differential_evolution(
            generation,
            space.bounds,
            strategy="rand1exp",
            mutation=0.6,
            recombination=0.8,
            init=population,
            rng=random,
            maxiter=settings.evaluations,
            tol=0,
            atol=-1,  # Never "converged", not even while every member is penalised alike.
            polish=False,
            updating="deferred",
            vectorized=True,
        )
    journal.summary["still_gaining"] = _still_gaining(journal)


def _still_gaining(journal: Journal) -> bool:
    """Whether the last quarter of the designs added much to the gain."""
    sound = {
        n: journal.percent(e) or 0.0 for n, e in journal.evaluations.items() if e.status == "ok"
    }
    early = [each for n, each in sound.items() if n <= 0.75 * len(journal.evaluations)]
    best = min(sound.values(), default=100.0)
    return min(early, default=100.0) - best > STALLED * abs(100 - best)


def _score(space: DesignSpace, journal: Journal, evaluation: Evaluation) -> float:
    if evaluation.status == "ok":
        return journal.percent(evaluation) or 0.0
    if evaluation.volume_m3 is None or evaluation.lcb_m is None:
        return 10 * _PENALTY
    design = Particulars(
        evaluation.volume_m3,
        evaluation.lcb_m,
        evaluation.beam_m or space.at_start.beam_m,
        evaluation.inertia_m4 or space.at_start.inertia_m4,
    )
    # Graded, to lead the search back inside the constraints.
    return _PENALTY * (2 + math.tanh(space.excess(design)[0] / 50))
