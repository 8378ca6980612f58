"""Sweeps and optimisation."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from panelflow.case.bodies import FileBody
from panelflow.errors import InputError
from panelflow.results.folder import Warn
from panelflow.results.lock import claimed
from panelflow.solver.run import warn_in_python
from panelflow.solver.side_by_side import room_for
from panelflow.studies.building import start_of
from panelflow.studies.descent import Descent, Judge
from panelflow.studies.design import DesignSpace, Values
from panelflow.studies.evaluation import Evaluation, Job, evaluate, hull_files
from panelflow.studies.evolution import evolve
from panelflow.studies.executors import KILLED, Workers, open_workers
from panelflow.studies.journal import Journal, open_journal
from panelflow.studies.winner import Winner

MOST_SWEPT = 100_000

OnProgress = Callable[[Journal], None]


class Study:
    def __init__(
        self,
        space: DesignSpace,
        journal: Journal,
        workers: Workers,
        on_progress: OnProgress = lambda _: None,
        on_step: Callable[[str], None] = lambda _: None,
    ) -> None:
        # A resumed study goes on as it began, or its designs could not be compared.
        space = space.solved_with(method=journal.method)
        if not journal.same_panels:
            space = replace(space, same_panels=False, same_layout=False)
        self._space, self._journal, self._workers = space, journal, workers
        self._on_progress, self._on_step = on_progress, on_step
        searched = space.solved_with(resolution=space.search_resolution)
        self._job = Job(searched, hull_files(space) if workers.remote else (), workers.threads)
        self._asked = 0
        self._known = {each.values: each for each in journal.evaluations.values()}

    def sweep(self) -> None:
        axes = [
            np.linspace(v.start, v.to, v.steps).round(12).tolist() for v in self._space.case.vary
        ]
        with self._searching():
            self._evaluate(list(product(*axes)))

    def optimise(self) -> None:
        space, journal = self._space, self._journal
        descent = Descent(space, journal, self._evaluate) if space.case.shape else None
        with self._searching():
            if descent:
                descent.run()
            else:
                evolve(space, journal, self._evaluate)

    @contextmanager
    def _searching(self) -> Iterator[None]:
        space, journal = self._space, self._journal
        self._begin()
        try:
            yield
        finally:
            with suppress(InputError):  # The log still holds everything.
                journal.save()
        if best := journal.best():
            Winner(space, journal, self._workers, self._job, best.values, self._on_step).examine()

    def _begin(self) -> None:
        if self._journal.start is None:
            ((_, start),) = self._solved({0: self._space.start})
            if start.resistance_n is None or start.resistance_n <= 0:
                raise InputError(
                    "The starting design must have a positive resistance, since all others are "
                    f"measured against it. It is {start.status}: "
                    + (start.notes or 'it makes no waves, so set objective = "total_resistance".')
                )
            self._journal.start = start
        self._known[self._journal.start.values] = self._journal.start
        self._journal.save()
        self._on_progress(self._journal)

    def _solved(self, designs: dict[int, Values]) -> Iterator[tuple[int, Evaluation]]:
        tasks = ((number, (self._job, values)) for number, values in designs.items())
        for number, found in self._workers.each_design(evaluate, tasks):
            yield number, found or Evaluation(designs[number], "failed", notes=KILLED)

    def _evaluate(
        self, designs: Sequence[Values], judge: Judge = lambda found: found
    ) -> list[Evaluation]:
        """Numbers the designs in the order asked, and solves those that are not yet saved."""
        numbered = dict(enumerate(designs, start=self._asked + 1))
        self._asked += len(designs)
        new = {}
        for number, values in numbered.items():
            if self._journal.finished(number, values):
                continue
            if values in self._known and self._known[values].status != "probe":
                self._record(number, judge(self._known[values]))
            else:
                new[number] = values
        for number, found in self._solved(new) if new else ():
            self._record(number, judge(found))
        return [self._journal.evaluations[number] for number in numbered]

    def _record(self, number: int, evaluation: Evaluation) -> None:
        self._known[evaluation.values] = evaluation
        self._journal.record(number, evaluation)
        self._on_progress(self._journal)


def evaluations_wanted(space: DesignSpace, kind: str) -> int:
    if kind == "optimise":
        return space.case.optimise.evaluations
    count = math.prod(vary.steps for vary in space.case.vary)
    if count > MOST_SWEPT:
        raise InputError(
            f"[[vary]]: the steps multiply to {count:,} designs, over the limit of {MOST_SWEPT:,}."
        )
    return count


def _designs_at_once(space: DesignSpace) -> int:
    """One, where a design may need remeshing: MMG takes stderr, on which the study reports."""
    if not space.case.shape and any(isinstance(body, FileBody) for body in space.case.body):
        return 1
    start = start_of(space.solved_with(resolution=space.search_resolution))
    return room_for(start, start.froude_numbers)


def run_study(
    space: DesignSpace,
    kind: str,
    folder: Path,
    workers: int = 1,
    scheduler: str | None = None,
    on_progress: OnProgress = lambda _: None,
    on_step: Callable[[str], None] = lambda _: None,
    warn: Warn = warn_in_python,
) -> Journal:
    """Begins or resumes a "sweep" or an "optimise" of `design_space(case, kind)`."""
    evaluations_wanted(space, kind)
    with claimed(folder):
        journal = open_journal(folder, kind, space)
        journal.warn = warn
        if journal.has_other_shape_rules:  # It is finished, and its values would mean another hull.
            return journal
        with open_workers(workers, scheduler, warn, _designs_at_once(space)) as pool:
            study = Study(space, journal, pool, on_progress, on_step)
            (study.sweep if kind == "sweep" else study.optimise)()
    return journal
