"""Compiled kernels, and the threads that run them.

Kernels release the GIL and run on a plain thread pool. Next to numba's own parallel loops that
compiles several times faster, and is safe to call from many threads at once.
"""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache, lru_cache
from typing import Any, TypeVar

import numba

from panelflow.errors import InputError

Job = TypeVar("Job")
Done = TypeVar("Done")

_CORES: int = getattr(numba.config, "NUMBA_NUM_THREADS")  # noqa: B009
_threads = _CORES
_cached = True
_sharers: list[None] = []  # One for each solution that is running beside others.
_this_thread = threading.local()


class Stopped(BaseException):
    """Ends a solution whose run was interrupted. Like Ctrl-C, it passes handlers of errors."""


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    global _cached
    options: dict[str, Any] = {
        "nogil": True,
        "error_model": "numpy",
        # All of fastmath but the promise of no NaN, which must be able to reach the checks.
        "fastmath": {"nsz", "arcp", "contract", "afn", "reassoc"},
    }
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # No folder can be written, so every process compiles for itself.
        _cached = False
        return numba.njit(**options)(function)


def can_cache() -> bool:
    return _cached


def solutions_running() -> int:
    return max(len(_sharers), 1)


def thread_count() -> int:
    return max(_threads // solutions_running(), 1)


@contextmanager
def sharing_threads(stop: threading.Event) -> Iterator[None]:
    """Solutions that run at once, each inside this, share the threads equally.

    Once `stop` is set, each ends at its next `for_each`.
    """
    _sharers.append(None)
    _this_thread.stop = stop
    try:
        yield
    finally:
        del _this_thread.stop
        _sharers.pop()


def for_each(work: Callable[[Job], Done], jobs: Sequence[Job]) -> list[Done]:
    """Does the jobs on the allowed threads, and returns their results in order."""
    if hasattr(_this_thread, "stop") and _this_thread.stop.is_set():
        raise Stopped
    if thread_count() == 1 or len(jobs) < 2:
        return [work(job) for job in jobs]
    return list(_pool(_threads, os.getpid()).map(work, jobs))


@lru_cache(maxsize=1)
def _pool(threads: int, process: int) -> ThreadPoolExecutor:
    """A forked process has none of its parent's threads, and so needs a pool of its own."""
    return ThreadPoolExecutor(threads)


@cache
def _blas() -> Any:
    import scipy.linalg  # noqa: F401  (Its BLAS must be loaded to be limited.)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def serial_blas() -> Iterator[None]:
    """Our threads each work on a small matrix, and idle BLAS threads would spin in their way."""
    with _blas().limit(limits=1):
        yield


@contextmanager
def limit_threads(count: int | None) -> Iterator[None]:
    """Limits the kernels and BLAS alike. None leaves both as they are."""
    global _threads
    if count is None:
        yield
        return
    if count < 1:
        raise InputError(f"threads = {count}: give 1 or more.")
    # Apple's Accelerate reads this when it starts, and can be limited in no other way.
    os.environ.setdefault("VECLIB_MAXIMUM_THREADS", str(count))
    before, _threads = _threads, min(int(count), _CORES)
    try:
        with _blas().limit(limits=_threads):
            yield
    finally:
        _threads = before
