"""VTK files."""

import zlib
from base64 import b64encode
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from panelflow.results.fields import Mesh

_TRIANGLE, _QUAD = 5, 9


def vtu_text(mesh: Mesh) -> str:
    """By hand, since loading a library for it would take longer than a solution does."""
    corners = mesh.vertices[mesh.faces]
    distinct = np.any(corners != np.roll(corners, -1, axis=1), axis=2)
    counts = distinct.sum(axis=1)
    kept = np.concatenate([np.flatnonzero(counts == count) for count in (3, 4)])
    cells = {
        "connectivity": mesh.faces[kept][distinct[kept]],
        "offsets": np.cumsum(counts[kept]),
        "types": np.where(counts[kept] == 3, _TRIANGLE, _QUAD),
    }
    parts = {
        "Points": {"Points": mesh.vertices},
        "Cells": cells,
        "PointData": mesh.vertex_data,
        "CellData": {name: values[kept] for name, values in mesh.face_data.items()},
    }
    lines = [
        '<?xml version="1.0"?>',
        '<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian" '
        'compressor="vtkZLibDataCompressor"><UnstructuredGrid>',
        f'<Piece NumberOfPoints="{len(mesh.vertices)}" NumberOfCells="{len(kept)}">',
    ]
    for tag, arrays in parts.items():
        lines += [f"<{tag}>", *(_data_array(*each) for each in arrays.items()), f"</{tag}>"]
    return "\n".join([*lines, "</Piece></UnstructuredGrid></VTKFile>\n"])


def _data_array(name: str, values: np.ndarray) -> str:
    """As one compressed block, after a header of its count and sizes."""
    kind, layout = ("Float64", "<f8") if values.dtype.kind == "f" else ("Int32", "<i4")
    raw = values.astype(layout).tobytes()
    packed = zlib.compress(raw, 1)
    header = np.array([1, len(raw), len(raw), len(packed)], "<u4").tobytes()
    width = f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
    text = (b64encode(header) + b64encode(packed)).decode()
    return f'<DataArray type="{kind}" Name="{name}"{width} format="binary">{text}</DataArray>'


def read_vtu(path: Path) -> Mesh:
    """As triangles."""
    import meshio

    grid = meshio.vtu.read(path)
    faces, data = [], dict[str, list[np.ndarray]]()
    for index, cells in enumerate(grid.cells):
        for corners in ([0, 1, 2], [0, 2, 3])[: cells.data.shape[1] - 2]:
            faces.append(cells.data[:, corners])
            for name, blocks in grid.cell_data.items():
                data.setdefault(name, []).append(blocks[index])
    face_data = {name: np.concatenate(parts) for name, parts in data.items()}
    return Mesh(grid.points, np.vstack(faces), face_data, dict(grid.point_data))


def pvd_text(folders: Mapping[float, str]) -> str:
    """A ParaView collection whose time is the Froude number."""
    lines = [
        f'    <DataSet timestep="{froude:.9g}" part="{part}" name="{name}" '
        f'file="{folder}/{name}.vtu"/>'
        for froude, folder in sorted(folders.items())
        for part, name in enumerate(("hull", "free_surface"))
    ]
    head = ['<?xml version="1.0"?>', '<VTKFile type="Collection" version="0.1">', "  <Collection>"]
    return "\n".join([*head, *lines, "  </Collection>", "</VTKFile>", ""])
