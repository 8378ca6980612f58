"""VTK files."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from panelflow.results.fields import Mesh


def write_vtu(path: Path, mesh: Mesh) -> None:
    import meshio

    corners = mesh.vertices[mesh.faces]
    distinct = np.any(corners != np.roll(corners, -1, axis=1), axis=2)
    cells, chosen = [], []
    for kind, count in (("triangle", 3), ("quad", 4)):
        these = distinct.sum(axis=1) == count
        if these.any():
            faces = mesh.faces[these][distinct[these]].reshape(-1, count)
            cells.append((kind, faces.astype(np.int32)))
            chosen.append(these)
    cell_data = {
        name: [values[these] for these in chosen] for name, values in mesh.face_data.items()
    }
    grid = meshio.Mesh(mesh.vertices, cells, point_data=mesh.vertex_data, cell_data=cell_data)
    meshio.write(path, grid, file_format="vtu")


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
