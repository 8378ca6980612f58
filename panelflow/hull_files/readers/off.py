"""Geomview's OFF, as text: polygons of any number of sides, with or without colours."""

import re

from panelflow.hull_files.readers.soup import (
    Soup,
    Unreadable,
    check_count,
    cut_short,
    from_polygons,
    numbers,
)
from panelflow.hull_files.readers.source import Source
from panelflow.storage.files import decode

# The letters announce texture coordinates, colours and normals, which all follow x, y and z.
_KEYWORD = re.compile(r"\s*(ST)?C?N?OFF", re.I)


def read_off(source: Source) -> Soup:
    text = re.sub(r"#.*", "", decode(source.data))
    if keyword := _KEYWORD.match(text):
        text = text[keyword.end() :]
    lines = [fields for line in text.split("\n") if (fields := line.split())]
    try:
        points, faces = (int(field) for field in lines[0][:2])
    except (ValueError, IndexError):
        raise Unreadable(
            "it does not start with OFF and the numbers of vertices and faces. Export it as text, "
            "in three dimensions."
        ) from None
    check_count(faces)
    if min(points, faces) < 0 or len(lines) != 1 + points + faces:
        raise cut_short(f"it should hold {points} vertices and {faces} faces, each on a line")
    if any(len(fields) < 3 for fields in lines[1 : 1 + points]):
        raise cut_short("a vertex has fewer than three values")
    vertices = numbers([each for line in lines[1 : 1 + points] for each in line[:3]], "a vertex")
    return from_polygons(vertices.reshape(-1, 3), map(_polygon, lines[1 + points :]))


def _polygon(fields: list[str]) -> list[int]:
    try:
        sides = int(fields[0])
        if not 0 <= sides < len(fields):
            raise ValueError
        return [int(field) for field in fields[1 : 1 + sides]]
    except ValueError:
        raise cut_short("a face is not a count and then so many vertex numbers") from None
