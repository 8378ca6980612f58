"""Side files: those that a hull file names, and that hold part of its hull.

A format that reads any must be listed here, or they are neither fingerprinted nor sent to workers.
"""

import os
import posixpath
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from panelflow.errors import InputError
from panelflow.hull_files.readers.gltf import GLTF_SUFFIXES, external_buffers
from panelflow.hull_files.readers.soup import Unreadable
from panelflow.hull_files.readers.source import Source

_DEEPEST_INCLUDE = 50
_INCLUDE = re.compile(rb"^([ \t]*\*INCLUDE[ \t]*,[^\r\n]*=[ \t]*)([^\r\n]*)", re.I | re.M)
_BINARY_ITEM = re.compile(rb"""(<DataItem\b[^<>]*Format\s*=\s*["']Binary["'][^<>]*>)([^<]*)""")
_HDF_ITEM = re.compile(rb"""(<DataItem\b[^<>]*Format\s*=\s*["']HDF["'][^<>]*>)([^<:]+)(?=:)""")


class _Renaming:
    """Gathers side files under plain names, since their own may lead anywhere on the disk."""

    def __init__(self, source: Source, prefix: str) -> None:
        self._source, self._prefix = source, prefix
        self._names: dict[str, str] = {}
        self.files: dict[str, bytes] = {}

    def abaqus(self, data: bytes, within: tuple[str, ...] = ()) -> bytes:
        """`within` holds the files that led to this one, and ends with its own name."""

        def included(name: str) -> str:
            folder = posixpath.dirname(within[-1]) if within else ""
            near = posixpath.normpath(posixpath.join(folder, name))
            found, content = self._first_of(near, name)
            if found in within or len(within) > _DEEPEST_INCLUDE:
                raise Unreadable(f"{found} includes itself. Remove that *INCLUDE.")
            if found not in self._names:
                self._keep(found, self.abaqus(content, (*within, found)))
            return self._prefix + self._names[found]

        return _renamed(_INCLUDE, data, included)

    def xdmf(self, data: bytes) -> bytes:
        def kept(name: str) -> str:
            if name not in self._names:
                self._keep(name, self._first_of(name)[1])
            return self._names[name]

        # meshio seeks an HDF file beside the hull's, but a binary one in the working folder.
        data = _renamed(_BINARY_ITEM, data, lambda name: self._prefix + kept(name))
        return _renamed(_HDF_ITEM, data, kept)

    def _keep(self, name: str, content: bytes) -> None:
        self._names[name] = f"side-file-{len(self._names)}"
        self.files[self._names[name]] = content

    def _first_of(self, *names: str) -> tuple[str, bytes]:
        """From the hull's folder, or else from the working folder, as these formats allow."""
        for name in (*names, Path(names[-1]).absolute().as_posix()):
            with suppress(InputError, Unreadable):
                return name, self._source.beside(name)
        return names[0], self._source.beside(names[0])  # Which says why it cannot be read.


def _renamed(pattern: re.Pattern[bytes], data: bytes, rename: Callable[[str], str]) -> bytes:
    def replacement(found: re.Match[bytes]) -> bytes:
        name = found[2].strip().decode(errors="replace").replace("\\", "/")
        return found[1] + os.fsencode(rename(name))

    return pattern.sub(replacement, data)


_RENAMED = {".inp": _Renaming.abaqus, ".xdmf": _Renaming.xdmf, ".xmf": _Renaming.xdmf}
SUFFIXES = (*GLTF_SUFFIXES, *_RENAMED)


def self_contained(source: Source, prefix: str = "") -> tuple[bytes, dict[str, bytes]]:
    """The file's data, and its side files by relative path, such that one folder can hold all.

    `prefix` is that folder's path, for a library that would look for them elsewhere.
    """
    if source.suffix in GLTF_SUFFIXES:
        return source.data, external_buffers(source)
    if source.suffix not in _RENAMED:
        return source.data, {}
    renaming = _Renaming(source, prefix)
    return _RENAMED[source.suffix](renaming, source.data), renaming.files


@contextmanager
def copied_whole(source: Source) -> Iterator[Path]:
    """`Source.on_disk` with the side files, so that a library reads those and no others."""
    with source.on_disk() as path:
        data, side_files = self_contained(source, f"{path.parent}{os.sep}")
        if side_files:
            path.write_bytes(data)
        for name, content in side_files.items():
            path.with_name(name).write_bytes(content)
        yield path
