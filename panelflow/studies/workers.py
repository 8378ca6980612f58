"""What every kind of worker offers a study."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, closing
from functools import partial
from itertools import islice
from typing import Any

from panelflow.solver.side_by_side import side_by_side

Task = tuple[Any, tuple[Any, ...]]  # A label, and the arguments.
UntilDeath = Generator[tuple[Any, Any], None, list[Task]]


class WorkersLost(RuntimeError):
    """The study cannot go on, but what it has finished is saved."""


class Workers:
    """This process alone, with one task at a time."""

    threads: int | None = None  # For each worker; None leaves this process as it is.
    remote = False

    def each(self, work: Callable[..., Any], tasks: Iterable[Task]) -> Iterator[tuple[Any, Any]]:
        """Labels and results, as they finish. The result is None if the task kills its worker."""
        for label, arguments in tasks:
            yield label, work(*arguments)

    def each_design(
        self, work: Callable[..., Any], tasks: Iterable[Task]
    ) -> Iterator[tuple[Any, Any]]:
        """Like `each`, for the search's own designs, which are all of about one size."""
        return self.each(work, tasks)

    def close(self) -> None:
        """There is nothing to stop."""


class Threads(Workers):
    """This process, with several designs at a time."""

    def __init__(self, at_once: int) -> None:
        self._at_once, self._warm = at_once, False
        self._running = ExitStack()

    def each_design(
        self, work: Callable[..., Any], tasks: Iterable[Task]
    ) -> Iterator[tuple[Any, Any]]:
        def labelled(label: Any, arguments: tuple[Any, ...]) -> tuple[Any, Any]:
            return label, work(*arguments)

        waiting = iter(tasks)
        if not self._warm:  # The first goes alone, and fills the caches that all the rest read.
            self._warm = True
            yield from self.each(work, islice(waiting, 1))
        works = (partial(labelled, *task) for task in waiting)
        with self._running:
            yield from self._running.enter_context(closing(side_by_side(works, self._at_once)))

    def close(self) -> None:
        self._running.close()


class Processes(Workers, ABC):
    """Other processes, which a task may kill."""

    def each(self, work: Callable[..., Any], tasks: Iterable[Task]) -> Iterator[tuple[Any, Any]]:
        waiting = iter(tasks)
        while suspects := (yield from self._until_death(work, waiting, alone=False)):
            # One death takes other tasks with it, so only a task that dies alone is to blame.
            for task in suspects:
                if (yield from self._until_death(work, iter([task]), alone=True)):
                    yield task[0], None

    @abstractmethod
    def _until_death(
        self, work: Callable[..., Any], waiting: Iterator[Task], alone: bool
    ) -> UntilDeath:
        """Yields labels and results until a worker dies, and returns the tasks lost with it.

        It leaves no task running. `alone` marks the retrial of one that was lost before.
        """
