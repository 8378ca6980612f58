"""The fields of results that a program holds: in memory, or in the folder that they came from."""

import math
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from panelflow.errors import InputError
from panelflow.geometry.surface import split_quads
from panelflow.results.fields import Mesh
from panelflow.results.rows import Row
from panelflow.results.saved import WaveFields, open_folder, read_mesh
from panelflow.results.vtk import vtu_text

if TYPE_CHECKING:
    from pyvista import UnstructuredGrid

Meshes: TypeAlias = dict[float, dict[str, Mesh]]  # By Froude number, and then by file name.
_AS_PRINTED = 5.1e-4  # Tables give Froude numbers to three decimals.


@dataclass(frozen=True, eq=False)
class RetainedResults(WaveFields):
    meshes: Meshes = field(default_factory=dict)
    folder: Path | None = None

    def has_waves(self, row: Row) -> bool:
        return row.froude in self.meshes or self.folder is not None

    def row_at(self, froude: float) -> Row:
        """The row with this Froude number, which must have fields."""
        rows = self.results.rows
        row = min(rows, key=lambda row: abs(row.froude - froude), default=None)
        if row is None or not math.isclose(row.froude, froude, abs_tol=_AS_PRINTED):
            solved = ", ".join(f"{each.froude:.4g}" for each in rows)
            raise InputError(f"No speed has the Froude number {froude:g}. There are: {solved}.")
        if row.status == "failed":
            raise InputError(f"Fn {froude:.4g} has no fields, since it failed: {row.notes}")
        if not row.panels:
            raise InputError(f"Fn {froude:.4g} has no fields, since it was solved without panels.")
        if not self.has_waves(row):
            raise InputError("Only results from `solve` or `load_results` have fields.")
        return row

    def mesh(self, row: Row, name: str) -> Mesh:
        if row.froude in self.meshes:
            return _triangulated(self.meshes[row.froude][name])
        return read_mesh(self._file(row, name))

    def grid(self, row: Row, name: str) -> "UnstructuredGrid":
        if row.froude not in self.meshes:
            return _read_grid(self._file(row, name))
        with tempfile.TemporaryDirectory() as scratch:  # So that both ways give the very same.
            path = Path(scratch, "mesh.vtu")
            path.write_text(vtu_text(self.meshes[row.froude][name]), "utf-8")
            return _read_grid(path)

    def _file(self, row: Row, name: str) -> Path:
        assert self.folder is not None
        saved = open_folder(self.folder)
        now = [(each.froude, each.cw, each.panels) for each in saved.with_waves()]
        if (row.froude, row.cw, row.panels) not in now:
            raise InputError(f"{self.folder} now holds another run. Load it again.")
        return saved.file(row, name)


def _triangulated(mesh: Mesh) -> Mesh:
    halves = split_quads(mesh.faces)
    whole = (halves != np.roll(halves, 1, axis=1)).all(axis=1)
    data = {name: np.concatenate([each, each])[whole] for name, each in mesh.face_data.items()}
    return Mesh(mesh.vertices, halves[whole], data, mesh.vertex_data)


def _read_grid(path: Path) -> "UnstructuredGrid":
    import pyvista

    read_mesh(path)  # VTK would only log a damaged file, and return an empty grid.
    return pyvista.UnstructuredGrid(path)
