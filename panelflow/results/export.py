"""Hulls written out, to take back to CAD. In metres, with x forward and still water at z = 0."""

import math
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path

from panelflow.case.bodies import hull_paths
from panelflow.case.model import Case
from panelflow.case.table import suggest
from panelflow.errors import InputError
from panelflow.geometry.foils import Blade
from panelflow.geometry.surface import Body
from panelflow.results.fields import vessel_mesh
from panelflow.results.tables import csv_text
from panelflow.storage.file_kinds import MESH, OFFSETS
from panelflow.storage.writing import is_forced, write
from panelflow.vessel.assembly import Vessel, build_vessel
from panelflow.vessel.offsets import half_breadths

_MESH_OPTIONS = {".stl": {"binary": True}, ".obj": {}}


def export(case: Case, file: str | os.PathLike[str], body: str | None = None) -> Vessel:
    """Writes the vessel, or one body, as placed, repaired and changed: .stl, .obj or .csv."""
    path = Path(file)
    if path.suffix.lower() not in (*_MESH_OPTIONS, ".csv"):
        raise InputError(f"{path}: end its name in .stl, .obj or, for a table of offsets, .csv.")
    sources = hull_paths(case.body).values()
    vessel = build_vessel(case)
    if path.exists() and not is_forced() and any(path.samefile(source) for source in sources):
        raise InputError(f"{path} is the case's own hull file. Choose another name.")
    names = [each.name for each in vessel.bodies] + [foil.name for foil in case.foil]
    if body is not None and body not in names:
        raise InputError(f"No body is named '{body}'. {suggest(body, names)}")
    bodies = [each for each in vessel.bodies if body in (None, each.name)]
    blades = [each for each in vessel.blades if body in (None, each.name)]
    if path.suffix.lower() != ".csv":
        write(path, MESH, mesh_bytes(bodies, blades, path.suffix.lower()))
    elif not bodies:
        raise InputError("A table of offsets holds a hull, and no foil. Export STL or OBJ.")
    elif len(bodies) > 1:
        raise InputError(
            f"A table of offsets holds one hull. Name it: {', '.join(names)} (--body)."
        )
    else:
        write(path, OFFSETS, _offsets_text(bodies[0]))
    return vessel


def mesh_bytes(bodies: Sequence[Body], blades: Sequence[Blade], suffix: str) -> bytes:
    import meshio

    mesh = vessel_mesh(bodies, blades)
    with tempfile.TemporaryDirectory() as folder:
        scratch, cells = Path(folder, "hull"), [("triangle", mesh.faces)]
        meshio.Mesh(mesh.vertices, cells).write(scratch, suffix[1:], **_MESH_OPTIONS[suffix])
        return scratch.read_bytes()


def _offsets_text(body: Body) -> str:
    x, z, breadths = (values.round(9).tolist() for values in half_breadths(body))
    rows = (
        [station, *(None if math.isnan(each) else each for each in row)]
        for station, row in zip(x, breadths, strict=True)
    )
    return csv_text(["x (m)", *z], rows)
