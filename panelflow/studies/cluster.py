"""Evaluations on a Dask cluster."""

import logging
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from panelflow.errors import InputError
from panelflow.studies.evaluation import other_version
from panelflow.studies.workers import Processes, Task, UntilDeath, WorkersLost
from panelflow.version import __version__

TIMEOUT_SECONDS, LOOK_EVERY_SECONDS = 10, 2
_IN_HAND = 256
_STARTS_IN_COMPANY = 2  # One death, as when a machine is withdrawn, makes no task a suspect.
# These log a traceback for faults that we report in a line.
_NOISY = ("distributed.client", "distributed.batched", "tornado.application")


class Cluster(Processes):
    threads, remote = 1, True

    def __init__(self, address: str, notify: Callable[[str], None]) -> None:
        self._address, self._notify, self._waiting = address, notify, False
        self._checked: set[str] = set()
        self._client = _connected(address)
        self._levels = {log: log.level for log in map(logging.getLogger, _NOISY)}
        for log in self._levels:
            log.setLevel(logging.CRITICAL)

    def _until_death(
        self, work: Callable[..., Any], waiting: Iterator[Task], alone: bool
    ) -> UntilDeath:
        """Dask blames every task that a dead worker held, so its blame is only a suspicion.

        Its executor is not used: that waits for ever on a task that finishes, is lost with its
        worker before the result is fetched, and is then blamed.
        """
        from distributed import KilledWorker

        running, lost, finished = dict[Any, Task](), list[Task](), SimpleQueue[Any]()
        starts = 1 if alone else _STARTS_IN_COMPANY
        with self._reporting_its_loss():
            self._look()
        while True:
            with self._reporting_its_loss():
                for task in islice(waiting, 0 if lost else _IN_HAND - len(running)):
                    key = f"panelflow-{uuid.uuid4().hex}"
                    future = self._client.submit(_attempt, key, starts, work, *task[1], key=key)
                    running[future] = task
                    future.add_done_callback(finished.put)
                if not running:
                    return lost
                future = self._next_of(finished)
                task = running.pop(future)
                try:
                    solved, result = future.result()
                except KilledWorker:
                    solved = False
                except Exception:
                    self._look()  # The cause may be a worker with another version.
                    raise
            if solved:
                yield task[0], result
            else:
                lost.append(task)

    def _next_of(self, finished: SimpleQueue[Any]) -> Any:
        while True:
            try:
                return finished.get(timeout=LOOK_EVERY_SECONDS)
            except Empty:
                self._look()

    def _look(self) -> None:
        """Says when there are no workers, and refuses those with another version."""

        def version() -> str:  # Local, so that it travels whole to a worker that lacks it.
            try:
                from panelflow import version
            except ImportError:
                return "none at all"
            return version.__version__

        if self._client.status != "running":
            raise ConnectionError
        present = set(self._client.nthreads())
        if not present and not self._waiting:
            self._notify(
                f"The scheduler has no workers, so the study is waiting for one. Start some with: "
                f"dask worker {self._address}"
            )
        self._waiting = not present
        if new := sorted(present - self._checked):
            for worker, theirs in self._client.run(version, workers=new, on_error="ignore").items():
                if theirs != __version__:
                    raise other_version(theirs, __version__)
                self._checked.add(worker)

    @contextmanager
    def _reporting_its_loss(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            raise WorkersLost(f"the scheduler at {self._address} has stopped answering") from None

    def close(self) -> None:
        with suppress(Exception):  # Dask has no one type for a scheduler that has gone.
            self._client.close(timeout=TIMEOUT_SECONDS)
        for log, level in self._levels.items():
            log.setLevel(level)


def _attempt(
    name: str, most_starts: int, work: Callable[..., Any], *arguments: Any
) -> tuple[bool, Any]:
    """On a worker: whether the task with this key was done, and its result.

    Dask starts a task again until it has killed four workers, and would do so once more when it is
    tried alone. A cluster's manager stops replacing a worker that dies so often.
    """
    from distributed import get_client

    client = get_client()
    starts = client.get_metadata([name], 0)
    if starts >= most_starts:
        return False, None
    client.set_metadata([name], starts + 1)  # The scheduler forgets this with the task.
    return True, work(*arguments)


def _connected(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs the optional extra 'cluster'. Install it with: "
            'pip install "dask[distributed]"'
        ) from None
    try:
        return Client(address, timeout=TIMEOUT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`."
        ) from None
