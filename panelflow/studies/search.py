"""Sweeps and optimisation."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import as_completed
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np

from panelflow.arrays import Floats
from panelflow.case.toml_file import case_text
from panelflow.errors import InputError
from panelflow.files import write_text
from panelflow.solver.run import solve_set_up
from panelflow.solver.setup import set_up
from panelflow.studies.design import DesignSpace, Values, with_values
from panelflow.studies.evaluation import Evaluation, Job, evaluate, hull_files
from panelflow.studies.executors import Workers
from panelflow.studies.journal import Journal

FINER = 1.4
MOST_SWEPT = 100_000
_PENALTY = 1e9  # Per cent: worse than any design that works.


class _Spent(Exception):
    """The budget of evaluations is used up."""


class Study:
    def __init__(
        self,
        space: DesignSpace,
        journal: Journal,
        workers: Workers,
        on_progress: Callable[[Journal], None] = lambda _: None,
    ) -> None:
        self._space, self._journal, self._on_progress = space, journal, on_progress
        self._executor = workers.executor
        self._job = Job(space, hull_files(space) if workers.remote else (), workers.threads)
        self._asked = 0

    def sweep(self) -> None:
        self._begin()
        axes = [
            np.linspace(v.start, v.to, v.steps).round(12).tolist() for v in self._space.case.vary
        ]
        self._evaluate(list(product(*axes)))
        self._save_best()

    def optimise(self) -> None:
        self._begin()
        with suppress(_Spent):
            self._evolve()
        self._save_best()
        self._confirm()

    def _begin(self) -> None:
        if self._journal.start is None:
            start = self._executor.submit(evaluate, self._job, self._space.start).result()
            if start.resistance_n is None or start.resistance_n <= 0:
                raise InputError(
                    "The starting design must have a positive resistance, since all others are "
                    f"measured against it. It is {start.status}: {start.notes}"
                )
            self._journal.start = start
        self._journal.save()
        self._on_progress(self._journal)

    def _evaluate(self, designs: Sequence[Values]) -> list[Evaluation]:
        """Numbers the designs in the order asked, and solves those that are not yet saved."""
        journal = self._journal
        numbered = dict(enumerate(designs, start=self._asked + 1))
        self._asked += len(designs)
        known = {
            each.values: each for each in (journal.start, *journal.evaluations.values()) if each
        }
        futures = {}
        for number, values in numbered.items():
            if journal.finished(number, values):
                continue
            if values in known:
                self._record(number, known[values])
            else:
                futures[self._executor.submit(evaluate, self._job, values)] = number
        for future in as_completed(futures):
            self._record(futures[future], future.result())
        return [journal.evaluations[number] for number in numbered]

    def _record(self, number: int, evaluation: Evaluation) -> None:
        self._journal.evaluations[number] = evaluation
        self._journal.save()
        self._on_progress(self._journal)

    def _evolve(self) -> None:
        """DE/rand/1/exp with F 0.6 and CR 0.8. A resumed study replays it on the saved values."""
        from scipy.optimize import differential_evolution
        from scipy.stats import qmc

        space, settings = self._space, self._space.case.optimise
        low, high = np.array(space.bounds).T
        members = max(5, min(10 * len(low), settings.evaluations // 5))
        random = np.random.default_rng(settings.seed)
        population = qmc.scale(qmc.LatinHypercube(len(low), rng=random).random(members), low, high)
        population[0] = np.clip(space.start, low, high)

        def generation(columns: Floats) -> Floats:
            designs = [tuple(values) for values in columns.T.round(12).tolist()]
            scores = map(self._score, self._evaluate(designs[: settings.evaluations - self._asked]))
            if self._asked >= settings.evaluations:
                raise _Spent
            return np.array(list(scores))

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

    def _score(self, evaluation: Evaluation) -> float:
        if evaluation.status == "ok":
            return self._journal.percent(evaluation) or 0.0
        if evaluation.volume_m3 is None or evaluation.lcb_m is None:
            return 10 * _PENALTY
        # Graded, to lead the search back inside the constraints.
        return _PENALTY * (
            2 + math.tanh(self._space.excess(evaluation.volume_m3, evaluation.lcb_m)[0] / 50)
        )

    def _save_best(self) -> None:
        """Its case, and its waves for `view` and `report`."""
        journal = self._journal
        if best := journal.best():
            case = with_values(self._space.case, best.values)
            write_text(journal.path / "best.toml", case_text(case, journal.path))
            if "best" not in journal.summary:
                solve_set_up(set_up(case, self._space.cover), journal.path)
            values = dict(zip(journal.variables, best.values, strict=True))
            journal.summary |= {"best": values, "objective": journal.percent(best)}
            journal.save()

    def _confirm(self) -> None:
        """A gain that is only grid noise will not survive a finer grid."""
        journal, space, best = self._journal, self._space, self._journal.best()
        if best is None or "finer_resolution" in journal.summary:
            return
        resolution = min(FINER * space.case.solver.refinement, 10)
        finer = replace(
            space, case=space.case.replace(solver={"resolution": resolution}), same_grid=False
        )
        job = replace(self._job, space=finer)
        start, winner = self._executor.map(evaluate, [job, job], [space.start, best.values])
        both = start.resistance_n and winner.resistance_n
        journal.summary |= {
            "finer_resolution": resolution,
            "finer_objective": 100 * both / start.resistance_n
            if both and start.resistance_n
            else None,
            "finer_notes": winner.notes or ("" if start.resistance_n else start.notes),
        }
        journal.save()


def evaluations_wanted(space: DesignSpace, kind: str) -> int:
    if kind == "optimise":
        return space.case.optimise.evaluations
    count = math.prod(vary.steps for vary in space.case.vary)
    if count > MOST_SWEPT:
        raise InputError(
            f"[[vary]]: the steps multiply to {count:,} designs, over the limit of {MOST_SWEPT:,}."
        )
    return count
