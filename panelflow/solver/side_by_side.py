"""Several solutions at once: the speeds of a curve, or the designs of a study.

A third of a solution is not in the kernels, so threads gain little within one. Nonlinear speeds
and designs do not start from each other, so side by side they come to the very same answers.
"""

import threading
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial
from typing import TypeVar

import numpy as np

from panelflow.compiled import serial_blas, sharing_threads, thread_count
from panelflow.errors import SolveError
from panelflow.flow.memory import memory_needed
from panelflow.solver.setup import Setup
from panelflow.solver.speed import Solved, solve_speed

Done = TypeVar("Done")
OnStep = Callable[[float, str], None]  # Takes a Froude number, and what is being done.

_MOST_AT_ONCE = 4  # Beyond that they would only queue for the interpreter.
_MEMORY = 1e9  # Bytes for them all. A larger grid keeps every thread busy by itself.
_UNKNOWNS_OVER_FEWEST = 3
_POLL_SECONDS = 0.1


def solved_speeds(
    setup: Setup, speeds: Sequence[float], on_step: OnStep
) -> Generator[Solved, None, None]:
    """In the order that they finish. `on_step` is only called in the caller's thread."""
    independent = len(speeds) > 1 and setup.method_afloat.up_to_wave
    if independent and (at_once := room_for(setup, speeds)) > 1:
        yield from _speeds_at_once(setup, speeds, on_step, at_once)
        return
    start = None
    for froude in speeds:
        solved = solve_speed(setup, froude, start, partial(on_step, froude))
        yield solved
        start = solved.start
        del solved  # Its matrix must go before the next is built.


def room_for(setup: Setup, speeds: Sequence[float]) -> int:
    """How many solutions at such speeds may run at once."""
    return min(thread_count(), _MOST_AT_ONCE, fit_in_memory(setup, speeds))


def fit_in_memory(setup: Setup, speeds: Sequence[float]) -> int:
    """How many of their systems it is fair to hold at once."""
    unknowns = _UNKNOWNS_OVER_FEWEST * max(setup.sizing(at).fewest_unknowns for at in speeds)
    return int(_MEMORY / memory_needed(unknowns))


def side_by_side(
    works: Iterable[Callable[[], Done]],
    at_once: int,
    while_waiting: Callable[[], None] = lambda: None,
) -> Generator[Done, None, None]:
    """Their results, as they finish. Closing this stops those that are still running."""
    stop, waiting, running = threading.Event(), iter(works), list[Future[Done]]()

    def do(work: Callable[[], Done]) -> Done:
        with sharing_threads(stop):
            return work()

    with serial_blas(), ThreadPoolExecutor(at_once) as pool:
        try:
            while True:
                # One more waits, so that no thread is idle.
                if len(running) <= at_once and (work := next(waiting, None)):
                    running.append(pool.submit(do, work))
                elif not running:
                    return
                elif not wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                    while_waiting()
                for finished in [each for each in running if each.done()]:
                    running.remove(finished)
                    yield finished.result()
        finally:
            stop.set()


def _speeds_at_once(
    setup: Setup, speeds: Sequence[float], on_step: OnStep, at_once: int
) -> Iterator[Solved]:
    steps: dict[float, str] = {}  # Of the speeds that are being solved.

    def solve(froude: float) -> Solved:
        steps[froude] = "starting"
        try:
            return solve_speed(setup, froude, None, partial(steps.__setitem__, froude))
        finally:
            del steps[froude]

    def works() -> Iterator[Callable[[], Solved]]:
        for froude in speeds:
            _remesh(setup, froude)
            yield partial(solve, froude)

    def show_the_earliest() -> None:
        for froude, step in list(steps.items())[:1]:
            on_step(froude, step)

    return side_by_side(works(), at_once, show_the_earliest)


def _remesh(setup: Setup, froude: float) -> None:
    """Fills the caches in this thread: MMG takes stderr while it runs, and rows are printed there.

    Whatever fails here fails again in the speed itself, which reports it.
    """
    from panelflow.methods.nonlinear.problem import Problem

    if setup.planing_share(froude) < 1:
        with suppress(SolveError, MemoryError, np.linalg.LinAlgError), np.errstate(all="ignore"):
            Problem(setup.towing(froude))
