"""Where evaluations run: here, in local processes, or on a Dask cluster."""

import multiprocessing
import os
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

from panelflow.compiled import thread_count
from panelflow.errors import InputError


@dataclass(frozen=True)
class Workers:
    executor: Executor
    threads: int | None  # For each worker; None leaves this process as it is.
    remote: bool = False


@contextmanager
def open_workers(count: int = 1, scheduler: str | None = None) -> Iterator[Workers]:
    """Local workers share the threads that this process may use, so never outnumber them."""
    if scheduler:
        with _cluster(scheduler) as executor:
            yield Workers(executor, threads=1, remote=True)
        return
    count = min(count, thread_count())
    if count == 1:
        workers = Workers(ThreadPoolExecutor(1), None)
    else:
        context = multiprocessing.get_context("spawn")
        pool = ProcessPoolExecutor(count, context, initializer=_end_with_parent)
        workers = Workers(pool, thread_count() // count)
    try:
        yield workers
    finally:
        workers.executor.shutdown(cancel_futures=True)


def _end_with_parent() -> None:
    """A pool's workers would otherwise outlive a parent that is killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs the optional extra 'cluster'. Install it with: "
            'pip install "dask[distributed]"'
        ) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`."
        ) from None
    with client:
        yield client.get_executor(pure=False)
