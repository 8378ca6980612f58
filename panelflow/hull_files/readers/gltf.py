"""glTF 2, as text or binary, through trimesh. Its unit is the metre."""

import io
import json
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PurePosixPath, PureWindowsPath
from typing import Any
from urllib.parse import unquote

import numpy as np

from panelflow.errors import InputError
from panelflow.hull_files.readers.layers import NESTED, Piece, chosen
from panelflow.hull_files.readers.soup import (
    MOST_TRIANGLES,
    LeftOut,
    Soup,
    Unreadable,
    cut_short,
)
from panelflow.hull_files.readers.source import Source

GLTF_SUFFIXES = (".gltf", ".glb")
_TRIANGLES, _FAN = 4, 6  # The modes below these are points and lines.


def read_gltf(source: Source) -> Soup:
    with _reporting_damage():
        tree = _tree(source.data)
        _check_readable(tree)
        buffers = {address: source.beside(path) for address, path in _buffer_paths(tree).items()}
        pieces = _pieces(source, buffers)
        left_out = _unread(tree)
    soup = chosen(pieces, source.keys.layers, "node")
    return replace(soup, unit=1.0, left_out=soup.left_out + left_out)


def external_buffers(source: Source) -> dict[str, bytes]:
    """By path from the file's folder."""
    with _reporting_damage():
        return {path: source.beside(path) for path in _buffer_paths(_tree(source.data)).values()}


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except (Unreadable, InputError):
        raise
    except Exception as error:  # trimesh passes on whatever a damaged file makes it meet.
        raise cut_short(f"it is not a whole glTF 2 file ({error!r:.80})") from None


def _tree(data: bytes) -> dict[str, Any]:
    if data.startswith(b"glTF"):
        data = data[20 : 20 + int.from_bytes(data[12:16], "little")]
    return dict(json.loads(data))


def _primitives(tree: dict[str, Any]) -> list[dict[str, Any]]:
    return [each for mesh in tree.get("meshes", []) for each in mesh["primitives"]]


def _check_readable(tree: dict[str, Any]) -> None:
    """trimesh would return these as zeros, or in the wrong place, without a word."""
    needed = tree.get("extensionsRequired", [])
    for name in needed + [name for name in tree.get("extensionsUsed", []) if "instancing" in name]:
        if any(word in name for word in ("compression", "quantization", "instancing")):
            raise Unreadable(f"it uses the extension {name}. Export it without that.")
    for primitive in _primitives(tree):
        points = tree["accessors"][primitive["attributes"]["POSITION"]]
        if "sparse" in points or "bufferView" not in points:
            raise Unreadable("its points are stored sparsely. Export it as STL.")
    if any(not 0 <= each["count"] <= 3 * MOST_TRIANGLES for each in tree.get("accessors", [])):
        raise Unreadable("it is over the limit of 5 million triangles. Export it more coarsely.")


def _buffer_paths(tree: dict[str, Any]) -> dict[str, str]:
    """By address, of those in files of their own, which must lie beside this one or below it."""
    found = {}
    for buffer in tree.get("buffers", []):
        address = buffer.get("uri", "data:")
        if not address.startswith("data:"):
            path = PureWindowsPath(unquote(address))
            if path.anchor or ".." in path.parts or ":" in address:
                raise Unreadable(f"its data lie elsewhere, at {address[:80]}. Export it as .glb.")
            found[address] = str(PurePosixPath(*path.parts))
    return found


def _pieces(source: Source, buffers: dict[str, bytes]) -> list[Piece]:
    import trimesh

    kind = "glb" if source.data.startswith(b"glTF") else "gltf"
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        scene: Any = trimesh.load(
            io.BytesIO(source.data),
            file_type=kind,
            resolver=trimesh.resolvers.ZipResolver(dict(buffers)),
            process=False,
            skip_materials=True,
        )
        parents, pieces = scene.graph.transforms.parents, []
        for node in scene.graph.nodes_geometry:
            matrix, name = scene.graph[node]
            if isinstance(mesh := scene.geometry[name], trimesh.Trimesh):
                soup = Soup(
                    np.array(mesh.vertices, float), np.array(mesh.faces, int).reshape(-1, 3)
                )
                pieces.append(Piece(_path(node, parents), soup.placed(np.array(matrix))))
    return pieces


def _path(node: Any, parents: dict[Any, Any]) -> str:
    line = [node]
    while line[0] in parents and len(line) <= len(parents):
        line.insert(0, parents[line[0]])
    return NESTED.join(map(str, line[1:]))  # The first is the scene itself.


def _unread(tree: dict[str, Any]) -> tuple[LeftOut, ...]:
    modes = Counter(each.get("mode", _TRIANGLES) for each in _primitives(tree))
    lines, scenes = sum(modes[mode] for mode in range(_TRIANGLES)), len(tree.get("scenes", []))
    found = (
        (lines, LeftOut("its points and lines", f"{lines} sets", "note")),
        (modes[_FAN], LeftOut("its fans", f"{modes[_FAN]} sets", "doubt", "export triangles")),
        (scenes > 1, LeftOut("its other scenes", f"{scenes - 1} of them")),
    )
    return tuple(left_out for present, left_out in found if present)
