"""Where evaluations run: here, or in local processes. `cluster` adds Dask."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any

from panelflow.compiled import thread_count
from panelflow.studies.workers import Processes, Task, Threads, UntilDeath, Workers, WorkersLost

MOST_ON_WINDOWS = 61  # It cannot wait on more processes than this.
KILLED = "it killed its worker, perhaps for lack of memory"


class _Pool(Processes):
    def __init__(self, count: int) -> None:
        self.threads, self._count = thread_count() // count, count
        self._pool = self._started()

    def _started(self) -> ProcessPoolExecutor:
        context = multiprocessing.get_context("spawn")
        return ProcessPoolExecutor(self._count, context, initializer=_end_with_parent)

    def _until_death(
        self, work: Callable[..., Any], waiting: Iterator[Task], alone: bool
    ) -> UntilDeath:
        if lost := (yield from self._until_broken(work, waiting)):
            self._restart()  # One death breaks the whole pool.
        return lost

    def _until_broken(self, work: Callable[..., Any], waiting: Iterator[Task]) -> UntilDeath:
        """Returns the tasks that were in hand when a worker died."""
        running: dict[Future[Any], Task] = {}
        while True:
            for task in islice(waiting, 2 * self._count - len(running)):
                try:
                    running[self._pool.submit(work, *task[1])] = task
                except BrokenExecutor:
                    return [*running.values(), task]
            if not running:
                return []
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                if isinstance(future.exception(), BrokenExecutor):
                    return list(running.values())
                yield running.pop(future)[0], future.result()

    def _restart(self) -> None:
        self.close()
        self._pool = self._started()
        if self._pool.submit(os.getpid).exception():
            raise WorkersLost("the workers cannot be started")

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)


def worker_count(wanted: int) -> int:
    """Local workers share the threads that this process may use, so never outnumber them."""
    return min(wanted, thread_count(), MOST_ON_WINDOWS if sys.platform == "win32" else wanted)


@contextmanager
def open_workers(
    count: int = 1,
    scheduler: str | None = None,
    notify: Callable[[str], None] = lambda _: None,
    at_once: int = 1,
) -> Iterator[Workers]:
    """`at_once` is how many designs this process may solve, if it has no workers."""
    if scheduler:
        from panelflow.studies.cluster import Cluster

        workers: Workers = Cluster(scheduler, notify)
    elif worker_count(count) > 1:
        workers = _Pool(worker_count(count))
    else:
        workers = Threads(at_once) if at_once > 1 else Workers()
    with closing(workers):
        yield workers


def _end_with_parent() -> None:
    """A pool's workers would otherwise outlive a parent that is killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
