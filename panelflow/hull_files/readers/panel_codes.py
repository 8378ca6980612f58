"""The meshes of two seakeeping codes: WAMIT's .gdf and Nemoh's."""

import re
from dataclasses import replace

import numpy as np

from panelflow.hull_files.readers.soup import (
    METRES_PER,
    LeftOut,
    Soup,
    Unreadable,
    check_count,
    cut_short,
    numbers,
    triangulate,
)
from panelflow.hull_files.readers.source import Source
from panelflow.storage.files import decode
from panelflow.water import GRAVITY


def _tokens(text: str) -> list[str]:
    """Fortran parts values by commas too, and may write 1.0D+00."""
    return re.sub(r"(?<=[\d.])[dD](?=[-+]?\d)", "e", text).replace(",", " ").split()


def read_gdf(source: Source) -> Soup:
    lines = (decode(source.data) + "\n").split("\n", 4)
    try:
        gravity = float(_tokens(lines[1])[1])
        flags = [int(flag) for flag in _tokens(lines[2])[:2]]
        count, tokens = int(_tokens(lines[3])[0]), _tokens(lines[4])
    except (ValueError, IndexError):
        raise Unreadable(
            "it does not start as a WAMIT file does: a title, then ULEN GRAV, ISX ISY and the "
            "number of panels, each on a line. Export it as a low-order .gdf."
        ) from None
    if _is_higher_order(_tokens(lines[3]), count, len(tokens)):
        raise Unreadable(
            "it is a higher-order WAMIT file, of patches and not panels. Export it as a low-order "
            ".gdf, or as IGES."
        )
    check_count(2 * count)
    if not 0 <= 12 * count <= len(tokens):
        raise cut_short(f"it should hold {count} panels, and has {len(tokens) // 12}")
    vertices = numbers(tokens[: 12 * count], "a panel").reshape(-1, 3)
    quads = np.arange(4 * count).reshape(-1, 4)
    soup = Soup(vertices, triangulate(vertices, quads), _unit_of(gravity), stands_by="format")
    if spare := (len(tokens) - 12 * count) // 12:
        more = LeftOut(f"what follows its {count} panels", f"room for {spare} more", "warning")
        soup = replace(soup, left_out=(more,))
    for axis, flag in enumerate(flags):
        soup = soup.with_mirror_image(axis) if flag == 1 else soup
    return soup


def _is_higher_order(fourth_line: list[str], count: int, values: int) -> bool:
    """That line is then NPATCH IGDEF. With IGDEF 0 the patches are flat, and read as panels."""
    kind = fourth_line[1] if len(fourth_line) > 1 else "0"
    is_igdef = re.fullmatch(r"-?[1-9]\d?", kind) is not None
    return is_igdef and values != 12 * count


def _unit_of(gravity: float) -> float | None:
    """Gravity is given in the file's unit of length, and is the only thing that gives it away."""
    units = [*METRES_PER.values(), 0.1]
    return next((unit for unit in units if abs(gravity * unit / GRAVITY - 1) < 0.025), None)


def looks_like_nemoh(data: bytes) -> bool:
    start = [line.split() for line in decode(data[:400]).strip().split("\n")[:2]]
    return start[0] in (["2", "0"], ["2", "1"]) and len(start[-1]) == 4 and start[-1][0] == "1"


def check_not_another_mesh(data: bytes) -> None:
    """Two formats that share the suffix .dat, and would otherwise be taken for tables."""
    lines = [fields for line in decode(data[:2000]).split("\n") if (fields := line.split())][:5]
    if len(lines) < 5 or not all(field.isdecimal() for field in lines[0]):
        return
    shape = [len(fields) for fields in lines]
    if shape == [1, 1, 3, 3, 3] and lines[1][0].isdigit():
        raise Unreadable(
            "it is the input of Nemoh's mesher (two counts, then points), and not a mesh. Give the "
            ".dat file that the mesher writes, which starts with '2 0' or '2 1'."
        )
    numbered = [fields[0] for fields in lines[1:]] == ["1", "2", "3", "4"]
    if shape == [2, 4, 4, 4, 4] and numbered and int(lines[0][0][:18]) > 3:
        raise Unreadable("it is a mesh in Salome's .dat format. Export it from Salome as STL.")


def read_nemoh(source: Source) -> Soup:
    check_not_another_mesh(source.data)
    first, _, rest = decode(source.data).strip().partition("\n")
    if _tokens(first)[:2] not in (["2", "0"], ["2", "1"]):
        raise Unreadable(
            "it does not start with '2 0' or '2 1' as a Nemoh mesh does. Export it again."
        )
    lines = [fields for line in rest.split("\n") if (fields := _tokens(line))]
    if any(len(fields) < 4 for fields in lines):
        raise cut_short("a line has fewer than four values")
    rows = numbers([field for fields in lines for field in fields[:4]], "a line").reshape(-1, 4)
    ends = np.flatnonzero(rows[:, 0] == 0)
    if len(ends) < 2:
        raise cut_short("the nodes and the panels must each end with a line of zeros")
    vertices, quads = rows[: ends[0], 1:], rows[ends[0] + 1 : ends[1]]
    quads = np.clip(np.nan_to_num(quads), -1, 2**31).astype(int) - 1
    soup = Soup(vertices, triangulate(vertices, quads), unit=1.0, stands_by="format")
    return soup.with_mirror_image(1) if _tokens(first)[1] == "1" else soup
