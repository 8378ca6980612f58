"""Keeps this process's signal handlers from MMG.

While it runs, MMG answers six signals by ending the process, and afterwards it leaves them at the
system's defaults. `signal.signal` cannot undo that, since it works only in the main thread and
knows only the handlers that Python installed. So they are saved and restored as C sees them.
"""

import ctypes
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

_TAKEN = (
    signal.SIGABRT,
    signal.SIGFPE,
    signal.SIGILL,
    signal.SIGINT,
    signal.SIGSEGV,
    signal.SIGTERM,
)
_WATCH_SECONDS = 0.001
_SIGACTION_BYTES = 512  # Room for any system's struct sigaction, which is only handed back.

Restore = Callable[[], object]


def _saved_by_sigaction(number: int) -> Restore:
    """With its flags and mask, which the handlers of faulthandler or a host program need."""
    sigaction = ctypes.PyDLL(None).sigaction
    action = ctypes.create_string_buffer(_SIGACTION_BYTES)
    sigaction(number, None, action)
    return partial(sigaction, number, action, None)


def _saved_by_c_api(number: int) -> Restore:
    """Windows has no sigaction, and there a handler is only an address."""
    address, api = ctypes.c_void_p, ctypes.pythonapi
    get = ctypes.PYFUNCTYPE(address, ctypes.c_int)(("PyOS_getsig", api))
    put = ctypes.PYFUNCTYPE(address, ctypes.c_int, address)(("PyOS_setsig", api))
    return partial(put, number, get(number))


_saved = _saved_by_c_api if sys.platform == "win32" else _saved_by_sigaction


class _Handler:
    def __init__(self, number: int) -> None:
        self._number = number
        self._in_python, self._restore = signal.getsignal(number), _saved(number)

    def restore(self) -> None:
        """Unless the program has since installed another, which is then the one to keep."""
        if (in_python := signal.getsignal(self._number)) is self._in_python:
            self._restore()
        else:
            self._in_python, self._restore = in_python, _saved(self._number)


@contextmanager
def handlers_kept() -> Iterator[None]:
    """Restores the handlers after the block, and all through it, so that Ctrl-C works there too.

    Any thread may use it, but only one at a time.
    """
    handlers, finished = [_Handler(number) for number in _TAKEN], threading.Event()

    def restore() -> None:
        for handler in handlers:
            handler.restore()

    def watch() -> None:
        while not finished.wait(_WATCH_SECONDS):
            restore()

    watcher = threading.Thread(target=watch, daemon=True)
    try:
        watcher.start()
        yield
    finally:
        finished.set()
        restore()
        if watcher.is_alive():
            watcher.join()
