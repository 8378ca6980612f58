"""Wavefront OBJ: vertices and faces, in their objects and groups."""

import re
from collections import defaultdict
from dataclasses import replace

from panelflow.geometry.clipping import without_unused
from panelflow.hull_files.readers.layers import NESTED, Piece, chosen
from panelflow.hull_files.readers.soup import (
    LeftOut,
    Soup,
    check_count,
    cut_short,
    from_polygons,
    numbers,
)
from panelflow.hull_files.readers.source import Source
from panelflow.storage.files import decode

# A backslash carries a line on, but one that ends a comment or a name is part of a Windows path.
_CARRIED_ON = re.compile(r"\\[ \t]*\n(?=[ \t]*[-+.\d])")


def read_obj(source: Source) -> Soup:
    text = _CARRIED_ON.sub(" ", decode(source.data))
    check_count(text.count("\nf "))
    coordinates: list[str] = []
    groups: dict[str, list[list[int]]] = defaultdict(list)
    thing, group, free_form = "", "", 0
    for number, line in enumerate(text.split("\n"), start=1):
        kind, *fields = line.partition("#")[0].split() or [""]
        kind = kind.lower()
        if kind in ("v", "f") and len(fields) < 3:
            raise cut_short(f"line {number} has fewer than three values")
        if kind == "v":
            coordinates += fields[:3]
        elif kind == "f":
            groups[group].append(_corners(fields, len(coordinates) // 3, number))
        elif kind == "o":
            thing = group = " ".join(fields)
        elif kind == "g":
            group = NESTED.join(name for name in (thing, " ".join(fields)) if name)
        free_form += kind == "surf"
    soup = _chosen_groups(coordinates, groups, source.keys.layers)
    if free_form:
        cure = "export them as polygons, or as IGES"
        surfaces = LeftOut("its free-form surfaces", f"{free_form} of them", "doubt", cure)
        soup = replace(soup, left_out=(*soup.left_out, surfaces))
    return soup


def _corners(fields: list[str], so_far: int, line: int) -> list[int]:
    try:
        indices = [int(field.partition("/")[0][:18]) for field in fields]
    except ValueError:
        raise cut_short(f"line {line} is not a list of vertex numbers") from None
    # A negative index counts back from the vertices read so far.
    return [index + so_far if index < 0 else index - 1 for index in indices]


def _chosen_groups(
    coordinates: list[str], groups: dict[str, list[list[int]]], names: tuple[str, ...] | None
) -> Soup:
    vertices = numbers(coordinates, "a vertex").reshape(-1, 3)
    if names is None:
        return from_polygons(vertices, (face for faces in groups.values() for face in faces))
    pieces = [
        Piece(
            name or "default",
            Soup(*without_unused(vertices, from_polygons(vertices, faces).triangles)),
        )
        for name, faces in groups.items()
    ]
    return chosen(pieces, names, "group")
