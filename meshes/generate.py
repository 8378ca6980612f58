"""Writes the sample hulls from the built-in forms: python meshes/generate.py"""

import shutil
from pathlib import Path

import meshio
import numpy as np

from panelflow.geometry.forms.hard_chine import hard_chine
from panelflow.geometry.forms.npl import npl
from panelflow.geometry.surface import MIRROR, Loft, lofted_surface

HERE = Path(__file__).parent


def main() -> None:
    launch = lofted_surface(Loft(npl(20, 3.2, 1.2).points[::4, ::4])).whole()
    millimetres = 1000 * (launch.vertices + np.array([0, 0, 1.2]))
    meshio.write_points_cells(
        HERE / "launch.stl", millimetres, [("triangle", launch.triangles)], binary=True
    )

    sections = hard_chine(30, 2.6, 1.4, 0.43, None, 0.6).points[:, [0, 12, 18, 19]]
    demihull = lofted_surface(Loft(sections[::4])).whole()
    port = demihull.vertices + np.array([0, 4, 0])
    faces = np.vstack([demihull.triangles, demihull.triangles[:, ::-1] + len(port)]) + 1
    lines = [f"v {x:.4f} {y:.4f} {z:.4f}" for x, y, z in np.vstack([port, port * MIRROR])]
    lines += [f"f {a} {b} {c}" for a, b, c in faces]
    (HERE / "catamaran.obj").write_text("\n".join(lines) + "\n")

    points = sections[::10].reshape(-1, 3)
    np.savetxt(HERE / "chine_points.csv", points, "%.4f", ",", header="x,y,z", comments="")

    shutil.copy(HERE.parent / "validation" / "tank" / "delft" / "sysser01.csv", HERE / "yacht.csv")


if __name__ == "__main__":
    main()
