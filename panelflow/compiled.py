"""Compiled kernels, and the threads that run them.

Kernels release the GIL and run on a plain thread pool. Next to numba's own parallel loops that
compiles several times faster, and is safe to call from many threads at once.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

import numba

from panelflow.errors import InputError

Job = TypeVar("Job")
Done = TypeVar("Done")

_CORES: int = getattr(numba.config, "NUMBA_NUM_THREADS")  # noqa: B009
_threads = _CORES
_cached = True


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


def thread_count() -> int:
    return _threads


def for_each(work: Callable[[Job], Done], jobs: Sequence[Job]) -> list[Done]:
    """Does the jobs on the allowed threads, and returns their results in order."""
    if _threads == 1:
        return [work(job) for job in jobs]
    with ThreadPoolExecutor(_threads) as pool:
        return list(pool.map(work, jobs))


@contextmanager
def limit_threads(count: int | None) -> Iterator[None]:
    """Limits the kernels and BLAS alike. None leaves both as they are."""
    global _threads
    if count is None:
        yield
        return
    if count < 1:
        raise InputError(f"threads = {count}: give 1 or more.")
    import scipy.linalg  # noqa: F401  (Its BLAS must be loaded to be limited.)
    from threadpoolctl import threadpool_limits

    before, _threads = _threads, min(count, _CORES)
    try:
        with threadpool_limits(_threads):
            yield
    finally:
        _threads = before
