"""Several speeds of a curve at once.

A third of a nonlinear speed is not in the kernels, so threads gain little within one. Each such
speed starts from rest, and so they can be solved side by side to the very same answers.
"""

import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial

import numpy as np

from panelflow.compiled import serial_blas, sharing_threads, thread_count
from panelflow.errors import SolveError
from panelflow.flow.memory import memory_needed
from panelflow.solver.setup import Setup
from panelflow.solver.speed import Solved, solve_speed

OnStep = Callable[[float, str], None]  # Takes a Froude number, and what is being done.

_MOST_AT_ONCE = 4  # Beyond that they would only queue for the interpreter.
_MEMORY = 1e9  # Bytes for them all. A larger grid keeps every thread busy by itself.
_UNKNOWNS_OVER_FEWEST = 3
_POLL_SECONDS = 0.1


class _Stopped(Exception):
    """Ends a speed whose run has been interrupted."""


def solved_speeds(
    setup: Setup, speeds: Sequence[float], on_step: OnStep
) -> Generator[Solved, None, None]:
    """In the order that they finish. `on_step` is only called in the caller's thread."""
    if (at_once := _at_once(setup, speeds)) > 1:
        yield from _side_by_side(setup, speeds, on_step, at_once)
        return
    start = None
    for froude in speeds:
        solved = solve_speed(setup, froude, start, partial(on_step, froude))
        yield solved
        start = solved.start
        del solved  # Its matrix must go before the next is built.


def _at_once(setup: Setup, speeds: Sequence[float]) -> int:
    if len(speeds) < 2 or not setup.method_afloat.up_to_wave:
        return 1
    unknowns = _UNKNOWNS_OVER_FEWEST * max(setup.sizing(at).fewest_unknowns for at in speeds)
    return min(thread_count(), _MOST_AT_ONCE, int(_MEMORY / memory_needed(unknowns)))


def _side_by_side(
    setup: Setup, speeds: Sequence[float], on_step: OnStep, at_once: int
) -> Iterator[Solved]:
    stop, latest = threading.Event(), list[tuple[float, str]]()

    def solve(froude: float) -> Solved:
        def progress(step: str) -> None:
            if stop.is_set():
                raise _Stopped
            latest[:] = [(froude, step)]

        progress("starting")
        with sharing_threads():
            return solve_speed(setup, froude, None, progress)

    waiting, running = list(speeds), list[Future[Solved]]()
    with serial_blas(), ThreadPoolExecutor(at_once) as pool:
        try:
            while waiting or running:
                if waiting and len(running) <= at_once:  # One more waits, so that none is idle.
                    _remesh(setup, waiting[0])
                    running.append(pool.submit(solve, waiting.pop(0)))
                elif not wait(running, _POLL_SECONDS, FIRST_COMPLETED).done and latest:
                    on_step(*latest[0])
                for finished in [each for each in running if each.done()]:
                    running.remove(finished)
                    yield finished.result()
        finally:
            stop.set()


def _remesh(setup: Setup, froude: float) -> None:
    """Fills the caches in this thread: MMG takes stderr while it runs, and rows are printed there.

    Whatever fails here fails again in the speed itself, which reports it.
    """
    from panelflow.methods.nonlinear.problem import Problem

    if setup.planing_share(froude) < 1:
        with suppress(SolveError, MemoryError, np.linalg.LinAlgError), np.errstate(all="ignore"):
            Problem(setup.towing(froude))
