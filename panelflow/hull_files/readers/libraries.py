"""Formats that VTK and meshio read for us."""

import contextlib
import io
import warnings

import numpy as np

from panelflow.hull_files.readers.side_files import copied_whole
from panelflow.hull_files.readers.soup import (
    NO_FACES,
    LeftOut,
    Soup,
    Unreadable,
    cut_short,
    triangulate,
)
from panelflow.hull_files.readers.source import Source

VTK_SUFFIXES = (".vtk", ".vtu", ".vtp")


def read_with_vtk(source: Source) -> Soup:
    import pyvista

    with (
        source.on_disk() as path,
        warnings.catch_warnings(),
        pyvista.vtk_verbosity("off"),
        pyvista.VtkErrorCatcher() as caught,
    ):
        warnings.simplefilter("ignore")
        try:
            mesh = pyvista.read(path)
        except Exception as error:  # pyvista has no one type for a file that it cannot read.
            raise cut_short(f"VTK cannot read it ({str(error)[:80]})") from None
        if caught.events or not isinstance(mesh, pyvista.DataSet):
            raise cut_short("VTK cannot read all of it")
        skin = mesh if isinstance(mesh, pyvista.PolyData) else mesh.extract_surface(algorithm=None)
        triangles = skin.triangulate(pass_verts=False, pass_lines=False)
    return Soup(
        np.array(triangles.points, dtype=float), np.array(triangles.faces).reshape(-1, 4)[:, 1:]
    )


def meshio_knows(suffix: str) -> bool:
    import meshio

    return suffix in meshio.extension_to_filetypes


def read_with_meshio(source: Source) -> Soup:
    import meshio

    # On a file that it cannot read, meshio prints and exits, or raises whatever came up.
    with (
        copied_whole(source) as path,
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()),
    ):
        try:
            mesh = meshio.read(path)
        except ImportError as error:
            raise Unreadable(
                f"its format needs another package: pip install {error.name}"
            ) from None
        except (Exception, SystemExit):
            raise cut_short(f"it is not a whole {path.suffix} mesh") from None
    vertices = np.asarray(mesh.points, dtype=float)
    if vertices.ndim != 2 or vertices.shape[1] != 3:
        raise cut_short("its points do not have three coordinates")
    faces = [NO_FACES]
    for cells in mesh.cells:
        if cells.type.startswith(("triangle", "quad", "polygon")):
            sides = {"tria": 3, "quad": 4}.get(cells.type[:4])
            faces.append(triangulate(vertices, np.asarray(cells.data, dtype=int)[:, :sides]))
    solid = sum(len(cells.data) for cells in mesh.cells if cells.dim == 3)
    left_out = (LeftOut("its volume cells", f"{solid:,} of them", "note"),) if solid else ()
    return Soup(vertices, np.vstack(faces), left_out=left_out)
