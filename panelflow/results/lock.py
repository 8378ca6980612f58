"""One writer to a folder at a time. The system holds the lock, so it ends with its process."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from panelflow.errors import InputError
from panelflow.storage.files import check_writable


@contextmanager
def claimed(folder: Path) -> Iterator[None]:
    check_writable(folder)
    try:
        handle = _lock(folder)
    except BlockingIOError:
        raise InputError(
            f"{folder} is being written by another run or study. Wait for that to end, or choose "
            "another folder with --out."
        ) from None
    except OSError:  # Some network disks cannot lock, which is no reason not to run.
        handle = None
    try:
        yield
    finally:
        if handle is not None:
            os.close(handle)


if sys.platform == "win32":

    def _lock(folder: Path) -> int:
        """Windows cannot lock a folder, but removes a temporary file when its owner ends."""
        import msvcrt

        handle = os.open(folder / ".in-use", os.O_CREAT | os.O_RDWR | os.O_TEMPORARY)
        try:
            msvcrt.locking(handle, msvcrt.LK_NBLCK, 1)
        except PermissionError:
            os.close(handle)
            raise BlockingIOError from None
        return handle

else:

    def _lock(folder: Path) -> int:
        import fcntl

        handle = os.open(folder, os.O_RDONLY)
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            os.close(handle)
            raise
        return handle
