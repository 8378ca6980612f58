"""The one rule for writing: we replace only what we wrote and nobody has changed since.

Each folder that we write in has a ledger, with a line for every file: its digest, kind and name.
"""

import hashlib
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

from panelflow.errors import InputError
from panelflow.storage.files import read_bytes, replacing, write_text

LEDGER = ".panelflow-written"
_GROWING = "growing"  # In place of the digest of a file that is being appended to.
_LONGEST_LEDGER = 2000  # Lines.

_forced = ContextVar("forced", default=False)

Content = str | bytes


@dataclass(frozen=True)
class Kind:
    """A file is replaced only by one of its own kind."""

    name: str | None  # None is for a file that is the user's once it is written.
    # Knows such a file where no ledger does, as when an earlier release wrote it.
    recognises: Callable[[bytes], bool] = lambda _: False


class NotOurs(InputError):
    """The file is kept, and nothing has been written."""


@contextmanager
def forcing(force: bool) -> Iterator[None]:
    """Within this, any file may be replaced."""
    token = _forced.set(force or _forced.get())
    try:
        yield
    finally:
        _forced.reset(token)


def is_forced() -> bool:
    return _forced.get()


@dataclass(frozen=True)
class Folder:
    path: Path
    vouched: Collection[str] = ()  # Files that an index of ours lists, for lack of a ledger.

    def check(self, kinds: Mapping[str, Kind]) -> None:
        """Raises NotOurs if any of these may not be replaced. Call it before any long work."""
        for name, kind in kinds.items():
            if not is_forced() and (reason := self._objection(name, kind)):
                raise NotOurs(
                    f"{self.path / name} {reason}, so it is kept. Move it, write somewhere else, "
                    "or add --force to replace it."
                )

    def write(self, files: Mapping[str, tuple[Kind, Content]]) -> None:
        """No file takes its place until all are written. The first takes its place last."""
        data = {name: _bytes(content) for name, (_, content) in files.items()}
        kinds = {name: kind for name, (kind, _) in files.items()}
        self.check({name: kinds[name] for name in data if not self._holds(name, data[name])})
        with ExitStack() as stack:
            for name, content in data.items():
                stack.enter_context(replacing(self.path / name)).write_bytes(content)
            # Beforehand, so that a kill leaves either the old file or the new one known.
            self._record([(_digest(data[name]), kinds[name], name) for name in data])

    def append(self, name: str, kind: Kind, text: str) -> None:
        """From now until it is next written whole, the file counts as ours whatever it holds."""
        try:
            if self._entries().get(name, [("", "")])[-1][0] != _GROWING:
                self.check({name: kind})
                self._record([(_GROWING, kind, name)])
            with (self.path / name).open("ab") as file:
                file.write(text.encode())
        except OSError as error:
            raise InputError(
                f"{self.path / name}: cannot be written ({error.strerror or error})."
            ) from None

    def adopt(self, name: str, kind: Kind) -> None:
        """For an index that has been read in order to go on from it, with any edits."""
        if self._objection(name, kind):
            self._record([(_digest(read_bytes(self.path / name)), kind, name)])

    def remove(self, name: str) -> None:
        """Only a file of ours, even when forced; and then its subfolder, if that is empty."""
        with suppress(OSError, InputError):
            if not self._objection(name, None):
                (self.path / name).unlink()
                if "/" in name:
                    (self.path / name).parent.rmdir()

    def _holds(self, name: str, data: bytes) -> bool:
        path = self.path / name
        return path.is_file() and path.stat().st_size == len(data) and read_bytes(path) == data

    def _objection(self, name: str, kind: Kind | None) -> str:
        if not (self.path / name).is_file():
            return ""
        data, entries = read_bytes(self.path / name), self._entries().get(name)
        if not entries:
            known = name in self.vouched or (kind and kind.recognises(data))
            return "" if known else "was not written by panelflow"
        digest = _GROWING if entries[-1][0] == _GROWING else _digest(data)
        written_as = {each for recorded, each in entries if recorded == digest}
        if not written_as:
            return "has been changed since panelflow wrote it"
        return "" if kind is None or kind.name in written_as else "is another kind of file"

    def _lines(self) -> list[str]:
        with suppress(OSError):
            return (self.path / LEDGER).read_text("utf-8", "surrogateescape").split("\n")[:-1]
        return []

    def _entries(self) -> dict[str, list[tuple[str, str]]]:
        """The digests and kinds that each name has had, oldest first."""
        entries: dict[str, list[tuple[str, str]]] = {}
        for cells in (line.split(" ", 2) for line in self._lines()):
            if len(cells) == 3:
                entries.setdefault(cells[2], []).append((cells[0], cells[1]))
        return entries

    def _record(self, entries: list[tuple[str, Kind, str]]) -> None:
        """Appended, so that two commands can write in one folder at once."""
        text = "".join(
            f"{digest} {kind.name} {name}\n" for digest, kind, name in entries if kind.name
        )
        if not text:
            return
        with suppress(OSError, InputError):  # Without it, a file is only refused more readily.
            if len(self._lines()) > _LONGEST_LEDGER:
                self._shorten()
            with (self.path / LEDGER).open("ab") as ledger:
                ledger.write(text.encode("utf-8", "surrogateescape"))

    def _shorten(self) -> None:
        entries = self._entries()
        present = (name for name in entries if (self.path / name).exists())
        lines = (
            f"{digest} {kind} {name}\n" for name in present for digest, kind in entries[name][-2:]
        )
        write_text(self.path / LEDGER, "".join(lines))


def check(path: Path, kind: Kind) -> None:
    Folder(path.parent).check({path.name: kind})


def write(path: Path, kind: Kind, content: Content) -> None:
    Folder(path.parent).write({path.name: (kind, content)})


def _bytes(content: Content) -> bytes:
    return content.encode() if isinstance(content, str) else content


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:20]
