"""The memory that a grid needs, and whether it is there."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from panelflow.compiled import solutions_running
from panelflow.errors import SolveError

# The limit, the usage, and the key in memory.stat of the file cache, which gives way when needed.
_FILES_V2 = ("memory.max", "memory.current", "inactive_file")
_FILES_V1 = ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file")


def memory_needed(unknowns: float) -> float:
    """Bytes for the factorised tiles, the tree and the near field, by any panel method."""
    return 24e3 * unknowns


def free_memory(root: Path = Path("/")) -> float:
    """What the machine has, or the least that any control group round this process has left."""
    import psutil

    return float(min([psutil.virtual_memory().available, *_left_in_groups(root)]))


def _left_in_groups(root: Path) -> Iterator[int]:
    try:
        lines = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, path = line.split(":", 2)
        if controllers and "memory" not in controllers.split(","):
            continue
        limit, usage, cache = _FILES_V1 if controllers else _FILES_V2
        group = Path(path.lstrip("/"))
        for level in (group, *group.parents):
            folder = root / "sys/fs/cgroup" / controllers / level
            with suppress(OSError, ValueError):  # Not there, or "max".
                yield int((folder / limit).read_text()) - _used(folder, usage, cache)


def _used(folder: Path, usage: str, cache: str) -> int:
    used = 0
    with suppress(OSError, ValueError, KeyError):
        used = int((folder / usage).read_text())
        used -= int(dict(map(str.split, (folder / "memory.stat").read_text().splitlines()))[cache])
    return used


def room_for_whole_matrix(unknowns: int) -> bool:
    return 4.0 * unknowns**2 < 0.8 * free_memory() / solutions_running()


def check_memory(unknowns: float) -> None:
    needed = memory_needed(unknowns)
    if needed > 3e8 and needed > 0.9 * (free := free_memory()):
        raise SolveError(
            f"the grid has at least {unknowns:,.0f} panels and needs {needed / 1e9:,.1f} GB of "
            f"memory, but {free / 1e9:.1f} GB is free; raise the speed, lower the resolution, or "
            'use method = "michell"'
        )
