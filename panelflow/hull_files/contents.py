"""Every file that a hull is read from: to fingerprint, to send to a worker, or to watch."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from panelflow.case.bodies import hull_paths
from panelflow.case.file_body import FileKeys
from panelflow.case.model import Case
from panelflow.errors import InputError
from panelflow.storage.files import read_bytes

Stamp = tuple[tuple[str, int, int], ...]  # Each file's path, time of change and size.

_stamps: dict[Path, Stamp] = {}


@dataclass(frozen=True)
class Contents:
    main: bytes
    side_files: tuple[tuple[str, bytes], ...] = ()  # By path from the main file's folder.

    def write(self, path: Path) -> None:
        """The main file at `path`, and the others where it will find them."""
        path.write_bytes(self.main)
        for name, content in self.side_files:
            (path.parent / name).parent.mkdir(parents=True, exist_ok=True)
            (path.parent / name).write_bytes(content)


def hull_contents(case: Case) -> dict[str, Contents]:
    """By the name of the body."""
    return {
        name: _with_side_files(path, []) or Contents(read_bytes(path))
        for name, path in hull_paths(case.body).items()
    }


def every_file(case: Case) -> dict[str, bytes]:
    """For a fingerprint, which for hulls with no side files is that of the main files alone."""
    files = {}
    for body, contents in hull_contents(case).items():
        files[body] = contents.main
        files |= {f"{body}/{name}": content for name, content in contents.side_files}
    return files


def stamp_of(path: Path) -> Stamp:
    """A key for caches, which changes when this hull file or any of its side files does."""
    path = path.absolute()
    known = _stamps.get(path)
    if known is None or known != tuple(_status(name) for name, _, _ in known):
        main, sought = _status(str(path)), list[str]()
        with suppress(InputError):  # Reading the hull reports it.
            _with_side_files(path, sought)
        known = _stamps[path] = (main, *(_status(str(path.parent / name)) for name in sought))
    return known


def hull_stamps(case: Case) -> tuple[Stamp, ...]:
    return tuple(map(stamp_of, hull_paths(case.body).values()))


def _status(path: str) -> tuple[str, int, int]:
    try:
        status = Path(path).stat()
    except (OSError, ValueError):
        return path, 0, -1
    return path, status.st_mtime_ns, status.st_size


def _with_side_files(path: Path, sought: list[str]) -> Contents | None:
    """None if it has none. Each name that is looked for is added to `sought`, found or not."""
    # A case of built-in forms need not wait for the readers to load.
    from panelflow.hull_files.readers.side_files import SUFFIXES, self_contained
    from panelflow.hull_files.readers.soup import Unreadable
    from panelflow.hull_files.readers.source import format_suffix, open_source

    if format_suffix(path.name) not in SUFFIXES:
        return None

    def beside(name: str) -> bytes:
        sought.append(name)
        return source.beside(name)

    try:
        source = open_source(FileKeys(file=path), SUFFIXES.__contains__)
        main, side_files = self_contained(replace(source, beside=beside))
    except Unreadable as error:
        raise InputError(f"{path}: {error}") from None
    return Contents(main, tuple(side_files.items())) if side_files else None
