"""What every reader is given: a file's bytes, out of any archive, and the keys to read it by."""

import bz2
import gzip
import io
import lzma
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from panelflow.case.file_body import FileKeys
from panelflow.hull_files.readers.soup import LeftOut, Unreadable, cut_short
from panelflow.storage.files import read_bytes
from panelflow.tables.tabular import MOST_TABLE_BYTES, too_long_a_table

MOST_BYTES = 10**9
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm")
_PACKERS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\0": lzma.open,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
}
_PACKED_SUFFIXES = (".gz", ".xz", ".bz2", ".wrz")
# zipfile raises RuntimeError for a password, and NotImplementedError for an unknown method.
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
)


@dataclass(frozen=True, eq=False)
class Source:
    suffix: str  # That of the format, in lower case.
    data: bytes
    keys: FileKeys
    beside: Callable[[str], bytes]  # Reads a file that this one names.
    left_out: tuple[LeftOut, ...] = ()  # The rest of an archive.

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        """A copy with a plain name in a scratch folder, for libraries that want a file."""
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder) / f"hull{self.suffix}"
            copy.write_bytes(self.data)
            yield copy


def open_source(keys: FileKeys, is_readable: Callable[[str], bool]) -> Source:
    """`is_readable` knows the suffixes of hull files, by which one is found in a zip archive."""
    path = keys.file
    suffix = format_suffix(path.name)
    data = _unpacked(_read_within_limit(path), suffix)
    if suffix == ".zip":
        return _from_zip(data, keys, is_readable)
    return Source(suffix, data, keys, lambda name: _read_within_limit(path.parent / name))


def format_suffix(name: str) -> str:
    path = PurePosixPath(name.lower())
    if path.suffix == ".wrz":
        return ".wrl"
    return (path.with_suffix("") if path.suffix in _PACKED_SUFFIXES else path).suffix


def _read_within_limit(path: Path) -> bytes:
    with suppress(OSError, ValueError):  # Reading it reports these.
        _check_size(path.stat().st_size, "")
    return read_bytes(path)


def _limit(suffix: str) -> int:
    # A .dat file may be a mesh, and the reader of tables has a check of its own.
    return MOST_TABLE_BYTES if suffix in TABLE_SUFFIXES and suffix != ".dat" else MOST_BYTES


def _check_size(size: int, suffix: str) -> None:
    if size > MOST_BYTES:
        raise Unreadable("it is over the limit of 1 GB unpacked. Export it more coarsely.")
    if size > _limit(suffix):
        raise Unreadable(too_long_a_table())


def _unpacked(data: bytes, suffix: str) -> bytes:
    for mark, opener in _PACKERS.items():
        if data.startswith(mark):
            with _unpacking(), opener(io.BytesIO(data)) as packed:
                # Seeking measures it without holding it in memory.
                _check_size(packed.seek(_limit(suffix) + 1), suffix)
                packed.seek(0)
                data = packed.read()
            break
    if not data or data.isspace():
        raise Unreadable("it is empty. Export the hull again.")
    return data


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise cut_short(f"it cannot be unpacked ({str(error)[:80]})") from None


class Archive:
    """A zip archive, which a 3MF file is too."""

    def __init__(self, data: bytes) -> None:
        with _unpacking():
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        self.sizes = {
            member.filename: member.file_size
            for member in self._zip.infolist()
            if member.filename and not member.is_dir()
        }

    def read(self, name: str) -> bytes:
        if name not in self.sizes:
            raise cut_short(f"it lacks its part {name!r}")
        _check_size(self.sizes[name], format_suffix(name))
        with _unpacking(), self._zip.open(name) as member:
            return member.read(self.sizes[name])


def _from_zip(data: bytes, keys: FileKeys, is_readable: Callable[[str], bool]) -> Source:
    archive = Archive(data)
    # macOS adds a twin of each file, which holds its attributes.
    names = [name for name in archive.sizes if not PurePosixPath(name).name.startswith(".")]
    hulls = [name for name in names if is_readable(format_suffix(name))]
    # A .txt file beside another kind is its licence or its notes.
    hulls = [name for name in hulls if format_suffix(name) != ".txt"] or hulls
    if len(hulls) != 1:
        listing = ", ".join((hulls or names)[:12]) or "it is empty"
        raise Unreadable(
            f"it holds {len(hulls) or 'no'} hull files ({listing}). "
            "Unpack it, and name the file that you mean."
        )
    name, suffix, folder = hulls[0], format_suffix(hulls[0]), PurePosixPath(hulls[0]).parent
    others = [other for other in names if other != name and not other.endswith(".bin")]
    size = f"{sum(archive.sizes[other] for other in others):,} bytes"
    rest = LeftOut(f"{', '.join(others[:5])}{' and more' if len(others) > 5 else ''}", size, "note")
    return Source(
        suffix,
        _unpacked(archive.read(name), suffix),
        keys,
        lambda other: archive.read(str(folder / other)),
        (rest,) if others else (),
    )
