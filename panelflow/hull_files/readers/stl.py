"""STL, binary or ASCII. Stored normals are ignored."""

import re

import numpy as np

from panelflow.hull_files.readers.soup import (
    LeftOut,
    Soup,
    Unreadable,
    check_count,
    cut_short,
    numbers,
)
from panelflow.hull_files.readers.source import Source
from panelflow.storage.files import decode

_HEADER = 84
_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


def read_stl(source: Source) -> Soup:
    data = source.data
    # A binary file's header may also start with "solid", so look further in.
    start = decode(data[:2000]).lower()
    if re.search(r"facet|endsolid|vertex", start) and "\0" not in start[:600]:
        return _ascii(data)
    if len(data) < _HEADER or not re.search(rb"[\x00-\x08\x80-\xff]", data[80:400]):
        raise Unreadable("it is not an STL mesh. Export the hull again, or check the file's name.")
    count = int.from_bytes(data[80:_HEADER], "little")
    present, spare = divmod(len(data) - _HEADER, _RECORD.itemsize)
    if count == 0 and spare == 0:
        count = present  # Some exporters never go back to fill the count in.
    check_count(count if count <= present or count < 1e8 else 0)
    if count > present:
        raise cut_short(f"it should hold {count:,} STL triangles, and has room for {present:,}")
    corners = np.frombuffer(data, _RECORD, count, _HEADER)["corners"]
    with np.errstate(invalid="ignore"):
        vertices = corners.reshape(-1, 3).astype(float)
    left_out = _uncounted(data[_HEADER + count * _RECORD.itemsize :])
    return Soup(vertices, np.arange(3 * count).reshape(-1, 3), left_out=left_out)


def _uncounted(rest: bytes) -> tuple[LeftOut, ...]:
    """Padding is harmless, but a count that is too low, or a second file, hides part of a hull."""
    faces = (len(rest.rstrip(b"\0 \r\n\x1a")) + 2) // _RECORD.itemsize
    if faces < 2:
        return ()
    size = f"room for {faces:,} more"
    return (LeftOut("what follows the triangles that it counts", size, "doubt", "export it again"),)


def _ascii(data: bytes) -> Soup:
    text = (decode(data).encode() if b"\0" in data[:100] else data).lower()
    check_count(text.count(b"endfacet"))
    if b"endsolid" not in text[-2000:].replace(b"end solid", b"endsolid"):
        raise cut_short("its last line is not 'endsolid'")
    lines = re.findall(rb"\svertex[ \t]+(\S+[ \t]+\S+[ \t]+\S+)", text)
    if len(lines) != 3 * len(re.findall(rb"end ?loop", text)):
        raise cut_short("a facet does not have three vertices of three numbers")
    values = numbers(b" ".join(lines).replace(b",", b".").split(), "a vertex")
    return Soup(values.reshape(-1, 3), np.arange(len(lines)).reshape(-1, 3))
