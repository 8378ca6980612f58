"""What every kind of worker offers a study."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Any

Task = tuple[Any, tuple[Any, ...]]  # A label, and the arguments.
UntilDeath = Generator[tuple[Any, Any], None, list[Task]]


class WorkersLost(RuntimeError):
    """The study cannot go on, but what it has finished is saved."""


class Workers:
    """This process alone."""

    threads: int | None = None  # For each worker; None leaves this process as it is.
    remote = False

    def each(self, work: Callable[..., Any], tasks: Iterable[Task]) -> Iterator[tuple[Any, Any]]:
        """Labels and results, as they finish. The result is None if the task kills its worker."""
        for label, arguments in tasks:
            yield label, work(*arguments)

    def close(self) -> None:
        """There is nothing to stop."""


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
